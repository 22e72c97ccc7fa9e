"""Linear prediction: all-pole models of the vocal tract, one for each glottal cycle."""

import numpy as np

from romvox.dsp.arrays import Doubles, Samples
from romvox.dsp.frames import batches, frames_at, hann

FRAME_PERIODS = 3.0  # a Hann frame this long has the same power wherever it falls in the cycle
# How far the spectrum is smoothed, in harmonics. The first keeps formants sharp, for a filter that is
# the whole sound. The second suits one that only carries on a recorded excitation: a pole that
# leant towards an old harmonic would ring at the old pitch.
SHARP_F0, BROAD_F0 = 2 / 3, 1.5
NOISE_FLOOR = 1e-6  # keeps the filter stable where a band is empty
MAX_ORDER = 100


def default_order(sample_rate: int) -> int:
    """Return the usual LPC order: two poles for each kilohertz of bandwidth, and two for the glottis."""
    return min(round(sample_rate / 1000) + 2, MAX_ORDER)


def levinson(correlations: Doubles) -> Doubles:
    """Solve for the inverse filter of each frame by the Levinson-Durbin recursion.

    `correlations` is (frames, order + 1), the autocorrelation from lag 0. The result has the same shape.
    Each row is the coefficients of A(z), beginning with 1, and 1 / A(z) is stable.
    """
    lags = np.ascontiguousarray(correlations.T)
    filters = np.zeros_like(lags)
    filters[0] = 1
    error = lags[0] * (1 + NOISE_FLOOR) + 1e-30
    for order in range(1, len(lags)):
        reflection = -np.einsum("ij,ij->j", filters[:order], lags[order:0:-1]) / error
        reflection = np.clip(reflection, -0.99999, 0.99999)
        filters[1 : order + 1] += reflection * filters[order - 1 :: -1]
        error *= 1 - reflection**2
    return np.ascontiguousarray(filters.T)


def cycle_filters(
    samples: Samples, centres: Samples, periods: Samples, order: int, smoothing_f0: float = SHARP_F0
) -> Doubles:
    """Return the (len(centres), order + 1) inverse filters of mono `samples`, as `levinson` gives them.

    Each is fitted to `FRAME_PERIODS` of its own pitch period around its centre, both given in samples.
    The spectrum is first smoothed over `smoothing_f0` harmonics, which keeps the pitch out of the filter.
    """
    correlations = np.zeros((len(centres), order + 1))
    for rows, size in batches(FRAME_PERIODS * periods + order + 2):
        period = periods[rows]
        starts = centres[rows].astype(np.int64) - size // 2
        frames = frames_at(samples, starts, size) * hann(centres[rows] - starts, FRAME_PERIODS * period, size)
        spectra = np.fft.rfft(frames.astype(np.float64))
        power = spectra.real**2 + spectra.imag**2
        # There is no harmonic below the first, and a filter would spend poles on that hole.
        first = np.rint(size / period).astype(int)[:, None]
        low = power[:, : first.max()]
        np.copyto(low, np.take_along_axis(power, first, axis=1), where=np.arange(low.shape[1]) < first)
        smoothing = np.sinc(smoothing_f0 * np.arange(order + 1) / period[:, None])
        correlations[rows] = np.fft.irfft(power)[:, : order + 1] * smoothing
    return levinson(correlations)
