"""Match loudness, since listeners prefer the louder of two sounds and can tell them apart by it."""

from collections.abc import Sequence

import numpy as np

from romvox_inventory.decomposition import Samples

TARGET_DB, PEAK = -23.0, 0.98
BLOCK_S, GATE_DB = 0.1, -10.0
# The K weighting of ITU-R BS.1770, to within half a decibel: a low cut, and a shelf for the head.
LOW_CUT_HZ, SHELF_HZ, SHELF_DB = 38.1, 1680.0, 4.0


def loudness_db(samples: Samples, sample_rate: int) -> float:
    """Return the K-weighted level of the parts that are not pauses."""
    size = round(BLOCK_S * sample_rate)
    frequencies_hz = np.fft.rfftfreq(len(samples), 1 / sample_rate)
    shelf = (frequencies_hz / SHELF_HZ) ** 4
    gains = np.sqrt((1 + 10 ** (SHELF_DB / 10) * shelf) / (1 + shelf))
    gains *= frequencies_hz**2 / (frequencies_hz**2 + LOW_CUT_HZ**2)
    weighted = np.fft.irfft(np.fft.rfft(samples) * gains, len(samples))
    powers = np.mean(np.pad(weighted, (0, -len(samples) % size)).reshape(-1, size) ** 2, axis=1)
    return float(10 * np.log10(powers[powers >= powers.mean() * 10 ** (GATE_DB / 10)].mean() + 1e-20))


def matched(sounds: Sequence[tuple[Samples, int]]) -> list[Samples]:
    """Bring (samples, sample rate) pairs to one loudness, low enough that none of them clips."""
    even = [samples * 10 ** ((TARGET_DB - loudness_db(samples, rate)) / 20) for samples, rate in sounds]
    headroom = PEAK / max(PEAK, *(np.abs(samples).max() for samples in even))
    return [samples * headroom for samples in even]
