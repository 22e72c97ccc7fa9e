"""Inversion: from a recording to feature trajectories that say it again (Iles and Edmondson, section 5.2).

Pitch, level and noise are measured directly. HIGH, BACK and ROUND are those that best explain the
tracks of F1 to F3: a coarse search over their whole space is followed by a fine one around its result.
Each is a Viterbi search in which no articulator may exceed its speed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import soxr
from scipy.ndimage import convolve1d, uniform_filter1d
from scipy.signal import welch

from romvox.dsp.arrays import Doubles, Floats
from romvox.dsp.filters import checked, rumble
from romvox.dsp.formants import MAN_CEILING_HZ, FormantTracks
from romvox.dsp.spectra import level_db, mel_spectra_db
from romvox.errors import RomvoxError, check_range
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.articulator import Articulator
from romvox.formant.features.mapping import FeatureMapping, to_frames, vowel_formants
from romvox.formant.features.tables import BACK, CONTINUOUS, FEATURES, FRICATED, ROUND, TENSE, VOICED
from romvox.formant.features.trajectories import GAIN_RANGE_DB, MAX_DURATION_S, Trajectories
from romvox.formant.klatt.frames import STEP_S, span
from romvox.formant.quality import RANGES
from romvox_builder.fitting.formants import track_recording
from romvox_builder.fitting.levels import NOISE_BAND_HZ, bands_within, steady_frames, steady_spectrum_db
from romvox_builder.plotting import BLUE, FAINT, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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

FORMANT_WEIGHTS = np.array([1.0, 1.0, 0.25])  # the mapping predicts F3 poorly
TOLERANCE = 0.08  # of a formant's logarithm: a larger miss is more and more taken for a tracking error
MAX_SPEED = 12.5  # whole ranges a second, which is about that of the quickest glide
EFFORT = 0.002  # cost of a frame for each squared unit of speed: more is smoother, and slower to follow
# Rounding and backing both lower F2. Where the formants cannot tell, the lips follow the tongue, as they
# do in most languages: spread up to the first value of BACK, and rounded from the second.
ROUNDED_BACK, ROUNDING_COST = (0.55, 0.9), 1.0
FIXED_TENSE = 0.75  # three formants cannot give a fourth feature
COARSE_FRAMES = 4  # the coarse search takes one frame in so many
COARSE_GRID = (np.linspace(0, 1, 13), np.linspace(0, 1, 13), np.linspace(0, 1, 5))
FINE_GRID = (np.linspace(-0.1, 0.1, 9), np.linspace(-0.1, 0.1, 9), np.linspace(-0.2, 0.2, 5))
SMOOTHING = np.array([1, 2, 3, 2, 1]) / 9  # takes out the steps of the fine grid
BLOCK_FRAMES = 200  # scored at once, which bounds the memory
SCALE_FRAMES, SCALE_STEP = 200, 0.01  # how many frames judge the speaker's size, and how finely
SCALE_PRIOR = 1.0  # cost of the squared log distance from the size that the pitch suggests

MAX_DRAWN_POINTS = 3000  # of one curve


@dataclass(frozen=True, slots=True)
class HeardFormants:
    """The formant tracks that a search has to explain."""

    logs: Doubles  # (frames, 3) logarithms of F1 to F3 in Hz; NaN where unknown
    trust: Doubles  # (frames,) from 0 to 1


@dataclass(frozen=True, slots=True)
class Inversion:
    """The features that were found in a recording, and the formants that led to them."""

    trajectories: Trajectories
    heard_hz: Doubles  # (frames, 3) F1 to F3 as tracked; NaN where unvoiced


def invert(
    samples: Doubles, sample_rate: int, mapping: FeatureMapping, *, formant_scale: float | None = None
) -> Inversion:
    """Return the features of the speech in `samples`, or refuse a recording with no voiced speech.

    `formant_scale` is how much higher the speaker's formants lie than a man's. By default it is estimated.
    """
    samples = checked(samples)
    if formant_scale is not None:
        check_range("the formant scale", formant_scale, *RANGES["formant_scale"])
    if len(samples) > MAX_DURATION_S * sample_rate:
        raise RomvoxError(f"longer than the limit of {MAX_DURATION_S // 60} minutes")
    if not len(samples) or np.ptp(samples) < 2 * SILENT_PEAK:
        raise RomvoxError("it is silent, and inversion needs voiced speech")
    tracks = _checked_tracks(samples, sample_rate, formant_scale)
    if formant_scale is None:
        formant_scale = find_scale(_heard_formants(tracks), mapping, _expected_scale(tracks, mapping))
        tracks = _checked_tracks(samples, sample_rate, formant_scale)
    formants = _heard_formants(tracks)
    found = _sources(samples, sample_rate, tracks, mapping, formant_scale)
    count = len(found)
    found.tracks[:TENSE] = find_movements(formants, mapping, formant_scale)[:count].T
    for _ in range(CORRECTIONS):
        bias = np.zeros_like(formants.logs)
        bias[:count] = _tracker_bias(found, mapping)
        corrected = replace(formants, logs=formants.logs - bias)
        found.tracks[:TENSE] = find_movements(corrected, mapping, formant_scale)[:count].T
    return Inversion(_with_gains(found, mapping), tracks.frequencies_hz[:count])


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
    features[TENSE], features[VOICED] = FIXED_TENSE, voiced
    features[FRICATED] = ~voiced & (levels_db > AUDIBLE_DB)
    features[len(CONTINUOUS) :] = _noise_places(spectra_db, sample_rate, mapping) * features[FRICATED]
    f0_hz = np.interp(np.arange(count), np.flatnonzero(voiced), tracks.f0_hz[:count][voiced])
    return Trajectories(features, f0_hz.astype(np.float32), levels_db.astype(np.float32), scale)


def _trial_copy(found: Trajectories, mapping: FeatureMapping) -> Doubles:
    """Return the sound of `found` at an even gain, one sample longer so that it has every frame."""
    even = replace(found, gain_db=np.full_like(found.gain_db, TRIAL_GAIN_DB))
    return np.pad(even.speak(mapping), (0, 1)).astype(float)


def _tracker_bias(found: Trajectories, mapping: FeatureMapping) -> Doubles:
    """Return how far the tracker misreads the copy, whose formants are known.

    At a high pitch it reads F1 too near a harmonic, and it will have done the same to the recording.
    """
    scale = found.formant_scale
    tracks = track_recording(_trial_copy(found, mapping), SAMPLE_RATE, ceiling_hz=MAN_CEILING_HZ * scale)
    true = model_logs(found.tracks[:TENSE].T.astype(float), mapping) + np.log(scale)
    bias = np.nan_to_num(np.log(tracks.frequencies_hz[: len(found)]) - true)
    return np.where(np.abs(bias) < MAX_BIAS, bias, 0)


def _with_gains(found: Trajectories, mapping: FeatureMapping) -> Trajectories:
    """Turn the recording's levels into the gains that give them."""
    made_db = _levels_db(mel_spectra_db(_trial_copy(found, mapping), SAMPLE_RATE))
    sounding = found.tracks[[VOICED, FRICATED]].any(axis=0)
    gain_db = (TRIAL_GAIN_DB + LOUDEST_DB + found.gain_db - made_db) * sounding
    return replace(found, gain_db=gain_db.clip(GAIN_RANGE_DB[0], MAX_GAIN_DB).astype(np.float32))


