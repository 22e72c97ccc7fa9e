"""The one reader of rule tables and word lists: lines of words, whose errors name the file and the line."""

import math
import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox.io.textfile import display_name, read_text
from romvox.packs import Pack, is_bundled

MAX_LINES = 5000  # ten times the longest table of rules; a caller allows more for a list of words
MAX_LIST_LINES = 200_000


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
    """Cells between tabs, which may hold spaces and any sign. A line that starts with `# ` is a comment.

    The padding and the quotes that spreadsheets add are undone.
    """
    cells = [cell.strip(" ") for cell in line.split("\t")]
    if '"' in line:
        cells = [c[1:-1].replace('""', '"') if len(c) > 1 and c[0] == c[-1] == '"' else c for c in cells]
    while cells and not cells[-1].strip():
        cells.pop()
    return [] if cells[:1] and cells[0].startswith("# ") else cells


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


def read_layer(
    pack: Pack, path: Path, syntax: Syntax = spaced, *, max_lines: int = MAX_LINES
) -> Iterator[Line]:
    """Yield the lines of one of `pack.layers`. A bundled table goes by its bare name."""
    if is_bundled(path):
        return parse_table(path.read_text("utf-8"), path.name, syntax, max_lines=max_lines)
    return read_tables([path], syntax, language=pack.code, max_lines=max_lines)


def read_layers(pack: Pack, table: str, syntax: Syntax = spaced) -> Iterator[Line]:
    """Yield the lines of a language's table, such as "prosody.txt", from the lowest layer to the top."""
    for _, lines in each_layer(pack, table, syntax):
        yield from lines


def each_layer(
    pack: Pack, table: str, syntax: Syntax = spaced, *, max_lines: int = MAX_LINES
) -> list[tuple[bool, Iterator[Line]]]:
    """Return whether each layer of a table is bundled, and its lines. One that a voice carries is lowest."""
    layers = [
        (is_bundled(path), read_layer(pack, path, syntax, max_lines=max_lines)) for path in pack.layers(table)
    ]
    if pack.carried and (text := pack.carried.about.tables.get(table)):
        layers.insert(
            0, (False, parse_table(text, f"{pack.carried.origin}: {table}", syntax, max_lines=max_lines))
        )
    return layers


class Items(NamedTuple):
    """What the items of a list must be like."""

    pattern: str
    description: str  # follows "expected" in a message

    def check(self, line: Line, items: Iterable[str]) -> None:
        for item in items:
            if not re.fullmatch(self.pattern, item):
                raise line.error(f"expected {self.description}, not {item[:40]!r}")


def read_words(pack: Pack, table: str, items: Items) -> list[str]:
    """Return the words of every layer of a language's word list, the lowest layer first."""
    words: list[str] = []
    for path in pack.layers(table):
        is_checked = not is_bundled(path)
        for line in read_layer(pack, path, _listed, max_lines=MAX_LIST_LINES):
            if is_checked:
                items.check(line, line.words)
            words += line.words
    return words


def read_lists(
    pack: Pack, table: str, labels: Collection[str] | Items, items: Items, *, edges: bool = False
) -> list[Line]:
    """Return the `LABEL: item item ...` lines of every layer of a language's table, for `by_label`.

    A user's label must fit `labels`, or be one that the bundled layer has. With `edges`, `#` is the edge
    of a word and only `;` starts a comment.
    """
    lines: list[Line] = []
    for bundled, rows in each_layer(pack, table, _edged if edges else _headed, max_lines=MAX_LIST_LINES):
        layer = list(rows)
        if not bundled:
            known = by_label(lines).keys() | (() if isinstance(labels, Items) else labels)
            for line in layer:
                (label,) = by_label([line])
                if isinstance(labels, Items):
                    labels.check(line, [label])
                elif label not in known:
                    raise line.error(f"unknown label {label[:40]!r}: choose from {', '.join(sorted(known))}")
                items.check(line, line.words[1:])
        lines += layer
    return lines


def _listed(line: str) -> list[str]:
    """Release 1 started a word list's comments with `;`, so both marks do."""
    return spaced(line.partition(";")[0])


def _headed(line: str) -> list[str]:
    return _edged(line.partition("#")[0])


def _edged(line: str) -> list[str]:
    return labelled(line.partition(";")[0])
