"""Judge a take at once: its sound, its ends, and whether it says its text.

There is no model of the new speaker yet, so the phones' models are learned from the bundled voice. They fit
anyone badly, but the right text still fits much better than the same phones in any other order.
"""

import random
from collections.abc import Sequence

import numpy as np
import soxr

import romvox
from romvox.dsp.arrays import Floats, Samples
from romvox.dsp.spectra import HOP_S, level_db, mel_spectra_db
from romvox.likeness import nearest_phone
from romvox.packs import load_pack
from romvox.phones import PAUSE
from romvox_builder import prompts
from romvox_builder.alignment import Aligner, Slot
from romvox_builder.corpus.quality import FRAME_S, check_audio, frame_levels_db, speech_and_background_db

SAMPLE_RATE = 16_000
LESSONS = 40  # sentences that the models are learned from
SPEECH_DB = -25.0  # louder frames, against the vowels, are speech
EDGE_S, EDGE_DB = 0.06, 20.0  # a take whose first or last moments are this near its peak is cut short
NOISY_DB = 30.0  # stricter than a build, since now it can still be mended
PHONES_A_SECOND = 4.0, 32.0  # of speech, without its pauses
FEWEST_PHONES = 12  # the order of fewer says too little
SHUFFLES = 12
MATCH_RATIO = (
    0.8  # of the text's cost to that of its shuffles: right texts reach 0.75, and wrong ones start at 0.82
)
MISMATCH = "it does not match the text"


def _spectra_db(samples: Samples, sample_rate: int) -> Floats:
    spectra_db = mel_spectra_db(soxr.resample(samples, sample_rate, SAMPLE_RATE), SAMPLE_RATE)
    return spectra_db - np.float32(np.percentile(level_db(spectra_db), 90))


def _speech(spectra_db: Floats) -> Floats:
    return spectra_db[level_db(spectra_db) > SPEECH_DB]


class Judge:
    """Finds the faults of takes."""

    def __init__(self) -> None:
        synthesizer, lessons = romvox.Synthesizer(), []
        for line in prompts.own_sentences(load_pack(romvox.load_voice().language))[:LESSONS]:
            for chunk in synthesizer.synthesize(line.text):
                symbols = [phone.symbol for phone in chunk.utterance.phones]
                lessons.append((_spectra_db(chunk.samples, synthesizer.sample_rate), self._slots([symbols])))
        self._phones = sorted({slot.symbol for _, slots in lessons for slot in slots} - {PAUSE})
        self._usual_db = np.concatenate([_speech(spectra_db) for spectra_db, _ in lessons]).mean(axis=0)
        self._aligner = Aligner(self._phones)
        self._aligner.train(lessons)

    def faults(self, samples: Samples, sample_rate: int, words: Sequence[Sequence[str]]) -> list[str]:
        """Return what is wrong with a take of `words`, each given as its phones."""
        found = check_audio(samples, sample_rate)
        if unusable := [cause for cause, skipped in found if skipped]:
            return unusable
        faults = [cause for cause, _ in found if not cause.startswith("noisy")]
        speech_db, background_db = speech_and_background_db(samples, sample_rate)
        levels_db, edge = frame_levels_db(samples, sample_rate), round(EDGE_S / FRAME_S)
        loud_db = max(speech_db - EDGE_DB, (speech_db + background_db) / 2)
        ends = {"start": levels_db[:edge].max() > loud_db, "end": levels_db[-edge:].max() > loud_db}
        if cut := [name for name, is_loud in ends.items() if is_loud]:
            faults.append(f"cut short at the {' and the '.join(cut)}: leave a moment of silence there")
        if speech_db - background_db < NOISY_DB:
            faults.append(f"noisy: speech is only {speech_db - background_db:.0f} dB above the background")
        return faults + [MISMATCH] * (self.mismatch(samples, sample_rate, words) > MATCH_RATIO)

    def mismatch(self, samples: Samples, sample_rate: int, words: Sequence[Sequence[str]]) -> float:
        """Return how badly `words` fit a take, over how badly their phones do when shuffled."""
        spectra_db = _spectra_db(samples, sample_rate)
        known = [[self._known(symbol) for symbol in word] for word in words]
        phones, speech = [symbol for word in known for symbol in word], _speech(spectra_db)
        if not PHONES_A_SECOND[0] <= (len(phones) + 2) / (len(speech) * HOP_S) <= PHONES_A_SECOND[1]:
            return np.inf
        if len(phones) < FEWEST_PHONES:
            return 0.0
        surprise = self._aligner.surprise(spectra_db + (self._usual_db - speech.mean(axis=0)))
        chance, costs = random.Random(0), []
        for _ in range(SHUFFLES):
            shuffled = iter(chance.sample(phones, len(phones)))
            costs.append(
                self._aligner.cost(surprise, self._slots([[next(shuffled) for _ in word] for word in known]))
            )
        cost, usual = self._aligner.cost(surprise, self._slots(known)), float(np.median(costs))
        return cost / usual if np.isfinite(cost) else np.inf

    def _known(self, symbol: str) -> str:
        return symbol if symbol in self._phones else nearest_phone(symbol, self._phones) or self._phones[0]

    @staticmethod
    def _slots(words: Sequence[Sequence[str]]) -> list[Slot]:
        slots = [Slot(PAUSE, 0.5)]
        for symbol in (symbol for word in words for symbol in (*word, PAUSE)):
            if symbol != PAUSE or slots[-1].symbol != PAUSE:
                slots.append(Slot(symbol, 0.1 if symbol == PAUSE else 1))
        return slots
