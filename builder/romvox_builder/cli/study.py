"""What the commands that measure a corpus have in common."""

import argparse
import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from romvox.cli import tell
from romvox.cli.options import number
from romvox.errors import warn
from romvox.packs import default_language, has_pack
from romvox.text.language import load_language
from romvox_builder.corpus.read import read_corpus
from romvox_builder.corpus.recording import Corpus

if TYPE_CHECKING:
    from romvox_builder.voice.pipeline import AlignedCorpus
    from romvox_builder.voice.workers import Workers


def add_corpus_options(parser: argparse.ArgumentParser) -> None:
    """Add the corpus and the flags that `corpus_from` and `aligning` read."""
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="as for build; labels are used if given")
    usual = f"the corpus's, or {default_language()}"
    parser.add_argument("--lang", metavar="CODE", help=f"of the transcripts (default: {usual})")
    parser.add_argument("--encoding", metavar="NAME", help="of the transcripts (default: detected)")
    parser.add_argument(
        "--jobs", type=int, metavar="N", help="the most processes to use (default: all cores)"
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def add_tracking_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags of the commands that track formants."""
    parser.add_argument("--ceiling", type=number, metavar="HZ", help="of five formants (default: by pitch)")
    parser.add_argument("--no-denoise", action="store_true", help="leave steady noise in")


def corpus_from(args: argparse.Namespace) -> Corpus:
    """Return the corpus that the command line names."""
    return read_corpus(args.corpus, encoding=args.encoding, language=args.lang)


def language_phones(corpus: Corpus) -> frozenset[str]:
    """Return the phones of the corpus's language, or none if it is not installed.

    A label that only the IPA chart knows counts as that phone if it is among these. Otherwise it may
    belong to another phone set, as ARPAbet's `y` does.
    """
    code = corpus.language or default_language()
    return frozenset(load_language(code).phones if has_pack(code) else ())


@contextmanager
def aligning(corpus: Corpus, args: argparse.Namespace) -> Iterator[tuple["AlignedCorpus", "Workers"]]:
    """Align `corpus`, and give it with the workers that may measure it while its analyses are kept."""
    from romvox_builder.voice.pipeline import DEFAULT_BUILD, align_corpus, make_workers, open_cache

    workers = make_workers(args.jobs, not args.quiet)
    settings = dataclasses.replace(DEFAULT_BUILD, denoise=not getattr(args, "no_denoise", False))
    with open_cache(True) as cache:
        aligned = align_corpus(corpus, settings, (), cache, workers, tell)
        if aligned.doubt:
            warn(aligned.doubt)
        yield aligned, workers
