"""Remove rumble, hum and steady noise from a recording."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from romvox_inventory.decomposition import Samples

RUMBLE_HZ = 55.0  # below any speaker's pitch
FRAME_S = 0.023  # longer frames part hum from harmonics better, but smear bursts
OVERLAP = 4
QUIET_SHARE = 0.08  # of the frames, taken to hold noise alone
OVERSUBTRACTION = 2.0  # more leaves less noise, and thins weak fricatives
GAIN_FLOOR = 0.08  # a lower floor is quieter, but what is left starts to twitter
MEMORY = 0.9  # of the decision-directed estimate: steadier gains against softer onsets
# Quietest frames that are less than this far below the loudest are speech: the take has no pause to
# learn from. Between the two figures, trust in them grows.
SURELY_SPEECH_DB, SURELY_NOISE_DB = 12.0, 20.0
SPEECH_BAND_HZ = 200.0, 4000.0


class ShortTime:
    """A recording's short-time spectra, to be given gains and turned back into samples."""

    def __init__(self, samples: Samples, sample_rate: int) -> None:
        self._length = len(samples)
        self._hop = hop = fft.next_fast_len(round(FRAME_S * sample_rate / OVERLAP), real=True)
        size = hop * OVERLAP
        self._window = np.hanning(size + 1)[:-1].astype(np.float32)
        padded = np.pad(samples.astype(np.float32), (size, size + -len(samples) % hop), mode="reflect")
        self.spectra = fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, size)[::hop] * self._window)
        self.times_s = (np.arange(len(self.spectra)) * hop - size / 2) / sample_rate
        self.frequencies_hz = fft.rfftfreq(size, 1 / sample_rate)

    def filtered(self, gains: NDArray[np.float32]) -> Samples:
        hop, window = self._hop, self._window
        frames = fft.irfft(self.spectra * gains, len(window)) * window
        output = np.zeros((len(frames) + OVERLAP - 1, hop))
        for part in range(OVERLAP):
            output[part : part + len(frames)] += frames[:, part * hop : (part + 1) * hop]
        return output.ravel()[len(window) :][: self._length] * hop / (window @ window)


def high_pass_gain(frequencies_hz: Samples, corner_hz: float) -> Samples:
    """Return the magnitude response of a steep high-pass filter."""
    ratio = (frequencies_hz / corner_hz) ** 8
    return ratio / (1 + ratio)


def remove_rumble(samples: Samples, sample_rate: int) -> Samples:
    """Take away DC and everything below `RUMBLE_HZ`, with no phase shift."""
    size = fft.next_fast_len(len(samples) + sample_rate // 10, real=True)
    gain = high_pass_gain(fft.rfftfreq(size, 1 / sample_rate), RUMBLE_HZ)
    return fft.irfft(fft.rfft(samples - samples.mean(), size) * gain, size)[: len(samples)]


def remove_noise(samples: Samples, sample_rate: int) -> Samples:
    """Wiener-filter the steady noise that the recording's quietest frames show.

    The speech-to-noise ratio is decision-directed (Ephraim and Malah 1984), run both forwards and
    backwards so that onsets stay as sharp as endings.
    """
    analysis = ShortTime(samples, sample_rate)
    power = analysis.spectra.real**2 + analysis.spectra.imag**2
    ratio = power / (OVERSUBTRACTION * _noise_spectrum(power, analysis.frequencies_hz))
    gains = np.maximum(_wiener_gains(ratio), _wiener_gains(ratio[::-1])[::-1])
    return analysis.filtered(np.maximum(gains, GAIN_FLOOR))


def _noise_spectrum(power: NDArray[np.float32], frequencies_hz: Samples) -> NDArray[np.float32]:
    loudness = ndimage.uniform_filter1d(np.log(power + 1e-20).mean(axis=1), OVERLAP)
    # Digital silence, as an editor pads with, says nothing of the noise under the speech.
    sounding = np.flatnonzero(ndimage.minimum_filter1d(power.sum(axis=1), 2 * OVERLAP + 1) > 1e-9)
    if not len(sounding):
        return np.full(power.shape[1], 1e-14, np.float32)
    quiet = sounding[np.argsort(loudness[sounding])[: max(OVERLAP, round(QUIET_SHARE * len(sounding)))]]
    noise = power[quiet].mean(axis=0)
    in_band = power[:, slice(*np.searchsorted(frequencies_hz, SPEECH_BAND_HZ))].sum(axis=1) + 1e-20
    headroom_db = 10 * np.log10(np.percentile(in_band[sounding], 95) / in_band[quiet].mean())
    trust_db = np.interp(headroom_db, [SURELY_SPEECH_DB, SURELY_NOISE_DB], [-30, 0])
    return noise * np.float32(10 ** (trust_db / 10)) + 1e-14


def _wiener_gains(ratio: NDArray[np.float32]) -> NDArray[np.float32]:
    fresh = (1 - MEMORY) * np.maximum(ratio - 1, 0)
    gains = np.empty_like(ratio)
    speech = np.zeros(ratio.shape[1], np.float32)
    for frame in range(len(ratio)):
        prior = MEMORY * speech + fresh[frame]
        gains[frame] = gain = prior / (1 + prior)
        speech = gain * gain * ratio[frame]
    return gains
