"""The analysis of a recording of any length, as lines of plain text and of Praat files."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from romvox.dsp.arrays import Doubles, Samples
from romvox.dsp.filters import without_rumble
from romvox.io.audio.read import AudioStream, mono
from romvox.io.praat import Interval, pitch_tier_lines, point_process_lines, textgrid_lines
from romvox_builder.analysis.closures import find_closures
from romvox_builder.analysis.decomposition import DecompositionSettings, decompose
from romvox_builder.analysis.pieces import pieces
from romvox_builder.analysis.pitch import STEP_S, track_pitch
from romvox_inventory.decomposition import Decomposition

SILENCE = 1e-10  # the peak of an empty response, so that it has a level in dB


class Analysed(NamedTuple):
    """One piece of a recording."""

    start_s: float
    end_s: float
    samples: Samples
    f0_hz: Doubles  # every `STEP_S`; 0 where unvoiced
    decomposition: Decomposition | None

    @property
    def parts(self) -> Decomposition:
        assert self.decomposition is not None
        return self.decomposition

    def closures_s(self) -> Doubles:
        return self.start_s + self.parts.closures / self.parts.sample_rate

    def times_s(self) -> Doubles:
        """Return the time of each of `f0_hz`."""
        return self.start_s + STEP_S * np.arange(len(self.f0_hz))


def analyse(audio: AudioStream, settings: DecompositionSettings | None) -> Iterator[Analysed]:
    """Yield each piece's pitch and, given `settings`, its decomposition."""
    rate, last = audio.sample_rate, None
    for piece in pieces(audio):
        if last:  # its last frame is this piece's first
            yield last._replace(f0_hz=last.f0_hz[: round((last.end_s - last.start_s) / STEP_S)])
        speech = without_rumble(mono(piece.channels), rate)
        pitch = track_pitch(speech, rate)
        parts = None
        if settings:
            parts = decompose(speech, rate, settings, cycles=find_closures(speech, rate, pitch))
        last = Analysed(piece.start / rate, (piece.start + len(speech)) / rate, speech, pitch.f0_hz, parts)
    assert last is not None
    yield last


def closures_text(analysed: Iterable[Analysed]) -> Iterator[str]:
    """Yield the time of each closure in seconds, one a line."""
    return (f"{time_s:.6f}\n" for piece in analysed for time_s in piece.closures_s())


def pitch_text(analysed: Iterable[Analysed]) -> Iterator[str]:
    """Yield a line of seconds and hertz for each frame. An unvoiced frame has 0 Hz."""
    for piece in analysed:
        yield from map("{:.3f}\t{:.2f}\n".format, piece.times_s(), piece.f0_hz)


def responses_text(analysed: Iterable[Analysed], with_samples: bool = False) -> Iterator[str]:
    """Yield a tab-separated table of the responses, with a header, and their samples if asked."""
    yield "closure_s\tf0_hz\tstretch\tstart_s\tlength_s\tpeak_db" + "\tsamples" * with_samples + "\n"
    stretches = 0
    for piece in analysed:
        parts, rate = piece.parts, piece.parts.sample_rate
        for index, closure_s in enumerate(piece.closures_s()):
            response = parts.responses.piece(index)
            peak_db = 20 * np.log10(np.abs(response).max(initial=SILENCE))
            line = (
                f"{closure_s:.6f}\t{rate / parts.periods[index]:.2f}\t{stretches + parts.stretches[index]}"
                f"\t{piece.start_s + parts.responses.starts[index] / rate:.6f}\t{len(response) / rate:.6f}"
                f"\t{peak_db:.1f}"
            )
            yield (line + "\t" + " ".join(f"{x:.6g}" for x in response) if with_samples else line) + "\n"
        stretches += int(parts.stretches.max(initial=-1)) + 1


def point_process(analysed: Iterable[Analysed]) -> Iterator[str]:
    """Yield the closures as the text of a Praat PointProcess."""
    closures_s, ends_s = zip(*((piece.closures_s(), _end_s(piece)) for piece in analysed), strict=True)
    return point_process_lines(np.concatenate(closures_s), ends_s[-1])


def pitch_tier(analysed: Iterable[Analysed]) -> Iterator[str]:
    """Yield the voiced frames as the text of a Praat PitchTier."""
    rows = (
        (piece.times_s()[piece.f0_hz > 0], piece.f0_hz[piece.f0_hz > 0], piece.end_s) for piece in analysed
    )
    times_s, f0_hz, ends_s = zip(*rows, strict=True)
    return pitch_tier_lines(np.concatenate(times_s), np.concatenate(f0_hz), max(ends_s[-1], STEP_S))


def text_grid(analysed: Iterable[Analysed]) -> Iterator[str]:
    """Yield the voiced stretches and the numbered responses as the text of a Praat TextGrid.

    Responses overlap and intervals cannot, so each is shown for one period around its closure.
    """
    stretches: list[Doubles] = []  # the edges of each one's responses
    for piece in analysed:
        parts, end_s = piece.parts, _end_s(piece)
        for cycles in np.split(np.arange(len(parts.closures)), np.flatnonzero(np.diff(parts.stretches)) + 1):
            if len(cycles):
                closures, halves = parts.closures[cycles], parts.periods[cycles] / 2
                edges = np.concatenate(
                    [closures[:1] - halves[0], (closures[1:] + closures[:-1]) / 2, closures[-1:] + halves[-1]]
                )
                earliest_s = stretches[-1][-1] if stretches else 0
                stretches.append(np.clip(piece.start_s + edges / parts.sample_rate, earliest_s, end_s))

    def voiced() -> Iterator[Interval]:
        return (Interval(float(edges_s[0]), float(edges_s[-1]), "V") for edges_s in stretches)

    def responses() -> Iterator[Interval]:
        spans_s = (span_s for edges_s in stretches for span_s in pairwise(edges_s.tolist()))
        return (Interval(*span_s, str(number)) for number, span_s in enumerate(spans_s, 1))

    return textgrid_lines({"voiced": voiced, "responses": responses}, end_s)


def _end_s(piece: Analysed) -> float:
    return max(piece.end_s, 1 / piece.parts.sample_rate)  # Praat refuses an object of no length
