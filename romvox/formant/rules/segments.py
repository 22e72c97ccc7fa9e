"""`segments.txt`: the C, V, CV and CCV units of Yiourgalis et al., and the cases in which two meet."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from romvox.formant.klatt.frames import STEP_S
from romvox.formant.rules.concatenation import Method
from romvox.formant.rules.lines import Line
from romvox.formant.rules.transitions import MAX_MS
from romvox.phones import PAUSE, SOUNDS, VOWELS, Manner

LONGEST = 3  # phones in a segment
V, SEMIVOWEL, CV, C = "V", "Semivowel", "CV", "C"  # a CCV segment joins as a CV does
# In the paper's order.
CASES = {
    (V, V): Method.LINEAR,
    (V, SEMIVOWEL): Method.LINEAR,
    (V, CV): Method.FILTERED,
    (CV, V): Method.SETTLED,
    (CV, SEMIVOWEL): Method.SETTLED,
    (SEMIVOWEL, CV): Method.FILTERED,
    (CV, CV): Method.FILTERED,
}
_SEMIVOWELS = (Manner.GLIDE, Manner.LIQUID, Manner.NASAL)


class Case(NamedTuple):
    line: Line
    method: Method
    ranges: tuple[float, float, float]  # conc1 and conc2 in frames, and their growth for a hertz of dif1


class Unit(NamedTuple):
    """A segment in an utterance."""

    start: int  # index of its first phone
    end: int
    kind: str  # V, SEMIVOWEL, CV, C, or PAUSE


class Thesaurus:
    """A language's segments. Their contours come from its targets, coarticulation rules and transitions."""

    def __init__(self, lines: Iterable[Line], phones: Collection[str]) -> None:
        self.segments: set[tuple[str, ...]] = set()
        self.cases: dict[tuple[str, str], Case] = {}
        for line in lines:
            if line.words[0] == "join":
                self._add_case(line)
            else:
                self._add_segments(line, phones)
        self._kinds = {phone: _kind(phone) for phone in phones}

    def _add_case(self, line: Line) -> None:
        left, _, right = line.words[1].partition("-") if len(line.words) == 5 else ("", "", "")
        if (left, right) not in CASES:
            raise line.error(
                f"expected: join CASE MS MS MS, with a case of {', '.join(map('-'.join, CASES))}"
            )
        conc1, conc2, growth = (line.number(word, "ms", 0, MAX_MS) / 1000 / STEP_S for word in line.words[2:])
        self.cases[left, right] = Case(line, CASES[left, right], (conc1, conc2, growth / 1000))

    def _add_segments(self, line: Line, phones: Collection[str]) -> None:
        kind, *names = line.words
        if kind not in ("C", "V", "CV", "CCV"):
            raise line.error("expected C, V, CV, CCV or join")
        for name in names:
            segment = tuple(name.split("-"))
            for phone in segment:
                if phone not in phones or phone == PAUSE:
                    raise line.error(f"the formant tables have no phone {phone!r}")
            if "".join("V" if phone in VOWELS else "C" for phone in segment) != kind:
                raise line.error(f"{name} is not of the type {kind}")
            self.segments.add(segment)

    def divide(self, symbols: Sequence[str]) -> list[Unit]:
        """Take the longest segment at each place, across words. A phone in none stands alone."""
        phones, units, start = tuple(symbols), [], 0
        while start < len(phones):
            end = min(start + LONGEST, len(phones))
            while end > start + 1 and phones[start:end] not in self.segments:
                end -= 1
            units.append(Unit(start, end, CV if end > start + 1 else self._kinds[phones[start]]))
            start = end
        return units

    def case(self, left: str, right: str) -> Case | None:
        """The paper has no case for a lone obstruent: it is approached as that of a CV is."""
        return self.cases.get((left, CV if right == C else right))


def _kind(phone: str) -> str:
    manner = SOUNDS[phone].manner
    return PAUSE if phone == PAUSE else V if phone in VOWELS else SEMIVOWEL if manner in _SEMIVOWELS else C
