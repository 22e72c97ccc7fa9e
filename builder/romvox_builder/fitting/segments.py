"""Measure the formant contours and the lengths of a language's segments (Yiourgalis et al.).

The corpus says how a segment differs from the others that share its phones, and the tables keep each
phone's own size and length. So a speaker's vowels are scaled to the tables' targets one by one, and a
phone's lengths to their own mean, which also removes the aligner's bias at that phone's edges.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from romvox.dsp.arrays import Doubles
from romvox.dsp.formants import STEP_S
from romvox.formant.rules.concatenation import Thesaurus
from romvox.formant.rules.contours import LENGTHS, Segment, contour_times_s, drawn_alone
from romvox.formant.rules.controller import RuleController
from romvox.phones import PAUSE
from romvox.prosody.durations import DurationModel
from romvox_builder.fitting.formants import corpus_ceiling_hz, track_recording
from romvox_builder.fitting.planned import planned_durations_s
from romvox_builder.voice.checking import CheckedRecording
from romvox_builder.voice.pipeline import AlignedCorpus
from romvox_builder.voice.segmentation import Segmentation
from romvox_builder.voice.workers import Workers

FORMANTS = ("F1", "F2")  # in single tokens of a high voice, the tracker too often takes F4 for F3
TIMES_S = contour_times_s(3)  # later in the vowel, the next consonant has more say than its own
OWN_SHARE = 0.7  # of a vowel: the rest is on its way to the next phone
MIN_TOKENS = 5  # of a segment, for a value to be written
MAX_SCATTER = 0.12  # median deviation of a formant's tokens, as a share of it: more means tracking errors
SURE_TOKENS = 10  # a median of this many moves a value half-way from the tables'


@dataclass(frozen=True, slots=True)
class SegmentToken:
    """One spoken segment. What could not be measured is NaN."""

    recording: int
    segment: Segment
    contours_hz: Doubles  # (FORMANTS, TIMES_S) in its last phone
    middle_hz: Doubles  # (FORMANTS,) of that phone
    stretch: Doubles  # of each phone: the logarithm of its duration over the planned one


class MeasuredSegment(NamedTuple):
    """A row of `contours.txt`. What was heard too seldom is NaN."""

    tokens: int
    contours_hz: Doubles
    stretch: Doubles


def measure_segments(
    aligned: AlignedCorpus,
    thesaurus: Thesaurus,
    model: DurationModel,
    workers: Workers,
    ceiling_hz: float | None = None,
) -> list[SegmentToken]:
    """Return the segments of a corpus. `model` is the language's, and `ceiling_hz` the formant tracker's."""
    jobs = []
    for number, (recorded, found) in enumerate(zip(aligned.recordings, aligned.segmentations, strict=True)):
        symbols = [symbol if (symbol,) in thesaurus.segments else PAUSE for symbol in found.symbols]
        spans = [(unit.start, unit.end) for unit in thesaurus.divide(symbols) if unit.kind != PAUSE]
        planned_s = planned_durations_s(recorded.sentences, found, model)
        jobs.append(
            (number, recorded, found, spans, np.log(np.maximum(np.diff(found.bounds_s), STEP_S) / planned_s))
        )
    measure = partial(_measure, aligned.sample_rate, ceiling_hz or corpus_ceiling_hz(aligned))
    return [token for tokens in workers.map(measure, jobs, "Tracking") for token in tokens]


def _measure(
    sample_rate: int,
    ceiling_hz: float,
    job: tuple[int, CheckedRecording, Segmentation, list[tuple[int, int]], Doubles],
) -> list[SegmentToken]:
    number, recorded, found, spans, stretch = job
    tracks = track_recording(recorded.take.samples(), sample_rate, ceiling_hz=ceiling_hz).frequencies_hz
    tokens = []
    for start, end in spans:
        start_s, end_s = found.bounds_s[end - 1 : end + 1]
        times_s = np.append(start_s + TIMES_S, (start_s + end_s) / 2)
        values = tracks.take(np.rint(times_s / STEP_S).astype(int), axis=0, mode="clip").T[: len(FORMANTS)]
        contours_hz = np.where(OWN_SHARE * (end_s - start_s) < TIMES_S, np.nan, values[:, :-1])
        tokens.append(
            SegmentToken(number, found.symbols[start:end], contours_hz, values[:, -1], stretch[start:end])
        )
    return tokens


def _median(rows: Sequence[Doubles]) -> tuple[Doubles, Doubles]:
    """Return the median of each cell's known values, and how far to trust it. Too few give NaN."""
    known = np.ma.masked_invalid(rows)
    counts = known.count(axis=0)
    medians = np.where(counts < MIN_TOKENS, np.nan, np.ma.median(known, axis=0).filled(np.nan))
    return medians, counts / (counts + SURE_TOKENS)


