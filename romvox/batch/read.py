"""Read the rows of a batch: `id|text`, CSV, TSV, JSON Lines, plain lines or a folder of texts."""

import json
import os
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

from romvox.batch.row import OPTIONS, Row, parse_row
from romvox.batch.table import Line, default_id, detect_delimiter, table_rows
from romvox.errors import Report, RomvoxError, os_error
from romvox.io import textfile
from romvox.settings import markup_of

LAYOUTS = ("pipe", "csv", "tsv", "jsonl", "lines")
TEXT_EXTENSIONS = (".txt", ".ssml", ".pho")
MAX_ROWS = 2_000_000
_DELIMITERS = {"pipe": "|", "csv": ",;", "tsv": "\t"}


def read_rows(
    source: str, *, layout: str | None = None, encoding: str | None = None, language: str, report: Report
) -> list[Row]:
    """Return every row of a file or folder, in order. A row that cannot be read carries its error."""
    name = textfile.display_name(source)
    if source != "-" and os.path.isdir(source):  # noqa: PTH112 (pathlib would turn "" into ".")
        rows = list(_folder_rows(Path(source), encoding, language, report))
    else:
        lines = textfile.read_text(source, encoding=encoding, language=language).split("\n")
        if len(lines) > MAX_ROWS + 1:
            raise RomvoxError(f"{name}: more than {MAX_ROWS:,} lines; split it into several batches")
        rows = list(_file_rows(lines, name, layout, report))
    if not rows:
        raise RomvoxError(f"{name}: there is no text to speak")
    return rows


def _file_rows(lines: list[str], name: str, layout: str | None, report: Report) -> Iterable[Row]:
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    if not filled:
        return []
    extension = Path(name).suffix.lower()
    if layout is None and (extension in (".jsonl", ".ndjson", ".json") or filled[0][1].lstrip()[:2] == '{"'):
        layout = "jsonl"
    if layout == "jsonl":
        return _json_rows(filled, name, report)
    if layout != "lines":
        # Commas and semicolons are in any prose, so they divide cells only in a file that says so.
        candidates = _DELIMITERS[layout] if layout else {".csv": "|\t;,", ".tsv": "\t|"}.get(extension, "|\t")
        delimiter = detect_delimiter(
            filled, candidates, trusted=bool(layout) or extension in (".csv", ".tsv")
        )
        if delimiter is not None:
            return table_rows(lines, delimiter, name, report)
    return [Row(f"{name}:{number}", default_id(number), line.strip()) for number, line in filled]


def _json_rows(lines: list[Line], name: str, report: Report) -> Iterator[Row]:
    if lines[0][1].strip() == "{" or lines[0][1].lstrip().startswith("["):
        raise RomvoxError(f"{name}:{lines[0][0]}: expected JSON Lines: one whole object on each line")
    known = {"id", "text", *OPTIONS}
    for number, line in lines:
        origin = f"{name}:{number}"
        try:
            fields = json.loads(line)
        except (ValueError, RecursionError) as error:
            yield Row(origin, "", error=f"not valid JSON: {getattr(error, 'msg', 'too large or too deep')}")
            continue
        if not isinstance(fields, dict):
            yield Row(origin, "", error='expected an object such as {"id": "a", "text": "Bună!"}')
            continue
        if unknown := fields.keys() - known:
            known |= unknown
            report(f"{origin}: ignoring {', '.join(sorted(unknown))}")
        yield parse_row(origin, default_id(number), fields)


def _folder_rows(folder: Path, encoding: str | None, language: str, report: Report) -> Iterator[Row]:
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise os_error(folder, "read", error) from error
    for path in paths:
        if path.is_dir():
            report(f"{path}: folders within the folder are not read")
        elif path.suffix.lower() in TEXT_EXTENSIONS:
            identifier, markup = unicodedata.normalize("NFC", path.stem), markup_of(path.name)
            try:
                text = textfile.read_text(path, encoding=encoding, language=language)
            except RomvoxError as error:
                yield Row(str(path), identifier, error=str(error).removeprefix(f"{path}:").strip())
            else:
                yield Row(str(path), identifier, text, markup=None if markup == "text" else markup)
