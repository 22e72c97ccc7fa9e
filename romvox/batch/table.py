"""Rows from lines of cells, with or without a header, as people and spreadsheets save them."""

import csv
import itertools
from collections.abc import Iterator

from romvox.batch.row import OPTIONS, Row, parse_row
from romvox.errors import Report, RomvoxError

Line = tuple[int, str]
Record = tuple[int, list[str] | None]  # a line's number and cells; None if its quotes do not close

HEADER_WITHIN = 5  # records, since a title may stand above the header
SAMPLED_LINES = 200
MAX_CELL_LINES = 1000  # so that a stray quote costs a bounded time
_COLUMNS = {
    **{name: name for name in OPTIONS},
    **dict.fromkeys(("id", "name", "file", "filename"), "id"),
    **dict.fromkeys(("text", "sentence", "transcript", "transcription"), "text"),
    "language": "lang",
}
_QUOTING = ",;"  # with other delimiters a quote is usually just part of the text


def default_id(line_number: int) -> str:
    return f"{line_number:05}"


def detect_delimiter(lines: list[Line], candidates: str, *, trusted: bool) -> str | None:
    """Return the character that divides the cells, or None if these are plain lines.

    `trusted` says that the file is known to be a table.
    """
    sample = [line.strip(" ") for _, line in lines[:SAMPLED_LINES]]
    if sample[0].lower().startswith("sep=") and len(sample[0]) == len("sep=;"):
        return sample[0][-1]
    for line, delimiter in itertools.product(sample[:HEADER_WITHIN], "|\t;,"):
        if delimiter in line and _header([cell.strip('" ') for cell in line.split(delimiter)]):
            return delimiter
    if trusted and _header([sample[0].strip('"')]):
        return candidates[-1] if candidates[-1] in _QUOTING else candidates[0]

    def divided(delimiter: str) -> int:
        """Count the lines that have it straight after something like an id."""
        rivals = set(candidates) & set("|\t") - {delimiter} if delimiter != "|" else set()
        firsts = (line.strip().partition(delimiter)[0] for line in sample if delimiter in line.strip())
        return sum(
            not rivals & set(first) and (delimiter not in _QUOTING or _is_id(first)) for first in firsts
        )

    best = max(candidates, key=divided)
    if 2 * divided(best) >= len(sample) or len(candidates) == 1:
        return best
    return candidates[-1] if trusted and all(line.startswith('"') for line in sample) else None


def _is_id(cell: str) -> bool:
    return not {" ", ",", ";"} & set(cell.strip('" '))


def table_rows(lines: list[str], delimiter: str, name: str, report: Report) -> Iterator[Row]:
    records = [(n, cells) for n, cells in _records(lines, delimiter) if cells is None or any(cells)]
    if records and lines[records[0][0] - 1].strip().lower() == f"sep={delimiter}":
        del records[0]
    columns, records = _columns(records, delimiter, name, report)
    for number, cells in records:
        origin = f"{name}:{number}"
        if cells is None:
            yield Row(origin, "", error="a quoted cell does not end where it should")
            continue
        fields = dict(zip(columns, cells, strict=False))
        extra = cells[len(columns) :]
        if delimiter == "|":
            while extra and (pair := extra[-1].partition("="))[1] and pair[0].strip() in OPTIONS:
                fields[pair[0].strip()] = extra.pop().partition("=")[2].strip()
            if extra and columns[-1] == "text":
                fields["text"], extra = " | ".join([fields["text"], *extra]), []
        row = parse_row(origin, default_id(number), fields)
        if extra:
            advice = "quote text that holds the delimiter, or name the columns in a header"
            row = row._replace(error=f"{len(cells)} cells where {len(columns)} were expected: {advice}")
        elif "text" not in fields and delimiter not in lines[number - 1]:
            row = row._replace(error=f"expected {delimiter!r} between an id and its text")
        yield row


def _records(lines: list[str], delimiter: str) -> Iterator[Record]:
    csv.field_size_limit(2**31 - 1)
    index = 0
    while index < len(lines):
        line, used = lines[index], 1
        cells: list[str] | None = line.split(delimiter)
        if '"' in line:
            stop = min(index + (MAX_CELL_LINES if delimiter in _QUOTING else 1), len(lines))
            following = (lines[at] + "\n" for at in range(index, stop))
            reader = csv.reader(following, delimiter=delimiter, strict=True, skipinitialspace=True)
            try:
                cells, used = next(reader), reader.line_num
            except csv.Error:
                cells = None if delimiter in _QUOTING else cells
        if cells is not None:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
        yield index + 1, cells
        index += used


def _header(cells: list[str]) -> list[str] | None:
    """Return the columns that `cells` name, if they are a header. An unknown column is ""."""
    columns = [_COLUMNS.get(cell.lower(), "") for cell in cells]
    if "text" in columns and (len(columns) == 1 or sum(map(bool, columns)) > 1):
        return columns
    return None


def _columns(
    records: list[Record], delimiter: str, name: str, report: Report
) -> tuple[list[str], list[Record]]:
    """Return what each cell means, and the records that follow the header."""
    for index, (number, cells) in enumerate(records[:HEADER_WITHIN]):
        if cells and (columns := _header(cells)) and (index == 0 or len(columns) > 1):
            if twice := [column for column in set(columns) if column and columns.count(column) > 1]:
                raise RomvoxError(f"{name}:{number}: more than one column gives the {min(twice)}")
            for above, _ in records[:index]:
                report(f"{name}:{above}: ignoring this line above the header")
            if unknown := [cell for cell, column in zip(cells, columns, strict=True) if cell and not column]:
                report(f"{name}:{number}: ignoring {', '.join(unknown)}")
            return columns, records[index + 1 :]
    if records and len({_COLUMNS.get(cell.lower()) for cell in records[0][1] or ()} - {None}) > 1:
        raise RomvoxError(f"{name}:{records[0][0]}: the header has no column called text")
    return _unnamed_columns([cells for _, cells in records if cells], delimiter, name, report), records


def _unnamed_columns(table: list[list[str]], delimiter: str, name: str, report: Report) -> list[str]:
    widths = set(map(len, table))
    if widths == {1} and delimiter in _QUOTING:
        return ["text"]
    if (
        widths == {2}
        and any(" " in cells[0] for cells in table)
        and all(cells[1].isalnum() for cells in table)
    ):
        report(f"{name}: speaking the second cells; if those are the ids, add a header row with text and id")
    if delimiter == "|" and widths == {3} and not any("=" in cells[2] for cells in table):
        # LJSpeech has id|text|normalised text, and Piper id|speaker|text. A short third cell is a note.
        second, third = (sum(len(cells[column]) for cells in table) for column in (1, 2))
        spoken, columns = (
            ("third", ["id", "", "text"]) if third >= 0.8 * second else ("second", ["id", "text", ""])
        )
        report(f"{name}: three cells on every line and no header row: speaking the {spoken}")
        return columns
    return ["id", "text"]
