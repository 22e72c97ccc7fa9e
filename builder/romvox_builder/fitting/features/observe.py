"""Measure, phone by phone, what a speaker's mapping is fitted to."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from romvox.dsp.spectra import BANDS, HOP_S, level_db, mel_spectra_db
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.articulator import Articulator, vocoids_around
from romvox.formant.features.names import FRICATED, VOICED
from romvox.formant.klatt.sources import Doubles
from romvox.formant.rules.language import Tables, table_folders
from romvox.packs import default_language
from romvox.phones import SOUNDS, Manner
from romvox_builder.fitting.formants.measure import Token, measure_corpus, speaker_scale
from romvox_builder.fitting.formants.tracker import WINDOW_S, resonances
from romvox_builder.voice.pipeline import AlignedCorpus
from romvox_builder.voice.readings import Reading
from romvox_builder.voice.transcript import Segmentation
from romvox_builder.voice.workers import Workers
from romvox_inventory.decomposition import Samples

SPACING_HZ = 1000  # between a man's formants
BURST_FRAMES = 3
# The part of a phone whose spectrum is taken. Stops are searched for their burst.
MIDDLE, AFFRICATE_NOISE, STOP_BURST = (0.3, 0.7), (0.55, 0.85), (0.3, 1.0)


@dataclass(frozen=True, slots=True)
class Sample:
    """One spoken sonorant or voiceless obstruent."""

    recording: int
    symbol: str
    beside: str | None  # the vowel or glide that colours a consonant most
    duration_s: float
    features: Doubles
    spectrum_db: Doubles  # mel bands at the engine's sample rate, with the recording's vowels near 0 dB
    upper_hz: Doubles  # F4 to F6, then B4 to B6; NaN where not found


@dataclass(frozen=True, slots=True)
class Observations:
    tokens: list[Token]  # F1 to F3
    samples: list[Sample]
    f0_hz: float
    formant_scale: float
    top_hz: float  # the recordings hold nothing higher

    def halves(self) -> list["Observations"]:
        """Return what was seen in the odd recordings, and in the even ones."""
        return [
            replace(
                self,
                tokens=[token for token in self.tokens if token.recording % 2 == half],
                samples=[sample for sample in self.samples if sample.recording % 2 == half],
            )
            for half in (1, 0)
        ]


def observe(aligned: AlignedCorpus, workers: Workers, ceiling_hz: float | None = None) -> Observations:
    tokens = measure_corpus(aligned, workers, ceiling_hz)
    entries = Tables(table_folders(default_language())).entries
    # F1 says more of how widely a speaker opens the mouth than of the vocal tract's length.
    scale = float(np.sqrt(speaker_scale(tokens, entries)[1:].prod()))
    jobs = list(enumerate(zip(aligned.readings, aligned.segmentations, strict=True)))
    found = workers.map(partial(_sample, aligned.sample_rate, scale), jobs, "Measuring")
    periods = np.concatenate([reading.take.cycles.gaps()[0] for reading in aligned.readings])
    f0_hz = aligned.sample_rate / float(np.median(periods))
    top_hz = min(aligned.sample_rate, SAMPLE_RATE) / 2
    return Observations(tokens, [sample for some in found for sample in some], f0_hz, scale, top_hz)


def _sample(sample_rate: int, scale: float, job: tuple[int, tuple[Reading, Segmentation]]) -> list[Sample]:
    recording, (reading, found) = job
    signal, articulator = reading.take.samples(), Articulator()
    spectra = mel_spectra_db(soxr.resample(signal, sample_rate, SAMPLE_RATE), SAMPLE_RATE)
    upper = _upper_formants(signal, sample_rate, (found.bounds_s[:-1] + found.bounds_s[1:]) / 2, scale)
    samples = []
    for index, (last, coming) in enumerate(vocoids_around(list(found.symbols))):
        symbol = found.symbols[index]
        if symbol not in SOUNDS:
            continue
        features = articulator.noisiest(symbol, bool(found.stressed[index]), last, coming)
        sonorant = features[VOICED] > 0.5 and not features[FRICATED]
        if sonorant or (features[FRICATED] and not features[VOICED]):
            start_s, end_s = found.bounds_s[index : index + 2]
            spectrum = _spectrum(spectra, start_s, end_s, SOUNDS[symbol].manner)
            samples.append(
                Sample(recording, symbol, coming or last, end_s - start_s, features, spectrum, upper[index])
            )
    return samples


def _spectrum(spectra_db: np.ndarray, start_s: float, end_s: float, manner: Manner) -> Doubles:
    shares = {Manner.AFFRICATE: AFFRICATE_NOISE, Manner.STOP: STOP_BURST}.get(manner, MIDDLE)
    first, last = ((start_s + (end_s - start_s) * np.array(shares)) / HOP_S).astype(int)
    first = min(first, len(spectra_db) - 1)
    part = spectra_db[first : max(last, first) + 1]
    if manner is Manner.STOP and len(part) > 2:
        highs = level_db(part[:, BANDS // 3 :])
        first += int(np.argmax(highs[2:] - highs[:-2])) + 2
        part = spectra_db[first : first + BURST_FRAMES]
    return 10 * np.log10(np.mean(10 ** (part / 10.0), axis=0))


def _upper_formants(signal: Samples, sample_rate: int, times_s: Samples, scale: float) -> Doubles:
    """Return (times, 6): the resonances that lie where F4 to F6 are due, and their bandwidths."""
    spacing = SPACING_HZ * scale
    rate = min(round(14 * spacing / 200) * 200, sample_rate)
    size = round(WINDOW_S * rate)
    padded = np.pad(soxr.resample(signal, sample_rate, rate), (size // 2, size))
    windows = sliding_window_view(padded, size + 1)
    cut = windows[np.minimum((times_s * rate).astype(int), len(windows) - 1)]
    roots, widths = resonances(cut, rate, 2 * round(rate / 2 / spacing))
    offsets = np.nan_to_num(np.abs(roots[:, None] / spacing - np.array([[3.5], [4.5], [5.5]])), nan=np.inf)
    nearest, missing = offsets.argmin(axis=2), offsets.min(axis=2) > 0.5
    return np.hstack(
        [np.where(missing, np.nan, np.take_along_axis(part, nearest, 1)) for part in (roots, widths)]
    )
