"""Contours measured on finished speech, for the inspector to draw."""

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.frames import frames_at
from romvox.dsp.lpc import cycle_filters
from romvox.dsp.resample import resample

Values = NDArray[np.float64]

STEP_S = 0.01
ENERGY_WINDOW_S = 0.025
FLOOR_DB = -70.0
AUDIBLE_DB = -50.0  # formants measured below this level are noise
LONGEST_PERIOD_S = 0.025  # pitch marks further apart than this are in different voiced stretches
FORMANT_RATE, FORMANT_ORDER = 10_000, 11  # room for five formants and the slope
PRE_EMPHASIS = 0.97
MIN_FORMANT_HZ, MAX_BANDWIDTH_HZ = 200, 700  # other poles shape the slope


def frame_times_s(duration_s: float) -> Values:
    return np.arange(int(duration_s / STEP_S) + 1, dtype=np.float64) * STEP_S


def energy_db(samples: NDArray[np.float32], sample_rate: int, times_s: Values) -> Values:
    """Return the level around each time, against full scale."""
    size = round(ENERGY_WINDOW_S * sample_rate)
    window = np.hanning(size)
    frames = frames_at(samples, np.rint(times_s * sample_rate).astype(np.int64) - size // 2, size)
    return 10 * np.log10(np.maximum(frames**2 @ window / window.sum(), 10 ** (FLOOR_DB / 10)))


def pitch_hz(marks_s: Values, times_s: Values) -> Values:
    """Return the pitch that the marks on either side of each time give, or 0 where there is no voicing."""
    periods_s = np.diff(marks_s, prepend=-np.inf, append=np.inf)[np.searchsorted(marks_s, times_s)]
    return np.where(periods_s <= LONGEST_PERIOD_S, 1 / periods_s, 0)


def formants_hz(samples: NDArray[np.float32], sample_rate: int, times_s: Values, f0_hz: Values) -> Values:
    """Return F1 to F3 as three rows, from the roots of an all-pole fit. 0 stands for none."""
    found = np.zeros((len(times_s), 3))
    voiced = (f0_hz > 0) & (energy_db(samples, sample_rate, times_s) > AUDIBLE_DB)
    if voiced.any():
        narrow = resample(samples, sample_rate, FORMANT_RATE).astype(np.float64)
        narrow[1:] -= PRE_EMPHASIS * narrow[:-1]
        filters = cycle_filters(
            narrow, times_s[voiced] * FORMANT_RATE, FORMANT_RATE / f0_hz[voiced], FORMANT_ORDER
        )
        companions = np.tile(np.eye(FORMANT_ORDER, k=-1), (len(filters), 1, 1))
        companions[:, 0] = -filters[:, 1:]
        poles = np.linalg.eigvals(companions)
        centres = np.angle(poles) * FORMANT_RATE / (2 * np.pi)
        sharp = np.abs(poles) > np.exp(-np.pi * MAX_BANDWIDTH_HZ / FORMANT_RATE)
        resonant = sharp & (centres > MIN_FORMANT_HZ) & (poles.imag > 0)
        found[voiced] = np.nan_to_num(np.sort(np.where(resonant, centres, np.nan))[:, :3])
    return found.T
