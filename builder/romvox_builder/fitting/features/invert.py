"""From a recording to feature trajectories that say it again."""

from dataclasses import dataclass, replace

import numpy as np
import soxr
from scipy.ndimage import uniform_filter1d
from scipy.signal import welch

from romvox.dsp.filters import checked, rumble
from romvox.dsp.spectra import level_db, mel_spectra_db
from romvox.errors import RomvoxError, check_range
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.articulator import Articulator
from romvox.formant.features.mapping import FeatureMapping
from romvox.formant.features.names import CONTINUOUS, FEATURES, FRICATED, TENSE, VOICED
from romvox.formant.features.trajectories import GAIN_RANGE_DB, MAX_DURATION_S, Trajectories
from romvox.formant.klatt.frames import STEP_S
from romvox.formant.klatt.sources import Doubles
from romvox.formant.quality import RANGES
from romvox_builder.fitting.features.levels import NOISE_BAND_HZ, bands, held, held_spectrum_db
from romvox_builder.fitting.features.search import (
    SOME_TENSE,
    Evidence,
    find_movements,
    find_scale,
    model_logs,
)
from romvox_builder.fitting.formants.tracker import MAN_CEILING_HZ, FormantTracks, track_formants

SILENT_PEAK = 1e-4  # three steps of 16-bit audio
# Noise that rings in a formant is now and then taken for voice, but only briefly.
MIN_VOICED_S, MIN_VOICED_SHARE = 0.05, 0.25  # in one stretch, and of the energy
HUM_HZ, MIN_OVERTONE_SHARE, TONE_WINDOW_S = 260, 1e-3, 0.1  # speech has harmonics above its first
TRUSTED_DB = (-40, -15)  # below the loudest frame: formants count for nothing, and in full
AUDIBLE_DB = -45  # a quieter unvoiced frame is a pause
NOISES = ("f", "s", "ʃ", "t")  # the places that unvoiced frames are matched against
NOISE_FRAMES, LEVEL_FRAMES = 7, 3  # smoothing
SIZE_BY_PITCH = 0.3  # formants rise about as this power of a speaker's pitch
CORRECTIONS = 2  # of the tracker's bias; each takes as long as the first search
MAX_BIAS = 0.3  # of a logarithm: more is a lost track
LOUDEST_DB = -15.0  # mean square of the copy's loudest frame
MAX_GAIN_DB = 12.0  # more would only be making up for the onset of a sound
TRIAL_GAIN_DB = -10.0  # keeps the trial that sets the levels away from the limiter


@dataclass(frozen=True, slots=True)
class Inversion:
    trajectories: Trajectories
    heard_hz: Doubles  # (frames, 3) F1 to F3 as tracked; NaN where unvoiced


def invert(
    samples: Doubles, sample_rate: int, mapping: FeatureMapping, *, formant_scale: float | None = None
) -> Inversion:
    """Recover the features of speech. `formant_scale` is the speaker's, and by default is estimated."""
    samples = checked(samples)
    if formant_scale is not None:
        check_range("the formant scale", formant_scale, *RANGES["formant_scale"])
    if len(samples) > MAX_DURATION_S * sample_rate:
        raise RomvoxError(f"longer than the limit of {MAX_DURATION_S // 60} minutes")
    if not len(samples) or np.ptp(samples) < 2 * SILENT_PEAK:
        raise RomvoxError("it is silent, and inversion needs voiced speech")
    tracks = _tracked(samples, sample_rate, formant_scale)
    if formant_scale is None:
        formant_scale = find_scale(_evidence(tracks), mapping, _expected_scale(tracks, mapping))
        tracks = _tracked(samples, sample_rate, formant_scale)
    evidence = _evidence(tracks)
    found = _sources(samples, sample_rate, tracks, mapping, formant_scale)
    count = len(found)
    found.tracks[:TENSE] = find_movements(evidence, mapping, formant_scale)[:count].T
    for _ in range(CORRECTIONS):
        bias = np.zeros_like(evidence.logs)
        bias[:count] = _tracker_bias(found, mapping)
        corrected = replace(evidence, logs=evidence.logs - bias)
        found.tracks[:TENSE] = find_movements(corrected, mapping, formant_scale)[:count].T
    return Inversion(_levelled(found, mapping), tracks.frequencies_hz[:count])


def _sources(
    samples: Doubles, sample_rate: int, tracks: FormantTracks, mapping: FeatureMapping, scale: float
) -> Trajectories:
    """Return all but the tongue and lips. The gain is for now the recording's level below its peak."""
    signal = soxr.resample(samples - samples.mean(), sample_rate, SAMPLE_RATE)
    spectra_db = mel_spectra_db(signal - rumble(signal, SAMPLE_RATE), SAMPLE_RATE)[: len(tracks.f0_hz)]
    count, levels_db = len(spectra_db), _levels_db(spectra_db)
    levels_db -= levels_db.max()
    voiced = tracks.f0_hz[:count] > 0
    features = np.zeros((len(FEATURES), count), np.float32)
    features[TENSE], features[VOICED] = SOME_TENSE, voiced
    features[FRICATED] = ~voiced & (levels_db > AUDIBLE_DB)
    features[len(CONTINUOUS) :] = _places(spectra_db, sample_rate, mapping) * features[FRICATED]
    f0_hz = np.interp(np.arange(count), np.flatnonzero(voiced), tracks.f0_hz[:count][voiced])
    return Trajectories(features, f0_hz.astype(np.float32), levels_db.astype(np.float32), scale)


