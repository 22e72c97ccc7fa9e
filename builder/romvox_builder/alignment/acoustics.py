"""Gaussian models of the states, and how they are estimated."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from romvox_builder.building.spectra import Frames

PRIOR_FRAMES = 12.0  # a rare state's variance leans on the pooled one by this much evidence
MEAN_PRIOR_FRAMES = 0.5


@dataclass(frozen=True, slots=True)
class Gaussians:
    """One diagonal Gaussian a state."""

    weights: Frames  # (2 * features + 1, states): log-likelihood is linear in `moments`

    @classmethod
    def of(cls, means: NDArray[np.float64], variances: NDArray[np.float64]) -> "Gaussians":
        constant = -0.5 * (means**2 / variances + np.log(variances)).sum(axis=1, keepdims=True)
        return cls(np.hstack([means / variances, -0.5 / variances, constant]).T.astype(np.float32))

    @classmethod
    def estimate(cls, totals: NDArray[np.float64], tied: bool) -> "Gaussians":
        """Fit to each state's summed `moments`. `tied` gives all states one variance."""
        count = totals[:, -1:]
        sums, squares = np.hsplit(totals[:, :-1], 2)
        means = sums / (count + MEAN_PRIOR_FRAMES)
        scatter = np.maximum(squares - 2 * means * sums + count * means**2, 0)
        pooled = scatter.sum(axis=0) / max(count.sum(), 1) + 1e-3
        variances = (scatter + PRIOR_FRAMES * pooled) / (count + PRIOR_FRAMES)
        return cls.of(
            means, np.broadcast_to(pooled, means.shape) if tied else np.maximum(variances, 0.15 * pooled)
        )

    def log_likelihoods(self, moments: Frames) -> Frames:
        return moments @ self.weights


def moments(features: Frames) -> Frames:
    """Return each frame's features, their squares and a one."""
    return np.hstack([features, features**2, np.ones((len(features), 1), np.float32)])
