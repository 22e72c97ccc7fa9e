"""The rows of a batch: read from a list or a folder of texts, each with a safe file name of its own."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from romvox.documents import read_document
from romvox.documents.document import as_html
from romvox.errors import Report, RomvoxError, os_error
from romvox.io import textfile
from romvox.io.audio.formats import AUDIO_EXTENSIONS
from romvox.io.lists import ListRow, parse_list
from romvox.settings import DOCUMENTS, EXTENSIONS, ROW_OPTIONS, markup_of, parse_option

TEXT_EXTENSIONS = (".txt", *EXTENSIONS)
MAX_NAME_BYTES = 240  # file systems allow 255 with the extension
MAX_DEPTH = 16  # folders in an id
# Other ids keep any extension, as in release 1, so that `a.wav` still gives `a.wav.wav`.
_FILE_NAME_HEADINGS = ("file_name", "path", "audio_file", "audio", "wav")
_NOT_ON_WINDOWS = r'(?i)(CON|PRN|AUX|NUL|(COM|LPT)[0-9¹²³]|CONIN\$|CONOUT\$) *(\..*)?|.*[<>:"|?*].*'


class Row(NamedTuple):
    """One text to speak."""

    origin: str  # FILE:LINE
    id: str
    stem: str  # its files' path inside the output folder, with "/" and with no extension
    text: str = ""
    options: tuple[tuple[str, str | float], ...] = ()  # in place of the job's own
    markup: str | None = None
    error: str | None = None  # why it cannot be spoken


class Outcome(NamedTuple):
    """What became of a row."""

    duration_s: float | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None


def read_rows(
    source: str, *, layout: str | None = None, encoding: str | None = None, language: str, report: Report
) -> list[Row]:
    """Return every row of a list or a folder, or every chapter of a document. A bad row carries its error."""
    name = textfile.display_name(source)
    if source != "-" and os.path.isdir(source):  # noqa: PTH112 (pathlib would turn "" into ".")
        if layout is not None:
            report(f"--layout has no effect: {name} is a folder of texts")
        rows = list(_folder_rows(Path(source), encoding, language, report))
    elif layout is None and markup_of(source) in DOCUMENTS:
        chapters = read_document(source, markup_of(source), encoding, language).chapters()
        numbered = (
            (f"{number:0{len(str(len(chapters))) + 1}}", each) for number, each in enumerate(chapters, 1)
        )
        rows = [
            Row(f"{name}: {each.title}", key, key, as_html(each.blocks), markup="html")
            for key, each in numbered
        ]
    else:
        text = textfile.read_text(source, encoding=encoding, language=language)
        listed = parse_list(text, name, layout=layout, options=ROW_OPTIONS, report=report, explain=report)
        rows = list(map(_listed_row, listed))
    if not rows:
        raise RomvoxError(f"{name}: there is no text to speak")
    return rows


def _listed_row(listed: ListRow) -> Row:
    identifier = f"{listed.line:05}" if listed.id is None else listed.id
    stem = identifier.replace("\\", "/")
    if "/" in stem or listed.id_heading in _FILE_NAME_HEADINGS:
        name, extension = os.path.splitext(stem := stem.removeprefix("./"))  # noqa: PTH122 (it is text yet)
        stem = name if extension.lower() in AUDIO_EXTENSIONS else stem
    try:
        options = tuple([(name, parse_option(name, value)) for name, value in listed.options.items()])
    except RomvoxError as error:
        return Row(listed.origin, identifier, stem, listed.text, error=listed.error or str(error))
    return Row(listed.origin, identifier, stem, listed.text, options, error=listed.error)


def _folder_rows(folder: Path, encoding: str | None, language: str, report: Report) -> Iterator[Row]:
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise os_error(folder, "read", error) from error
    for path in paths:
        if path.is_dir():
            report(f"{path}: folders within the folder are not read")
        elif path.suffix.lower() in TEXT_EXTENSIONS:
            stem, markup = unicodedata.normalize("NFC", path.stem), markup_of(path.name)
            try:
                if markup == "epub":
                    text, markup = as_html(read_document(path, markup, encoding, language).blocks), "html"
                else:
                    text = textfile.read_text(path, encoding=encoding, language=language)
            except RomvoxError as error:
                yield Row(str(path), stem, stem, error=str(error).removeprefix(f"{path}:").strip())
            else:
                yield Row(str(path), stem, stem, text, markup=None if markup == "text" else markup)


def check_ids(rows: Iterable[Row], taken: Mapping[str, str], *, fold_case: bool) -> Iterator[Row]:
    """Mark as failed each row whose id gives no safe file name, or one that is already in use.

    `taken` maps the stems that are in use from the start to their owners. `fold_case` says that the file
    system takes two names that differ only in case for one.
    """
    owners = dict(taken)
    for row in rows:
        stem = row.stem.casefold() if fold_case else row.stem
        cause = _unsafe(row.stem) or (f"the id is already used by {owners[stem]}" if stem in owners else None)
        owners.setdefault(stem, row.origin)
        yield row._replace(error=cause) if cause and not row.error else row


def _unsafe(stem: str) -> str | None:
    if not stem:
        return "the id is empty"
    if not stem.isprintable():
        return "the id holds an invisible character"
    names = stem.split("/")
    if len(names) > MAX_DEPTH + 1:
        return f"the id has more than {MAX_DEPTH} folders"
    for name in names:
        if not name or name[0] == "." or (len(names) > 1 and name[1:] == ":"):
            return "an id must be a path inside the folder: no .., and no slash, dot or drive at the start"
        if len(name.encode()) > MAX_NAME_BYTES:
            return f"the id is longer than {MAX_NAME_BYTES} bytes"
        if sys.platform == "win32" and re.fullmatch(_NOT_ON_WINDOWS, name):
            return f"Windows allows no file or folder called {name}: change the id"
    return None
