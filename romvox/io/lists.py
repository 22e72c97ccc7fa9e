"""The one reader of lists of texts, for `build`, `batch`, `compare` and `prompts`.

A list is `id|text`, CSV, TSV, JSON Lines or plain lines, with or without a header, as people, spreadsheets
and other speech tools save it. docs/batch.md describes the layouts.
"""

import csv
import itertools
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from romvox.errors import Report, RomvoxError

LAYOUTS = ("pipe", "csv", "tsv", "jsonl", "lines")
MAX_LINES = 2_000_000
MAX_CELL_LINES = 1000  # so that a stray quote costs a bounded time
HEADER_WITHIN = 5  # rows, since a title may stand above the header
SAMPLED_LINES = 200  # these decide the delimiter

# What each column may be headed. Where a list has several of one kind, the first of these wins.
_FILE_HEADINGS = ("file_name", "filename", "file", "path", "audio_file", "audio", "wav")
_DATA_SET_FILE_HEADINGS = ("audio_filepath", "wav_filename", "audio_path", "wav_path", "filepath")
_TEXT_HEADINGS = ("text", "transcript", "transcription", "sentence")
_HEADINGS = {
    "id": ("id", "name", "file", "filename", *_FILE_HEADINGS),
    "audio": (*_FILE_HEADINGS, *_DATA_SET_FILE_HEADINGS, "id", "name"),
    "text": ("normalized_text", "normalized_transcription", *_TEXT_HEADINGS),
    "fallback": _TEXT_HEADINGS,  # for a row whose normalised text is empty
    "speaker": ("speaker", "speaker_name", "speaker_id", "client_id"),
}
_IPA_LETTER = re.compile("[\u0250-\u02b8\u02c8-\u02d1\u032f\u0361]")
_OPTION_ALIASES = {"language": "lang"}
_DELIMITERS = "|\t;,"
_LAYOUT_DELIMITERS = {"pipe": "|", "csv": ",;", "tsv": "\t"}
_QUOTING = ",;"  # with other delimiters a quote is usually just part of the text


class ListRow(NamedTuple):
    """One text of a list."""

    origin: str  # FILE:LINE
    line: int
    id: str | None = None  # None if the list gives none
    text: str = ""
    audio: str | None = None  # how the row names a recording: by a column of files, or else by its id
    speaker: str = ""
    options: Mapping[str, object] = MappingProxyType({})  # text from a cell, or any value from JSON
    error: str | None = None  # why the row cannot be used
    id_heading: str = ""  # the heading of the id's column, if there is a header


class _Cells(NamedTuple):
    line: int
    cells: list[str] | None  # None if a quote does not close


def _ignore(message: str) -> None:
    """The `Report` of a caller that does not want to know."""


def parse_list(
    text: str,
    name: str,
    *,
    layout: str | None = None,
    options: Collection[str] = (),
    names_audio: bool = False,
    report: Report,
    explain: Report = _ignore,
) -> list[ListRow]:
    """Return the rows of `text`, the contents of the file `name`. A row that is bad carries its error.

    `layout` is one of LAYOUTS, or None to detect it. `options` are what a row may set, in a column or as
    `|name=value`. `names_audio` says that this is a corpus's list, so that every row has an id, and no
    cell after the text is speech. `report` is told of lines and cells that are left out by mistake, and
    `explain` of the comments and columns that are not used.
    """
    lines = text.split("\n")
    if len(lines) > MAX_LINES + 1:
        raise RomvoxError(f"{name}: more than {MAX_LINES:,} lines; split it into several lists")
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    if not filled:
        return []
    extension = Path(name).suffix.lower()
    if layout is None and (extension in (".jsonl", ".ndjson", ".json") or filled[0][1].lstrip()[:2] == '{"'):
        layout = "jsonl"
    if layout == "jsonl":
        return list(_json_rows(filled, name, options, names_audio, explain))
    table = _Table(name, options, names_audio, report, explain)
    sample = [line.strip(" ") for _, line in filled[:SAMPLED_LINES]]
    if layout != "lines" and (delimiter := table.delimiter(sample, layout, extension)):
        return list(table.rows(lines, delimiter))
    return [ListRow(f"{name}:{number}", number, text=line.strip()) for number, line in filled]


