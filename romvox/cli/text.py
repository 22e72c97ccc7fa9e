"""`romvox text`: show a stage of the front end."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from romvox.cli.files import add_text_arguments, check_one_source, source_from
from romvox.cli.options import add_markup_options, add_speech_options, settings_from, synthesizer_from
from romvox.errors import Report, RomvoxError, warn
from romvox.packs import load_pack
from romvox.settings import DOCUMENTS, USUAL, markup_of
from romvox.synthesizer import pack_of
from romvox.text.ipa import format_ipa
from romvox.text.language import language_of
from romvox.text.word import Word, diphones_of

_NON_SYLLABIC = "\u032f"  # the paper names the glides of "floare" and "seară" by their vowel letters
# The settings that the views depend on.
_SHAPE_WORDS = ("voice", "lang", "lexicons", "skip_code", "emoji")
_SHAPE_PHONES = (
    *_SHAPE_WORDS,
    "engine",
    "rate",
    "pitch",
    "intonation",
    "quality",
    "sentence_pause",
    "paragraph_pause",
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_text_arguments(parser)
    parser.add_argument(
        "--show",
        choices=[*_VIEWS, "pho", "plain"],
        default="words",
        help="default: words. plain is a document's text. All but pho print one line for each line read",
    )
    add_markup_options(parser)
    add_speech_options(parser)


def run(args: argparse.Namespace) -> None:
    check_one_source(args)
    settings = settings_from(args)
    used = _SHAPE_PHONES if args.show == "pho" else _SHAPE_WORDS
    if unused := [
        name
        for name, value in settings.arguments().items()
        if name not in used and value != getattr(USUAL, name)
    ]:
        warn(f"--show {args.show} makes no use of the choice of {', '.join(unused).replace('_', ' ')}")
    args.markup = args.markup or markup_of(args.file or "-")
    if args.markup == "pho" and args.show != "pho":
        raise RomvoxError("phones in .pho form have no words to show: use --show pho")
    # IPA has no place in a legacy code page.
    sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # type: ignore[union-attr]
    for output in {"pho": _pho, "plain": _plain}.get(args.show, _lines)(args):
        print(output, end="", flush=True)


def _source(args: argparse.Namespace, language: str) -> tuple[str, Iterable[str]]:
    text, name, markup = source_from(args, language)
    if markup in DOCUMENTS:
        from romvox.documents import parse_document

        text = parse_document(text, markup, name).text(args.skip_code).rstrip("\n")
    assert not isinstance(text, bytes | Path)
    if isinstance(text, str):
        return name, [f"{line}\n" for line in text.removesuffix("\n").split("\n")]
    return name, text


def _plain(args: argparse.Namespace) -> Iterator[str]:
    return iter(_source(args, load_pack(args.lang).code)[1])


def _pho(args: argparse.Namespace) -> Iterator[str]:
    from romvox.prosody.pho import format_pho

    synthesizer = synthesizer_from(args)
    text, name, _ = source_from(args, synthesizer.lang)
    pack = pack_of(synthesizer)
    utterances = synthesizer.utterances(text, markup=args.markup, name=name)
    return (format_pho(utterance, pack) for utterance in utterances)


def _lines(args: argparse.Namespace) -> Iterator[str]:
    pack = pack_of(synthesizer_from(args)) if args.voice else load_pack(args.lang)
    language, view = language_of(pack, lexicons=args.lexicon, emoji=args.emoji), _VIEWS[args.show]
    name, lines = _source(args, pack.code)
    if args.markup == "ssml":
        from romvox.text.ssml import read_ssml

        for sentence in read_ssml("".join(lines), language, name=name, report=warn):
            yield view(sentence) + "\n"
        return
    reported: set[str] = set()
    for number, line in enumerate(lines, 1):
        sentences = language.sentences(line, report=_once(f"{name}:{number}", reported))
        yield " ".join(filter(None, map(view, sentences))) + "\n"


def _once(origin: str, reported: set[str]) -> Report:
    def report(message: str) -> None:
        if message not in reported:
            reported.add(message)
            warn(f"{origin}: {message}")

    return report


def _words(sentence: list[Word]) -> str:
    return " ".join([word.text for word in sentence if word.text])


def _ipa(sentence: list[Word]) -> str:
    sounds = [word.pronunciation for word in sentence if word.pronunciation]
    if len(sounds) == 1:  # even a function word is stressed when it stands alone
        sounds = [replace(sounds[0], weak=False)]
    return " ".join(map(format_ipa, sounds))


def _diphones(sentence: list[Word]) -> str:
    return " ".join("".join(diphone).replace(_NON_SYLLABIC, "") for diphone in diphones_of(sentence))


_VIEWS = {"words": _words, "ipa": _ipa, "diphones": _diphones}
