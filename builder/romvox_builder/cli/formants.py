"""`romvox formants`: targets, fuzzy rules and segments for the Klatt engine, from a corpus."""

import argparse
from pathlib import Path

from romvox.cli import print_lines
from romvox.cli.files import write_lines
from romvox.dsp.arrays import Doubles
from romvox.dsp.formants import check_ceiling
from romvox.errors import RomvoxError, warn
from romvox.folders import make_folder
from romvox.formant.rules.concatenation import Thesaurus
from romvox.formant.rules.controller import RuleController
from romvox.formant.rules.fuzzy import format_system
from romvox.formant.rules.tables import RuleTables
from romvox.formant.tables import read_layers, table_folders
from romvox.packs import Pack, load_pack
from romvox.phones import SOUNDS, Manner
from romvox.prosody.tables import duration_model
from romvox_builder.cli.study import (
    add_corpus_options,
    add_tracking_options,
    aligning,
    corpus_from,
    language_phones,
)
from romvox_builder.corpus.recording import Corpus
from romvox_builder.fitting import formants, fuzzy, segments
from romvox_builder.fitting.formants import (
    FORMANTS,
    FormantToken,
    by_phone,
    format_targets,
    measure_corpus,
    speaker_scale,
)
from romvox_builder.fitting.fuzzy import FuzzyFit, format_errors, learn_system
from romvox_inventory.atomic import write_text

ACTIONS = {
    "measure": "print each phone's median formants, as rows of targets.txt",
    "learn": "learn fuzzy rules, and print their errors in Hz on held-out recordings",
    "segments": "print each segment's formant contours and lengths, as rows of contours.txt",
}
USUAL_MANNERS = {"measure": (Manner.VOWEL,), "learn": (Manner.LIQUID, Manner.NASAL)}


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    for name, summary in ACTIONS.items():
        action = actions.add_parser(name, help=summary, description=summary)
        add_corpus_options(action)
        add_tracking_options(action)
        if name == "segments":
            continue
        usual = "vowels" if name == "measure" else "liquids and nasals"
        action.add_argument("--phones", metavar="P,P", help=f"default: the {usual}")
        if name == "learn":
            action.add_argument("-o", "--output", type=Path, metavar="DIR", help="write the rules as tables")


def run(args: argparse.Namespace) -> None:
    check_ceiling(args.ceiling)
    corpus = corpus_from(args)
    pack = load_pack(corpus.language or None)
    tables = RuleTables(table_folders(pack))
    if args.action == "segments":
        _segments(args, corpus, pack, tables)
        return
    asked = list(dict.fromkeys((args.phones or "").replace(",", " ").split()))
    for phone in asked:
        if phone not in tables.phones:
            raise RomvoxError(f"--phones: the formant tables have no phone {phone!r}")
    known = tables.phones - (tables.chart_phones - language_phones(corpus) - set(asked))
    phones = asked or [p for p in SOUNDS if p in known and SOUNDS[p].manner in USUAL_MANNERS[args.action]]
    if args.action == "learn" and args.output is not None:
        _make_empty(args.output)
    with aligning(corpus, args) as (aligned, workers):
        tokens = [t for t in measure_corpus(aligned, workers, args.ceiling) if t.context.phone in known]
    scales = speaker_scale(tokens, tables)
    if args.action == "measure":
        groups = by_phone(tokens)
        _warn_of_rare([p for p in asked if len(groups.get(p, ())) < formants.MIN_TOKENS], formants.MIN_TOKENS)
        write_lines("-", [format_targets(tokens, scales, phones)])
        return
    fits = _learn(tables, [token for token in tokens if known.issuperset(token.context[:3])], phones, scales)
    _warn_of_rare([phone for phone in asked if all(fit.phone != phone for fit in fits)], fuzzy.MIN_TOKENS)
    write_lines("-", [format_errors(fits)])
    if args.output is not None:
        _write_tables([fit for fit in fits if fit.learned_hz < fit.fixed_hz], args.output)


def _segments(args: argparse.Namespace, corpus: Corpus, pack: Pack, tables: RuleTables) -> None:
    if not (lines := list(read_layers(table_folders(pack), "segments.txt"))):
        raise RomvoxError(
            f"{corpus.name}: the language {pack.code!r} has no segments.txt, so it has no segments"
        )
    thesaurus, rules = Thesaurus(lines, tables.phones), RuleController(tables)
    with aligning(corpus, args) as (aligned, workers):
        heard = segments.measure_segments(aligned, thesaurus, duration_model(pack), workers, args.ceiling)
    tokens = segments.normalised(heard, rules)
    if not (rows := list(segments.format_segments(segments.fit_segments(tokens, rules)))):
        raise RomvoxError(f"{corpus.name}: too small: no segment is heard {segments.MIN_TOKENS} times")
    header = [
        f"# {len(rows)} of {len(thesaurus.segments)} segments, from {len(aligned.recordings)} recordings.",
        "# Median errors on held-out recordings: F1 and F2 in Hz, and length in per cent.",
    ]
    for label, errors in zip(("tables", "measured"), segments.held_out_errors(tokens, rules), strict=True):
        header.append(f"#   {label:9}" + "".join(f"{error:7.1f}" for error in errors).replace("nan", "  -"))
    print_lines([*header, *rows])


def _warn_of_rare(phones: list[str], least: int) -> None:
    if phones:
        warn(f"--phones: left out {' '.join(phones)}, since a phone needs {least} voiced tokens")


def _learn(
    tables: RuleTables, tokens: list[FormantToken], phones: list[str], scales: Doubles
) -> list[FuzzyFit]:
    groups, fits = by_phone(tokens), []
    for phone in filter(groups.__contains__, phones):
        for formant, scale in zip(FORMANTS, scales, strict=True):
            # The lowest peak of a nasal is the nasal pole, which the tables keep apart from F1.
            if formant != "F1" or SOUNDS[phone].manner is not Manner.NASAL:
                fits.append(learn_system(tables, groups[phone], formant, scale))
    if not any(fits):
        raise RomvoxError(
            f"the corpus is too small: a phone needs {fuzzy.MIN_TOKENS} voiced tokens in 2 recordings"
        )
    return [fit for fit in fits if fit]


def _make_empty(folder: Path) -> None:
    """Tables may have been edited by hand, so none is ever replaced."""
    for name in ("fuzzy.txt", "targets.txt"):
        if (folder / name).exists():
            raise RomvoxError(f"{folder / name}: exists already; move it away, or choose another folder")
    make_folder(folder)


def _write_tables(fits: list[FuzzyFit], folder: Path) -> None:
    if not fits:
        warn(f"{folder}: the tables are empty, since no learned system beat a fixed target")
    names: dict[str, list[str]] = {}
    for fit in fits:
        names.setdefault(fit.phone, []).append(fit.system.name)
    rows = "".join(f"{phone:7}{','.join(systems)}\n" for phone, systems in names.items())
    write_text(folder / "fuzzy.txt", "\n".join(format_system(fit.system) for fit in fits))
    write_text(folder / "targets.txt", "phone  fuzzy\n" + rows)
