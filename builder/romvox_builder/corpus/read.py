"""Read a corpus in any of the layouts of docs/corpus.md, and list everything that is wrong with it."""

import hashlib
import os
import tomllib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from romvox.errors import RomvoxError
from romvox.io.audio.read import audio_length
from romvox.io.textfile import read_text
from romvox_builder.corpus.annotation import COMPANIONS, NoTranscriptError, annotate
from romvox_builder.corpus.catalogue import find_catalogue
from romvox_builder.corpus.files import AUDIO_SUFFIXES, Files
from romvox_builder.corpus.labels import cut_labels
from romvox_builder.corpus.lists import Listing
from romvox_builder.corpus.recording import Corpus, Problem, Recording
from romvox_builder.corpus.speakers import Candidates, by_tiers, one_speaker

__all__ = ["Corpus", "Problem", "Recording", "read_corpus"]

SETTINGS_FILE = "corpus.toml"
SETTINGS = ("name", "language", "credit", "licence", "dictionary")
NAMED_ONE_BY_ONE = 3  # lines with no audio; more are a script that is partly recorded


def read_corpus(
    folder: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    speaker: str | None = None,
    language: str | None = None,
) -> Corpus:
    """Return the usable recordings of a folder or of one audio file, and a problem for everything else.

    `speaker` chooses among those of a list, or among subfolders. `language` replaces corpus.toml's.
    """
    source = Path(folder)
    alone = source if source.is_file() and source.suffix.lower() in AUDIO_SUFFIXES else None
    if not alone and not source.is_dir():
        cause = "a corpus is a folder, or one audio file" if source.exists() else "no such folder"
        raise RomvoxError(f"{source}: {cause}")
    folder = source.parent if alone else source
    settings = read_settings(folder / SETTINGS_FILE)
    language = language or settings.get("language")
    reader = _Reader(Files(folder, alone), partial(read_text, encoding=encoding, language=language), speaker)
    recordings = tuple(reader.recordings())
    if not recordings and not reader.problems:
        raise RomvoxError(
            f"{folder}: holds no recordings: expected audio files and a metadata.csv of id|text"
        )
    return Corpus(
        recordings,
        tuple(reader.problems),
        language=language,
        credit=settings.get("credit", ""),
        licence=settings.get("licence", ""),
        name=settings.get("name", alone.stem if alone else folder.resolve().name),
        dictionary=folder / settings["dictionary"] if "dictionary" in settings else None,
        untranscribed=tuple(reader.untranscribed),
        is_data_set=reader.is_data_set,
    )


def read_settings(path: Path) -> dict[str, str]:
    """Return what a corpus.toml sets, or nothing if there is none."""
    if not path.is_file():
        return {}
    try:
        table = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise RomvoxError(f"{path}: not valid TOML: {error}") from error
    settings = {"licence" if key == "license" else key: value for key, value in table.items()}
    for key, value in settings.items():
        if key not in SETTINGS:
            raise RomvoxError(f"{path}: unknown setting {key}: the settings are {', '.join(SETTINGS)}")
        if not isinstance(value, str):
            raise RomvoxError(f"{path}: {key} must be text in quotation marks")
    return {key: value.strip() for key, value in settings.items() if value.strip()}


