"""A voice in memory: decomposed speech, and the table of units that were cut from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from romvox_inventory.decomposition import Decomposition
from romvox_inventory.schema import POSITIONS

FIRST_HALF, SECOND_HALF = 0, 1


def _absent() -> NDArray[Any]:
    return np.zeros(0)


@dataclass(frozen=True, slots=True)
class Units:
    """Half-phones, one a row, in timeline order.

    A recorded diphone is a second half and the first half in the next row. Keeping the halves apart
    lets a diphone that was never recorded be made from two that were.
    """

    phone: NDArray[np.int16]  # index into the voice's phones
    half: NDArray[np.int8]  # FIRST_HALF or SECOND_HALF
    before: NDArray[np.int16]  # the phones that were said on either side
    after: NDArray[np.int16]
    stressed: NDArray[np.int8]  # 1 for a stressed vowel
    start: NDArray[np.int64]  # samples on the timeline; a row that starts at the last one's end continues it
    end: NDArray[np.int64]
    f0_hz: NDArray[np.float32]  # 0 when unvoiced
    cost: NDArray[np.float32]  # as an example of its phone: 0 is best, 1 is doubtful, 3 a last resort
    edges: NDArray[np.float32]  # (n, 2, d) spectrum at its start and end; distance is the cost of a join
    recording: NDArray[np.int32]  # index into the voice's recordings
    recording_start_s: NDArray[np.float32]  # where it began in that recording
    # Format 1 lacks these three. Left out, they describe a level unit in no particular place.
    edge_f0_hz: NDArray[np.float32] = field(default_factory=_absent)  # (n, 2) also where it is unvoiced
    edge_db: NDArray[np.float32] = field(default_factory=_absent)  # (n, 2) level at its start and end
    position: NDArray[np.int8] = field(default_factory=_absent)  # (n, POSITIONS) in its phrase and word

    def __post_init__(self) -> None:
        count = self.f0_hz.size
        if not self.edge_f0_hz.size:
            object.__setattr__(self, "edge_f0_hz", np.repeat(self.f0_hz, 2).reshape(count, 2))
        if not self.edge_db.size:
            object.__setattr__(self, "edge_db", np.zeros((count, 2), np.float32))
        if not self.position.size:
            object.__setattr__(self, "position", np.zeros((count, POSITIONS), np.int8))

    def __len__(self) -> int:
        return len(self.phone)

    def continues(self) -> NDArray[np.bool_]:
        """Return, for each row, whether it was recorded straight after the row before."""
        return np.concatenate(([False], self.start[1:] == self.end[:-1]))


@dataclass(frozen=True, slots=True, repr=False)
class Voice:
    """Everything that a voice file holds."""

    name: str
    language: str
    credit: str
    licence: str
    phones: tuple[str, ...]  # "_" is the pause
    f0_hz: float  # the speaker's median pitch
    durations: Mapping[str, float]  # weights of the duration model; empty when none were learned
    settings: Mapping[str, Any]  # how it was built
    recordings: tuple[str, ...]  # ids in the corpus
    speech: Decomposition
    units: Units
    # What was learned of the speaker's delivery, by name. With none, the language's rules are followed.
    learned: Mapping[str, NDArray[np.float32]] = field(default_factory=dict)
    # The dictionary, letter-to-sound rules and tables of a voice that carries its language, by name.
    front_end: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    @property
    def sample_rate(self) -> int:
        return self.speech.sample_rate

    def diphones(self) -> dict[tuple[str, str], list[int]]:
        """Return each recorded diphone's candidates, as the unit rows of their first parts."""
        units = self.units
        found: dict[tuple[str, str], list[int]] = {}
        for row in (np.flatnonzero(units.continues() & (units.half == FIRST_HALF)) - 1).tolist():
            pair = self.phones[units.phone[row]], self.phones[units.phone[row + 1]]
            found.setdefault(pair, []).append(row)
        return found

    def __repr__(self) -> str:
        return f"<Voice {self.name}: {self.language}, {self.sample_rate} Hz, {len(self.units)} half-phones>"
