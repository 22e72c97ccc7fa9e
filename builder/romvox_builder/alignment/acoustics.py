"""Gaussian mixture models of the states, and how they are estimated."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.spectra import Frames

Values = NDArray[np.float64]

PRIOR_FRAMES = 12.0  # a rare state's variance leans on the pooled one by this much evidence
MEAN_PRIOR_FRAMES = 0.5
VARIANCE_FLOOR = 0.15  # of the pooled variance
SPLIT_DEVIATIONS = 0.2
MIN_COMPONENT_FRAMES = 60.0  # with fewer, a second Gaussian would learn a wrong transcript by heart


def moments(features: Frames) -> Frames:
    """Return each frame's features, their squares and a one. Log-likelihoods are linear in these."""
    return np.hstack([features, features**2, np.ones((len(features), 1), np.float32)])


@dataclass(slots=True)
class Mixtures:
    """Diagonal Gaussians, the same number for each state."""

    means: Values  # (components, states, features)
    variances: Values
    counts: Values  # (components, states) frames that each was estimated from
    _weights: Frames = field(init=False)

    def __post_init__(self) -> None:
        shares = (self.counts + 1e-9) / (self.counts + 1e-9).sum(axis=0)
        constant = np.log(shares) - 0.5 * (self.means**2 / self.variances + np.log(self.variances)).sum(
            axis=2
        )
        weights = np.concatenate(
            [self.means / self.variances, -0.5 / self.variances, constant[..., None]], axis=2
        )
        self._weights = weights.transpose(0, 2, 1).astype(np.float32)

    @classmethod
    def estimate(cls, totals: Values, tied: bool) -> "Mixtures":
        """Fit to the (components, states) sums of `moments`. `tied` gives all one variance."""
        counts = totals[..., -1:]
        sums, squares = np.split(totals[..., :-1], 2, axis=2)
        means = sums / (counts + MEAN_PRIOR_FRAMES)
        scatter = np.maximum(squares - 2 * means * sums + counts * means**2, 0)
        pooled = scatter.sum(axis=(0, 1)) / max(counts.sum(), 1) + 1e-3
        own = np.maximum((scatter + PRIOR_FRAMES * pooled) / (counts + PRIOR_FRAMES), VARIANCE_FLOOR * pooled)
        return cls(means, np.broadcast_to(pooled, means.shape) if tied else own, counts[..., 0])

    def split(self) -> "Mixtures":
        """Return twice the components. Those of rare states stay where they are, and so stay alike."""
        shift = (
            SPLIT_DEVIATIONS * np.sqrt(self.variances) * (self.counts >= 2 * MIN_COMPONENT_FRAMES)[..., None]
        )
        means = np.concatenate([self.means + shift, self.means - shift])
        return Mixtures(means, np.tile(self.variances, (2, 1, 1)), np.tile(self.counts / 2, (2, 1)))

    def score(self, moments: Frames) -> tuple[Frames, Frames]:
        """Return the (frames, states) log-likelihoods, and each component's share of them."""
        parts = moments @ self._weights
        best = parts.max(axis=0)
        shares = np.exp(np.maximum(parts - best, -30))
        total = shares.sum(axis=0)
        return best + np.log(total), shares / total
