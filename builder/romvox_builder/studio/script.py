"""A folder that is being recorded: its lines, their takes, and the diphones that they cover."""

import itertools
import os
import re
import shutil
import threading
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from romvox.errors import RomvoxError, os_error, warn
from romvox.folders import make_folder
from romvox.io.lists import parse_list
from romvox.io.textfile import read_text
from romvox.text.language import Language
from romvox.text.word import diphones_of
from romvox_builder import prompts
from romvox_builder.corpus.files import EARLIER_TAKES, Files
from romvox_inventory.atomic import replacing

SCRIPT_FILE = "metadata.csv"
MAX_LINES = 20_000
FILE_NAME = re.compile(r"\w[\w .+-]{0,150}")  # of an id that a new take can be called by


@dataclass(slots=True)
class Line:
    """A prompt, and its take if it has one."""

    id: str
    text: str
    words: list[tuple[str, ...]]  # the phones of each
    diphones: list[prompts.Diphone]
    audio: Path | None
    is_usable: bool = True  # unless its take has been judged to be of no use to a build


class Script:
    """The lines of a folder's `SCRIPT_FILE`."""

    def __init__(self, folder: Path, language: Language) -> None:
        self.folder, self.language, self._lock = folder, language, threading.Lock()
        self.lines: list[Line] = []
        path, files = folder / SCRIPT_FILE, Files(folder)
        rows = parse_list(read_text(path, language=language.code), str(path), names_audio=True, report=warn)
        if len(rows) > MAX_LINES:
            raise RomvoxError(f"{path}: more than the limit of {MAX_LINES:,} lines to record")
        names = set()
        for row in rows:
            name, found = (row.audio or "").removesuffix(".wav"), files.audio_for(row.audio or "")
            if (
                row.error
                or not row.text
                or name.casefold() in names
                or not (found or FILE_NAME.fullmatch(name))
            ):
                raise RomvoxError(
                    f"{row.origin}: {row.error or 'expected a new id that can name a file, and a text'}"
                )
            names.add(name.casefold())
            sentences = list(language.sentences(row.text))
            words = [word.pronunciation.phones for each in sentences for word in each if word.pronunciation]
            diphones = [diphone for sentence in sentences for diphone in diphones_of(sentence)]
            self.lines.append(Line(name, row.text, words, diphones, found[0] if found else None))
        if not self.lines:
            raise RomvoxError(f"{path}: has no lines to record")
        counts = Counter(diphone for line in self.lines for diphone in line.diphones)
        own = {diphone: count / counts.total() for diphone, count in counts.items()}
        self._shares = prompts.diphone_shares(language.pack) or own

    def coverage(self) -> float:
        """Return the share of running text whose diphones have been recorded."""
        held = {diphone for line in self.lines if line.audio and line.is_usable for diphone in line.diphones}
        return sum(self._shares.get(diphone, 0) for diphone in held)

    def keep(self, line: Line, wav: bytes) -> None:
        """Make `wav` the line's take, on the disk. The take that it had goes to `EARLIER_TAKES`."""
        with self._lock:
            old = line.audio if line.audio and line.audio.exists() else None
            new = old.with_suffix(".wav") if old else self.folder / f"{line.id}.wav"
            for earlier in {path for path in (old, new) if path and path.exists()}:
                self._archive(earlier)
            with replacing(new) as temporary, temporary.open("wb") as file:
                file.write(wav)
                file.flush()
                os.fsync(file.fileno())
            line.audio = new
            if old and old != new:
                old.unlink()

    def _archive(self, take: Path) -> None:
        make_folder(self.folder / EARLIER_TAKES)
        names = (self.folder / EARLIER_TAKES / f"{take.stem}.{n}{take.suffix}" for n in itertools.count(1))
        with replacing(next(name for name in names if not name.exists())) as temporary:
            try:
                shutil.copyfile(take, temporary)
            except OSError as error:
                raise os_error(take, "copy", error) from error
