"""`phones.txt` and `transitions.txt`: the ideal features of each phone, and the time taken between two."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from romvox.formant.features.names import CONTINUOUS, FEATURES
from romvox.formant.klatt.frames import STEP_S
from romvox.formant.rules.classes import Classes
from romvox.formant.rules.lines import Line, read_layers
from romvox.formant.rules.targets import BLANK, MAX_PHASE_MS
from romvox.formant.rules.transitions import MAX_MS, Boundary, governing, parse_sides
from romvox.packs import COMMON_FOLDER

FOLDER = Path(__file__).parent
COLUMNS = ("phone", "ms", "give", *FEATURES)

Name = tuple[str, str]  # of a segment: its phone and its phase


class Phase(NamedTuple):
    name: str  # empty if the phone has just the one
    ms: float  # 0 shares out what the timed phases leave
    give: float  # how far the tongue and lips follow the vowels around
    features: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Transition(Boundary):
    """Its groups are places in CONTINUOUS."""

    frames: tuple[float, float]  # before the boundary, and after it


class FeatureTables:
    def __init__(self, folder: Path = FOLDER) -> None:
        self.phones = _parse_phones(read_layers([folder], "phones.txt"))
        classes = Classes(self.phones, read_layers([COMMON_FOLDER / "formant"], "classes.txt"))
        self.transitions = [
            row
            for line in read_layers([folder], "transitions.txt")
            for row in _parse_transition(line, classes)
        ]

    def joining(self, left: Name, right: Name) -> list[Transition | None]:
        """Return the row that governs each continuous feature between two segments."""
        return governing(self.transitions, len(CONTINUOUS), left, right)


@cache
def feature_tables() -> FeatureTables:
    return FeatureTables()


def _parse_phones(lines: Iterator[Line]) -> dict[str, list[Phase]]:
    header = next(lines)
    if tuple(header.words) != COLUMNS:
        raise header.error(f"expected the header: {' '.join(COLUMNS)}")
    wholes: dict[str, list[float]] = {}
    phases: dict[str, list[Phase]] = {}
    for line in lines:
        if len(line.words) != len(COLUMNS):
            raise line.error(f"expected {len(COLUMNS)} cells, as in the header")
        symbol, _, name = line.words[0].partition(".")
        if bool(name) != (symbol in wholes):
            raise line.error("a phone has one row, and then one for each of its phases")
        values = [
            wholes[symbol][index] if name and cell == BLANK else line.number(cell, column, 0, 1)
            for index, (column, cell) in enumerate(zip(COLUMNS[2:], line.words[2:], strict=True))
        ]
        wholes.setdefault(symbol, values)
        phase = Phase(name, line.number(line.words[1], "ms", 0, MAX_PHASE_MS), values[0], tuple(values[1:]))
        phases[symbol] = [*(earlier for earlier in phases.get(symbol, ()) if earlier.name), phase]
    return phases


def _parse_transition(line: Line, classes: Classes) -> Iterator[Transition]:
    left, right = parse_sides(line, classes, "FEATURES", "MS", "MS")
    names = line.words[3].split(",")
    if not set(names) <= set(CONTINUOUS):
        raise line.error(f"the features must be among {', '.join(CONTINUOUS)}")
    features = tuple(map(CONTINUOUS.index, names))
    before, after = (line.number(word, "ms", 0, MAX_MS) / 1000 / STEP_S for word in line.words[4:])
    if line.words[1] == "<>":
        yield Transition(line, right, left, features, (after, before))
    yield Transition(line, left, right, features, (before, after))
