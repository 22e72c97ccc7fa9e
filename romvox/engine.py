"""The interface that every engine has."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from romvox.packs import Pack
from romvox.utterance import Utterance

PLACE_CODES = 477  # how many different places `Cues.places` can name


class Cues(NamedTuple):
    """What the rules make of one phrase at rate 1. Its n phones begin and end with a pause."""

    symbols: list[str]
    stressed: NDArray[np.bool_]
    word_edges: NDArray[np.bool_]  # (n, 2) whether each opens its word, and whether it closes it
    durations_s: NDArray[np.float64]
    log_pitch: NDArray[np.float64]  # of the factor of the median, at the 2n + 1 edges of the phones' halves
    places: NDArray[np.int32]  # (n, k) where each stands in its word and phrase: codes under PLACE_CODES
    firmness: NDArray[np.float64]  # 1 where the pitch carries meaning and must be heard, 0 where it is free


class Performance(NamedTuple):
    """How a recorded speaker says a phrase, for the n phones of its `Cues`."""

    halves_s: NDArray[np.float64]  # (n, 2) how long each half lasts
    log_pitch: NDArray[np.float64]
    voice: int  # these two are as in `Rendition`
    units: list[int]  # none, for a speaker that has no recordings
    bows: NDArray[np.float64] | None = None  # (2n, k) of the log pitch, at k even steps within each half


class Phrasing(NamedTuple):
    """Where and how long a recorded speaker pauses. `romvox.prosody.habits` gives the rows their names."""

    pauses_s: NDArray[np.float32]  # (2, 12) as the table had them when the voice was built, and as heard
    boundaries: NDArray[np.float32]  # (2, 10) the same, of how well a boundary sits before each word class
    breath_syllables: NDArray[np.float32]  # (2, 1) the same, of the longest stretch without a pause


@dataclass(frozen=True, slots=True)
class Speaker:
    """What the front end must know about whoever will speak."""

    language: str
    f0_hz: float  # median pitch
    phones: frozenset[str]  # the symbols that an utterance may hold
    durations: Mapping[str, float] | None = None  # learned duration weights; None for the language's own
    # Says a phrase in the speaker's own way. Without one, the rules' durations and pitch are final.
    performer: Callable[[Cues], Performance] | None = field(default=None, compare=False, repr=False)
    phrasing: Phrasing | None = field(default=None, compare=False, repr=False)
    pack: Pack | None = field(default=None, compare=False, repr=False)  # of a voice that carries its language


class Engine(Protocol):
    @property
    def sample_rate(self) -> int: ...

    @property
    def speaker(self) -> Speaker: ...

    def render(self, utterance: Utterance) -> NDArray[np.float32]:
        """Return `round(utterance.duration_s * sample_rate)` samples, all between -1 and 1.

        The same utterance always gives the same samples, from any thread. `volume` and `voice`
        are left to the caller.
        """
        ...
