"""Measures of steady synthetic sounds, for tests."""

import numpy as np
from scipy.signal import welch

from romvox.utterance import Phone, Utterance

RATE = 16_000


def utterance(text, duration_s=0.12, f0_hz=100.0):
    """Make an utterance of spaced phones. `|` parts words, and `ˈ` stresses a vowel."""
    phones = [
        Phone(symbol.lstrip("ˈ"), duration_s, symbol.startswith("ˈ"), -1 if symbol == "_" else word)
        for word, symbols in enumerate(text.split("|"))
        for symbol in symbols.split()
    ]
    return Utterance("ro", tuple(phones), ((0.0, f0_hz),))


def spectrum(samples, rate=RATE):
    """Return frequencies and power, in steps of 10 Hz, without the onset."""
    return welch(samples[rate // 10 :], rate, nperseg=rate // 10)


def band_db(samples, low_hz, high_hz, rate=RATE):
    hz, power = spectrum(samples, rate)
    return 10 * np.log10(power[(hz >= low_hz) & (hz <= high_hz)].sum() + 1e-30)


def h1_h2_db(samples, f0_hz=100):
    return band_db(samples, f0_hz - 20, f0_hz + 20) - band_db(samples, 2 * f0_hz - 20, 2 * f0_hz + 20)


def slope_db(samples, rate=RATE):
    return band_db(samples, 2000, 4000, rate) - band_db(samples, 50, 1000, rate)


def noise_share(samples, f0_hz=100):
    """Return the share of the power that does not repeat from one cycle to the next."""
    period, steady = RATE // f0_hz, samples[RATE // 10 :]
    return np.mean((steady[period:] - steady[:-period]) ** 2) / (2 * np.mean(steady**2))
