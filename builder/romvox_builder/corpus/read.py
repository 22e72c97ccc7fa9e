"""Read a corpus in any of the layouts of docs/corpus.md, and list everything that is wrong with it."""

import hashlib
import os
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import soundfile

from romvox.errors import RomvoxError
from romvox.io.audio.read import read_audio
from romvox.io.praat import Interval
from romvox.io.textfile import read_text
from romvox_builder.corpus import labels
from romvox_builder.corpus.files import AUDIO_SUFFIXES, Files
from romvox_builder.corpus.lists import Listing, ListParser, parse_diphones, parse_festvox, parse_metadata
from romvox_builder.corpus.recording import Corpus, Problem, Recording

__all__ = ["Corpus", "Problem", "Recording", "read_corpus"]

SETTINGS_FILE = "corpus.toml"
SETTINGS = ("name", "language", "credit", "licence", "dictionary")
# The first of these that the folder holds is its list.
LISTS: tuple[tuple[str, ListParser], ...] = (
    (r"metadata\.(csv|tsv|txt)", parse_metadata),
    (r"txt\.done\.data", parse_festvox),
    (r"(diphones|boundaries)\.(csv|tsv|txt)|.*\.seg|.*diph.*\.est", parse_diphones),
)
MAX_TEXT_CHARACTERS = 5000  # about five minutes of speech


def read_corpus(folder: str | os.PathLike[str], *, encoding: str | None = None) -> Corpus:
    """Return the usable recordings of a folder, and a problem for everything else. No audio is decoded."""
    folder = Path(folder)
    if not folder.is_dir():
        raise RomvoxError(f"{folder}: {'a corpus is a folder' if folder.exists() else 'no such folder'}")
    settings = _read_settings(folder / SETTINGS_FILE)
    reader = _Reader(Files(folder), encoding, settings.get("language"))
    recordings = tuple(reader.recordings())
    if not recordings and not reader.problems:
        raise RomvoxError(
            f"{folder}: holds no recordings: expected audio files and a metadata.csv of id|text"
        )
    return Corpus(
        recordings,
        tuple(reader.problems),
        language=settings.get("language"),
        credit=settings.get("credit", ""),
        licence=settings.get("licence", ""),
        name=settings.get("name", folder.resolve().name),
        dictionary=folder / settings["dictionary"] if "dictionary" in settings else None,
    )


def _read_settings(path: Path) -> dict[str, str]:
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


def _length(audio: Path) -> tuple[float, int]:
    """Return the duration in seconds and the sample rate, from the header if it can be read."""
    try:
        with audio.open("rb") as stream, soundfile.SoundFile(stream) as file:
            return file.frames / file.samplerate, file.samplerate
    except (OSError, soundfile.SoundFileError):
        samples, sample_rate = read_audio(audio)  # which words the error
        return len(samples) / sample_rate, sample_rate


