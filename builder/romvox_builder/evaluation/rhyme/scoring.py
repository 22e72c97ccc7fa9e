"""Error rates and confusions of a rhyme test, whoever answered it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from scipy import special

from romvox.phones import SOUNDS, VOWELS
from romvox_builder.evaluation.rhyme.sets import phones_of

TESTS = {"rhyme-closed": "closed response", "rhyme-open": "open response"}
PLACES = {"initial": 0, "final": -1}
NO_CONSONANT = "-"
MAX_ANSWER = 80  # characters
CONTEXT = "Context only: in English, Iles and Edmondson's listeners made 18.0% (closed) and 53.8% errors."


@dataclass(frozen=True, slots=True)
class Response:
    test: str  # one of TESTS
    engine: str
    place: str  # one of PLACES: where the words of the set differ
    said: str
    heard: str

    @property
    def right(self) -> bool:
        return phones_of(self.heard) == phones_of(self.said)

    @property
    def consonants(self) -> tuple[str, str]:
        """The consonant under test, and the one that was heard in its place."""
        return _consonant(self.said, self.place), _consonant(self.heard, self.place)


def place_of(words: Sequence[str]) -> str:
    return "initial" if phones_of(words[0])[0] != phones_of(words[1])[0] else "final"


def _consonant(text: str, place: str) -> str:
    phones = phones_of(text)
    return phones[PLACES[place]] if phones and phones[PLACES[place]] not in VOWELS else NO_CONSONANT


def saved_response(row: Any) -> Response | None:
    """Return a row of a listener's saved answers, unless it is no answer to a rhyme test."""
    match row:
        case {
            "test": str(test),
            "engine": str(engine),
            "place": str(place),
            "said": str(said),
            "heard": str(heard),
        }:
            if test in TESTS and place in PLACES and max(map(len, (engine, said, heard))) <= MAX_ANSWER:
                return Response(test, engine, place, said, heard)
    return None


def score_lines(responses: Sequence[Response], judge: str) -> Iterator[str]:
    """Yield each engine's errors and confusion table. `judge` says who answered."""
    groups = defaultdict(list)
    for response in responses:
        groups[response.engine, response.test].append(response)
    for (engine, test), group in sorted(groups.items()):
        wrong = [response.place for response in group if not response.right]
        low, high = _interval(len(wrong), len(group))
        yield ""
        yield (
            f"{engine}, {TESTS[test]}, {judge}: {len(wrong) / len(group):.1%} errors in {len(group)} words "
            f"(95% interval {low:.1%} to {high:.1%}; "
            f"{wrong.count('initial')} initial, {wrong.count('final')} final)"
        )
        yield from confusion_table(group)
    yield from ("", CONTEXT)


def _interval(errors: int, count: int) -> tuple[float, float]:
    """Return Clopper and Pearson's exact interval."""
    low = special.betaincinv(errors, count - errors + 1, 0.025) if errors else 0.0
    high = special.betaincinv(errors + 1, count - errors, 0.975) if errors < count else 1.0
    return float(low), float(high)


def confusion_table(responses: Sequence[Response]) -> Iterator[str]:
    """Yield a row for each consonant said, with a column for each one heard."""
    counts = Counter(response.consonants for response in responses)
    order = [symbol for symbol in (*SOUNDS, NO_CONSONANT) if any(symbol in pair for pair in counts)]
    yield "said\\heard" + "".join(f"{symbol:>4}" for symbol in order)
    for said in order:
        if any(counts[said, heard] for heard in order):
            yield f"{said:10}" + "".join(f"{counts[said, heard] or '.':>4}" for heard in order)
