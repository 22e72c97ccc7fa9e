"""Where each recorded cycle and each piece of noise goes in the output.

Every technique renders the same plan, so that they differ in signal processing alone.
"""

from dataclasses import dataclass

import numpy as np

from romvox.dsp.arrays import Doubles, Floats, Int32s, Int64s


@dataclass(frozen=True, slots=True)
class Pulses:
    """The output's glottal cycles. Each is a weighted sum of recorded cycles, closure on closure."""

    times: Doubles  # (n,) closures in fractional output samples, increasing
    periods: Floats  # (n,) the new pitch period in samples
    cycles: Int32s  # (n, k) indices of recorded cycles; ignored where the weight is 0
    weights: Floats  # (n, k) a row's sum is the loudness wanted, 1 being as recorded
    delays: Doubles | None = None  # (n, k) samples, which line up cycles whose closures were marked unalike

    def apart(self) -> "Pulses":
        """Return the same sound with no `delays`: each cycle is then a pulse, in no strict order of time."""
        if self.delays is None:
            return self
        used = np.flatnonzero(self.weights)
        rows = used // self.weights.shape[1]
        times = self.times[rows] + self.delays.take(used)
        return Pulses(
            times, self.periods[rows], self.cycles.take(used)[:, None], self.weights.take(used)[:, None]
        )


@dataclass(frozen=True, slots=True)
class Grains:
    """Copies of the unvoiced remainder. Each fades in and out linearly, within its own length."""

    # (n, 5) output start, source start, length, fade-in, fade-out, in samples. Parts that fall
    # outside the output or the remainder count as silence.
    spans: Int64s
    gains: Floats  # (n,)


@dataclass(frozen=True, slots=True)
class Plan:
    """An output: its voiced part as pulses, and its unvoiced part as grains."""

    length: int  # of the output, in samples
    pulses: Pulses
    grains: Grains
