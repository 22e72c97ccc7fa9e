"""Measure the formants of every phone in an aligned corpus."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from romvox.errors import RomvoxError
from romvox.formant.rules.coarticulation import Context
from romvox.formant.rules.targets import Entry
from romvox.phones import PAUSE, VOWELS
from romvox_builder.fitting.formants.tracker import STEP_S, Doubles, track_formants, usual_ceiling_hz
from romvox_builder.voice.pipeline import AlignedCorpus
from romvox_builder.voice.readings import Reading
from romvox_builder.voice.transcript import Segmentation, find_words
from romvox_builder.voice.workers import Workers

FORMANTS = ("F1", "F2", "F3")
MIDDLE = 0.4  # of a phone: the part that is measured
MIN_TOKENS = 5  # of a phone, for its median to be worth writing


@dataclass(frozen=True, slots=True)
class Token:
    """One spoken phone whose middle is voiced."""

    recording: int
    context: Context
    duration_s: float
    formants_hz: Doubles  # F1 to F3
    bandwidths_hz: Doubles
    level_db: float  # relative to the loudest moment of its recording


def measure_corpus(aligned: AlignedCorpus, workers: Workers, ceiling_hz: float | None = None) -> list[Token]:
    """Return the corpus's voiced phones. One ceiling serves all its recordings, since it has one speaker."""
    if ceiling_hz is None:
        periods = np.concatenate([reading.take.cycles.gaps()[0] for reading in aligned.readings])
        ceiling_hz = usual_ceiling_hz(aligned.sample_rate / periods)
    jobs = list(enumerate(zip(aligned.readings, aligned.segmentations, strict=True)))
    measured = workers.map(partial(_measure, aligned.sample_rate, ceiling_hz), jobs, "Tracking")
    return [token for tokens in measured for token in tokens]


def _measure(
    sample_rate: int, ceiling_hz: float, job: tuple[int, tuple[Reading, Segmentation]]
) -> list[Token]:
    recording, (reading, found) = job
    tracks = track_formants(reading.take.samples(), sample_rate, ceiling_hz=ceiling_hz)
    words = [word for sentence in find_words(reading.sentences, found) for word in sentence if word]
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
                Token(
                    recording,
                    Context(previous, symbol, coming, found.stressed[index], index in firsts, index in lasts),
                    float(end - start) * STEP_S,
                    np.median(formants[whole], axis=0),
                    np.median(tracks.bandwidths_hz[middle][whole], axis=0),
                    float(tracks.level_db[middle].mean()),
                )
            )
    return tokens


def by_phone(tokens: Iterable[Token]) -> dict[str, list[Token]]:
    groups = defaultdict(list)
    for token in tokens:
        groups[token.context.phone].append(token)
    return dict(groups)


def speaker_scale(tokens: Iterable[Token], entries: Mapping[str, Entry]) -> Doubles:
    """Return how much higher than the tables' each formant of the speaker's vowels lies."""
    ratios = [
        np.median([token.formants_hz for token in group], axis=0)
        / [entries[phone].value(f) for f in FORMANTS]
        for phone, group in by_phone(tokens).items()
        if phone in VOWELS and phone in entries and len(group) >= MIN_TOKENS
    ]
    if not ratios:
        raise RomvoxError(f"the corpus is too small: no vowel is heard {MIN_TOKENS} times")
    return np.exp(np.log(ratios).mean(axis=0))


def format_targets(tokens: Iterable[Token], scale: Doubles, phones: Iterable[str]) -> str:
    """Write each phone's median formants as rows of `targets.txt`, scaled to the tables' voice."""
    groups = by_phone(tokens)
    factors = " ".join(f"{factor:.2f}" for factor in scale)
    lines = [f"# Medians of the speaker's formants, divided by {factors}.", "phone  F1    F2    F3"]
    for phone in phones:
        if len(groups.get(phone, ())) >= MIN_TOKENS:
            medians = np.median([token.formants_hz for token in groups[phone]], axis=0) / scale
            cells = "".join(f"{hz:<6.0f}" for hz in medians)
            lines.append(f"{phone:7}{cells}# {len(groups[phone])} tokens")
    return "\n".join(lines) + "\n"
