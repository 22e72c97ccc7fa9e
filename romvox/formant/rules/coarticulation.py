"""`coarticulation.txt`: rules in the form of Yiourgalis et al., `i before u -> change F2 by -200`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from romvox.formant.tables import PhoneClasses, parameter_name, parameter_value
from romvox.io.tables import Line

EDGE = "edge"
STRESSES = {"stressed": True, "unstressed": False}
ACTIONS = (
    "change PARAMETER by NUMBER, set PARAMETER to NUMBER, "
    "move PARAMETER towards next|previous by PERCENT, or use PHONE"
)


class PhoneContext(NamedTuple):
    """All that a phone's targets may depend on."""

    previous: str
    phone: str
    next: str
    stressed: bool = False
    starts_word: bool = False
    ends_word: bool = False


class RuleAction(NamedTuple):
    """One thing that a rule does to a phone."""

    verb: str  # change, set, next, previous or use
    name: str  # a parameter, "ms", or the phone to use
    amount: float = 0.0


@dataclass(frozen=True, slots=True)
class CoarticulationRule:
    """A line of the table: the contexts in which it fires, and what it then does."""

    line: Line
    phones: frozenset[str]
    phase: str  # empty for all of them
    stressed: bool | None
    after: frozenset[str] | None  # None allows any
    before: frozenset[str] | None
    starts_word: bool
    ends_word: bool
    actions: tuple[RuleAction, ...]


class RuleIndex:
    """Finds the rules that fire in a context. A set of rules is an integer with one bit for each."""

    def __init__(self, rules: Sequence[CoarticulationRule], names: Collection[str]) -> None:
        self.rules = rules
        self._own, self._after, self._before = (dict.fromkeys(names, 0) for _ in range(3))
        self._placed = dict.fromkeys(product((False, True), repeat=3), 0)
        self._doing = dict.fromkeys(("use", "previous", "next", "change", "set"), 0)
        for number, rule in enumerate(rules):
            places = [
                (stressed, starts, ends)
                for stressed, starts, ends in self._placed
                if rule.stressed in (None, stressed) and rule.starts_word <= starts and rule.ends_word <= ends
            ]
            _mark(self._placed, places, number)
            _mark(self._own, rule.phones, number)
            _mark(self._after, names if rule.after is None else rule.after, number)
            _mark(self._before, names if rule.before is None else rule.before, number)
            _mark(self._doing, [action.verb for action in rule.actions], number)

    def match(self, context: Sequence[Any]) -> tuple[str, int, str, str]:
        """Return the variant to speak, the rules that fire, and the neighbours whose targets they use.

        `context` has the fields of `PhoneContext`. Of several `use` rules the last wins.
        """
        previous, name, coming, stressed, starts, ends = context
        fitting = self._after[previous] & self._before[coming] & self._placed[stressed, starts, ends]
        fired = 0
        if swaps := fitting & self._own[name] & self._doing["use"]:
            fired = 1 << (swaps.bit_length() - 1)
            name = self.rules[swaps.bit_length() - 1].actions[0].name
        fired |= fitting & self._own[name] & ~self._doing["use"]
        looks_back, looks_on = fired & self._doing["previous"], fired & self._doing["next"]
        return name, fired, previous if looks_back else "", coming if looks_on else ""

    def listed(self, fired: int) -> list[CoarticulationRule]:
        """Return the rules of the set `fired`, in the order of the table."""
        return [rule for number, rule in enumerate(self.rules) if fired >> number & 1]


def _mark(sets: dict[Any, int], keys: Iterable[object], number: int) -> None:
    for key in keys:
        sets[key] |= 1 << number


def parse_rules(
    lines: Iterable[Line], classes: PhoneClasses, phases: Mapping[str, Collection[str]]
) -> list[CoarticulationRule]:
    """Return the rule on each of `lines`. `phases` names the phases of every phone and variant."""
    return [_rule(line, classes, phases) for line in lines]


def _rule(line: Line, classes: PhoneClasses, phases: Mapping[str, Collection[str]]) -> CoarticulationRule:
    condition, arrow, effect = " ".join(line.words).replace("→", "->").partition("->")
    words = condition.split()
    stressed = STRESSES[words.pop(0)] if words and words[0] in STRESSES else None
    if not arrow or len(words) % 2 == 0 or not set(words[1::2]) <= {"after", "before"}:
        raise line.error("expected: PHONE [after PHONE] [before PHONE] -> ACTION")
    pattern, _, phase = words[0].partition(".")
    phones = classes.select(pattern, line)
    if phase:
        phones = frozenset(name for name in phones if phase in phases[name])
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
    actions = tuple(action for part in effect.split(",") for action in _actions(part.split(), line, phases))
    if any(action.verb == "use" for action in actions) and len(actions) > 1:
        raise line.error("use must be a rule's only action")
    if not phase and any(action.name == "ms" for action in actions):
        raise line.error("ms belongs to a phase, such as t.burst")
    after, before = sides.get("after"), sides.get("before")
    return CoarticulationRule(
        line, phones, phase, stressed, after, before, "after" in edges, "before" in edges, actions
    )


def _actions(words: list[str], line: Line, phases: Mapping[str, Collection[str]]) -> list[RuleAction]:
    match words:
        case ["use", name]:
            if name not in phases:
                raise line.error(f"{name!r} has no targets")
            return [RuleAction("use", name)]
        case ["change", *names, "by", amount] | ["set", *names, "to", amount] if names:
            actions = []
            for name in names:
                if name != "ms":
                    parameter_name(line, name)
                absolute = words[0] == "set" and name != "ms"
                value = parameter_value(line, amount, name) if absolute else line.number(amount, name)
                actions.append(RuleAction(words[0], name, value))
            return actions
        case ["move", *names, "towards", "next" | "previous" as side, "by", amount] if names:
            share = line.number(amount.removesuffix("%"), "the percentage", 0, 100) / 100
            return [RuleAction(side, parameter_name(line, name), share) for name in names]
    raise line.error(f"expected {ACTIONS}")
