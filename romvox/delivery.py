"""What files, players, batches and HTTP all do between a synthesiser and its listener."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from romvox.errors import Report, RomvoxError

if TYPE_CHECKING:
    from romvox.io.audio.formats import AudioFormat
    from romvox.synthesizer import Chunk, Synthesizer, Text
    from romvox.utterance import Utterance

READ_AHEAD = 128  # phrases


def for_format(synthesizer: Synthesizer, audio_format: AudioFormat) -> Synthesizer:
    """Return `synthesizer`, or its like at the format's own sample rate if none was chosen."""
    chosen = synthesizer._settings.sample_rate
    sample_rate = chosen or audio_format.usual_rate(synthesizer.sample_rate)
    audio_format.check_rate(sample_rate)
    if sample_rate == synthesizer.sample_rate:
        return synthesizer
    return synthesizer.replace(sample_rate=sample_rate)


def audible(synthesizer: Synthesizer, text: Text, markup: str, name: str, report: Report) -> Iterator[Chunk]:
    """Start to speak, and refuse text with nothing to pronounce before any output is opened."""
    return synthesizer.render(pronounceable(synthesizer, text, markup, name, report))


def read_ahead(utterances: Iterator[Utterance]) -> Iterator[Utterance]:
    """Plan many phrases before rendering any, for output that nobody is listening to yet.

    It is a fifth faster, because each stage keeps the processor's caches for longer.
    """
    while planned := list(itertools.islice(utterances, READ_AHEAD)):
        yield from planned


def pronounceable(
    synthesizer: Synthesizer, text: Text, markup: str, name: str, report: Report
) -> Iterator[Utterance]:
    """Return the text's utterances. If there are none, what was skipped becomes part of the error."""
    held: list[str] = []
    tell: Report = held.append
    utterances = synthesizer.utterances(text, markup=markup, name=name, report=lambda line: tell(line))
    first = next(utterances, None)
    if first is None:
        raise RomvoxError(f"{name}: nothing to pronounce" + (f" ({held[0]})" if held else ""))
    tell = report
    for line in held:
        report(line)
    return itertools.chain([first], utterances)


def timed_blocks(
    chunks: Iterable[Chunk], timings: str | os.PathLike[str] | None
) -> Iterator[NDArray[np.float32]]:
    """Yield the samples of `chunks`, and write their times to `timings` if that is given."""
    if timings is None:
        return (chunk.samples for chunk in chunks)
    from romvox.io.timings import check_timings_path

    check_timings_path(timings)
    return _timing(chunks, timings)


def _timing(chunks: Iterable[Chunk], timings: str | os.PathLike[str]) -> Iterator[NDArray[np.float32]]:
    from romvox.io.timings import write_timings

    timed = []
    for chunk in chunks:
        timed.append((chunk.start_s, chunk.utterance))
        yield chunk.samples
    write_timings(timings, timed)
