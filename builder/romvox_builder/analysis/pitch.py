"""Pitch by normalised cross-correlation and a Viterbi search over its peaks.

Each lag is judged over a window in proportion to it, so high, fast-moving voices are not smeared by
the window that low ones need. `cheapest_path` has a compiled twin in `_pitch.pyx`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from romvox.compiled import compiled
from romvox.dsp.arrays import Doubles, Floats, Indices, Int64s, Samples
from romvox.dsp.filters import conditioned

RATE = 8000  # of the analysis, in hertz: enough for the low harmonics
BLOCK = 20  # products are summed in blocks of this many samples, and windows are made of blocks
HOP = 2 * BLOCK
STEP_S = HOP / RATE
MIN_F0_HZ, MAX_F0_HZ = 40.0, 900.0
CANDIDATES = 7  # peaks kept in a frame: more lose the true one less often, and slow the search
CHUNK_FRAMES = 400  # correlated at a time, which bounds the memory
WINDOW_PERIODS, MIN_WINDOW_S = 3.0, 0.025  # longer resists noise; shorter follows glides and onsets
SMOOTHING_TAPS = 7  # of a low-pass filter near 800 Hz: the low harmonics are the most regular

# Costs, in units of correlation a frame.
VOICING_THRESHOLD = 0.45  # lower marks more of the weak edges of voicing, and more noise
OCTAVE_COST = 0.04  # for each octave down, since every multiple of a period is a period too
JUMP_COST = 1.2  # for each octave between frames
SWITCH_COST = 0.6  # between voiced and unvoiced
QUIET_DB, QUIET_COST = -32.0, 0.035  # for each decibel this far below the loudest speech nearby
HUM_DB, HUM_COST = 10.0, 0.1  # for each decibel short of this height over the noise floor
MIN_SNR_DB = 18.0  # a floor nearer the loudest speech than this is itself speech
RANGE_OCTAVES, RANGE_COST = 0.7, 0.5  # for each octave this far from the speaker's median
CONTEXT_FRAMES = 600  # loudness and median are taken over three such spans, so speakers may change


@dataclass(frozen=True, slots=True)
class PitchTrack:
    """The pitch of a recording, at even steps."""

    f0_hz: Doubles  # frame i is at i * step_s; 0 where unvoiced
    step_s: float = STEP_S

    def voiced_runs(self) -> Indices:
        """Return the first frame of each voiced run and the frame after it, shape (runs, 2)."""
        return np.flatnonzero(np.diff(self.f0_hz > 0, prepend=False, append=False)).reshape(-1, 2)


def track_pitch(samples: Samples, sample_rate: int) -> PitchTrack:
    """Return the pitch of mono `samples` every `STEP_S`, from `MIN_F0_HZ` to `MAX_F0_HZ`."""
    if len(samples) < 2 * STEP_S * sample_rate:
        return PitchTrack(np.zeros(1))
    signal = conditioned(samples, sample_rate, RATE)
    signal = np.convolve(signal, np.hanning(SMOOTHING_TAPS + 2).astype(np.float32), "same")
    count = len(signal) // HOP + 1
    chunks = [
        _candidates(signal, first, min(CHUNK_FRAMES, count - first))
        for first in range(0, count, CHUNK_FRAMES)
    ]
    f0_hz, strengths, power = (np.concatenate(parts) for parts in zip(*chunks, strict=True))
    octaves = np.log2(f0_hz)
    # A frame that is far below the speech around it, or close to the noise, is unlikely to be voiced.
    level_db = 10 * np.log10(power + 1e-12)
    loudest_db = _in_context(level_db, np.max, 0.0)
    quiet = QUIET_COST * np.maximum(np.maximum(loudest_db, level_db.max() - 30) + QUIET_DB - level_db, 0)
    floor_db = _in_context(level_db, lambda levels: np.percentile(levels, 5), 0.0)
    quiet += HUM_COST * np.maximum(np.minimum(floor_db + HUM_DB, loudest_db - MIN_SNR_DB) - level_db, 0)
    costs = VOICING_THRESHOLD - strengths + quiet[:, None]
    # The first search finds the speaker's range, and the second keeps to it.
    rough = _search(octaves, costs + OCTAVE_COST * (np.log2(200) - octaves))
    median = _in_context(np.where(level_db > loudest_db - 20, rough, np.nan), np.median, np.log2(200))
    away = octaves - median[:, None]
    costs += RANGE_COST * np.maximum(np.abs(away) - RANGE_OCTAVES, 0) - OCTAVE_COST * away
    return PitchTrack(np.nan_to_num(2 ** _search(octaves, costs)))


def _in_context(values: Samples, statistic: Callable[[Samples], Any], default: float) -> Samples:
    """Return a statistic of the values around each frame, passing over NaN."""
    knots = np.arange(CONTEXT_FRAMES // 2, len(values) + CONTEXT_FRAMES // 2, CONTEXT_FRAMES)
    reach = 3 * CONTEXT_FRAMES // 2
    spans = (values[max(knot - reach, 0) : knot + reach] for knot in knots)
    known = (span[~np.isnan(span)] for span in spans)
    return np.interp(np.arange(len(values)), knots, [statistic(v) if len(v) else default for v in known])


def _search(octaves: Samples, costs: Samples) -> Doubles:
    """Return the cheapest candidate's pitch in each frame, or NaN where unvoiced is cheaper."""
    positions = np.column_stack([octaves, np.full(len(costs), np.nan)]).astype(np.float32)
    costs = np.column_stack([costs, np.zeros(len(costs))]).astype(np.float32)
    chosen = fast_cheapest_path(costs, positions, JUMP_COST, 0.0, SWITCH_COST, np.inf)
    return positions[np.arange(len(chosen)), chosen].astype(np.float64)


