"""`romvox compare`: compare engines, make and score listening tests, and redraw the papers' figures."""

import argparse
import importlib.util
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from tqdm import tqdm

from romvox.cli import print_lines, tell
from romvox.cli.options import number
from romvox.errors import RomvoxError, check_range, warn
from romvox.folders import make_folder
from romvox.io.audio.write import write_audio
from romvox.packs import default_language
from romvox.voices import load_voice, voice_kind
from romvox_builder.cli.modes import remember_flags, warn_of_unused_flags
from romvox_builder.evaluation import listening, report, rhyme
from romvox_builder.evaluation.answers import read_sittings
from romvox_builder.evaluation.clips import RecordingShifter, SpeakerChoice, TextSpeaker
from romvox_builder.evaluation.comparison import Comparison, summarise
from romvox_builder.evaluation.inputs import gather_items
from romvox_builder.evaluation.recogniser import DEFAULT_MODEL, Recogniser
from romvox_builder.plotting import PICTURE_SUFFIXES, save_figure
from romvox_builder.shift import PITCH_RANGE
from romvox_inventory.atomic import replacing, write_text
from romvox_inventory.version import VERSION

if TYPE_CHECKING:
    from matplotlib.figure import Figure

USUAL_ENGINES, RHYME_ENGINES = ("romvox", "td-psola"), ("romvox", "features")
FORMANT_ENGINES = ("klatt", "features")  # the default where there is no recorded voice
RECORDING_PITCHES, TEXT_PITCHES = (0.66, 1.5), (0.66, 1.0, 1.5)
USUAL_PLAYERS, MAX_PLAYERS = 12, 200
MAX_ITEMS, MAX_PITCHES = 20_000, 12
REPORT_SUFFIXES = (".html", ".htm", ".json", ".csv")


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
    add(
        "-o", "--output", metavar="DIR|NAME.EXT",
        help="a folder (default: comparison, or figures), NAME.html, or for figures NAME.svg, .png or .pdf",
    )  # fmt: skip
    add(
        "--engines", "--engine", nargs="+", action="extend", metavar="NAME",
        help="two or more, held against the first; praat and world too (default: romvox td-psola)",
    )  # fmt: skip
    add(
        "--pitch", nargs="+", action="extend", type=factors, metavar="K",
        help="pitch factors (default: 0.66 1.5, and on text also 1)",
    )  # fmt: skip
    add("--voice", metavar="NAME|FILE", help="the voice that speaks the text")
    add(
        "--lang",
        metavar="CODE",
        help=f"language of the speech (default: the voice's, or {default_language()})",
    )
    add("--encoding", metavar="NAME", help="of text files (default: detected)")
    add("-n", "--limit", type=int, metavar="N", help="use only the first N items")
    add("--players", type=int, metavar="N", help=f"items that the page plays (default: {USUAL_PLAYERS})")
    add(
        "--recogniser", nargs="?", const=DEFAULT_MODEL, metavar="MODEL",
        help="add Whisper's errors: a size, a name on Hugging Face or a folder (default: small)",
    )  # fmt: skip
    jobs = parser.add_argument_group("other jobs").add_mutually_exclusive_group()
    jobs.add_argument(
        "--score", nargs="+", action="extend", metavar="ANSWERS.json", help="score saved listening tests"
    )
    jobs.add_argument("--rhyme", action="store_true", help="make a rhyme test, of N sets with -n")
    jobs.add_argument(
        "--figures", action="store_true", help="redraw the paper's figures from the voice or INPUT"
    )
    jobs.add_argument(
        "--quality-figures",
        action="store_true",
        help="redraw the experiment of Hussain et al. on breathiness and flutter, with its sounds",
    )
    remember_flags(parser)


def factors(text: str) -> list[float]:
    """Read "1.5", "1,5" or "0.66,1.5"."""
    listed = "." in text or text.count(",") > 1
    return [number(part) for part in (text.split(",") if listed else [text]) if part]


def run(args: argparse.Namespace) -> None:
    if args.score:
        _score(args)
    elif args.rhyme:
        _rhyme(args)
    elif args.figures:
        _figures(args)
    elif args.quality_figures:
        _quality_figures(args)
    else:
        _compare(args)


