"""The noise in voiced speech: breath, frication and bursts, which have no pitch to change."""

import numpy as np

from romvox.dsp.frames import batches, frames_at, smoothed
from romvox_builder.analysis.closures import Cycles
from romvox_inventory.decomposition import Samples

BAND_F0 = 4.0  # the bands' standard deviation, in harmonics; narrower ones match by chance
NOISY, PERIODIC = 0.3, 0.6  # a band's correlation with the better of the neighbouring cycles
VOICED_HARMONICS = 3  # these carry the pitch, and always stay with the voice


def voiced_noise(samples: Samples, cycles: Cycles) -> Samples:
    """Return the bands of each cycle that resemble neither the cycle before nor the one after."""
    before, after = cycles.gaps()
    reach = np.maximum(before, after)
    noise = np.zeros(len(samples))
    last = len(reach) - 1
    for rows, size in batches(2.5 * reach + 2):
        frequencies = np.fft.rfftfreq(size)
        starts = cycles.closures[rows].astype(np.int64) - size // 2
        origins = cycles.closures[rows] - starts
        distances = np.arange(size) - origins[:, None]
        sides = np.where(distances < 0, before[rows, None], after[rows, None])
        windows = 0.5 + 0.5 * np.cos(np.pi * np.clip(distances / sides, -1, 1))
        own = np.fft.rfft(frames_at(samples, starts, size) * windows)
        periods = (before[rows] + after[rows]) / 2
        widths = BAND_F0 / periods
        power = np.abs(smoothed(np.abs(own) ** 2, widths))
        likeness = np.zeros_like(power)
        for step in (-1, 1):
            others = np.clip(rows + step, 0, last)
            joined = (others != rows) & (cycles.stretches[others] == cycles.stretches[rows])
            places = cycles.closures[others] - origins
            whole = np.rint(places).astype(np.int64)
            other = np.fft.rfft(frames_at(samples, whole, size) * windows)
            other *= np.exp(2j * np.pi * frequencies * (places - whole)[:, None])
            norm = np.sqrt(power * np.abs(smoothed(np.abs(other) ** 2, widths))) + 1e-30
            likeness = np.maximum(
                likeness, joined[:, None] * smoothed((own * other.conj()).real, widths) / norm
            )
        shares = np.clip((PERIODIC - likeness) / (PERIODIC - NOISY), 0, 1)
        shares *= np.clip(frequencies * periods[:, None] - VOICED_HARMONICS, 0, 1)
        for start, frame in zip(starts.tolist(), np.fft.irfft(own * shares), strict=True):
            low, high = max(start, 0), min(start + size, len(noise))
            noise[low:high] += frame[low - start : high - start]
    return noise
