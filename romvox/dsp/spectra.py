"""Short-time spectra: the STFT and its inverse, mel spectra, their cepstra (MFCCs) and deltas."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from romvox.dsp.arrays import Doubles, Floats, Indices, Samples

# Frames for filtering. Longer ones part hum from harmonics better, but smear bursts.
FILTER_FRAME_S = 0.023
OVERLAP = 4  # frames that cover each sample; fewer are faster, and make changes of gain heard

# Mel frames, on which alignment, equalisation and joins are all measured.
HOP_S = 0.005  # frame i is centred on (i + 0.5) * HOP_S
WINDOW_S = 0.02
BANDS = 32
LOWEST_HZ, HIGHEST_HZ = 80.0, 10_000.0


def stft(samples: Floats, window: Floats, starts: Indices | slice, size: int) -> np.ndarray:
    """Return the complex (frames, size // 2 + 1) spectra of the windowed frames that begin at `starts`.

    Every frame must lie within `samples`. It is padded with zeros to `size` samples.
    """
    return fft.rfft(sliding_window_view(samples, len(window))[starts] * window, size)


class StftFilter:
    """A filter that varies in time: a signal's STFT, to be given gains and turned back into samples.

    `spectra` is complex, with a row for each of `times_s` and a column for each of `frequencies_hz`.
    """

    def __init__(self, samples: Samples, sample_rate: int) -> None:
        self._length = len(samples)
        self._hop = hop = fft.next_fast_len(round(FILTER_FRAME_S * sample_rate / OVERLAP), real=True)
        size = hop * OVERLAP
        self._window = np.hanning(size + 1)[:-1].astype(np.float32)
        padded = np.pad(samples.astype(np.float32), (size, size + -len(samples) % hop), mode="reflect")
        self.spectra = stft(padded, self._window, slice(None, None, hop), size)
        self.times_s = (np.arange(len(self.spectra)) * hop - size / 2) / sample_rate
        self.frequencies_hz = fft.rfftfreq(size, 1 / sample_rate)

    def filtered(self, gains: Floats) -> Doubles:
        """Multiply `spectra` by amplitude `gains`, and return the samples by weighted overlap-add."""
        hop, window = self._hop, self._window
        frames = fft.irfft(self.spectra * gains, len(window)) * window
        output = np.zeros((len(frames) + OVERLAP - 1, hop))
        for part in range(OVERLAP):
            output[part : part + len(frames)] += frames[:, part * hop : (part + 1) * hop]
        return output.ravel()[len(window) :][: self._length] * hop / (window @ window)


def smooth_spectra(spectra: Samples, widths: Samples) -> Doubles:
    """Smooth real spectra, which run from 0 Hz to half the sample rate along their last axis.

    `widths` gives the standard deviation of each one's Gaussian, in cycles a sample.
    """
    correlations = np.fft.irfft(spectra.astype(np.float64))
    size = correlations.shape[-1]
    lags = np.minimum(np.arange(size), size - np.arange(size))
    spreads = np.minimum(2 * np.pi * lags * widths[..., None], 12)
    return np.fft.rfft(correlations * np.exp(-0.5 * spreads**2)).real


def band_edges_hz(sample_rate: int) -> Samples:
    """Return `BANDS + 2` frequencies, evenly spaced in mels.

    Band `i` is a triangle that rises from frequency `i`, peaks at the next and ends at the one after.
    """
    low, high = np.log1p(np.array([LOWEST_HZ, min(HIGHEST_HZ, sample_rate / 2)]) / 700)
    return 700 * np.expm1(np.linspace(low, high, BANDS + 2))


@cache
def _mel_filters(sample_rate: int, size: int) -> Floats:
    edges, frequencies = band_edges_hz(sample_rate), fft.rfftfreq(size, 1 / sample_rate)
    triangles = [np.interp(frequencies, edges[band : band + 3], [0, 1, 0]) for band in range(BANDS)]
    return np.array(triangles, np.float32).T


def mel_spectra_db(samples: Samples, sample_rate: int) -> Floats:
    """Return the (frames, BANDS) powers of mono `samples` in dB, with a frame every `HOP_S`.

    The powers of a frame's bands sum to its mean square.
    """
    width = round(WINDOW_S * sample_rate)
    size = fft.next_fast_len(width, real=True)
    count = max(1, int(len(samples) / sample_rate / HOP_S))
    starts = np.rint((np.arange(count) + 0.5) * HOP_S * sample_rate).astype(int)
    padded = np.pad(samples.astype(np.float32), (width // 2, width))
    window = np.hanning(width).astype(np.float32)
    spectra = stft(padded, window, starts, size)
    power = (spectra.real**2 + spectra.imag**2) @ _mel_filters(sample_rate, size)
    power = power * (2 / size / (window @ window))
    return 10 * np.log10(power + 1e-14)


def level_db(spectra_db: Floats) -> Floats:
    """Return the total power in dB of spectra that have their bands along the last axis."""
    return 10 * np.log10((10 ** (spectra_db / 10)).sum(axis=-1))


def cepstra(spectra_db: Floats, count: int) -> Floats:
    """Return the first `count` mel cepstral coefficients of spectra of shape (..., BANDS).

    They are scaled so that the distance between two frames is the RMS difference of their spectra in dB.
    """
    return fft.dct(spectra_db, norm="ortho", axis=-1)[..., :count] / np.float32(np.sqrt(BANDS))


def deltas(features: Floats) -> Floats:
    """Return the change a frame in (frames, n) `features`: the slope of a line through five frames.

    The first and last frames stand in for those beyond the ends.
    """
    padded = np.pad(features, ((2, 2), (0, 0)), mode="edge")
    return (padded[3:-1] - padded[1:-3] + 2 * (padded[4:] - padded[:-4])) / 10
