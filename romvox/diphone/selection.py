"""Unit selection: choose a recorded half-phone for each half of each phone (Hunt and Black 1996).

A unit has a target cost, for how far its features and its neighbours are from those wanted. Two units in a
row have a join cost, for the step in spectrum, pitch, slope of pitch and level between them, which is
nothing if they were recorded in a row. `search.py` finds the sequence with the least total. A phone that
the voice lacks, or has few of, borrows the units of similar sounds.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from romvox.diphone import targets
from romvox.diphone.search import Candidates, Joints, Targets, Widths, search
from romvox.diphone.targets import CEPSTRA, FEATURES, neighbours, unit_features
from romvox.dsp.arrays import Doubles, Floats, Indices, Int32s
from romvox.likeness import nearest_phone, phone_differences
from romvox.phones import PAUSE, is_ipa, known_sounds, known_stops
from romvox_inventory.voice import FIRST_HALF, SECOND_HALF, Voice

FEW_UNITS = 30  # a half with no more units than this also borrows those of near sounds
NEAR_SOUND = 0.32  # the largest difference of such a sound: more gives smoother joins, and vaguer phones
STAND_IN_COST = 30.0  # times its difference from the phone: with less, z gives way to d for a good join
STOP_LENGTH_SHARE = 0.4  # of the length weight, since a closure stretches without being heard to
SLOPE_S = 0.05  # the slope of pitch is its change in this time
STEEPEST = 0.2  # a steeper slope is a fault of the pitch track

HALVES = np.array([FIRST_HALF, SECOND_HALF], np.int32)


class CostWeights(NamedTuple):
    """What each mismatch costs. The defaults are for durations and pitch that are imposed."""

    grade: float = 1.0  # times a unit's own cost, which is 1 for a doubtful example
    stress: float = 0.45
    to_pause: float = 0.0  # a syllable
    from_pause: float = 0.0
    word_edge: float = 0.0
    length: float = 1.1  # a natural log of stretching
    pitch: float = 2.0  # a natural log of shifting
    level: float = 0.0  # these two are in the measure of the units' edges
    spectrum: float = 0.0
    partner: float = 3.0  # times the difference of the neighbour across the diphone's boundary
    beyond: float = 0.5  # the same, of the neighbour on the other side
    join: float = 1.2  # times the distance between edges
    join_pitch: float = 0.0  # a natural log
    join_slope: float = 0.0
    join_level: float = 0.0  # a dB
    cut_within_phone: float = 0.15
    cut_between_phones: float = 0.5

    def columns(self) -> Floats:
        """Return the weights as a row of `Targets.weights`."""
        pitches, spectra = [self.pitch / 2] * 2, [self.spectrum] * (CEPSTRA - 1)
        return np.array([*self[:6], *pitches, self.level, *spectra, *self[9:]], np.float32)


IMPOSED = CostWeights()
IMPOSED_WIDTHS = Widths(candidates=16, paths=16, margin=0.9)


class _Pools(NamedTuple):
    numbers: Int32s  # (symbols, 2) the pool of each half, or -1 if it has not been made
    candidates: Candidates
    shares: Floats  # for each pool, the share of each weight that applies to it


class _Numbers(dict[str, int]):
    """Each symbol's index. If they are IPA, any other IPA phone has the index of the nearest."""

    def __missing__(self, symbol: str) -> int:
        nearest = nearest_phone(symbol, self) if is_ipa(self) else None
        if nearest is None:
            raise KeyError(symbol)
        return self[nearest]


