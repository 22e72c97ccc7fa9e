"""A small recurrent network that chooses among a word's candidates from its whole sentence.

Each word is the sum of the vectors of its traits. One LSTM reads the words forwards and another backwards,
and their states give a vector that is compared with each candidate's.
`tools/train_ro_network.py` writes the file, which holds only a hash of each trait.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from romvox.dsp.arrays import Floats
from romvox.languages.ro.weights import FITTED, keys_of

STEPS_A_UNIT = 24  # of the traits' vectors, which are stored as bytes


def lstm_step(inputs: Floats, cell: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the state, the cell and the gates, from the last cell and the gates' summed inputs."""
    size = cell.shape[-1]
    gates = np.tanh(inputs)
    gates[..., size:] = 0.5 * gates[..., size:] + 0.5  # the first quarter is the cell's new content
    new, admit, keep, show = (gates[..., at : at + size] for at in range(0, 4 * size, size))
    cell = keep * cell + admit * new
    return show * np.tanh(cell), cell, gates


class Network:
    """One fitted network."""

    def __init__(self, path: Path) -> None:
        with np.load(path, allow_pickle=False) as file:
            self._keys, self._vectors = file["keys"], file["vectors"]
            names = "input", "bias", "recurrent", "output"
            self._input, self._bias, self._recurrent, self._output = (
                file[name].astype(np.float32) for name in names
            )

    def vector(self, traits: Sequence[str]) -> Floats:
        """Return the sum of the vectors of the traits that were met in training."""
        keys = keys_of(traits, [""]).ravel()
        rows = self._keys[:-1].searchsorted(keys)
        total: Floats = self._vectors[rows[self._keys[rows] == keys]].sum(axis=0, dtype=np.float32)
        return total / np.float32(STEPS_A_UNIT)

    def read(self, words: Sequence[Floats]) -> Floats:
        """Return a row for each word's vector. Its product with a candidate's vector is a score in nats."""
        forwards = np.array(words)
        inputs = np.stack([forwards, forwards[::-1]]) @ self._input + self._bias
        state = cell = np.zeros((2, 1, self._recurrent.shape[1]), np.float32)
        states = []
        for at in range(len(words)):
            state, cell, _ = lstm_step(inputs[:, at : at + 1] + state @ self._recurrent, cell)
            states.append(state)
        before, after = np.concatenate(states, axis=1)
        rows: Floats = np.hstack([before, after[::-1]]) @ self._output
        return rows


def network_file(name: str) -> Path:
    """Return where a bundled network is kept."""
    return FITTED / f"{name}.npz"


@cache
def load_network(name: str) -> Network:
    """Return a bundled network."""
    return Network(network_file(name))
