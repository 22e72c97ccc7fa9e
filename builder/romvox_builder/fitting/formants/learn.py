"""Learn fuzzy systems like the paper's from measured phones, and test them on held-out recordings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from romvox.formant.rules.fuzzy import FuzzyRule, FuzzySystem, Input, Trapezoid
from romvox.formant.rules.language import Tables
from romvox_builder.fitting.formants.measure import FORMANTS, Token
from romvox_builder.fitting.formants.tracker import Doubles

SET_NAMES = ("small", "medium", "big")
CORNERS = (10, 40, 60, 90)  # percentiles of the inputs at which the sets hand over
SHRINKAGE = 4.0  # in tokens: how firmly a rule keeps to the plane that fits all of them
ROBUST_ROUNDS = 5
FOLDS = 5
MIN_TOKENS = 20


@dataclass(frozen=True, slots=True)
class Lesson:
    """A learned system, and the mean absolute errors in the speaker's hertz on held-out recordings."""

    phone: str
    system: FuzzySystem
    tokens: int
    table_hz: float  # the fixed target of the tables
    fixed_hz: float  # the best fixed target: the median of the training tokens
    paper_hz: float | None  # the tables' system PHONE-FORMANT, if there is one
    learned_hz: float


def learn(tables: Tables, tokens: Sequence[Token], formant: str, scale: float) -> Lesson | None:
    """Learn one formant of one phone from its tokens. Returns None if they are too few."""
    phone = tokens[0].context.phone
    inputs = {f"{formant}p": Input("previous", formant), f"{formant}n": Input("next", formant)}
    blank = FuzzySystem(f"{phone}-{formant}-learned", formant, "pause", inputs)
    tokens = [
        token
        for token in tokens
        if tables.phones.issuperset(token.context[:3]) and tables.fuzzy_inputs(blank, token.context)
    ]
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

    target, paper_hz = tables.entries[phone].value(formant), None
    if paper := tables.systems.get(f"{phone}-{formant}"):
        rows = [tables.fuzzy_inputs(paper, token.context) for token in tokens]
        paper_hz = error_hz(np.array([(paper.infer(row) if row else None) or target for row in rows]))
    system = fit_system(blank, x, y)
    return Lesson(phone, system, len(y), error_hz(target), error_hz(fixed), paper_hz, error_hz(learned))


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


def format_lessons(lessons: Sequence[Lesson]) -> str:
    lines = ["phone\tformant\ttokens\ttable\tfixed\tpaper\tlearned"]
    for lesson in lessons:
        errors = (lesson.table_hz, lesson.fixed_hz, lesson.paper_hz, lesson.learned_hz)
        cells = ["-" if error is None else f"{error:.0f}" for error in errors]
        lines.append("\t".join([lesson.phone, lesson.system.output, str(lesson.tokens), *cells]))
    return "\n".join(lines) + "\n"
