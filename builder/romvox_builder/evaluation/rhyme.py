"""A test of intelligibility after the Modified Rhyme Test, for listeners or for a recogniser.

A trial says one word after a carrier phrase. The answer is open (any word) or closed (one of a set of words
that differ only in their first or their last consonant). rhyme.js runs the listeners' page.
"""

import functools
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from scipy import special

from romvox.dsp.arrays import Samples
from romvox.errors import RomvoxError
from romvox.io.tables import Line, labelled, read_tables
from romvox.packs import load_pack
from romvox.phones import SOUNDS, is_vowel
from romvox.synthesizer import Synthesizer
from romvox.text.language import load_language
from romvox_builder.evaluation.answers import answers_header
from romvox_builder.evaluation.measures import match_loudness
from romvox_builder.evaluation.recogniser import Recogniser
from romvox_builder.pages import audio_url, page, tag

RHYMES = "evaluation/rhymes.txt"  # a language's table: see docs/comparing.md
SCRIPT = Path(__file__).with_name("rhyme.js")
RECOGNISER_FORMAT, RECOGNISER_VERSION = "romvox-rhyme-recogniser", 1
TESTS = {"rhyme-closed": "closed response", "rhyme-open": "open response"}
PLACES = {"initial": 0, "final": -1}
NO_CONSONANT = "-"
MAX_CHARACTERS = 80  # of a word, an answer or the carrier phrase
MAX_SETS, MAX_SET_WORDS = 100, 10  # every word's sound goes into one page
CONTEXT = "Context only: in English, Iles and Edmondson's listeners made 18.0% (closed) and 53.8% errors."


@dataclass(frozen=True, slots=True)
class Trial:
    """One word of the set `choices`, as one engine says it."""

    engine: str
    said: str
    choices: tuple[str, ...]
    samples: Samples
    sample_rate: int


@dataclass(frozen=True, slots=True)
class Response:
    """The answer to one trial."""

    language: str
    test: str  # one of TESTS
    engine: str
    place: str  # one of PLACES: where the words of the set differ
    said: str
    heard: str


class RhymeTest:
    """A language's carrier phrase and sets of words, and the front end that tells how they sound."""

    def __init__(self, language: str) -> None:
        self.pack = load_pack(language)
        if (path := self.pack.table(RHYMES)) is None:
            raise RomvoxError(f"{self.pack.name} has no rhyme test: its folder needs {RHYMES}")
        self._front_end = load_language(language)
        self.phones_of = functools.cache(self._phones_of)
        self.carrier = ""
        self.letters: list[str] = []  # those that a listener's keyboard may lack
        sets = []
        for line in read_tables([path], labelled, language=language):
            match line.words:
                case ["carrier:", *words] if 0 < len(" ".join(words)) <= MAX_CHARACTERS:
                    if self.carrier:
                        raise line.error("a second carrier phrase")
                    self.carrier = " ".join(words)
                case ["letters:", *letters]:
                    self.letters += letters
                case ["set:", *_]:
                    sets.append(line)
                case _:
                    raise line.error(
                        f"expected `carrier: PHRASE` of up to {MAX_CHARACTERS} characters, "
                        "`letters: LETTER...` or `set: WORD...`"
                    )
        if not self.carrier or not 0 < len(sets) <= MAX_SETS:
            raise RomvoxError(f"{path}: needs a `carrier:` line, and from 1 to {MAX_SETS} `set:` lines")
        self.sets = [self._checked_set(line) for line in sets]

    def _checked_set(self, line: Line) -> tuple[str, ...]:
        words = tuple(line.words[1:])
        if not 2 <= len(set(words)) == len(words) <= MAX_SET_WORDS:
            raise line.error(f"a set needs from 2 to {MAX_SET_WORDS} different words")
        for word in words:
            if len(word) > MAX_CHARACTERS or not self.phones_of(word):
                raise line.error(f"{word!r:.40} is not a word of up to {MAX_CHARACTERS} letters")
        return words

    def sentence(self, word: str) -> str:
        """Return the text of the trial of `word`."""
        return f"{self.carrier} {word}."

    def _phones_of(self, text: str) -> tuple[str, ...]:
        """Return the phones of a word or an answer, so that two spellings of one sound count alike."""
        sentences = list(self._front_end.normalise(self.sentence(text.casefold()), report=lambda _: None))
        for sentence in sentences:
            for word in sentence:  # an answer spells a sound, even if it looks like a foreign word
                word.style = replace(word.style, language=self.pack.code)
            self._front_end.pronounce(sentence)
        words = [word for sentence in sentences for word in sentence if word.end > len(self.carrier)]
        return tuple(phone for word in words if word.pronunciation for phone in word.pronunciation.phones)

    def place_of(self, words: Sequence[str]) -> str:
        """Return where the words of a set differ, as one of `PLACES`."""
        return "initial" if self.phones_of(words[0])[0] != self.phones_of(words[1])[0] else "final"

    def is_right(self, response: Response) -> bool:
        """Tell whether the answer sounds like the word that was said."""
        return self.phones_of(response.heard) == self.phones_of(response.said)

    def consonant(self, text: str, place: str) -> str:
        """Return the consonant at one of the `PLACES` of a word or an answer, or `NO_CONSONANT`."""
        phones = self.phones_of(text)
        return phones[PLACES[place]] if phones and not is_vowel(phones[PLACES[place]]) else NO_CONSONANT


