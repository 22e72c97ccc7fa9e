"""Choose which recorded diphones a voice keeps."""

from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray

from romvox_builder.voice.grade import REJECTED
from romvox_builder.voice.tokens import Tokens
from romvox_inventory.schema import MAX_UNIT_S

PITCH_COST = 2.0  # an octave from the speaker's median, since that far a unit will have to be moved
SAMENESS_COST = 0.35  # for each kept candidate with the same stress and the same sound beyond it
# Candidates go to a diphone in proportion to its count in the corpus, raised to this power.
FREQUENCY_POWER = 0.7
MIN_HALF_S = 0.004


def usable_halves(tokens: Tokens) -> NDArray[np.bool_]:
    lengths_s = np.diff(tokens.times_s)[..., 0]
    return (lengths_s >= MIN_HALF_S) & (lengths_s < MAX_UNIT_S)


def choose(
    tokens: Tokens,
    costs: NDArray[np.float64],
    sizes: NDArray[np.float64],
    f0_hz: float,
    max_size: float,
    max_candidates: int,
) -> NDArray[np.bool_]:
    """Return the (tokens, 2) halves to keep, given what each costs in quality and in bytes.

    Every phone keeps both its halves. Then every diphone gets its best candidate, and what room is
    left goes to further candidates of the frequent ones.
    """
    usable = usable_halves(tokens)
    octaves = np.abs(np.log2(np.where(tokens.f0_hz > 0, tokens.f0_hz, f0_hz) / f0_hz))
    costs = np.where(usable, costs + PITCH_COST * octaves * tokens.voiced, np.inf)
    pair_costs = costs[:-1, 1] + costs[1:, 0]
    pair_costs[tokens.take[:-1] != tokens.take[1:]] = np.inf
    rejected = np.maximum(costs[:-1, 1], costs[1:, 0]) >= REJECTED
    by_diphone = defaultdict(list)
    for row in np.flatnonzero(np.isfinite(pair_costs)).tolist():
        by_diphone[tokens.phone[row], tokens.phone[row + 1]].append(row)
    ranked = [
        (rank > 0, (rank + 1) * np.exp(cost / 2) / len(rows) ** FREQUENCY_POWER, row)
        for rows in by_diphone.values()
        for rank, (row, cost) in enumerate(_varied(rows, pair_costs, tokens, max_candidates))
        if rank == 0 or not rejected[row]
    ]
    rows = np.array([row for *_, row in sorted(ranked)], int)
    rows = rows[np.cumsum(sizes[rows, 1] + sizes[rows + 1, 0]) <= max_size]
    kept = np.zeros_like(usable)
    kept[rows, 1] = kept[rows + 1, 0] = True
    for phone in np.unique(tokens.phone):
        own = np.flatnonzero(tokens.phone == phone)
        for half in np.flatnonzero(~kept[own].any(axis=0) & usable[own].any(axis=0)):
            kept[own[costs[own, half].argmin()], half] = True
    return kept


def _varied(
    rows: list[int], costs: NDArray[np.float64], tokens: Tokens, count: int
) -> list[tuple[int, float]]:
    """Return up to `count` rows with their costs, best first, preferring contexts not yet covered."""
    left: Counter[tuple[int, ...]] = Counter()
    right: Counter[tuple[int, ...]] = Counter()
    varied = []
    for row in sorted(rows, key=costs.__getitem__):
        before, after = (
            (tokens.stressed[row], tokens.before[row]),
            (tokens.stressed[row + 1], tokens.after[row + 1]),
        )
        varied.append((costs[row] + SAMENESS_COST * np.log1p(left[before] + right[after]), row))
        left[before] += 1
        right[after] += 1
    return [(row, costs[row]) for _, row in sorted(varied)[:count]]
