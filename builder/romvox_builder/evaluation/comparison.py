"""Run engines over items, and keep their scores and a few of their sounds."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from romvox.errors import Report, RomvoxError
from romvox_builder.analysis.pitch import track_pitch
from romvox_builder.evaluation import measures
from romvox_builder.evaluation.clips import ORIGINAL, Clip, Shifting, Speaking
from romvox_builder.evaluation.inputs import Item
from romvox_builder.evaluation.loudness import matched
from romvox_builder.evaluation.recogniser import Recogniser
from romvox_builder.pages.media import audio_url, spectrogram_url

MAX_MEDIA_BYTES = 100_000_000  # a browser labours under more


@dataclass(frozen=True, slots=True)
class Result:
    """One engine's version of one item, at one pitch factor."""

    item: Item
    engine: str
    pitch: float
    scores: dict[str, float]  # those of `MEASURES` that could be taken
    heard: str | None = None  # by the recogniser
    sound: str | None = None  # data URLs, for the items that the page plays
    picture: str | None = None


@dataclass(slots=True)
class Comparison:
    engines: Sequence[str]  # the others are held against the first
    pitches: Sequence[float]
    about: dict[str, str]  # what a reader needs in order to repeat it
    results: list[Result] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)

    def run(
        self,
        items: Iterable[Item],
        source: Shifting | Speaking,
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
                _results(item, clips, recogniser, count < players and media_bytes < MAX_MEDIA_BYTES)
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


def _results(
    item: Item, clips: Sequence[Clip], recogniser: Recogniser | None, playable: bool
) -> Iterator[Result]:
    said = item.text
    for clip, samples in zip(clips, matched([(c.samples, c.sample_rate) for c in clips]), strict=True):
        scores, heard = _scores(clip), None
        if recogniser:
            heard = recogniser.transcribe(samples, clip.sample_rate)
            if said is None and clip.engine == ORIGINAL:
                said = heard  # for want of a transcript
            else:
                scores["cer_percent"] = recogniser.error_percent(said or "", heard)
        taken = {name: score for name, score in scores.items() if score is not None}
        media = [encode(samples, clip.sample_rate) for encode in (audio_url, spectrogram_url) if playable]
        yield Result(item, clip.engine, clip.pitch, taken, heard, *media)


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
