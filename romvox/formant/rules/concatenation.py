"""Smooth formant contours where segments meet (Yiourgalis et al.): the reference for `_concatenation.pyx`.

The contours are taken from left to right, so each boundary finds the one before it already smoothed.
"""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from romvox.formant.klatt.frames import Floats

REACH = 0.6  # the most of a phone that smoothing may take, so that its target is still approached
LEVEL_HZ = 1.0  # a contour that moves less in a frame has a derivative of zero


class Method(IntEnum):
    LINEAR = 0  # cases 1 and 2
    THIRD_VOWEL = 1  # the same, when the first vowel has been joined to one before it
    SETTLED = 2  # cases 4 and 5
    FILTERED = 3  # cases 3, 6 and 7


def smooth(tracks: Floats, places: NDArray[np.int64], ranges: Floats, shares: Floats) -> None:
    """Smooth each row of `tracks` in place.

    A row of `places` is a `Method` and four frames: the start of the phone before the boundary, the
    boundary, the end of the phone after it and the end of that phone's segment. `ranges` holds conc1
    and conc2 in frames, and what each gains for a hertz of dif1. `shares[boundary, track]` says how
    far each side has gone towards the other at the boundary, which places Fc.
    """
    for (method, first, edge, last, end), (left, right, growth), pairs in zip(
        places.tolist(), ranges.tolist(), shares.tolist(), strict=True
    ):
        if first == edge or edge == last:
            continue
        for track, (left_share, right_share) in zip(tracks, pairs, strict=True):
            room = int(REACH * (edge - first))
            dif1 = abs(float(track[edge] - track[edge - 1]))
            if method == Method.THIRD_VOWEL:
                room = (edge - first) // 2
                dif1 = abs(float(track[edge] - track[edge - 1 - room]))
            elif method == Method.SETTLED:
                room = min(room, max(edge - 1 - _first_level(track, first, edge), (edge - first) // 3))
            conc1 = min(int(left + growth * dif1 + 0.5), room)
            conc2 = min(int(right + growth * dif1 + 0.5), int(REACH * (last - edge)))
            if method == Method.FILTERED:
                _filter(track, edge, end, conc1, min(conc2, conc1), left_share, right_share)
            else:
                start, stop = edge - conc1 - 1, edge + conc2
                track[start : stop + 1] = np.linspace(track[start], track[stop], stop - start + 1)


def _first_level(track: Floats, first: int, edge: int) -> int:
    """Where the vowel has finished its transition from the consonant: Fa of cases 4 and 5."""
    level = np.flatnonzero(np.abs(np.diff(track[first:edge])) < LEVEL_HZ)
    return first + int(level[0]) if len(level) else edge - 1


def _filter(
    track: Floats, edge: int, end: int, conc1: int, conc2: int, left_share: float, right_share: float
) -> None:
    """A straight line from Fa to Fc, and then equation 1, which hands over to the consonant's contour."""
    before, after, start = float(track[edge - 1]), float(track[edge]), edge - conc1 - 1
    f_a, f_c = float(track[start]), before + left_share * (after - before)
    aveder0 = abs(f_c - f_a) / (conc1 + 1) + LEVEL_HZ
    aveder1 = float(np.abs(np.diff(track[edge:end])).sum()) / (end - edge) + LEVEL_HZ
    track[start:edge] = np.linspace(f_a, f_c, conc1 + 2)[:-1]
    carried = after + right_share * (before - after)  # Fc again, unless the table asks for a jump
    sample = np.arange(conc2)
    first_weight, second_weight = (conc1 - sample) * aveder0, (sample + 1) ** 1.5 * aveder1
    own = track[edge : edge + conc2]
    own[:] = (carried * first_weight + own * second_weight) / (first_weight + second_weight)
