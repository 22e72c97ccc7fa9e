"""The files that list a corpus's recordings: metadata.csv, txt.done.data and diphone boundaries."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from romvox.io.lists import commonest_delimiter, parse_list, split_cells
from romvox_builder.corpus.recording import Problem

FESTVOX_LINE = re.compile(r'\(\s*([^\s"]+)\s+"(.*)"\s*\)')
SPACED_LINE = re.compile(r"([^\s|,;]+?)[.:)]?\s+(\S.*)")


@dataclass(frozen=True, slots=True)
class Cut:
    """Where a diphone lies in its file."""

    left: str
    right: str
    times: tuple[float, ...]  # the boundary alone, or start, boundary and end
    in_samples: bool


@dataclass(frozen=True, slots=True)
class Listing:
    """One line of a list."""

    name: str  # of the audio
    origin: str
    text: str = ""
    speaker: str = ""
    cut: Cut | None = None
    folder: Path | None = None  # of the list


ListParser = Callable[[str, Path], Iterator[Listing | Problem]]


def _numbered(text: str, path: Path) -> list[tuple[str, str]]:
    """Return the origin and content of each line that is not blank or a spreadsheet's note."""
    return [
        (f"{path}:{number}", line.strip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip().strip('|\t;, "') and not re.fullmatch(r"sep=.?", line.strip())
    ]


def parse_metadata(text: str, path: Path) -> Iterator[Listing | Problem]:
    """Read `id|text`, or any other list of texts that `romvox.io.lists` knows."""
    left_out: list[str] = []
    rows = parse_list(text, str(path), names_audio=True, report=left_out.append)
    for message in left_out:
        origin, _, cause = message.rpartition(": ")
        yield Problem(origin, cause, False)
    for row in rows:
        if row.error:
            yield Problem(row.origin, row.error, True)
        else:
            yield Listing(row.audio or "", row.origin, row.text, row.speaker)


def parse_festvox(text: str, path: Path) -> Iterator[Listing | Problem]:
    """Read lines of `( id "text" )`."""
    for origin, line in _numbered(text, path):
        if match := FESTVOX_LINE.fullmatch(line):
            yield Listing(match[1], origin, re.sub(r"\\(.)", r"\1", match[2]))
        elif not line.startswith(";"):
            yield Problem(origin, 'expected ( id "text" )', True)


def parse_spaced(text: str, path: Path) -> Iterator[Listing | Problem]:
    """Read lines of `id text`, or of `001. text`."""
    for origin, line in _numbered(text, path):
        if match := SPACED_LINE.fullmatch(line):
            yield Listing(match[1], origin, match[2])
        else:
            yield Problem(origin, "expected an id, a space and a text", True)


def _diphone(fields: list[str]) -> tuple[str, Cut]:
    """Return the file name and the cut. Raise ValueError if the fields are not a diphone's."""
    if not 3 <= len(fields) <= 6:
        raise ValueError
    count = 1 if len(fields) < 5 else 3
    names, numbers = fields[:-count], fields[-count:]
    # Festvox lists the boundary before the end, and MBROLA after it.
    times = tuple(sorted(float(number.replace(",", ".")) for number in numbers))
    if not all(math.isfinite(time) and time >= 0 for time in times):
        raise ValueError
    if len(names) == 2:
        pair, name = names if names[0].count("-") == 1 and "." not in names[0] else reversed(names)
        names = [name, *pair.split("-")]
    name, left, right = names
    if not left or not right:
        raise ValueError
    return name, Cut(left, right, times, in_samples=all(number.isdigit() for number in numbers))


def parse_diphones(text: str, path: Path) -> Iterator[Listing | Problem]:
    """Read `file left right [start] boundary [end]`, or Festvox's `left-right file start boundary end`."""
    lines = _numbered(text, path)
    header = next((i + 1 for i, (_, line) in enumerate(lines) if line == "EST_Header_End"), 0)
    lines = [(origin, line) for origin, line in lines[header:] if not line.startswith(("!", ";", "# "))]
    delimiter = commonest_delimiter([line for _, line in lines])
    for index, (origin, line) in enumerate(lines):
        fields = split_cells(line, delimiter)
        if len(fields) < 3 or any(len(field.split()) > 1 for field in fields[1:]):
            fields = line.split()
        try:
            name, cut = _diphone(fields)
        except ValueError:
            if index or any(character.isdigit() for character in line):  # else a row of headings
                yield Problem(
                    origin, "expected file|left|right|boundary or file|left|right|start|boundary|end", True
                )
        else:
            yield Listing(name, origin, cut=cut)
