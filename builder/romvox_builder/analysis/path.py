"""The Viterbi search that both pitch and closures are tracked with."""

import numpy as np
from numpy.typing import NDArray


def cheapest_path(
    costs: NDArray[np.float32],
    positions: NDArray[np.float32],
    slope: float,
    curve: float,
    switch: float,
    circle: float,
) -> NDArray[np.int64]:
    """Choose one state a step, from `costs` and `positions` of shape (steps, states).

    Moving a distance d costs `slope * d + curve * d**2`, on a circle of length `circle` (infinite
    for a line). A state at NaN is nowhere: entering or leaving it costs `switch`.
    """
    path = np.zeros(len(costs), np.int64)
    if not len(costs):
        return path
    origins = np.zeros(costs.shape, np.uint8)
    totals = costs[0].astype(np.float64)
    for step in range(1, len(costs)):
        here, there = positions[step, :, None].astype(np.float64), positions[step - 1]
        distance = np.abs(here - there)
        distance = np.minimum(distance, circle - distance)
        moves = np.nan_to_num(distance * (slope + curve * distance))
        arrivals = totals + moves + switch * (np.isnan(here) != np.isnan(there))
        origins[step] = arrivals.argmin(axis=1)
        totals = arrivals.min(axis=1) + costs[step]
    state = totals.argmin()
    for step in reversed(range(len(costs))):
        path[step] = state
        state = origins[step, state]
    return path
