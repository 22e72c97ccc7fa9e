"""`romvox compare`: compare engines, score listening tests, and redraw the paper's figures."""

import argparse
import importlib.util
import os
from pathlib import Path

from tqdm import tqdm

from romvox.cli import tell
from romvox.cli.options import number
from romvox.cli.printing import print_lines
from romvox.errors import RomvoxError, check_range, warn
from romvox.folders import make_folder
from romvox.io.audio.read import read_audio
from romvox.voices import load_voice
from romvox_builder.evaluation import export
from romvox_builder.evaluation.clips import Shifting, Speaking
from romvox_builder.evaluation.comparison import Comparison
from romvox_builder.evaluation.inputs import gather_items
from romvox_builder.evaluation.recogniser import DEFAULT_MODEL, Recogniser
from romvox_builder.evaluation.report import report_page
from romvox_builder.evaluation.statistics import summarise
from romvox_builder.shift import PITCH_RANGE
from romvox_inventory.atomic import replacing, write_text
from romvox_inventory.version import VERSION

USUAL_ENGINES = ("romvox", "td-psola")
RECORDING_PITCHES, TEXT_PITCHES = (0.66, 1.5), (0.66, 1.0, 1.5)
USUAL_PLAYERS, MAX_PLAYERS = 12, 200
MAX_ITEMS, MAX_PITCHES = 20_000, 12


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        metavar="INPUT",
        help="audio files, a folder, a text file or text (default: our own)",
    )
    add("-f", "--file", action="append", default=[], help="text, one item a line; - is standard input")
    add("--text", action="append", default=[], help="text, even if it looks like a file's name")
    add("-o", "--output", metavar="DIR|PAGE.html", help="default: the folder comparison, or figures")
    add(
        "--engines", "--engine", nargs="+", action="extend", metavar="NAME",
        help="two or more, held against the first; praat and world too (default: romvox td-psola)",
    )  # fmt: skip
    add(
        "--pitch", nargs="+", action="extend", type=factors, metavar="K",
        help="pitch factors (default: 0.66 1.5, and on text also 1)",
    )  # fmt: skip
    add("--voice", metavar="NAME|FILE.h5", help="the voice that speaks the text")
    add("--lang", metavar="CODE", help="language of the speech (default: the voice's, or ro)")
    add("--encoding", metavar="NAME", help="of text files (default: detected)")
    add("-n", "--limit", type=int, metavar="N", help="use only the first N items")
    add(
        "--players",
        type=int,
        default=USUAL_PLAYERS,
        metavar="N",
        help="items that the page plays (default: 12)",
    )
    add(
        "--recogniser", nargs="?", const=DEFAULT_MODEL, metavar="MODEL",
        help="add Whisper's errors: a size, a name on Hugging Face or a folder (default: small)",
    )  # fmt: skip
    jobs = parser.add_argument_group("other jobs").add_mutually_exclusive_group()
    jobs.add_argument("--score", nargs="+", metavar="ANSWERS.json", help="score saved listening tests")
    jobs.add_argument("--rhyme", action="store_true", help="make a Romanian rhyme test, of N sets with -n")
    jobs.add_argument(
        "--figures", action="store_true", help="redraw the paper's figures from the voice or INPUT"
    )
    jobs.add_argument(
        "--quality-figures",
        action="store_true",
        help="redraw the Malay paper's experiment on breathiness and flutter, with its sounds",
    )


def factors(text: str) -> list[float]:
    """Read "1.5", "1,5" or "0.66,1.5"."""
    listed = "." in text or text.count(",") > 1
    return [number(part) for part in (text.split(",") if listed else [text]) if part]


def run(args: argparse.Namespace) -> None:
    if args.score:
        _score([*args.inputs, *args.score])
    elif args.rhyme:
        from romvox_builder.cli.rhyme import run_rhyme

        run_rhyme(args, _named_engines(args), lambda: _outputs(args, "rhyme")[:2])
    elif args.figures:
        _figures(args)
    elif args.quality_figures:
        _quality_figures(args)
    else:
        _compare(args)


def _score(paths: list[str]) -> None:
    from romvox_builder.evaluation.answers import Answer, read_answers, score_answers, score_line
    from romvox_builder.evaluation.rhyme.scoring import Response, score_lines

    sittings = read_answers(paths, warn)
    answers = [answer for sitting in sittings for answer in sitting]
    print_lines([f"Sittings: {len(sittings)}; answers: {len(answers)}"])
    print_lines(map(score_line, score_answers([answer for answer in answers if isinstance(answer, Answer)])))
    if rhymes := [answer for answer in answers if isinstance(answer, Response)]:
        print_lines(score_lines(rhymes, "listeners"))


