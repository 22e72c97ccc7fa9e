"""Find a corpus's files by name, wherever in its folder they lie."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath

from romvox.errors import RomvoxError, os_error

# Best first. The last few cannot be decoded, but are looked for so that the user is told why.
AUDIO_SUFFIXES = (
    *(".wav", ".wave", ".flac", ".aiff", ".aif", ".aifc", ".au", ".caf", ".w64", ".sph"),
    *(".ogg", ".oga", ".opus", ".mp3", ".m4a", ".aac", ".webm", ".wma"),
)
AUDIO_FOLDERS = ("wav", "wavs", "audio")
# Festvox keeps synthetic prompts and laryngograph signals under the recordings' own names.
IGNORED_FOLDERS = frozenset({"prompt-wav", "prompt-lab", "lar", "__MACOSX"})
MAX_FILES, MAX_DEPTH = 500_000, 16


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


class Files:
    """Every visible file below a folder, in a fixed order. Names match in any case or Unicode form."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.paths: list[Path] = []
        self._by_ending: dict[str, list[Path]] = defaultdict(list)
        for path in self._walk(folder, 0, set()):
            self.paths.append(path)
            if len(self.paths) > MAX_FILES:
                raise RomvoxError(f"{folder}: holds more than the limit of {MAX_FILES} files")
            parts = (*path.relative_to(folder).parent.parts, path.stem)
            for start in range(len(parts)):
                self._by_ending[_key("/".join(parts[start:]))].append(path)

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

    def with_suffix(self, suffixes: Collection[str]) -> list[Path]:
        return [path for path in self.paths if path.suffix.lower() in suffixes]

    def named(self, name: str, suffixes: Collection[str]) -> list[Path]:
        """Return the files whose path, less its suffix, ends in `name`."""
        return [path for path in self._by_ending.get(_key(name), ()) if path.suffix.lower() in suffixes]

    def audio_for(self, name: str) -> list[Path]:
        """Return the audio that a list may mean by `name` (an id, a file name or a path), likeliest first."""
        parts = PurePosixPath(name.replace("\\", "/")).parts[-MAX_DEPTH:]
        for start in range(len(parts)):
            ending = "/".join(parts[start:])
            stem, dot, suffix = ending.rpartition(".")
            found = self.named(ending, AUDIO_SUFFIXES)
            if dot and (suffix := dot + suffix.lower()) in AUDIO_SUFFIXES:
                found = self.named(stem, [suffix]) or self.named(stem, AUDIO_SUFFIXES) or found
            if found:
                return sorted(found, key=self._audio_rank)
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
