"""Wiener filters that suppress a recording's steady noise and the late echo of its room."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from romvox.dsp.arrays import Floats, Samples
from romvox.dsp.spectra import HOP_S, OVERLAP, StftFilter, level_db

# Noise.
QUIET_SHARE = 0.08  # of the frames, taken to hold noise alone
UNHEARD_DB = 36.0  # noise this far under the speech is left alone, since any filter also costs some speech
OVERSUBTRACTION = 1.5  # more leaves less noise, and thins weak fricatives
NOISE_GAIN_FLOOR = 0.08  # a lower floor is quieter, but what is left starts to twitter
MEMORY = 0.9  # of the decision-directed estimate: steadier gains against softer onsets
# Quietest frames that are less than this far below the loudest are speech: the take has no pause to
# learn from. Between the two figures, trust in them grows.
SURELY_SPEECH_DB, SURELY_NOISE_DB = 12.0, 20.0
SPEECH_PERCENTILE = 90  # of the frames, by power: an ordinary vowel
SPEECH_BAND_HZ = 200.0, 4000.0

# Echo. No sound dies faster than the room lets it, so the fastest falls in level measure the room.
FALL_S = 0.02  # a longer fall ends in the noise, and then measures that
FASTEST_PERCENTILE = 99
FORMANT_BANDS = slice(4, 24)
LOUD_DB = -15.0  # a fall from a lower level may end in the noise
MIN_FRAMES = 2000  # fewer may hold no sudden ending at all
# From a fall of LIVE_DB to one of DRY_DB the strength goes to nothing: on dry speech it only does harm.
LIVE_DB, DRY_DB = 14.5, 20.5
MAX_STRENGTH = 0.8
DELAY_FRAMES = 4  # sound this recent is speech, not echo
DECAY = 0.85  # of the echo's power, in a frame
ECHO_GAIN_FLOOR = 0.12  # a lower floor is drier, and cuts holes in the speech


def remove_noise(samples: Samples, sample_rate: int) -> Samples:
    """Return mono `samples` without the steady noise that their quietest frames show.

    The noise is lowered only until it lies `UNHEARD_DB` under the speech, so a clean recording is untouched.
    The speech-to-noise ratio is decision-directed (Ephraim and Malah 1984), run both forwards and
    backwards so that onsets stay as sharp as endings.
    """
    analysis = StftFilter(samples, sample_rate)
    power = analysis.spectra.real**2 + analysis.spectra.imag**2
    noise = _noise_spectrum(power, analysis.frequencies_hz)
    speech = np.percentile(power.sum(axis=1), SPEECH_PERCENTILE)
    floor = max(np.sqrt(speech / noise.sum()) * 10 ** (-UNHEARD_DB / 20), NOISE_GAIN_FLOOR)
    if floor >= 1:
        return samples
    ratio = power / (OVERSUBTRACTION * noise)
    gains = np.maximum(_wiener_gains(ratio), _wiener_gains(ratio[::-1])[::-1])
    return analysis.filtered(np.maximum(gains, np.float32(floor)))


def _noise_spectrum(power: Floats, frequencies_hz: Samples) -> Floats:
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


def _wiener_gains(ratio: Floats) -> Floats:
    fresh = (1 - MEMORY) * np.maximum(ratio - 1, 0)
    gains = np.empty_like(ratio)
    speech = np.zeros(ratio.shape[1], np.float32)
    for frame in range(len(ratio)):
        prior = MEMORY * speech + fresh[frame]
        gains[frame] = gain = prior / (1 + prior)
        speech = gain * gain * ratio[frame]
    return gains


def echo_strength(spectra_db: Sequence[Floats]) -> float:
    """Return the `strength` for `remove_echo`, from 0 for a dry room to `MAX_STRENGTH`.

    `spectra_db` has the (frames, BANDS) mel spectra of each recording in the room, with speech at 0 dB.
    """
    lag = round(FALL_S / HOP_S)
    levels = [level_db(spectra[:, FORMANT_BANDS]) for spectra in spectra_db]
    falls = np.concatenate([(level[:-lag] - level[lag:])[level[:-lag] > LOUD_DB] for level in levels])
    if len(falls) < MIN_FRAMES:
        return 0.0
    return float(np.interp(np.percentile(falls, FASTEST_PERCENTILE), [LIVE_DB, DRY_DB], [MAX_STRENGTH, 0]))


def remove_echo(samples: Samples, sample_rate: int, strength: float) -> Samples:
    """Return mono `samples` with less late echo (Lebart et al. 2001).

    The echo's power is taken to be `strength` times a delayed, decaying copy of the signal's own.
    """
    if not strength:
        return samples
    analysis = StftFilter(samples, sample_rate)
    power = np.abs(analysis.spectra) ** 2
    late = signal.lfilter([0] * DELAY_FRAMES + [(1 - DECAY) * strength], [1, -DECAY], power, axis=0)
    present, late = ndimage.uniform_filter(power, (3, 5)), ndimage.uniform_filter1d(late, 5, axis=1)
    gains = np.clip(present / (np.abs(present + late) + 1e-12), ECHO_GAIN_FLOOR, 1)
    return analysis.filtered(gains.astype(np.float32))
