"""`romvox inspect`: report on a voice."""

import argparse

from romvox.cli import print_lines, tell
from romvox.errors import RomvoxError
from romvox.voices import find_voice, load_voice
from romvox_builder.evaluation import inspection
from romvox_inventory import Voice
from romvox_inventory.atomic import write_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "voice", nargs="?", metavar="VOICE", help="a name or a file (default: the bundled voice)"
    )
    parser.add_argument(
        "-o",
        "--output",
        "--html",
        metavar="PAGE.html",
        help="also write a page with a map and playable units",
    )


def run(args: argparse.Namespace) -> None:
    if args.output is not None and not args.output.lower().endswith((".html", ".htm")):
        raise RomvoxError(f"{args.output}: the page's name must end in .html")
    path = find_voice(args.voice)
    voice = load_voice(path)
    if isinstance(voice, Voice):
        survey = inspection.survey_voice(voice, path.stat().st_size)
        lines, page = inspection.survey_lines(survey), args.output and inspection.survey_page(survey)
    else:
        lines, page = inspection.fact_lines(inspection.mapping_facts(voice)), inspection.mapping_page(voice)
    if args.output:
        write_text(args.output, page)
        tell(f"wrote {args.output}")
    print_lines(lines)
