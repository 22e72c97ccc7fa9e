"""Takagi-Sugeno fuzzy systems that fit a phone's targets to its neighbours (Jitcă et al., section 2)."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from romvox.formant.tables import parameter_name
from romvox.io.tables import Line

SIDES = ("previous", "next")
EDGES = ("word", "pause")
_TERM = r"([+-]?)\s*(\d+\.?\d*|\.\d+)\s*\*?\s*([^\W\d]\w*)?\s*(?=[+-]|$)"


class Trapezoid(NamedTuple):
    """A fuzzy set: it rises from `start` to `top`, stays at 1 until `shoulder`, and ends at `end`."""

    start: float
    top: float
    shoulder: float
    end: float

    def degree(self, value: float) -> float:
        """Return how far `value` belongs to the set, from 0 to 1."""
        if value < self.top:
            return 0.0 if value <= self.start else (value - self.start) / (self.top - self.start)
        if value > self.shoulder:
            return 0.0 if value >= self.end else (self.end - value) / (self.end - self.shoulder)
        return 1.0


class FuzzyInput(NamedTuple):
    """One target of one of the phone's neighbours."""

    side: str  # which neighbour
    parameter: str


class FuzzyRule(NamedTuple):
    """If all its conditions hold, the output is a weighted sum of the inputs and a constant."""

    conditions: tuple[tuple[int, str], ...]  # (input, set)
    weights: tuple[float, ...]  # one an input
    constant: float


@dataclass(slots=True)
class FuzzySystem:
    """Rules that give one of a phone's targets, from those of its neighbours."""

    name: str
    output: str  # the parameter that it sets
    edges: str = "word"  # beyond the edge of a "word", or only at a "pause", the other neighbour stands in
    inputs: dict[str, FuzzyInput] = field(default_factory=dict)
    sets: dict[str, Trapezoid] = field(default_factory=dict)
    rules: list[FuzzyRule] = field(default_factory=list)

    def truths(self, values: Sequence[float]) -> list[float]:
        """Return how far each rule holds for one value of each input: the product in equation 2."""
        degrees = [{name: shape.degree(value) for name, shape in self.sets.items()} for value in values]
        return [math.prod([degrees[at][name] for at, name in rule.conditions]) for rule in self.rules]

    def infer(self, values: Sequence[float]) -> float | None:
        """Return the rules' outputs averaged by their truths (equation 1), or None if no rule holds."""
        total = weight = 0.0
        for rule, truth in zip(self.rules, self.truths(values), strict=True):
            if truth:
                linear = sum([factor * value for factor, value in zip(rule.weights, values, strict=True)])
                total += truth * (linear + rule.constant)
                weight += truth
        return total / weight if weight else None


def parse_systems(lines: Iterable[Line]) -> dict[str, FuzzySystem]:
    """Return the systems of `fuzzy.txt` by name. A later one replaces an earlier one of its name."""
    systems: dict[str, FuzzySystem] = {}
    system = None
    for line in lines:
        match line.words:
            case ["system", name, "sets", output, "edges", edges] if edges in EDGES:
                system = systems[name] = FuzzySystem(name, parameter_name(line, output), edges)
            case ["input", name, "=", side, parameter] if system and not system.rules and side in SIDES:
                system.inputs[name] = FuzzyInput(side, parameter_name(line, parameter))
            case ["set", name, "=", *corners] if system and len(corners) == 4:
                system.sets[name] = _trapezoid(corners, line)
            case ["if", *words] if system and "then" in words:
                system.rules.append(_rule(system, words, line))
            case _:
                raise line.error(
                    "expected, in this order: system NAME sets PARAMETER edges word|pause; "
                    "input NAME = previous|next PARAMETER; set NAME = A B C D; if INPUT is SET then SUM"
                )
    return systems


def _trapezoid(words: list[str], line: Line) -> Trapezoid:
    """Two dashes at either end leave the set open on that side."""
    low = [-math.inf] * 2 if words[:2] == ["-", "-"] else [line.number(w, "a corner") for w in words[:2]]
    high = [math.inf] * 2 if words[2:] == ["-", "-"] else [line.number(w, "a corner") for w in words[2:]]
    if low + high != sorted(low + high):
        raise line.error("the corners of a set must not fall")
    return Trapezoid(*low, *high)


def _rule(system: FuzzySystem, words: list[str], line: Line) -> FuzzyRule:
    names = list(system.inputs)
    condition, _, result = " ".join(["", *words, ""]).partition(" then ")
    conditions = []
    for clause in condition.split(" and "):
        match clause.split():
            case [name, "is", shape] if name in system.inputs and shape in system.sets:
                conditions.append((names.index(name), shape))
            case _:
                raise line.error(f"expected INPUT is SET, with names given above, not {clause.strip()!r}")
    factors = dict.fromkeys([*names, None], 0.0)
    result, at = result.strip(), 0
    while at < len(result) or not at:
        term = re.compile(_TERM).match(result, at)
        if not term or term[3] not in factors:
            raise line.error(f"expected a sum such as 0.5 INPUT + 100 after then, not {result!r}")
        factors[term[3]] += line.number(term[1] + term[2], "a factor", -1e6, 1e6)
        at = term.end()
    return FuzzyRule(tuple(conditions), tuple(factors[name] for name in names), factors[None])


def format_system(system: FuzzySystem) -> str:
    """Return the lines of `fuzzy.txt` that describe `system`."""
    names = list(system.inputs)
    lines = [f"system {system.name} sets {system.output} edges {system.edges}"]
    lines += [f"input {name} = {side} {parameter}" for name, (side, parameter) in system.inputs.items()]
    for name, corners in system.sets.items():
        lines.append(f"set {name} = " + " ".join(f"{c:g}" if math.isfinite(c) else "-" for c in corners))
    for rule in system.rules:
        condition = " and ".join(f"{names[at]} is {shape}" for at, shape in rule.conditions)
        terms = [f"{factor:.3f} {name}" for factor, name in zip(rule.weights, names, strict=True)]
        result = " + ".join([*terms, f"{rule.constant:.1f}"]).replace("+ -", "- ")
        lines.append(f"if {condition} then {result}")
    return "\n".join(lines) + "\n"
