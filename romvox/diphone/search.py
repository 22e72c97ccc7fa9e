"""The Viterbi search of unit selection. `viterbi` has a compiled twin in `_search.pyx`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled
from romvox.dsp.arrays import Floats, Indices, Int32s

AVOIDED_COST = 100.0  # more than any other unit can cost
STEPS = 3  # across a join, besides the spectrum's: in pitch, in its slope and in level


class Candidates(NamedTuple):
    """The units that may serve for one half of a phone form a pool. Pool `p` begins at row `offsets[p]`."""

    offsets: Int32s
    unit: Int32s  # rising within a pool
    partner: Int32s  # the phone across its diphone's boundary
    beyond: Int32s  # the phone on its other side
    cost: Floats  # the part of the target cost that is the same for any target
    features: Floats  # (k, rows)


class Targets(NamedTuple):
    """The halves that are wanted, in order."""

    pool: Int32s
    partner: Int32s
    beyond: Int32s
    features: Floats  # (n, k)
    # (n, k + 8) The weights of each feature, the partner and the phone beyond. Then, for the join before
    # the half, those of the spectrum and of the other STEPS, and two fixed costs.
    weights: Floats


class Joints(NamedTuple):
    """How each unit starts and ends."""

    spectra: Floats  # (units, 2, d)
    steps: Floats  # (units, 2, STEPS)
    continues: NDArray[np.uint8]  # 1 for a unit recorded straight after the last


class Widths(NamedTuple):
    """How much of the search is tried. Its time grows with the product of the first two."""

    candidates: int  # that fit a target best, besides those that carry on a path's recording
    paths: int  # that are kept from one target to the next
    margin: float  # a candidate that fits this much worse than the best is not among them


def viterbi(
    candidates: Candidates,
    targets: Targets,
    differences: Floats,
    joints: Joints,
    widths: Widths,
    avoid_from: int,
    avoid_to: int,
) -> Int32s:
    """Return the cheapest sequence of units, one for each target. No pool may be empty.

    `differences[a, b]` is the cost of a neighbour `b` where `a` is wanted. The units from `avoid_from` up
    to `avoid_to` are used only where there is no other.
    """
    trellis: list[tuple[Int32s, Indices]] = []
    totals, last = np.zeros(0, np.float32), np.zeros(0, np.int32)
    continues = np.append(joints.continues, 0) > 0
    for pool, partner, beyond, features, weights in zip(*targets, strict=True):
        # The target costs, which choose the candidates.
        rows, count = slice(candidates.offsets[pool], candidates.offsets[pool + 1]), len(features)
        units, costs = candidates.unit[rows], candidates.cost[rows].copy()
        for feature in np.flatnonzero(weights[:count]):
            costs += weights[feature] * np.abs(candidates.features[feature, rows] - features[feature])
        costs += weights[count] * differences[partner, candidates.partner[rows]]
        costs += weights[count + 1] * differences[beyond, candidates.beyond[rows]]
        costs[(avoid_from <= units) & (units < avoid_to)] += AVOIDED_COST
        best = np.argsort(costs, kind="stable")[: widths.candidates]
        best = best[costs[best] <= costs.min() + np.float32(widths.margin)]
        followers = np.setdiff1d(np.flatnonzero(np.isin(units, last[continues[last + 1]] + 1)), best)
        tried = np.concatenate([best, followers])
        units, costs, origins = units[tried], costs[tried], np.zeros(len(tried), np.intp)
        if trellis:
            # The join costs, and the cheapest way to reach each candidate.
            spectral, *others, fixed, more = weights[count + 2 :]
            gaps = joints.spectra[last, 1][:, None] - joints.spectra[units, 0]
            joins = spectral * np.sqrt((gaps**2).sum(axis=2)) + (fixed + more)
            joins += np.abs(joints.steps[last, 1][:, None] - joints.steps[units, 0]) @ np.array(others)
            joins[:, len(best) :] = np.inf  # a follower is tried only as what it is
            joins[(last[:, None] + 1 == units) & continues[units]] = 0
            origins = (totals[:, None] + joins).argmin(axis=0)
            costs += (totals[:, None] + joins).min(axis=0)
        kept = np.argsort(costs, kind="stable")[: widths.paths]
        totals, last = costs[kept] - costs.min(), units[kept]
        trellis.append((last, origins[kept]))
    chosen, place = np.zeros(len(trellis), np.int32), 0
    for step in reversed(range(len(trellis))):
        chosen[step], place = trellis[step][0][place], trellis[step][1][place]
    return chosen


search = compiled("romvox.diphone._search", viterbi)
