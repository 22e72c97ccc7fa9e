"""What the commands that measure a corpus have in common."""

import argparse
import dataclasses
from pathlib import Path

from romvox.cli.options import number
from romvox_builder.corpus.read import read_corpus
from romvox_builder.corpus.recording import Corpus


def add_corpus_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="as for build; labels are used if given")
    parser.add_argument("--lang", metavar="CODE", help="of the transcripts (default: the corpus's, or ro)")
    parser.add_argument("--encoding", metavar="NAME", help="of the transcripts (default: detected)")
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: all cores)")
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def add_tracking_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--ceiling", type=number, metavar="HZ", help="of five formants (default: by pitch)")
    parser.add_argument("--no-denoise", action="store_true", help="leave steady noise in")


def corpus_from(args: argparse.Namespace) -> Corpus:
    corpus = read_corpus(args.corpus, encoding=args.encoding)
    return dataclasses.replace(corpus, language=args.lang or corpus.language)
