"""`romvox prompts`: write a script to record."""

import argparse
import itertools
from collections.abc import Collection, Mapping, Sequence

from romvox.cli import print_lines, tell
from romvox.cli.files import check_outputs, kind_of_output
from romvox.cli.options import number
from romvox.errors import RomvoxError, check_range, warn
from romvox.io.textfile import display_name, read_text
from romvox.packs import Pack, default_language, load_pack, voice_pack
from romvox.text.language import Language, language_of
from romvox.voices import load_voice
from romvox_builder import prompts
from romvox_builder.cli.modes import remember_flags, warn_of_unused_flags
from romvox_builder.language.packs import pack_for
from romvox_builder.prompts import CARRIERS, DIPHONES, MAX_WORDS, SENTENCES, Diphone, Prompt
from romvox_inventory.atomic import write_text

USUAL_COUNT = 150
MAX_COUNT, MAX_MINUTES = 20_000, 1200
MAX_CHARACTERS = 10_000_000  # a shelf of novels
DICTIONARY_PHRASES = 5000  # to choose from
GAPS_SHOWN = 12


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="text to choose from (default: our own)")
    parser.add_argument("-f", "--file", action="append", default=[], help="the same as FILE")
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="OUT",
        help="id|text, or tabs in a .tsv (default: standard output)",
    )
    length = parser.add_mutually_exclusive_group()
    length.add_argument(
        "-n", "--count", type=int, help=f"lines (default: {USUAL_COUNT} sentences, or all carriers or gaps)"
    )
    length.add_argument("--minutes", type=number, metavar="M", help="length in minutes of speech")
    parser.add_argument("--carriers", action="store_true", help="nonsense words, one a diphone")
    parser.add_argument("--voice", metavar="NAME|FILE.h5", help="only what fills this voice's gaps")
    parser.add_argument(
        "--lang", metavar="CODE", help=f"language of the text (default: the voice's, or {default_language()})"
    )
    parser.add_argument("--dictionary", metavar="FILE", help="as for build, in a language that has no folder")
    parser.add_argument("--encoding", metavar="NAME", help="of the text (default: detected)")
    remember_flags(parser)


def run(args: argparse.Namespace) -> None:
    kind_of_output(args.output, "text")
    if args.count is not None:
        check_range("--count", args.count, 1, MAX_COUNT)
    if args.minutes is not None:
        check_range("--minutes", args.minutes, 0.01, MAX_MINUTES)
    voice = load_voice(args.voice, kind="recordings") if args.voice else None
    code = args.lang or (voice.language if voice else default_language())
    if voice and voice.language != code:
        raise RomvoxError(f"{args.voice}: its language is {voice.language}, not {code}")
    if voice and args.dictionary:
        raise RomvoxError("--dictionary is for a first script: a voice has its own")
    files = args.files + args.file
    check_outputs([args.output], [*files, args.voice, args.dictionary])
    if args.dictionary:
        pack = pack_for(code, args.dictionary, [], warn, tell, args.encoding)
    else:
        pack = voice_pack(voice) if voice and voice.front_end else load_pack(code)
    language = language_of(pack)
    if args.carriers and files:
        raise RomvoxError("--carriers makes up its own words, so it takes no text")
    carriers = prompts.CarrierWords(language) if pack.table(CARRIERS) and (voice or args.carriers) else None
    if args.carriers and not carriers:
        raise RomvoxError(f"{pack.name} has no carrier words: its folder needs {CARRIERS}")
    shares = prompts.diphone_shares(pack)
    if files:
        pool = _read(files, language, args.encoding)
    else:
        pool = [] if args.carriers and shares else _own(pack, language, args.carriers)
    shares = shares or prompts.shares_in(pool)
    used = {"files", "file", "output", "count", "minutes", "carriers", "voice", "lang", "dictionary"}
    warn_of_unused_flags(
        args, used | {"encoding"} if files or args.dictionary else used, "without a file of text"
    )

    count, recorded = args.count, voice.diphones() if voice else {}
    if voice:
        ranked = prompts.gap_script([] if args.carriers else pool, shares, recorded, carriers)
    elif carriers:
        ranked = carriers.script(shares)
    else:
        ranked, count = prompts.best_first(pool, shares), count or USUAL_COUNT
    chosen = list(
        prompts.lasting(ranked, 60 * args.minutes) if args.minutes else itertools.islice(ranked, count)
    )

    delimiter = "\t" if args.output.lower().endswith(".tsv") else "|"
    text = prompts.format_script(chosen, language.code, set(voice.recordings) if voice else (), delimiter)
    if args.output == "-":
        print_lines(text.splitlines())
    else:
        write_text(args.output, text)
    minutes = sum(prompt.duration_s for prompt in chosen) / 60
    short = len(chosen) < (args.count or 0) or minutes < (args.minutes or 0)
    tell(
        f"{len(chosen)} lines, about {minutes:.1f} minutes of speech{': there are no more' if short else ''}"
    )
    if voice:
        tell(f"the voice has {_coverage(shares, recorded)}")
    tell(f"the script gives {_coverage(shares, {*recorded, *(d for p in chosen for d in p.diphones)})}")


def _read(files: Sequence[str], language: Language, encoding: str | None) -> list[Prompt]:
    pool: dict[str, Prompt] = {}
    for path in files:
        text, name = read_text(path, encoding=encoding, language=language.code), display_name(path)
        if len(text) > MAX_CHARACTERS:
            raise RomvoxError(f"{name}: over the limit of {MAX_CHARACTERS:,} characters")
        pool |= _candidates(prompts.running_text(text, name, warn), name, language)
    return list(pool.values())


def _own(pack: Pack, language: Language, for_carriers: bool) -> list[Prompt]:
    if lines := prompts.own_sentences(pack):
        text = "\n\n".join(line.text for line in lines)
        return list(_candidates(text, str(pack.table(SENTENCES)), language).values())
    if text := "\n\n".join(itertools.islice(prompts.dictionary_phrases(language), DICTIONARY_PHRASES)):
        warn(f"{pack.name} has no sentences of its own, so these are single words: text gives a better voice")
        return list(_candidates(text, "the dictionary", language).values())
    if for_carriers:
        raise RomvoxError(f"{pack.name} has no list of diphones: its folder needs {DIPHONES} or {SENTENCES}")
    raise RomvoxError(f"{pack.name} has no sentences of its own in {SENTENCES}: give a file of text")


def _candidates(text: str, name: str, language: Language) -> dict[str, Prompt]:
    if found := {prompt.text: prompt for prompt in prompts.prompts_in(text, language)}:
        return found
    raise RomvoxError(f"{name}: no sentence of up to {MAX_WORDS} words, all written in full")


def _coverage(shares: Mapping[Diphone, float], held: Collection[Diphone]) -> str:
    gaps = [diphone for diphone in shares if diphone not in held]
    share = 1 - sum(shares[diphone] for diphone in gaps)
    summary = f"{len(shares) - len(gaps)} of {len(shares)} diphones, {share:.1%} of running text"
    return (
        f"{summary}; commonest gaps: {' '.join(map(prompts.diphone_name, gaps[:GAPS_SHOWN]))}"
        if gaps
        else summary
    )
