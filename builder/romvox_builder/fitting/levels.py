"""Analysis by synthesis: find the levels at which the synthesiser matches a measured spectrum."""

import numpy as np
from scipy.optimize import least_squares

from romvox.dsp.arrays import Doubles, Mask, Samples
from romvox.dsp.spectra import band_edges_hz, level_db, mel_spectra_db
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.mapping import NOISE_LEVELS, FeatureMapping, to_frames
from romvox.formant.klatt.frames import FULL_DB, STEP_S, Frames
from romvox.formant.klatt.synthesiser import synthesise
from romvox.formant.phonation import apply_quality, fit_to_rate

STEADY_S, SETTLING_FRAMES = 0.2, 6  # how long each trial lasts, and how much of either end is left out
TILTS_DB = (0, 3, 6, 10, 15, 20)  # those that are tried
VOICE_BAND_HZ, NOISE_BAND_HZ = (200, 4000), (900, 7600)  # hum and the next vowel's voice lie under the noise
NOISE_RANGE_DB = (0.0, 80.0)
# A resonator that is not needed has no level of its own, so each is tied lightly to the mean of all.
TIE = 0.15
QUIET_DB = 40.0  # at which sounds are tried, far from the synthesiser's limiter


def steady_spectrum_db(frames: Frames, mapping: FeatureMapping) -> Samples:
    """Return the (BANDS,) mel spectrum of steady `frames`, in the voice of the mapping's speaker."""
    frames = Frames(frames.values.copy())
    frames["F0"] = mapping.f0_hz * np.linspace(0.85, 1.15, len(frames))  # sweeps the harmonics over the bands
    apply_quality(frames, mapping.quality)
    fit_to_rate(frames, SAMPLE_RATE)
    spectra = mel_spectra_db(synthesise(frames), SAMPLE_RATE)[SETTLING_FRAMES:-SETTLING_FRAMES]
    return 10 * np.log10(np.mean(10 ** (spectra / 10.0), axis=0))


def steady_frames(features: Doubles, mapping: FeatureMapping) -> Frames:
    """Return STEADY_S of frames that hold one value of each feature."""
    return to_frames(
        np.repeat(features[:, None], round(STEADY_S / STEP_S), axis=1).astype(np.float32), mapping
    )


def bands_within(limits_hz: tuple[float, float], top_hz: float) -> Mask:
    """Return which mel bands lie within `limits_hz`, in a recording with nothing above `top_hz`."""
    centres = band_edges_hz(SAMPLE_RATE)[1:-1]
    return (centres > limits_hz[0]) & (centres < min(limits_hz[1], 0.9 * min(top_hz, SAMPLE_RATE / 2)))


def voicing_levels(
    features: Doubles, spectrum_db: Samples, mapping: FeatureMapping, top_hz: float
) -> tuple[float, float]:
    """Return the dB of AV and of TL to add to `mapping`'s, for `features` to give the mel `spectrum_db`."""
    used, trials = bands_within(VOICE_BAND_HZ, top_hz), []
    for tilt_db in TILTS_DB:
        frames = steady_frames(features, mapping)
        frames["TL"] += tilt_db
        made = steady_spectrum_db(frames, mapping)[used]
        gain_db = level_db(spectrum_db[used]) - level_db(made)
        trials.append((np.abs(spectrum_db[used] - made - gain_db).mean(), float(gain_db), tilt_db))
    return min(trials)[1:]


def noise_levels(features: Doubles, spectrum_db: Samples, mapping: FeatureMapping, top_hz: float) -> Doubles:
    """Return the dB of each of NOISE_LEVELS at which `features` give the mel `spectrum_db`."""
    used, frames, powers = bands_within(NOISE_BAND_HZ, top_hz), steady_frames(features, mapping), []
    frames["AV"] = frames["AH"] = 0
    for sounding in NOISE_LEVELS:
        for name in NOISE_LEVELS:
            frames[name] = QUIET_DB * (name == sounding)
        powers.append(10 ** ((steady_spectrum_db(frames, mapping)[used] - QUIET_DB) / 10))

    def misfit(levels_db: Doubles) -> Doubles:
        made_db = 10 * np.log10(10 ** (levels_db / 10) @ powers)
        return np.append(made_db - spectrum_db[used], TIE * (levels_db - levels_db.mean()))

    return least_squares(misfit, np.full(len(NOISE_LEVELS), FULL_DB - 15), bounds=NOISE_RANGE_DB).x
