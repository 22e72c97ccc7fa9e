"""Place the cycles of units that keep their own delivery, touching the recording only at its joins.

`superposition.place_cycles` makes each pulse a blend of the two nearest cycles. Here each recorded cycle is
played once and alone, which keeps the breath and the shimmer of a living voice. A cycle is repeated or
skipped only when the contour or the durations have drifted a period from the recording's.

The two loops have compiled twins in `_following.pyx`. Times and lengths are in samples.
"""

import bisect
import math
from collections.abc import Sequence

import numpy as np

from romvox.compiled import compiled
from romvox.diphone.plan import Grains, Pulses
from romvox.diphone.superposition import Placer, Stored, UnitCycles
from romvox.dsp.arrays import Doubles, Floats, Int32s, Int64s, Mask
from romvox.phones import PAUSE
from romvox_inventory.voice import Voice

JOIN_BLEND_S = 0.02  # how far from a join the other unit is still heard: longer is smoother, and vaguer
LOYALTY = 1.0  # periods that the next recorded cycle may be out of place before another is taken

MOVE_CYCLES = 2  # how far a cut may move to a better pair of cycles
MOVE_SHARE = 0.4  # the same, as a share of the half
MOVE_COST = 0.03  # of correlation, for each cycle by which the move changes the length
LAG_SHARE = 0.25  # of a period: how far two units may disagree on where a closure is
LONGEST_PERIOD = 1000  # longer cycles are not compared

# A sound from inside a phrase would stop dead before a pause, so it dies away over its last half.
LAST_GAIN = 0.1
SHORTEST_PAUSE_S = 0.02  # a shorter one is only a seam between two utterances


class Follower(Placer):
    """A `Placer` that can also follow the units' own cycles."""

    def __init__(self, voice: Voice, symbols: Sequence[str]) -> None:
        super().__init__(voice, symbols)
        self._dies_away = voice.units.after == symbols.index(PAUSE)
        responses = voice.speech.responses
        self._responses: tuple[Stored, Int64s, Int64s] = (
            responses.samples,
            responses.offsets,
            responses.starts,
        )

    def follow(
        self, phones: Int32s, units: Int32s, bounds_s: Doubles, contour: Doubles
    ) -> tuple[Pulses, Grains, Doubles]:
        """Do as `place` does, for durations and a contour that were taken from these same `units`."""
        rate, halves = self._sample_rate, units.ravel()
        starts, ends = self._starts[halves], self._ends[halves]
        moves = MOVE_SHARE, MOVE_COST, LAG_SHARE
        lags = _match_joins(starts, ends, halves, self._cycles, *self._responses, MOVE_CYCLES, *moves)
        warp = self._warp(phones, bounds_s, starts.reshape(-1, 2), ends.reshape(-1, 2))
        contour = contour * ((rate,), (1 / rate,))
        pulses = _follow_cycles(*warp, halves, self._cycles, lags, contour, JOIN_BLEND_S * rate, LOYALTY)
        edges, placed = warp[0][::2], Pulses(*pulses)
        if (
            len(halves) > 4
            and not self._dies_away[halves[-3]]
            and edges[-1] - edges[-3] > SHORTEST_PAUSE_S * rate
        ):
            placed.weights[:] *= np.interp(placed.times, edges[-4:-2], (1, LAST_GAIN))[:, None]
        return placed, self._grains(warp), edges / rate


def match_joins(
    starts: Doubles,
    ends: Doubles,
    units: Int32s,
    cycles: UnitCycles,
    samples: Stored,
    offsets: Int64s,
    origins: Int64s,
    most_cycles: int,
    most_share: float,
    move_cost: float,
    lag_share: float,
) -> Doubles:
    """Move each voiced cut, in `starts` and `ends`, to the pair of cycles whose responses are most alike.

    Return for each half how much later its waveform lies, against its closures, than that of the last.
    `samples`, `offsets` and `origins` are the fields of the voice's responses.
    """

    def shape(cycle: int, lead: int, length: int) -> Doubles:
        response = samples[offsets[cycle] : offsets[cycle + 1]]
        places = np.arange(length) + (int(cycles.closures[cycle] - origins[cycle] + 0.5) - lead)
        inside = (places >= 0) & (places < len(response))
        return np.append(response, 0).astype(np.float64)[np.where(inside, places, -1)]

    def near(half: int, cycle: int) -> list[int]:
        low, high = cycles.first[units[half]], cycles.last[units[half]]
        return [
            each
            for each in range(max(cycle - most_cycles, low), min(cycle + most_cycles, high) + 1)
            if cycles.stretches[each] == cycles.stretches[cycle]
            and abs(cycles.closures[each] - cycles.closures[cycle])
            <= most_share * (ends[half] - starts[half])
        ]

    lags = np.zeros(len(units))
    for half in np.flatnonzero(_cuts(units, cycles)).tolist():
        left, right = (
            _cycle_at(ends[half - 1], units[half - 1], cycles),
            _cycle_at(starts[half], units[half], cycles),
        )
        if min(left, right) < 0 or (period := int(cycles.periods[left])) > LONGEST_PERIOD:
            continue
        lead, length, reach = period // 2, 2 * period, int(lag_share * period)
        wide = shape(right, lead + reach, length + 2 * reach)
        lags[half] = lag = int(np.correlate(wide, shape(left, lead, length)).argmax()) - reach
        best, pair = math.inf, (left, right)
        for early in near(half - 1, left):
            for late in near(half, right):
                first, second = shape(early, lead, length), shape(late, lead - lag, length)
                likeness = float(first @ second / (np.sqrt((first @ first) * (second @ second)) + 1e-30))
                moves = abs(early - left - late + right) + 0.3 * (abs(early - left) + abs(late - right))
                if (cost := move_cost * moves - likeness) < best:
                    best, pair = cost, (early, late)
        ends[half - 1] += cycles.closures[pair[0]] - cycles.closures[left]
        starts[half] += cycles.closures[pair[1]] - cycles.closures[right]
    return lags


