"""Unit selection: choose a recorded half-phone for each half of each phone (Hunt and Black 1996).

A unit has a target cost, for how far its stress, length, pitch and neighbours are from those wanted. Two
units in a row have a join cost, for the step in the spectrum between them, which is nothing if they were
recorded in a row. A Viterbi search finds the sequence with the least total. A phone that the voice lacks,
or has few of, borrows the units of similar sounds.

`viterbi` has a compiled twin in `_selection.pyx`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled
from romvox.dsp.arrays import Doubles, Floats, Indices, Int32s
from romvox.phones import PAUSE, Manner, Sound, is_ipa, known_sounds, known_stops
from romvox_inventory.voice import FIRST_HALF, SECOND_HALF, Voice

BEAM = 16  # most candidates for a half: more finds smoother joins, at the square of the time
MARGIN = 0.9  # a candidate that fits its target this much worse than the best is not tried in joins
FEW_UNITS = 30  # a half with no more units than this also borrows those of near sounds
NEAR_SOUND = 0.32  # the largest difference of such a sound: more gives smoother joins, and vaguer phones
STAND_IN_COST = 5.0  # times the difference of a stand-in from the phone wanted
STOP_LENGTH_SHARE = 0.4  # of the length weight, since a closure stretches without being heard to

FEATURES = 3  # of a unit and of a target: stress, log length and log pitch
HALVES = np.array([FIRST_HALF, SECOND_HALF], np.int32)


@dataclass(frozen=True, slots=True)
class CostWeights:
    """What each mismatch costs, against a unit's own cost of 1 for a doubtful example."""

    stress: float = 0.45
    length: float = 1.1  # a natural log of stretching
    pitch: float = 2.0  # a natural log of shifting
    partner: float = 3.0  # times the difference of the neighbour across the diphone's boundary
    beyond: float = 0.5  # the same, of the neighbour on the other side
    join: float = 1.2  # times the distance between edges
    cut_within_phone: float = 0.15
    cut_between_phones: float = 0.5


WEIGHTS = CostWeights()


# How alike two sounds are: as stand-ins for each other, and as neighbours of a third.

UNKNOWN = 0.7  # the difference between symbols of a voice's own phone set, of which nothing is known
# Manners in order of openness. Near ones sound alike.
OPENNESS = {
    Manner.PAUSE: -0.4,
    Manner.STOP: 0.0,
    Manner.AFFRICATE: 0.15,
    Manner.FRICATIVE: 0.3,
    Manner.NASAL: 0.6,
    Manner.LIQUID: 0.75,
    Manner.GLIDE: 1.05,
    Manner.VOWEL: 1.2,
}


def phone_differences(symbols: Sequence[str], count: int, sounds: Mapping[str, Sound]) -> Floats:
    """Return the (len(symbols), count) differences of each symbol from each of the first `count`.

    They are 0 for the same sound, about 0.3 for near ones, and 1 or more for unrelated ones. `sounds`
    describes the symbols, and may lack some.
    """
    described = [sounds.get(symbol, sounds[PAUSE]) for symbol in symbols]
    table = np.array(
        [
            (s.back, s.high, s.rounded, OPENNESS[s.manner], s.voiced, s.manner is Manner.NASAL)
            for s in described
        ]
    ).T
    back, high, rounded, openness, voiced, nasal = np.abs(table[:, :, None] - table[:, None, :count])
    vocalic = np.array([sound.manner in (Manner.VOWEL, Manner.GLIDE) for sound in described])
    both_vocalic = vocalic[:, None] & vocalic[:count]
    # The place matters most, since it sets where the neighbour's formants come from.
    differences = (
        0.1
        + np.where(both_vocalic, 2.0, 1.5) * np.minimum(back, 0.4)
        + np.where(both_vocalic, 0.8, 0.3) * high
        + 0.25 * rounded
        + 0.6 * openness
        + 0.2 * voiced
        + 0.2 * nasal
    )
    known = np.array([symbol in sounds for symbol in symbols])
    pause = np.array([symbol == PAUSE for symbol in symbols])
    guesses = np.where(pause[:, None] | pause[:count], 1.0, UNKNOWN)
    differences = np.where(known[:, None] & known[:count], differences, guesses)
    np.fill_diagonal(differences[:count], 0)
    return differences.astype(np.float32)


# The candidates and their costs.


