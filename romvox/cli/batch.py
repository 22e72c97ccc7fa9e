"""`romvox batch`."""

import argparse
import contextlib
import dataclasses
import os
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from romvox.batch.folder import MANIFEST, OutputFolder
from romvox.batch.job import Job, RowSpeaker
from romvox.batch.local import run_locally
from romvox.batch.rows import Outcome, Row, check_ids, read_rows
from romvox.cli import tell
from romvox.cli.options import add_cues_option, add_markup_options, add_speech_options, settings_from
from romvox.errors import RomvoxError, check_range, warn
from romvox.io.audio.formats import FORMATS
from romvox.io.lists import LAYOUTS
from romvox.processes import available_cores
from romvox.voices import installed_voices

TIMINGS = {"json": ".json", "srt": ".srt", "vtt": ".vtt", "textgrid": ".TextGrid"}
MAX_JOBS = 256
LOG_EVERY_S = 10  # how often to show progress when there is no terminal to draw a bar on


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="id|text, CSV, TSV, JSON Lines, plain lines, a document, a folder of texts, or -",
    )
    parser.add_argument("-o", "--output", metavar="DIR", required=True, help="the folder to fill")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-j", "--jobs", type=int, metavar="N", help="processes (default: one for each core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument("--layout", choices=LAYOUTS, help="of FILE (default: detected)")
    parser.add_argument("--format", choices=FORMATS, default="wav", help="of the audio (default: wav)")
    parser.add_argument("--timings", type=str.lower, choices=TIMINGS, help="write times beside each sound")
    add_cues_option(parser)
    add_markup_options(parser)
    add_speech_options(parser)


def run(args: argparse.Namespace) -> int:
    jobs = available_cores() if args.jobs is None else args.jobs
    check_range("--jobs", jobs, 1, MAX_JOBS)
    if not args.output:
        raise RomvoxError("the output folder's name is empty")
    if args.cues != "words" and args.timings not in ("srt", "vtt"):
        raise RomvoxError("--cues needs --timings srt or --timings vtt")
    job = job_from(args, args.format, args.markup or "text", TIMINGS.get(args.timings), args.cues)
    speaker = RowSpeaker(job)
    rows = read_rows(
        args.file, layout=args.layout, encoding=args.encoding, language=speaker.lang, report=warn
    )
    if any((row.markup or job.markup) != "pho" for row in rows):
        speaker.load_language()
    folder = OutputFolder(args.output, job.extensions)
    with folder.claimed():
        taken = {Path(MANIFEST).stem: "the manifest"} if job.timings == Path(MANIFEST).suffix else {}
        rows = list(check_ids(rows, taken, fold_case=folder.folds_case()))
        keys = job.keys(rows)
        outcomes = folder.resume(rows, keys)
        kept = len(outcomes)
        for index, row in enumerate(rows):
            if row.error:
                outcomes[index] = Outcome(error=row.error)
                _report(row, outcomes[index])
        tasks = [(index, row, keys[index]) for index, row in enumerate(rows) if index not in outcomes]
        if args.scheduler is None:
            work = run_locally(speaker, folder, tasks, jobs)
        else:
            from romvox.batch.cluster import run_on_cluster

            work = run_on_cluster(job, folder, tasks, args.scheduler)
        with contextlib.closing(work), _progress(len(rows), len(outcomes)) as advance:
            for results in work:
                outcomes.update(results)
                advance(len(results), [(rows[i], got) for i, got in results if got.error or got.warnings])
        folder.write_manifest(rows, [outcomes[index] for index in range(len(rows))])
    failed = sum(outcome.error is not None for outcome in outcomes.values())
    seconds = sum(outcome.duration_s or 0 for outcome in outcomes.values())
    print(f"{len(rows) - kept - failed} made, {kept} up to date, {failed} failed; {seconds:,.1f} s of audio")
    return 1 if failed else 0


def job_from(args: argparse.Namespace, *fields: Any) -> Job:
    """Return the job of the speech options and its further `fields`.

    Paths become absolute, so that they mean the same to a cluster's workers and to a later run.
    """
    settings = settings_from(args)
    is_path = args.voice is not None and args.voice not in installed_voices() and os.path.lexists(args.voice)
    settings = dataclasses.replace(
        settings,
        voice=str(Path(args.voice).absolute()) if is_path else args.voice,
        lexicons=[str(Path(path).absolute()) for path in args.lexicon],
    )
    return Job(settings, *fields)


def _report(row: Row, outcome: Outcome) -> None:
    where = f"{row.origin}: {row.id[:80]}" if row.id else row.origin
    for warning in outcome.warnings:
        tell(f"warning: {where}: {warning}")
    if outcome.error:
        tell(f"{where}: {outcome.error}")


@contextlib.contextmanager
def _progress(total: int, done: int) -> Iterator[Callable[[int, list[tuple[Row, Outcome]]], None]]:
    """Yield a function that counts finished rows and prints the troubles of some of them."""
    bar, logged = None, time.monotonic()
    if sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.monitor_interval = 0  # its thread would not mix with forking
        bar = tqdm(total=total, initial=done, unit=" rows", leave=False)

    def advance(count: int, troubled: list[tuple[Row, Outcome]]) -> None:
        nonlocal done, logged
        done += count
        if troubled:
            with contextlib.nullcontext() if bar is None else bar.external_write_mode(file=sys.stderr):
                for row, outcome in troubled:
                    _report(row, outcome)
        if bar is not None:
            bar.update(count)
        elif time.monotonic() - logged >= LOG_EVERY_S:
            logged = time.monotonic()
            print(f"{done} of {total} rows", flush=True)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