# Putting the test


def speak_trials(test: RhymeTest, synthesizers: Mapping[str, Synthesizer], sets: int | None) -> list[Trial]:
    """Return every word of the first `sets` sets, or of all, from every engine, all equally loud."""
    cases = [(engine, word, words) for words in test.sets[:sets] for word in words for engine in synthesizers]
    sounds = [
        (synthesizers[engine].speak(test.sentence(word)), synthesizers[engine].sample_rate)
        for engine, word, _ in cases
    ]
    return [
        Trial(*case, samples, rate)
        for case, samples, (_, rate) in zip(cases, match_loudness(sounds), sounds, strict=True)
    ]


def recognise(test: RhymeTest, trials: Iterable[Trial], recogniser: Recogniser) -> list[Response]:
    """Return a recogniser's closed and open answer to each trial. It knows the carrier, as listeners do."""
    responses = []
    for trial in trials:
        answers = recogniser.hear_word(trial.samples, trial.sample_rate, test.carrier, trial.choices)
        place = test.place_of(trial.choices)
        for kind, heard in zip(TESTS, answers, strict=True):
            responses.append(Response(test.pack.code, kind, trial.engine, place, trial.said, heard))
    return responses


def recogniser_json(test: RhymeTest, responses: Sequence[Response], model: str) -> str:
    """Return the answers of the recogniser called `model`, as a JSON document."""
    rows = [asdict(response) | {"right": test.is_right(response)} for response in responses]
    about = {"format": RECOGNISER_FORMAT, "format_version": RECOGNISER_VERSION, "recogniser": model}
    return json.dumps(about | {"responses": rows}, ensure_ascii=False, indent=1) + "\n"