class Candidates(NamedTuple):
    """The units that may serve for one half of a phone form a pool. Pool `p` begins at row `offsets[p]`."""

    offsets: Int32s
    unit: Int32s
    partner: Int32s  # the phone across its diphone's boundary
    beyond: Int32s  # the phone on its other side
    cost: Floats  # the part of the target cost that is the same for any target
    features: Floats  # (FEATURES, rows)


class Targets(NamedTuple):
    """The halves that are wanted, in order."""

    pool: Int32s
    partner: Int32s
    beyond: Int32s
    features: Floats  # (n, FEATURES)
    # (n, FEATURES + 4) The weights of each feature, the partner, the phone beyond, and the spectral step at
    # the join before the half; then the fixed cost of that join.
    weights: Floats


class _Pools(NamedTuple):
    numbers: Int32s  # (symbols, 2) the pool of each half, or -1 if it has not been made
    candidates: Candidates
    weights: Floats  # each pool's row of `Targets.weights`


class Selector:
    """Unit selection over one voice. `symbols` are the phones that it can be asked for, by their index.

    They are the voice's own and, if those are IPA, the rest of the chart.
    """

    def __init__(self, voice: Voice, weights: CostWeights = WEIGHTS) -> None:
        own, units, sounds = voice.phones, voice.units, known_sounds(voice.phones)
        self.symbols = own + tuple(symbol for symbol in sounds if symbol not in own) if is_ipa(own) else own
        self._units, self._weights, self._stops = units, weights, known_stops(own)
        self._pause = own.index(PAUSE)
        self._differences = phone_differences(self.symbols, len(own), sounds)
        self._edges = np.ascontiguousarray(units.edges)
        self._continues = units.continues().view(np.uint8)

        by_cost = np.argsort(units.cost, kind="stable")
        halves = [by_cost[units.half[by_cost] == half] for half in HALVES]
        self._halves = [(rows, units.phone[rows]) for rows in (h if len(h) else by_cost for h in halves)]
        first = units.half == FIRST_HALF
        self._partners = np.where(first, units.before, units.after).astype(np.int32)
        self._beyonds = np.where(first, units.after, units.before).astype(np.int32)
        lengths_s = (units.end - units.start) / voice.sample_rate
        f0_hz = np.where(units.f0_hz > 0, units.f0_hz, voice.f0_hz)
        self._features = np.array([units.stressed, np.log(lengths_s), np.log(f0_hz)], np.float32)

        # Pools for the rest of the chart are made when they are first asked for, which shortens start-up.
        self._members: dict[int, list[tuple[Indices, Doubles]]] = {}
        self._pools = self._add_pools(range(len(own)))

    def choose(self, phones: Int32s, stressed: Floats, durations_s: Doubles, f0_hz: Doubles) -> Int32s:
        """Return the (n, 2) rows of the voice's units for the halves of n `phones`, which index `symbols`.

        `stressed` is 1 or 0 for each phone. `f0_hz` is (n, 2), the pitch in the middle of each half.
        """
        count, pools = len(phones), self._pools
        pool = pools.numbers.take(phones, axis=0).ravel()
        if -1 in pool.tolist():
            self._pools = pools = self._add_pools(phones.tolist())
            pool = pools.numbers[phones].ravel()
        partner = np.full((count, 2), self._pause, np.int32)
        partner[1:, FIRST_HALF], partner[:-1, SECOND_HALF] = phones[:-1], phones[1:]
        features = np.empty((count, 2, FEATURES), np.float32)
        features[..., 0] = stressed[:, None]
        features[..., 1] = np.log(durations_s / 2 + 1e-4)[:, None]
        features[..., 2] = np.log(f0_hz)
        beyond = partner[:, ::-1].flatten()
        targets = Targets(pool, partner.ravel(), beyond, features.reshape(-1, FEATURES), pools.weights[pool])
        units = _viterbi(pools.candidates, targets, self._differences, self._edges, self._continues, MARGIN)
        return units.reshape(count, 2)

    def _add_pools(self, phones: Iterable[int]) -> _Pools:
        """Return the pools of `phones` and of all that were asked for before.

        Nothing is changed in place, so another thread may go on searching the old pools.
        """
        members = self._members
        members = members | {phone: self._find_units(phone) for phone in set(phones) - members.keys()}
        self._members = members
        numbers = np.full((len(self.symbols), 2), -1, np.int32)
        numbers[list(members)] = np.arange(2 * len(members)).reshape(-1, 2)
        pools, surcharges = zip(*(half for halves in members.values() for half in halves), strict=True)
        unit = np.concatenate(pools)
        candidates = Candidates(
            np.cumsum([0, *map(len, pools)], dtype=np.int32),
            unit.astype(np.int32),
            self._partners[unit],
            self._beyonds[unit],
            (self._units.cost[unit] + np.concatenate(surcharges)).astype(np.float32),
            self._features.take(unit, axis=1),
        )
        voiced = np.add.reduceat(self._units.f0_hz[unit] > 0, candidates.offsets[:-1], dtype=np.int64)
        shares = (voiced / np.diff(candidates.offsets)).reshape(-1, 2).tolist()
        weights = [
            self._pool_weights(self.symbols[phone], half, share[half])
            for phone, share in zip(members, shares, strict=True)
            for half in (FIRST_HALF, SECOND_HALF)
        ]
        return _Pools(numbers, candidates, np.array(weights, np.float32))

    def _find_units(self, phone: int) -> list[tuple[Indices, Doubles]]:
        """Return for each half of `phone` the units that may serve, and what each pays as a stand-in."""
        differences = self._differences[phone]
        # Silence never stands in for a sound, nor a sound for silence, while there is another choice.
        differences = differences + 10 * (
            (np.arange(len(differences)) == self._pause) != (phone == self._pause)
        )
        found = []
        for rows, phones in self._halves:
            distance = differences[phones]
            nearest = distance.min()
            plenty = np.count_nonzero(distance == 0) > FEW_UNITS
            near = distance <= (nearest if plenty else max(nearest, NEAR_SOUND))
            found.append((rows[near], STAND_IN_COST * (distance[near] - nearest)))
        return found

    def _pool_weights(self, symbol: str, half: int, voiced_share: float) -> tuple[float, ...]:
        """Return a row of `Targets.weights`. Pitch and joins are heard most in voiced sound."""
        weights, sounding, within = self._weights, symbol != PAUSE, half == SECOND_HALF
        return (
            weights.stress,
            weights.length * sounding * (STOP_LENGTH_SHARE if symbol in self._stops else 1),
            weights.pitch * voiced_share * sounding,
            weights.partner,
            weights.beyond * sounding,
            weights.join * (sounding or not within) * (0.5 + 0.5 * voiced_share),
            weights.cut_within_phone * sounding if within else weights.cut_between_phones,
        )


