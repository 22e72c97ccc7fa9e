"""A voice in memory: decomposed speech, and the table of units that were cut from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from romvox_inventory.decomposition import Decomposition

FIRST_HALF, SECOND_HALF = 0, 1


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
