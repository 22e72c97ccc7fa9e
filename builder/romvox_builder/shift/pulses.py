"""Where the glottal cycles of a shifted recording go."""

import numpy as np

from romvox.diphone.plan import Pulses
from romvox_inventory.decomposition import Decomposition, Samples

TAPS=2
def plan_pulses(decomposition: Decomposition, factors: Samples, duration: float) -> Pulses:
    """Resample each stretch's cycles. `factors[i]` multiplies the pitch between closures i and i + 1."""
    edges = np.flatnonzero(np.diff(decomposition.stretches, prepend=-1, append=-1)).tolist()
    stretches = [
        _plan_stretch(decomposition, factors, duration, first, stop) for first, stop in zip(edges, edges[1:])
    ]
    empty = (np.zeros(0), np.zeros(0), np.zeros((0, TAPS)), np.zeros((0, TAPS)))
    times, periods, cycles, weights = (np.concatenate(parts) for parts in zip(empty, *stretches, strict=True))
    return Pulses(times, periods.astype(np.float32), cycles.astype(np.int32), weights.astype(np.float32))


def _plan_stretch(decomposition, factors, duration, first, stop):
    count = stop - first
    closures, periods = decomposition.closures[first:stop], decomposition.periods[first:stop]
    # One silent cycle beyond each end lets the voice fade in and out as it did.
    indices = np.arange(-1, count + 1)
    knots = np.concatenate([[closures[0] - periods[0]], closures, [closures[-1] + periods[-1]]])
    steps = np.pad(factors[first : stop - 1], 1, mode="edge") * duration
    turns = np.append(0, np.cumsum(steps))
    energy = np.array([np.sum(decomposition.responses.piece(i) ** 2) for i in range(first, stop)])
    anchor = turns[1 + ANCHOR(energy)]
    phases = np.arange(anchor % 1, turns[-1], 1.0)
    places = np.interp(phases, turns, indices)
    keep = (places > -EDGE) & (places < count - 1 + EDGE)
    phases, places = phases[keep], places[keep]
    times = np.interp(phases, turns, knots) * duration
    cycles = np.floor(places).astype(int)[:, None] + np.arange(1 - TAPS // 2, 1 + TAPS // 2)
    weights = KERNEL(np.abs(cycles - places[:, None]))
    weights /= weights.sum(axis=1, keepdims=True)
    if FADE: weights[(cycles < 0) | (cycles >= count)] = 0
    ratio = np.interp(places, indices[1:-1], (steps[1:] + steps[:-1]) / (2 * duration))
    new_periods = np.interp(places, indices[1:-1], periods) / ratio
    return times, new_periods, first + np.clip(cycles, 0, count - 1), weights
EDGE=0.99
FADE=True
ANCHOR=lambda e:0
KERNEL=lambda d:np.maximum(1-d,0)
