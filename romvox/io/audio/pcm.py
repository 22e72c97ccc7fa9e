"""Samples as 16-bit and µ-law codes."""

import functools

import numpy as np
from numpy.typing import ArrayLike, NDArray

from romvox.compiled import compiled

FULL_SCALE = 32768


def quantise(samples: NDArray[np.float32], levels: NDArray[np.int16]) -> None:
    """Fill `levels` with the nearest 16-bit values, clipping at full scale."""
    levels[:] = np.rint(samples * np.float32(FULL_SCALE)).clip(-FULL_SCALE, FULL_SCALE - 1)


_quantise = compiled("romvox.io.audio._pcm", quantise)


def to_pcm16(samples: ArrayLike) -> NDArray[np.int16]:
    """Return little-endian 16-bit samples for mono samples with full scale at 1."""
    floats = np.ascontiguousarray(samples, dtype=np.float32)
    levels = np.empty(len(floats), np.int16)
    _quantise(floats, levels)
    return levels.astype("<i2", copy=False)


def to_ulaw(samples: ArrayLike) -> NDArray[np.uint8]:
    """Return ITU-T G.711 µ-law codes."""
    return _ulaw_table()[to_pcm16(samples)]


@functools.cache
def _ulaw_table() -> NDArray[np.uint8]:
    """The code of every 16-bit value. Negative values index from the end."""
    levels = np.arange(2 * FULL_SCALE).astype(np.int16).astype(np.int32)
    biased = np.minimum(np.abs(levels), 32635) + 132
    segment = np.frexp(biased)[1] - 8
    step = (biased >> (segment + 3)) & 0x0F
    return (~((levels < 0) << 7 | segment << 4 | step)).astype(np.uint8)
