"""The engine that speaks from a recorded voice."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled
from romvox.diphone import placement, warp
from romvox.diphone.plan import Plan
from romvox.diphone.selection import Selector
from romvox.diphone.techniques import load_technique
from romvox.engine import Speaker
from romvox.errors import RomvoxError
from romvox.phones import PAUSE
from romvox.utterance import Utterance
from romvox_inventory.schema import MAX_F0_HZ, MIN_F0_HZ
from romvox_inventory.voice import Voice

MAX_UTTERANCE_S = 3600.0
KNEE, CEILING = 0.8, 0.98  # samples above the knee bend smoothly towards the ceiling
HALF_MIDDLES = np.array([0.25, 0.75])

warp_units = compiled("romvox.diphone._placement", warp.warp_units)
place_cycles = compiled("romvox.diphone._placement", placement.place_cycles)
place_noise = compiled("romvox.diphone._placement", placement.place_noise)


@dataclass(frozen=True, slots=True)
class Explanation:
    """How an utterance is made."""

    units: NDArray[np.int32]  # (phones, 2) rows of `voice.units`, for each phone's first and second half
    half_bounds_s: NDArray[np.float64]  # 2 * phones + 1 times, at which each half begins and the last ends
    plan: Plan


class DiphoneEngine:
    """Chooses units and plans their cycles. `technique` is only how that plan becomes samples."""

    def __init__(self, voice: Voice, technique: str = "romvox") -> None:
        self.voice = voice
        self.sample_rate = voice.sample_rate
        self._render = load_technique(technique, voice.speech)
        self._monotone = technique == "concat"
        self._selector = Selector(voice)
        symbols = self._selector.symbols
        self.speaker = Speaker(voice.language, voice.f0_hz, frozenset(symbols), voice.durations or None)
        self._numbers = {symbol: number for number, symbol in enumerate(symbols)}
        self._rules = warp.timing_rules(symbols)
        pause = self._numbers[PAUSE]
        # With no recorded pause, some sound is chosen in its place, and must not be played.
        self._rules[pause, :2] *= np.bincount(voice.units.half[voice.units.phone == pause], minlength=2) > 0
        self._cycles = placement.usable_cycles(voice)
        self._starts, self._ends = voice.units.start.astype(float), voice.units.end.astype(float)

    def render(self, utterance: Utterance) -> NDArray[np.float32]:
        return _limited(self._render(self.explain(utterance).plan))

    def explain(self, utterance: Utterance) -> Explanation:
        rate, phones = self.sample_rate, utterance.phones
        try:
            numbers = np.array([self._numbers[phone.symbol] for phone in phones], np.int32)
        except KeyError as error:
            raise RomvoxError(f"the voice {self.voice.name} has no phone {error}") from None
        bounds_s, durations_s = _times(utterance)
        contour = self._contour(utterance)
        middles_hz = np.interp(bounds_s[:-1, None] + durations_s[:, None] * HALF_MIDDLES, *contour)
        stressed = np.array([phone.stressed for phone in phones], np.float32)
        units = self._selector.choose(numbers, stressed, durations_s, middles_hz)

        if self._monotone:
            contour[1] = self.voice.f0_hz
        contour *= ((rate,), (1 / rate,))
        timing = warp_units(bounds_s * rate, self._rules[numbers], self._starts[units], self._ends[units])
        pulses = place_cycles(timing, units.ravel(), self._cycles, contour, placement.BLEND_S * rate)
        grains = place_noise(timing, placement.GRAIN_S * rate, round(placement.GRAIN_FADE_S * rate))
        plan = Plan(round(utterance.duration_s * rate), pulses, grains)
        return Explanation(units, timing.bounds[::2] / rate, plan)

    def _contour(self, utterance: Utterance) -> NDArray[np.float64]:
        """Return the pitch points as a row of seconds and a row of hertz."""
        contour = np.array([*zip(*utterance.pitch or ((0.0, self.voice.f0_hz),), strict=True)], np.float64)
        if not np.isfinite(contour).all():
            raise RomvoxError("an utterance's pitch points must be numbers")
        contour[1] = np.minimum(np.maximum(contour[1], MIN_F0_HZ), MAX_F0_HZ)
        return contour


def _times(utterance: Utterance) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the phones' edges and their durations."""
    durations_s = [phone.duration_s for phone in utterance.phones]
    bounds_s = [0.0, *accumulate(durations_s)]
    if not (min(durations_s, default=0) >= 0 and bounds_s[-1] <= MAX_UTTERANCE_S):
        raise RomvoxError(f"an utterance's durations must be from 0 to {MAX_UTTERANCE_S:g} s in all")
    return np.array(bounds_s), np.array(durations_s, np.float64)


def _limited(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    if len(samples) and max(samples.max(), -samples.min()) > KNEE:
        over = np.abs(samples) > KNEE
        room = CEILING - KNEE
        bent = KNEE + room * np.tanh((np.abs(samples[over]) - KNEE) / room)
        samples[over] = np.copysign(bent, samples[over])
    return samples
