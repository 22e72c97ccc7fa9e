"""Change the sample rate."""

import numpy as np
from numpy.typing import NDArray


def resample(
    samples: NDArray[np.float32], old_rate: int, new_rate: int, length: int | None = None
) -> NDArray[np.float32]:
    """Return `samples` at `new_rate`, still between -1 and 1, and rounded to `length` if given."""
    if old_rate == new_rate:
        return samples
    import soxr

    converted = soxr.resample(samples, old_rate, new_rate).clip(-1, 1)
    if length is None:
        return converted
    return converted[:length] if length <= len(converted) else np.pad(converted, (0, length - len(converted)))
