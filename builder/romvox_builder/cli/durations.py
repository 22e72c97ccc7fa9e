"""`romvox durations`: how long phones last in each context of a corpus, and the rules that this suggests."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from romvox.cli import one_line, tell
from romvox.cli.files import write_lines
from romvox.cli.printing import print_lines
from romvox.errors import RomvoxError, warn
from romvox.io.praat import Interval
from romvox.prosody.factors import CONTEXT_CLASSES, is_factor
from romvox_builder.cli.study import add_corpus_options, corpus_from
from romvox_builder.fitting.durations.chart import draw
from romvox_builder.fitting.durations.classes import classify, read_classes
from romvox_builder.fitting.durations.survey import Survey, propose, survey, tabulate
from romvox_inventory.atomic import write_text


def configure(parser: argparse.ArgumentParser) -> None:
    add_corpus_options(parser)
    parser.add_argument("--show", choices=("table", "rules"), default="table", help="default: table")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="also draw the table")
    parser.add_argument("--phones", metavar="P,P", help="phones or classes to study (default: the classes)")
    parser.add_argument("--classes", type=Path, metavar="FILE", help="lines of CLASS: LABEL...")


def run(args: argparse.Namespace) -> None:
    if args.plot and args.plot.suffix.lower() != ".svg":
        raise RomvoxError(f"{args.plot}: the plot is drawn as SVG, so its name must end in .svg")
    given = read_classes(args.classes) if args.classes else {}
    recordings = _labelled(args)
    labels = (phone.label for phones in recordings for phone in phones)
    found = survey(recordings, classify(labels, given, warn))
    subjects = list(dict.fromkeys((args.phones or "").replace(",", " ").split()))
    for subject in subjects:
        if not found.of(subject).any():
            raise RomvoxError(f"--phones: the corpus has no {subject!r} to measure")
    subjects = subjects or list(CONTEXT_CLASSES)
    cells = tabulate(found, subjects)
    if args.plot:
        write_text(args.plot, draw(cells))
    if args.show == "rules":
        print_lines(_rules(found, subjects))
        return
    lines = ["subject\tside\tcontext\ttokens\tmean_ms\tfactor\n"]
    for subject, side, context, tokens, mean_ms, factor in cells:
        lines.append(f"{one_line(subject)}\t{side}\t{context}\t{tokens}\t{mean_ms:.1f}\t{factor:.2f}\n")
    write_lines("-", lines)


def _labelled(args: argparse.Namespace) -> list[Sequence[Interval]]:
    """Return each recording's phones. The audio is read only if some have no labels."""
    corpus = corpus_from(args)
    if any(recording.halves for recording in corpus.recordings):
        raise RomvoxError(f"{args.corpus}: ready-cut diphones hold no whole phones to measure")
    if corpus.recordings and all(recording.labels for recording in corpus.recordings):
        for problem in corpus.problems:
            tell(problem)
        return [recording.labels or () for recording in corpus.recordings]
    from romvox_builder.voice.pipeline import DEFAULT_BUILD, align_corpus, make_workers, open_cache

    with open_cache(True) as cache:
        aligned = align_corpus(
            corpus, DEFAULT_BUILD, (), cache, make_workers(args.jobs, not args.quiet), tell
        )
    return [segmentation.intervals() for segmentation in aligned.segmentations]


def _rules(found: Survey, subjects: list[str]) -> list[str]:
    proposals, explained = propose(found, subjects)
    lines = [
        f"# {len(proposals)} rules from {len(found.labels)} phones, the strongest first. On those they",
        f"# explain {explained:.0%} of the variance of log duration about each phone's own mean.",
        "[durations]",
    ]
    for name, factor, tokens in proposals:
        # A label that is not one of ROMVOX's phones cannot be named in prosody.txt.
        lines.append(f"{'' if is_factor(name) else '# '}{name:46} {factor:.2f}  # {tokens} tokens")
    return lines
