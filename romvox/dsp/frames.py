"""Cutting many frames from a signal at once."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from romvox_inventory.decomposition import Samples

BATCH_SAMPLES = 1 << 17  # frames are worked on in batches that stay in the processor's cache


def batches(sizes: NDArray[Any]) -> Iterator[tuple[NDArray[np.intp], int]]:
    """Yield the indices of frames that fit one power of two, and that power."""
    powers = np.ceil(np.log2(np.maximum(sizes, 16))).astype(int)
    for power in np.unique(powers).tolist():
        members = np.flatnonzero(powers == power)
        step = max(BATCH_SAMPLES >> power, 1)
        for first in range(0, len(members), step):
            yield members[first : first + step], 1 << power


def frames_at(samples: NDArray[Any], starts: NDArray[np.int64], size: int) -> NDArray[Any]:
    """Return `size` samples from each start, with silence outside the signal."""
    indices = starts[:, None] + np.arange(size)
    frames = samples.take(indices, mode="clip")
    if starts.min() < 0 or starts.max() + size > len(samples):
        frames[(indices < 0) | (indices >= len(samples))] = 0
    return frames


def hann(centres: Samples, widths: Samples, size: int) -> Samples:
    """Return one Hann window a row, of any fractional centre and whole width."""
    phase = np.arange(size, dtype=np.float32) - centres[:, None].astype(np.float32)
    phase *= (2 * np.pi / widths[:, None]).astype(np.float32)
    return 0.5 + 0.5 * np.cos(np.clip(phase, -np.pi, np.pi))


def smoothed(spectra: Samples, widths: Samples) -> NDArray[np.float64]:
    """Smooth real spectra along their last axis with Gaussians, of `widths` in cycles a sample."""
    correlations = np.fft.irfft(spectra.astype(np.float64))
    size = correlations.shape[-1]
    lags = np.minimum(np.arange(size), size - np.arange(size))
    spreads = np.minimum(2 * np.pi * lags * widths[..., None], 12)
    return np.fft.rfft(correlations * np.exp(-0.5 * spreads**2)).real
