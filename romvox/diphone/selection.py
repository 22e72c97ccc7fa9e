"""Choose a recorded half-phone for each half of each phone of an utterance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from romvox.diphone.search import TRAITS, Candidates, Floats, Indices, Targets, fast_search
from romvox.diphone.similarity import difference
from romvox.phones import PAUSE, SOUNDS, has_closure
from romvox_inventory.voice import FIRST_HALF, SECOND_HALF, Voice

MARGIN = 0.9  # a candidate that fits its target this much worse than the best is not tried in joins
NEAR_SOUND = 0.32  # a sound this near may stand in even for a phone that was recorded
STAND_IN_COST = 5.0  # times the difference of a stand-in from the phone wanted


@dataclass(frozen=True, slots=True)
class Weights:
    """What each mismatch costs, against a unit's own cost of 1 for a doubtful example."""

    stress: float = 0.45
    length: float = 1.1  # a natural log of stretching
    pitch: float = 2.0  # a natural log of shifting
    partner: float = 3.0  # times the difference of the neighbour across the diphone's boundary
    beyond: float = 0.5  # the same, of the neighbour on the other side
    join: float = 1.2  # times the distance between edges
    cut_within_phone: float = 0.15
    cut_between_phones: float = 0.5


WEIGHTS = Weights()
HALVES = np.array([FIRST_HALF, SECOND_HALF], np.int32)


class Selector:
    """Unit choice over one voice. `symbols` are the phones that it can be asked for, by their index."""

    def __init__(self, voice: Voice, weights: Weights = WEIGHTS) -> None:
        own = voice.phones
        mostly_ipa = sum(symbol in SOUNDS for symbol in own) > 0.8 * len(own)
        self.symbols = own + tuple(symbol for symbol in SOUNDS if mostly_ipa and symbol not in own)
        self._pause = own.index(PAUSE)
        self._differences = np.array([[difference(a, b) for b in own] for a in self.symbols], np.float32)
        self._edges = np.ascontiguousarray(voice.units.edges)
        self._continues = voice.units.continues().view(np.uint8)
        self._candidates = _candidates(voice, self.symbols, self._differences)
        self._weights = _weights(voice, self.symbols, self._candidates, weights)

    def choose(
        self, phones: Indices, stressed: Floats, durations_s: NDArray[np.float64], f0_hz: NDArray[np.float64]
    ) -> Indices:
        """Return the (phones, 2) units. `f0_hz` is (phones, 2), the pitch in the middle of each half."""
        count = len(phones)
        partner = np.full((count, 2), self._pause, np.int32)
        partner[1:, FIRST_HALF], partner[:-1, SECOND_HALF] = phones[:-1], phones[1:]
        pool = np.add.outer(2 * phones, HALVES).ravel()
        traits = np.empty((count, 2, TRAITS), np.float32)
        traits[..., 0] = stressed[:, None]
        traits[..., 1] = np.log(durations_s / 2 + 1e-4)[:, None]
        traits[..., 2] = np.log(f0_hz)
        targets = Targets(
            pool, partner.ravel(), partner[:, ::-1].flatten(), traits.reshape(-1, TRAITS), self._weights[pool]
        )
        units = fast_search(
            self._candidates, targets, self._differences, self._edges, self._continues, MARGIN
        )
        return units.reshape(count, 2)


def _candidates(voice: Voice, symbols: tuple[str, ...], differences: Floats) -> Candidates:
    units = voice.units
    pause = voice.phones.index(PAUSE)
    by_cost = np.argsort(units.cost, kind="stable")
    halves = [by_cost[units.half[by_cost] == half] for half in (FIRST_HALF, SECOND_HALF)]
    halves = [rows if len(rows) else by_cost for rows in halves]
    phones = [units.phone[rows] for rows in halves]
    pools, surcharges = [], []
    for number in range(len(symbols)):
        # Silence never stands in for a sound.
        distances = differences[number] + 10 * ((np.arange(len(voice.phones)) == pause) != (number == pause))
        for rows, phone in zip(halves, phones, strict=True):
            distance = distances[phone]
            nearest = distance.min()
            near = distance <= (nearest if np.count_nonzero(distance == 0) > 30 else max(nearest, NEAR_SOUND))
            pools.append(rows[near])
            surcharges.append(STAND_IN_COST * (distance[near] - nearest))
    unit = np.concatenate(pools).astype(np.int32)
    first = units.half == FIRST_HALF
    lengths_s = (units.end - units.start) / voice.sample_rate
    f0_hz = np.where(units.f0_hz > 0, units.f0_hz, voice.f0_hz)
    return Candidates(
        np.cumsum([0, *map(len, pools)], dtype=np.int32),
        unit,
        np.where(first, units.before, units.after)[unit].astype(np.int32),
        np.where(first, units.after, units.before)[unit].astype(np.int32),
        (units.cost[unit] + np.concatenate(surcharges)).astype(np.float32),
        np.ascontiguousarray(
            np.array([units.stressed, np.log(lengths_s), np.log(f0_hz)], np.float32)[:, unit]
        ),
    )


def _weights(voice: Voice, symbols: tuple[str, ...], candidates: Candidates, weights: Weights) -> Floats:
    """Return each pool's row of `Targets.weights`."""
    sizes = np.diff(candidates.offsets)
    voiced = (
        np.add.reduceat((voice.units.f0_hz[candidates.unit] > 0).astype(int), candidates.offsets[:-1]) / sizes
    )
    rows = []
    for pool, share in enumerate(voiced.tolist()):
        symbol, half = symbols[pool // 2], pool % 2
        sounding, closed = symbol != PAUSE, has_closure(symbol)
        within = half == SECOND_HALF
        rows.append(
            (
                weights.stress,
                weights.length * sounding * (0.4 if closed else 1),
                weights.pitch * share * sounding,
                weights.partner,
                weights.beyond * sounding,
                weights.join * (sounding or not within) * (0.5 + 0.5 * share),
                weights.cut_within_phone * sounding if within else weights.cut_between_phones,
            )
        )
    return np.array(rows, np.float32)
