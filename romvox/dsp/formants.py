"""Track F1 to F3: find the roots of a linear predictor in each frame, then the cheapest path through them."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from romvox.dsp.arrays import Doubles, Indices, Samples
from romvox.dsp.filters import checked, conditioned
from romvox.dsp.lpc import levinson
from romvox.errors import check_range

STEP_S = 0.005
WINDOW_S = 0.03  # three cycles of a low voice; a longer one would blur transitions
MAN_CEILING_HZ, WOMAN_CEILING_HZ, WOMAN_F0_HZ = 5000, 5600, 160  # five formants lie under the ceiling
EMPHASIS_HZ = 50  # the spectrum is raised by 6 dB an octave from here
SMOOTHING_HZ = 35  # of the spectrum, so that a root does not settle on one harmonic
LOWEST_HZ = 150  # a lower root shapes the slope, and is no formant
NEUTRAL_HZ = np.array([480.0, 1500.0, 2500.0])  # of a man
# What a choice of roots costs: each formant's squared log distance from neutral, its bandwidth in
# kHz, each narrow root that it passes over, and its log movement from the last frame.
DISTANCE_COST = np.array([0.5, 0.7, 4.0])
BANDWIDTH_COST, SKIP_COST, MOVEMENT_COST = 1.0, 1.0, 6.0
NARROW_HZ = 350  # a root of this bandwidth costs half as much to pass over as a perfectly sharp one
MISSING_COST = 5.0  # for a formant that has no root
BLOCK_FRAMES = 4000  # analysed at once, which bounds the memory


@dataclass(frozen=True, slots=True)
class FormantTracks:
    """One row a frame. Formants are NaN where speech is unvoiced or has no such root."""

    frequencies_hz: Doubles  # (frames, 3)
    bandwidths_hz: Doubles  # (frames, 3)
    f0_hz: Doubles  # 0 where unvoiced
    level_db: Doubles  # relative to the loudest frame
    roots_hz: Doubles  # (frames, up to 5) every resonance, lowest first: untracked formants


def track_formants(
    samples: Samples,
    sample_rate: int,
    f0_hz: Doubles,
    *,
    step_s: float = STEP_S,
    ceiling_hz: float | None = None,
) -> FormantTracks:
    """Return the formants of `samples` in each frame of the pitch track `f0_hz`.

    Frame `i` is centred at `i * step_s`, and has a pitch of 0 if it is unvoiced. Five formants are
    sought under `ceiling_hz`, which by default is a man's or a woman's according to the pitch.
    """
    samples, count, voiced = checked(samples), len(f0_hz), f0_hz > 0
    frequencies, bandwidths = np.full((2, count, 3), np.nan)
    if ceiling_hz is None:
        ceiling_hz = usual_ceiling_hz(f0_hz)
    check_ceiling(ceiling_hz)
    rate = min(round(2 * ceiling_hz / 200) * 200, sample_rate)
    order = 2 * max(3, round(5 * rate / (2 * ceiling_hz)))
    roots, widths = np.full((2, count, order // 2), np.nan)
    power = np.zeros(count)
    signal = conditioned(samples, sample_rate, rate) if len(samples) else samples
    size = round(WINDOW_S * rate)
    windows = sliding_window_view(np.pad(signal, (size // 2, size + 2)), size + 1)
    for first in range(0, count, BLOCK_FRAMES):
        block = np.arange(first, min(first + BLOCK_FRAMES, count))
        frames = windows[np.rint(block * step_s * rate).astype(int)]
        power[block] = frames**2 @ np.hanning(size + 1)
        if voiced[block].any():
            wanted = block[voiced[block]]
            roots[wanted], widths[wanted] = resonances(frames[voiced[block]], rate, order)
    for start, stop in np.flatnonzero(np.diff(voiced, prepend=False, append=False)).reshape(-1, 2):
        chosen = _viterbi(roots[start:stop], widths[start:stop], NEUTRAL_HZ * ceiling_hz / MAN_CEILING_HZ)
        frequencies[start:stop] = np.take_along_axis(roots[start:stop], chosen, axis=1)
        bandwidths[start:stop] = np.take_along_axis(widths[start:stop], chosen, axis=1)
    level_db = 10 * np.log10(power / (power.max() or 1) + 1e-12)
    return FormantTracks(frequencies, bandwidths, f0_hz, level_db, roots)


def check_ceiling(ceiling_hz: float | None) -> None:
    """Refuse a formant ceiling that no speaker has. None asks for the usual one."""
    if ceiling_hz is not None:
        check_range("the formant ceiling", ceiling_hz, 3500, 8000)


def usual_ceiling_hz(f0_hz: Samples) -> float:
    """Return a man's or a woman's formant ceiling, by the median of the pitches above 0."""
    voiced = f0_hz[f0_hz > 0]
    return WOMAN_CEILING_HZ if len(voiced) and np.median(voiced) > WOMAN_F0_HZ else MAN_CEILING_HZ


def resonances(frames: Samples, rate: int, order: int) -> tuple[Doubles, Doubles]:
    """Return the frequencies and the bandwidths in Hz of an all-pole fit to each row of `frames`.

    Both are (frames, order // 2), lowest first and padded with NaN. `rate` is the sample rate.
    """
    emphasised = frames[:, 1:] - np.exp(-2 * np.pi * EMPHASIS_HZ / rate) * frames[:, :-1]
    size = emphasised.shape[1]
    shaped = emphasised * np.hanning(size)
    lags = np.arange(order + 1)
    correlations = np.stack([np.einsum("ij,ij->i", shaped[:, k:], shaped[:, : size - k]) for k in lags], 1)
    correlations *= np.exp(-0.5 * (2 * np.pi * SMOOTHING_HZ * lags / rate) ** 2)
    correlations[:, 0] = correlations[:, 0] * (1 + 1e-6) + 1e-20
    companions = np.tile(np.eye(order, k=-1), (len(frames), 1, 1))
    companions[:, 0] = -levinson(correlations)[:, 1:]
    poles = np.linalg.eigvals(companions)
    hz = np.angle(poles) * rate / (2 * np.pi)
    hz[(hz < LOWEST_HZ) | (hz > rate / 2 - 50)] = np.nan
    widths = np.where(np.isnan(hz), np.nan, -np.log(np.abs(poles) + 1e-12) * rate / np.pi)
    lowest = np.argsort(hz, axis=1)[:, : order // 2]
    return np.take_along_axis(hz, lowest, axis=1), np.take_along_axis(widths, lowest, axis=1)


def _viterbi(roots: Doubles, widths: Doubles, neutral_hz: Doubles) -> Indices:
    """Return (frames, 3): which of each frame's roots are F1 to F3, over one voiced stretch."""
    choices = np.array(list(combinations(range(roots.shape[1]), 3)))
    passed = np.array(
        [[k < choice[-1] and k not in choice for choice in choices] for k in range(len(roots.T))]
    )
    places = np.log(roots[:, choices] / neutral_hz)
    costs = np.nan_to_num(
        DISTANCE_COST * places**2 + BANDWIDTH_COST * widths[:, choices] / 1000, nan=MISSING_COST
    ).sum(2)
    costs += SKIP_COST * np.nan_to_num(np.maximum(1 - widths / NARROW_HZ / 2, 0)) @ passed
    places = np.nan_to_num(places)
    totals, origins = costs[0], np.zeros(costs.shape, np.intp)
    for frame in range(1, len(costs)):
        arrivals = totals + MOVEMENT_COST * np.abs(places[frame, :, None] - places[frame - 1]).sum(axis=2)
        origins[frame] = arrivals.argmin(axis=1)
        totals = arrivals.min(axis=1) + costs[frame]
    path = [int(totals.argmin())]
    for frame in range(len(costs) - 1, 0, -1):
        path.append(origins[frame, path[-1]])
    return choices[path[::-1]]
