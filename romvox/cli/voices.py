"""`romvox voices`: list the installed voices."""

import argparse
import json

from romvox.cli.printing import print_lines
from romvox.errors import RomvoxError, warn
from romvox.folders import voices_folder
from romvox.voices import DEFAULT_VOICE, installed_voices, load_voice

COLUMNS = ("{name}", "{language}", "{sample_rate} Hz", "pitch {f0_hz} Hz", "{licence}", "{path}")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, with each voice's credit")
    parser.epilog = f"To install a voice, copy its .h5 file into {voices_folder()}".replace("%", "%%")


def run(args: argparse.Namespace) -> None:
    rows = []
    for name, path in installed_voices().items():
        try:
            voice = load_voice(path)
        except RomvoxError as error:
            warn(str(error))
            continue
        rows.append(
            {
                "name": name,
                "default": name == DEFAULT_VOICE,
                "language": voice.language,
                "sample_rate": voice.sample_rate,
                "f0_hz": round(voice.f0_hz),
                "credit": voice.credit,
                "licence": voice.licence,
                "path": str(path),
            }
        )
    if args.json:
        print(json.dumps(rows, indent=2))
        return
    table = [[column.format_map(row) for column in COLUMNS] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    print_lines(
        "  ".join([*map(str.ljust, cells, widths), "(default)" if row["default"] else ""]).rstrip()
        for row, cells in zip(rows, table, strict=True)
    )
