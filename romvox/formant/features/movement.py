"""How features move: half a cosine between targets, at a speed that the rate of speech does not change."""

import numpy as np
from numpy.typing import NDArray

from romvox.formant.klatt.frames import Floats
from romvox.formant.klatt.sources import Doubles


def undershoot(targets: Doubles, shares: Doubles, phones: list[int]) -> Doubles:
    """Return where an articulator gets to if it covers only a share of the way to each of its targets.

    `targets` is (segments, features). Each phone's movement sets out from where the last was cut off
    (Iles and Edmondson, figure 1), and all its segments fall short alike.
    """
    reached, shortfall = targets.copy(), np.zeros(targets.shape[1])
    for index in range(1, len(targets)):
        if phones[index] != phones[index - 1]:
            shortfall = (1 - shares[index]) * (reached[index - 1] - targets[index])
        reached[index] += shortfall
    return reached


def glide(targets: Doubles, starts: Doubles, ends: Doubles, count: int) -> Floats:
    """Return (features, `count`) tracks through (segments, features) `targets`.

    The movement out of segment `s` lasts from frame `starts[s]` to `ends[s]`. Where movements overlap
    they add up, so the next begins before the last has arrived, and a short segment falls short. Both
    times must rise with `s`, which keeps a track between its targets.
    """
    width = targets.shape[1]
    steps = np.diff(targets, axis=0)
    moving = np.nonzero(steps)
    steps, starts, ends = steps[moving], starts[moving], ends[moving]
    firsts = np.floor(starts).astype(np.intp)
    lengths = np.ceil(ends).astype(np.intp) - firsts + 1
    movement: NDArray[np.intp] = np.repeat(np.arange(len(steps)), lengths)
    openings = np.cumsum(lengths) - lengths
    frames = np.arange(len(movement)) + (firsts - openings)[movement]
    elapsed = (frames + 0.5 - starts[movement]) / np.maximum(ends - starts, 1e-6)[movement]
    done = 0.5 - 0.5 * np.cos(np.pi * elapsed.clip(0, 1))
    gained = np.diff(done, prepend=0.0)
    gained[openings] = done[openings]
    places = moving[1][movement] * (count + 1) + frames.clip(0, count)
    changes = np.bincount(places, gained * steps[movement], width * (count + 1)).reshape(width, -1)
    tracks = targets[0][:, None] + changes[:, :count].cumsum(axis=1)
    # The sum leaves dust where a source should be exactly off.
    return tracks.round(6).clip(0, 1).astype(np.float32)