def follow_cycles(
    bounds: Doubles,
    starts: Doubles,
    ends: Doubles,
    units: Int32s,
    cycles: UnitCycles,
    lags: Doubles,
    contour: Doubles,
    blend: float,
    loyalty: float,
) -> tuple[Doubles, Floats, Int32s, Floats, Doubles]:
    """Return the fields of `Pulses`. The arguments that `place_cycles` has too mean the same.

    `lags` are those of `match_joins`. A pulse is one cycle and, within `blend` of a join, the one across it.
    """
    closures, stretches, cuts = cycles.closures, cycles.stretches, np.append(_cuts(units, cycles), False)
    rows = []
    time, delay, last, piece = 0.0, 0.0, -1, 0
    while time < bounds[-1]:
        while bounds[piece + 1] <= time:
            piece += 1
            if piece % 2 == 0:
                delay -= lags[piece // 2]
        half, unit = piece // 2, units[piece // 2]
        low, high = cycles.first[unit], cycles.last[unit]
        speed = (ends[piece] - starts[piece]) / (bounds[piece + 1] - bounds[piece])
        position = starts[piece] + (time - bounds[piece]) * speed
        if speed <= 0:
            cycle = -1
        elif last < 0:
            # A voiced stretch starts on its first closure.
            cycle, delay = bisect.bisect_left(closures, position, low, max(high + 1, low)), 0.0
            if cycle > high or closures[cycle] >= ends[piece]:
                cycle = -1
            else:
                time += (closures[cycle] - position) / speed
        elif (
            low <= last + 1 <= high
            and stretches[last + 1] == stretches[last]
            and abs(closures[last + 1] - position) < loyalty * cycles.periods[last]
        ):
            cycle = last + 1
        else:
            cycle = _cycle_at(position, unit, cycles)
            if cycle < 0:  # a single missing pulse would click, so a gap of one period is bridged
                cycle = _cycle_at(position + cycles.periods[last], unit, cycles)
        if cycle < 0:
            time, last = bounds[piece + 1] if last < 0 else time, -1
            continue

        period = 1 / np.interp(time + 0.5 / np.interp(time, *contour), *contour)

        opens, closes, both = bounds[2 * half], bounds[2 * half + 2], cuts[half] and cuts[half + 1]
        later = time - opens > closes - time if both else cuts[half + 1]
        nearness = 1 - abs(time - (closes if later else opens)) / min(blend, (closes - opens) / (1 + both))
        across, lag = -1, 0.0
        if later and nearness > 0:
            across, lag = _cycle_at(starts[2 * half + 2], units[half + 1], cycles), -lags[half + 1]
        elif cuts[half] and nearness > 0:
            across, lag = _cycle_at(ends[2 * half - 1], units[half - 1], cycles), lags[half]
        mix = 0.5 * nearness if across >= 0 else 0.0
        rows.append((time, period, cycle, max(across, 0), 1 - mix, mix, delay, delay + lag))
        time, last = time + period, cycle
    table = np.array(rows).reshape(-1, 8)
    return (
        table[:, 0],
        table[:, 1].astype(np.float32),
        table[:, 2:4].astype(np.int32),
        table[:, 4:6].astype(np.float32),
        table[:, 6:],
    )


def _cuts(units: Int32s, cycles: UnitCycles) -> Mask:
    """Return whether each half was recorded apart from the one before it."""
    return np.append(False, (units[:-1] + 1 != units[1:]) | (cycles.continues[units[1:]] == 0))


def _cycle_at(position: float, unit: int, cycles: UnitCycles) -> int:
    """Return the cycle of a unit's excerpt that sounds at `position`, or -1 if it is unvoiced there."""
    closures, stretches, low, high = cycles.closures, cycles.stretches, cycles.first[unit], cycles.last[unit]
    if low > high:
        return -1
    after = bisect.bisect_left(closures, position, low, high + 1)
    before, after = max(after - 1, 0), min(after, len(closures) - 1)
    since, until = abs(position - closures[before]), abs(closures[after] - position)
    nearest = after if until < since else before
    usable = int(min(max(nearest, low), high))
    between = before < after and stretches[before] == stretches[after]
    sounds = between or min(since, until) < 0.5 * cycles.periods[nearest]
    return usable if sounds and stretches[usable] == stretches[nearest] else -1


_match_joins = compiled("romvox.diphone._following", match_joins)
_follow_cycles = compiled("romvox.diphone._following", follow_cycles)
