"""The files that list a corpus's recordings: metadata.csv, txt.done.data and diphone boundaries."""

import csv
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from romvox_builder.corpus.recording import Problem

DELIMITERS = "|\t;,"
FILE_HEADINGS = ("file_name", "filename", "file", "path", "audio_file", "audio", "wav", "id", "name")
TEXT_HEADINGS = (
    "normalized_text",
    "normalized_transcription",
    "text",
    "transcript",
    "transcription",
    "sentence",
)
SPEAKER_HEADINGS = ("speaker", "speaker_name", "speaker_id")
HEADING_ROWS = 3  # a spreadsheet may have a title above its headings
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


@dataclass(frozen=True, slots=True)
class _Columns:
    width: int
    text: int
    name: int = 0
    speaker: int | None = None

    def entry(self, row: list[str], origin: str) -> Entry:
        if self.text < len(row):
            text = row[self.text]
        else:  # the normalised text may be left out
            text = row[-1] if len(row) > 1 and self.speaker is None and self.name == 0 else ""
        fields = dict(enumerate(row))
        return Entry(
            fields.get(self.name, ""),
            origin,
            text,
            "" if self.speaker is None else fields.get(self.speaker, ""),
        )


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


def _words(text: str) -> set[str]:
    return set(
        re.findall(r"[^\W\d]+", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.casefold())))
    )


def _guess_columns(rows: list[list[str]]) -> _Columns:
    """Tell `id|speaker|text` (Piper) from `id|text|normalised text` (LJSpeech) and from `id|text|notes`."""
    triples = [row for row in rows if len(row) == 3]
    if 2 * sum(bool(_words(second) & _words(third)) for _, second, third in triples) >= len(triples):
        return _Columns(width=3, text=2)
    if 2 * len({row[1] for row in triples}) <= len(triples):
        return _Columns(width=3, text=2, speaker=1)
    return _Columns(width=3, text=max((1, 2), key=lambda i: sum(len(_words(row[i])) for row in triples)))


def _headed_columns(row: list[str]) -> _Columns | None:
    headings = [field.lower().replace(" ", "_") for field in row]
    name, text, speaker = (
        next((headings.index(name) for name in names if name in headings), None)
        for names in (FILE_HEADINGS, TEXT_HEADINGS, SPEAKER_HEADINGS)
    )
    return None if name is None or text is None else _Columns(len(row), text, name, speaker)


def parse_metadata(text: str, path: Path) -> Iterator[Entry | Problem]:
    """Read `id|text`, `id|text|normalised text` or `id|speaker|text`, with or without headings."""
    lines = _numbered(text, path)
    delimiter = _delimiter([line for _, line in lines])
    rows = [_fields(line, delimiter) for _, line in lines]
    # After a comma, a third field may be the rest of an unquoted text.
    columns = _Columns(width=2, text=1) if delimiter in ",;" else _guess_columns(rows)
    for index, ((origin, line), row) in enumerate(zip(lines, rows, strict=True)):
        if index < HEADING_ROWS and (headed := _headed_columns(row)):
            columns = headed
        elif len(row) > columns.width:
            yield Problem(
                origin, f"{len(row)} fields where at most {columns.width} are expected: id|text", True
            )
        elif len(row) > 1 or not line.startswith("#"):
            yield columns.entry(row, origin)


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
    if not left or not right:
        raise ValueError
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
