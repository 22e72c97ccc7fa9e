"""Phone durations from a log-linear model: each is the product of the named factors that fit it."""

import math
from collections.abc import Mapping
from functools import lru_cache

from romvox.prosody.factors import Context, conditions, is_factor, subjects, word_contexts
from romvox.prosody.tables import load_tables

# No product of factors, however odd a voice's weights, leaves this range at rate 1.
SHORTEST_S = 0.028
LONGEST_S = 0.30
CACHED_PHONES = 1 << 13
CACHED_WORDS = 1 << 12
LARGEST_WEIGHT = 20.0


class DurationModel:
    """Durations in seconds at rate 1. `weights` are natural logarithms, by the factor's name."""

    def __init__(self, weights: Mapping[str, float]) -> None:
        self._by_subject: dict[str, dict[str, float]] = {}
        for name, weight in weights.items():
            subject, _, condition = name.partition(":")
            self._by_subject.setdefault(subject, {})[condition] = weight
        self._by_phone: dict[tuple[str, ...], dict[str, float]] = {}
        self.phone = lru_cache(CACHED_PHONES)(self._phone)
        self.word = lru_cache(CACHED_WORDS)(self._word)

    def log_duration(self, context: Context) -> float:
        names = subjects(context)
        weights = self._by_phone.get(names)
        if weights is None:
            weights = {}
            for subject in names:
                for condition, weight in self._by_subject.get(subject, {}).items():
                    weights[condition] = weights.get(condition, 0.0) + weight
            self._by_phone[names] = weights
        return sum([weights.get(condition, 0.0) for condition in conditions(context)])

    def _phone(self, context: Context) -> float:
        duration_s = math.exp(min(self.log_duration(context), 0.0))
        return round(min(max(duration_s, SHORTEST_S), LONGEST_S), 3)

    def _word(
        self, phones: tuple[str, ...], stress: int, weak: bool, before: str, after: str, ends_group: bool
    ) -> tuple[float, ...]:
        return tuple(map(self.phone, word_contexts(phones, stress, weak, before, after, ends_group)))


def duration_model(language: str, learned: Mapping[str, float] | None = None) -> DurationModel:
    """Return the language's model, with a voice's weights in place of those that it has learned.

    Names from a later release, and values that no fit could give, are ignored.
    """
    learned = learned or {}
    return _model(language, tuple(learned), tuple(learned.values()))


@lru_cache(maxsize=8)
def _model(language: str, names: tuple[str, ...], weights: tuple[float, ...]) -> DurationModel:
    learned = {
        name: weight
        for name, weight in zip(names, weights, strict=True)
        if is_factor(name) and abs(weight) <= LARGEST_WEIGHT
    }
    return DurationModel(load_tables(language).durations | learned)
