"""`romvox invert`: feature trajectories, a plot and a copy synthesis, from a recording."""

import argparse
import os
from pathlib import Path

from romvox.cli import one_line, tell
from romvox.cli.options import number
from romvox.errors import RomvoxError, check_range
from romvox.folders import make_folder
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.trajectories import format_trajectories
from romvox.formant.quality import RANGES
from romvox.io.audio.formats import AUDIO_EXTENSIONS
from romvox.io.audio.read import read_audio
from romvox.io.audio.write import write_audio
from romvox.io.sheets import separator_for
from romvox.voices import load_voice
from romvox_builder.fitting.inversion import inversion_figure, invert
from romvox_builder.plotting import PICTURE_SUFFIXES, save_figure
from romvox_inventory.atomic import write_text

# What the table, the plot and the copy may end in. The first of each is the usual one.
SUFFIXES = ((".tsv", ".csv"), PICTURE_SUFFIXES, AUDIO_EXTENSIONS)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", type=Path, metavar="IN", help="a recording of speech")
    add(
        "-o", "--output", type=Path, metavar="DIR|OUT.tsv",
        help="a folder, or one file's name (default: IN-features.tsv, .svg and .wav, here)",
    )  # fmt: skip
    add("--voice", metavar="NAME|FILE.json", help="the mapping to invert (default: the bundled speaker's)")
    add("--formant-scale", type=number, metavar="K", help="of the speaker, to a man's (default: estimated)")
    add("--force", action="store_true", help="replace trajectories that are already there")


def run(args: argparse.Namespace) -> None:
    if args.formant_scale is not None:
        check_range("--formant-scale", args.formant_scale, *RANGES["formant_scale"])
    mapping = load_voice(args.voice, kind="mapping")
    samples, sample_rate = read_audio(args.input)
    table, plot, copy = _outputs(args)
    try:
        inversion = invert(samples, sample_rate, mapping, formant_scale=args.formant_scale)
        spoken = inversion.trajectories.speak(mapping)
    except RomvoxError as error:
        raise RomvoxError(f"{args.input}: {error}") from None
    make_folder(table.parent)
    write_audio(copy, spoken, SAMPLE_RATE)
    save_figure(inversion_figure(inversion, mapping, f"Features of {one_line(args.input.name)}"), plot)
    write_text(table, "".join(format_trajectories(inversion.trajectories, separator_for(table))))
    tell(f"wrote {table}, {plot.name} and {copy.name}")


def _outputs(args: argparse.Namespace) -> list[Path]:
    """Return the paths of the table, the plot and the copy."""
    output = args.output or Path()
    if str(output) == "-":
        raise RomvoxError("-o: three files are written, so name a folder and not standard output")
    suffix = output.suffix.lower()
    if any(suffix in allowed for allowed in SUFFIXES) and not output.is_dir():
        paths = [output if suffix in allowed else output.with_suffix(allowed[0]) for allowed in SUFFIXES]
    else:
        paths = [output / f"{args.input.stem}-features{allowed[0]}" for allowed in SUFFIXES]
    for path in paths:
        if os.path.realpath(path) == os.path.realpath(args.input):
            raise RomvoxError(f"{path}: the copy would overwrite the recording; choose another name with -o")
    if paths[0].exists() and not args.force:
        raise RomvoxError(f"{paths[0]}: exists already and may have been edited; use --force, or another -o")
    return paths
