"""The files that list a corpus's recordings: metadata.csv, txt.done.data and diphone boundaries."""

import csv
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from romvox_builder.corpus.recording import Problem

DELIMITERS = "|\t;,"
FILE_HEADINGS = frozenset(
    {"id", "file", "filename", "file_name", "name", "path", "audio", "audio_file", "wav"}
)
TEXT_HEADINGS = (
    "normalized_text",
    "normalized_transcription",
    "text",
    "transcript",
    "transcription",
    "sentence",
)
SPEAKER_HEADINGS = ("speaker", "speaker_name", "speaker_id")
FESTVOX_LINE = re.compile(r'\(\s*([^\s"]+)\s+"(.*)"\s*\)')
QUOTED = re.compile(r'"((?:[^"]|"")*)"')


@dataclass(frozen=True, slots=True)
class Cut:
    """Where a diphone lies in its file."""

    left: str
    right: str
    times: tuple[float, ...]  # the boundary alone, or start, boundary and end
    in_samples: bool


@dataclass(frozen=True, slots=True)
class Entry:
    """One line of a list."""

    name: str  # of the audio
    origin: str
    text: str = ""
    speaker: str = ""
    cut: Cut | None = None


ListParser = Callable[[str, Path], Iterator[Entry | Problem]]


def _numbered(text: str, path: Path) -> list[tuple[str, str]]:
    """Return the origin and content of each line that is not blank or a spreadsheet's note."""
    return [
        (f"{path}:{number}", line.strip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip().strip(DELIMITERS + ' "') and not re.fullmatch(r"sep=.?", line.strip())
    ]


def _unquoted(field: str) -> str:
    match = QUOTED.fullmatch(field)
    return match[1].replace('""', '"').strip() if match else field


def _delimiter(lines: list[str]) -> str:
    """Return the bar if it is in use, else whichever delimiter comes first in most lines."""
    if 2 * sum("|" in line for line in lines) >= len(lines):
        return "|"
    firsts = Counter(match[0] for line in lines if (match := re.search(f"[{DELIMITERS}]", line)))
    return max(firsts, key=firsts.__getitem__, default="|")


def _fields(line: str, delimiter: str) -> list[str]:
    if delimiter == "|":
        # Not the csv module: LJSpeech opens quotations that it never closes.
        fields = [_unquoted(field.strip()) for field in _unquoted(line).split("|")]
    else:
        try:
            fields = [field.strip() for field in next(csv.reader([line], delimiter=delimiter))]
        except csv.Error:
            fields = [line]
    while len(fields) > 1 and not fields[-1]:
        fields.pop()
    return fields


def _column(headings: list[str], names: tuple[str, ...]) -> int | None:
    return next((headings.index(name) for name in names if name in headings), None)


def _names_speakers(rows: list[list[str]]) -> bool:
    """Tell Piper's `id|speaker|text` from LJSpeech's `id|text|normalised text`."""
    triples = [row for row in rows if len(row) == 3]
    return 2 * len({row[1] for row in triples}) <= len(triples) and all(row[1] != row[2] for row in triples)


def parse_metadata(text: str, path: Path) -> Iterator[Entry | Problem]:
    """Read `id|text`, `id|text|normalised text` or `id|speaker|text`, with or without headings."""
    lines = _numbered(text, path)
    delimiter = _delimiter([line for _, line in lines])
    rows = [_fields(line, delimiter) for _, line in lines]
    speaker_column = 1 if delimiter == "|" and _names_speakers(rows) else None
    name_column, text_column, width = 0, None, 2 if delimiter in ",;" else 3
    for index, ((origin, line), row) in enumerate(zip(lines, rows, strict=True)):
        headings = [field.lower().replace(" ", "_") for field in row]
        if (
            index < 3
            and FILE_HEADINGS.intersection(headings)
            and _column(headings, TEXT_HEADINGS) is not None
        ):
            name_column = next(i for i, heading in enumerate(headings) if heading in FILE_HEADINGS)
            text_column, speaker_column = (
                _column(headings, TEXT_HEADINGS),
                _column(headings, SPEAKER_HEADINGS),
            )
            width = len(row)
        elif len(row) == 1 and line.startswith("#"):
            continue
        elif len(row) > width:
            yield Problem(origin, f"{len(row)} fields where at most {width} are expected: id|text", True)
        else:
            words = row[text_column if text_column is not None and text_column < len(row) else -1]
            speaker = row[speaker_column] if speaker_column is not None and len(row) == width else ""
            name = row[name_column] if name_column < len(row) else ""
            yield Entry(name, origin, words if len(row) > 1 else "", speaker)


def parse_festvox(text: str, path: Path) -> Iterator[Entry | Problem]:
    """Read lines of `( id "text" )`."""
    for origin, line in _numbered(text, path):
        if match := FESTVOX_LINE.fullmatch(line):
            yield Entry(match[1], origin, re.sub(r"\\(.)", r"\1", match[2]))
        elif not line.startswith(";"):
            yield Problem(origin, 'expected ( id "text" )', True)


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
    return name, Cut(left, right, times, in_samples=all(number.isdigit() for number in numbers))


def parse_diphones(text: str, path: Path) -> Iterator[Entry | Problem]:
    """Read `file left right [start] boundary [end]`, or Festvox's `left-right file start boundary end`."""
    lines = _numbered(text, path)
    header = next((i + 1 for i, (_, line) in enumerate(lines) if line == "EST_Header_End"), 0)
    lines = [(origin, line) for origin, line in lines[header:] if not line.startswith(("!", ";", "# "))]
    delimiter = _delimiter([line for _, line in lines])
    for index, (origin, line) in enumerate(lines):
        fields = _fields(line, delimiter)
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
            yield Entry(name, origin, cut=cut)
