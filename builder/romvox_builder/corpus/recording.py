"""What a corpus holds, whatever its layout."""

from dataclasses import dataclass
from pathlib import Path

from romvox.io.praat import Interval


@dataclass(frozen=True, slots=True)
class Recording:
    """One audio file with its text, its phone labels or both."""

    id: str  # unique in the corpus, and safe as a file name
    audio: Path
    text: str | None
    labels: tuple[Interval, ...] | None  # in order, with no gaps; a pause is "_"
    origin: str  # "file:line" of its entry
    # True of a ready-cut diphone. Its two labels run from the middle of one phone to the middle of
    # the next, and may cover only part of the audio.
    halves: bool = False


@dataclass(frozen=True, slots=True)
class Problem:
    origin: str
    cause: str
    skipped: bool  # whether it cost a recording

    def __str__(self) -> str:
        return f"{self.origin}: {'skipped: ' if self.skipped else ''}{self.cause}"


@dataclass(frozen=True, slots=True)
class Corpus:
    recordings: tuple[Recording, ...]
    problems: tuple[Problem, ...]
    language: str | None  # None unless corpus.toml names it
    credit: str
    licence: str
    name: str
    dictionary: Path | None = None  # of pronunciations, for a language that has no folder
