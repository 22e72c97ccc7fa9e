"""Where a command's text comes from, and where its output may go."""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from romvox.cli import tell
from romvox.errors import RomvoxError, warn
from romvox.io import textfile
from romvox.io.audio.formats import AUDIO_EXTENSIONS
from romvox.settings import markup_of
from romvox_inventory.atomic import replacing

Name = str | os.PathLike[str] | None
# What a file's name promises. A name that is not here, such as x.dat, promises nothing.
KINDS_OF_FILE = {
    "audio": AUDIO_EXTENSIONS,
    "a picture": (".svg", ".png", ".pdf", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".eps"),
    "a voice's recordings": (".h5", ".hdf5"),
    "JSON": (".json",),
    "a page": (".html", ".htm"),
    "a workbook": (".xlsx", ".xls", ".ods"),
    "text": (".txt", ".csv", ".tsv"),
}


class Source(NamedTuple):
    text: str | Iterator[str] | bytes | Path
    name: str  # for messages
    markup: str


def add_text_arguments(parser: argparse.ArgumentParser) -> None:
    """Add TEXT and `-f FILE`, which `source_from` reads."""
    parser.add_argument("text", nargs="*", metavar="TEXT", help="default: standard input")
    parser.add_argument("-f", "--file", metavar="FILE", help="read the text from FILE; - is standard input")


def check_one_source(args: argparse.Namespace) -> None:
    """Refuse TEXT together with `-f FILE`, before anything slow is loaded."""
    if args.text and args.file is not None:
        raise RomvoxError("give either TEXT or -f FILE, not both")


def source_from(args: argparse.Namespace, language: str) -> Source:
    """Return the text that `add_text_arguments` and `add_markup_options` describe."""
    if args.text and args.text != ["-"]:
        # A terminal in a legacy code page hands over bytes that are not UTF-8.
        text = textfile.decode(os.fsencode(" ".join(args.text)), "text", language=language)
        if args.encoding is not None:
            warn("--encoding is for files, and cannot act on text that is given as an argument")
        return Source(text, "text", args.markup or "text")
    path = "-" if args.file is None else args.file
    if path == "-" and sys.stdin is not None and sys.stdin.isatty():
        tell("type the text, and end it with Ctrl-D")
    if (args.markup or markup_of(path)) == "epub":
        if args.encoding is not None:
            warn("--encoding cannot act on an EPUB, which names its own")
        return Source(
            sys.stdin.buffer.read() if path == "-" else Path(path), textfile.display_name(path), "epub"
        )
    lines = textfile.read_lines(path, encoding=args.encoding, language=language)
    return Source(lines, textfile.display_name(path), args.markup or markup_of(path))


def check_outputs(outputs: Iterable[Name], inputs: Iterable[Name]) -> None:
    """Keep an output from replacing an input or another output."""
    taken = {os.path.realpath(path) for path in inputs if path and path != "-"}
    for path in outputs:
        if path and path != "-":
            if os.path.realpath(path) in taken:
                raise RomvoxError(f"{path}: named twice, so that one use would overwrite the other")
            taken.add(os.path.realpath(path))


def kind_of_output(path: Name, *kinds: str) -> str:
    """Return which of `kinds`, from KINDS_OF_FILE, the extension of `path` asks for, or else the first.

    A name that asks for some other kind is refused, so that no file holds what its name denies.
    """
    extension = Path(path or "").suffix.lower()
    kind = next((kind for kind, extensions in KINDS_OF_FILE.items() if extension in extensions), kinds[0])
    if kind not in kinds:
        raise RomvoxError(f"{path}: this is written as {' or '.join(kinds)}, not as {kind}")
    return kind


def write_lines(output: str, lines: Iterable[str]) -> None:
    """Write UTF-8 whatever the locale. The lines bring their own ends, and "-" is standard output."""
    encoded = (line.encode() for line in lines)
    if output == "-":
        sys.stdout.buffer.writelines(encoded)
        return
    with replacing(output) as temporary, temporary.open("wb") as stream:
        stream.writelines(encoded)
