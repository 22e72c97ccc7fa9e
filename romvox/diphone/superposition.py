"""Speech as the sum of stored responses at new intervals (Ferencz et al., section 3).

No window touches the waveform. A response is only scaled, and delayed to a fraction of a sample.
"""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled
from romvox.diphone.plan import Grains, Plan, Pulses
from romvox_inventory.decomposition import Decomposition, Pieces

Floats = NDArray[np.float32]
Stored = NDArray[np.float32] | NDArray[np.int16]
Place = Callable[[Floats, Pieces, NDArray[np.float64], Floats, Pulses], None]

PHASES = 64  # fractions of a sample that a response can be delayed by
# Stored voices get the fast filter, flat to 0.7 of the band; the other is flat to 0.92.
FAST_TAPS, FINE_TAPS = 8, 32


def render_grains(remainder: Pieces, grains: Grains, length: int) -> Floats:
    """Return the unvoiced part of an output."""
    output = np.zeros(length, np.float32)
    spans = np.ascontiguousarray(grains.spans, np.int64).reshape(-1, 5)
    _add_grains(output, *_arrays(remainder), spans, np.ascontiguousarray(grains.gains, np.float32))
    return output


def place_pulses(
    output: Floats, responses: Pieces, closures: NDArray[np.float64], periods: Floats, pulses: Pulses
) -> None:
    """Add to `output` the responses that `pulses` names, given their own closures and periods.

    Each is scaled so that its new period leaves the loudness as it was.
    """
    _add_pulses(
        output,
        *_arrays(responses),
        np.ascontiguousarray(closures, np.float64),
        np.ascontiguousarray(periods, np.float32),
        np.ascontiguousarray(pulses.times, np.float64),
        np.ascontiguousarray(pulses.periods, np.float32),
        np.ascontiguousarray(pulses.cycles, np.int32),
        np.ascontiguousarray(pulses.weights, np.float32),
        delay_filters(FAST_TAPS if responses.samples.dtype == np.int16 else FINE_TAPS),
    )


def superpose(decomposition: Decomposition, plan: Plan, place: Place = place_pulses) -> Floats:
    """Render `plan` from the stored responses."""
    output = render_grains(decomposition.remainder, plan.grains, plan.length)
    place(output, decomposition.responses, decomposition.closures, decomposition.periods, plan.pulses)
    return output


def _arrays(pieces: Pieces) -> tuple[Stored, NDArray[np.int64], NDArray[np.int64], Floats]:
    return pieces.samples, pieces.offsets, pieces.starts, pieces.scales


@functools.cache
def delay_filters(taps: int) -> Floats:
    """Return a windowed sinc for each fraction of a sample, reversed, ready to slide along a signal."""
    distances = taps // 2 - np.arange(taps) - np.arange(PHASES)[:, None] / PHASES
    filters = np.sinc(distances) * np.cos(np.pi * distances / (taps + 1)) ** 1.5
    return (filters / filters.sum(axis=1, keepdims=True)).astype(np.float32)


def add_pulses(
    output: Floats,
    samples: Stored,
    offsets: NDArray[np.int64],
    starts: NDArray[np.int64],
    scales: Floats,
    closures: NDArray[np.float64],
    recorded_periods: Floats,
    times: NDArray[np.float64],
    periods: Floats,
    cycles: NDArray[np.int32],
    weights: Floats,
    delays: Floats,
) -> None:
    """The reference for the compiled loop of this name."""
    responses = Pieces(samples, offsets, starts, scales)
    phases, taps = delays.shape
    for pulse, column in zip(*np.nonzero(weights), strict=True):
        cycle = int(cycles[pulse, column])
        if not 0 <= cycle < len(responses):
            raise IndexError("a pulse names a cycle that does not exist")
        response = responses.piece(cycle)
        place = (times[pulse] - closures[cycle] + starts[cycle]) * phases + 0.5
        if len(response) and math.isfinite(place) and periods[pulse] > 0 and recorded_periods[cycle] > 0:
            at, phase = divmod(math.floor(place), phases)
            gain = weights[pulse, column] * math.sqrt(periods[pulse] / recorded_periods[cycle])
            _add(output, at - taps // 2 + 1, gain * np.convolve(response, delays[phase, ::-1]))


def add_grains(
    output: Floats,
    samples: Stored,
    offsets: NDArray[np.int64],
    starts: NDArray[np.int64],
    scales: Floats,
    spans: NDArray[np.int64],
    gains: Floats,
) -> None:
    """The reference for the compiled loop of this name."""
    remainder = Pieces(samples, offsets, starts, scales)
    for (at, source, size, rise, fall), gain in zip(spans.tolist(), gains, strict=True):
        if size > 0:
            steps = np.arange(size) + 0.5
            ramps = np.minimum(steps / np.clip(rise, 0.5, size), steps[::-1] / np.clip(fall, 0.5, size))
            _add(output, at, gain * np.minimum(ramps, 1) * remainder.summed(source, source + size))


def _add(output: Floats, at: int, signal: NDArray[np.floating]) -> None:
    low, high = max(at, 0), min(at + len(signal), len(output))
    if low < high:
        output[low:high] += signal[low - at : high - at]


_add_pulses = compiled("romvox.diphone._superposition", add_pulses)
_add_grains = compiled("romvox.diphone._superposition", add_grains)
