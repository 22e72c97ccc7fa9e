"""The engine that speaks from a recorded voice."""

from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from romvox.diphone.following import Follower
from romvox.diphone.performer import Performer, learned_phrasing, voice_key
from romvox.diphone.plan import Plan
from romvox.diphone.selection import Selector
from romvox.diphone.techniques import load_technique
from romvox.dsp.arrays import Doubles, Floats, Int32s
from romvox.engine import Speaker
from romvox.errors import RomvoxError
from romvox.packs import voice_pack
from romvox.utterance import Rendition, Utterance, checksum
from romvox_inventory.schema import MAX_F0_HZ, MIN_F0_HZ
from romvox_inventory.voice import Voice

MAX_UTTERANCE_S = 3600.0
KNEE, CEILING = 0.8, 0.98  # samples above the knee bend smoothly towards the ceiling
HALF_MIDDLES = np.array([0.25, 0.75])


@dataclass(frozen=True, slots=True)
class Explanation:
    """How an utterance is made."""

    units: Int32s  # (phones, 2) rows of `voice.units`, for each phone's first and second half
    half_bounds_s: Doubles  # 2 * phones + 1 times, at which each half begins and the last ends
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
        self._placer = Follower(voice, symbols)
        self._numbers = self._selector.numbers
        self._key = voice_key(voice)
        pack = voice_pack(voice) if voice.front_end else None
        self.speaker = Speaker(
            voice.language, voice.f0_hz, frozenset(symbols), voice.durations or None, pack=pack
        )
        if voice.learned:
            performer, phrasing = Performer(voice, self._selector), learned_phrasing(voice)
            self.speaker = replace(self.speaker, performer=performer, phrasing=phrasing)

    def render(self, utterance: Utterance) -> Floats:
        """Return the samples of `utterance` at `sample_rate`, all between -1 and 1."""
        return _limited(self._render(self.explain(utterance).plan))

    def explain(self, utterance: Utterance) -> Explanation:
        """Return the units that `utterance` is made of, and where their cycles and their noise go."""
        phones = utterance.phones
        try:
            numbers = np.array([self._numbers[phone.symbol] for phone in phones], np.int32)
        except KeyError as error:
            raise RomvoxError(f"the voice {self.voice.name} has no phone {error}") from None
        bounds_s, durations_s = _times(utterance)
        contour = self._contour(utterance)
        units, place = self._own_units(utterance), self._placer.follow
        if units is None:
            middles_hz = np.interp(bounds_s[:-1, None] + durations_s[:, None] * HALF_MIDDLES, *contour)
            stressed = np.array([phone.stressed for phone in phones], np.float32)
            units = self._selector.choose(numbers, stressed, durations_s, middles_hz)
            place = self._placer.place
        if self._monotone:
            contour[1], place = self.voice.f0_hz, self._placer.place
        pulses, grains, half_bounds_s = place(numbers, units, bounds_s, contour)
        plan = Plan(round(utterance.duration_s * self.sample_rate), pulses, grains)
        return Explanation(units, half_bounds_s, plan)

    def _own_units(self, utterance: Utterance) -> Int32s | None:
        """Return the units that an unchanged `utterance` was planned from, if they are this voice's."""
        rendition, phones = utterance.rendition, utterance.phones
        if not isinstance(rendition, Rendition) or rendition.voice != self._key:
            return None
        rows = rendition.units
        if len(rows) != 2 * len(phones) or rendition.checksum != checksum(phones, utterance.pitch):
            return None
        if not 0 <= min(rows, default=-1) <= max(rows) < len(self.voice.units):
            return None
        return np.array(rows, np.int32).reshape(-1, 2)

    def _contour(self, utterance: Utterance) -> Doubles:
        """Return the pitch points as a row of seconds and a row of hertz."""
        contour = np.array([*zip(*utterance.pitch or ((0.0, self.voice.f0_hz),), strict=True)], np.float64)
        if not np.isfinite(contour).all():
            raise RomvoxError("an utterance's pitch points must be numbers")
        contour[1] = np.minimum(np.maximum(contour[1], MIN_F0_HZ), MAX_F0_HZ)
        return contour


def _times(utterance: Utterance) -> tuple[Doubles, Doubles]:
    """Return the phones' edges and their durations."""
    durations_s = [phone.duration_s for phone in utterance.phones]
    bounds_s = [0.0, *accumulate(durations_s)]
    if not (min(durations_s, default=0) >= 0 and bounds_s[-1] <= MAX_UTTERANCE_S):
        raise RomvoxError(f"an utterance's durations must be from 0 to {MAX_UTTERANCE_S:g} s in all")
    return np.array(bounds_s), np.array(durations_s, np.float64)


def _limited(samples: Floats) -> Floats:
    if len(samples) and max(samples.max(), -samples.min()) > KNEE:
        over = np.abs(samples) > KNEE
        room = CEILING - KNEE
        bent = KNEE + room * np.tanh((np.abs(samples[over]) - KNEE) / room)
        samples[over] = np.copysign(bent, samples[over])
    return samples
