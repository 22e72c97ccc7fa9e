"""Run engines over items, score what they make, and hold each engine against the first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from romvox.errors import Report, RomvoxError
from romvox_builder.analysis.pitch import track_pitch
from romvox_builder.evaluation import measures
from romvox_builder.evaluation.clips import ORIGINAL, Clip, RecordingShifter, TextSpeaker
from romvox_builder.evaluation.inputs import Item
from romvox_builder.evaluation.recogniser import Recogniser
from romvox_builder.pages import audio_url, spectrogram_url

MAX_MEDIA_BYTES = 100_000_000  # a browser labours under more
CONFIDENCE = 0.95


@dataclass(frozen=True, slots=True)
class ClipScores:
    """What is kept of a `Clip`."""

    item: Item
    engine: str
    pitch: float
    scores: dict[str, float]  # those of `MEASURES` that could be taken
    heard: str | None = None  # by the recogniser
    sound: str | None = None  # data URLs, for the items that the page plays
    picture: str | None = None


@dataclass(slots=True)
class Comparison:
    """The scores of some engines, at some pitch factors, on the items that it has been run over."""

    engines: Sequence[str]  # the others are held against the first
    pitches: Sequence[float]
    about: dict[str, str]  # what a reader needs in order to repeat it
    results: list[ClipScores] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)

    def run(
        self,
        items: Iterable[Item],
        source: RecordingShifter | TextSpeaker,
        recogniser: Recogniser | None,
        players: int,
        report: Report,
    ) -> None:
        """Score every version of each item, and keep the sounds of the first `players` items.

        An item on which one engine fails counts for none, so that all means are over the same items.
        """
        count = media_bytes = 0
        for item in items:
            try:
                clips = list(source.clips(item, report))
            except RomvoxError as error:
                self.skipped.append(f"{item.origin}: {str(error).removeprefix(f'{item.origin}: ')}")
                continue
            results = list(
                _score_clips(item, clips, recogniser, count < players and media_bytes < MAX_MEDIA_BYTES)
            )
            self.results += results
            media_bytes += sum(len(result.sound or "") for result in results)
            count += 1
        if not count:
            others = f"; the other {len(self.skipped) - 1} items failed too" if self.skipped[1:] else ""
            raise RomvoxError(self.skipped[0] + others)
        for cause in self.skipped:
            report(f"skipped {cause}")
        self.about["items"] = str(count)


def _score_clips(
    item: Item, clips: Sequence[Clip], recogniser: Recogniser | None, playable: bool
) -> Iterator[ClipScores]:
    said = item.text
    for clip, samples in zip(
        clips, measures.match_loudness([(c.samples, c.sample_rate) for c in clips]), strict=True
    ):
        scores, heard = _scores(clip), None
        if recogniser:
            heard = recogniser.transcribe(samples, clip.sample_rate)
            if said is None and clip.engine == ORIGINAL:
                said = heard  # for want of a transcript
            else:
                scores["cer_percent"] = recogniser.error_percent(said or "", heard)
        taken = {name: score for name, score in scores.items() if score is not None}
        media = [encode(samples, clip.sample_rate) for encode in (audio_url, spectrogram_url) if playable]
        yield ClipScores(item, clip.engine, clip.pitch, taken, heard, *media)


def _scores(clip: Clip) -> dict[str, float | None]:
    samples = measures.at_measuring_rate(clip.samples, clip.sample_rate)
    f0_hz = track_pitch(samples, measures.RATE).f0_hz
    scores = {"hnr_db": measures.harmonics_to_noise(samples, f0_hz)}
    if clip.target_hz is not None:
        scores["pitch_error_cents"], scores["on_pitch_percent"] = measures.pitch_errors(f0_hz, clip.target_hz)
        if clip.reference is not None:
            reference = measures.at_measuring_rate(clip.reference, clip.sample_rate)
            scores["envelope_db"] = measures.envelope_distortion(
                samples, reference, clip.target_hz, clip.pitch
            )
            if clip.round_trip is not None:
                back = measures.at_measuring_rate(clip.round_trip, clip.sample_rate)
                scores["pesq"] = measures.pesq_score(back, reference)
    return scores


@dataclass(frozen=True, slots=True)
class Estimate:
    """A mean over items, with its confidence interval if there are two or more."""

    mean: float
    low: float | None
    high: float | None
    count: int


@dataclass(frozen=True, slots=True)
class Summary:
    """One engine's result on one measure, at one pitch factor."""

    pitch: float
    engine: str
    measure: str
    score: Estimate
    difference: Estimate | None  # its score less the first engine's, item by item

    @property
    def verdict(self) -> str | None:
        """Say how it stands to the first engine, if the interval leaves out zero."""
        gap = self.difference
        if gap is None or gap.low is None or gap.high is None or gap.low <= 0 <= gap.high:
            return None
        better = measures.MEASURES[self.measure].better
        if not better:
            return "higher" if gap.mean > 0 else "lower"
        return "better" if gap.mean * better > 0 else "worse"


def _estimate(values: Sequence[float]) -> Estimate:
    """Return the mean and Student's interval."""
    mean, count = float(np.mean(values)), len(values)
    if count < 2:
        return Estimate(mean, None, None, count)
    reach = float(special.stdtrit(count - 1, (1 + CONFIDENCE) / 2) * np.std(values, ddof=1) / np.sqrt(count))
    return Estimate(mean, mean - reach, mean + reach, count)


def summarise(comparison: Comparison) -> list[Summary]:
    """Return the mean of each engine, pitch and measure, with its paired difference from the first engine."""
    scores: dict[tuple[float, str, str], dict[str, float]] = defaultdict(dict)
    for result in comparison.results:
        for measure, score in result.scores.items():
            scores[result.pitch, result.engine, measure][result.item.id] = score
    first = comparison.engines[0]
    summaries = []
    for (pitch, engine, measure), own in scores.items():
        base = {} if engine in (first, ORIGINAL) else scores.get((pitch, first, measure), {})
        gaps = [score - base[item] for item, score in own.items() if item in base]
        difference = _estimate(gaps) if gaps else None
        summaries.append(Summary(pitch, engine, measure, _estimate(list(own.values())), difference))
    return summaries
