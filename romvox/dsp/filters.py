"""Preparing a recording for analysis: checking its samples, and removing rumble."""

from typing import Literal

import numpy as np
import soxr
from scipy import fft

from romvox.dsp.arrays import Doubles, Floats, Samples
from romvox.errors import RomvoxError

RUMBLE_HZ = 45.0  # analysis ignores what is lower
INAUDIBLE_HZ = 20.0
SLOPE = 8  # the gain falls as this power of the frequency, 48 dB an octave: steeper rings for longer
CHUNK_S = 8  # filtering in chunks keeps time and memory linear


def checked(samples: Samples) -> Doubles:
    """Return `samples` as 64-bit floats. Raise RomvoxError unless they are one channel of finite numbers."""
    floats = np.asarray(samples, np.float64)
    if floats.ndim != 1 or not np.isfinite(floats).all():
        raise RomvoxError("samples must be one channel of finite numbers")
    return floats


def without_rumble(samples: Samples, sample_rate: int) -> Samples:
    """Return `checked(samples)` less the inaudible rumble, which a new pitch would turn into a buzz."""
    floats = checked(samples)
    return floats - rumble(floats, sample_rate, INAUDIBLE_HZ) if len(floats) else floats


def rumble(
    samples: Samples,
    sample_rate: int,
    cutoff_hz: float = RUMBLE_HZ,
    padding: Literal["symmetric", "mean"] = "symmetric",
) -> Samples:
    """Return the offset and the drift below `cutoff_hz` in mono `samples`, with no delay. Subtract it.

    `padding` is what lies beyond either end: the signal's mirror image, or silence at its mean.
    """
    margin = int(4 * sample_rate / cutoff_hz)
    padded = np.pad(samples, margin, mode=padding)
    drift = np.empty_like(samples)
    step = CHUNK_S * sample_rate
    for start in range(0, len(samples), step):
        chunk = padded[start : start + step + 2 * margin]
        size = fft.next_fast_len(len(chunk), real=True)
        offset = chunk.mean()
        # Two octaves above the cutoff, the rumble's share is under -96 dB.
        kept = fft.rfft(chunk - offset, size)[: int(4 * cutoff_hz * size / sample_rate)]
        kept /= 1 + (np.arange(len(kept)) * sample_rate / size / cutoff_hz) ** SLOPE
        drift[start : start + step] = offset + fft.irfft(kept, size)[margin : len(chunk) - margin]
    return drift


def high_pass_gain(frequencies_hz: Samples, corner_hz: float) -> Samples:
    """Return the gain, from 0 to 1, of the rumble filter at `frequencies_hz`. It is a half at `corner_hz`."""
    ratio = (frequencies_hz / corner_hz) ** SLOPE
    return ratio / (1 + ratio)


def conditioned(samples: Samples, sample_rate: int, new_rate: int) -> Floats:
    """Return mono `samples` resampled to `new_rate` hertz, with no rumble, and scaled to peak near 1."""
    centred = samples - samples.mean()
    centred /= max(centred.max(), -centred.min(), 1e-20)
    signal = centred.astype(np.float32)
    if sample_rate != new_rate:
        signal = soxr.resample(signal, sample_rate, new_rate)
    return signal - rumble(signal, new_rate) if len(signal) else signal
