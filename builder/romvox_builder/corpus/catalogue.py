"""Find the lists of a corpus: by a usual name, or else by rows that name its audio."""

import contextlib
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox_builder.corpus.files import AUDIO_SUFFIXES, Files
from romvox_builder.corpus.labels import is_timed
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
SAMPLED_TAKES, SEARCHED_CHARACTERS = 50, 2000
SHORTEST_MEAN_WORD = 2.0  # letters
_FILE_NAME = re.compile(r"[\w./-]{1,200}\.[A-Za-z]\w{1,3}\b")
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
        fault = "not read: it names audio, but its rows are not of a file and a text"
        for parse in (parse_metadata, parse_festvox, parse_spaced):
            try:
                rows = _rows(files, parse, text, path)
            except RomvoxError as error:
                fault = f"not read: {str(error).partition(': ')[2]}"
                continue
            if (named := len(_named_audio(files, rows))) and 2 * named >= min(len(rows), len(takes)):
                lists[path] = rows
                break
        else:
            if any(files.audio_for(name) for name in _FILE_NAME.findall(text[:SEARCHED_CHARACTERS])):
                unreadable.append(Problem(str(path), fault, False))
    if not lists and unreadable and not _have_transcripts(files, sorted(takes), read):
        for problem in unreadable:  # one of them may be the list
            report(problem)
    if lists and _have_transcripts(files, sorted(takes), read):
        for path in lists:
            report(Problem(str(path), "not read: the recordings have transcripts of their own", False))
        return {}
    return lists


def _have_transcripts(files: Files, takes: list[Path], read: Read) -> bool:
    """Tell whether most takes have a text of their own. Labels of phones are none."""
    sample, count = takes[:: len(takes) // SAMPLED_TAKES + 1], 0
    for take in sample:
        with contextlib.suppress(RomvoxError):
            count += any(not is_timed(read(path)) for path in files.named(take.name, (".txt", ".lab")))
    return 2 * count > len(sample)


def _is_spelled_out(rows: Rows) -> bool:
    """Tell a list of phones, which a data set may keep beside its texts, by its very short words."""
    words = [word for row in rows[:SAMPLED_TAKES] if isinstance(row, Listing) for word in row.text.split()]
    return sum(map(len, words)) < SHORTEST_MEAN_WORD * len(words)


def _by_content(files: Files, lists: dict[Path, Rows], report: Callable[[Problem], None]) -> Catalogue:
    unchecked = [path for path in lists if path.name in UNCHECKED_LISTS]
    used = {path: rows for path, rows in lists.items() if path not in unchecked}
    if not used:
        used, unchecked = lists, []
    # The longest comes first, since the others may be samples of it.
    order = sorted(
        used, key=lambda path: (_is_spelled_out(used[path]), path.parent.name != "text", -len(used[path]))
    )
    firsts: dict[str, Path] = {}
    for path in order:  # a namesake in another folder may give the same takes' phones or accents
        first = firsts.setdefault(path.name, path)
        if first != path and _named_audio(files, used[path]) <= _named_audio(files, used[first]):
            report(Problem(str(path), f"not read: its takes are those of {first}", False))
            del used[path]
    entries = _merged(files, {path: used[path] for path in order if path in used}, report)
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
