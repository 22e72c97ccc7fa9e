"""`transitions.txt`: how the tracks get from one segment to the next.

At a boundary each side has gone a share of the way to the other's target, and takes its own time
over it. Shares that sum to 1 join the tracks; less leaves a jump, as when a nasal is released.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from romvox.formant.klatt.frames import PARAMETERS, STEP_S
from romvox.formant.rules.classes import Classes
from romvox.formant.rules.lines import Line

Join = tuple[float, float, float, float]  # the left side's share and frames, then the right side's

FORMANT_GROUPS = {"F1": ("F1",), "F2": ("F2",), "F3": ("F3", "F4")}
_SOURCE_GROUPS = {
    "voicing": ("AV",),
    "aspiration": ("AH",),
    "frication": ("AF",),
    "spectrum": ("F5", "F6", *(name for name in PARAMETERS if name[2:] == "F"), "AB"),
}
_NAMED = {"F0", *(name for group in (FORMANT_GROUPS | _SOURCE_GROUPS).values() for name in group)}
GROUPS = FORMANT_GROUPS | _SOURCE_GROUPS | {"damping": tuple(n for n in PARAMETERS if n not in _NAMED)}
_CHOICES = {name: (index,) for index, name in enumerate(GROUPS)} | {"formants": (0, 1, 2)}
JUMP: Join = (0, 0, 0, 0)
MAX_MS = 1000


@dataclass(frozen=True, slots=True)
class Side:
    phones: frozenset[str]
    phase: str  # empty for all of them


@dataclass(frozen=True, slots=True)
class Boundary:
    """A row of a table that says where it holds, and for which groups of tracks."""

    line: Line
    left: Side
    right: Side
    groups: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Transition(Boundary):
    """Its groups are places in GROUPS."""

    join: Join


Row = TypeVar("Row", bound=Boundary)


def governing(
    rows: Iterable[Row], count: int, left: tuple[str, str], right: tuple[str, str]
) -> list[Row | None]:
    """Return, for each of `count` groups, the last row that fits two (phone, phase) segments."""
    chosen: list[Row | None] = [None] * count
    for row in rows:
        phones_fit = left[0] in row.left.phones and right[0] in row.right.phones
        if phones_fit and row.left.phase in ("", left[1]) and row.right.phase in ("", right[1]):
            for group in row.groups:
                chosen[group] = row
    return chosen


def parse_sides(line: Line, classes: Classes, *columns: str) -> tuple[Side, Side]:
    """Read the start of a row of `PHONE > PHONE` and then `columns`."""
    if len(line.words) != 3 + len(columns) or line.words[1] not in (">", "<>"):
        raise line.error(f"expected: PHONE > PHONE {' '.join(columns)}")
    patterns = [word.partition(".") for word in line.words[0:3:2]]
    left, right = (Side(classes.select(pattern, line), phase) for pattern, _, phase in patterns)
    return left, right


def parse_transitions(lines: Iterable[Line], classes: Classes) -> list[Transition]:
    """Read rows of `LEFT > RIGHT GROUP SHARE MS SHARE MS`. With `<>`, a row also holds mirrored."""
    transitions = []
    for line in lines:
        left, right = parse_sides(line, classes, "GROUP", "SHARE", "MS", "SHARE", "MS")
        groups: tuple[int, ...] = ()
        for name in line.words[3].split(","):
            if name not in _CHOICES:
                raise line.error(f"the group must be one of {', '.join(_CHOICES)}, not {name!r}")
            groups += _CHOICES[name]
        share, other_share = (line.number(word, "a share", 0, 1) for word in line.words[4::2])
        time, other_time = (line.number(word, "ms", 0, MAX_MS) / 1000 / STEP_S for word in line.words[5::2])
        if line.words[1] == "<>":
            transitions.append(Transition(line, right, left, groups, (other_share, other_time, share, time)))
        transitions.append(Transition(line, left, right, groups, (share, time, other_share, other_time)))
    return transitions
