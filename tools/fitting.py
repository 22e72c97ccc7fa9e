"""Fit and save the models that romvox/languages/ro/weights.py reads."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import optimize, sparse

from romvox.languages.ro.weights import FORMAT, STEPS_A_NAT, keys_of, load_weights, weights_file

SMALLEST_STEPS = 1  # a weight that rounds to less is left out


class Examples:
    """Choices whose right answers are known."""

    def __init__(self) -> None:
        self._keys: list[np.ndarray] = []  # of each candidate
        self._starts: list[int] = []
        self._right: list[int] = []
        self._weights: list[float] = []

    def __len__(self) -> int:
        return len(self._starts)

    def add(
        self, candidates: Sequence[Sequence[str]], cues: Sequence[str], right: int, weight: float = 1.0
    ) -> None:
        """Add a choice among candidates, each a list of traits."""
        keys = keys_of([trait for traits in candidates for trait in traits], cues)
        self._starts.append(len(self._keys))
        self._right.append(len(self._keys) + right)
        self._weights.append(weight)
        self._keys += [rows.ravel() for rows in np.split(keys, np.cumsum([len(c) for c in candidates[:-1]]))]

    def fit(self, penalty: float, fewest: int, rounds: int = 60) -> tuple[np.ndarray, np.ndarray]:
        """Return keys and weights in nats, by logistic regression on the features met `fewest` times."""
        keys, columns, counts = np.unique(np.concatenate(self._keys), return_inverse=True, return_counts=True)
        ends = np.cumsum([0, *map(len, self._keys)])
        features = sparse.csr_array((np.ones(len(columns), np.float32), columns.astype(np.int32), ends))
        features = features[:, counts >= fewest]
        starts, weights = np.array(self._starts), np.array(self._weights)
        choice = np.repeat(np.arange(len(starts)), np.diff([*starts, len(self._keys)]))
        # Common features move in smaller steps, which makes the search several times shorter.
        scale = (penalty + 0.02 * counts[counts >= fewest]) ** -0.5

        def loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
            nats = scaled * scale
            scores = (features @ nats.astype(np.float32)).astype(float)
            scores -= np.logaddexp.reduceat(scores, starts)[choice]
            slopes = np.exp(scores)
            slopes[self._right] -= 1
            gradient = features.T @ (slopes * weights[choice]).astype(np.float32) + penalty * nats
            return penalty / 2 * (nats @ nats) - weights @ scores[self._right], gradient * scale

        options = {"maxiter": rounds, "maxcor": 6}
        best = optimize.minimize(loss, np.zeros(len(scale)), jac=True, method="L-BFGS-B", options=options)
        return keys[counts >= fewest], best.x * scale


def save(name: str, keys: Iterable[int], nats: Iterable[float], smallest: int = SMALLEST_STEPS) -> None:
    """Write a bundled model."""
    steps = np.clip(np.round(np.array(list(nats)) * STEPS_A_NAT), -127, 127).astype(np.int8)
    kept = np.abs(steps) >= smallest
    unique, rows = np.unique(np.array(list(keys), "<u4")[kept], return_index=True)
    data = np.array([FORMAT], "<u4").tobytes() + unique.tobytes() + steps[kept][rows].tobytes()
    np.save(weights_file(name), np.frombuffer(data, np.uint8))
    load_weights.cache_clear()
    print(f"{weights_file(name)}: {len(unique):,} weights")
