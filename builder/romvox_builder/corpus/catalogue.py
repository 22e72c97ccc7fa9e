"""Find the lists of a corpus: by a usual name, or else by rows that name its audio."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox_builder.corpus.files import AUDIO_SUFFIXES, Files
from romvox_builder.corpus.lists import (
    Listing,
    ListParser,
    parse_diphones,
    parse_festvox,
    parse_metadata,
    parse_spaced,
)
from romvox_builder.corpus.recording import Problem

# The first of these that the folder holds is its list.
NAMED_LISTS: tuple[tuple[str, ListParser], ...] = (
    (r"metadata\.(csv|tsv|txt)", parse_metadata),
    (r"txt\.done\.data", parse_festvox),
    (r"(diphones|boundaries)\.(csv|tsv|txt)|.*\.seg|.*diph.*\.est", parse_diphones),
)
LIST_SUFFIXES = (".csv", ".tsv", ".psv", ".txt", ".json", ".jsonl", ".ndjson", ".list", ".data", "")
MAX_LIST_BYTES = 1 << 30
# Common Voice lists apart the clips that listeners rejected, and those that nobody has checked.
UNCHECKED_LISTS = ("invalidated.tsv", "other.tsv")

Read = Callable[[Path], str]
Rows = list[Listing | Problem]


class Catalogue(NamedTuple):
    """What the lists of a corpus say."""

    entries: list[Listing]
    only: Path | None  # the list, if audio that it does not name is to be left out
    set_aside: set[Path]  # audio that a list rejects, which has been reported


def find_catalogue(files: Files, read: Read, report: Callable[[Problem], None]) -> Catalogue:
    """Return the rows of all the lists that make up the corpus. Bad rows and unread lists go to `report`."""
    for pattern, parse in NAMED_LISTS:
        if found := [path for path in files.paths if re.fullmatch(pattern, path.name, re.IGNORECASE)]:
            first = min(found, key=lambda path: len(path.parts))
            # Sister folders may each have a list of that name, as the parts of a split set do.
            used = [path for path in found if (len(path.parts), path.name) == (len(first.parts), first.name)]
            for other in found:
                if other not in used:
                    report(Problem(str(other), f"not read: the list is {first}", False))
            lists = {path: _rows(files, parse, read(path), path) for path in used}
            if any(_named_audio(files, rows) for rows in lists.values()) or not (
                others := _unnamed(files, read, report)
            ):
                return Catalogue(_merged(files, lists, report), first, set())
            report(Problem(str(first), "not read: it names none of the audio", False))
            return _by_content(files, others, report)
    return _by_content(files, _unnamed(files, read, report), report)


def _unnamed(files: Files, read: Read, report: Callable[[Problem], None]) -> dict[Path, Rows]:
    """Return the files whose rows name the audio, unless most of it has transcripts of its own."""
    takes = {path.with_suffix("") for path in files.with_suffix(AUDIO_SUFFIXES)}
    lists: dict[Path, Rows] = {}
    unreadable = []
    for path in files.with_suffix(LIST_SUFFIXES) if takes else ():
        if files.named(path.stem, AUDIO_SUFFIXES) or path.stat().st_size > MAX_LIST_BYTES:
            continue
        try:
            text = read(path)
        except RomvoxError as error:
            unreadable += [Problem(str(path), str(error).removeprefix(f"{path}: "), False)] * bool(
                path.suffix
            )
            continue
        for parse in (parse_metadata, parse_festvox, parse_spaced):
            try:
                rows = _rows(files, parse, text, path)
            except RomvoxError:
                continue
            if (named := len(_named_audio(files, rows))) and 2 * named >= min(len(rows), len(takes)):
                lists[path] = rows
                break
    if 2 * sum(bool(files.named(take.name, (".txt", ".lab"))) for take in takes) > len(takes):
        for path in lists:
            report(Problem(str(path), "not read: the recordings have transcripts of their own", False))
        return {}
    for problem in [] if lists else unreadable:  # one of them may be the list
        report(problem)
    return lists


def _by_content(files: Files, lists: dict[Path, Rows], report: Callable[[Problem], None]) -> Catalogue:
    unchecked = [path for path in lists if path.name in UNCHECKED_LISTS]
    used = {path: rows for path, rows in lists.items() if path not in unchecked}
    if not used:
        used, unchecked = lists, []
    # The longest comes first, since the others may be samples of it.
    entries = _merged(files, dict(sorted(used.items(), key=lambda item: -len(item[1]))), report)
    kept, set_aside = _named_audio(files, [*entries]), set[Path]()
    for path in unchecked:
        if clips := _named_audio(files, lists[path]) - kept:
            report(Problem(str(path), f"{len(clips)} clips that listeners have not passed", True, len(clips)))
            set_aside |= clips
    return Catalogue(entries, None, set_aside)


def _rows(files: Files, parse: ListParser, text: str, path: Path) -> Rows:
    def each(row: Listing | Problem) -> Iterator[Listing | Problem]:
        if isinstance(row, Problem):
            yield row
            return
        takes = files.takes_of_line(path.stem, row.name)
        for name in [take.relative_to(files.folder).as_posix() for take in takes] or [row.name]:
            yield replace(row, name=name, folder=path.parent)

    return [found for row in parse(text, path) for found in each(row)]


def _named_audio(files: Files, rows: Rows) -> set[Path]:
    """Return the audio of the rows that have something to say."""
    return {
        path
        for row in rows
        if isinstance(row, Listing) and (row.cut or re.search(r"[^\W\d_]", row.text))
        for path in files.audio_for(row.name, row.folder)[:1]
    }


def _merged(files: Files, lists: dict[Path, Rows], report: Callable[[Problem], None]) -> list[Listing]:
    """Return every list's rows, but not those that only repeat a row of an earlier list."""
    entries: list[Listing] = []
    seen: set[tuple[Path, str]] = set()
    for rows in lists.values():
        keys = {}
        for row in rows:
            if isinstance(row, Problem):
                report(row)
            else:
                keys[row] = ((files.audio_for(row.name, row.folder) or [Path(row.name)])[0], row.text)
        entries += [row for row, key in keys.items() if key not in seen]
        seen.update(keys.values())
    return entries
