"""`romvox analyse`: show a recording's closures, pitch and responses."""

import argparse
import math
from pathlib import Path

from romvox.cli.files import check_outputs, kind_of_output, write_lines
from romvox.errors import RomvoxError, warn
from romvox.io.audio.read import open_audio
from romvox.io.sheets import separator_for
from romvox_builder.analysis import listings, picture
from romvox_builder.analysis.decomposition import DEFAULT_SETTINGS, HARD_CUT
from romvox_builder.plotting import PICTURE_SUFFIXES, picture_format, save_figure

PRAAT_FILES = {".pointprocess": "closures", ".pitchtier": "pitch", ".textgrid": "responses"}
_PRAAT_LISTINGS = {
    "closures": listings.point_process,
    "pitch": listings.pitch_tier,
    "responses": listings.text_grid,
}
_TEXTS = {"closures": listings.closures_text, "pitch": listings.pitch_text}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a recording of one speaker; - is standard input")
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

    settings = HARD_CUT if args.hard_cut else DEFAULT_SETTINGS
    with open_audio(args.input) as audio:
        analysed = listings.analyse(audio, None if show == "pitch" and not drawing else settings)
        if drawing:
            overview = picture.survey(analysed, args.at)
            if args.at is not None and not 0 <= args.at <= overview.duration_s:
                latest_s = math.floor(overview.duration_s * 1000) / 1000
                raise RomvoxError(f"{args.input}: --at must be from 0 to {latest_s:g} s")
            save_figure(picture.draw_analysis(Path(args.input).name, overview), args.output)
        elif praat:
            write_lines(args.output, _PRAAT_LISTINGS[show](analysed))
        else:
            lines = (
                listings.responses_text(analysed, args.samples)
                if show == "responses"
                else _TEXTS[show](analysed)
            )
            separator = separator_for(args.output)
            write_lines(args.output, (line.replace("\t", separator) for line in lines))