def _json_rows(
    lines: list[tuple[int, str]], name: str, options: Collection[str], names_audio: bool, explain: Report
) -> Iterator[ListRow]:
    if lines[0][1].strip() == "{" or lines[0][1].lstrip().startswith("["):
        raise RomvoxError(f"{name}:{lines[0][0]}: expected JSON Lines: one whole object on each line")
    known = {"id", "text", *options}
    for number, line in lines:
        row = ListRow(f"{name}:{number}", number, "")
        try:
            members = json.loads(line)
        except (ValueError, RecursionError) as error:
            yield row._replace(error=f"not valid JSON: {getattr(error, 'msg', 'too large or too deep')}")
            continue
        if not isinstance(members, dict):
            yield row._replace(error='expected an object such as {"id": "a", "text": "Bună!"}')
            continue
        if names_audio:
            for column in ("audio", "text", "speaker"):
                if heading := next((heading for heading in _HEADINGS[column] if heading in members), None):
                    members[column] = members[heading]
        if unknown := members.keys() - known:
            known |= unknown
            explain(f"{row.origin}: ignoring {', '.join(sorted(unknown))}")
        yield _row(row.origin, number, members, options)


def _row(origin: str, line: int, fields: Mapping[str, object], options: Collection[str]) -> ListRow:
    """Make a row from named cells or JSON members. An empty option counts as absent."""
    identifier, text = fields.get("id"), fields.get("text")
    if "id" in fields:
        if isinstance(identifier, bool) or not isinstance(identifier, str | int):
            return ListRow(origin, line, "", error="the id must be text or a whole number")
        identifier = unicodedata.normalize("NFC", str(identifier).strip())
    assert identifier is None or isinstance(identifier, str)
    audio = str(fields["audio"]) if "audio" in fields else identifier
    if not isinstance(text, str):
        cause = "there is no text" if text is None else "the text must be a string"
        return ListRow(origin, line, identifier, audio=audio, error=cause)
    given = {option: fields[option] for option in options if fields.get(option) not in (None, "")}
    return ListRow(origin, line, identifier, text.strip(), audio, str(fields.get("speaker", "")), given)


