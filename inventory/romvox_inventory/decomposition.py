"""Speech as one damped response a glottal cycle, plus an unvoiced remainder."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, slots=True)
class Pieces:
    """Short signals on one timeline, kept in one flat array.

    Piece `i` is `samples[offsets[i]:offsets[i + 1]] * scales[i]`, and begins at sample `starts[i]`.
    """

    samples: NDArray[np.float32] | NDArray[np.int16]  # int16 once stored
    offsets: NDArray[np.int64]  # one more than there are pieces
    starts: NDArray[np.int64]  # never decreasing
    scales: NDArray[np.float32]

    def __len__(self) -> int:
        return len(self.starts)

    def piece(self, index: int) -> NDArray[np.float32]:
        stored = self.samples[self.offsets[index] : self.offsets[index + 1]]
        return stored.astype(np.float32) * self.scales[index]

    def summed(self, start: int, stop: int) -> NDArray[np.float64]:
        """Return the sum of the pieces from sample `start` up to `stop` of the timeline."""
        total = np.zeros(stop - start)
        ends = self.starts + np.diff(self.offsets)
        for index in np.flatnonzero((self.starts < stop) & (ends > start)).tolist():
            begin = int(self.starts[index])
            low, high = max(begin, start), min(int(ends[index]), stop)
            total[low - start : high - start] += self.piece(index)[low - begin : high - begin]
        return total


@dataclass(frozen=True, slots=True)
class Decomposition:
    """A recording, or a whole voice, split so that responses and remainder sum to its waveform.

    Responses overlap one another; pieces of the remainder do not. Pieces may overhang either end.
    """

    sample_rate: int
    length: int  # of the timeline, in samples
    closures: NDArray[np.float64]  # each cycle's glottal closure, in fractional samples, increasing
    periods: NDArray[np.float32]  # each cycle's pitch period, in samples
    stretches: NDArray[np.int32]  # which unbroken voiced stretch each cycle is in, never decreasing
    responses: Pieces  # one a cycle
    remainder: Pieces

    def waveform(self, start: int = 0, stop: int | None = None) -> NDArray[np.float64]:
        """Rebuild the recorded samples from `start` up to `stop`."""
        stop = self.length if stop is None else stop
        return self.responses.summed(start, stop) + self.remainder.summed(start, stop)