def _compare(args: argparse.Namespace) -> None:
    players = USUAL_PLAYERS if args.players is None else args.players
    check_range("--players", players, 1, MAX_PLAYERS)
    if args.limit is not None:
        check_range("--limit", args.limit, 1, MAX_ITEMS)
    speaker = SpeakerChoice(args.voice, args.lang)
    items = gather_items(
        args.inputs,
        args.file,
        args.text,
        encoding=args.encoding,
        language=speaker.language,
        report=warn,
        pack=speaker.pack,
    )
    used = {"inputs", "file", "text", "output", "engines", "pitch", "limit", "players", "recogniser"}
    used |= {"encoding"} if any(item.decoded for item in items) else set()
    items = items[: args.limit]
    if len(items) > MAX_ITEMS:
        raise RomvoxError(f"{len(items)} items is over the limit of {MAX_ITEMS}: use --limit")
    recordings = items[0].audio is not None
    usual = USUAL_ENGINES
    if not recordings and not (speaker.has_recordings and voice_kind(args.voice) == "recordings"):
        usual = FORMANT_ENGINES
    engines = _named_engines(args) if args.engines else list(usual)
    if len(engines) < 2:
        raise RomvoxError("--engines needs two or more different engines, such as romvox td-psola")
    pitches = _pitches(args) or list(RECORDING_PITCHES if recordings else TEXT_PITCHES)

    about = {"material": "recordings" if recordings else "text", "version": f"ROMVOX {VERSION}"}
    source: RecordingShifter | TextSpeaker
    if not recordings:
        source = TextSpeaker(speaker.synthesizers(engines), pitches)
        about |= {"voice": name} if (name := speaker.recorded_name(engines)) else {}
        used |= {"lang", "voice"} if speaker.matters_to(engines) else {"lang"}
    elif args.voice:
        raise RomvoxError("--voice is for comparing on text, and these are recordings")
    else:
        source = RecordingShifter(engines, pitches, round_trips=importlib.util.find_spec("pesq") is not None)
    recogniser = Recogniser(args.recogniser, speaker.language, speaker.pack) if args.recogniser else None
    if recogniser:
        about["recogniser"] = f"{recogniser.name}, in {speaker.language}"
        used.add("lang")
    page, data, sheet = _report_paths(args, "report")
    warn_of_unused_flags(args, used, f"on this {'audio' if recordings else 'text'} with {', '.join(engines)}")

    with replacing(page) as draft:  # which fails now, and not after the work, if the folder is unwritable
        comparison = Comparison(engines, pitches, about)
        comparison.run(tqdm(items, unit="item", disable=None, leave=False), source, recogniser, players, warn)
        summaries = summarise(comparison)
        draft.write_bytes(report.as_page(comparison, summaries).encode())
        write_text(data, report.as_json(comparison, summaries))
        write_text(sheet, report.as_csv(comparison))
    print_lines(report.as_lines(comparison, summaries))
    tell(f"wrote {page}, {data.name} and {sheet.name}")


def _rhyme(args: argparse.Namespace) -> None:
    speaker = SpeakerChoice(args.voice, args.lang)
    test = rhyme.RhymeTest(speaker.language)
    if args.inputs or args.file or args.text or args.pitch:
        raise RomvoxError(f"--rhyme speaks its own {test.pack.name} words: it takes no input or pitch")
    if args.limit is not None:
        check_range("--limit", args.limit, 1, len(test.sets))
    engines = _named_engines(args) or (RHYME_ENGINES if speaker.has_recordings else FORMANT_ENGINES)
    synthesizers = speaker.synthesizers(engines)
    recogniser = Recogniser(args.recogniser, speaker.language) if args.recogniser else None
    page, answers, _ = _report_paths(args, "rhyme", unwritten=(".csv",) if recogniser else (".csv", ".json"))
    used = {"rhyme", "output", "engines", "lang", "limit", "recogniser"}
    used |= {"voice"} if speaker.matters_to(engines) else set()
    warn_of_unused_flags(args, used, f"on a rhyme test of {', '.join(engines)}")

    trials = rhyme.speak_trials(test, synthesizers, args.limit)
    write_text(page, rhyme.listeners_page(test, trials))
    tell(f"wrote {page} for listeners")
    if recogniser:
        responses = rhyme.recognise(test, tqdm(trials, unit="word", disable=None, leave=False), recogniser)
        write_text(answers, rhyme.recogniser_json(test, responses, recogniser.name))
        print_lines([f"These are a recogniser's scores (Whisper: {recogniser.name}), not listeners'."])
        print_lines(rhyme.score_lines(test, responses, "recogniser"))
        tell(f"wrote {answers}")


