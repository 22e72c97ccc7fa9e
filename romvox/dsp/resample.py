"""Change the sample rate. This is apart from `filters`, because speaking needs it and must not load scipy."""

import numpy as np

from romvox.dsp.arrays import Floats


def resample(samples: Floats, old_rate: int, new_rate: int, length: int | None = None) -> Floats:
    """Return mono `samples` at `new_rate` hertz, still between -1 and 1, cut or padded to any `length`."""
    if old_rate == new_rate:
        return samples
    import soxr

    converted = soxr.resample(samples, old_rate, new_rate).clip(-1, 1)
    if length is None:
        return converted
    return converted[:length] if length <= len(converted) else np.pad(converted, (0, length - len(converted)))
