"""Learn fuzzy systems like those of Jitcă et al. from measured phones, and test them on other recordings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from romvox.dsp.arrays import Doubles
from romvox.formant.rules.fuzzy import FuzzyInput, FuzzyRule, FuzzySystem, Trapezoid
from romvox.formant.rules.tables import RuleTables
from romvox_builder.fitting.formants import FORMANTS, FormantToken

SET_NAMES = ("small", "medium", "big")
CORNERS = (10, 40, 60, 90)  # percentiles of the inputs at which the sets hand over
SHRINKAGE = 4.0  # in tokens: how firmly a rule keeps to the plane that fits all of them
ROBUST_ROUNDS = 5  # of weighting the outliers down
FOLDS = 5  # of the cross-validation
MIN_TOKENS = 20  # of a phone, for nine rules to be worth fitting


@dataclass(frozen=True, slots=True)
class FuzzyFit:
    """A learned system, and the mean absolute errors in the speaker's hertz on held-out recordings."""

    phone: str
    system: FuzzySystem
    tokens: int
    table_hz: float  # the fixed target of the tables
    fixed_hz: float  # the best fixed target: the median of the training tokens
    paper_hz: float | None  # the tables' system PHONE-FORMANT, if there is one
    learned_hz: float


def learn_system(
    tables: RuleTables, tokens: Sequence[FormantToken], formant: str, scale: float
) -> FuzzyFit | None:
    """Learn one `formant`, such as "F2", from the `tokens` of one phone. Return None if they are too few.

    The tables must have every token's neighbours. The speaker's formant is `scale` times the tables'.
    """
    phone = tokens[0].context.phone
    inputs = {f"{formant}p": FuzzyInput("previous", formant), f"{formant}n": FuzzyInput("next", formant)}
    blank = FuzzySystem(f"{phone}-{formant}-learned", formant, "pause", inputs)
    tokens = [token for token in tokens if tables.fuzzy_inputs(blank, token.context)]
    recordings = np.unique([token.recording for token in tokens], return_inverse=True)[1]
    if len(tokens) < MIN_TOKENS or not recordings.any():
        return None
    x = np.array([tables.fuzzy_inputs(blank, token.context) for token in tokens])
    y = np.array([token.formants_hz[FORMANTS.index(formant)] for token in tokens]) / scale
    fixed, learned = np.empty((2, len(y)))
    for fold in np.unique(recordings % FOLDS):
        held = recordings % FOLDS == fold
        system = fit_system(blank, x[~held], y[~held])
        fixed[held] = np.median(y[~held])
        learned[held] = [system.infer(row) for row in x[held]]

    def error_hz(predicted: Doubles | float) -> float:
        return float(np.abs(predicted - y).mean() * scale)

    target, paper_hz = tables.targets[phone].value(formant), None
    if paper := tables.systems.get(f"{phone}-{formant}"):
        rows = [tables.fuzzy_inputs(paper, token.context) for token in tokens]
        paper_hz = error_hz(np.array([(paper.infer(row) if row else None) or target for row in rows]))
    system = fit_system(blank, x, y)
    return FuzzyFit(phone, system, len(y), error_hz(target), error_hz(fixed), paper_hz, error_hz(learned))


def fit_system(blank: FuzzySystem, x: Doubles, y: Doubles) -> FuzzySystem:
    """Give a system of two inputs three sets and nine rules that predict `y` from the rows of `x`."""
    a, b, c, d = (np.percentile(x, CORNERS).round() + np.arange(4)).tolist()  # kept apart, even for ties
    shapes = Trapezoid(-math.inf, -math.inf, a, b), Trapezoid(a, b, c, d), Trapezoid(c, d, math.inf, math.inf)
    conditions = [((0, first), (1, second)) for first in SET_NAMES for second in SET_NAMES]
    system = replace(
        blank,
        sets=dict(zip(SET_NAMES, shapes, strict=True)),
        rules=[FuzzyRule(condition, (0, 0), 0) for condition in conditions],
    )
    centre, spread = x.mean(), x.std() or 1.0
    terms = np.column_stack([(x - centre) / spread, np.ones(len(x))])
    truths = np.array([system.truths(row) for row in x])  # they sum to 1, as the sets do
    # Given the truths the output is linear: one plane for all, and each rule's departure from it.
    design = np.hstack([terms, (truths[:, :, None] * terms[:, None]).reshape(len(x), -1)])
    penalty = np.diag([0.1, 0.1, 1e-9] + [SHRINKAGE] * (design.shape[1] - 3))
    weights = np.ones(len(y))
    for _ in range(ROBUST_ROUNDS):  # Huber's weights, since some tokens are tracked or aligned wrongly
        weighted = design.T * weights
        fitted = np.linalg.solve(weighted @ design + penalty, weighted @ y)
        errors = np.abs(design @ fitted - y) + 1e-9
        weights = np.minimum(1, np.median(errors) / errors)
    planes = fitted[:3] + fitted[3:].reshape(-1, 3)
    system.rules = [
        FuzzyRule(condition, (p / spread, n / spread), constant - (p + n) * centre / spread)
        for condition, (p, n, constant) in zip(conditions, planes.tolist(), strict=True)
    ]
    return system


def format_errors(fits: Sequence[FuzzyFit]) -> str:
    """Return a table of each fit's errors in Hz, with tabs between its cells."""
    lines = ["phone\tformant\ttokens\ttable\tfixed\tpaper\tlearned"]
    for fit in fits:
        errors = (fit.table_hz, fit.fixed_hz, fit.paper_hz, fit.learned_hz)
        cells = ["-" if error is None else f"{error:.0f}" for error in errors]
        lines.append("\t".join([fit.phone, fit.system.output, str(fit.tokens), *cells]))
    return "\n".join(lines) + "\n"
