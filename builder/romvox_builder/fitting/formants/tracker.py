"""Track F1 to F3: the roots of a linear predictor, threaded by the cheapest path through time."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from romvox.dsp.filters import checked, conditioned
from romvox.dsp.lpc import levinson
from romvox.errors import check_range
from romvox_builder.analysis.pitch import track_pitch
from romvox_inventory.decomposition import Samples

Doubles = NDArray[np.float64]

STEP_S = 0.005
WINDOW_S = 0.03
MAN_CEILING_HZ, WOMAN_CEILING_HZ, WOMAN_F0_HZ = 5000, 5600, 160  # five formants lie under the ceiling
EMPHASIS_HZ = 50
SMOOTHING_HZ = 35  # of the spectrum, so that a root does not settle on one harmonic
LOWEST_HZ = 150
NEUTRAL_HZ = np.array([480.0, 1500.0, 2500.0])  # of a man
# What a choice of roots costs: each formant's squared log distance from neutral, its bandwidth in
# kHz, each narrow root that it passes over, and its log movement from the last frame.
STRAYING = np.array([0.5, 0.7, 4.0])
BROADNESS, SKIPPING, MOVING = 1.0, 1.0, 6.0
NARROW_HZ = 350
MISSING = 5.0  # for a formant that has no root
BLOCK_FRAMES = 4000


@dataclass(frozen=True, slots=True)
class FormantTracks:
    """Frame `i` is centred at `i * STEP_S`. Formants are NaN where speech is unvoiced or has no such root."""

    frequencies_hz: Doubles  # (frames, 3)
    bandwidths_hz: Doubles  # (frames, 3)
    f0_hz: Doubles  # 0 where unvoiced
    level_db: Doubles  # relative to the loudest frame
    roots_hz: Doubles  # (frames, up to 5) every resonance, lowest first: untracked formants


def track_formants(samples: Samples, sample_rate: int, *, ceiling_hz: float | None = None) -> FormantTracks:
    """Track a recording. The ceiling is by default a man's or a woman's, according to the pitch."""
    samples = checked(samples)
    count = int(len(samples) / sample_rate / STEP_S) + 1
    pitch = track_pitch(samples, sample_rate)
    f0_hz = pitch.f0_hz.take(np.rint(np.arange(count) * STEP_S / pitch.step_s).astype(int), mode="clip")
    voiced = f0_hz > 0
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
        cut = windows[np.rint(block * STEP_S * rate).astype(int)]
        power[block] = cut**2 @ np.hanning(size + 1)
        if voiced[block].any():
            wanted = block[voiced[block]]
            roots[wanted], widths[wanted] = resonances(cut[voiced[block]], rate, order)
    for start, stop in np.flatnonzero(np.diff(voiced, prepend=False, append=False)).reshape(-1, 2):
        chosen = _thread(roots[start:stop], widths[start:stop], NEUTRAL_HZ * ceiling_hz / MAN_CEILING_HZ)
        frequencies[start:stop] = np.take_along_axis(roots[start:stop], chosen, axis=1)
        bandwidths[start:stop] = np.take_along_axis(widths[start:stop], chosen, axis=1)
    level_db = 10 * np.log10(power / (power.max() or 1) + 1e-12)
    return FormantTracks(frequencies, bandwidths, f0_hz, level_db, roots)


def check_ceiling(ceiling_hz: float | None) -> None:
    if ceiling_hz is not None:
        check_range("the formant ceiling", ceiling_hz, 3500, 8000)


def usual_ceiling_hz(f0_hz: Samples) -> float:
    voiced = f0_hz[f0_hz > 0]
    return WOMAN_CEILING_HZ if len(voiced) and np.median(voiced) > WOMAN_F0_HZ else MAN_CEILING_HZ


def resonances(cut: Samples, rate: int, order: int) -> tuple[Doubles, Doubles]:
    """Return each frame's resonances and their bandwidths, lowest first and padded with NaN."""
    emphasised = cut[:, 1:] - np.exp(-2 * np.pi * EMPHASIS_HZ / rate) * cut[:, :-1]
    size = emphasised.shape[1]
    shaped = emphasised * np.hanning(size)
    lags = np.arange(order + 1)
    correlations = np.stack([np.einsum("ij,ij->i", shaped[:, k:], shaped[:, : size - k]) for k in lags], 1)
    correlations *= np.exp(-0.5 * (2 * np.pi * SMOOTHING_HZ * lags / rate) ** 2)
    correlations[:, 0] = correlations[:, 0] * (1 + 1e-6) + 1e-20
    companions = np.tile(np.eye(order, k=-1), (len(cut), 1, 1))
    companions[:, 0] = -levinson(correlations)[:, 1:]
    poles = np.linalg.eigvals(companions)
    hz = np.angle(poles) * rate / (2 * np.pi)
    hz[(hz < LOWEST_HZ) | (hz > rate / 2 - 50)] = np.nan
    widths = np.where(np.isnan(hz), np.nan, -np.log(np.abs(poles) + 1e-12) * rate / np.pi)
    lowest = np.argsort(hz, axis=1)[:, : order // 2]
    return np.take_along_axis(hz, lowest, axis=1), np.take_along_axis(widths, lowest, axis=1)


def _thread(roots: Doubles, widths: Doubles, neutral_hz: Doubles) -> NDArray[np.intp]:
    """Choose three roots in each frame of a voiced stretch, by Viterbi search."""
    choices = np.array(list(combinations(range(roots.shape[1]), 3)))
    passed = np.array(
        [[k < choice[-1] and k not in choice for choice in choices] for k in range(len(roots.T))]
    )
    places = np.log(roots[:, choices] / neutral_hz)
    costs = np.nan_to_num(STRAYING * places**2 + BROADNESS * widths[:, choices] / 1000, nan=MISSING).sum(2)
    costs += SKIPPING * np.nan_to_num(np.maximum(1 - widths / NARROW_HZ / 2, 0)) @ passed
    places = np.nan_to_num(places)
    totals, origins = costs[0], np.zeros(costs.shape, np.intp)
    for frame in range(1, len(costs)):
        arrivals = totals + MOVING * np.abs(places[frame, :, None] - places[frame - 1]).sum(axis=2)
        origins[frame] = arrivals.argmin(axis=1)
        totals = arrivals.min(axis=1) + costs[frame]
    path = [int(totals.argmin())]
    for frame in range(len(costs) - 1, 0, -1):
        path.append(origins[frame, path[-1]])
    return choices[path[::-1]]
