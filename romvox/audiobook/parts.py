"""Speak a book in parts of a few minutes. Each file is named by all that it depends on, for a rerun."""

import contextlib
import gc
import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import NamedTuple

from romvox.audiobook.ffmpeg import Codec, encode
from romvox.batch.job import Job
from romvox.batch.rows import Row
from romvox.documents.document import Block, Chapter, as_html
from romvox.errors import Report, RomvoxError
from romvox.io.audio.formats import FORMATS
from romvox.processes import START_METHOD, become_worker
from romvox.synthesizer import Synthesizer, for_format

PART_CHARACTERS = 6000  # a kill loses at most this much on each core
CHAPTER_GAP_S, PART_GAP_S = 1.8, 0.25  # added to the pause of the last sentence


class Part(NamedTuple):
    """Some blocks of a chapter."""

    chapter: int
    html: str
    closes: bool  # its chapter
    file: Path


class Narrator:
    """Speaks the parts of one book."""

    def __init__(self, job: Job, codec: Codec) -> None:
        self.job, self.codec = job, codec
        self.synthesizer = for_format(
            Synthesizer(**job.settings.arguments()), FORMATS["mp3"]
        )  # AAC has its rates

    def divide(self, chapters: Sequence[Chapter], folder: Path) -> list[Part]:
        """Return the parts of `chapters`, with their files in `folder`."""
        parts = []
        for number, chapter in enumerate(chapters):
            runs = list(_runs(chapter.blocks))
            parts += [Part(number, as_html(run), run is runs[-1], folder) for run in runs]
        keys = self.job.keys(Row("", "", "", f"{self.codec} {part.closes} {part.html}") for part in parts)
        return [
            part._replace(file=folder / f"{key}.{self.codec.stream}")
            for part, key in zip(parts, keys, strict=True)
        ]

    def speak(self, part: Part) -> list[str]:
        """Write a part's file, and return the warnings of its text."""
        warnings: list[str] = []
        sample_rate = self.synthesizer.sample_rate

        def sound() -> Iterator[bytes]:
            for chunk in self.synthesizer.synthesize(part.html, markup="html", report=warnings.append):
                yield chunk.pcm16()
            yield bytes(2 * round((CHAPTER_GAP_S if part.closes else PART_GAP_S) * sample_rate))

        encode(sound(), sample_rate, self.codec, part.file)
        return warnings


def _runs(blocks: list[Block]) -> Iterator[list[Block]]:
    run: list[Block] = []
    size = 0
    for block in blocks:
        if size >= PART_CHARACTERS:
            yield run
            run, size = [], 0
        run.append(block)
        size += len(block.text)
    yield run


_narrator: Narrator  # of a worker process


def _start_worker(narrator: Narrator | tuple[Job, Codec]) -> None:
    global _narrator
    become_worker()
    _narrator = narrator if isinstance(narrator, Narrator) else Narrator(*narrator)


def _speak(part: Part) -> list[str]:
    return _narrator.speak(part)


def speak_parts(
    narrator: Narrator, parts: Sequence[Part], jobs: int, report: Report, done: Callable[[Part], object]
) -> None:
    """Make the files of `parts` in up to `jobs` processes."""
    with contextlib.ExitStack() as stack:
        warnings: Iterator[list[str]] = map(narrator.speak, parts)
        if (count := min(jobs, len(parts))) > 1:
            gc.freeze()  # or each worker's collector would touch, and so copy, every page
            stack.callback(gc.unfreeze)
            given = narrator if START_METHOD == "fork" else (narrator.job, narrator.codec)
            pool = ProcessPoolExecutor(
                count, multiprocessing.get_context(START_METHOD), _start_worker, (given,)
            )
            stack.callback(pool.shutdown, cancel_futures=True)
            warnings = pool.map(_speak, parts)
        try:
            for part, said in zip(parts, warnings, strict=True):
                for warning in said:
                    report(f"chapter {part.chapter + 1}: {warning}")
                done(part)
        except BrokenProcessPool as error:
            raise RomvoxError(
                "a worker was killed, perhaps for lack of memory: a rerun will go on from here"
            ) from error
