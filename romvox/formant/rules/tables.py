"""The rule controller's tables: each phone's targets, the transitions between them, and both in context.

`targets.txt` says what each phone aims at, phase by phase. `transitions.txt` says how the tracks get
from one target to the next: at a boundary each side has gone a share of the way to the other's target,
and takes its own time over it. Shares that sum to 1 join the tracks, and less leaves a jump, as when a
nasal is released. docs/formant-tables.md describes the files.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from romvox.errors import RomvoxError
from romvox.formant.klatt.frames import PARAMETERS
from romvox.formant.rules.coarticulation import (
    CoarticulationRule,
    PhoneContext,
    RuleAction,
    RuleIndex,
    parse_rules,
)
from romvox.formant.rules.fuzzy import SIDES, FuzzySystem, parse_systems
from romvox.formant.tables import (
    BLANK,
    CHART,
    MAX_PHASE_MS,
    Boundary,
    PhaseName,
    PhoneClasses,
    duration_frames,
    governing,
    parameter_name,
    parameter_value,
    parse_sides,
    read_layers,
    symbol_of,
)
from romvox.io.tables import Line
from romvox.phones import PAUSE, SOUNDS

Join = tuple[float, float, float, float]  # the left side's share and frames, then the right side's

# The parameters of a group move together.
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


@dataclass(slots=True)
class PhaseTargets:
    """Part of a phone, such as a stop's closure or burst."""

    ms: float = 0.0  # 0 shares out what the timed phases leave
    values: dict[str, float] = field(default_factory=dict)  # where it differs from its phone


@dataclass(slots=True)
class PhoneTargets:
    """What a phone aims at, or a variant of one such as `r~trill`."""

    values: dict[str, float] = field(default_factory=dict)
    phases: dict[str, PhaseTargets] = field(default_factory=dict)  # in the order spoken
    fuzzy: tuple[str, ...] = ()  # the systems that fit its targets to its neighbours
    fuzzy_origin: str = ""

    def value(self, parameter: str) -> float:
        """Return the target of `parameter`, which is the synthesiser's default unless a table gives one."""
        return self.values.get(parameter, PARAMETERS[parameter].default)


@dataclass(frozen=True, slots=True)
class Transition(Boundary):
    """A row of `transitions.txt`. Its groups are places in GROUPS."""

    join: Join


class ResolvedPhase(NamedTuple):
    """One phase of a phone, after the rules have been applied."""

    phase: str  # empty if the phone has just the one
    ms: float  # 0 shares out what the timed phases leave
    values: dict[str, float]  # those that differ from the synthesiser's defaults


class FuzzyInference(NamedTuple):
    """One run of a fuzzy system."""

    system: FuzzySystem
    inputs: list[float]
    output: float


@dataclass(frozen=True, slots=True)
class ResolvedPhone:
    """A phone's targets in one context, and the reasons for them."""

    name: str  # the phone or the variant that is spoken
    phases: list[ResolvedPhase]
    rules: list[CoarticulationRule]  # those that fired
    inferences: list[FuzzyInference]


class RuleTables:
    """The tables in `folders`, such as those of `table_folders`. Later folders have the last word.

    `overlays` name further files of targets in those folders, which are read after all the others.
    """

    def __init__(self, folders: Sequence[Path], overlays: Sequence[str] = ()) -> None:
        rows = [*read_layers(folders, "targets.txt", CHART), *read_layers(folders, *overlays)]
        self.targets = parse_targets(rows)
        self.classes = PhoneClasses(self.targets, read_layers(folders, "classes.txt"))
        self.systems = parse_systems(read_layers(folders, "fuzzy.txt"))
        phases = {name: own.phases for name, own in self.targets.items()}
        self.rules = parse_rules(read_layers(folders, "coarticulation.txt"), self.classes, phases)
        self.transitions = parse_transitions(read_layers(folders, "transitions.txt"), self.classes)
        self.phones = frozenset(name for name in self.targets if name in SOUNDS)
        chart = f"{CHART}:"
        named = {row.words[0].partition(".")[0] for row in rows if chart not in row.origin}
        self.chart_phones = self.phones - named  # those that have only the chart's general targets
        self._index = RuleIndex(self.rules, self.targets)
        for own in self.targets.values():
            for name in own.fuzzy:
                if name not in self.systems:
                    raise RomvoxError(f"{own.fuzzy_origin}: there is no fuzzy system {name!r}")

    def resolve(self, context: PhoneContext) -> ResolvedPhone:
        """Return a phone's targets: choose its variant, run its fuzzy systems, then apply the other rules."""
        name, matched, *_ = self._index.match(context)
        own = self.targets[name]
        values = own.values
        inferences = []
        for system in map(self.systems.__getitem__, own.fuzzy):
            inputs = self.fuzzy_inputs(system, context)
            if inputs is not None and (output := system.infer(inputs)) is not None:
                inferences.append(FuzzyInference(system, inputs, output))
                values = values | {system.output: _clipped(system.output, output)}
        phases = {key: values | part.values | {"ms": part.ms} for key, part in own.phases.items()}
        phases = phases or {"": values | {"ms": 0}}
        inferred = {inference.system.output for inference in inferences}
        fired = []
        for rule in self._index.listed(matched):
            # What a fuzzy system has fitted to the neighbours is not moved towards them again.
            actions = [a for a in rule.actions if a.name not in inferred or a.verb not in SIDES]
            fired += [rule] if actions else []
            for phase in [phases[rule.phase]] if rule.phase else phases.values():
                for action in actions:
                    if action.verb != "use":
                        phase[action.name] = self._acted(action, phase, context)
        resolved = [ResolvedPhase(key, phase.pop("ms"), phase) for key, phase in phases.items()]
        return ResolvedPhone(name, resolved, fired, inferences)

    def cache_key(self, context: Sequence[Any]) -> Hashable:
        """Return a key for the fields of a `PhoneContext`. Contexts that resolve alike mostly share one."""
        matched = self._index.match(context)
        return tuple(context) if self.targets[matched[0]].fuzzy else matched

    def fuzzy_inputs(self, system: FuzzySystem, context: PhoneContext) -> list[float] | None:
        """Return the neighbours' targets that `system` takes, or None if the phone has no neighbour.

        A neighbour that is missing is replaced by the other (Jitcă et al., section 2.2).
        """
        by_word = system.edges == "word"
        first = context.previous == PAUSE or (by_word and context.starts_word)
        last = context.next == PAUSE or (by_word and context.ends_word)
        if first and last:
            return None
        sides = {
            "previous": context.next if first else context.previous,
            "next": context.previous if last else context.next,
        }
        return [self.targets[sides[side]].value(parameter) for side, parameter in system.inputs.values()]

    def transitions_between(self, left: PhaseName, right: PhaseName) -> list[Transition | None]:
        """Return the row that governs each of GROUPS from `left` to `right`. None means a jump."""
        return governing(self.transitions, len(GROUPS), left, right)

    def _acted(self, action: RuleAction, values: dict[str, float], context: PhoneContext) -> float:
        """Return the value that `action` gives its parameter, in a phase that has `values`."""
        verb, name, amount = action
        if name == "ms":
            return min(max(amount + (values[name] if verb == "change" else 0), 0), MAX_PHASE_MS)
        value = values.get(name, PARAMETERS[name].default)
        if verb == "set":
            return amount
        if verb == "change":
            # A source that is off stays off.
            return _clipped(name, value + amount) if value or not name.startswith("A") else value
        neighbour = self.targets[context.next if verb == "next" else context.previous]
        return value + amount * (neighbour.value(name) - value)


