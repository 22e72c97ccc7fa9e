"""`targets.txt`: what each phone aims at, phase by phase."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, field

from romvox.formant.klatt.frames import PARAMETERS
from romvox.formant.rules.lines import Line
from romvox.phones import SOUNDS

BLANK = "-"
MAX_PHASE_MS = 500


@dataclass(slots=True)
class Phase:
    """Part of a phone, such as a stop's closure or burst."""

    ms: float = 0.0  # 0 shares out what the timed phases leave
    values: dict[str, float] = field(default_factory=dict)  # where it differs from its phone


@dataclass(slots=True)
class Entry:
    """A phone, or a variant of one such as `r~trill`."""

    values: dict[str, float] = field(default_factory=dict)
    phases: dict[str, Phase] = field(default_factory=dict)  # in the order spoken
    fuzzy: tuple[str, ...] = ()  # the systems that fit its targets to its neighbours
    fuzzy_origin: str = ""

    def value(self, parameter: str) -> float:
        return self.values.get(parameter, PARAMETERS[parameter].default)


def symbol_of(name: str) -> str:
    return name.partition("~")[0]


def parse_targets(lines: Iterable[Line]) -> dict[str, Entry]:
    """Read blocks of rows, each under a `phone COLUMN...` header. A later cell replaces an earlier one."""
    entries: dict[str, Entry] = {}
    columns: list[str] = []
    for line in lines:
        label, *cells = line.words
        if label == "phone":
            columns = [c if c in ("like", "ms", "fuzzy") else line.parameter(c) for c in cells]
            continue
        if not columns:
            raise line.error("expected a header such as: phone F1 F2 F3")
        if len(cells) != len(columns):
            raise line.error(f"expected {len(columns)} values after {label}, for {' '.join(columns)}")
        name, _, phase = label.partition(".")
        if symbol_of(name) not in SOUNDS:
            raise line.error(f"{symbol_of(name)!r} is not a known phone")
        entries.setdefault(name, Entry())
        if phase:
            entries[name].phases.setdefault(phase, Phase())
        for column, cell in zip(columns, cells, strict=True):
            if cell != BLANK:
                _fill(entries, name, phase, column, cell, line)
    return entries


def _fill(entries: dict[str, Entry], name: str, phase: str, column: str, cell: str, line: Line) -> None:
    entry = entries[name]
    if column in PARAMETERS:
        (entry.phases[phase] if phase else entry).values[column] = line.value(cell, column)
    elif (column == "ms") != bool(phase):
        raise line.error(f"{column} belongs to {'a whole phone' if phase else 'a phase, such as t.burst'}")
    elif column == "ms":
        entry.phases[phase].ms = line.number(cell, "ms", 0, MAX_PHASE_MS)
    elif column == "fuzzy":
        entry.fuzzy, entry.fuzzy_origin = () if cell == "none" else tuple(cell.split(",")), line.origin
    elif cell in entries:
        phases = {key: copy.copy(part) for key, part in entries[cell].phases.items()}
        for part in phases.values():
            part.values = dict(part.values)
        entries[name] = Entry(dict(entries[cell].values), phases, entries[cell].fuzzy, line.origin)
    else:
        raise line.error(f"{cell!r} has no row above this one")
