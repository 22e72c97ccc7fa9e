"""What passes from the front end to an engine."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Phone:
    symbol: str  # IPA, or "_" for a pause
    duration_s: float
    stressed: bool = False  # true of the vowel of a stressed syllable
    word: int = -1  # index into the utterance's words; -1 outside any word


@dataclass(frozen=True, slots=True)
class SpokenWord:
    text: str  # as it is said: "doi" for "2"
    start: int  # the characters of the source text that it came from
    end: int


@dataclass(frozen=True, slots=True)
class Utterance:
    """One phrase with the pauses around it. An engine needs nothing else to speak it."""

    language: str
    phones: tuple[Phone, ...]
    # (time_s, f0_hz) points in time order, joined by straight lines and level beyond both ends
    pitch: tuple[tuple[float, float], ...]
    words: tuple[SpokenWord, ...] = ()
    marks: tuple[tuple[float, str], ...] = ()  # (time_s, name) of SSML marks
    volume: float = 1.0  # amplitude factor
    voice: str | None = None  # an installed voice that SSML asked for

    @property
    def duration_s(self) -> float:
        return sum([phone.duration_s for phone in self.phones])
