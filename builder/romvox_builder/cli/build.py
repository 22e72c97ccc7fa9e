"""`romvox build`: a voice from a folder of recordings."""

import argparse
import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from romvox.cli import tell
from romvox.cli.files import kind_of_output
from romvox.errors import RomvoxError, warn
from romvox.packs import default_language
from romvox_builder.analysis.decomposition import DEFAULT_SETTINGS, HARD_CUT
from romvox_builder.corpus.read import read_corpus
from romvox_builder.corpus.recording import Problem
from romvox_builder.evaluation.recogniser import DEFAULT_MODEL, Recogniser
from romvox_builder.transcription import transcribe
from romvox_builder.voice.checking import able_to_read
from romvox_builder.voice.pipeline import DEFAULT_BUILD, BuildSettings, build_voice
from romvox_inventory.write import write_voice


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "corpus", type=Path, metavar="CORPUS", help="a folder of recordings and transcripts, or one recording"
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="VOICE.h5")
    parser.add_argument(
        "--textgrids",
        type=Path,
        metavar="DIR",
        help="export the alignment for Praat, and use what you correct there",
    )
    parser.add_argument("--force", action="store_true", help="build even if most transcripts do not match")
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: all cores)")
    parser.add_argument("--cache", type=Path, metavar="DIR", help="where to keep each recording's analysis")
    parser.add_argument("--no-cache", action="store_true", help="keep no analysis for the next build")
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")

    about = parser.add_argument_group("the corpus (these override its corpus.toml)")
    about.add_argument("--name", help="the voice's name (default: the folder's)")
    about.add_argument(
        "--lang", metavar="CODE", help=f"the language of the recordings (default: {default_language()})"
    )
    about.add_argument(
        "--dictionary",
        type=Path,
        metavar="FILE",
        help="words and their phones, in a language that has no folder",
    )
    about.add_argument("--speaker", metavar="NAME", help="one of a list's speakers, or a subfolder")
    about.add_argument(
        "--transcribe",
        nargs="?",
        const=DEFAULT_MODEL,
        metavar="MODEL",
        help=f"have Whisper write the transcripts that are missing (default model: {DEFAULT_MODEL})",
    )
    about.add_argument("--credit", metavar="TEXT", help="who spoke")
    about.add_argument("--licence", "--license", metavar="TEXT", help="the terms of the recordings")
    about.add_argument("--encoding", help="of the transcripts, if it is not found by itself")
    about.add_argument(
        "--lexicon", type=Path, action="append", default=[], metavar="FILE", help="your own pronunciations"
    )

    voice = parser.add_argument_group("the voice")
    voice.add_argument(
        "--sample-rate", type=int, metavar="HZ", help="default: 22050, or the recordings' if lower"
    )
    voice.add_argument(
        "--max-size", type=float, default=DEFAULT_BUILD.max_size_mb, metavar="MB", help="default: %(default)g"
    )
    voice.add_argument(
        "--candidates",
        type=int,
        default=DEFAULT_BUILD.max_candidates,
        metavar="N",
        help="most kept of one diphone (default: %(default)d)",
    )
    voice.add_argument("--no-denoise", action="store_true", help="leave steady noise and echo in")
    voice.add_argument(
        "--realign", action="store_true", help="use the phones of label files, not their times"
    )
    voice.add_argument("--hard-cut", action="store_true", help="decompose exactly as the paper does")


def run(args: argparse.Namespace) -> None:
    settings = BuildSettings(
        sample_rate=args.sample_rate,
        max_size_mb=args.max_size,
        max_candidates=args.candidates,
        denoise=not args.no_denoise,
        realign=args.realign,
        decomposition=HARD_CUT if args.hard_cut else DEFAULT_SETTINGS,
    )
    kind_of_output(args.output, "a voice's recordings")
    _check_writable(args.output)
    if args.no_cache and args.cache:
        warn("--cache has no effect with --no-cache")
    given = {"name": args.name, "dictionary": args.dictionary, "credit": args.credit, "licence": args.licence}
    read = partial(read_corpus, args.corpus, encoding=args.encoding, speaker=args.speaker, language=args.lang)
    corpus = read()
    if args.transcribe and corpus.untranscribed:
        code = corpus.language or default_language()
        transcribe(corpus.untranscribed, Recogniser(args.transcribe, code), not args.quiet, tell)
        corpus = read()
    elif args.transcribe:
        warn("--transcribe has no effect: no recording is without a transcript")
    elif corpus.untranscribed and not corpus.recordings:
        first = corpus.untranscribed[0]
        for problem in corpus.problems:
            if "has no transcript and" not in problem.cause:
                tell(problem)
        raise RomvoxError(
            f"{args.corpus}: no recording has a transcript: write {first.stem}.txt beside {first.name}, "
            "list them all in metadata.csv, or add --transcribe"
        )
    corpus = replace(corpus, **{key: value for key, value in given.items() if value is not None})
    corpus = able_to_read(corpus)
    if args.realign and all(recording.halves or not recording.labels for recording in corpus.recordings):
        warn("--realign has no effect: no recording has a label file")
    skipped = []

    def report(problem: Problem) -> None:
        skipped.append(problem.count * problem.skipped)
        tell(problem)

    voice = build_voice(
        corpus,
        settings,
        lexicons=args.lexicon,
        textgrids=args.textgrids,
        cache=False if args.no_cache else args.cache or True,
        jobs=args.jobs,
        progress=not args.quiet,
        report=report,
        inform=tell,
        force=args.force,
    )
    write_voice(voice, args.output)
    diphones = voice.diphones()
    tell(
        f"wrote {args.output}: {len(diphones)} diphones in {sum(map(len, diphones.values()))} candidates, "
        f"from {len(voice.recordings)} recordings ({sum(skipped)} skipped), "
        f"{args.output.stat().st_size / 1e6:.1f} MB"
    )


def _check_writable(output: Path) -> None:
    """Fail now, not after the whole build."""
    if output.is_dir():
        raise RomvoxError(f"{output}: cannot write: it is a folder")
    if not (output.parent.is_dir() and os.access(output.parent, os.W_OK)):
        raise RomvoxError(f"{output}: cannot write: its folder is missing or read-only")
