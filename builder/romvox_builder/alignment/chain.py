"""A transcript as a chain of hidden Markov states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from romvox.phones import PAUSE
from romvox_builder.alignment.lattice import Values, fast_occupancy

STATES_PER_PHONE = 3
PAUSE_MODEL = 0
PAUSE_STAY = 0.95
# States within reach of a frame. Bounding them keeps the cost linear in a recording's length.
MAX_WIDTH = 900


@dataclass(frozen=True, slots=True)
class Slot:
    """A phone of a transcript, or a place where the speaker may have paused."""

    symbol: str
    chance: float = 1.0  # that it was said; below 1 only for pauses


@dataclass(frozen=True, slots=True)
class Chain:
    models: NDArray[np.int32]  # of each state
    slots: NDArray[np.int32]  # of each state
    skipped: Values  # the chance that the state after this one is left out

    @classmethod
    def of(cls, slots: Sequence[Slot], first_models: Mapping[str, int]) -> "Chain":
        """`slots` must begin and end with a pause, and hold no two pauses in a row."""
        states = [
            (first_models[slot.symbol] + state, index, 1 - slot.chance)
            for index, slot in enumerate(slots)
            for state in range(1 if slot.symbol == PAUSE else STATES_PER_PHONE)
        ]
        models, indices, absent = zip(*states, strict=True)
        return cls(np.array(models, np.int32), np.array(indices, np.int32), np.array([*absent[1:], 0.0]))

    def occupancy(
        self, likelihoods: NDArray[np.float32], stays: Values
    ) -> tuple[Values, NDArray[np.int64]] | None:
        """Return (frames, width) state probabilities and each frame's first state, if a path fits."""
        frames, states = len(likelihoods), len(self.models)
        width = min(states, MAX_WIDTH)
        lows = np.clip(np.linspace(0, states, frames) - width / 2, 0, states - width).astype(np.int64)
        if frames < 2:
            return None
        stay = stays[self.models]
        step, leap = (1 - stay) * (1 - self.skipped), (1 - stay) * self.skipped
        found = fast_occupancy(likelihoods, self.models, stay, step, leap, lows, width)
        return None if found is None else (found, lows)


def by_group(
    occupancy: Values, lows: NDArray[np.int64], groups: NDArray[np.int32], count: int
) -> NDArray[np.float32]:
    """Sum state probabilities into (frames, count), where state `s` belongs to `groups[s]`."""
    frames, places = np.nonzero(occupancy > 1e-4)
    cells = frames * count + groups[lows[frames] + places]
    total = np.bincount(cells, occupancy[frames, places], len(occupancy) * count)
    return total.astype(np.float32).reshape(len(occupancy), count)
