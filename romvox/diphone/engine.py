"""The engine that speaks from a recorded voice."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from romvox.diphone import placement
from romvox.diphone.plan import Plan
from romvox.diphone.selection import Selector
from romvox.diphone.techniques import load_technique
from romvox.diphone.warp import timing_rules, warp
from romvox.engine import Speaker
from romvox.errors import RomvoxError
from romvox.utterance import Utterance
from romvox_inventory.voice import Voice

MIN_F0_HZ, MAX_F0_HZ = 20.0, 2000.0
KNEE, CEILING = 0.8, 0.98  # samples above the knee bend smoothly towards the ceiling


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
        self._rules = timing_rules(symbols)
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
        bounds_s = np.cumsum([0.0, *[phone.duration_s for phone in phones]])
        durations_s = bounds_s[1:] - bounds_s[:-1]
        contour = np.array(utterance.pitch or ((0.0, self.voice.f0_hz),))
        pitch_s, f0_hz = contour[:, 0], contour[:, 1].clip(MIN_F0_HZ, MAX_F0_HZ)
        stressed = np.array([phone.stressed for phone in phones], np.float32)
        middles_hz = np.interp(bounds_s[:-1, None] + durations_s[:, None] * (0.25, 0.75), pitch_s, f0_hz)
        units = self._selector.choose(numbers, stressed, durations_s, middles_hz)

        if self._monotone:
            f0_hz = np.full_like(f0_hz, self.voice.f0_hz)
        timing = warp(bounds_s * rate, self._rules[numbers], self._starts[units], self._ends[units])
        pulses = placement.place_cycles(
            timing, units.ravel(), self._cycles, pitch_s * rate, f0_hz / rate, placement.BLEND_S * rate
        )
        grains = placement.place_noise(timing, placement.GRAIN_S * rate, round(placement.GRAIN_FADE_S * rate))
        return Explanation(
            units, timing.bounds[::2] / rate, Plan(round(utterance.duration_s * rate), pulses, grains)
        )


def _limited(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    if len(samples) and max(samples.max(), -samples.min()) > KNEE:
        over = np.abs(samples) > KNEE
        room = CEILING - KNEE
        samples[over] = np.copysign(
            KNEE + room * np.tanh((np.abs(samples[over]) - KNEE) / room), samples[over]
        )
    return samples
