"""`romvox voices`: list the installed voices."""

import argparse
import json

from romvox.cli import print_lines
from romvox.errors import warn
from romvox.folders import voices_folder
from romvox.voices import DEFAULT_VOICE, InstalledVoice, describe_voices


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, with each voice's credit")
    advice = f"To install a voice, copy its .h5 or .json file into {voices_folder()}"
    parser.epilog = advice.replace("%", "%%")


def run(args: argparse.Namespace) -> None:
    voices = describe_voices(warn)
    if args.json:
        print(json.dumps(list(map(_members, voices)), indent=2))
        return
    table = list(map(_cells, voices))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    print_lines("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table)


def _members(voice: InstalledVoice) -> dict[str, object]:
    members = {"name": voice.name, "default": voice.name == DEFAULT_VOICE} | voice._asdict()
    return members | {"f0_hz": round(voice.f0_hz), "path": str(voice.path)}


def _cells(voice: InstalledVoice) -> list[str]:
    return [
        voice.name,
        voice.language,
        f"{voice.sample_rate} Hz",
        f"pitch {voice.f0_hz:.0f} Hz",
        voice.licence,
        str(voice.path),
        " and ".join(voice.kinds),
        "(default)" if voice.name == DEFAULT_VOICE else "",
    ]
