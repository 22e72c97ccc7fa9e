"""Short-time spectra on the mel scale: what alignment, timbre and joins are all measured on."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from romvox_inventory.decomposition import Samples

Frames = NDArray[np.float32]

HOP_S = 0.005  # frame i is centred on (i + 0.5) * HOP_S
WINDOW_S = 0.02
BANDS = 32
LOWEST_HZ, HIGHEST_HZ = 80.0, 10_000.0


def band_edges_hz(sample_rate: int) -> Samples:
    """Return `BANDS + 2` frequencies: each band rises from one, peaks at the next and ends at the third."""
    low, high = np.log1p(np.array([LOWEST_HZ, min(HIGHEST_HZ, sample_rate / 2)]) / 700)
    return 700 * np.expm1(np.linspace(low, high, BANDS + 2))


@cache
def _bands(sample_rate: int, size: int) -> Frames:
    edges, frequencies = band_edges_hz(sample_rate), fft.rfftfreq(size, 1 / sample_rate)
    triangles = [np.interp(frequencies, edges[band : band + 3], [0, 1, 0]) for band in range(BANDS)]
    return np.array(triangles, np.float32).T


def mel_spectra_db(samples: Samples, sample_rate: int) -> Frames:
    """Return (frames, BANDS) powers in dB. A frame's bands sum to its mean square."""
    width = round(WINDOW_S * sample_rate)
    size = fft.next_fast_len(width, real=True)
    count = max(1, int(len(samples) / sample_rate / HOP_S))
    starts = np.rint((np.arange(count) + 0.5) * HOP_S * sample_rate).astype(int)
    padded = np.pad(samples.astype(np.float32), (width // 2, width))
    window = np.hanning(width).astype(np.float32)
    spectra = fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, width)[starts] * window, size)
    power = (spectra.real**2 + spectra.imag**2) @ _bands(sample_rate, size) * (2 / size / (window @ window))
    return 10 * np.log10(power + 1e-14)


def level_db(spectra_db: Frames) -> Frames:
    """Return each frame's power over all bands."""
    return 10 * np.log10((10 ** (spectra_db / 10)).sum(axis=-1))


def cepstra(spectra_db: Frames, count: int) -> Frames:
    """Return the first `count` mel cepstral coefficients. Distance between them is RMS dB."""
    return fft.dct(spectra_db, norm="ortho", axis=-1)[..., :count] / np.float32(np.sqrt(BANDS))