# The search.


def viterbi(
    candidates: Candidates,
    targets: Targets,
    differences: Floats,
    edges: Floats,
    continues: NDArray[np.uint8],
    margin: float,
) -> Int32s:
    """Return the cheapest sequence of units, one for each target. No pool may be empty.

    Only the `BEAM` best candidates of a target are tried, and only those within `margin` of its best.
    `differences[a, b]` is the cost of a neighbour `b` where `a` is wanted. `edges` is (units, 2, n), the
    spectrum at each unit's start and end. `continues` is 1 for a unit recorded straight after the last.
    """
    steps: list[tuple[Int32s, Indices]] = []
    totals = np.zeros(0, np.float32)
    for pool, partner, beyond, features, weights in zip(*targets, strict=True):
        # The target costs, which also choose the beam.
        rows = slice(candidates.offsets[pool], candidates.offsets[pool + 1])
        costs = candidates.cost[rows].copy()
        for feature in range(FEATURES):
            costs += weights[feature] * np.abs(candidates.features[feature, rows] - features[feature])
        costs += weights[FEATURES] * differences[partner, candidates.partner[rows]]
        costs += weights[FEATURES + 1] * differences[beyond, candidates.beyond[rows]]
        best = np.argsort(costs, kind="stable")[:BEAM]
        best = best[costs[best] <= costs.min() + np.float32(margin)]
        units, costs, came_from = candidates.unit[rows][best], costs[best], np.zeros(len(best), np.intp)
        if steps:
            # The join costs, and the cheapest way to reach each unit of the beam.
            last = steps[-1][0]
            gaps = np.sqrt(((edges[last, 1][:, None] - edges[units, 0]) ** 2).sum(axis=2))
            joins = weights[FEATURES + 2] * gaps + weights[FEATURES + 3]
            joins[(last[:, None] + 1 == units) & (continues[units] > 0)] = 0
            came_from = (totals[:, None] + joins).argmin(axis=0)
            costs += (totals[:, None] + joins).min(axis=0)
        totals = costs - costs.min()
        steps.append((units, came_from))
    chosen = np.zeros(len(steps), np.int32)
    place = totals.argmin() if steps else 0
    for step in reversed(range(len(steps))):
        chosen[step], place = steps[step][0][place], steps[step][1][place]
    return chosen


_viterbi = compiled("romvox.diphone._selection", viterbi)
