"""The fitted weights of a linear model that chooses among candidates. `tools/fitting.py` writes them.

A feature pairs a trait of a candidate with a cue from its surroundings. The file holds only a hash of each
pair, in rising order, and its weight as a byte.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

FITTED = Path(__file__).with_name("fitted")
FORMAT = 1
STEPS_A_NAT = 16
_MIXER = np.uint32(0x9E3779B1)


def keys_of(traits: Iterable[str], cues: Iterable[str]) -> NDArray[np.uint32]:
    """Return the (traits, cues) hashes."""
    rows, columns = (
        np.array([crc32(name.encode(errors="replace")) for name in names], np.uint32)
        for names in (traits, cues)
    )
    return rows[:, None] * _MIXER + columns


class Weights:
    """One model."""

    def __init__(self, keys: NDArray[np.uint32], steps: NDArray[np.int8]) -> None:
        self._keys, self._steps = keys, steps

    def nats(self, traits: Iterable[str], cues: Iterable[str] = ("",)) -> NDArray[np.float64]:
        """Return each trait's weight, summed over the cues."""
        keys = keys_of(traits, cues)
        rows = self._keys[:-1].searchsorted(keys)
        total: NDArray[np.float64] = (self._steps[rows] * (self._keys[rows] == keys)).sum(
            axis=1
        ) / STEPS_A_NAT
        return total

    def log_chances(self, candidates: Sequence[Sequence[str]], cues: Iterable[str] = ("",)) -> list[float]:
        """Return the natural logarithm of each candidate's probability, given the traits of each."""
        nats = self.nats([trait for traits in candidates for trait in traits], cues)
        scores = np.add.reduceat(nats, np.cumsum([0, *map(len, candidates[:-1])]))
        return list((scores - np.logaddexp.reduce(scores)).tolist())


def weights_file(name: str) -> Path:
    """Return where a bundled model is kept."""
    return FITTED / f"{name}.npy"


@cache
def load_weights(name: str) -> Weights:
    """Return a bundled model. Its bytes are `FORMAT` in the first four, then the keys, then their weights."""
    data = np.load(weights_file(name), allow_pickle=False)
    end = 4 + (len(data) - 4) // 5 * 4
    return Weights(data[4:end].view("<u4"), data[end:].view(np.int8))