class Selector:
    """Unit selection over one voice. `symbols` are the phones that it can be asked for, by their `numbers`.

    They are the voice's own and, if those are IPA, the rest of the chart. `nearest` has the voice's
    own phone that is most like each, and `features` those of its units.
    """

    def __init__(self, voice: Voice) -> None:
        own, units, sounds = voice.phones, voice.units, known_sounds(voice.phones)
        self.symbols = own + tuple(symbol for symbol in sounds if symbol not in own) if is_ipa(own) else own
        self.numbers = _Numbers({symbol: number for number, symbol in enumerate(self.symbols)})
        self._units, self._stops, self._f0_hz = units, known_stops(own), voice.f0_hz
        self._pause = own.index(PAUSE)
        self._differences = phone_differences(self.symbols, len(own), sounds)
        self.nearest = self._differences.argmin(axis=1).astype(np.int32)
        self.features = unit_features(units, voice.sample_rate, voice.f0_hz)

        pitch = self.features[targets.PITCH]
        steps = np.empty((len(units), 2, 3), np.float32)
        slopes = (pitch[1] - pitch[0]) * SLOPE_S / np.exp(self.features[targets.LENGTH])
        steps[..., 0], steps[..., 2] = pitch.T, units.edge_db
        steps[..., 1] = slopes.clip(-STEEPEST, STEEPEST)[:, None]
        self._joints = Joints(np.ascontiguousarray(units.edges), steps, units.continues().view(np.uint8))

        rows = np.arange(len(units))
        halves = [rows[units.half == half] for half in HALVES]
        self._halves = [(rows, units.phone[rows]) for rows in (h if len(h) else rows for h in halves)]
        first = units.half == FIRST_HALF
        self._partners = np.where(first, units.before, units.after).astype(np.int32)
        self._beyonds = np.where(first, units.after, units.before).astype(np.int32)

        # Pools for the rest of the chart are made when they are first asked for, which shortens start-up.
        self._members: dict[int, list[tuple[Indices, Doubles]]] = {}
        self._pools = self._add_pools(range(len(own)))
        self._imposed = IMPOSED.columns()

    def choose(self, phones: Int32s, stressed: Floats, durations_s: Doubles, f0_hz: Doubles) -> Int32s:
        """Return the (n, 2) rows of the voice's units that best bear the durations and the pitch imposed.

        The n `phones` index `symbols`. `stressed` is 1 or 0 for each. `f0_hz` is (n, 2), the pitch in the
        middle of each half.
        """
        wanted = np.zeros((len(phones), 2, FEATURES), np.float32)
        wanted[..., targets.STRESS] = stressed[:, None]
        wanted[..., targets.LENGTH] = np.log(durations_s / 2 + 1e-4)[:, None]
        wanted[..., targets.PITCH] = np.log(f0_hz / self._f0_hz)[..., None]
        return self.match(phones, wanted, self._imposed, IMPOSED_WIDTHS)

    def match(
        self, phones: Int32s, wanted: Floats, weights: Floats, widths: Widths, avoided: range = range(0)
    ) -> Int32s:
        """Return the (n, 2) rows of the units that come nearest to the (n, 2, FEATURES) `wanted`.

        `weights` are `CostWeights.columns`, once or for each half. The rows `avoided` are a last resort.
        """
        pools = self._pools
        pool = pools.numbers.take(phones, axis=0).ravel()
        if -1 in pool.tolist():
            self._pools = pools = self._add_pools(phones.tolist())
            pool = pools.numbers[phones].ravel()
        partners = neighbours(phones, self._pause)
        steps = Targets(
            pool,
            partners.ravel(),
            partners[:, ::-1].flatten(),
            wanted.reshape(-1, FEATURES),
            pools.shares[pool] * weights,
        )
        found = search(
            pools.candidates, steps, self._differences, self._joints, widths, avoided.start, avoided.stop
        )
        return found.reshape(-1, 2)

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
            np.concatenate(surcharges).astype(np.float32),
            self.features.take(unit, axis=1),
        )
        voiced = np.add.reduceat(self._units.f0_hz[unit] > 0, candidates.offsets[:-1], dtype=np.int64)
        voiced_shares = (voiced / np.diff(candidates.offsets)).reshape(-1, 2).tolist()
        shares = [
            self._shares(self.symbols[phone], half, voiced_share[half]).columns()
            for phone, voiced_share in zip(members, voiced_shares, strict=True)
            for half in (FIRST_HALF, SECOND_HALF)
        ]
        table = np.array(shares)
        table[:, targets.PITCH] *= 2  # `columns` halves the weights too
        return _Pools(numbers, candidates, table)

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
            plenty = np.count_nonzero(distance == nearest) > FEW_UNITS
            near = distance <= (nearest if plenty else max(nearest, NEAR_SOUND))
            found.append((rows[near], STAND_IN_COST * (distance[near] - nearest)))
        return found

    def _shares(self, symbol: str, half: int, voiced_share: float) -> CostWeights:
        """Return the share of each weight for a half. Pitch and joins are heard most in voiced sound."""
        sounding, within = float(symbol != PAUSE), half == SECOND_HALF
        heard = (sounding or not within) * (0.5 + 0.5 * voiced_share)
        return CostWeights(
            grade=1,
            stress=1,
            to_pause=sounding,
            from_pause=sounding,
            word_edge=sounding,
            length=sounding * (STOP_LENGTH_SHARE if symbol in self._stops else 1),
            pitch=sounding * voiced_share,
            level=sounding,
            spectrum=sounding,
            partner=1,
            beyond=sounding,
            join=heard,
            join_pitch=sounding * (0.25 + 0.75 * voiced_share),
            join_slope=sounding * voiced_share,
            join_level=heard,
            cut_within_phone=sounding * within,
            cut_between_phones=not within,
        )
