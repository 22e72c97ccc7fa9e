"""`romvox klatt`: export a text's frames, render a table of frames, or list the rules that fire."""

import argparse
from collections.abc import Iterable, Iterator
from itertools import chain

from romvox.cli.files import (
    add_text_arguments,
    check_one_source,
    check_outputs,
    kind_of_output,
    source_from,
    write_lines,
)
from romvox.cli.options import add_markup_options, add_speech_options, synthesizer_from
from romvox.engines import ENGINES, engines_for
from romvox.errors import RomvoxError, warn
from romvox.formant.engine import FormantEngine
from romvox.formant.klatt.frame_table import format_frames, parse_frames
from romvox.formant.klatt.frames import Frames
from romvox.formant.klatt.synthesiser import FrameError, synthesise
from romvox.io import textfile
from romvox.io.audio.write import write_audio
from romvox.io.sheets import separator_for
from romvox.synthesizer import engine_of, pronounceable
from romvox.utterance import Utterance
from romvox.voices import voice_kind

ACTIONS = {
    "frames": "write the parameter frames of a text as a table",
    "explain": "list each phone's phases, and the rules that shaped it",
    "render": "synthesise a table of frames",
}


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    for name, summary in ACTIONS.items():
        action = actions.add_parser(name, help=summary, description=summary)
        if name == "render":
            action.add_argument("file", metavar="TABLE", help="- is standard input")
            action.add_argument("-o", "--output", required=True, metavar="OUT", help="- is standard output")
            action.add_argument("--sample-rate", type=int, metavar="HZ", help="in place of the table's SR")
            action.add_argument("--encoding", metavar="NAME", help="of the table (default: detected)")
        else:
            add_text_arguments(action)
            action.add_argument("-o", "--output", default="-", metavar="OUT", help="default: standard output")
            add_markup_options(action)
            add_speech_options(action)


def run(args: argparse.Namespace) -> None:
    if args.action == "render":
        _render(args)
        return
    kinds = ("text", "audio") if args.action == "frames" else ("text",)
    kind = kind_of_output(args.output, *kinds)
    engine, utterances = prepare_speech(args)
    if args.action == "explain":
        write_lines(args.output, _explained(engine, utterances))
        return
    lines = format_frames(_in_step(engine, utterances), engine.settings, separator_for(args.output))
    if kind == "audio":
        _render_table(lines, "the frames", args.output)
    else:
        write_lines(args.output, lines)


def _render(args: argparse.Namespace) -> None:
    check_outputs([args.output], [args.file])
    lines = textfile.read_lines(args.file, encoding=args.encoding)
    _render_table(lines, textfile.display_name(args.file), args.output, args.sample_rate)


def _render_table(lines: Iterable[str], name: str, output: str, sample_rate: int | None = None) -> None:
    frames, settings = parse_frames(lines, name, sample_rate=sample_rate)
    try:
        samples = synthesise(frames, settings, report=lambda warning: warn(f"{name}: {warning}"))
    except FrameError as error:
        raise RomvoxError(f"{name}: {error}") from None
    write_audio(output, samples, settings.sample_rate)


def prepare_speech(args: argparse.Namespace) -> tuple[FormantEngine, Iterator[Utterance]]:
    """Return the formant engine that a command's flags ask for, and the utterances of its text."""
    check_one_source(args)
    check_outputs([args.output], [args.file, args.voice, *args.lexicon])
    fitted = args.voice is not None and voice_kind(args.voice) == "mapping"
    args.engine = args.engine or engines_for("mapping" if fitted else None)[0]
    if ENGINES[args.engine].recorded:
        raise RomvoxError(f"the {args.engine} engine speaks from recordings, so it has no frames")
    if args.volume != 1:
        raise RomvoxError("--volume is no part of the frames")
    synthesizer = synthesizer_from(args)
    engine = engine_of(synthesizer)
    assert isinstance(engine, FormantEngine)
    if args.sample_rate is not None:
        engine = FormantEngine(
            engine.controller, synthesizer.lang, quality=engine.quality, sample_rate=args.sample_rate
        )
    text, name, markup = source_from(args, synthesizer.lang)
    return engine, pronounceable(synthesizer, text, markup, name, warn)


def _in_step(engine: FormantEngine, utterances: Iterator[Utterance]) -> Iterator[Frames]:
    """Drop a phrase's last, partial frame where keeping it would let the table fall behind the speech."""
    elapsed_s, count = 0.0, 0
    for utterance in utterances:
        frames = engine.frames(utterance)
        elapsed_s += utterance.duration_s
        kept = frames.values[:, : max(1, round(elapsed_s / frames.step_s) - count)]
        count += kept.shape[1]
        yield Frames(kept, frames.step_s)


def _explained(engine: FormantEngine, utterances: Iterator[Utterance]) -> Iterator[str]:
    elapsed_s = 0.0
    for utterance in utterances:
        explanation = engine.explain(utterance)
        lines: list[list[str]] = [[] for _ in utterance.phones]
        for segment in explanation.segments:
            start_s, end_s = elapsed_s + segment.start_s, elapsed_s + segment.end_s
            lines[segment.phone].append(f"{start_s:.3f} {end_s:.3f} {segment.label}\n")
        for firing in explanation.firings:
            origin = f" ({firing.origin})" if firing.origin else ""
            lines[firing.phone].append(f"    {firing.kind}: {firing.text}{origin}\n")
        yield from chain.from_iterable(lines)
        elapsed_s += utterance.duration_s
