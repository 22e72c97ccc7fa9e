"""Keep to one speaker of a corpus: the units of two people do not join."""

import itertools
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from romvox.errors import RomvoxError
from romvox.io.praat import read_textgrid
from romvox_builder.corpus.files import SET_TAKE, Files
from romvox_builder.corpus.labels import speakers_of
from romvox_builder.corpus.lists import Listing
from romvox_builder.corpus.recording import Problem

SPEAKERS_SHOWN = 10
LONGEST_NAME = 24  # Common Voice's ids have 128 characters, of which the first few are enough

Candidates = tuple[Listing, list[Path]]  # a row, and the audio that it may mean


def short_name(speaker: str) -> str:
    """Return as much of a speaker's name as a user needs to type."""
    return speaker if len(speaker) <= LONGEST_NAME else speaker[: LONGEST_NAME // 2]


def by_tiers(takes: list[Candidates], files: Files) -> list[Candidates]:
    """Give a take once for each speaker of its TextGrid, if the tiers name several."""
    speakers, tier_names = [], []
    for entry, found in takes:
        grids = files.companions(found[0], found[0].stem, ".textgrid") if found and not entry.speaker else []
        try:
            tiers = read_textgrid(grids[0]) if grids else {}
        except RomvoxError:
            tiers = {}  # it is reported when the take is read
        speakers.append(list(dict.fromkeys(speakers_of(tiers).values())))
        tier_names.append(list(tiers))
    known = set(itertools.chain(*speakers))
    return [
        (replace(entry, speaker=name), found)
        for (entry, found), own, names in zip(takes, speakers, tier_names, strict=True)
        for name in own or [next((name for name in names if name in known), entry.speaker)]
    ]


def one_speaker(
    takes: list[Candidates], folder: Path, wanted: str | None, report: Callable[[Problem], None]
) -> list[Candidates]:
    """Return the takes of the speaker `wanted`, or else of the named speaker who has most.

    Where none is named, the subfolders stand for speakers, and all are kept unless one is wanted.
    """
    names = [entry.speaker or _in_file_name(found) for entry, found in takes]
    spellings = {_loosely(name): name for name, _ in reversed(Counter(names).most_common())}
    names = [spellings[_loosely(name)] for name in names]
    are_named = len(set(names) - {""}) > 1 or (wanted is not None and wanted in names)
    if not are_named:
        names = [subfolder or name for subfolder, name in zip(_subfolders(takes, folder), names, strict=True)]
    counts = Counter(name for name, (_, found) in zip(names, takes, strict=True) if name and found)
    named = [(replace(entry, speaker=name), found) for name, (entry, found) in zip(names, takes, strict=True)]
    if wanted is None and not (are_named and counts):
        return named
    kept = counts.most_common(1)[0][0] if wanted is None else _chosen(wanted, counts, folder)
    others = [(name, count) for name, count in counts.most_common() if name != kept]
    origins = {entry.speaker: entry.origin for entry, _ in reversed(named)}
    voice = f"the voice is {short_name(kept)}'s, who has {counts[kept]}; --speaker chooses"
    for name, count in others[:SPEAKERS_SHOWN]:
        report(Problem(origins[name], f"{count} by {short_name(name)}: {voice}", True, count))
    if rest := others[SPEAKERS_SHOWN:]:
        total = sum(count for _, count in rest)
        report(Problem(str(folder), f"{total} by {len(rest)} further speakers", True, total))
    return [(entry, found) for entry, found in named if entry.speaker in ("", kept)]


def _loosely(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().strip(". ")


def _in_file_name(found: list[Path]) -> str:
    take = SET_TAKE.fullmatch(found[0].stem) if found else None
    return take["speaker"] if take else ""


def _subfolders(takes: list[Candidates], folder: Path) -> list[str]:
    """Return for each take the first folder of its path that not all the takes share."""
    paths = [found[0].relative_to(folder).parent.parts if found else None for _, found in takes]
    levels = zip(*{path for path in paths if path is not None}, strict=False)
    shared = len(list(itertools.takewhile(lambda names: len(set(names)) == 1, levels)))
    return [path[shared] if path and len(path) > shared else "" for path in paths]


def _chosen(wanted: str, counts: Counter[str], folder: Path) -> str:
    matches = [wanted] if wanted in counts else [name for name in counts if name.startswith(wanted)]
    if len(matches) == 1:
        return matches[0]
    known = ", ".join(f"{short_name(name)} ({count})" for name, count in counts.most_common(SPEAKERS_SHOWN))
    choices = f"its speakers are {known}" if known else "it has no list of speakers, and no subfolders"
    raise RomvoxError(f"{folder}: has no one speaker called {wanted[:LONGEST_NAME]}: {choices}")