def _checked_tracks(samples: Doubles, sample_rate: int, scale: float | None) -> FormantTracks:
    tracks = track_recording(samples, sample_rate, ceiling_hz=scale and MAN_CEILING_HZ * scale)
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


def _heard_formants(tracks: FormantTracks) -> HeardFormants:
    trust = np.interp(tracks.level_db, TRUSTED_DB, (0, 1)) * (tracks.f0_hz > 0)
    return HeardFormants(np.log(tracks.frequencies_hz), trust)


def _expected_scale(tracks: FormantTracks, mapping: FeatureMapping) -> float:
    f0_hz = np.median(tracks.f0_hz[tracks.f0_hz > 0])
    return float(mapping.formant_scale * (f0_hz / mapping.f0_hz) ** SIZE_BY_PITCH)


def _levels_db(spectra_db: Floats) -> Doubles:
    powers = 10 ** (level_db(spectra_db).astype(float) / 10)
    return 10 * np.log10(np.maximum(uniform_filter1d(powers, LEVEL_FRAMES), 1e-14))


def _noise_places(spectra_db: Floats, sample_rate: int, mapping: FeatureMapping) -> Doubles:
    """Return (binary features, frames): those of the noise whose spectrum is most like each frame's."""
    used, articulator = bands_within(NOISE_BAND_HZ, sample_rate / 2), Articulator()
    heard = uniform_filter1d(spectra_db[:, used], NOISE_FRAMES, axis=0)
    noises = [articulator.noisiest(symbol, False, None, None) for symbol in NOISES]
    distances = [
        (heard - steady_spectrum_db(steady_frames(noise, mapping), mapping)[used]).std(axis=1)
        for noise in noises
    ]
    return np.array(noises)[np.argmin(distances, axis=0), len(CONTINUOUS) :].T


