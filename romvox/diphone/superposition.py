"""Superposition: speech as a sum of stored damped responses at new intervals (Ferencz et al., section 3).

`romvox_builder.analysis.decomposition` splits each recording into one response for each glottal cycle,
and an unvoiced remainder. The vocal tract is linear, so "in the synthesis phase we have only to
superimpose" those responses at the distances that the new pitch asks for. That takes four steps:

1. `warp_units` fits the chosen half-phones to their new durations.
2. `place_cycles` steps through the output one new period at a time, and takes the cycles recorded there.
3. `place_noise` covers the output with grains of the remainder, which has no pitch to change.
4. `superpose` adds them all up. No window touches a response: it is only scaled, and delayed.

`Placer` runs the first three, which give a `Plan`. The loops have compiled twins in `_superposition.pyx`.
All times and lengths are in samples, unless their names say otherwise.
"""

import functools
import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled
from romvox.diphone.plan import Grains, Plan, Pulses
from romvox.dsp.arrays import Doubles, Floats, Indices, Int32s, Int64s, Mask, Samples
from romvox.phones import PAUSE, known_stops
from romvox_inventory.decomposition import Decomposition, Pieces
from romvox_inventory.voice import Voice

# The share of each half, at its phone's edge, that keeps its recorded speed. The rest takes the change.
STEADY = 0.3
RELEASE = 0.9  # the same for the second half of a stop, whose burst must not be repeated or lost
MAX_RELEASE_SHARE = 0.7  # of a stop's duration; more would leave a short stop no closure

BLEND_S = 0.04  # how far from a join the other unit is still heard: longer is smoother, and vaguer
# Between two cycles of one unit. At 1 every pulse is a mix, which costs time and cancels some treble.
BLEND_SLOPE = 1.6

GRAIN_S = 0.012  # longer grains echo, and shorter ones blur the spectrum
GRAIN_FADE_S = 0.002  # a longer fade loses power, and a shorter one clicks
SCATTER = 0.6180339887  # successive multiples never fall into a pattern, so stretched noise cannot buzz

PHASES = 64  # fractions of a sample that a response can be delayed by
# Stored voices get the fast delay filter, flat to 0.7 of the band; the other is flat to 0.92.
FAST_TAPS, FINE_TAPS = 8, 32

Stored = Floats | NDArray[np.int16]
Warp = tuple[Doubles, Doubles, Doubles]


class Placer:
    """Plans where the cycles and the noise of one voice go. `symbols` are the phones, by their index."""

    def __init__(self, voice: Voice, symbols: Sequence[str]) -> None:
        units, pause = voice.units, symbols.index(PAUSE)
        self._sample_rate = voice.sample_rate
        self._starts, self._ends = units.start.astype(np.float64), units.end.astype(np.float64)
        self._cycles = unit_cycles(voice)
        self._rules = timing_rules(symbols, known_stops(voice.phones))
        # With no recorded pause, some sound is chosen in its place, and must not be played.
        self._rules[pause, :2] *= np.bincount(units.half[units.phone == pause], minlength=2) > 0

    def place(
        self, phones: Int32s, units: Int32s, bounds_s: Doubles, contour: Doubles
    ) -> tuple[Pulses, Grains, Doubles]:
        """Return the pulses, the grains, and the 2n + 1 times in seconds at which the halves meet.

        The n `phones` lie between the n + 1 `bounds_s`, and are made of the (n, 2) rows `units` of the
        voice. `contour` is the pitch wanted, as a row of seconds and a row of hertz.
        """
        rate = self._sample_rate
        warp = self._warp(phones, bounds_s, self._starts[units], self._ends[units])
        contour = contour * ((rate,), (1 / rate,))
        pulses = _place_cycles(*warp, units.ravel(), self._cycles, contour, BLEND_S * rate, BLEND_SLOPE)
        return Pulses(*pulses), self._grains(warp), warp[0][::2] / rate

    def _warp(self, phones: Int32s, bounds_s: Doubles, starts: Doubles, ends: Doubles) -> Warp:
        return _warp_units(bounds_s * self._sample_rate, self._rules[phones], starts, ends)

    def _grains(self, warp: Warp) -> Grains:
        rate = self._sample_rate
        spans = _place_noise(*warp, GRAIN_S * rate, round(GRAIN_FADE_S * rate), SCATTER)
        return Grains(spans, np.ones(len(spans), np.float32))


