"""The forward-backward algorithm over a chain of states."""

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled

Values = NDArray[np.float64]
TINY = 1e-290


def occupancy(
    likelihoods: NDArray[np.float32],
    models: NDArray[np.int32],
    stay: Values,
    step: Values,
    leap: Values,
    lows: NDArray[np.int64],
    width: int,
) -> Values | None:
    """Return how likely each frame is to be in each state, or None if no path fits.

    `likelihoods` is (frames, models). State `s` sounds like `models[s]`, and moves on by 0, 1 or 2
    states with the chances `stay[s]`, `step[s]` and `leap[s]`. A path starts in one of the first two
    states and ends in one of the last two. Frame `t` considers only the `width` states from `lows[t]`,
    and so does the result; `lows` must rise from 0 to `len(models) - width`.
    """
    frames, states = len(likelihoods), len(models)
    result = np.zeros((frames, width))
    reach = np.zeros(states + 2)
    reach[:2] = 1
    for frame, low in enumerate(lows):
        band = slice(low, low + width)
        forward = reach[band] * likelihoods[frame, models[band]]
        if not forward.sum() > TINY:
            return None
        result[frame] = forward = forward / forward.sum()
        reach[:] = 0
        for moved, chances in enumerate((stay, step, leap)):
            reach[low + moved : low + moved + width] += forward * chances[band]
    backward = np.zeros(width)
    backward[-2:] = 1
    for frame in reversed(range(frames)):
        low = lows[frame]
        band = slice(low, low + width)
        if frame < frames - 1:
            backward = sum(
                (
                    reach[low + moved : low + moved + width] * chances[band]
                    for moved, chances in enumerate((stay, step, leap))
                ),
                np.zeros(width),
            )
        backward /= backward.sum() + TINY
        result[frame] *= backward
        if not result[frame].sum() > TINY:
            return None
        result[frame] /= result[frame].sum()
        reach[:] = 0
        reach[band] = backward * likelihoods[frame, models[band]]
    return result


fast_occupancy = compiled("romvox_builder.alignment._lattice", occupancy)