def _score(args: argparse.Namespace) -> None:
    def read_row(row: object, language: str) -> rhyme.Response | listening.PairAnswer | None:
        return rhyme.saved_response(row, language) or listening.pair_answer(row)

    sittings = read_sittings([*args.inputs, *args.score], read_row, warn)
    answers = [answer for sitting in sittings for answer in sitting]
    pairs = [answer for answer in answers if isinstance(answer, listening.PairAnswer)]
    rhymes = [answer for answer in answers if isinstance(answer, rhyme.Response)]
    tests = [rhyme.RhymeTest(code) for code in sorted({response.language for response in rhymes})]
    warn_of_unused_flags(args, {"score", "inputs"}, "with --score")
    print_lines([f"Sittings: {len(sittings)}; answers: {len(answers)}"])
    print_lines(map(listening.score_line, listening.score_answers(pairs)))
    for test in tests:
        responses = [response for response in rhymes if response.language == test.pack.code]
        judge = f"listeners to {test.pack.name}" if len(tests) > 1 else "listeners"
        print_lines(rhyme.score_lines(test, responses, judge))


def _figures(args: argparse.Namespace) -> None:
    from romvox_builder.evaluation import figures  # which imports matplotlib

    if len(args.inputs) + bool(args.voice) > 1:
        raise RomvoxError("--figures draws from one recording or one voice")
    if args.inputs:
        vowel = figures.vowel_of_recording(args.inputs[0])
    else:
        vowel = figures.vowel_of_voice(load_voice(args.voice, kind="recordings"))
    paths = _FigurePaths(args.output)
    warn_of_unused_flags(args, {"figures", "inputs", "voice", "output"}, "with --figures")
    paths.save(figures.draw_figures(vowel))


def _quality_figures(args: argparse.Namespace) -> None:
    from romvox_builder.evaluation import quality_figures  # which imports matplotlib

    if args.inputs or args.file or args.text or args.voice:
        raise RomvoxError("--quality-figures speaks the paper's own sentence: it takes no input or voice")
    renderings = quality_figures.render_sentence(args.lang)
    paths = _FigurePaths(args.output)
    warn_of_unused_flags(args, {"quality_figures", "lang", "output"}, "with --quality-figures")
    paths.save(quality_figures.draw_figures(renderings))
    for name, rendering in renderings.items():
        write_audio(paths.of(name, ".wav"), rendering.samples.astype("float32"), quality_figures.SAMPLE_RATE)
    tell(f"wrote {len(renderings)} WAV files beside them")


def _named_engines(args: argparse.Namespace) -> list[str]:
    return list(dict.fromkeys(name for names in args.engines or () for name in names.split(",") if name))


def _pitches(args: argparse.Namespace) -> list[float]:
    pitches = list(dict.fromkeys(pitch for listed in args.pitch or () for pitch in listed))
    check_range("the number of pitch factors", len(pitches), 0, MAX_PITCHES)
    for pitch in pitches:
        check_range("--pitch", pitch, *PITCH_RANGE)
    return pitches


def _file_suffix(output: str, suffixes: Sequence[str]) -> str | None:
    """Return the extension of `output` if it names a file with one of `suffixes`, and None for a folder."""
    suffix = Path(output).suffix.lower()
    if Path(output).is_dir() or suffix not in (*REPORT_SUFFIXES, *PICTURE_SUFFIXES):
        return None
    if suffix not in suffixes:
        warn(f"{output}: this job writes no {suffix} file, so that is the name of its folder")
    return suffix if suffix in suffixes else None


def _report_paths(args: argparse.Namespace, name: str, unwritten: Sequence[str] = ()) -> list[Path]:
    """Make the folder, and return where the page, the JSON and the CSV go. In a folder they have `name`."""
    output = args.output or "comparison"
    suffix = _file_suffix(output, REPORT_SUFFIXES)
    stem = Path(output) if suffix else Path(output, name)
    paths = [stem.with_suffix(each) for each in (".htm" if suffix == ".htm" else ".html", ".json", ".csv")]
    read = {os.path.realpath(source) for source in args.inputs + args.file}
    for path in paths:
        if os.path.realpath(path) in read:
            raise RomvoxError(f"{path}: the report would overwrite this input; choose another name with -o")
    make_folder(stem.parent)
    if suffix in unwritten:
        warn(f"{output}: this job writes no {suffix} file")
    return paths


class _FigurePaths:
    """Names each figure: `glide.svg` in a folder, or `NAME-glide.png` for the output `NAME.png`."""

    def __init__(self, output: str | None) -> None:
        path, suffix = Path(output or "figures"), _file_suffix(output or "figures", PICTURE_SUFFIXES)
        self._folder = make_folder(path.parent if suffix else path)
        self._prefix, self._suffix = (f"{path.stem}-", suffix) if suffix else ("", ".svg")

    def of(self, name: str, suffix: str) -> Path:
        return self._folder / f"{self._prefix}{name}{suffix}"

    def save(self, figures: Mapping[str, "Figure"]) -> None:
        for name, figure in figures.items():
            save_figure(figure, path := self.of(name, self._suffix))
            tell(f"wrote {path}")
