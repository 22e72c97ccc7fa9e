"""What a corpus holds, whatever its layout."""

from dataclasses import dataclass, replace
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
    span_s: tuple[float, float] | None = None  # the part of the audio that is meant; labels start with it
    continuous: bool = False  # a long reading, in which the sentences of the text have yet to be found
    text_file: Path | None = None  # of such a reading; its lines are those of `text`
    label_file: Path | None = None  # even if its labels are not used
    realign: bool = False  # the labels give the phones, but their times are another take's
    speaker: str = ""  # as its list has it, or else the subfolder that sets it apart


def clock(time_s: float) -> str:
    """Return a time in a recording as a player shows it, such as 1:02:03 or 2:03."""
    minutes, seconds = divmod(int(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 60 else f"{minutes}:{seconds:02}"


def part_of(recording: Recording, start_s: float, end_s: float, text: str | None) -> Recording:
    """Return a stretch of a recording as one of its own, with no labels."""
    return replace(
        recording,
        id=f"{recording.id}@{start_s:.2f}",
        text=text,
        labels=None,
        origin=f"{recording.audio} at {clock(start_s)}",
        span_s=(start_s, end_s),
        continuous=False,
    )


@dataclass(frozen=True, slots=True)
class Problem:
    origin: str
    cause: str
    skipped: bool  # whether it cost a recording
    count: int = 1  # of the recordings that it concerns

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
    untranscribed: tuple[Path, ...] = ()  # audio that lacks only a transcript
    is_data_set: bool = False  # its texts are in another tool's lists, which were known by what they hold
