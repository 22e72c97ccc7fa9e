"""Place recorded cycles at the new pitch, and recorded noise between them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.diphone.plan import Grains, Pulses
from romvox.diphone.warp import Values, Warp
from romvox_inventory.voice import Voice

BLEND_S = 0.02  # how far from a join the other unit is still heard: longer is smoother, and vaguer
PITCH_STEP = 32  # samples between readings of the contour
GRAIN_S = 0.012
GRAIN_FADE_S = 0.002
SCATTER = 0.6180339887  # successive multiples never fall into a pattern, so stretched noise cannot buzz


class Cycles(NamedTuple):
    """A voice's cycles, and which of them each unit may use."""

    closures: Values
    periods: NDArray[np.float32]
    stretches: NDArray[np.int32]
    first: NDArray[np.int64]  # by unit; the cycles of the whole excerpt that it is part of
    last: NDArray[np.int64]
    continues: NDArray[np.bool_]


def usable_cycles(voice: Voice) -> Cycles:
    units, speech, continues = voice.units, voice.speech, voice.units.continues()
    excerpt = np.cumsum(~continues) - 1
    first = np.searchsorted(speech.closures, units.start[~continues])[excerpt]
    last = np.searchsorted(speech.closures, units.end[np.append(~continues[1:], True)])[excerpt] - 1
    return Cycles(speech.closures, speech.periods, speech.stretches, first, last, continues)


def place_cycles(
    warp: Warp, units: NDArray[np.int32], cycles: Cycles, pitch_at: Values, pitch: Values, blend: float
) -> Pulses:
    """`units` has one a half. The contour is `pitch` cycles a sample, at output samples `pitch_at`."""
    length = warp.bounds[-1]
    grid = np.arange(0, length + PITCH_STEP, PITCH_STEP)
    turns = np.append(0, np.cumsum(np.interp(grid[:-1] + PITCH_STEP / 2, pitch_at, pitch) * PITCH_STEP))
    times = np.interp(np.arange(0.5, turns[-1]), turns, grid)
    times = times[times < length]
    piece = np.searchsorted(warp.bounds, times, "right") - 1
    progress = (times - warp.bounds[piece]) / np.diff(warp.bounds)[piece]
    half = piece // 2
    own, share, voiced = _nearest(
        warp.starts[piece] + progress * (warp.ends - warp.starts)[piece], units[half], cycles
    )
    voiced &= (warp.ends > warp.starts)[piece]

    # Across a join, each side takes in some of the other's edge, half at the join itself.
    edges = warp.bounds[::2]
    later = times - edges[half] > edges[half + 1] - times
    other = np.clip(half + np.where(later, 1, -1), 0, len(units) - 1)
    left, right = units[np.minimum(half, other)], units[np.maximum(half, other)]
    cut = (other != half) & ~((left + 1 == right) & cycles.continues[right])
    edge = np.where(later, warp.starts[2 * other], warp.ends[2 * other + 1])
    across, across_share, across_voiced = _nearest(edge, units[other], cycles)
    reach = np.minimum(blend, np.diff(edges)[half] / 2)
    mix = 0.5 * np.maximum(1 - np.abs(times - edges[half + later]) / reach, 0) * (cut & across_voiced)
    chosen = np.column_stack([own, np.where(across_share > 0.5, across[:, 1], across[:, 0])])
    weights = np.column_stack([(1 - mix) * (1 - share), (1 - mix) * share, mix])
    periods = 1 / np.interp(times, pitch_at, pitch)
    return Pulses(
        times[voiced],
        periods[voiced].astype(np.float32),
        chosen[voiced].astype(np.int32),
        weights[voiced].astype(np.float32),
    )


def _nearest(
    positions: Values, units: NDArray[np.int32], cycles: Cycles
) -> tuple[NDArray[np.int64], Values, NDArray[np.bool_]]:
    """Return the cycles on either side of each position, the later one's share, and whether it is voiced."""
    closures, final = cycles.closures, len(cycles.closures) - 1
    after = np.searchsorted(closures, positions)
    before, after = np.maximum(after - 1, 0), np.minimum(after, final)
    since, until = np.abs(positions - closures[before]), np.abs(closures[after] - positions)
    between = (cycles.stretches[before] == cycles.stretches[after]) & (before < after)
    share = np.where(between, since / (since + until + 1e-9), until < since)
    voiced = between | (np.minimum(since / cycles.periods[before], until / cycles.periods[after]) < 0.5)
    first, last = cycles.first[units], cycles.last[units]
    pair = np.clip(np.column_stack([before, after]), first[:, None], last[:, None])
    nearest = np.where(share > 0.5, after, before)
    voiced &= (
        (first <= last) & (cycles.stretches[pair[:, 0]] == cycles.stretches[nearest])
        | between & (first <= last)
        | (nearest == pair[:, 1])
    )
    return np.maximum(pair, 0), share, voiced & (first <= last)


def place_noise(warp: Warp, grain: float, fade: int) -> Grains:
    """Cover each sounding piece with grains of the remainder. One at its recorded speed is a single grain."""
    bounds = np.rint(warp.bounds)
    lengths, recorded = np.diff(bounds), warp.ends - warp.starts
    counts = np.where(
        np.abs(lengths - recorded) <= 1, 1, np.ceil(lengths / np.clip(0.6 * recorded, 2 * fade, grain))
    )
    counts = (counts * ((lengths > 0) & (recorded > 0))).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]
    count, length, span = counts[piece], lengths[piece], recorded[piece]
    start, stop = np.rint(length * number / count), np.rint(length * (number + 1) / count)
    room = np.maximum(span - (stop - start), 0)
    offset = room * np.where(count > 1, number / np.maximum(count - 1, 1), 0.5)
    scatter = (np.arange(len(piece)) * SCATTER % 1 - 0.5) * 2 * grain * np.maximum(1 - span / length, 0)
    offset = np.abs(offset + scatter)
    offset = np.maximum(room - np.abs(room - offset), 0)
    spans = np.empty((len(piece), 5), np.int64)
    spans[:, 0] = bounds[piece] + start - fade // 2
    spans[:, 1] = np.rint(warp.starts[piece] + offset) - fade // 2
    spans[:, 2] = stop - start + fade
    spans[:, 3:] = fade
    return Grains(spans, np.ones(len(piece), np.float32))
