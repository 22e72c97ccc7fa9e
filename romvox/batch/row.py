"""One text of a batch, and what became of it."""

import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from romvox.errors import RomvoxError

NAME_OPTIONS = ("voice", "engine", "lang", "intonation")
NUMBER_OPTIONS = ("pitch", "rate", "volume")
OPTIONS = NAME_OPTIONS + NUMBER_OPTIONS
MAX_ID_BYTES = 240  # file systems allow 255 with the extension
_SEPARATORS = frozenset("/\\:" if sys.platform == "win32" else "/\\")


class Row(NamedTuple):
    origin: str  # "file:line"
    id: str
    text: str = ""
    options: tuple[tuple[str, str | float], ...] = ()  # in place of the job's own
    markup: str | None = None
    error: str | None = None  # why it cannot be spoken


class Outcome(NamedTuple):
    duration_s: float | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None


def parse_row(origin: str, default_id: str, fields: Mapping[str, object]) -> Row:
    """Make a row from named cells or JSON members. An empty option counts as absent."""
    identifier, text = fields.get("id", default_id), fields.get("text")
    if isinstance(identifier, bool) or not isinstance(identifier, str | int):
        return Row(origin, "", error="the id must be text or a whole number")
    identifier = unicodedata.normalize("NFC", str(identifier).strip())
    if not isinstance(text, str):
        return Row(
            origin, identifier, error="there is no text" if text is None else "the text must be a string"
        )
    try:
        given = [name for name in OPTIONS if fields.get(name) not in (None, "")]
        return Row(
            origin, identifier, text.strip(), tuple([(name, _option(name, fields[name])) for name in given])
        )
    except RomvoxError as error:
        return Row(origin, identifier, text.strip(), error=str(error))


def _option(name: str, value: object) -> str | float:
    if name in NAME_OPTIONS:
        if not isinstance(value, str):
            raise RomvoxError(f"{name} must be a name, not {value!r:.40}")
        return value
    try:
        return float(str(value).replace(",", "."))
    except ValueError:
        raise RomvoxError(f"{name} must be a number, not {value!r:.40}") from None


def check_ids(rows: Iterable[Row], taken: Mapping[str, str], *, fold_case: bool) -> Iterator[Row]:
    """Mark as failed each row whose id is no safe file name, or is one that is already in use.

    `taken` maps names that are in use from the start to their owners.
    """
    owners = dict(taken)
    for row in rows:
        name = row.id.casefold() if fold_case else row.id
        cause = _unsafe(row.id) or (f"the id is already used by {owners[name]}" if name in owners else None)
        owners.setdefault(name, row.origin)
        yield row._replace(error=cause) if cause and not row.error else row


def _unsafe(identifier: str) -> str | None:
    if not identifier:
        return "the id is empty"
    if identifier[0] == "." or not _SEPARATORS.isdisjoint(identifier):
        return "an id must be a plain file name inside the folder: no slash, and no dot at the start"
    if not identifier.isprintable():
        return "the id holds an invisible character"
    if len(identifier.encode()) > MAX_ID_BYTES:
        return f"the id is longer than {MAX_ID_BYTES} bytes"
    return None
