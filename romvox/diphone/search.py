"""Viterbi search for the cheapest row of half-phones (Hunt and Black 1996)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled

Floats = NDArray[np.float32]
Indices = NDArray[np.int32]


class Candidates(NamedTuple):
    """Every unit that may serve for each half of each phone. Pool `p` is rows `offsets[p]:offsets[p + 1]`."""

    offsets: Indices
    unit: Indices
    partner: Indices  # the phone across its diphone's boundary
    beyond: Indices  # the phone on its other side
    cost: Floats  # whatever the target
    traits: Floats  # (TRAITS, n) stress, log length and log pitch


class Targets(NamedTuple):
    """The halves that are wanted, in order."""

    pool: Indices
    partner: Indices
    beyond: Indices
    traits: Floats  # (n, TRAITS)
    weights: Floats  # (n, TRAITS + 4) of each trait, partner, beyond, and the join before it: spectral, fixed


TRAITS = 3
BEAM = 16  # most candidates for a half: more finds smoother joins, at the square of the time


def search(
    candidates: Candidates,
    targets: Targets,
    differences: Floats,
    edges: Floats,
    continues: NDArray[np.uint8],
    margin: float,
) -> Indices:
    """Return a unit for each target, from among its best candidates: those within `margin` of the best.

    `differences[a, b]` is the cost of a neighbour `b` where `a` is wanted. No pool may be empty.
    """
    steps: list[tuple[Indices, NDArray[np.intp]]] = []
    totals = np.zeros(0, np.float32)
    for pool, partner, beyond, traits, weights in zip(*targets, strict=True):
        rows = slice(candidates.offsets[pool], candidates.offsets[pool + 1])
        costs = candidates.cost[rows].copy()
        for trait in range(TRAITS):
            costs += weights[trait] * np.abs(candidates.traits[trait, rows] - traits[trait])
        costs += weights[TRAITS] * differences[partner, candidates.partner[rows]]
        costs += weights[TRAITS + 1] * differences[beyond, candidates.beyond[rows]]
        best = np.argsort(costs, kind="stable")[:BEAM]
        best = best[costs[best] <= costs.min() + np.float32(margin)]
        units, costs, came_from = candidates.unit[rows][best], costs[best], np.zeros(len(best), np.intp)
        if steps:
            last = steps[-1][0]
            gaps = np.sqrt(((edges[last, 1][:, None] - edges[units, 0]) ** 2).sum(axis=2))
            joins = weights[TRAITS + 2] * gaps + weights[TRAITS + 3]
            joins[(last[:, None] + 1 == units) & (continues[units] > 0)] = 0
            came_from = (totals[:, None] + joins).argmin(axis=0)
            costs += (totals[:, None] + joins).min(axis=0)
        totals = costs - costs.min()
        steps.append((units, came_from))
    chosen = np.zeros(len(steps), np.int32)
    place = totals.argmin() if steps else 0
    for step in reversed(range(len(steps))):
        chosen[step], place = steps[step][0][place], steps[step][1][place]
    return chosen


fast_search = compiled("romvox.diphone._search", search)