def _correlations(signal: Samples, first: int, count: int) -> tuple[Samples, Samples]:
    """Return the correlation at each lag from 0, centred on each of `count` frames, and their power."""
    lags = np.arange(int(RATE / MIN_F0_HZ) + 2)
    widths = np.rint(np.maximum(WINDOW_PERIODS * lags, MIN_WINDOW_S * RATE) / BLOCK).astype(int)
    before = np.rint(widths / 2 + lags / (2 * BLOCK)).astype(int)
    margin = int(before.max())
    blocks = 2 * (count + margin)
    start = first * HOP - margin * BLOCK
    span = np.zeros(blocks * BLOCK + len(lags), np.float32)
    inside = signal[max(start, 0) : start + len(span)]
    span[max(-start, 0) :][: len(inside)] = inside
    lagged = sliding_window_view(span, len(lags))[: blocks * BLOCK].reshape(blocks, BLOCK, -1)
    products = np.zeros((blocks + 1, len(lags)))
    products[1:] = np.einsum("bn,bnl->bl", span[: blocks * BLOCK].reshape(blocks, BLOCK), lagged)
    np.cumsum(products, axis=0, out=products)
    energy = np.concatenate([[0], np.cumsum(span.astype(np.float64) ** 2)])
    low = 2 * np.arange(count)[:, None] + (margin - before)
    cells = low * len(lags) + lags
    shared = products.take(cells + widths * len(lags)) - products.take(cells)
    low *= BLOCK
    high = low + widths * BLOCK
    early, late = energy[high] - energy[low], energy[high + lags] - energy[low + lags]
    # Mostly the geometric mean, which forgives a swell; a little of the sum, lest silence match speech.
    norm = 0.9 * np.sqrt(early * late) + 0.05 * (early + late) + 1e-9
    return shared / norm, early[:, 0] / (widths[0] * BLOCK)


def _candidates(signal: Samples, first: int, count: int) -> tuple[Samples, Samples, Samples]:
    """Return the pitch and strength of each frame's best peaks, and the frame's power."""
    correlations, power = _correlations(signal, first, count)
    lags = np.arange(correlations.shape[1])
    # Rumble correlates at every short lag, so a peak counts by its height over the mean before it.
    means = np.clip(np.cumsum(correlations, axis=1) / (lags + 1), 0, 0.99)
    shortest = int(RATE / MAX_F0_HZ)
    left, middle, right = (correlations[:, shortest + step : len(lags) - 1 + step] for step in (-1, 0, 1))
    rows, columns = np.nonzero((middle > left) & (middle >= right) & (middle > 0))
    left, peak, right = left[rows, columns], middle[rows, columns], right[rows, columns]
    shift = 0.5 * (left - right) / (left - 2 * peak + right)
    mean = means[rows, columns + shortest]
    strengths, periods = np.full(middle.shape, -9.0), np.full(middle.shape, float(shortest))
    strengths[rows, columns] = (peak - 0.25 * (left - right) * shift - mean) / (1 - mean)
    periods[rows, columns] = columns + shortest + shift
    ranks = OCTAVE_COST * np.log2(lags[shortest:-1]) - strengths
    best = np.argpartition(ranks, CANDIDATES, axis=1)[:, :CANDIDATES]
    return RATE / np.take_along_axis(periods, best, 1), np.take_along_axis(strengths, best, 1), power


def cheapest_path(
    costs: Floats,
    positions: Floats,
    slope: float,
    curve: float,
    switch: float,
    circle: float,
) -> Int64s:
    """Return the cheapest state for each step, by Viterbi search.

    `costs` and `positions` are (steps, states), with at most 255 states.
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


fast_cheapest_path = compiled("romvox_builder.analysis._pitch", cheapest_path)
