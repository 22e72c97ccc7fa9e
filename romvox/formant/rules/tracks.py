"""Draw parameter tracks through a row of segments: the reference for `_tracks.pyx`."""

import numpy as np
from numpy.typing import NDArray

from romvox.formant.klatt.frames import Floats


def draw(
    out: Floats, groups: NDArray[np.int64], edges: NDArray[np.int64], targets: Floats, joins: Floats
) -> None:
    """Fill each row of `out` whose group is not -1.

    Segment `s` covers the frames from `edges[s]` to `edges[s + 1]` and aims at `targets[s]`.
    `joins[s, group]` leads on to the next: each side's share of the way, and its length in frames.
    A track is quickest at a boundary and settles along a parabola. In a short segment the two
    transitions overlap, and it falls short of its target.
    """
    rows = np.flatnonzero(groups >= 0)
    for s in range(len(targets)):
        length = edges[s + 1] - edges[s]
        since = np.arange(length) + 0.5
        track = np.repeat(targets[s, rows, None].astype(np.float64), length, axis=1)
        for other, join, side, distance in ((s - 1, s - 1, 2, since), (s + 1, s, 0, length - since)):
            if length and 0 <= other < len(targets):
                share, frames = joins[join, groups[rows], side : side + 2].T
                left = 1 - distance / np.clip(frames, 1e-3, length)[:, None]
                pull = share * (targets[other, rows] - targets[s, rows])
                track += pull[:, None] * np.maximum(left, 0) ** 2
        out[rows, edges[s] : edges[s + 1]] = track