class _Table:
    """Reads lines of cells."""

    def __init__(
        self, name: str, options: Collection[str], names_audio: bool, report: Report, explain: Report
    ) -> None:
        self._name, self._options, self._names_audio = name, options, names_audio
        self._report, self._explain = report, explain
        self._headings = _HEADINGS | {
            option: (option, *[alias for alias, meant in _OPTION_ALIASES.items() if meant == option])
            for option in options
        }
        self._id_heading = ""

    def delimiter(self, sample: list[str], layout: str | None, extension: str) -> str | None:
        """Return the character that divides the cells, or None if these are plain lines."""
        if re.fullmatch("sep=.", sample[0], re.IGNORECASE):
            return sample[0][-1]
        for line, delimiter in itertools.product(sample[:HEADER_WITHIN], _DELIMITERS):
            if delimiter in line and self._header([cell.strip('" ') for cell in line.split(delimiter)]):
                return delimiter
        if self._names_audio:
            return commonest_delimiter(sample)
        # Commas and semicolons are in any prose, so they divide cells only in a file that says so.
        by_extension = {".csv": _DELIMITERS, ".tsv": "\t|"}
        candidates = _LAYOUT_DELIMITERS[layout] if layout else by_extension.get(extension, "|\t")
        is_table = layout is not None or extension in by_extension
        if is_table and self._header([sample[0].strip('"')]):
            return candidates[-1] if candidates[-1] in _QUOTING else candidates[0]
        counts = {delimiter: _lines_with_id(sample, delimiter, candidates) for delimiter in candidates}
        best = max(counts, key=counts.__getitem__)
        if 2 * counts[best] >= len(sample) or len(candidates) == 1:
            return best
        return candidates[-1] if is_table and all(line.startswith('"') for line in sample) else None

    def rows(self, lines: list[str], delimiter: str) -> Iterator[ListRow]:
        """Yield a row for each line, or each few lines that a quoted cell holds together."""
        table = [row for row in _split_lines(lines, delimiter) if row.cells is None or any(row.cells)]
        if table and re.fullmatch("sep=.?", lines[table[0].line - 1].strip(), re.IGNORECASE):
            del table[0]
        columns, width, table = self._columns(table, delimiter)
        for line, cells in table:
            origin = f"{self._name}:{line}"
            if cells is None:
                yield ListRow(origin, line, "", error="a quoted cell does not end where it should")
            elif len(cells) == 1 and width > 1 and cells[0].startswith("#") and columns["text"]:
                self._explain(f"{origin}: ignoring this comment")
            else:
                row = self._row(origin, line, cells, columns, width, delimiter)
                if row.error and len(cells) == 1 and delimiter not in lines[line - 1]:
                    row = row._replace(error=f"expected {delimiter!r} between an id and its text")
                yield row

    def _row(
        self, origin: str, line: int, cells: list[str], columns: dict[str, int], width: int, delimiter: str
    ) -> ListRow:
        fields = {column: cells[index] for column, index in columns.items() if index < len(cells)}
        extra = cells[width:]
        if delimiter == "|":
            while extra and self._take_option(extra[-1], fields, origin):
                extra.pop()
            if extra and columns["text"] == width - 1 and not self._names_audio:
                fields["text"], extra = " | ".join([fields["text"], *extra]), []
        if not fields.get("text") and "fallback" in fields:  # the normalised text may be left out
            fields["text"] = fields["fallback"]
        if self._names_audio:  # the transcript may lie beside the recording
            fields.setdefault("text", "")
        row = _row(origin, line, fields, self._options)
        if extra:
            advice = "quote text that holds the delimiter, or name the columns in a header"
            row = row._replace(error=f"{len(cells)} cells where {width} were expected: {advice}")
        return row._replace(id_heading=self._id_heading) if self._id_heading else row

    def _take_option(self, cell: str, fields: dict[str, str], origin: str) -> bool:
        """Put a cell of `name=value` among `fields`, or report its typo. Return False if it is text."""
        name, equals, value = (part.strip() for part in cell.partition("="))
        if not equals or not self._options:
            return False
        option = _OPTION_ALIASES.get(name.lower(), name.lower())
        if option in self._options:
            fields[option] = value
            return True
        if " " not in value and (meant := _near_miss(option, self._options)):
            self._report(f"{origin}: ignoring {cell[:80]}: there is no option {name}; is it {meant}?")
            return True
        return False

    def _header(self, cells: list[str]) -> dict[str, int] | None:
        """Return the place of each column that `cells` name, if they are a header."""
        columns = self._named_columns(cells)
        return columns if "text" in columns and (len(cells) == 1 or len(set(columns.values())) > 1) else None

    def _named_columns(self, cells: list[str]) -> dict[str, int]:
        written = [cell.lower().replace(" ", "_") for cell in cells]
        found = (
            (column, next((written.index(name) for name in names if name in written), None))
            for column, names in self._headings.items()
        )
        return {column: index for column, index in found if index is not None}

    def _columns(self, table: list[_Cells], delimiter: str) -> tuple[dict[str, int], int, list[_Cells]]:
        """Return the place of each column, how many there are, and the rows that follow the header."""
        for index, (line, cells) in enumerate(table[:HEADER_WITHIN]):
            if cells and (columns := self._header(cells)) and (index == 0 or len(cells) > 1):
                for above in table[:index]:
                    self._report(f"{self._name}:{above.line}: ignoring this line above the header")
                used = {place for column, place in columns.items() if column not in ("audio", "speaker")}
                if unused := [cell for place, cell in enumerate(cells) if cell and place not in used]:
                    self._explain(f"{self._name}:{line}: ignoring {', '.join(unused)}")
                self._id_heading = cells[columns["id"]].lower().replace(" ", "_") if "id" in columns else ""
                return columns, len(cells), table[index + 1 :]
        if (
            table
            and not self._names_audio
            and len(set(self._named_columns(table[0].cells or []).values())) > 1
        ):
            raise RomvoxError(f"{self._name}:{table[0].line}: the header has no column called text")
        return *self._unnamed_columns([row.cells for row in table if row.cells], delimiter), table

    def _unnamed_columns(self, rows: list[list[str]], delimiter: str) -> tuple[dict[str, int], int]:
        widths = set(map(len, rows))
        if widths == {1} and delimiter in _QUOTING and not self._names_audio:
            return {"text": 0}, 1
        if widths == {2} and any(" " in row[0] for row in rows) and all(row[1].isalnum() for row in rows):
            advice = "if those are the ids, add a header row with text and id"
            self._explain(f"{self._name}: the second cells are taken as the text; {advice}")
        if self._names_audio and len(widths) == 1 and min(widths) > 3 and delimiter not in _QUOTING:
            return _three_columns([row[1] for row in rows], [row[2] for row in rows]), min(widths)
        # After a comma, a third cell may be the rest of a text that should have been quoted.
        triples = [] if delimiter in _QUOTING else [row for row in rows if len(row) == 3]
        if self._names_audio:
            has_three = bool(triples)
        else:  # a bar may be part of the text, and so may an equation
            has_three = 2 * len(triples) > len(rows) and not any(
                re.match(r"\w+ ?=", row[2]) for row in triples
            )
        if not has_three:
            return {"id": 0, "text": 1}, 2
        columns = _three_columns([row[1] for row in triples], [row[2] for row in triples])
        place = "third" if columns["text"] == 2 else "second"
        self._explain(f"{self._name}: three cells a line and no header row: the {place} is taken as the text")
        return columns, 3