class _Reader:
    def __init__(self, files: Files, read: Callable[[Path], str], speaker: str | None) -> None:
        self._files, self._read, self._speaker = files, read, speaker
        self.problems: list[Problem] = []
        self.untranscribed: list[Path] = []
        self.is_data_set = False
        self._audio = files.with_suffix(AUDIO_SUFFIXES)
        self._takes_named: Counter[str] = Counter()
        self._accounted_for: set[Path] = set()
        self._listed_at: dict[object, str] = {}
        self._ids: set[str] = set()
        self._first_with_content: dict[bytes, Path] = {}
        self._sizes: dict[int, set[Path]] = defaultdict(set)
        for path in self._audio:
            self._sizes[path.stat().st_size].add(path)

    def recordings(self) -> Iterator[Recording]:
        catalogue = find_catalogue(self._files, self._read, self.problems.append)
        self._accounted_for |= catalogue.set_aside
        self.is_data_set = bool(catalogue.entries) and not catalogue.only
        takes = [(entry, self._files.audio_for(entry.name, entry.folder)) for entry in catalogue.entries]
        self._accounted_for.update(path for _, found in takes for path in found)
        unlisted = []
        for audio in self._audio:
            if audio not in self._accounted_for:
                entry = Listing(audio.relative_to(self._files.folder).with_suffix("").as_posix(), str(audio))
                found = [audio] if catalogue.only else self._formats_of(audio, entry.name)
                self._accounted_for.update(found)
                unlisted.append((entry, found))
        takes = self._without_unrecorded(takes) + ([] if catalogue.only else unlisted)
        self._takes_named.update(
            take.name.casefold() for take in {found[0].with_suffix("") for _, found in takes if found}
        )
        takes = by_tiers(takes, self._files)
        for entry, found in one_speaker(takes, self._files.folder, self._speaker, self.problems.append):
            try:
                yield from self._recordings(entry, self._choose(entry, found))
            except RomvoxError as error:
                self.problems.append(
                    Problem(entry.origin, str(error).removeprefix(f"{entry.origin}: "), True)
                )
        if catalogue.only:  # leaving a line out is how people drop a take
            cause = f"has no transcript in {catalogue.only.name}"
            self.problems += [Problem(entry.origin, cause, True) for entry, _ in unlisted]

    def _formats_of(self, audio: Path, name: str) -> list[Path]:
        return [
            path
            for path in self._files.audio_for(name)
            if path.parent == audio.parent and path.stem == audio.stem
        ] or [audio]

    def _without_unrecorded(self, takes: list[Candidates]) -> list[Candidates]:
        """Report in one line the prompts of a script that have yet to be recorded."""
        missing = [entry for entry, found in takes if entry.text and not found]
        if len(missing) <= NAMED_ONE_BY_ONE:
            return takes
        names = ", ".join(entry.name[:40] for entry in missing[:NAMED_ONE_BY_ONE])
        cause = f"{len(missing)} lines have no audio file: {names} and others"
        self.problems.append(Problem(missing[0].origin, cause, True, len(missing)))
        return [(entry, found) for entry, found in takes if found or not entry.text]

    def _choose(self, entry: Listing, found: list[Path]) -> Path:
        if not found:
            shown = entry.name[:100]
            raise RomvoxError(
                f"no audio file for {shown}" if entry.text or entry.cut else f"not id|text: {shown}"
            )
        first = self._listed_at.setdefault((found[0], entry.cut), entry.origin)
        if first != entry.origin:
            raise RomvoxError(f"duplicate id: {entry.name} is also at {first}")
        if len(found) > 1:
            self.problems.append(
                Problem(entry.origin, f"using {found[0]}, not {found[1]} of the same name", False)
            )
        return found[0]

    def _recordings(self, entry: Listing, audio: Path) -> list[Recording]:
        name = audio.stem
        if self._takes_named[name.casefold()] > 1:
            name = "-".join(audio.relative_to(self._files.folder).with_suffix("").parts)
        whole = Recording(
            name, audio, " ".join(entry.text.split()) or None, None, entry.origin, speaker=entry.speaker
        )
        if entry.cut:
            parts = [replace(whole, labels=cut_labels(entry.cut, *audio_length(audio)), halves=True)]
        else:
            companions = (path for kind in COMPANIONS for path in self._files.companions(audio, name, kind))
            try:
                parts = annotate(whole, companions, self._read, self.problems.append)
            except NoTranscriptError:
                self.untranscribed.append(audio)
                raise
        self._refuse_copy(audio)
        return [replace(part, id=self._unique(part.id)) for part in parts]

    def _refuse_copy(self, audio: Path) -> None:
        if len(self._sizes[audio.stat().st_size]) > 1:
            with audio.open("rb") as stream:
                first = self._first_with_content.setdefault(
                    hashlib.file_digest(stream, "sha256").digest(), audio
                )
            if first != audio:
                raise RomvoxError(f"{audio}: duplicate file: the same as {first}")

    def _unique(self, name: str) -> str:
        unique = name
        while unique.casefold() in self._ids:
            unique = f"{unique}-{len(self._ids)}"
        self._ids.add(unique.casefold())
        return unique
