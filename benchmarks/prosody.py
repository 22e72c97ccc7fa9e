"""Correlate planned pitch and durations with a speaker's own, on a corpus of read sentences.

The phone boundaries come from the builder's aligner and the pitch from Praat (the `peers` extra).
Each planned contour is stretched, phone by phone, onto the recording's timing.
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import parselmouth

from romvox.engine import Speaker
from romvox.io.audio.read import read_audio
from romvox.io.praat import Interval, read_textgrid
from romvox.packs import load_pack
from romvox.phones import PAUSE, STRESS, VOWELS
from romvox.prosody.planner import plan
from romvox.prosody.tables import load_prosody
from romvox.text.language import load_language
from romvox.text.word import Sentence
from romvox.voices import load_voice
from romvox_builder.corpus.read import read_corpus
from romvox_builder.voice.durations import fit_durations

FOLDS = 5


@dataclass
class Reading:
    sentences: list[Sentence]
    phones: list[Interval]  # pauses left out
    times_s: np.ndarray  # of the voiced frames inside vowels
    semitones: np.ndarray

    @property
    def durations_s(self) -> list[float]:
        return [phone.end_s - phone.start_s for phone in self.phones]


def load_readings(corpus: Path, textgrids: Path) -> list[Reading]:
    language = load_language("ro")
    readings = []
    for recording in read_corpus(corpus).recordings:
        grid = textgrids / f"{recording.id}.TextGrid"
        sentences = list(language.sentences(recording.text or ""))
        phones = (
            [p for p in read_textgrid(grid)["phones"] if p.label not in ("", PAUSE)] if grid.exists() else []
        )
        if not phones or len(phones) != sum(len(w.pronunciation.phones) for s in sentences for w in s):
            print(f"left out {recording.id}: it was not aligned", file=sys.stderr)
            continue
        pitch = parselmouth.Sound(*read_audio(recording.audio)).to_pitch(0.01, 90, 450)
        times_s, f0_hz = pitch.xs(), pitch.selected_array["frequency"]
        in_vowel = [
            (times_s >= start_s) & (times_s < end_s)
            for start_s, end_s, label in phones
            if label.lstrip(STRESS) in VOWELS
        ]
        kept = np.any(in_vowel, axis=0) & (f0_hz > 0)
        readings.append(Reading(sentences, phones, times_s[kept], 12 * np.log2(f0_hz[kept])))
    return readings


def planned_semitones(reading: Reading, intonation: str) -> np.ndarray:
    """Return the planned pitch at the places where the recording's was measured."""
    bounds_s, points, clock_s = [], [], 0.0
    for utterance in plan(reading.sentences, Speaker("ro", 200, frozenset()), intonation=intonation):
        points += [(clock_s + time_s, hz) for time_s, hz in utterance.pitch]
        for phone in utterance.phones:
            if phone.symbol != PAUSE:
                bounds_s += [clock_s, clock_s + phone.duration_s]
            clock_s += phone.duration_s
    own_bounds_s = [time_s for phone in reading.phones for time_s in phone[:2]]
    times_s = np.interp(reading.times_s, own_bounds_s, bounds_s)
    return 12 * np.log2(np.interp(times_s, *zip(*points, strict=True)))


def planned_durations_s(reading: Reading, weights: dict[str, float] | None) -> list[float]:
    utterances = plan(reading.sentences, Speaker("ro", 200, frozenset(), weights))
    return [phone.duration_s for u in utterances for phone in u.phones if phone.symbol != PAUSE]


def example(reading: Reading) -> tuple[Sentence, list[float]]:
    words, end = [], 0
    for word in (word for sentence in reading.sentences for word in sentence):
        end += len(word.pronunciation.phones)
        gap_s = (
            reading.phones[end].start_s - reading.phones[end - 1].end_s if end < len(reading.phones) else 0
        )
        words.append(replace(word, pause_s=gap_s if gap_s > 0.01 else None))
    return words, reading.durations_s


def report_pitch(readings: list[Reading]) -> None:
    print("pitch            mean r  median r  RMS error (semitones, each sentence's mean removed)")
    contours = {name: [planned_semitones(r, name) for r in readings] for name in ("natural", "paper")}
    contours["falling line"] = [-5 * (r.times_s - r.times_s[0]) / np.ptp(r.times_s) for r in readings]
    for name, planned in contours.items():
        pairs = list(zip(planned, [reading.semitones for reading in readings], strict=True))
        r = [np.corrcoef(ours, theirs)[0, 1] for ours, theirs in pairs]
        error = np.sqrt(np.mean([np.var(ours - theirs) for ours, theirs in pairs]))
        print(f"{name:16} {np.mean(r):6.2f} {np.median(r):9.2f} {error:10.2f}")


def report_durations(readings: list[Reading], voice_weights: dict[str, float]) -> None:
    table = load_prosody(load_pack("ro")).durations
    inherent = {name: weight if name.endswith(":always") else 0.0 for name, weight in table.items()}
    folds = [
        fit_durations([example(r) for index, r in enumerate(readings) if index % FOLDS != fold], "ro")
        for fold in range(FOLDS)
    ]
    models = {
        "phone alone": [planned_durations_s(r, inherent) for r in readings],
        "table": [planned_durations_s(r, None) for r in readings],
        "voice": [planned_durations_s(r, voice_weights) for r in readings],
        "fit, held out": [planned_durations_s(r, folds[index % FOLDS]) for index, r in enumerate(readings)],
    }
    measured = np.concatenate([reading.durations_s for reading in readings])
    print(f"durations             r  mean (ms); the speaker's is {1000 * measured.mean():.0f}")
    for name, durations_s in models.items():
        planned = np.concatenate(durations_s)
        print(f"{name:16} {np.corrcoef(planned, measured)[0, 1]:6.2f} {1000 * planned.mean():10.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument(
        "--textgrids", type=Path, help="alignments from an earlier `romvox build --textgrids`"
    )
    parser.add_argument("--voice", help="whose learned durations to compare (default: the bundled voice)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if not args.textgrids:
            build = ["build", args.corpus, "-o", Path(scratch, "voice.h5"), "--textgrids", scratch]
            subprocess.run([sys.executable, "-m", "romvox", *build], check=True, stdout=sys.stderr)
        readings = load_readings(args.corpus, args.textgrids or Path(scratch))
    print(f"{len(readings)} recordings, {sum(len(reading.phones) for reading in readings)} phones")
    report_pitch(readings)
    report_durations(readings, dict(load_voice(args.voice).durations))


if __name__ == "__main__":
    main()