def _three_columns(seconds: list[str], thirds: list[str]) -> dict[str, int]:
    """Tell `id|text|normalised text` (LJSpeech) from `id|speaker|text` (Piper) and from `id|text|note`."""
    repeats = 2 * len(set(seconds)) <= len(seconds)
    in_second, in_third = (len(_IPA_LETTER.findall("".join(cells))) for cells in (seconds, thirds))
    if in_third > 2 * in_second and all(seconds) and (not repeats or any(" " in cell for cell in seconds)):
        return {"id": 0, "text": 1}  # and its phones
    if 2 * sum(bool(_words(a) & _words(b)) for a, b in zip(seconds, thirds, strict=True)) >= len(thirds):
        return {"id": 0, "fallback": 1, "text": 2}
    if repeats and len(set(thirds)) > len(set(seconds)) and not any(map(_ends_sentence, seconds)):
        return {"id": 0, "speaker": 1, "text": 2}
    second, third = (
        (sum(map(_likeness_to_text, cells)), sum(map(len, cells))) for cells in (seconds, thirds)
    )
    if third >= second:
        return {"id": 0, "text": 2} | ({"speaker": 1} if repeats else {"fallback": 1})
    return {"id": 0, "text": 1}


def _likeness_to_text(cell: str) -> float:
    """Count a cell's words, and a little more if it opens or ends as a sentence does. A code counts none."""
    if " " not in cell and re.search(r"[\d_]", cell) and not _ends_sentence(cell):
        return 0
    return len(_words(cell)) + 0.5 * cell[:1].isupper() + 1.25 * _ends_sentence(cell)


def _ends_sentence(cell: str) -> bool:
    return cell.rstrip("\"'»”)").endswith((".", "!", "?", "…", ";"))


def _words(text: str) -> set[str]:
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.casefold()))
    return set(re.findall(r"[^\W\d]+", bare))


def _near_miss(name: str, options: Collection[str]) -> str | None:
    """Return the option that `name` is one slip away from. Its first letter is seldom the slip."""
    import difflib

    alike = [option for option in options if option[0] == name[:1]]
    return next(iter(difflib.get_close_matches(name[:40], alike, 1, cutoff=0.75)), None)


def commonest_delimiter(lines: list[str]) -> str:
    """Return the bar if half of `lines` have one, or else the delimiter that comes first in most of them."""
    if 2 * sum("|" in line for line in lines) >= len(lines):
        return "|"
    firsts = Counter(found[0] for line in lines if (found := re.search(f"[{_DELIMITERS}]", line)))
    return max(firsts, key=firsts.__getitem__, default="|")


def _lines_with_id(lines: list[str], delimiter: str, candidates: str) -> int:
    """Count the lines that have `delimiter` straight after something like an id."""
    rivals = set(candidates) & set("|\t") - {delimiter} if delimiter != "|" else set()
    if delimiter in _QUOTING:
        rivals |= set(" ,;")
    firsts = (line.strip().partition(delimiter)[0] for line in lines if delimiter in line.strip())
    return sum(rivals.isdisjoint(first.strip('" ')) for first in firsts)


def split_cells(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line, without their quotes and without empty ones at its end."""
    return next(_split_lines([line], delimiter)).cells or []


def _split_lines(lines: list[str], delimiter: str) -> Iterator[_Cells]:
    csv.field_size_limit(2**31 - 1)
    index = 0
    while index < len(lines):
        line, used = lines[index], 1
        cells: list[str] | None = line.split(delimiter)
        if '"' in line:
            goes_on = delimiter in _QUOTING or _closes_below(lines, index, delimiter)
            stop = min(index + (MAX_CELL_LINES if goes_on else 1), len(lines))
            cells, used = _quoted_cells((lines[at] + "\n" for at in range(index, stop)), line, delimiter)
        if cells is not None:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
        yield _Cells(index + 1, cells)
        index += used


def _closes_below(lines: list[str], index: int, delimiter: str) -> bool:
    """Tell a spreadsheet's cell with a line break from a quotation that a row of a data set leaves open."""
    for line in lines[index + 1 : index + HEADER_WITHIN] if lines[index].count('"') % 2 else ():
        first, is_divided, _ = line.partition(delimiter)
        if is_divided or first.count('"') % 2:
            return first.rstrip().endswith('"') and first.count('"') % 2 == 1
    return False


def _quoted_cells(lines: Iterator[str], first: str, delimiter: str) -> tuple[list[str] | None, int]:
    """Return the cells of the row that `lines` open with, and how many lines it takes."""
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        if delimiter not in _QUOTING:  # LJSpeech opens quotations that it never closes
            return [re.sub(r'^\s*"([^"]*)"\s*$', r"\1", cell) for cell in first.split(delimiter)], 1
        return None if first.count('"') % 2 else next(csv.reader([first], delimiter=delimiter)), 1
    if len(cells) == 1 and delimiter == "|":  # a spreadsheet took the whole line for one cell
        cells = cells[0].split(delimiter)
    return cells, reader.line_num
