"""Measure the formants of every phone in an aligned corpus."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from romvox.dsp.arrays import Doubles, Samples
from romvox.dsp.filters import checked
from romvox.dsp.formants import STEP_S, FormantTracks, track_formants, usual_ceiling_hz
from romvox.errors import RomvoxError
from romvox.formant.rules.coarticulation import PhoneContext
from romvox.formant.rules.tables import RuleTables
from romvox.phones import PAUSE, VOWELS
from romvox_builder.analysis.pitch import track_pitch
from romvox_builder.voice.checking import CheckedRecording
from romvox_builder.voice.pipeline import AlignedCorpus
from romvox_builder.voice.segmentation import Segmentation, find_words
from romvox_builder.voice.workers import Workers

FORMANTS = ("F1", "F2", "F3")
MIDDLE = 0.4  # of a phone: the part that is measured
MIN_TOKENS = 5  # of a phone, for its median to be worth writing


@dataclass(frozen=True, slots=True)
class FormantToken:
    """One spoken phone whose middle is voiced."""

    recording: int  # its place in the corpus
    context: PhoneContext
    duration_s: float
    formants_hz: Doubles  # F1 to F3
    bandwidths_hz: Doubles
    level_db: float  # relative to the loudest moment of its recording


def track_recording(samples: Samples, sample_rate: int, *, ceiling_hz: float | None = None) -> FormantTracks:
    """Find a recording's pitch, and return its formants every STEP_S. See `track_formants`."""
    samples = checked(samples)
    pitch = track_pitch(samples, sample_rate)
    times_s = np.arange(int(len(samples) / sample_rate / STEP_S) + 1) * STEP_S
    f0_hz = pitch.f0_hz.take(np.rint(times_s / pitch.step_s).astype(int), mode="clip")
    return track_formants(samples, sample_rate, f0_hz, ceiling_hz=ceiling_hz)


def corpus_ceiling_hz(aligned: AlignedCorpus) -> float:
    """Return the formant ceiling that suits the pitch of a corpus's speaker."""
    periods = np.concatenate([recorded.take.cycles.gaps()[0] for recorded in aligned.recordings])
    return usual_ceiling_hz(aligned.sample_rate / periods)


def measure_corpus(
    aligned: AlignedCorpus, workers: Workers, ceiling_hz: float | None = None
) -> list[FormantToken]:
    """Return the corpus's voiced phones. One ceiling serves all its recordings, since it has one speaker."""
    ceiling_hz = ceiling_hz or corpus_ceiling_hz(aligned)
    jobs = list(enumerate(zip(aligned.recordings, aligned.segmentations, strict=True)))
    measured = workers.map(partial(_measure, aligned.sample_rate, ceiling_hz), jobs, "Tracking")
    return [token for tokens in measured for token in tokens]


def _measure(
    sample_rate: int, ceiling_hz: float, job: tuple[int, tuple[CheckedRecording, Segmentation]]
) -> list[FormantToken]:
    recording, (recorded, found) = job
    tracks = track_recording(recorded.take.samples(), sample_rate, ceiling_hz=ceiling_hz)
    words = [word for sentence in find_words(recorded.sentences, found) for word in sentence if word]
    firsts, lasts = {word[0] for word in words}, {word[-1] for word in words}
    symbols = (PAUSE, *found.symbols, PAUSE)
    tokens = []
    for index, symbol in enumerate(found.symbols):
        start, end = found.bounds_s[index : index + 2] / STEP_S
        margin = (end - start) * (1 - MIDDLE) / 2
        middle = slice(round(start + margin), round(end - margin) + 1)
        formants = tracks.frequencies_hz[middle]
        whole = np.isfinite(formants).all(axis=1)
        if symbol != PAUSE and 2 * whole.sum() > len(formants):
            previous, _, coming = symbols[index : index + 3]
            tokens.append(
                FormantToken(
                    recording,
                    PhoneContext(
                        previous, symbol, coming, found.stressed[index], index in firsts, index in lasts
                    ),
                    float(end - start) * STEP_S,
                    np.median(formants[whole], axis=0),
                    np.median(tracks.bandwidths_hz[middle][whole], axis=0),
                    float(tracks.level_db[middle].mean()),
                )
            )
    return tokens


def by_phone(tokens: Iterable[FormantToken]) -> dict[str, list[FormantToken]]:
    """Return the tokens of each phone's symbol."""
    groups = defaultdict(list)
    for token in tokens:
        groups[token.context.phone].append(token)
    return dict(groups)


def speaker_scale(tokens: Iterable[FormantToken], tables: RuleTables) -> Doubles:
    """Return the factors by which F1 to F3 of the vowels among `tokens` lie above the tables' targets."""
    ratios = [
        np.median([token.formants_hz for token in group], axis=0)
        / [tables.targets[phone].value(f) for f in FORMANTS]
        for phone, group in by_phone(tokens).items()
        if phone in VOWELS and len(group) >= MIN_TOKENS
    ]
    if not ratios:
        raise RomvoxError(f"the corpus is too small: no vowel is heard {MIN_TOKENS} times")
    return np.exp(np.log(ratios).mean(axis=0))


def format_targets(tokens: Iterable[FormantToken], scale: Doubles, phones: Iterable[str]) -> str:
    """Return rows of `targets.txt` with the median formants of `phones`, divided by `speaker_scale`'s."""
    groups = by_phone(tokens)
    factors = " ".join(f"{factor:.2f}" for factor in scale)
    lines = [f"# Medians of the speaker's formants, divided by {factors}.", "phone  F1    F2    F3"]
    for phone in phones:
        if len(groups.get(phone, ())) >= MIN_TOKENS:
            medians = np.median([token.formants_hz for token in groups[phone]], axis=0) / scale
            cells = "".join(f"{hz:<6.0f}" for hz in medians)
            lines.append(f"{phone:7}{cells}# {len(groups[phone])} tokens")
    return "\n".join(lines) + "\n"
