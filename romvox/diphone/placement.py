"""Place recorded cycles at the new pitch, and recorded noise between them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.diphone.plan import Grains, Pulses
from romvox.diphone.warp import Values, Warp
from romvox_inventory.voice import Voice

BLEND_S = 0.04  # how far from a join the other unit is still heard: longer is smoother, and vaguer
# Between two cycles of one unit. At 1 every pulse is a mix, which costs time and cancels some treble.
BLEND_SLOPE = 1.6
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
    continues: NDArray[np.uint8]


def usable_cycles(voice: Voice) -> Cycles:
    units, speech, continues = voice.units, voice.speech, voice.units.continues()
    excerpt = np.cumsum(~continues) - 1
    first = np.searchsorted(speech.closures, units.start[~continues])[excerpt]
    last = np.searchsorted(speech.closures, units.end[np.append(~continues[1:], True)])[excerpt] - 1
    return Cycles(speech.closures, speech.periods, speech.stretches, first, last, continues.view(np.uint8))


def place_cycles(
    warp: Warp, units: NDArray[np.int32], cycles: Cycles, contour: Values, blend: float
) -> Pulses:
    """`units` has one a half. `contour` is (2, n): output samples, and the cycles a sample at each."""
    times, periods = _beats(contour, warp.bounds[-1])
    piece = np.searchsorted(warp.bounds, times, "right") - 1
    progress = (times - warp.bounds[piece]) / np.diff(warp.bounds)[piece]
    half, recorded = piece // 2, (warp.ends - warp.starts)[piece]
    own, share, voiced = _nearest(warp.starts[piece] + progress * recorded, units[half], cycles)
    voiced &= recorded > 0

    # Towards a join, each side takes in more and more of the other's edge: half at the join itself.
    edges = warp.bounds[::2]
    follows = (units[:-1] + 1 == units[1:]) & (cycles.continues[units[1:]] > 0)
    cut = np.concatenate(([False], ~follows, [False]))
    both = cut[half] & cut[half + 1]
    later = np.where(both, times - edges[half] > edges[half + 1] - times, cut[half + 1])
    other = np.clip(half + np.where(later, 1, -1), 0, len(units) - 1)
    edge = np.where(later, warp.starts[2 * other], warp.ends[2 * other + 1])
    across, across_share, across_voiced = _nearest(edge, units[other], cycles)
    reach = np.minimum(blend, np.diff(edges)[half] / (1 + both))
    nearness = np.maximum(1 - np.abs(times - edges[half + later]) / reach, 0)
    mix = 0.5 * nearness * (cut[half + later] & across_voiced)
    chosen = np.column_stack([own, np.where(across_share > 0.5, across[:, 1], across[:, 0])])
    weights = np.column_stack([(1 - mix) * (1 - share), (1 - mix) * share, mix])
    return Pulses(
        times[voiced],
        periods[voiced].astype(np.float32),
        np.where(weights > 0, chosen, 0)[voiced].astype(np.int32),
        weights[voiced].astype(np.float32),
    )


def _beats(contour: Values, length: float) -> tuple[Values, Values]:
    """Return the time and period of every cycle that the contour asks for, voiced or not."""
    time, beats = 0.0, []
    while time < length:
        period = 1 / np.interp(time + 0.5 / np.interp(time, *contour), *contour)
        beats.append((time, period))
        time += period
    times, periods = np.array(beats).reshape(-1, 2).T
    return times, periods


def _nearest(
    positions: Values, units: NDArray[np.int32], cycles: Cycles
) -> tuple[NDArray[np.int64], Values, NDArray[np.bool_]]:
    """Return the cycles on either side of each position, the later one's share, and whether it is voiced."""
    closures, stretches = cycles.closures, cycles.stretches
    after = np.searchsorted(closures, positions)
    before, after = np.maximum(after - 1, 0), np.minimum(after, len(closures) - 1)
    since, until = np.abs(positions - closures[before]), np.abs(closures[after] - positions)
    between = (stretches[before] == stretches[after]) & (before < after)
    share = np.where(between, since / (since + until + 1e-9), until < since)
    share = np.clip(0.5 + BLEND_SLOPE * (share - 0.5), 0, 1)
    nearest = np.where(until < since, after, before)
    first, last = cycles.first[units], cycles.last[units]

    def usable(cycle: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.maximum(np.clip(cycle, first, last), 0)

    voiced = between | (np.minimum(since, until) < 0.5 * cycles.periods[nearest])
    voiced &= (first <= last) & (stretches[usable(nearest)] == stretches[nearest])
    pair = np.column_stack([usable(before), usable(after)])
    return pair, np.where(pair[:, 0] == pair[:, 1], 0, share), voiced


def place_noise(warp: Warp, grain: float, fade: int) -> Grains:
    """Cover each sounding piece with grains of the remainder: just one, if it keeps its recorded speed."""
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
