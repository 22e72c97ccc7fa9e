"""Means, and differences between engines on the same items."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from romvox_builder.evaluation.clips import ORIGINAL
from romvox_builder.evaluation.comparison import Comparison
from romvox_builder.evaluation.measures import MEASURES

CONFIDENCE = 0.95


@dataclass(frozen=True, slots=True)
class Estimate:
    """A mean over items, with its confidence interval if there are two or more."""

    mean: float
    low: float | None
    high: float | None
    count: int


@dataclass(frozen=True, slots=True)
class Summary:
    """One engine's result on one measure, at one pitch factor."""

    pitch: float
    engine: str
    measure: str
    score: Estimate
    difference: Estimate | None  # its score less the first engine's, item by item

    @property
    def verdict(self) -> str | None:
        """Say how it stands to the first engine, if the interval leaves out zero."""
        gap = self.difference
        if gap is None or gap.low is None or gap.high is None or gap.low <= 0 <= gap.high:
            return None
        better = MEASURES[self.measure].better
        if not better:
            return "higher" if gap.mean > 0 else "lower"
        return "better" if gap.mean * better > 0 else "worse"


def estimate(values: Sequence[float]) -> Estimate:
    """Return the mean and Student's interval."""
    mean, count = float(np.mean(values)), len(values)
    if count < 2:
        return Estimate(mean, None, None, count)
    reach = float(special.stdtrit(count - 1, (1 + CONFIDENCE) / 2) * np.std(values, ddof=1) / np.sqrt(count))
    return Estimate(mean, mean - reach, mean + reach, count)


def summarise(comparison: Comparison) -> list[Summary]:
    scores: dict[tuple[float, str, str], dict[str, float]] = defaultdict(dict)
    for result in comparison.results:
        for measure, score in result.scores.items():
            scores[result.pitch, result.engine, measure][result.item.id] = score
    first = comparison.engines[0]
    summaries = []
    for (pitch, engine, measure), own in scores.items():
        base = {} if engine in (first, ORIGINAL) else scores.get((pitch, first, measure), {})
        gaps = [score - base[item] for item, score in own.items() if item in base]
        difference = estimate(gaps) if gaps else None
        summaries.append(Summary(pitch, engine, measure, estimate(list(own.values())), difference))
    return summaries
