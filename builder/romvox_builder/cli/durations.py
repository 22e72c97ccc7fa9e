"""`romvox durations`: how long phones last in each context of a corpus, and the rules that this suggests."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from romvox.cli import one_line, print_lines, tell
from romvox.cli.files import write_lines
from romvox.dsp.arrays import Doubles
from romvox.errors import RomvoxError, warn
from romvox.io.praat import Interval
from romvox.packs import default_language, pack_or_common
from romvox.phones import AMBIGUOUS
from romvox.prosody.durations import CONTEXT_CLASSES, is_factor
from romvox.prosody.tables import duration_model
from romvox_builder.cli.study import add_corpus_options, aligning, corpus_from, language_phones
from romvox_builder.corpus.recording import Corpus
from romvox_builder.fitting.durations import (
    DurationSurvey,
    classify,
    durations_figure,
    propose,
    read_classes,
    survey,
    tabulate,
)
from romvox_builder.plotting import picture_format, save_figure


def configure(parser: argparse.ArgumentParser) -> None:
    add_corpus_options(parser)
    parser.add_argument("--show", choices=("table", "rules"), default="table", help="default: table")
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="also draw the table, as .svg, .png or .pdf"
    )
    parser.add_argument("--phones", metavar="P,P", help="phones or classes to study (default: the classes)")
    parser.add_argument("--classes", type=Path, metavar="FILE", help="lines of CLASS: LABEL...")
    parser.add_argument(
        "--residual", action="store_true", help="study what the language's prosody.txt leaves unexplained"
    )


def run(args: argparse.Namespace) -> None:
    if args.plot:
        picture_format(args.plot)
    given = read_classes(args.classes) if args.classes else {}
    corpus = corpus_from(args)
    if any(recording.halves for recording in corpus.recordings):
        raise RomvoxError(f"{args.corpus}: ready-cut diphones hold no whole phones to measure")
    recordings, planned_s = _planned(corpus, args) if args.residual else (_labelled(corpus, args), None)
    labels = {phone.label for phones in recordings for phone in phones}
    own_phones = language_phones(corpus) if labels & AMBIGUOUS else frozenset()
    found = survey(recordings, classify(labels, given, own_phones, warn), planned_s)
    subjects = list(dict.fromkeys((args.phones or "").replace(",", " ").split()))
    for subject in subjects:
        if not found.of(subject).any():
            raise RomvoxError(f"--phones: the corpus has no {subject!r} to measure")
    subjects = subjects or list(CONTEXT_CLASSES)
    cells = tabulate(found, subjects)
    if args.plot:
        save_figure(durations_figure(cells), args.plot)
    if args.show == "rules":
        print_lines(_rules(found, subjects, AMBIGUOUS - own_phones))
        return
    lines = ["subject\tside\tcontext\ttokens\tmean_ms\tfactor\n"]
    for subject, side, context, tokens, mean_ms, factor in cells:
        lines.append(f"{one_line(subject)}\t{side}\t{context}\t{tokens}\t{mean_ms:.1f}\t{factor:.2f}\n")
    write_lines("-", lines)


def _labelled(corpus: Corpus, args: argparse.Namespace) -> list[Sequence[Interval]]:
    """Return each recording's phones. The audio is read only if some have no labels."""
    if corpus.recordings and all(recording.labels for recording in corpus.recordings):
        for problem in corpus.problems:
            tell(problem)
        return [recording.labels or () for recording in corpus.recordings]
    with aligning(corpus, args) as (aligned, _):
        return [segmentation.intervals() for segmentation in aligned.segmentations]


def _planned(corpus: Corpus, args: argparse.Namespace) -> tuple[list[Sequence[Interval]], list[Doubles]]:
    """Return each recording's phones, and the durations that the language's table gives them."""
    from romvox_builder.fitting.planned import planned_durations_s

    model = duration_model(pack_or_common(corpus.language or default_language()))
    with aligning(corpus, args) as (aligned, _):
        pairs = zip(aligned.recordings, aligned.segmentations, strict=True)
        planned_s = [planned_durations_s(recorded.sentences, found, model) for recorded, found in pairs]
    if not any((plans > 0).any() for plans in planned_s):
        raise RomvoxError(
            f"{args.corpus}: --residual needs transcripts whose words are found among the phones"
        )
    return [segmentation.intervals() for segmentation in aligned.segmentations], planned_s


def _rules(found: DurationSurvey, subjects: list[str], foreign: frozenset[str]) -> list[str]:
    proposals, explained = propose(found, subjects)
    lines = [
        f"# {len(proposals)} rules from {len(found.labels)} phones, the strongest first. On those they",
        f"# explain {explained:.0%} of the variance of log duration about each phone's own mean.",
        "[durations]",
    ]
    for name, factor, tokens in proposals:
        # A label of another phone set cannot be named in prosody.txt.
        usable = is_factor(name) and name.partition(":")[0] not in foreign
        lines.append(f"{'' if usable else '# '}{name:46} {factor:.2f}  # {tokens} tokens")
    return lines
