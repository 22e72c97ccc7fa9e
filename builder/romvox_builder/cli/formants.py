"""`romvox formants`: targets and fuzzy rules for the Klatt engine, from a corpus."""

import argparse
import dataclasses
from pathlib import Path

from romvox.cli import tell
from romvox.cli.files import write_lines
from romvox.errors import RomvoxError
from romvox.folders import make_folder
from romvox.formant.rules.fuzzy import format_system
from romvox.formant.rules.language import Tables, table_folders
from romvox.packs import default_language
from romvox.phones import SOUNDS, VOWELS, Manner
from romvox_builder.cli.study import add_corpus_options, add_tracking_options, corpus_from
from romvox_builder.fitting.formants.learn import MIN_TOKENS, Lesson, format_lessons, learn
from romvox_builder.fitting.formants.measure import (
    FORMANTS,
    Token,
    by_phone,
    format_targets,
    measure_corpus,
    speaker_scale,
)
from romvox_builder.fitting.formants.tracker import check_ceiling
from romvox_builder.voice.pipeline import DEFAULT_BUILD, align_corpus, make_workers, open_cache
from romvox_inventory.atomic import write_text

ACTIONS = {
    "measure": "print each phone's median formants, as rows of targets.txt",
    "learn": "learn fuzzy rules, and print their errors in Hz on held-out recordings",
}
CONTEXT_BOUND = (Manner.LIQUID, Manner.NASAL)


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    for name, summary in ACTIONS.items():
        action = actions.add_parser(name, help=summary, description=summary)
        add_corpus_options(action)
        add_tracking_options(action)
        usual = "vowels" if name == "measure" else "liquids and nasals"
        action.add_argument("--phones", metavar="P,P", help=f"default: the {usual}")
        if name == "learn":
            action.add_argument("-o", "--output", type=Path, metavar="DIR", help="write the rules as tables")


def run(args: argparse.Namespace) -> None:
    check_ceiling(args.ceiling)
    corpus = corpus_from(args)
    tables = Tables(table_folders(corpus.language or default_language()))
    phones = (args.phones or "").replace(",", " ").split() or _usual_phones(tables, args.action)
    for phone in phones:
        if phone not in tables.phones:
            raise RomvoxError(f"--phones: the formant tables have no phone {phone!r}")
    if args.action == "learn" and args.output is not None:
        _make_empty(args.output)
    workers = make_workers(args.jobs, not args.quiet)
    with open_cache(True) as cache:
        settings = dataclasses.replace(DEFAULT_BUILD, denoise=not args.no_denoise)
        aligned = align_corpus(corpus, settings, (), cache, workers, tell)
        tokens = measure_corpus(aligned, workers, args.ceiling)
    if args.action == "measure":
        write_lines("-", [format_targets(tokens, speaker_scale(tokens, tables.entries), phones)])
        return
    lessons = _lessons(tables, tokens, phones)
    write_lines("-", [format_lessons(lessons)])
    if args.output is not None:
        _write_tables([lesson for lesson in lessons if lesson.learned_hz < lesson.fixed_hz], args.output)


def _usual_phones(tables: Tables, action: str) -> list[str]:
    wanted = (
        VOWELS if action == "measure" else {p for p, sound in SOUNDS.items() if sound.manner in CONTEXT_BOUND}
    )
    return [phone for phone in SOUNDS if phone in wanted and phone in tables.phones]


def _lessons(tables: Tables, tokens: list[Token], phones: list[str]) -> list[Lesson]:
    scales, groups = speaker_scale(tokens, tables.entries), by_phone(tokens)
    lessons = []
    for phone in filter(groups.__contains__, phones):
        for formant, scale in zip(FORMANTS, scales, strict=True):
            # The lowest peak of a nasal is the nasal pole, which the tables keep apart from F1.
            if formant != "F1" or SOUNDS[phone].manner is not Manner.NASAL:
                lessons.append(learn(tables, groups[phone], formant, scale))
    if not any(lessons):
        raise RomvoxError(
            f"the corpus is too small: a phone needs {MIN_TOKENS} voiced tokens in 2 recordings"
        )
    return [lesson for lesson in lessons if lesson]


def _make_empty(folder: Path) -> None:
    """Tables may have been edited by hand, so none is ever replaced."""
    for name in ("fuzzy.txt", "targets.txt"):
        if (folder / name).exists():
            raise RomvoxError(f"{folder / name}: exists already; move it away, or choose another folder")
    make_folder(folder)


def _write_tables(lessons: list[Lesson], folder: Path) -> None:
    names: dict[str, list[str]] = {}
    for lesson in lessons:
        names.setdefault(lesson.phone, []).append(lesson.system.name)
    rows = "".join(f"{phone:7}{','.join(systems)}\n" for phone, systems in names.items())
    write_text(folder / "fuzzy.txt", "\n".join(format_system(lesson.system) for lesson in lessons))
    write_text(folder / "targets.txt", "phone  fuzzy\n" + rows)
