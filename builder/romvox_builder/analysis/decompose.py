"""Split speech into one damped response a glottal cycle and an unvoiced remainder."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled
from romvox.dsp.filters import checked
from romvox.dsp.lpc import BROAD_F0, MAX_ORDER, cycle_filters, default_order
from romvox.errors import check_range
from romvox_builder.analysis import peel as reference
from romvox_builder.analysis.closures import Cycles, find_closures
from romvox_inventory.decomposition import Decomposition, Pieces, Samples

peel = compiled("romvox_builder.analysis._loops", reference.peel)

FRAME_DELAY_PERIODS = 0.6  # a filter is fitted after the closure, where it has to ring


@dataclass(frozen=True, slots=True, kw_only=True)
class DecompositionSettings:
    cut_periods: float = 0.95  # how long before its closure a cycle begins
    handover_periods: float = 0.85  # how long the cycle before takes to give way; 0 is a hard cut
    tail_periods: float = 2.0  # the longest free decay
    tail_floor_db: float = -40.0  # a decay ends once this little is left; higher makes a smaller voice
    lpc_order: int | None = None  # by default, from the sample rate

    def __post_init__(self) -> None:
        check_range("the cut, in periods,", self.cut_periods, 0, 1)
        check_range("the handover, in periods,", self.handover_periods, 0, 1)
        check_range("the tail, in periods,", self.tail_periods, 0, 10)
        check_range("the tail's floor, in dB,", self.tail_floor_db, -200, 0)
        if self.lpc_order is not None:
            check_range("the LPC order", self.lpc_order, 1, MAX_ORDER)


DEFAULT_SETTINGS = DecompositionSettings()
# The paper's method read literally: the filter rings on from one instant.
HARD_CUT = DecompositionSettings(cut_periods=0.3, handover_periods=0.0, tail_periods=3.0)


def decompose(
    samples: Samples,
    sample_rate: int,
    settings: DecompositionSettings = DEFAULT_SETTINGS,
    *,
    cycles: Cycles | None = None,
) -> Decomposition:
    """Decompose mono `samples`, so that responses and remainder sum to them exactly.

    The closures are found unless `cycles` gives them. Remove any offset and rumble first: they
    would be shared out among the responses, and buzz at a new pitch.
    """
    samples = checked(samples)
    cycles = cycles or find_closures(samples, sample_rate)
    before, after = cycles.gaps()
    periods = (before + after) / 2
    order = settings.lpc_order or default_order(sample_rate)
    filters = cycle_filters(
        samples, cycles.closures + FRAME_DELAY_PERIODS * periods, periods, order, BROAD_F0
    )
    bounds = _bounds(cycles, settings)
    fades = np.rint(settings.handover_periods * before).astype(np.int64)
    margin = order - int(bounds.min(initial=0))
    overhang = int(bounds.max(initial=0) + fades.max(initial=0)) - len(samples)
    left = np.pad(samples, (margin, max(overhang, 0)))
    # The remainder hands over to each stretch gradually, so that neither has a step when they move.
    firsts = np.flatnonzero(np.diff(cycles.stretches, prepend=-1))
    lead_ins = []
    for start, fade in zip(bounds[firsts, 0] + margin, fades[firsts], strict=True):
        lead_ins.append(left[start : start + fade] * reference.fade_out(fade))
        left[start : start + fade] -= lead_ins[-1]
    flat, offsets = peel(left, filters, bounds + margin, 10 ** (settings.tail_floor_db / 10))
    for start, lead_in in zip(bounds[firsts, 0] + margin, lead_ins, strict=True):
        left[start : start + len(lead_in)] += lead_in
    lasts = np.flatnonzero(np.diff(cycles.stretches, append=-1))
    gaps = np.append(0, bounds[lasts, 1]), np.append(bounds[firsts, 0] + fades[firsts], len(samples))
    return Decomposition(
        sample_rate=sample_rate,
        length=len(samples),
        closures=cycles.closures,
        periods=periods.astype(np.float32),
        stretches=cycles.stretches,
        responses=Pieces(flat, offsets, bounds[:, 0].copy(), np.ones(len(bounds), np.float32)),
        remainder=_remainder(left[margin : margin + len(samples)], *gaps),
    )


def _bounds(cycles: Cycles, settings: DecompositionSettings) -> NDArray[np.int64]:
    """Return where each response starts, is cut, begins to decay freely and must stop."""
    before, after = cycles.gaps()
    starts = np.maximum.accumulate(np.ceil(cycles.closures - settings.cut_periods * before))
    following = np.append(starts[1:], np.inf)
    cuts = np.clip(np.ceil(cycles.closures + (1 - settings.cut_periods) * after), starts, following)
    cuts = np.where(np.diff(cycles.stretches, append=-1) == 0, following, cuts)
    frees = cuts + np.rint(settings.handover_periods * after)
    stops = frees + np.rint(settings.tail_periods * after)
    return np.column_stack([starts, cuts, frees, stops]).astype(np.int64)


def _remainder(left: Samples, starts: NDArray[np.int64], stops: NDArray[np.int64]) -> Pieces:
    """Keep what lies between the voiced stretches. Inside them only rounding error is left."""
    starts = np.clip(starts, 0, len(left))
    stops = np.clip(stops, 0, np.append(starts[1:], len(left)))
    starts, stops = starts[stops > starts], stops[stops > starts]
    pieces = [left[start:stop] for start, stop in zip(starts, stops, strict=True)]
    return Pieces(
        np.concatenate([np.zeros(0), *pieces], dtype=np.float32),
        np.append(0, np.cumsum(stops - starts)),
        starts,
        np.ones(len(starts), np.float32),
    )
