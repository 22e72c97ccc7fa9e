"""Find a corpus's files by name, wherever in its folder they lie."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath

from romvox.errors import RomvoxError, os_error

# These take a decoder of their own, which is slow to start.
CONTAINER_SUFFIXES = (
    *(".wv", ".ape", ".m4a", ".m4b", ".aac", ".webm", ".weba", ".mka", ".wma", ".ac3", ".amr", ".3gp"),
    *(".mp4", ".m4v", ".mov", ".mkv", ".avi", ".wmv", ".flv", ".mpg", ".mpeg", ".mts", ".ogv"),
)
AUDIO_SUFFIXES = (  # best first
    *(".wav", ".wave", ".flac", ".aiff", ".aif", ".aifc", ".au", ".caf", ".w64", ".sph"),
    *(".ogg", ".oga", ".opus", ".mp3", *CONTAINER_SUFFIXES),
)
SUBTITLE_SUFFIXES = (".srt", ".vtt")
LANGUAGE_TAG = re.compile(r"\.[a-z]{2,3}(-\w{2,4})?$")  # as in talk.ro.srt
AUDIO_FOLDERS = ("wav", "wavs", "audio", "clips")
EARLIER_TAKES = "earlier-takes"  # where the recording page keeps a take that was made again
# Festvox keeps synthetic prompts and laryngograph signals under the recordings' own names.
IGNORED_FOLDERS = frozenset({"prompt-wav", "prompt-lab", "lar", "__MACOSX", EARLIER_TAKES})
# A take of the RSS or SWARA corpus: its speaker, its set of sentences, and its line in that set.
SET_TAKE = re.compile(
    r"(?P<speaker>[a-z]{2,4})_(?P<set>(?:rnd|diph|ivan|news|novel|sus)\d*)_(?P<line>\d{1,9})"
)
MAX_FILES, MAX_DEPTH = 500_000, 16


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _is_number(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) < 19


class Files:
    """Every visible file below a folder, in a fixed order. Names match in any case or Unicode form.

    With `alone`, only that file of the folder is seen, and the others of its name that are not audio.
    """

    def __init__(self, folder: Path, alone: Path | None = None) -> None:
        self.folder = folder
        self.paths: list[Path] = []
        self._by_ending: dict[str, list[Path]] = defaultdict(list)
        self._by_number: dict[tuple[str, int], list[Path]] = defaultdict(list)
        for path in self._namesakes(alone) if alone else self._walk(folder, 0, set()):
            self.paths.append(path)
            if len(self.paths) > MAX_FILES:
                raise RomvoxError(f"{folder}: holds more than the limit of {MAX_FILES} files")
            parts = (*path.relative_to(folder).parent.parts, path.stem)
            for start in range(len(parts)):
                self._by_ending[_key("/".join(parts[start:]))].append(path)
            if path.suffix.lower() in SUBTITLE_SUFFIXES and LANGUAGE_TAG.search(path.stem):
                self._by_ending[_key(LANGUAGE_TAG.sub("", "/".join(parts)))].append(path)
            if path.suffix.lower() in AUDIO_SUFFIXES:
                if take := SET_TAKE.fullmatch(path.stem):
                    self._by_number[take["set"], int(take["line"])].append(path)
                elif _is_number(path.stem):
                    self._by_number["", int(path.stem)].append(path)

    def _walk(self, folder: Path, depth: int, visited: set[str]) -> Iterator[Path]:
        if depth > MAX_DEPTH:
            raise RomvoxError(f"{folder}: nested deeper than the limit of {MAX_DEPTH} folders")
        visited.add(os.path.realpath(folder))
        try:
            entries = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
        except OSError as error:
            raise os_error(folder, "read", error) from error
        yield from (path for path in entries if path.is_file())
        for path in entries:
            if path.is_dir() and path.name not in IGNORED_FOLDERS and os.path.realpath(path) not in visited:
                yield from self._walk(path, depth + 1, visited)

    def _namesakes(self, audio: Path) -> Iterator[Path]:
        yield audio
        for path in sorted(self.folder.iterdir()):
            named = _key(path.name).startswith(_key(f"{audio.stem}."))
            if named and path.is_file() and path.suffix.lower() not in AUDIO_SUFFIXES:
                yield path

    def with_suffix(self, suffixes: Collection[str]) -> list[Path]:
        return [path for path in self.paths if path.suffix.lower() in suffixes]

    def named(self, name: str, suffixes: Collection[str]) -> list[Path]:
        """Return the files whose path, less its suffix, ends in `name`."""
        return [path for path in self._by_ending.get(_key(name), ()) if path.suffix.lower() in suffixes]

    def audio_for(self, name: str, near: Path | None = None) -> list[Path]:
        """Return the audio that a list may mean by `name` (an id, a file name or a path), likeliest first.

        If some of it lies below the folder `near`, the rest is another list's.
        """
        found = self._audio_named(name)
        if not found and _is_number(name):  # a spreadsheet has made 1 of 001
            found = self._by_number.get(("", int(name)), [])
        if near and len(found) > 1:
            found = [path for path in found if path.is_relative_to(near)] or found
        return sorted(found, key=self._audio_rank)

    def takes_of_line(self, set_name: str, number: str) -> list[Path]:
        """Return every speaker's take of a numbered line in one of the sets of RSS or SWARA."""
        return self._by_number.get((set_name.lower(), int(number)), []) if _is_number(number) else []

    def _audio_named(self, name: str) -> list[Path]:
        parts = PurePosixPath(name.replace("\\", "/")).parts[-MAX_DEPTH:]
        for start in range(len(parts)):
            ending = "/".join(parts[start:])
            stem, dot, suffix = ending.rpartition(".")
            found = self.named(ending, AUDIO_SUFFIXES)
            if dot and (suffix := dot + suffix.lower()) in AUDIO_SUFFIXES:
                found = self.named(stem, [suffix]) or self.named(stem, AUDIO_SUFFIXES) or found
            if found:
                return found
        return []

    def _audio_rank(self, path: Path) -> tuple[bool, int, int]:
        unusual = path.parent != self.folder and path.parent.name not in AUDIO_FOLDERS
        return unusual, len(path.parts), AUDIO_SUFFIXES.index(path.suffix.lower())

    def companions(self, audio: Path, recording_id: str, suffix: str) -> list[Path]:
        """Return the files of one kind that belong to a recording: beside it, or else in any subfolder."""
        place = audio.relative_to(self.folder).with_suffix("").as_posix()
        beside = [path for path in self.named(place, [suffix]) if path.parent == audio.parent]
        if beside:
            return beside
        # One that lies beside another take of the same name is that take's.
        claimed = {path.parent for path in self.named(recording_id, AUDIO_SUFFIXES)}
        return [path for path in self.named(recording_id, [suffix]) if path.parent not in claimed]