def _figures(args: argparse.Namespace) -> None:
    from romvox.dsp.filters import without_rumble
    from romvox_builder.analysis.decompose import decompose
    from romvox_builder.evaluation import figures

    if len(args.inputs) + bool(args.voice) > 1:
        raise RomvoxError("--figures draws from one recording or one voice")
    if args.inputs:
        samples, rate = read_audio(args.inputs[0])
        vowel = figures.steadiest_vowel(decompose(without_rumble(samples, rate), rate), args.inputs[0])
    else:
        vowel = figures.vowel_of(load_voice(args.voice))
    _write_figures(args, figures.draw_figures(vowel))


def _quality_figures(args: argparse.Namespace) -> None:
    from romvox.io.audio.write import write_audio
    from romvox_builder.evaluation.quality_figures import SAMPLE_RATE, draw_figures, speak_takes

    if args.inputs or args.file or args.text or args.voice or args.lang not in (None, "ms"):
        raise RomvoxError("--quality-figures speaks the paper's own sentence: it takes no input or voice")
    takes = speak_takes()
    folder = _write_figures(args, draw_figures(takes))
    for name, take in takes.items():
        write_audio(folder / f"{name}.wav", take.samples.astype("float32"), SAMPLE_RATE)
    tell(f"wrote {len(takes)} WAV files beside them")


def _write_figures(args: argparse.Namespace, drawings: dict[str, str]) -> Path:
    folder = make_folder(Path(args.output or "figures"))
    for name, drawing in drawings.items():
        write_text(folder / name, drawing)
        tell(f"wrote {folder / name}")
    return folder


def _named_engines(args: argparse.Namespace) -> list[str]:
    return list(dict.fromkeys(name for names in args.engines or () for name in names.split(",") if name))


def _choices(args: argparse.Namespace, recordings: bool) -> tuple[list[str], list[float]]:
    engines = _named_engines(args) if args.engines else list(USUAL_ENGINES)
    if len(engines) < 2:
        raise RomvoxError("--engines needs two or more different engines, such as romvox td-psola")
    pitches = list(dict.fromkeys(pitch for listed in args.pitch or () for pitch in listed))
    check_range("the number of pitch factors", len(pitches), 0, MAX_PITCHES)
    for pitch in pitches:
        check_range("--pitch", pitch, *PITCH_RANGE)
    return engines, pitches or list(RECORDING_PITCHES if recordings else TEXT_PITCHES)


def _outputs(args: argparse.Namespace, name: str = "report") -> tuple[Path, Path, Path]:
    """Return where the page, the JSON and the CSV go."""
    output = Path(args.output or "comparison")
    stem = output if output.suffix.lower() in (".html", ".json", ".csv") else output / name
    paths = stem.with_suffix(".html"), stem.with_suffix(".json"), stem.with_suffix(".csv")
    read = {os.path.realpath(source) for source in args.inputs + args.file}
    for path in paths:
        if os.path.realpath(path) in read:
            raise RomvoxError(f"{path}: the report would overwrite this input; choose another name with -o")
    make_folder(stem.parent)
    return paths


def _compare(args: argparse.Namespace) -> None:
    check_range("--players", args.players, 1, MAX_PLAYERS)
    if args.limit is not None:
        check_range("--limit", args.limit, 1, MAX_ITEMS)
    language = args.lang or "ro"
    items = gather_items(
        args.inputs, args.file, args.text, encoding=args.encoding, language=language, report=warn
    )
    items = items[: args.limit]
    if len(items) > MAX_ITEMS:
        raise RomvoxError(f"{len(items)} items is over the limit of {MAX_ITEMS}: use --limit")
    recordings = items[0].audio is not None
    engines, pitches = _choices(args, recordings)
    about = {"material": "recordings" if recordings else "text", "version": f"ROMVOX {VERSION}"}
    source: Shifting | Speaking
    if not recordings:
        source = Speaking(engines, pitches, voice=args.voice, language=args.lang)
        language = source.language
        about |= {"voice": source.voice_name} if source.voice_name else {}
    elif args.voice:
        raise RomvoxError("--voice is for comparing on text, and these are recordings")
    else:
        source = Shifting(engines, pitches, round_trips=importlib.util.find_spec("pesq") is not None)
    recogniser = Recogniser(args.recogniser, language) if args.recogniser else None
    about |= {"recogniser": f"{Path(recogniser.model).name}, in {language}"} if recogniser else {}

    page, data, sheet = _outputs(args)
    with replacing(page) as draft:  # which fails now, and not after the work, if the folder is unwritable
        comparison = Comparison(engines, pitches, about)
        comparison.run(
            tqdm(items, unit="item", disable=None, leave=False), source, recogniser, args.players, warn
        )
        summaries = summarise(comparison)
        draft.write_bytes(report_page(comparison, summaries).encode())
        write_text(data, export.as_json(comparison, summaries))
        write_text(sheet, export.as_csv(comparison))
    print_lines(export.as_lines(comparison, summaries))
    tell(f"wrote {page}, {data.name} and {sheet.name}")