class _Reader:
    def __init__(self, files: Files, encoding: str | None, language: str | None) -> None:
        self.files, self.encoding, self.language = files, encoding, language
        self.problems: list[Problem] = []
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
        list_path, entries = self._entries()
        listed = (path for entry in entries for path in self.files.audio_for(entry.name)[:1])
        takes = {path.with_suffix("") for path in (listed if list_path else self._audio)}
        self._takes_named.update(take.name.casefold() for take in takes)
        for entry in entries:
            try:
                yield self._recording(entry, self._listed_audio(entry))
            except RomvoxError as error:
                self.problems.append(Problem(entry.origin, str(error), True))
        for audio in self._audio:
            if audio in self._accounted_for:
                continue
            entry = Listing(audio.relative_to(self.files.folder).with_suffix("").as_posix(), str(audio))
            try:
                if list_path is not None:  # leaving a line out is how people drop a take
                    raise RomvoxError(f"has no transcript in {list_path.name}")
                yield self._recording(entry, self._choose(entry, self._formats_of(audio, entry.name)))
            except RomvoxError as error:
                self.problems.append(Problem(entry.origin, str(error).removeprefix(f"{audio}: "), True))

    def _formats_of(self, audio: Path, name: str) -> list[Path]:
        return [
            path
            for path in self.files.audio_for(name)
            if path.parent == audio.parent and path.stem == audio.stem
        ] or [audio]

    def _text(self, path: Path) -> str:
        return read_text(path, encoding=self.encoding, language=self.language)

    def _entries(self) -> tuple[Path | None, list[Listing]]:
        for pattern, parse in LISTS:
            found = [path for path in self.files.paths if re.fullmatch(pattern, path.name, re.IGNORECASE)]
            if found:
                path, *others = sorted(found, key=lambda path: len(path.parts))
                self.problems += [
                    Problem(str(other), f"not read: the list is {path}", False) for other in others
                ]
                lines = list(parse(self._text(path), path))
                self.problems += [line for line in lines if isinstance(line, Problem)]
                return path, self._one_speaker([line for line in lines if isinstance(line, Listing)])
        return None, []

    def _one_speaker(self, entries: list[Listing]) -> list[Listing]:
        """Keep the speaker who has most recordings: units of two people do not join."""
        counts = Counter(entry.speaker for entry in entries if entry.speaker)
        kept = {"", max(counts, key=counts.__getitem__, default="")}
        for entry in entries:
            if entry.speaker not in kept:
                cause = f"{entry.name} is by {entry.speaker}, and the voice is {max(kept)}'s"
                self.problems.append(Problem(entry.origin, cause, True))
                self._accounted_for.update(self.files.audio_for(entry.name))
        return [entry for entry in entries if entry.speaker in kept]

    def _listed_audio(self, entry: Listing) -> Path:
        found = self.files.audio_for(entry.name)
        if not found:
            shown = entry.name[:100]
            raise RomvoxError(
                f"no audio file for {shown}" if entry.text or entry.cut else f"not id|text: {shown}"
            )
        first = self._listed_at.setdefault((found[0], entry.cut), entry.origin)
        if first != entry.origin:
            raise RomvoxError(f"duplicate id: {entry.name} is also at {first}")
        return self._choose(entry, found)

    def _choose(self, entry: Listing, found: list[Path]) -> Path:
        if len(found) > 1:
            self.problems.append(
                Problem(entry.origin, f"using {found[0]}, not {found[1]} of the same name", False)
            )
        self._accounted_for.update(found)
        return found[0]

    def _recording(self, entry: Listing, audio: Path) -> Recording:
        duration_s, sample_rate = _length(audio)
        name = audio.stem
        if self._takes_named[name.casefold()] > 1:
            name = "-".join(audio.relative_to(self.files.folder).with_suffix("").parts)
        phones: tuple[Interval, ...] | None
        if entry.cut:
            text, phones = "", labels.cut_labels(entry.cut, duration_s, sample_rate)
        else:
            text, phones = self._text_and_labels(entry, audio, name, duration_s)
        if len(text) > MAX_TEXT_CHARACTERS:
            raise RomvoxError(f"the text of {name} is over the limit of {MAX_TEXT_CHARACTERS} characters")
        self._refuse_copy(audio)
        return Recording(
            self._unique(name), audio, text or None, phones, entry.origin, halves=bool(entry.cut)
        )

    def _text_and_labels(
        self, entry: Listing, audio: Path, name: str, duration_s: float
    ) -> tuple[str, tuple[Interval, ...] | None]:
        """Gather what the files named after a recording say. A TextGrid comes first: it holds corrections."""
        text, phones, faults = entry.text, None, []
        for suffix in (".textgrid", ".lab", ".txt"):
            for path in self.files.companions(audio, name, suffix):
                if text and phones:
                    break
                try:
                    if suffix == ".textgrid":
                        phones = phones or labels.tidy_labels(labels.textgrid_phones(path), duration_s, path)
                    elif labels.is_timed(content := self._text(path)):
                        phones = phones or labels.tidy_labels(
                            labels.parse_timed(content, path), duration_s, path
                        )
                    else:
                        text = text or content.strip()
                except RomvoxError as error:
                    faults.append(str(error))
        if not text and not phones:
            raise RomvoxError("; ".join(faults) or f"{name} has no transcript and no labels")
        self.problems += [Problem(entry.origin, f"ignoring {fault}", False) for fault in faults]
        return " ".join(text.split()), phones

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
