"""Measure F3 to F6 of each sound on the mean spectrum of its tokens.

In one token of a high voice these formants are weak, close together and sampled by few harmonics. In a
mean over many tokens the harmonics, which move with the pitch, cancel, and the formants remain. An
all-pole fit to that mean still depends on its band and its order, so several fits are made and the
median is taken.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from romvox.dsp.arrays import Doubles, Floats, Samples
from romvox.dsp.formants import EMPHASIS_HZ
from romvox.dsp.lpc import levinson

WINDOW_S = 0.023
SHARES = np.array([0.35, 0.5, 0.65])  # of a phone: where its windows are centred
GRID_HZ = np.arange(0, 11_000, 40.0)  # of the spectra
# The frequencies below are a man's, and are multiplied by the speaker's scale.
# Each fit's ceiling, and its number of resonances. One or two are spare, and take up the source's slope.
FITS = ((4600, 6), (4800, 6), (5000, 6), (5000, 7), (5400, 7), (5800, 7), (6200, 8), (6600, 8), (7000, 8))
USUAL_HZ = np.array([2500.0, 3350.0, 4000.0])  # F3 to F5, until the speaker's own are known
SIXTH_BAND_HZ = (4900, 7000)  # above the valley that the piriform sinuses cut
BROADEST_HZ = 2000  # a broader resonance shapes the slope, and is no formant
ABOVE_F2 = 1.05
DISTANCE_COST = 30.0  # of a squared log distance from the usual place, against a bandwidth in kHz


def phone_spectra_db(signal: Samples, sample_rate: int, bounds_s: Doubles) -> Floats:
    """Return (phones, GRID_HZ): the pre-emphasised spectrum of the middle of each phone of `signal`."""
    size = round(WINDOW_S * sample_rate)
    emphasised = signal[1:] - np.exp(-2 * np.pi * EMPHASIS_HZ / sample_rate) * signal[:-1]
    windows = sliding_window_view(np.pad(emphasised, (size // 2, size)), size)
    times_s = bounds_s[:-1, None] + np.diff(bounds_s)[:, None] * SHARES
    cut = windows[np.minimum((times_s * sample_rate).astype(int), len(windows) - 1)] * np.hanning(size)
    spectra_db = 10 * np.log10(np.mean(np.abs(np.fft.rfft(cut)) ** 2, axis=1) + 1e-12)
    hz = np.fft.rfftfreq(size, 1 / sample_rate)
    return np.array([np.interp(GRID_HZ, hz, row) for row in spectra_db], np.float32)


def upper_formants(
    spectra_db: Sequence[Samples], f2_hz: Sequence[float], scale: float, top_hz: float
) -> Doubles:
    """Return (sounds, 2, 4): F3 to F6 and their bandwidths in Hz, with NaN for those not found.

    Each sound has a mean spectrum on GRID_HZ and a second formant. `scale` is how far the speaker's
    formants lie above a man's, and the recordings hold nothing above `top_hz`.
    """
    top_hz = min(top_hz, GRID_HZ[-1])
    fits = [(min(hz * scale, top_hz), round(count * min(top_hz / (hz * scale), 1))) for hz, count in FITS]
    candidates = [[_resonances(row, 0, ceiling, count) for ceiling, count in fits] for row in spectra_db]
    usual_hz = USUAL_HZ[USUAL_HZ * scale < 0.9 * top_hz] * scale
    found = np.full((len(spectra_db), 2, 4), np.nan)
    for _ in range(2):  # the second time, the usual places are the speaker's own
        for sound, fitted, lowest_hz in zip(found, candidates, f2_hz, strict=True):
            choices = [
                c for each in fitted if (c := _likeliest(each, usual_hz, ABOVE_F2 * lowest_hz)) is not None
            ]
            if choices:
                sound[:, : len(usual_hz)] = np.median(choices, axis=0)
        if len(heard := found[np.isfinite(found[:, 0, 0]), 0, : len(usual_hz)]):
            usual_hz = np.median(heard, axis=0)
    low_hz, high_hz = np.multiply(SIXTH_BAND_HZ, scale)
    if top_hz > (low_hz + high_hz) / 2:
        for sound, row in zip(found, spectra_db, strict=True):
            if (sixth := _resonances(row, low_hz, min(high_hz, top_hz), 1)).size:
                sound[:, 3] = sixth[:, 0]
    return found


def _resonances(spectrum_db: Samples, low_hz: float, high_hz: float, count: int) -> Doubles:
    """Return (2, up to `count`) frequencies and bandwidths, by linear prediction within one band."""
    power = 10 ** (np.interp(np.linspace(low_hz, high_hz, len(GRID_HZ)), GRID_HZ, spectrum_db) / 10)
    poles = np.roots(levinson(np.fft.irfft(power)[None, : 2 * count + 1])[0])
    poles = poles[poles.imag > 0]
    poles, per_radian = poles[np.argsort(np.angle(poles))], (high_hz - low_hz) / np.pi
    return np.array([low_hz + np.angle(poles) * per_radian, -2 * np.log(np.abs(poles)) * per_radian])


def _likeliest(resonances: Doubles, usual_hz: Doubles, lowest_hz: float) -> Doubles | None:
    """Return the sharp `resonances` nearest to `usual_hz`, one for each, or None if there are too few."""
    hz, widths = kept = resonances[:, (resonances[0] > lowest_hz) & (resonances[1] < BROADEST_HZ)]
    choices = np.array(list(combinations(range(len(hz)), len(usual_hz))), int)
    if not choices.size:
        return None
    costs = DISTANCE_COST * np.log(hz[choices] / usual_hz) ** 2 + widths[choices] / 1000
    return kept[:, choices[costs.sum(axis=1).argmin()]]