def listeners_page(test: RhymeTest, trials: Sequence[Trial]) -> str:
    """Return the HTML page that puts `trials` to listeners. `compare --score` reads what it saves."""
    sounds = [
        {
            "engine": trial.engine,
            "said": trial.said,
            "choices": trial.choices,
            "place": test.place_of(trial.choices),
            "url": audio_url(trial.samples, trial.sample_rate),
        }
        for trial in trials
    ]
    code = test.pack.code
    setup = tag(
        "form",
        tag(
            "p",
            f"Use headphones in a quiet room. Each trial says “{test.carrier} …” and one {test.pack.name} "
            "word, once. In the first part, type the word, with its diacritics. In the second, choose it "
            "from a list. Guess if you are unsure.",
        ),
        tag("label", "Your name (optional) ", tag("input", id="listener", maxlength=80)),
        tag("button", "Start", id="start", class_="primary"),
        id="setup",
        class_="row",
    )
    word = tag(
        "input", id="word", lang=code, maxlength=MAX_CHARACTERS, autocomplete="off", spellcheck="false"
    )
    letters = (tag("button", letter, type="button", data_letter=letter) for letter in test.letters)
    typed = tag("label", "The word ", word), letters, tag("button", "Next", id="next")
    trial = tag(
        "div",
        tag("p", id="progress", class_="note", aria_live="polite"),
        tag("div", tag("button", "Play", id="play", class_="primary"), class_="row"),
        tag("form", typed, id="open", class_="row"),
        tag("div", id="closed", lang=code, class_="row"),
        id="trial",
        class_="panel",
    )
    command = tag("code", "romvox compare --score FILE...")
    end = tag("p", "Thank you. Save your answers: ", command, " gives the errors and confusions.", id="end")
    buttons = tag("button", "Save answers", id="save"), tag("button", "Start again", id="again")
    keep = tag("div", buttons, id="keep", class_="row")
    data = answers_header(json.dumps(sounds)) | {"language": code, "sounds": sounds}
    return page("Rhyme test", setup, trial, end, keep, script=SCRIPT, data=data)


# Scoring


def saved_response(row: Any, language: str) -> Response | None:
    """Return a row of a listener's saved answers, unless it is no answer to a rhyme test."""
    fields = ("test", "engine", "place", "said", "heard")
    cells = [row.get(field) for field in fields] if isinstance(row, dict) else []
    texts = [cell for cell in cells if isinstance(cell, str) and len(cell) <= MAX_CHARACTERS]
    if len(texts) == len(fields) and row["test"] in TESTS and row["place"] in PLACES:
        return Response(language, *texts)
    return None


def score_lines(test: RhymeTest, responses: Sequence[Response], judge: str) -> Iterator[str]:
    """Yield each engine's errors and confusion table. `judge` says who answered."""
    groups = defaultdict(list)
    for response in responses:
        groups[response.engine, response.test].append(response)
    for (engine, kind), group in sorted(groups.items()):
        wrong = [response.place for response in group if not test.is_right(response)]
        low, high = _interval(len(wrong), len(group))
        yield ""
        yield (
            f"{engine}, {TESTS[kind]}, {judge}: {len(wrong) / len(group):.1%} errors in {len(group)} words "
            f"(95% interval {low:.1%} to {high:.1%}; "
            f"{wrong.count('initial')} initial, {wrong.count('final')} final)"
        )
        yield from confusion_table(test, group)
    yield from ("", CONTEXT)


def _interval(errors: int, count: int) -> tuple[float, float]:
    """Return Clopper and Pearson's exact interval."""
    low = special.betaincinv(errors, count - errors + 1, 0.025) if errors else 0.0
    high = special.betaincinv(errors + 1, count - errors, 0.975) if errors < count else 1.0
    return float(low), float(high)


def confusion_table(test: RhymeTest, responses: Sequence[Response]) -> Iterator[str]:
    """Yield a row for each consonant said, with a column for each one heard."""
    counts = Counter((test.consonant(r.said, r.place), test.consonant(r.heard, r.place)) for r in responses)
    found = {symbol for pair in counts for symbol in pair}
    symbols = (*SOUNDS, *sorted(found - {*SOUNDS, NO_CONSONANT}), NO_CONSONANT)
    order = [symbol for symbol in symbols if symbol in found]
    yield "said\\heard" + "".join(f"{symbol:>4}" for symbol in order)
    for said in order:
        if any(counts[said, heard] for heard in order):
            yield f"{said:10}" + "".join(f"{counts[said, heard] or '.':>4}" for heard in order)
