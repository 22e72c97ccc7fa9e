"""Change the sample rate."""

import numpy as np
from numpy.typing import NDArray


def resample(samples: NDArray[np.float32], old_rate: int, new_rate: int) -> NDArray[np.float32]:
    """Return `samples` at `new_rate`, still between -1 and 1."""
    if old_rate == new_rate or not len(samples):
        return samples
    import soxr

    return soxr.resample(samples, old_rate, new_rate).clip(-1, 1)
