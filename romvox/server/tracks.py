"""Contours measured on finished speech, for the inspector to draw."""

import numpy as np

from romvox.dsp.arrays import Doubles, Floats
from romvox.dsp.frames import frames_at

STEP_S = 0.01
ENERGY_WINDOW_S = 0.025
FLOOR_DB = -70.0
AUDIBLE_DB = -50.0  # formants measured below this level are noise
LONGEST_PERIOD_S = 0.025  # pitch marks further apart than this are in different voiced stretches
CEILING_HZ = 5300  # between a man's and a woman's, since a pitch that the user chose tells nothing of size


def frame_times_s(duration_s: float) -> Doubles:
    """Return the times, STEP_S apart, at which speech of that length is measured."""
    return np.arange(int(duration_s / STEP_S) + 1, dtype=np.float64) * STEP_S


def energy_db(samples: Floats, sample_rate: int, times_s: Doubles) -> Doubles:
    """Return the level around each time, against full scale."""
    size = round(ENERGY_WINDOW_S * sample_rate)
    window = np.hanning(size)
    frames = frames_at(samples, np.rint(times_s * sample_rate).astype(np.int64) - size // 2, size)
    return 10 * np.log10(np.maximum(frames**2 @ window / window.sum(), 10 ** (FLOOR_DB / 10)))


def pitch_hz(marks_s: Doubles, times_s: Doubles) -> Doubles:
    """Return the pitch that the marks on either side of each time give, or 0 where there is no voicing."""
    periods_s = np.diff(marks_s, prepend=-np.inf, append=np.inf)[np.searchsorted(marks_s, times_s)]
    return np.where(periods_s <= LONGEST_PERIOD_S, 1 / periods_s, 0)


def formants_hz(samples: Floats, sample_rate: int, times_s: Doubles, f0_hz: Doubles) -> Doubles:
    """Return (3, times): F1 to F3 at `frame_times_s`, given the pitch there. 0 stands for none."""
    from romvox.dsp.formants import track_formants  # it needs scipy, which the other routes do without

    audible = energy_db(samples, sample_rate, times_s) > AUDIBLE_DB
    found = track_formants(samples, sample_rate, f0_hz * audible, step_s=STEP_S, ceiling_hz=CEILING_HZ)
    return np.nan_to_num(found.frequencies_hz.T)
