"""The interface that every engine has."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from romvox.utterance import Utterance


@dataclass(frozen=True, slots=True)
class Speaker:
    """What the front end must know about whoever will speak."""

    language: str
    f0_hz: float  # median pitch
    phones: frozenset[str]  # the symbols that an utterance may hold
    durations: Mapping[str, float] | None = None  # learned duration weights; None for the language's own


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
