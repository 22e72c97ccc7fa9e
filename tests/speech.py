"""Synthetic speech whose closures and spectrum are known, and measures of it."""

import numpy as np
from scipy import signal

RATE = 16_000
FORMANTS = ((650, 80), (1150, 90), (2600, 140), (3400, 200))


def closure_times(f0_hz, duration_s):
    """`f0_hz` is one pitch, or the two ends of a glide. Voicing keeps 50 ms from either end."""
    times = [0.05]
    while times[-1] < duration_s - 0.05:
        times.append(times[-1] + 1 / np.interp(times[-1], [0, duration_s], np.broadcast_to(f0_hz, 2)))
    return np.array(times[:-1])


def vowel(f0_hz=120, duration_s=0.5, rate=RATE):
    fast = 96_000
    opening = np.linspace(0, 1, round(0.0025 * fast))
    pulses = np.zeros(round(duration_s * fast))
    pulses[np.rint(closure_times(f0_hz, duration_s) * fast).astype(int) - len(opening)] = 1
    pulse = 2 * opening - 3 * opening**2
    samples = np.convolve(pulses, pulse - pulse.mean())[: len(pulses)]
    for centre, width in FORMANTS:
        radius = np.exp(-np.pi * width / fast)
        samples = signal.lfilter(
            [1], [1, -2 * radius * np.cos(2 * np.pi * centre / fast), radius**2], samples
        )
    samples = signal.resample_poly(samples, rate, fast)
    return 0.4 * samples / np.abs(samples).max()


def hiss(duration_s=0.2):
    band = signal.butter(4, (3000, 7000), "bandpass", fs=RATE, output="sos")
    return 0.05 * signal.sosfilt(band, np.random.default_rng(1).standard_normal(round(duration_s * RATE)))


def syllables():
    return np.concatenate([hiss(0.1), vowel((110, 150), 0.3), hiss(0.1), vowel(200, 0.25)])


def snr_db(wanted, found):
    return 10 * np.log10(np.sum(wanted**2) / (np.sum((wanted - found) ** 2) + 1e-30))


def middle(samples):
    return samples[len(samples) // 4 : -len(samples) // 4].astype(float)


def pitch_hz(samples, rate=RATE):
    """Return the pitch of a steady sound, from the first lag at which it nearly repeats."""
    correlations = signal.correlate(samples, samples)[len(samples) - 1 :][: rate // 40]
    peaks, _ = signal.find_peaks(correlations)
    return rate / next(lag for lag in peaks if correlations[lag] > 0.9 * correlations[peaks].max())


def harmonics_db(samples, f0_hz):
    windowed = middle(samples) * np.hanning(len(middle(samples)))
    harmonics = np.arange(f0_hz, 3500, f0_hz)[:, None]
    return 20 * np.log10(np.abs(np.exp(2j * np.pi * harmonics * np.arange(len(windowed)) / RATE) @ windowed))