# 1. Which recorded instant each output instant plays.


def timing_rules(symbols: Sequence[str], stops: Collection[str]) -> Doubles:
    """Return a row of four numbers for each symbol, which say how `warp_units` may stretch it.

    They are the shares of its first and second halves that keep their speed, the most of the phone that
    a release may take (0 unless it is one of the `stops`), and whether it is a pause.
    """
    pause = 1, 1, 0, True
    stop = STEADY, RELEASE, MAX_RELEASE_SHARE, False
    other = STEADY, STEADY, 0, False
    rules = [pause if symbol == PAUSE else stop if symbol in stops else other for symbol in symbols]
    return np.array(rules, np.float64)


def warp_units(bounds: Doubles, rules: Doubles, starts: Doubles, ends: Doubles) -> Warp:
    """Fit n phones between their n + 1 `bounds` in the output, by their (n, 4) `timing_rules`.

    `starts` and `ends` are (n, 2): where each half lies in the voice. Each half becomes two pieces, one
    at its recorded speed and one that takes the change. The result is the `bounds`, `starts` and `ends`
    of those 4n pieces: the output from `bounds[i]` to `bounds[i + 1]` plays the voice from `starts[i]`
    to `ends[i]`, and is silent if those two are equal.
    """
    wanted, recorded = np.diff(bounds), ends - starts
    release, pause = rules[:, 2], rules[:, 3] > 0
    in_proportion = recorded[:, 1] / recorded.sum(axis=1) * wanted
    second = np.where(
        release > 0, np.minimum(recorded[:, 1], np.maximum(release * wanted, in_proportion)), in_proportion
    )
    # A pause plays a half only beside a sound.
    plays = np.column_stack([np.append(False, ~pause[:-1]), np.append(~pause[1:], False)]) | ~pause[:, None]
    second = np.where(plays[:, 0], second * plays[:, 1], wanted)
    kept = rules[:, :2] * np.minimum(recorded, np.column_stack([wanted - second, second])) * plays
    inner_start, inner_end = starts[:, 0] + kept[:, 0], ends[:, 1] - kept[:, 1]
    opens = [bounds[:-1], bounds[:-1] + kept[:, 0], bounds[1:] - second, bounds[1:] - kept[:, 1]]
    plays_from = [starts[:, 0], inner_start, np.where(pause, inner_end, starts[:, 1]), inner_end]
    plays_to = [inner_start, np.where(pause, inner_start, ends[:, 0]), inner_end, ends[:, 1]]
    return (
        np.maximum.accumulate(np.append(np.column_stack(opens), bounds[-1])),
        np.column_stack(plays_from).ravel(),
        np.column_stack(plays_to).ravel(),
    )


# 2. The voiced part: recorded cycles at new distances, as in the paper's figure 2.


class UnitCycles(NamedTuple):
    """A voice's cycles, and which of them each unit may use."""

    closures: Doubles
    periods: Floats
    stretches: Int32s
    first: Int64s  # by unit: the first and last cycles of the whole excerpt that it is part of
    last: Int64s
    continues: NDArray[np.uint8]  # by unit: 1 if it was recorded straight after the one before


def unit_cycles(voice: Voice) -> UnitCycles:
    """Return the cycles of `voice`, arranged for `place_cycles`."""
    units, speech, continues = voice.units, voice.speech, voice.units.continues()
    excerpt = np.cumsum(~continues) - 1
    first = np.searchsorted(speech.closures, units.start[~continues])[excerpt]
    last = np.searchsorted(speech.closures, units.end[np.append(~continues[1:], True)])[excerpt] - 1
    first, last = first.astype(np.int64, copy=False), last.astype(np.int64, copy=False)
    return UnitCycles(
        speech.closures, speech.periods, speech.stretches, first, last, continues.view(np.uint8)
    )