def _clipped(parameter: str, value: float) -> float:
    return min(max(value, PARAMETERS[parameter].low), PARAMETERS[parameter].high)


def parse_targets(lines: Iterable[Line]) -> dict[str, PhoneTargets]:
    """Return the targets of each phone and variant, from blocks of rows under `phone COLUMN...` headers.

    A later cell replaces an earlier one.
    """
    targets: dict[str, PhoneTargets] = {}
    columns: list[str] = []
    for line in lines:
        label, *cells = line.words
        if label == "phone":
            columns = [c if c in ("like", "ms", "fuzzy") else parameter_name(line, c) for c in cells]
            continue
        if not columns:
            raise line.error("expected a header such as: phone F1 F2 F3")
        if len(cells) != len(columns):
            raise line.error(f"expected {len(columns)} values after {label}, for {' '.join(columns)}")
        name, _, phase = label.partition(".")
        if symbol_of(name) not in SOUNDS:
            raise line.error(f"{symbol_of(name)!r} is not a known phone")
        targets.setdefault(name, PhoneTargets())
        if phase:
            targets[name].phases.setdefault(phase, PhaseTargets())
        for column, cell in zip(columns, cells, strict=True):
            if cell != BLANK:
                _fill(targets, name, phase, column, cell, line)
    return targets


def _fill(
    targets: dict[str, PhoneTargets], name: str, phase: str, column: str, cell: str, line: Line
) -> None:
    own = targets[name]
    if column in PARAMETERS:
        (own.phases[phase] if phase else own).values[column] = parameter_value(line, cell, column)
    elif (column == "ms") != bool(phase):
        raise line.error(f"{column} belongs to {'a whole phone' if phase else 'a phase, such as t.burst'}")
    elif column == "ms":
        own.phases[phase].ms = line.number(cell, "ms", 0, MAX_PHASE_MS)
    elif column == "fuzzy":
        own.fuzzy, own.fuzzy_origin = () if cell == "none" else tuple(cell.split(",")), line.origin
    elif cell in targets:
        phases = {key: PhaseTargets(p.ms, dict(p.values)) for key, p in targets[cell].phases.items()}
        targets[name] = PhoneTargets(dict(targets[cell].values), phases, targets[cell].fuzzy, line.origin)
    else:
        raise line.error(f"{cell!r} has no row above this one")


def parse_transitions(lines: Iterable[Line], classes: PhoneClasses) -> list[Transition]:
    """Return the rows `LEFT > RIGHT GROUP SHARE MS SHARE MS`. One with `<>` is also given mirrored."""
    transitions = []
    for line in lines:
        left, right = parse_sides(line, classes, "GROUP", "SHARE", "MS", "SHARE", "MS")
        groups: tuple[int, ...] = ()
        for name in line.words[3].split(","):
            if name not in _CHOICES:
                raise line.error(f"the group must be one of {', '.join(_CHOICES)}, not {name!r}")
            groups += _CHOICES[name]
        share, other_share = (line.number(word, "a share", 0, 1) for word in line.words[4::2])
        time, other_time = (duration_frames(line, word) for word in line.words[5::2])
        if line.words[1] == "<>":
            transitions.append(Transition(line, right, left, groups, (other_share, other_time, share, time)))
        transitions.append(Transition(line, left, right, groups, (share, time, other_share, other_time)))
    return transitions
