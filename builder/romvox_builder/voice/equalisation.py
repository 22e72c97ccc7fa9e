"""Even out level, timbre and polarity, as far as it takes for all the takes to sound like one recording."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft

from romvox.dsp.arrays import Doubles, Floats, Int32s, Mask, Samples
from romvox.dsp.denoise import echo_strength, remove_echo
from romvox.dsp.filters import high_pass_gain
from romvox.dsp.spectra import BANDS, StftFilter, band_edges_hz, level_db
from romvox.phones import PAUSE, known_stops
from romvox_builder.voice.measurement import PhoneTokens, group_medians
from romvox_builder.voice.takes import Take

VOWEL_LEVEL = 0.1  # RMS of an ordinary vowel, which leaves room for the peaks
TAKE_DETAIL = 8  # cosines across the bands that a correction may use: more would start to move formants
TAKE_PRIOR_PHONES = 6.0  # a take of this many phones gets half the correction that it seems to need
# Takes differ this much in timbre, as RMS over the bands, by what is said in them and how. Only what goes
# beyond it is taken for another microphone or another day.
NATURAL_TIMBRE_DB = 2.0
PHONE_LEVEL_PULL = 0.6  # towards its usual level: 1 gives the smoothest joins and the least variety
MAX_SHAPE_DB, MAX_LEVEL_DB = 9.0, 14.0  # larger corrections would raise the noise with the speech
SILENCE_FADE_DB_PER_S = 500.0  # faster leaves less echo, and clips the ends of sounds
INVERTED_LIKENESS = -0.4  # correlation with the usual glottal pulse; nearer 0 is no evidence
BELOW_PITCH = 0.55  # of the median pitch: all that lies under this is hum and rumble


def phone_gains_db(tokens: PhoneTokens, phones: Sequence[str]) -> Floats:
    """Return the (tokens, BANDS) gains that bring each recorded phone towards its usual spectrum.

    A take that is measurably unlike the rest is corrected as a whole. A single phone keeps its timbre, and
    only has its level moved.
    """
    stops = known_stops(phones)
    steady = np.array([symbol != PAUSE and symbol not in stops for symbol in phones])[tokens.phone]
    groups = tokens.phone.astype(int) * 2 + tokens.stressed
    takes = tokens.take.max() + 1
    by_take = np.zeros((takes, BANDS), np.float32)
    for _ in range(2):
        spectra = tokens.spectrum_db + by_take[tokens.take]
        wanted = group_medians(spectra, groups) - tokens.spectrum_db
        totals = np.zeros((takes, BANDS), np.float32)
        np.add.at(totals, tokens.take[steady], wanted[steady])
        counts = np.bincount(tokens.take[steady], minlength=takes)[:, None]
        by_take = _limited(_smoothed(totals / (counts + TAKE_PRIOR_PHONES), TAKE_DETAIL))
    unevenness = by_take.var(axis=1, keepdims=True) / NATURAL_TIMBRE_DB**2
    by_take *= 1 - 1 / np.maximum(unevenness, 1)
    levels = level_db(tokens.spectrum_db + by_take[tokens.take])
    lack = np.clip(PHONE_LEVEL_PULL * (group_medians(levels, groups) - levels), -MAX_LEVEL_DB, MAX_LEVEL_DB)
    return (by_take[tokens.take] + _from_neighbours(lack[:, None], steady, tokens.take)).astype(np.float32)


@dataclass(frozen=True, slots=True)
class Equaliser:
    """The corrections to one take."""

    echo: float  # the strength of its suppression
    centres_s: Doubles  # of its n phones
    gains_db: Floats  # (n, BANDS) at those centres
    silences_s: Doubles  # (n, 2) the start and end of each that is a pause, which is faded out
    lowest_hz: float  # what lies below this is removed
    scale: float  # negative, to turn the take over

    def apply(self, samples: Samples, sample_rate: int) -> Samples:
        """Return the take's `samples` corrected. The gains glide from one phone's centre to the next."""
        analysis = StftFilter(remove_echo(samples, sample_rate, self.echo), sample_rate)
        times_s, frequencies_hz = analysis.times_s, analysis.frequencies_hz
        bands_db = np.column_stack([np.interp(times_s, self.centres_s, band) for band in self.gains_db.T])
        for start_s, end_s in self.silences_s[self.silences_s[:, 1] > self.silences_s[:, 0]]:
            inside = slice(*np.searchsorted(times_s, [start_s, end_s]))
            depth_s = np.minimum(times_s[inside] - start_s, end_s - times_s[inside])
            bands_db[inside] -= SILENCE_FADE_DB_PER_S * np.minimum(depth_s, 0.2)[:, None]
        peaks_hz = band_edges_hz(sample_rate)[1:-1]
        spread = np.array([np.interp(frequencies_hz, peaks_hz, band) for band in np.eye(BANDS)])
        gains = np.exp((bands_db @ spread * (np.log(10) / 20)).astype(np.float32))
        gains *= high_pass_gain(frequencies_hz, self.lowest_hz).astype(np.float32)
        return analysis.filtered(gains) * self.scale


def make_equalisers(
    takes: Sequence[Take], tokens: PhoneTokens, phones: Sequence[str], gains_db: Floats, denoise: bool
) -> list[Equaliser]:
    """Return an equaliser for each take, which applies its tokens' rows of `phone_gains_db`.

    With `denoise`, they also suppress the room's echo, if there is enough of it to blur the consonants.
    """
    echo = echo_strength([take.spectra_db for take in takes]) if denoise else 0.0
    centres_s = tokens.centres_s()
    silences_s = tokens.times_s[:, (0, 1), (0, 1)] * (tokens.phone == phones.index(PAUSE))[:, None]
    lowest_hz = BELOW_PITCH * tokens.median_f0_hz()
    scales = VOWEL_LEVEL * _polarities(np.array([take.pulse for take in takes]))
    rows = [slice(*ends) for ends in pairwise(np.searchsorted(tokens.take, np.arange(len(takes) + 1)))]
    return [
        Equaliser(echo, centres_s[own], gains_db[own], silences_s[own], lowest_hz, scale)
        for own, scale in zip(rows, scales, strict=True)
    ]


def _smoothed(spectra_db: Samples, detail: int) -> Floats:
    return fft.idct(fft.dct(spectra_db, norm="ortho")[:, :detail], n=BANDS, norm="ortho").astype(np.float32)


def _limited(gains_db: Floats) -> Floats:
    level = gains_db.mean(axis=1, keepdims=True)
    return np.clip(level, -MAX_LEVEL_DB, MAX_LEVEL_DB) + np.clip(
        gains_db - level, -MAX_SHAPE_DB, MAX_SHAPE_DB
    )


def _from_neighbours(gains_db: Floats, steady: Mask, take: Int32s) -> Floats:
    """A stop or a pause has no steady sound to measure, and takes half of what its neighbours get."""
    own = np.where(steady[:, None], gains_db, 0)
    same_take = (take[1:] == take[:-1])[:, None]
    borrowed = np.zeros_like(own)
    borrowed[1:] += own[:-1] * same_take
    borrowed[:-1] += own[1:] * same_take
    return np.where(steady[:, None], own, borrowed / 4)


def _polarities(pulses: Doubles) -> Doubles:
    """Return -1 for each take that is upside down beside the rest, whose cycles would cancel in a blend."""
    likeness = pulses @ np.linalg.eigh(pulses.T @ pulses)[1][:, -1]
    return np.where(likeness * np.copysign(1, likeness.sum()) < INVERTED_LIKENESS, -1.0, 1.0)