def place_cycles(
    bounds: Doubles,
    starts: Doubles,
    ends: Doubles,
    units: Int32s,
    cycles: UnitCycles,
    contour: Doubles,
    blend: float,
    slope: float,
) -> tuple[Doubles, Floats, Int32s, Floats]:
    """Return the four fields of `Pulses`, for the pieces that `warp_units` gave.

    `units` has the voice's row for each half. `contour` is a row of output times, and a row of the pitch
    at each in cycles a sample. A pulse mixes three cycles: the two around its instant in the recording,
    changing over with the given `slope`, and within `blend` of a join, the one across that join.
    """
    times, periods = _pitch_marks(contour, bounds[-1])
    piece = np.searchsorted(bounds, times, "right") - 1
    progress = (times - bounds[piece]) / np.diff(bounds)[piece]
    half, recorded = piece // 2, (ends - starts)[piece]
    own, share, voiced = _nearest_cycles(starts[piece] + progress * recorded, units[half], cycles, slope)
    voiced &= recorded > 0

    # Towards a join, each side takes in more and more of the other's edge: half at the join itself.
    edges = bounds[::2]
    follows = (units[:-1] + 1 == units[1:]) & (cycles.continues[units[1:]] > 0)
    cut = np.concatenate(([False], ~follows, [False]))
    both = cut[half] & cut[half + 1]
    later = np.where(both, times - edges[half] > edges[half + 1] - times, cut[half + 1])
    other = np.clip(half + np.where(later, 1, -1), 0, len(units) - 1)
    edge = np.where(later, starts[2 * other], ends[2 * other + 1])
    across, across_share, across_voiced = _nearest_cycles(edge, units[other], cycles, slope)
    reach = np.minimum(blend, np.diff(edges)[half] / (1 + both))
    nearness = np.maximum(1 - np.abs(times - edges[half + later]) / reach, 0)
    mix = 0.5 * nearness * (cut[half + later] & across_voiced)
    chosen = np.column_stack([own, np.where(across_share > 0.5, across[:, 1], across[:, 0])])
    weights = np.column_stack([(1 - mix) * (1 - share), (1 - mix) * share, mix])
    return (
        times[voiced],
        periods[voiced].astype(np.float32),
        np.where(weights > 0, chosen, 0)[voiced].astype(np.int32),
        weights[voiced].astype(np.float32),
    )


def _pitch_marks(contour: Doubles, length: float) -> tuple[Doubles, Doubles]:
    """Return the time and period of every cycle that the contour asks for, voiced or not."""
    time, marks = 0.0, []
    while time < length:
        period = 1 / np.interp(time + 0.5 / np.interp(time, *contour), *contour)
        marks.append((time, period))
        time += period
    times, periods = np.array(marks).reshape(-1, 2).T
    return times, periods


def _nearest_cycles(
    positions: Doubles, units: Int32s, cycles: UnitCycles, slope: float
) -> tuple[Int64s, Doubles, Mask]:
    """Return the cycles on either side of each position, the later one's share, and whether it is voiced."""
    closures, stretches = cycles.closures, cycles.stretches
    after = np.searchsorted(closures, positions)
    before, after = np.maximum(after - 1, 0), np.minimum(after, len(closures) - 1)
    since, until = np.abs(positions - closures[before]), np.abs(closures[after] - positions)
    between = (stretches[before] == stretches[after]) & (before < after)
    share = np.where(between, since / (since + until + 1e-9), until < since)
    share = np.clip(0.5 + slope * (share - 0.5), 0, 1)
    nearest = np.where(until < since, after, before)
    first, last = cycles.first[units], cycles.last[units]

    def usable(cycle: Int64s) -> Int64s:
        return np.maximum(np.clip(cycle, first, last), 0)

    voiced = between | (np.minimum(since, until) < 0.5 * cycles.periods[nearest])
    voiced &= (first <= last) & (stretches[usable(nearest)] == stretches[nearest])
    pair = np.column_stack([usable(before), usable(after)])
    return pair, np.where(pair[:, 0] == pair[:, 1], 0, share), voiced


# 3. The unvoiced part, which the paper leaves out.


def place_noise(
    bounds: Doubles, starts: Doubles, ends: Doubles, grain: float, fade: int, scatter: float
) -> Int64s:
    """Return `Grains.spans` that cover the sounding pieces that `warp_units` gave.

    A piece at its recorded speed is one grain. Any other is cut into grains of at most `grain`, which
    overlap by `fade`. Where it is stretched, they stray from their places by multiples of `scatter`.
    """
    bounds = np.rint(bounds)
    lengths, recorded = np.diff(bounds), ends - starts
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
    stray = (np.arange(len(piece)) * scatter % 1 - 0.5) * 2 * grain * np.maximum(1 - span / length, 0)
    offset = np.abs(offset + stray)
    offset = np.maximum(room - np.abs(room - offset), 0)
    spans = np.empty((len(piece), 5), np.int64)
    spans[:, 0] = bounds[piece] + start - fade // 2
    spans[:, 1] = np.rint(starts[piece] + offset) - fade // 2
    spans[:, 2] = stop - start + fade
    spans[:, 3:] = fade
    return spans


