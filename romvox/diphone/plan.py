"""Where each recorded cycle and each piece of noise goes in the output.

Every technique renders the same plan, so that they differ in signal processing alone.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, slots=True)
class Pulses:
    """The output's glottal cycles. Each is a weighted sum of recorded cycles, closure on closure."""

    times: NDArray[np.float64]  # (n,) closures in fractional output samples, increasing
    periods: NDArray[np.float32]  # (n,) the new pitch period in samples
    cycles: NDArray[np.int32]  # (n, k) indices of recorded cycles; ignored where the weight is 0
    weights: NDArray[np.float32]  # (n, k) a row's sum is the loudness wanted, 1 being as recorded


@dataclass(frozen=True, slots=True)
class Grains:
    """Copies of the unvoiced remainder. Each fades in and out linearly, within its own length."""

    # (n, 5) output start, source start, length, fade-in, fade-out, in samples. Parts that fall
    # outside the output or the remainder count as silence.
    spans: NDArray[np.int64]
    gains: NDArray[np.float32]  # (n,)


@dataclass(frozen=True, slots=True)
class Plan:
    length: int  # of the output, in samples
    pulses: Pulses
    grains: Grains