def model_logs(positions: Doubles, mapping: FeatureMapping) -> Doubles:
    """Return the logarithms of a man's F1 to F3 for (..., 3) values of HIGH, BACK and ROUND."""
    tracks = np.zeros((len(FEATURES), positions[..., 0].size), np.float32)
    tracks[:TENSE], tracks[TENSE] = positions.reshape(-1, 3).T, FIXED_TENSE
    return np.log(vowel_formants(tracks, mapping.predict(tracks), mapping)[:3]).T.reshape(positions.shape)


def find_scale(formants: HeardFormants, mapping: FeatureMapping, expected: float) -> float:
    """Return the formant scale whose vowels come nearest to `formants`, leaning towards `expected`."""
    heard = np.flatnonzero(formants.trust > 0)
    heard = heard[:: -(-len(heard) // SCALE_FRAMES)]
    positions = _grid_points([np.linspace(0, 1, 21), np.linspace(0, 1, 21), np.linspace(0, 1, 3)])
    positions = positions[_rounding_mismatch(positions) < 0.1]
    logs = model_logs(positions, mapping)
    scales = np.arange(RANGES["formant_scale"][0], RANGES["formant_scale"][1], SCALE_STEP)
    misfits = [
        np.average(
            _misfit(logs + np.log(scale), formants.logs[heard]).min(axis=1), weights=formants.trust[heard]
        )
        for scale in scales
    ]
    return float(scales[np.argmin(misfits + SCALE_PRIOR * np.log(scales / expected) ** 2)].round(2))


def find_movements(formants: HeardFormants, mapping: FeatureMapping, scale: float) -> Doubles:
    """Return the (frames, 3) HIGH, BACK and ROUND that give `formants` at the formant scale `scale`."""
    logs, count = formants.logs - np.log(scale), len(formants.trust)
    sampled = np.arange(0, count, COARSE_FRAMES)
    few = HeardFormants(logs[sampled], formants.trust[sampled])
    coarse = _viterbi(np.zeros((len(sampled), 3)), COARSE_GRID, few, mapping, COARSE_FRAMES * STEP_S)
    centres = np.transpose([np.interp(np.arange(count), sampled, track) for track in coarse.T])
    fine = _viterbi(centres, FINE_GRID, HeardFormants(logs, formants.trust), mapping, STEP_S)
    return convolve1d(fine, SMOOTHING, axis=0, mode="nearest").clip(0, 1)


def _grid_points(axes: Sequence[Doubles]) -> Doubles:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def _misfit(model: Doubles, heard: Doubles) -> Doubles:
    """Return (frames, candidates) costs. `model` is (candidates, 3), or that for each frame."""
    misses = np.nan_to_num(model - heard[:, None], copy=False) / TOLERANCE
    return np.log1p(misses**2) @ FORMANT_WEIGHTS


def _rounding_mismatch(positions: Doubles) -> Doubles:
    return (positions[..., ROUND] - np.interp(positions[..., BACK], ROUNDED_BACK, (0, 1))) ** 2


def _viterbi(
    centres: Doubles, grid: Sequence[Doubles], formants: HeardFormants, mapping: FeatureMapping, step_s: float
) -> Doubles:
    """Return the cheapest path through the points of `grid` around each of `centres`."""
    offsets, shape = _grid_points(grid), [len(axis) for axis in grid]
    totals = np.empty((len(centres), *shape), np.float32)
    for first in range(0, len(centres), BLOCK_FRAMES):
        block = slice(first, first + BLOCK_FRAMES)
        positions = (centres[block, None] + offsets).clip(0, 1)
        costs = _misfit(model_logs(positions, mapping), formants.logs[block]) * formants.trust[block, None]
        totals[block] = (costs + ROUNDING_COST * _rounding_mismatch(positions)).reshape(-1, *shape)

    def efforts(frame: int) -> list[Doubles]:
        """Return, for each articulator, the (from, to) costs of moving into `frame`."""
        costs = []
        for axis, (last, now) in zip(grid, centres[frame - 1 : frame + 1].T, strict=True):
            speed = np.abs((now + axis).clip(0, 1) - (last + axis[:, None]).clip(0, 1)) / step_s
            costs.append(np.where(speed > MAX_SPEED + 1e-6, np.inf, EFFORT * speed**2))
        return costs

    for frame in range(1, len(centres)):
        best = totals[frame - 1] - totals[frame - 1].min()
        for cost in efforts(frame):  # the articulators move independently, so one axis at a time will do
            best = (best[..., None] + cost[:, None, None]).min(axis=0)
        totals[frame] += best
    path = [np.unravel_index(totals[-1].argmin(), shape)]
    for frame in range(len(centres) - 1, 0, -1):
        high, back, rounding = (cost[:, place] for cost, place in zip(efforts(frame), path[-1], strict=True))
        arrivals = totals[frame - 1] + high[:, None, None] + back[:, None] + rounding
        path.append(np.unravel_index(arrivals.argmin(), shape))
    return (centres + offsets.reshape(*shape, 3)[tuple(np.transpose(path[::-1]))]).clip(0, 1)


def inversion_figure(inversion: Inversion, mapping: FeatureMapping, title: str) -> "Figure":
    """Return a figure of the tracked and the modelled formants, above HIGH, BACK and ROUND."""
    found = inversion.trajectories
    shown = slice(None, None, -(-len(found) // MAX_DRAWN_POINTS))
    times_s = (np.arange(len(found)) * STEP_S)[shown]
    made_hz = to_frames(found.tracks[:, shown], mapping).values[span("F1", "F3")] * found.formant_scale
    figure = new_figure(9, 6)
    formants, *features = figure.subplots(1 + TENSE, sharex=True, height_ratios=[4, *[1] * TENSE])
    heard = formants.plot(times_s, inversion.heard_hz[shown], ".", color=FAINT, markersize=3)
    made = formants.plot(times_s, made_hz.T, color=BLUE)
    formants.legend([heard[0], made[0]], ["as tracked", "from the features"], loc="upper right", ncols=2)
    formants.set(title=title, ylabel="F1 to F3 (Hz)", xlim=(0, len(found) * STEP_S), ylim=(0, 4000))
    for axes, name, track in zip(features, FEATURES, found.tracks, strict=False):
        axes.plot(times_s, track[shown], color=BLUE)
        axes.set(ylabel=name, ylim=(-0.05, 1.05), yticks=(0, 1))
    features[-1].set_xlabel("Time (s)")
    return figure
