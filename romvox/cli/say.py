"""`romvox say`."""

import argparse

from romvox.cli.files import add_text_arguments, check_one_source, check_outputs, source_from
from romvox.cli.options import add_cues_option, add_markup_options, add_speech_options, synthesizer_from
from romvox.errors import RomvoxError, warn
from romvox.io.audio.formats import FORMATS
from romvox.synthesizer import for_cues, pronounceable, timed_blocks


def configure(parser: argparse.ArgumentParser) -> None:
    add_text_arguments(parser)
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="write to OUT instead of playing; - is standard output"
    )
    parser.add_argument(
        "--format", choices=FORMATS, help="of the audio (default: by OUT's extension, or wav)"
    )
    parser.add_argument(
        "--timings", metavar="FILE", help="write word and phone times as .json, .srt, .vtt or .TextGrid"
    )
    add_cues_option(parser)
    add_markup_options(parser)
    add_speech_options(parser)


def run(args: argparse.Namespace) -> None:
    check_one_source(args)
    if args.format and args.output is None:
        raise RomvoxError("--format needs an output: -o FILE, or -o - for standard output")
    check_outputs([args.output, args.timings], [args.file, args.voice, *args.lexicon])
    synthesizer = synthesizer_from(args)
    text, name, markup = source_from(args, synthesizer.lang)
    if args.output is not None:
        synthesizer.save(
            text,
            args.output,
            format=args.format,
            timings=args.timings,
            cues=args.cues,
            markup=markup,
            name=name,
        )
        return
    from romvox.io.audio.play import play

    written = for_cues(args.cues, markup, args.timings)
    chunks = synthesizer.render(pronounceable(synthesizer, text, markup, name, warn, written))
    play(timed_blocks(chunks, args.timings, written), synthesizer.sample_rate)
