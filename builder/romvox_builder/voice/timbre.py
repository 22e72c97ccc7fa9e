"""Even out loudness and timbre, so that units from different takes sound like one breath."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from romvox.dsp.spectra import BANDS, Frames, band_edges_hz, level_db
from romvox.phones import PAUSE, SOUNDS, has_closure
from romvox_builder.voice.clean import ShortTime, high_pass_gain
from romvox_builder.voice.tokens import BEFORE_BURST_S, Tokens
from romvox_inventory.decomposition import Samples

# Cosines across the bands that a correction may use. More would start to move formants.
TAKE_DETAIL, PHONE_DETAIL = 8, 5
TAKE_PRIOR_PHONES = 4.0  # a take of this many phones gets half the correction that it seems to need
# How far a single phone is pulled towards the usual. 1 gives the smoothest joins and the least variety.
PHONE_LEVEL_PULL, PHONE_SHAPE_PULL = 0.8, 0.5
MAX_SHAPE_DB, MAX_LEVEL_DB = 9.0, 14.0
SILENCE_FADE_DB_PER_S = 500.0
INVERTED_LIKENESS = -0.4  # correlation with the usual glottal pulse; nearer 0 is no evidence
BELOW_PITCH = 0.55  # of the median pitch: all that lies under this is hum and rumble


def typical(values: NDArray[Any], groups: NDArray[Any]) -> NDArray[Any]:
    """Return, for each row, the median of the rows in its group."""
    result = np.empty_like(values)
    for group in np.unique(groups):
        result[groups == group] = np.median(values[groups == group], axis=0)
    return result


def corrections_db(tokens: Tokens, phones: Sequence[str]) -> Frames:
    """Return the (tokens, BANDS) gains that bring each recorded phone towards its usual spectrum."""
    steady = np.array([symbol != PAUSE and not has_closure(symbol) for symbol in phones])[tokens.phone]
    groups = tokens.phone.astype(int) * 2 + tokens.stressed
    takes = tokens.take.max() + 1
    by_take = np.zeros((takes, BANDS), np.float32)
    for _ in range(2):
        spectra = tokens.spectrum_db + by_take[tokens.take]
        wanted = typical(spectra, groups) - tokens.spectrum_db
        totals = np.zeros((takes, BANDS), np.float32)
        np.add.at(totals, tokens.take[steady], wanted[steady])
        counts = np.bincount(tokens.take[steady], minlength=takes)[:, None]
        by_take = _limited(_smoothed(totals / (counts + TAKE_PRIOR_PHONES), TAKE_DETAIL))
    spectra = tokens.spectrum_db + by_take[tokens.take]
    shape = _smoothed(typical(spectra, groups) - spectra, PHONE_DETAIL)
    shape = _limited(PHONE_SHAPE_PULL * (shape - shape.mean(axis=1, keepdims=True)))
    shape -= (level_db(spectra + shape) - level_db(spectra))[:, None]
    lack = PHONE_LEVEL_PULL * (typical(level_db(spectra), groups) - level_db(spectra))
    by_phone = shape + np.clip(lack, -MAX_LEVEL_DB, MAX_LEVEL_DB)[:, None]
    return (by_take[tokens.take] + _from_neighbours(by_phone, steady, tokens.take)).astype(np.float32)


def polarities(pulses: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return -1 for each take that is upside down beside the rest, whose cycles would cancel in a blend."""
    likeness = pulses @ np.linalg.eigh(pulses.T @ pulses)[1][:, -1]
    return np.where(likeness * np.copysign(1, likeness.sum()) < INVERTED_LIKENESS, -1.0, 1.0)


def _smoothed(spectra_db: NDArray[Any], detail: int) -> Frames:
    return fft.idct(fft.dct(spectra_db, norm="ortho")[:, :detail], n=BANDS, norm="ortho").astype(np.float32)


def _limited(gains_db: Frames) -> Frames:
    level = gains_db.mean(axis=1, keepdims=True)
    return np.clip(level, -MAX_LEVEL_DB, MAX_LEVEL_DB) + np.clip(
        gains_db - level, -MAX_SHAPE_DB, MAX_SHAPE_DB
    )


def _from_neighbours(gains_db: Frames, steady: NDArray[np.bool_], take: NDArray[np.int32]) -> Frames:
    """A stop or a pause has no steady sound to measure, and takes half of what its neighbours get."""
    own = np.where(steady[:, None], gains_db, 0)
    same_take = (take[1:] == take[:-1])[:, None]
    borrowed = np.zeros_like(own)
    borrowed[1:] += own[:-1] * same_take
    borrowed[:-1] += own[1:] * same_take
    return np.where(steady[:, None], own, borrowed / 4)


def silences_s(tokens: Tokens, phones: Sequence[str]) -> NDArray[np.float64]:
    """Return the start and end of the silence in each phone: all of a pause, and a voiceless closure.

    In a room these hold the echo of the sound before, at a pitch that synthesis cannot follow.
    """
    closed = np.array([has_closure(symbol) and not SOUNDS[symbol].voiced for symbol in phones])[tokens.phone]
    start_s, cut_s, _, end_s = tokens.times_s.reshape(-1, 4).T
    until_s = np.where(closed, cut_s + BEFORE_BURST_S / 2, start_s)
    return np.column_stack([start_s, np.where(tokens.phone == phones.index(PAUSE), end_s, until_s)])


def equalise(
    samples: Samples,
    sample_rate: int,
    centres_s: NDArray[np.float64],
    gains_db: Frames,
    silent_s: NDArray[np.float64],
    f0_hz: float,
) -> Samples:
    """Apply `gains_db`, gliding from one phone's centre to the next, and fade out the (n, 2) `silent_s`."""
    analysis = ShortTime(samples, sample_rate)
    times_s, frequencies_hz = analysis.times_s, analysis.frequencies_hz
    bands_db = np.column_stack([np.interp(times_s, centres_s, band) for band in gains_db.T])
    for start_s, end_s in silent_s[silent_s[:, 1] > silent_s[:, 0]]:
        inside = slice(*np.searchsorted(times_s, [start_s, end_s]))
        depth_s = np.minimum(times_s[inside] - start_s, end_s - times_s[inside])
        bands_db[inside] -= SILENCE_FADE_DB_PER_S * np.minimum(depth_s, 0.2)[:, None]
    peaks_hz = band_edges_hz(sample_rate)[1:-1]
    spread = np.array([np.interp(frequencies_hz, peaks_hz, band) for band in np.eye(BANDS)])
    gains = np.exp((bands_db @ spread * (np.log(10) / 20)).astype(np.float32))
    return analysis.filtered(gains * high_pass_gain(frequencies_hz, BELOW_PITCH * f0_hz).astype(np.float32))
