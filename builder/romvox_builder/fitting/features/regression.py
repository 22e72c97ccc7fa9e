"""Multiple regression over sounds, and how well it holds for sounds that it has not seen."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from romvox.formant.features.mapping import CONSTANT, term_values
from romvox.formant.klatt.sources import Doubles

Item = TypeVar("Item")

MIN_TOKENS = 3  # of a sound, for its median to count
SURE_TOKENS = 20  # a sound heard this often has half the weight of one heard endlessly
# Shrinkage keeps a term that the corpus says little of near 0. Products are held in harder.
RIDGE, PRODUCT_RIDGE = 0.001, 0.01


@dataclass(frozen=True, slots=True)
class Point:
    """One sound: a phone, stressed or not, or a consonant beside one vowel."""

    symbol: str
    features: Doubles
    value: float
    tokens: int


@dataclass(frozen=True, slots=True)
class Regression:
    coefficients: dict[str, float]
    points: int
    fitted_r2: float
    other_phones_r2: float  # each phone predicted from the rest; NaN if there is but one


def grouped(keyed: Iterable[tuple[Hashable, Item]]) -> list[list[Item]]:
    """Gather the items of each key, leaving out the rare ones."""
    groups = defaultdict(list)
    for key, item in keyed:
        groups[key].append(item)
    return [group for group in groups.values() if len(group) >= MIN_TOKENS]


def regress(points: Sequence[Point], terms: Sequence[str], fallback: float) -> Regression:
    """Fit by weighted ridge regression. With no points, the result is the constant `fallback`."""
    if not points:
        return Regression({CONSTANT: fallback}, 0, np.nan, np.nan)
    terms = [CONSTANT, *terms]
    design = term_values(terms, np.array([point.features for point in points]).T).T
    values, weights = _values_and_weights(points)
    ridge = np.diag([0.0 if t == CONSTANT else PRODUCT_RIDGE if "*" in t else RIDGE for t in terms])

    def solved(used: np.ndarray) -> Doubles:
        weighted = design.T * weights * used
        return np.linalg.solve(weighted @ design + ridge, weighted @ values)

    coefficients = solved(np.ones(len(points)))
    symbols, guesses = np.array([point.symbol for point in points]), np.full(len(points), np.nan)
    for symbol in set(symbols) if len(set(symbols)) > 1 else ():
        guesses[symbols == symbol] = design[symbols == symbol] @ solved(symbols != symbol)
    named = dict(zip(terms, coefficients.tolist(), strict=True))
    return Regression(
        named, len(points), _explained(points, design @ coefficients), _explained(points, guesses)
    )


def crossed_r2(first: Sequence[Point], second: Sequence[Point], terms: Sequence[str]) -> float:
    """Return R² when each of two sets of points is predicted by a fit to the other."""
    if not (first and second):
        return np.nan
    guesses = []
    for tested, trained in ((first, second), (second, first)):
        fitted = regress(trained, terms, 0).coefficients
        features = np.array([point.features for point in tested]).T
        guesses.append(list(fitted.values()) @ term_values(list(fitted), features))
    return _explained([*first, *second], np.concatenate(guesses))


def _values_and_weights(points: Sequence[Point]) -> Doubles:
    return np.array([(point.value, point.tokens / (point.tokens + SURE_TOKENS)) for point in points]).T


def _explained(points: Sequence[Point], predicted: Doubles) -> float:
    values, weights = _values_and_weights(points)
    spread = weights @ (values - np.average(values, weights=weights)) ** 2
    return float(1 - weights @ (values - predicted) ** 2 / spread) if spread > 1e-9 else np.nan
