"""What passes from the front end to an engine."""

import zlib
from dataclasses import dataclass, field
from typing import NamedTuple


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


class Rendition(NamedTuple):
    """The recorded units that an utterance took its durations and pitch from."""

    voice: int  # tells whose units they are
    units: tuple[int, ...]  # two for each phone
    checksum: int  # of the phones and pitch that they gave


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
    # Void once the phones or the pitch are changed: the engine then looks for units that fit those.
    rendition: Rendition | None = field(default=None, repr=False)
    bleeped: bool = field(default=False, repr=False)  # its silence is filled with a tone

    @property
    def duration_s(self) -> float:
        return sum([phone.duration_s for phone in self.phones])


def checksum(phones: tuple[Phone, ...], pitch: tuple[tuple[float, float], ...]) -> int:
    """Return a number that changes with any phone or pitch point, and is the same in every process."""
    symbols = zlib.crc32(" ".join([phone.symbol for phone in phones]).encode(errors="replace"))
    return hash((symbols, *[(phone.duration_s, phone.stressed) for phone in phones], *map(tuple, pitch)))
