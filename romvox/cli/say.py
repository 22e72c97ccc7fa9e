"""`romvox say`."""

import argparse
import os
import sys
from collections.abc import Iterator

from romvox import textfile
from romvox.audio.formats import FORMATS
from romvox.cli import tell
from romvox.cli.options import add_markup_options, add_speech_options, synthesizer_from
from romvox.errors import RomvoxError, warn
from romvox.settings import markup_of


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="*", metavar="TEXT", help="what to say (default: standard input)")
    parser.add_argument("-f", "--file", metavar="FILE", help="read the text from FILE; - is standard input")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="write to OUT instead of playing; - is standard output"
    )
    parser.add_argument(
        "--format", choices=FORMATS, help="of the audio (default: by OUT's extension, or wav)"
    )
    parser.add_argument(
        "--timings", metavar="FILE", help="write word and phone times as .json, .srt, .vtt or .TextGrid"
    )
    add_markup_options(parser)
    add_speech_options(parser)


def run(args: argparse.Namespace) -> None:
    if args.text and args.file is not None:
        raise RomvoxError("give either TEXT or -f FILE, not both")
    if args.format and args.output is None:
        raise RomvoxError("--format needs an output: -o FILE, or -o - for standard output")
    _check_outputs([args.output, args.timings], [args.file, args.voice, *args.lexicon])
    synthesizer = synthesizer_from(args)
    text: str | Iterator[str]
    if args.text and args.text != ["-"]:
        name, markup = "text", args.markup or "text"
        # A terminal in a legacy code page hands over bytes that are not UTF-8.
        text = textfile.decode(os.fsencode(" ".join(args.text)), name, language=synthesizer.lang)
    else:
        source = "-" if args.file is None else args.file
        name, markup = textfile.display_name(source), args.markup or markup_of(source)
        if source == "-" and sys.stdin is not None and sys.stdin.isatty():
            tell("type the text, and end it with Ctrl-D")
        text = textfile.read_lines(source, encoding=args.encoding, language=synthesizer.lang)
    if args.output is not None:
        synthesizer.save(
            text, args.output, format=args.format, timings=args.timings, markup=markup, name=name
        )
        return
    from romvox.audio.play import play
    from romvox.delivery import audible, timed_blocks

    play(timed_blocks(audible(synthesizer, text, markup, name, warn), args.timings), synthesizer.sample_rate)


def _check_outputs(outputs: list[str | None], inputs: list[str | None]) -> None:
    """Keep an output from replacing an input or the other output."""
    taken = {os.path.realpath(path) for path in inputs if path and path != "-"}
    for path in outputs:
        if path and path != "-":
            if os.path.realpath(path) in taken:
                raise RomvoxError(f"{path}: named twice, so that one use would overwrite the other")
            taken.add(os.path.realpath(path))
