"""The one reader of rule tables and word lists: lines of words, whose errors name the file and the line."""

import math
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox.io.textfile import display_name, read_text

MAX_LINES = 5000  # ten times the longest table of rules; a caller allows more for a list of words


class Line(NamedTuple):
    """A line of a table that holds something."""

    origin: str  # FILE:LINE
    words: list[str]
    text: str = ""  # as written, with its comment

    def error(self, cause: str) -> RomvoxError:
        """Return the error to raise about this line."""
        return RomvoxError(f"{self.origin}: {cause}")

    def number(self, word: str, name: str, low: float = -math.inf, high: float = math.inf) -> float:
        """Return `word` as a finite number from `low` to `high`. Messages call it `name`."""
        try:
            value = float(word.replace("−", "-").replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(f"{name} must be a number, not {word!r}")
        if not low <= value <= high:
            raise self.error(f"{name} must be from {low:g} to {high:g}, not {word}")
        return value


# Each of these parts a line into words, and gives none for a comment or a blank line.
Syntax = Callable[[str], list[str]]


def spaced(line: str) -> list[str]:
    """Words between spaces, with a comment from `#`. Most tables are like this."""
    return line.partition("#")[0].split()


def phonological(line: str) -> list[str]:
    """Words between spaces, with a comment from `;`, for tables in which `#` is the edge of a word."""
    return line.partition(";")[0].split()


def tabbed(line: str) -> list[str]:
    """Cells between tabs, which may hold spaces and any sign. A line that starts with `# ` is a comment."""
    return [] if line.startswith("# ") or not line.strip() else line.rstrip("\t").split("\t")


def labelled(line: str) -> list[str]:
    """`LABEL: item item ...`, with the colon kept on the label. A comment has a line to itself."""
    label, colon, items = line.strip().partition(":")
    return [] if label[:1] in ("#", ";") or not label + colon else [label.strip() + colon, *items.split()]


def spreadsheet(line: str) -> list[str]:
    """Cells between tabs or semicolons, or else between commas or spaces, with a comment from `#`."""
    # A spreadsheet's #N/A or #DIV/0! is a cell to refuse. As a comment it could hide a whole row.
    line = re.sub(r"#(?!N/A|[A-Z][A-Z/0]+[!?]).*", "", line).strip()
    if "\t" in line or ";" in line:
        cells = re.split(r"[\t;]", line)
    else:
        cells = line.split(",") if "," in line else line.replace("=", " ").split()
    cells = [cell.strip().strip('"').strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return [] if line.startswith("sep=") else cells


def parse_table(
    text: str | Iterable[str], name: str, syntax: Syntax = spaced, *, max_lines: int = MAX_LINES
) -> Iterator[Line]:
    """Yield the lines of `text`, whole or line by line, that hold something. Messages call it `name`."""
    for number, line in enumerate(text.split("\n") if isinstance(text, str) else text, 1):
        if words := syntax(line):
            if number > max_lines:
                raise RomvoxError(f"{name}:{number}: a table may have at most {max_lines:,} lines")
            yield Line(f"{name}:{number}", words, line)


def read_tables(
    paths: Iterable[str | os.PathLike[str]],
    syntax: Syntax = spaced,
    *,
    language: str | None = None,
    max_lines: int = MAX_LINES,
) -> Iterator[Line]:
    """Yield the lines of each file in turn, such as those of `Pack.layers`, composed as in NFC.

    `language` is the code of the language whose old code pages the files may be in.
    """
    for path in paths:
        text = unicodedata.normalize("NFC", read_text(path, language=language))
        yield from parse_table(text, display_name(path), syntax, max_lines=max_lines)


def by_label(lines: Iterable[Line]) -> dict[str, list[str]]:
    """Return the items of `labelled` lines under each label. A label may repeat."""
    items: dict[str, list[str]] = {}
    for line in lines:
        if not line.words[0].endswith(":"):
            raise line.error("expected LABEL: ITEM...")
        items.setdefault(line.words[0][:-1], []).extend(line.words[1:])
    return items