def _trial(found: Trajectories, mapping: FeatureMapping) -> Doubles:
    """Return the sound of `found` at an even gain, one sample longer so that it has every frame."""
    even = replace(found, gain_db=np.full_like(found.gain_db, TRIAL_GAIN_DB))
    return np.pad(even.speak(mapping), (0, 1)).astype(float)


def _tracker_bias(found: Trajectories, mapping: FeatureMapping) -> Doubles:
    """Return how far the tracker misreads the copy, whose formants are known.

    At a high pitch it reads F1 too near a harmonic, and it will have done the same to the recording.
    """
    scale = found.formant_scale
    tracks = track_formants(_trial(found, mapping), SAMPLE_RATE, ceiling_hz=MAN_CEILING_HZ * scale)
    true = model_logs(found.tracks[:TENSE].T.astype(float), mapping) + np.log(scale)
    bias = np.nan_to_num(np.log(tracks.frequencies_hz[: len(found)]) - true)
    return np.where(np.abs(bias) < MAX_BIAS, bias, 0)


def _levelled(found: Trajectories, mapping: FeatureMapping) -> Trajectories:
    """Turn the recording's levels into the gains that give them."""
    made_db = _levels_db(mel_spectra_db(_trial(found, mapping), SAMPLE_RATE))
    sounding = found.tracks[[VOICED, FRICATED]].any(axis=0)
    gain_db = (TRIAL_GAIN_DB + LOUDEST_DB + found.gain_db - made_db) * sounding
    return replace(found, gain_db=gain_db.clip(GAIN_RANGE_DB[0], MAX_GAIN_DB).astype(np.float32))


def _tracked(samples: Doubles, sample_rate: int, scale: float | None) -> FormantTracks:
    tracks = track_formants(samples, sample_rate, ceiling_hz=scale and MAN_CEILING_HZ * scale)
    usable = np.isfinite(tracks.frequencies_hz[:, 0]) & (tracks.level_db > TRUSTED_DB[0])
    stretches = np.diff(np.flatnonzero(np.diff(usable, prepend=False, append=False)))[::2]
    share = np.average(usable, weights=10 ** (tracks.level_db / 10))
    if stretches.max(initial=0) * STEP_S < MIN_VOICED_S or share < MIN_VOICED_SHARE:
        raise RomvoxError("it holds no voiced speech, and noise or whisper has no formant tracks to invert")
    hz, powers = welch(samples, sample_rate, nperseg=min(len(samples), round(TONE_WINDOW_S * sample_rate)))
    overtones = hz > max(HUM_HZ, 1.5 * np.median(tracks.f0_hz[usable]))
    if powers[overtones].sum() < MIN_OVERTONE_SHARE * powers.sum():
        raise RomvoxError("it holds no voiced speech, only a hum or a tone")
    return tracks


def _evidence(tracks: FormantTracks) -> Evidence:
    trust = np.interp(tracks.level_db, TRUSTED_DB, (0, 1)) * (tracks.f0_hz > 0)
    return Evidence(np.log(tracks.frequencies_hz), trust)


def _expected_scale(tracks: FormantTracks, mapping: FeatureMapping) -> float:
    f0_hz = np.median(tracks.f0_hz[tracks.f0_hz > 0])
    return float(mapping.formant_scale * (f0_hz / mapping.f0_hz) ** SIZE_BY_PITCH)


def _levels_db(spectra_db: np.ndarray) -> Doubles:
    powers = 10 ** (level_db(spectra_db).astype(float) / 10)
    return 10 * np.log10(np.maximum(uniform_filter1d(powers, LEVEL_FRAMES), 1e-14))


def _places(spectra_db: np.ndarray, sample_rate: int, mapping: FeatureMapping) -> Doubles:
    """Return (binary features, frames): those of the noise whose spectrum is most like each frame's."""
    used, articulator = bands(NOISE_BAND_HZ, sample_rate / 2), Articulator()
    heard = uniform_filter1d(spectra_db[:, used], NOISE_FRAMES, axis=0)
    noises = [articulator.noisiest(symbol, False, None, None) for symbol in NOISES]
    distances = [
        (heard - held_spectrum_db(held(noise, mapping), mapping)[used]).std(axis=1) for noise in noises
    ]
    return np.array(noises)[np.argmin(distances, axis=0), len(CONTINUOUS) :].T
