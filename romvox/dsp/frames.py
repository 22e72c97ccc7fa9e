"""Cutting many frames from a signal at once."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.arrays import Indices, Int64s, Samples

BATCH_SAMPLES = 1 << 17  # frames are worked on in batches that stay in the processor's cache


def batches(sizes: NDArray[Any]) -> Iterator[tuple[Indices, int]]:
    """Group frames by the FFT that they need, given the least number of samples in each.

    Yields the indices of some frames, and a power of two that is long enough for all of them.
    """
    powers = np.ceil(np.log2(np.maximum(sizes, 16))).astype(int)
    for power in np.unique(powers).tolist():
        members = np.flatnonzero(powers == power)
        step = max(BATCH_SAMPLES >> power, 1)
        for first in range(0, len(members), step):
            yield members[first : first + step], 1 << power


def frames_at(samples: NDArray[Any], starts: Indices | Int64s, size: int) -> NDArray[Any]:
    """Return the (len(starts), size) frames that begin at those samples, with silence outside the signal."""
    indices = starts[:, None] + np.arange(size)
    frames = samples.take(indices, mode="clip")
    if starts.min() < 0 or starts.max() + size > len(samples):
        frames[(indices < 0) | (indices >= len(samples))] = 0
    return frames


def hann(centres: Samples, widths: Samples, size: int) -> Samples:
    """Return (len(centres), size) Hann windows, given their centres and full widths in fractional samples."""
    phase = np.arange(size, dtype=np.float32) - centres[:, None].astype(np.float32)
    phase *= (2 * np.pi / widths[:, None]).astype(np.float32)
    return 0.5 + 0.5 * np.cos(np.clip(phase, -np.pi, np.pi))
