"""Measure how each context stretches or shortens a phone, and turn the clear effects into rules."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.errors import RomvoxError
from romvox.io.praat import Interval
from romvox.prosody.factors import CONTEXT_CLASSES, SILENCE
from romvox_builder.voice.transcript import STRESS_MARK

SIDES = ("before", "after")
CONTEXTS = (*CONTEXT_CLASSES, SILENCE)
FEWEST_TOKENS = 10  # for a rule
LEAST_CHANGE = 0.05  # in log duration: less cannot be heard
LEAST_CERTAINTY = 3.0  # standard errors; about 180 rules are tried, so 2 would let several in by chance
MOST_RULES = 50  # as many as the paper has
_REFITS = 5  # rounds in which the chosen rules adjust to each other


class Cell(NamedTuple):
    """One subject in one context."""

    subject: str  # a class or a label
    side: str  # "before" if the subject comes before the context
    context: str
    tokens: int
    mean_ms: float
    factor: float  # geometric mean of each token's duration over its phone's inherent one


class Proposal(NamedTuple):
    name: str  # as in prosody.txt
    factor: float
    tokens: int


@dataclass(frozen=True, slots=True)
class Survey:
    """Every measurable phone of a corpus, one to an element."""

    labels: NDArray[np.str_]
    classes: NDArray[np.str_]
    neighbours: dict[str, NDArray[np.str_]]  # by side: the class that each phone stands before or after
    durations_ms: NDArray[np.float64]
    stretch: NDArray[np.float64]  # the logarithm of its duration over the inherent one of its label

    def of(self, subject: str) -> NDArray[np.bool_]:
        """Choose a class, or a phone whether stressed or not."""
        return np.isin(self.classes, [subject]) | np.isin(self.labels, [subject, STRESS_MARK + subject])


def survey(recordings: Iterable[Sequence[Interval]], classes: Mapping[str, str]) -> Survey:
    rows = []
    for phones in recordings:
        kinds = [SILENCE, *(classes.get(phone.label, "") for phone in phones), SILENCE]
        for phone, last, kind, coming in zip(phones, kinds, kinds[1:], kinds[2:], strict=False):
            hidden = kind.endswith("_stop") and last == SILENCE  # its closure is part of the pause
            if kind not in ("", SILENCE) and not hidden and phone.end_s > phone.start_s:
                rows.append((phone.label, kind, coming, last, 1000 * (phone.end_s - phone.start_s)))
    if not rows:
        raise RomvoxError("the corpus has no phone of a known class to measure")
    labels, own, before, after, durations_ms = map(np.array, zip(*rows, strict=True))
    _, index, counts = np.unique(labels, return_inverse=True, return_counts=True)
    logs = np.log(durations_ms)
    stretch = logs - (np.bincount(index, logs) / counts)[index]
    return Survey(labels, own, {"before": before, "after": after}, durations_ms, stretch)


def tabulate(found: Survey, subjects: Iterable[str]) -> list[Cell]:
    """Return each subject as a whole, with the side "always", and then in each context that occurs."""
    contexts = [("always", "", np.True_)] + [
        (side, context, found.neighbours[side] == context) for side in SIDES for context in CONTEXTS
    ]
    cells = []
    for subject in subjects:
        own = found.of(subject)
        for side, context, fits in contexts:
            if count := int((chosen := own & fits).sum()):
                mean_ms, factor = found.durations_ms[chosen].mean(), np.exp(found.stretch[chosen].mean())
                cells.append(Cell(subject, side, context, count, float(mean_ms), float(factor)))
    return cells


def propose(found: Survey, subjects: Iterable[str]) -> tuple[list[Proposal], float]:
    """Return rules, the strongest first, and the share of the variance of `stretch` that they explain.

    Each is chosen on what the earlier ones leave, so two contexts that go together get one rule.
    """
    contexts = {f"{s}_{context}": found.neighbours[s] == context for s in SIDES for context in CONTEXTS}
    owners = {subject: found.of(subject) for subject in subjects}
    candidates = {
        f"{subject}:{condition}": tokens
        for subject, own in owners.items()
        for condition, fits in contexts.items()
        if len(tokens := np.flatnonzero(own & fits)) >= FEWEST_TOKENS
    }
    left, weights = found.stretch.copy(), dict[str, float]()

    def certainty(name: str) -> float:
        errors = left[candidates[name]]
        if name in weights or abs(errors.mean()) < LEAST_CHANGE:
            return 0.0
        return float(abs(errors.mean()) * np.sqrt(len(errors)) / max(left_spread, 1e-3))

    while candidates and len(weights) < MOST_RULES:
        left_spread = float(left.std())
        best = max(candidates, key=certainty)
        if certainty(best) < LEAST_CERTAINTY:
            break
        weights[best] = 0.0
        for name in [*reversed(weights)] * _REFITS:
            change = float(left[candidates[name]].mean())
            weights[name] += change
            left[candidates[name]] -= change
    explained = 1 - np.square(left).sum() / max(np.square(found.stretch).sum(), 1e-12) if weights else 0.0
    return [Proposal(n, float(np.exp(w)), len(candidates[n])) for n, w in weights.items()], float(explained)