# 4. The sum.

# Adds to an output the pulses made of some responses, given those responses' closures and periods.
PulseMixer = Callable[[Floats, Pieces, Doubles, Floats, Pulses], None]


def mix_pulses(output: Floats, responses: Pieces, closures: Doubles, periods: Floats, pulses: Pulses) -> None:
    """Add to `output` the `responses` that `pulses` names, closure on closure.

    `closures` and `periods` are each response's own, as recorded. A response that recurs more often gives
    more power, so each is scaled by the root of its new period over its old, which keeps the loudness.
    """
    pulses = pulses.apart()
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


def render_grains(remainder: Pieces, grains: Grains, length: int) -> Floats:
    """Return `length` samples that hold the `grains` of `remainder`: the unvoiced part of an output."""
    output = np.zeros(length, np.float32)
    spans = np.ascontiguousarray(grains.spans, np.int64).reshape(-1, 5)
    _add_grains(output, *_arrays(remainder), spans, np.ascontiguousarray(grains.gains, np.float32))
    return output


def superpose(decomposition: Decomposition, plan: Plan, mix: PulseMixer = mix_pulses) -> Floats:
    """Return the `plan.length` samples of `plan`, summed from the stored responses and remainder."""
    output = render_grains(decomposition.remainder, plan.grains, plan.length)
    mix(output, decomposition.responses, decomposition.closures, decomposition.periods, plan.pulses)
    return output


def add_pulses(
    output: Floats,
    samples: Stored,
    offsets: Int64s,
    starts: Int64s,
    scales: Floats,
    closures: Doubles,
    recorded_periods: Floats,
    times: Doubles,
    periods: Floats,
    cycles: Int32s,
    weights: Floats,
    delays: Floats,
) -> None:
    """The loop of `mix_pulses`, over the fields of `Pieces` and `Pulses`. `delays` are `delay_filters`."""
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
    offsets: Int64s,
    starts: Int64s,
    scales: Floats,
    spans: Int64s,
    gains: Floats,
) -> None:
    """The loop of `render_grains`, over the fields of `Pieces` and `Grains`."""
    remainder = Pieces(samples, offsets, starts, scales)
    for (at, source, size, rise, fall), gain in zip(spans.tolist(), gains, strict=True):
        if size > 0:
            steps = np.arange(size) + 0.5
            ramps = np.minimum(steps / np.clip(rise, 0.5, size), steps[::-1] / np.clip(fall, 0.5, size))
            _add(output, at, gain * np.minimum(ramps, 1) * remainder.summed(source, source + size))


@functools.cache
def delay_filters(taps: int) -> Floats:
    """Return (PHASES, taps) windowed sincs, which delay by each fraction of a sample. Each is reversed."""
    distances = taps // 2 - np.arange(taps) - np.arange(PHASES)[:, None] / PHASES
    filters = np.sinc(distances) * np.cos(np.pi * distances / (taps + 1)) ** 1.5
    return (filters / filters.sum(axis=1, keepdims=True)).astype(np.float32)


def end_to_end(samples: Samples, lengths: Indices | Int64s) -> Pieces:
    """Return consecutive runs of `samples` as pieces, each on a timeline of its own that starts at 0."""
    count = len(lengths)
    offsets = np.append(0, np.cumsum(lengths)).astype(np.int64)
    return Pieces(samples.astype(np.float32), offsets, np.zeros(count, np.int64), np.ones(count, np.float32))


def _arrays(pieces: Pieces) -> tuple[Stored, Int64s, Int64s, Floats]:
    return (
        pieces.samples,
        np.asarray(pieces.offsets, np.int64),
        np.asarray(pieces.starts, np.int64),
        pieces.scales,
    )


def _add(output: Floats, at: int, signal: Samples) -> None:
    low, high = max(at, 0), min(at + len(signal), len(output))
    if low < high:
        output[low:high] += signal[low - at : high - at]


_warp_units = compiled("romvox.diphone._superposition", warp_units)
_place_cycles = compiled("romvox.diphone._superposition", place_cycles)
_place_noise = compiled("romvox.diphone._superposition", place_noise)
_add_pulses = compiled("romvox.diphone._superposition", add_pulses)
_add_grains = compiled("romvox.diphone._superposition", add_grains)
