"""The twelve features of Iles and Edmondson, each from 0 to 1, and the tables that give them to phones.

`phones.txt` and `chart.txt` hold the ideal features of each phone, and `transitions.txt` the time that a
feature takes between two. They are the same for every language.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from romvox.formant.tables import (
    BLANK,
    CHART,
    MAX_PHASE_MS,
    SUBFOLDER,
    Boundary,
    PhaseName,
    PhoneClasses,
    duration_frames,
    governing,
    parse_sides,
    read_layers,
)
from romvox.io.tables import Line
from romvox.packs import COMMON_FOLDER
from romvox.phones import SOUNDS

TONGUE_AND_LIPS = ("HIGH", "BACK", "ROUND", "TENSE")  # these make the vowel under every sound
SOURCE_AND_VELUM = ("VOICED", "FRICATED", "ASPIRATED", "NASAL")
CONTINUOUS = TONGUE_AND_LIPS + SOURCE_AND_VELUM
BINARY = ("LABIAL", "CORONAL", "STRIDENT", "ANTERIOR")
FEATURES = CONTINUOUS + BINARY

HIGH, BACK, ROUND, TENSE, VOICED, FRICATED, ASPIRATED, NASAL = range(len(CONTINUOUS))
LABIAL, CORONAL, STRIDENT, ANTERIOR = range(len(CONTINUOUS), len(FEATURES))

AT_REST = (0.45, 0.5, 0.0, 0.5, *[0.0] * 8)  # a silent schwa

FOLDER = Path(__file__).parent
COLUMNS = ("phone", "ms", "give", *FEATURES)


class PhaseFeatures(NamedTuple):
    """A phone, or a part of one such as a stop's burst."""

    name: str  # empty if the phone has just the one
    ms: float  # 0 shares out what the timed phases leave
    give: float  # how far the tongue and lips follow the vowels around
    features: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class FeatureTransition(Boundary):
    """A row of `transitions.txt`. Its groups are places in CONTINUOUS."""

    frames: tuple[float, float]  # before the boundary, and after it


class FeatureTables:
    """The tables in `folder`. `phones` gives the phases of each symbol, in the order spoken."""

    def __init__(self, folder: Path = FOLDER) -> None:
        own = _parse_phones(read_layers([folder], "phones.txt"))
        self.phones = _parse_chart(read_layers([folder], CHART), own) | own
        self.chart_phones = frozenset(self.phones.keys() - own.keys())  # those that copy a near neighbour
        classes = PhoneClasses(self.phones, read_layers([COMMON_FOLDER / SUBFOLDER], "classes.txt"))
        self.transitions = [
            row
            for line in read_layers([folder], "transitions.txt")
            for row in _parse_transition(line, classes)
        ]

    def transitions_between(self, left: PhaseName, right: PhaseName) -> list[FeatureTransition | None]:
        """Return the row that governs each of CONTINUOUS from `left` to `right`. None means a jump."""
        return governing(self.transitions, len(CONTINUOUS), left, right)


@cache
def feature_tables() -> FeatureTables:
    """Return the bundled tables, which are read once."""
    return FeatureTables()


def _parse_phones(lines: Iterator[Line]) -> dict[str, list[PhaseFeatures]]:
    header = next(lines)
    if tuple(header.words) != COLUMNS:
        raise header.error(f"expected the header: {' '.join(COLUMNS)}")
    wholes: dict[str, list[float]] = {}
    phases: dict[str, list[PhaseFeatures]] = {}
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
        phase = PhaseFeatures(
            name, line.number(line.words[1], "ms", 0, MAX_PHASE_MS), values[0], tuple(values[1:])
        )
        phases[symbol] = [*(earlier for earlier in phases.get(symbol, ()) if earlier.name), phase]
    return phases


def _parse_chart(
    lines: Iterable[Line], phones: Mapping[str, list[PhaseFeatures]]
) -> dict[str, list[PhaseFeatures]]:
    """Read rows of a symbol, one of `phones` that it is like, and the features in which it differs."""
    header, *rows = lines
    if header.words[:2] != ["phone", "like"] or not set(header.words[2:]) <= set(FEATURES):
        raise header.error("expected a header such as: phone like HIGH BACK")
    copies = {}
    for line in rows:
        if len(line.words) != len(header.words) or line.words[0] not in SOUNDS or line.words[1] not in phones:
            raise line.error(f"expected an IPA symbol, one of phones.txt, and {' '.join(header.words[2:])}")
        cells = zip(header.words[2:], line.words[2:], strict=True)
        changes = {
            FEATURES.index(name): line.number(cell, name, 0, 1) for name, cell in cells if cell != BLANK
        }
        copies[line.words[0]] = [
            phase._replace(features=tuple([changes.get(at, old) for at, old in enumerate(phase.features)]))
            for phase in phones[line.words[1]]
        ]
    return copies


def _parse_transition(line: Line, classes: PhoneClasses) -> Iterator[FeatureTransition]:
    left, right = parse_sides(line, classes, "FEATURES", "MS", "MS")
    names = line.words[3].split(",")
    if not set(names) <= set(CONTINUOUS):
        raise line.error(f"the features must be among {', '.join(CONTINUOUS)}")
    features = tuple(map(CONTINUOUS.index, names))
    before, after = (duration_frames(line, word) for word in line.words[4:])
    if line.words[1] == "<>":
        yield FeatureTransition(line, right, left, features, (after, before))
    yield FeatureTransition(line, left, right, features, (before, after))
