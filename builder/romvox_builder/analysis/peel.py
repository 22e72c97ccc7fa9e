"""Free decay and subtraction, one cycle after another (Ferencz et al., section 3)."""

import numpy as np
from numpy.typing import NDArray


def fade_out(length: int) -> NDArray[np.float64]:
    """Return a smooth step from 1 to 0."""
    ramp = (np.arange(length, 0, -1) - 0.5) / max(length, 1)
    return ramp * ramp * (3 - 2 * ramp)


def peel(
    left: NDArray[np.float64], filters: NDArray[np.float64], bounds: NDArray[np.int64], floor: float
) -> tuple[NDArray[np.float32], NDArray[np.int64]]:
    """Take each cycle's response out of `left`, in place. Return their samples and offsets.

    A row of `bounds` is four samples: start, cut, free, stop. The response is what is left of the
    signal from start to cut. Its excitation then fades until free, and it rings on until stop, or
    until only `floor` of its energy is still to come.
    """
    from scipy.signal import lfilter

    responses = [np.zeros(0, np.float32)]
    for lpc, (start, *rest) in zip(filters, bounds.tolist(), strict=True):
        cut, free, size = (bound - start for bound in rest)
        if free == 0:
            responses.append(responses[0])
            continue
        excitation = np.zeros(size)
        excitation[:free] = lfilter(lpc, 1.0, left[start : start + free])
        excitation[cut:free] *= fade_out(free - cut)
        response = lfilter([1.0], lpc, excitation)
        to_come = np.cumsum(response[::-1] ** 2)[::-1]
        size = max(free, int(np.count_nonzero(to_come > floor * to_come[0])))
        # A tail that stopped dead would leave a click in the responses after it.
        fade = (size - free) // 3
        response[size - fade : size] *= (np.arange(fade, 0, -1) - 0.5) / max(fade, 1)
        responses.append(response[:size].astype(np.float32))
        left[start : start + size] -= responses[-1]
    return np.concatenate(responses), np.cumsum([len(response) for response in responses])
