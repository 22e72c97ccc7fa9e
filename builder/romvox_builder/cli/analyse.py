"""`romvox analyse`: show a recording's closures, pitch and responses."""

import argparse
import math
from pathlib import Path

from romvox.cli.files import check_outputs, kind_of_output, write_lines
from romvox.dsp.filters import without_rumble
from romvox.errors import RomvoxError, warn
from romvox.io.audio.read import read_audio
from romvox.io.sheets import separator_for
from romvox_builder.analysis import listings, picture
from romvox_builder.analysis.closures import find_closures
from romvox_builder.analysis.decomposition import DEFAULT_SETTINGS, HARD_CUT, decompose
from romvox_builder.analysis.pitch import track_pitch
from romvox_builder.plotting import PICTURE_SUFFIXES, picture_format, save_figure

PRAAT_FILES = {".pointprocess": "closures", ".pitchtier": "pitch", ".textgrid": "responses"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a recording of one speaker")
    parser.add_argument("--show", choices=PRAAT_FILES.values(), help="what to list (default: closures)")
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="OUT",
        help="a text file; a Praat .PointProcess, .PitchTier or .TextGrid; or a .svg, .png or .pdf picture",
    )
    parser.add_argument("--praat", action="store_true", help="write Praat's format whatever the file's name")
    parser.add_argument("--samples", action="store_true", help="list each response's samples too")
    parser.add_argument("--at", type=float, metavar="SECONDS", help="centre of the picture's close-up")
    parser.add_argument("--hard-cut", action="store_true", help="decompose as the paper does")


def run(args: argparse.Namespace) -> None:
    check_outputs([args.output], [args.input])
    suffix = Path(args.output).suffix.lower()
    drawing = not args.praat and kind_of_output(args.output, "text", "a picture") == "a picture"
    praat = args.praat or suffix in PRAAT_FILES
    show = args.show or PRAAT_FILES.get(suffix, "closures")
    if PRAAT_FILES.get(suffix, show) != show:
        raise RomvoxError(f"{args.output}: that kind of Praat file holds {PRAAT_FILES[suffix]}, not {show}")
    if args.praat and suffix in PICTURE_SUFFIXES:
        raise RomvoxError(f"{args.output}: --praat does not apply to a picture")
    if args.at is not None and not drawing:
        raise RomvoxError("--at applies only to a picture, such as -o picture.svg")
    if args.samples and (show != "responses" or praat or drawing):
        raise RomvoxError("--samples applies only to --show responses, as text")
    if drawing:
        picture_format(args.output)
        if args.show:
            warn("--show has no effect on a picture, which shows everything")
    elif show == "pitch" and args.hard_cut:
        warn("--hard-cut has no effect on the pitch")

    samples, sample_rate = read_audio(args.input)
    duration_s = len(samples) / sample_rate
    if args.at is not None and not 0 <= args.at <= duration_s:
        raise RomvoxError(f"{args.input}: --at must be from 0 to {math.floor(duration_s * 1000) / 1000:g} s")
    speech = without_rumble(samples, sample_rate)
    pitch = track_pitch(speech, sample_rate)
    if show == "pitch" and not drawing:
        text = listings.pitch_tier(pitch, duration_s) if praat else listings.pitch_text(pitch)
    else:
        settings = HARD_CUT if args.hard_cut else DEFAULT_SETTINGS
        parts = decompose(speech, sample_rate, settings, cycles=find_closures(speech, sample_rate, pitch))
        if drawing:
            figure = picture.draw_analysis(Path(args.input).name, speech, pitch, parts, args.at)
            save_figure(figure, args.output)
            return
        if show == "closures":
            text = listings.point_process(parts) if praat else listings.closures_text(parts)
        else:
            text = listings.text_grid(parts) if praat else listings.responses_text(parts, args.samples)
    write_lines(args.output, [text if praat else text.replace("\t", separator_for(args.output))])
