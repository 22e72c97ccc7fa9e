"""Decomposition of speech into one damped response a glottal cycle (Ferencz et al., section 3).

Each opening and closing of the glottis excites the vocal tract, which rings on through the next cycles.
The tract is linear, so voiced speech is the sum of those responses. The paper recovers them from left to
right, by two operations on each cycle:

1. Continue the cycle with the free decay of its own LPC filter. That is its response.
2. Subtract the response from the signal, which leaves the next cycle with no ringing from this one.

Whatever the filters are, the responses and the unvoiced remainder sum to the recording.
`romvox.diphone.superposition` adds them up again at a new pitch.

The paper starts the decay at one instant, as `HARD_CUT` does. By default a cycle's excitation instead
fades into the next one's. `subtract_responses` has a compiled twin in `_decomposition.pyx`.
"""

from dataclasses import dataclass

import numpy as np

from romvox.compiled import compiled
from romvox.dsp.arrays import Doubles, Floats, Int64s, Samples
from romvox.dsp.filters import checked
from romvox.dsp.lpc import BROAD_F0, MAX_ORDER, cycle_filters, default_order
from romvox.errors import check_range
from romvox_builder.analysis.closures import Cycles, find_closures
from romvox_inventory.decomposition import Decomposition, Pieces

FRAME_DELAY_PERIODS = 0.6  # a filter is fitted after the closure, where it has to ring


@dataclass(frozen=True, slots=True, kw_only=True)
class DecompositionSettings:
    """Where one response gives way to the next, and how long it rings. Lengths are in pitch periods."""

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
    """Split mono `samples` into responses and a remainder, which sum to them up to float32 rounding.

    The closures are found unless `cycles` gives them. Remove any offset and rumble first: they
    would be shared out among the responses, and buzz at a new pitch.
    """
    samples = checked(samples)
    cycles = cycles or find_closures(samples, sample_rate)
    before, after = cycles.gaps()
    periods = (before + after) / 2
    order = settings.lpc_order or default_order(sample_rate)
    centres = cycles.closures + FRAME_DELAY_PERIODS * periods
    filters = cycle_filters(samples, centres, periods, order, BROAD_F0)
    bounds = response_bounds(cycles, settings)

    # `rest` is what no response has taken yet. It is padded, since responses overhang the recording.
    fades = np.rint(settings.handover_periods * before).astype(np.int64)
    margin = order - int(bounds.min(initial=0))
    overhang = int(bounds.max(initial=0) + fades.max(initial=0)) - len(samples)
    rest = np.pad(samples, (margin, max(overhang, 0)))

    # The remainder hands over to each voiced stretch gradually, so that neither has a step when they
    # move. Its share is set aside while the responses are taken.
    firsts = np.flatnonzero(np.diff(cycles.stretches, prepend=-1))
    lead_ins = []
    for start, fade in zip(bounds[firsts, 0] + margin, fades[firsts], strict=True):
        lead_ins.append(rest[start : start + fade] * _fade_out(fade))
        rest[start : start + fade] -= lead_ins[-1]
    responses, offsets = _subtract_responses(
        rest, filters, bounds + margin, 10 ** (settings.tail_floor_db / 10)
    )
    for start, lead_in in zip(bounds[firsts, 0] + margin, lead_ins, strict=True):
        rest[start : start + len(lead_in)] += lead_in

    lasts = np.flatnonzero(np.diff(cycles.stretches, append=-1))
    unvoiced = np.append(0, bounds[lasts, 1]), np.append(bounds[firsts, 0] + fades[firsts], len(samples))
    return Decomposition(
        sample_rate=sample_rate,
        length=len(samples),
        closures=cycles.closures,
        periods=periods.astype(np.float32),
        stretches=cycles.stretches,
        responses=Pieces(responses, offsets, bounds[:, 0].copy(), np.ones(len(bounds), np.float32)),
        remainder=_remainder(rest[margin : margin + len(samples)], *unvoiced),
    )


def response_bounds(cycles: Cycles, settings: DecompositionSettings) -> Int64s:
    """Return four samples for each cycle, shape (cycles, 4): its response's start, cut, free and stop.

    From start to cut, the response is all that is left of the signal. The next cycle starts at the cut,
    and this one's excitation fades out until free. From there the filter decays freely, until stop.
    """
    before, after = cycles.gaps()
    starts = np.maximum.accumulate(np.ceil(cycles.closures - settings.cut_periods * before))
    following = np.append(starts[1:], np.inf)
    cuts = np.clip(np.ceil(cycles.closures + (1 - settings.cut_periods) * after), starts, following)
    cuts = np.where(np.diff(cycles.stretches, append=-1) == 0, following, cuts)
    frees = cuts + np.rint(settings.handover_periods * after)
    stops = frees + np.rint(settings.tail_periods * after)
    return np.column_stack([starts, cuts, frees, stops]).astype(np.int64)


def subtract_responses(
    rest: Doubles, filters: Doubles, bounds: Int64s, floor: float
) -> tuple[Floats, Int64s]:
    """Take each cycle's response out of the signal `rest`, in place and in order.

    `filters` is (cycles, order + 1), the inverse filters, and `bounds` is from `response_bounds`. A decay
    ends early once only the share `floor` of the response's energy is still to come. Returns the
    responses end to end, and the cycles + 1 offsets at which they meet.
    """
    from scipy.signal import lfilter  # slow to import, and the compiled twin does without it

    responses = [np.zeros(0, np.float32)]
    for lpc, (start, *later) in zip(filters, bounds.tolist(), strict=True):
        cut, free, size = (bound - start for bound in later)
        if free == 0:
            responses.append(responses[0])
            continue
        # Inverse filtering gives the excitation. With no more of it, the filter rings on by itself.
        excitation = np.zeros(size)
        excitation[:free] = lfilter(lpc, 1.0, rest[start : start + free])
        excitation[cut:free] *= _fade_out(free - cut)
        response = lfilter([1.0], lpc, excitation)
        to_come = np.cumsum(response[::-1] ** 2)[::-1]
        size = max(free, int(np.count_nonzero(to_come > floor * to_come[0])))
        # A tail that stopped dead would leave a click in the responses after it.
        fade = (size - free) // 3
        response[size - fade : size] *= (np.arange(fade, 0, -1) - 0.5) / max(fade, 1)
        responses.append(response[:size].astype(np.float32))
        rest[start : start + size] -= responses[-1]
    return np.concatenate(responses), np.cumsum([len(response) for response in responses], dtype=np.int64)


_subtract_responses = compiled("romvox_builder.analysis._decomposition", subtract_responses)


def _fade_out(length: int) -> Doubles:
    """Return a smooth step from 1 to 0."""
    ramp = (np.arange(length, 0, -1) - 0.5) / max(length, 1)
    return ramp * ramp * (3 - 2 * ramp)


def _remainder(rest: Samples, starts: Int64s, stops: Int64s) -> Pieces:
    """Keep what lies between the voiced stretches. Inside them only rounding error is left."""
    starts = np.clip(starts, 0, len(rest))
    stops = np.clip(stops, 0, np.append(starts[1:], len(rest)))
    starts, stops = starts[stops > starts], stops[stops > starts]
    pieces = [rest[start:stop] for start, stop in zip(starts, stops, strict=True)]
    return Pieces(
        np.concatenate([np.zeros(0), *pieces], dtype=np.float32),
        np.append(0, np.cumsum(stops - starts)).astype(np.int64),
        starts.astype(np.int64),
        np.ones(len(starts), np.float32),
    )