def normalised(tokens: Sequence[SegmentToken], rules: RuleController) -> list[SegmentToken]:
    """Return `tokens` in the voice and at the pace of the tables, with contours only after a consonant."""
    middles, stretches = defaultdict(list), defaultdict(list)
    for token in tokens:
        middles[token.segment[-1]].append(token.middle_hz)
        for symbol, stretch in zip(token.segment, token.stretch, strict=True):
            stretches[symbol].append(np.array([stretch]))
    scales = {
        symbol: _median(rows)[0] / [rules.tables.targets[symbol].value(name) for name in FORMANTS]
        for symbol, rows in middles.items()
    }
    usual = {symbol: _median(rows)[0][0] for symbol, rows in stretches.items()}
    return [
        SegmentToken(
            token.recording,
            token.segment,
            token.contours_hz / (scales[token.segment[-1]][:, None] if len(token.segment) > 1 else np.nan),
            token.middle_hz / scales[token.segment[-1]],
            token.stretch - [usual[symbol] for symbol in token.segment],
        )
        for token in tokens
    ]


def _drawn(rules: RuleController, segment: Segment) -> Doubles:
    return drawn_alone(rules, segment, TIMES_S)[: len(FORMANTS)]


def fit_segments(tokens: Sequence[SegmentToken], rules: RuleController) -> dict[Segment, MeasuredSegment]:
    """Return each segment's medians among `normalised` tokens, shrunk towards what `rules` draw."""
    groups = defaultdict(list)
    for token in tokens:
        groups[token.segment].append(token)
    measured = {}
    for segment, group in sorted(groups.items()):
        drawn = _drawn(rules, segment)
        offsets_hz, trust = _median([token.contours_hz - drawn for token in group])
        scatter_hz, _ = _median([np.abs(token.contours_hz - drawn - offsets_hz) for token in group])
        offsets_hz[scatter_hz > MAX_SCATTER * drawn] = np.nan
        stretch, stretch_trust = _median([token.stretch for token in group])
        measured[segment] = MeasuredSegment(len(group), drawn + trust * offsets_hz, stretch_trust * stretch)
    return measured


def held_out_errors(tokens: Sequence[SegmentToken], rules: RuleController) -> Doubles:
    """Return (2, 3) median absolute errors, of the tables and of a fit to the other half of the recordings.

    They are of F1 and F2 in Hz and of lengths in per cent, wherever that fit has a value.
    """
    errors: list[list[Doubles]] = [[] for _ in range(len(FORMANTS) + 1)]
    drawn = {segment: _drawn(rules, segment) for segment in {token.segment for token in tokens}}
    for half in (0, 1):
        fitted = fit_segments([token for token in tokens if token.recording % 2 != half], rules)
        for token in tokens:
            if token.recording % 2 == half and (own := fitted.get(token.segment)):
                pairs = (
                    np.stack([drawn[token.segment], own.contours_hz], axis=2) - token.contours_hz[..., None]
                )
                lengths = 100 * np.stack([token.stretch, token.stretch - own.stretch], axis=1)
                for found, rows in zip(errors, [*pairs, lengths], strict=True):
                    found.extend(np.abs(rows[np.isfinite(rows).all(axis=1)]))
    return np.array([np.median(found, axis=0) if found else [np.nan] * 2 for found in errors]).T


def format_segments(measured: Mapping[Segment, MeasuredSegment]) -> Iterator[str]:
    """Yield the rows of `contours.txt` for the segments that were heard often enough."""
    for segment, (tokens, contours_hz, stretch) in measured.items():
        cells = []
        if np.isfinite(stretch).any():
            lengths = np.clip(100 * np.exp(np.nan_to_num(stretch)), *LENGTHS)
            cells.append("length " + " ".join(f"{length:3.0f}" for length in lengths))
        for name, values in zip(FORMANTS, contours_hz, strict=True):
            if known := int(np.isfinite(values).cumprod().sum()):
                cells.append(f"{name} " + " ".join(f"{hz:4.0f}" for hz in values[:known]))
        if cells:
            yield f"{'-'.join(segment):6} {'  '.join(cells)}  # {tokens} tokens"
