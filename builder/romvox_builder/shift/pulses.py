"""Where the glottal cycles of a shifted recording go."""

import itertools

import numpy as np
from numpy.typing import NDArray

from romvox.diphone.plan import Pulses
from romvox_inventory.decomposition import Decomposition, Samples


def plan_pulses(decomposition: Decomposition, factors: Samples, duration: float) -> Pulses:
    """Resample each stretch's cycles. `factors[i]` multiplies the pitch between closures i and i + 1.

    The recorded spacing is scaled and not smoothed, so the voice keeps its jitter.
    """
    edges = np.flatnonzero(np.diff(decomposition.stretches, prepend=-1, append=-1)).tolist()
    stretches = [_plan_stretch(decomposition, factors, duration, *edge) for edge in itertools.pairwise(edges)]
    empty = (np.zeros(0), np.zeros(0), np.zeros((0, 2)), np.zeros((0, 2)))
    times, periods, cycles, weights = (np.concatenate(parts) for parts in zip(empty, *stretches, strict=True))
    # A pulse may lie half a period outside its stretch, and so past one of the next stretch.
    order = np.argsort(times, kind="stable")
    return Pulses(
        times[order],
        periods[order].astype(np.float32),
        cycles[order].astype(np.int32),
        weights[order].astype(np.float32),
    )


def _plan_stretch(
    decomposition: Decomposition, factors: Samples, duration: float, first: int, stop: int
) -> tuple[Samples, Samples, NDArray[np.int64], Samples]:
    """Return the times, periods, cycles and weights of one stretch's pulses."""
    closures, periods = decomposition.closures[first:stop], decomposition.periods[first:stop]
    indices = np.arange(first, stop)
    # The knots are the closures and half a cycle beyond each end; `turns` counts new cycles up to each.
    knots = np.concatenate([[closures[0] - periods[0] / 2], closures, [closures[-1] + periods[-1] / 2]])
    knot_places = np.concatenate([[first - 0.5], indices, [stop - 0.5]])
    between = np.pad(factors[first : stop - 1], 1, mode="edge")
    turns = np.append(0, np.cumsum(between * np.diff(knot_places) * duration))
    phases = np.arange(_best_phase(decomposition, indices, turns[1:-1]), turns[-1], 1.0)
    places = np.clip(np.interp(phases, turns, knot_places), first, stop - 1).round(6)
    earlier = np.minimum(places.astype(np.int64), stop - 2)
    return (
        np.interp(phases, turns, knots) * duration,
        np.interp(places, indices, periods / ((between[1:] + between[:-1]) / 2)),
        np.column_stack([earlier, earlier + 1]),
        np.column_stack([earlier + 1 - places, places - earlier]),
    )


def _best_phase(decomposition: Decomposition, indices: NDArray[np.int64], turns: Samples) -> float:
    """Return the phase that lands pulses on the cycles that their neighbours could least stand in for.

    Those are where the loudness turns sharply: onsets and ends, which a blend would smear.
    """
    responses = (decomposition.responses.piece(index) for index in indices.tolist())
    loudness = np.array([np.sum(np.diff(response) ** 2) for response in responses], np.float64) ** 0.25
    sharpness = np.diff(np.pad(loudness, 1), 2) ** 2 + 1e-30
    return float(np.angle(sharpness @ np.exp(2j * np.pi * turns)) / (2 * np.pi) % 1)
