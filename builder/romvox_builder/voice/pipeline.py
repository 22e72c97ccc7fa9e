"""Build a voice from a corpus."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from romvox.errors import RomvoxError, check_range, warn
from romvox.folders import cache_folder, make_folder
from romvox.io.praat import format_textgrid
from romvox.phones import PAUSE
from romvox.processes import available_cores
from romvox_builder.alignment.aligner import ROUNDS
from romvox_builder.corpus.read import read_corpus
from romvox_builder.corpus.recording import Corpus, Problem
from romvox_builder.voice.assemble import Assembly
from romvox_builder.voice.readings import UNDETERMINED, Reading, front_end, read_all, usual_sample_rate
from romvox_builder.voice.rhythm import fit_durations
from romvox_builder.voice.segment import segment
from romvox_builder.voice.settings import BuildSettings
from romvox_builder.voice.tokens import measure
from romvox_builder.voice.transcript import Segmentation, timed_sentences, word_intervals
from romvox_builder.voice.workers import Workers
from romvox_inventory.atomic import write_text
from romvox_inventory.schema import MAX_PHONES
from romvox_inventory.version import VERSION
from romvox_inventory.voice import Voice

DEFAULT_BUILD = BuildSettings()
MAX_JOBS = 256
PathLike = str | os.PathLike[str]


def _warn(problem: Problem) -> None:
    warn(str(problem))


@dataclass(frozen=True, slots=True)
class AlignedCorpus:
    """The recordings that can be used, each with its phones in time."""

    corpus: Corpus
    language: str
    sample_rate: int
    readings: list[Reading]
    segmentations: list[Segmentation]


def build_voice(
    corpus: PathLike | Corpus,
    settings: BuildSettings = DEFAULT_BUILD,
    *,
    lexicons: Sequence[PathLike] = (),
    textgrids: PathLike | None = None,
    cache: PathLike | bool = True,
    jobs: int | None = None,
    progress: bool = False,
    report: Callable[[Problem], None] = _warn,
) -> Voice:
    """Build a voice from a folder of recordings. Store it with `romvox_inventory.write_voice`.

    Every fault of the corpus goes to `report`, and a recording that cannot be used is skipped.
    `textgrids` is a folder to export the alignment to. `cache` is a folder for each recording's
    analysis, True for the user's cache folder, or False for none.
    """
    workers = make_workers(jobs, progress)
    with open_cache(cache) as folder:
        aligned = align_corpus(corpus, settings, lexicons, folder, workers, report)
        if textgrids is not None:
            export_textgrids(aligned, Path(textgrids))
        return assemble_voice(aligned, settings, workers)


def make_workers(jobs: int | None = None, progress: bool = False) -> Workers:
    jobs = available_cores() if jobs is None else jobs
    check_range("the number of jobs", jobs, 1, MAX_JOBS)
    return Workers(jobs, progress)


@contextlib.contextmanager
def open_cache(cache: PathLike | bool) -> Iterator[Path]:
    if cache is not False:
        folder = cache_folder() / "takes" if cache is True else Path(cache)
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if folder.is_dir() and os.access(folder, os.W_OK):
            yield folder
            return
        warn(f"{folder}: cannot write there, so this build is not cached")
    with tempfile.TemporaryDirectory(prefix="romvox-") as temporary:
        yield Path(temporary)


def align_corpus(
    corpus: PathLike | Corpus,
    settings: BuildSettings,
    lexicons: Sequence[PathLike],
    cache: Path,
    workers: Workers,
    report: Callable[[Problem], None],
) -> AlignedCorpus:
    """Check, clean and align a corpus."""
    corpus = corpus if isinstance(corpus, Corpus) else read_corpus(corpus)
    for problem in corpus.problems:
        report(problem)
    language = front_end(corpus, [Path(lexicon) for lexicon in lexicons])
    sample_rate = settings.sample_rate or usual_sample_rate(corpus)
    readings = read_all(corpus, language, sample_rate, settings.denoise, cache, workers, report)
    with workers.bar("Aligning", ROUNDS, "round") as bar:
        found = segment(readings, settings.realign, bar.update)
        bar.update(ROUNDS - bar.n)
    usable, segmentations = [], []
    for reading, result in zip(readings, found, strict=True):
        if isinstance(result, str):
            report(Problem(reading.recording.origin, f"{reading.recording.id}: {result}", True))
        else:
            usable.append(reading)
            segmentations.append(result)
    if not usable:
        raise RomvoxError(f"{corpus.name}: none of the recordings can be used")
    code = language.code if language else corpus.language or UNDETERMINED
    return AlignedCorpus(corpus, code, sample_rate, usable, segmentations)


def export_textgrids(aligned: AlignedCorpus, folder: Path) -> None:
    """Write each recording's alignment, leaving alone any that came from labels in that very place."""
    make_folder(folder)
    for reading, found in zip(aligned.readings, aligned.segmentations, strict=True):
        path = folder / f"{reading.recording.id}.TextGrid"
        if not (reading.recording.labels and path.exists()):
            tiers = {"words": word_intervals(reading.sentences, found), "phones": found.intervals()}
            write_text(path, format_textgrid(tiers, float(found.bounds_s[-1])))


def assemble_voice(aligned: AlignedCorpus, settings: BuildSettings, workers: Workers) -> Voice:
    """Learn the speaker's rhythm, and cut the best units."""
    corpus, readings, segmentations = aligned.corpus, aligned.readings, aligned.segmentations
    phones = sorted({PAUSE}.union(*(found.symbols for found in segmentations)))
    if len(phones) > MAX_PHONES:
        raise RomvoxError(f"{corpus.name}: over {MAX_PHONES} different labels: are they words, not phones?")
    takes = [reading.take for reading in readings]
    tokens = measure(takes, segmentations, phones, aligned.sample_rate)
    if not np.any(tokens.f0_hz):
        raise RomvoxError(f"{corpus.name}: the recordings hold no voiced speech")
    assembly = Assembly(takes, tokens, phones, aligned.sample_rate, settings)
    kept_phones, speech, units = assembly.cut(workers)
    timed = [
        example
        for reading, found in zip(readings, segmentations, strict=True)
        for example in timed_sentences(reading.sentences, found)
    ]
    return Voice(
        name=corpus.name,
        language=aligned.language,
        credit=corpus.credit,
        licence=corpus.licence,
        phones=kept_phones,
        f0_hz=round(assembly.f0_hz, 1),
        durations=fit_durations(timed, aligned.language) if timed else {},
        settings=asdict(replace(settings, sample_rate=aligned.sample_rate)) | {"romvox": VERSION},
        recordings=tuple(reading.recording.id for reading in readings),
        speech=speech,
        units=units,
    )
