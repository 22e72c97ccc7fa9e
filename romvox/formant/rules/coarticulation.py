"""`coarticulation.txt`: rules in the form of Yiourgalis et al., `i before u -> change F2 by -200`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from romvox.formant.rules.classes import Classes
from romvox.formant.rules.lines import Line
from romvox.formant.rules.targets import Entry

EDGE = "edge"
STRESSES = {"stressed": True, "unstressed": False}
ACTIONS = (
    "change PARAMETER by NUMBER, set PARAMETER to NUMBER, "
    "move PARAMETER towards next|previous by PERCENT, or use PHONE"
)


class Context(NamedTuple):
    """All that a phone's targets may depend on."""

    previous: str
    phone: str
    next: str
    stressed: bool = False
    starts_word: bool = False
    ends_word: bool = False


class Action(NamedTuple):
    verb: str  # change, set, next, previous or use
    name: str  # a parameter, "ms", or the phone to use
    amount: float = 0.0


@dataclass(frozen=True, slots=True)
class Rule:
    line: Line
    phones: frozenset[str]
    phase: str  # empty for all of them
    stressed: bool | None
    after: frozenset[str] | None
    before: frozenset[str] | None
    starts_word: bool
    ends_word: bool
    actions: tuple[Action, ...]

    def fits(self, context: Context) -> bool:
        """Say whether the surroundings of one of `phones` are the ones that this rule names."""
        return (
            (self.before is None or context.next in self.before)
            and (self.after is None or context.previous in self.after)
            and (self.stressed is None or self.stressed == context.stressed)
            and self.starts_word <= context.starts_word
            and self.ends_word <= context.ends_word
        )


def parse_rules(lines: Iterable[Line], classes: Classes, entries: Mapping[str, Entry]) -> list[Rule]:
    return [_rule(line, classes, entries) for line in lines]


def _rule(line: Line, classes: Classes, entries: Mapping[str, Entry]) -> Rule:
    condition, arrow, effect = " ".join(line.words).replace("→", "->").partition("->")
    words = condition.split()
    stressed = STRESSES[words.pop(0)] if words and words[0] in STRESSES else None
    if not arrow or len(words) % 2 == 0 or not set(words[1::2]) <= {"after", "before"}:
        raise line.error("expected: PHONE [after PHONE] [before PHONE] -> ACTION")
    pattern, _, phase = words[0].partition(".")
    phones = classes.select(pattern, line)
    if phase:
        phones = frozenset(name for name in phones if phase in entries[name].phases)
        if not phones:
            raise line.error(f"{pattern} has no phase {phase!r}")
    sides: dict[str, frozenset[str]] = {}
    edges = set()
    for side, neighbour in zip(words[1::2], words[2::2], strict=True):
        if neighbour == EDGE:
            edges.add(side)
        else:
            chosen = classes.select(neighbour, line)
            sides[side] = chosen & sides.get(side, chosen)
    actions = tuple(action for part in effect.split(",") for action in _actions(part.split(), line, entries))
    if any(action.verb == "use" for action in actions) and len(actions) > 1:
        raise line.error("use must be a rule's only action")
    if not phase and any(action.name == "ms" for action in actions):
        raise line.error("ms belongs to a phase, such as t.burst")
    after, before = sides.get("after"), sides.get("before")
    return Rule(line, phones, phase, stressed, after, before, "after" in edges, "before" in edges, actions)


def _actions(words: list[str], line: Line, entries: Mapping[str, Entry]) -> list[Action]:
    match words:
        case ["use", name]:
            if name not in entries:
                raise line.error(f"{name!r} has no targets")
            return [Action("use", name)]
        case ["change", *names, "by", amount] | ["set", *names, "to", amount] if names:
            actions = []
            for name in names:
                if name != "ms":
                    line.parameter(name)
                absolute = words[0] == "set" and name != "ms"
                value = line.value(amount, name) if absolute else line.number(amount, name)
                actions.append(Action(words[0], name, value))
            return actions
        case ["move", *names, "towards", "next" | "previous" as side, "by", amount] if names:
            share = line.number(amount.removesuffix("%"), "the percentage", 0, 100) / 100
            return [Action(side, line.parameter(name), share) for name in names]
    raise line.error(f"expected {ACTIONS}")
