"""Take a long recording a piece at a time, cut where it is quietest, so that memory stays flat."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from romvox.io.audio.read import AudioStream, Block

LONGEST_S = 28.0  # of a piece; a shorter recording is one piece
SOONEST_CUT = 0.6  # as a share of that
CUTS_A_SECOND = 25  # a cut falls on this grid, which the frames of every analysis share
QUIET_STEPS = 4  # of that grid, over which the level is taken: a stop's closure is shorter


class Piece(NamedTuple):
    """Some frames of a recording, with a margin of its neighbours' on either side."""

    start: int  # the frame of the recording at which its own part begins
    channels: Block
    own: slice  # the part of `channels` that no other piece has as its own


def pieces(audio: AudioStream, margin_s: float = 0.0) -> Iterator[Piece]:
    """Yield the pieces of `audio` in order. Even an empty recording has one."""
    step, margin = round(audio.sample_rate / CUTS_A_SECOND), round(margin_s * audio.sample_rate)
    steps = round(LONGEST_S * CUTS_A_SECOND)
    held, count = [np.zeros((0, audio.channels), np.float32)], 0
    start = before = 0
    for block in audio.blocks:
        held.append(block)
        count += len(block)
        while count > before + steps * step + margin:
            frames = np.concatenate(held)
            powers = frames[before : before + steps * step].reshape(steps, -1).var(axis=1)
            first = round(SOONEST_CUT * steps)
            quiet = np.convolve(powers[first:], np.ones(QUIET_STEPS), "valid").argmin()
            cut = before + (first + int(quiet) + QUIET_STEPS // 2) * step
            yield Piece(start, frames[: cut + margin], slice(before, cut))
            start += cut - before
            held, before = [frames[cut - margin :]], margin
            count = len(held[0])
    frames = np.concatenate(held)
    yield Piece(start, frames, slice(before, len(frames)))
