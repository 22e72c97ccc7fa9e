"""A language's tables, and the targets that they give a phone in its context."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from romvox.errors import RomvoxError
from romvox.folders import config_folder
from romvox.formant.klatt.frames import PARAMETERS
from romvox.formant.rules.classes import Classes
from romvox.formant.rules.coarticulation import Action, Context, Rule, RuleIndex, parse_rules
from romvox.formant.rules.fuzzy import SIDES, FuzzySystem, parse_systems
from romvox.formant.rules.lines import read_layers
from romvox.formant.rules.targets import MAX_PHASE_MS, parse_targets
from romvox.formant.rules.transitions import GROUPS, Transition, governing, parse_transitions
from romvox.packs import load_pack
from romvox.phones import PAUSE, SOUNDS


class Target(NamedTuple):
    """One phase of a phone, once the rules have had their say."""

    phase: str  # empty if the phone has just the one
    ms: float  # 0 shares out what the timed phases leave
    values: dict[str, float]  # those that differ from the synthesiser's defaults


class Inference(NamedTuple):
    system: FuzzySystem
    inputs: list[float]
    output: float


@dataclass(frozen=True, slots=True)
class Resolved:
    entry: str  # the phone or the variant that is spoken
    targets: list[Target]
    rules: list[Rule]  # those that fired
    inferences: list[Inference]


def table_folders(language: str) -> list[Path]:
    """Return where a language's tables lie: the shared ones, its own, then the user's."""
    return [
        *(folder / "formant" for folder in load_pack(language).folders),
        config_folder() / "formant" / language,
    ]


class Tables:
    """The files of several folders read as one, the later ones having the last word."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.entries = parse_targets(read_layers(folders, "targets.txt"))
        self.classes = Classes(self.entries, read_layers(folders, "classes.txt"))
        self.systems = parse_systems(read_layers(folders, "fuzzy.txt"))
        self.rules = parse_rules(read_layers(folders, "coarticulation.txt"), self.classes, self.entries)
        self.transitions = parse_transitions(read_layers(folders, "transitions.txt"), self.classes)
        self.phones = frozenset(name for name in self.entries if name in SOUNDS)
        self._index = RuleIndex(self.rules, self.entries)
        for entry in self.entries.values():
            for name in entry.fuzzy:
                if name not in self.systems:
                    raise RomvoxError(f"{entry.fuzzy_origin}: there is no fuzzy system {name!r}")

    def resolve(self, context: Context) -> Resolved:
        """Choose the variant, run its fuzzy systems, then apply the other rules in order."""
        name, matched, *_ = self._index.match(context)
        entry = self.entries[name]
        values = entry.values
        inferences = []
        for system in map(self.systems.__getitem__, entry.fuzzy):
            inputs = self.fuzzy_inputs(system, context)
            if inputs is not None and (output := system.infer(inputs)) is not None:
                inferences.append(Inference(system, inputs, output))
                values = values | {system.output: _clipped(system.output, output)}
        phases = {key: values | part.values | {"ms": part.ms} for key, part in entry.phases.items()}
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
        targets = [Target(key, phase.pop("ms"), phase) for key, phase in phases.items()]
        return Resolved(name, targets, fired, inferences)

    def essence(self, context: Sequence[Any]) -> Hashable:
        """Return a key that is the same for contexts which resolve alike. Most do."""
        matched = self._index.match(context)
        return tuple(context) if self.entries[matched[0]].fuzzy else matched

    def fuzzy_inputs(self, system: FuzzySystem, context: Context) -> list[float] | None:
        """Return the neighbours' targets. One that is missing is replaced by the other (section 2.2)."""
        by_word = system.edges == "word"
        first = context.previous == PAUSE or (by_word and context.starts_word)
        last = context.next == PAUSE or (by_word and context.ends_word)
        if first and last:
            return None
        sides = {
            "previous": context.next if first else context.previous,
            "next": context.previous if last else context.next,
        }
        return [self.entries[sides[side]].value(parameter) for side, parameter in system.inputs.values()]

    def joining(self, left: tuple[str, str], right: tuple[str, str]) -> list[Transition | None]:
        """Return the row that governs each of GROUPS between two (entry, phase) segments."""
        return governing(self.transitions, len(GROUPS), left, right)

    def _acted(self, action: Action, values: dict[str, float], context: Context) -> float:
        verb, name, amount = action
        if name == "ms":
            return min(max(amount + (values[name] if verb == "change" else 0), 0), MAX_PHASE_MS)
        value = values.get(name, PARAMETERS[name].default)
        if verb == "set":
            return amount
        if verb == "change":
            # A source that is off stays off.
            return _clipped(name, value + amount) if value or not name.startswith("A") else value
        neighbour = self.entries[context.next if verb == "next" else context.previous]
        return value + amount * (neighbour.value(name) - value)


def _clipped(parameter: str, value: float) -> float:
    return min(max(value, PARAMETERS[parameter].low), PARAMETERS[parameter].high)
