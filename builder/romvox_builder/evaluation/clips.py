"""Make each engine's version of an item, with what is needed to judge it."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from romvox.diphone.techniques import TECHNIQUES
from romvox.engines import ENGINES, engine_kind, is_mapping
from romvox.errors import Report, RomvoxError
from romvox.io.audio.read import read_audio
from romvox.phones import VOWELS
from romvox.synthesizer import Chunk, Synthesizer
from romvox.voices import load_voice
from romvox_builder.analysis.pitch import STEP_S, track_pitch
from romvox_builder.evaluation.inputs import Item
from romvox_builder.evaluation.peers import PEERS, Shifter, peer_module
from romvox_builder.shift import shift
from romvox_inventory.decomposition import Samples

ORIGINAL = "original"
DURATION_S = (0.1, 120.0)
MAX_CHARACTERS = 1500  # about two minutes


@dataclass(frozen=True, slots=True)
class Clip:
    engine: str
    pitch: float
    samples: Samples
    sample_rate: int
    target_hz: Samples | None = None  # the pitch asked for at each STEP_S; 0 where none was
    reference: Samples | None = None  # the same speech before its pitch was changed
    round_trip: Samples | None = None  # shifted back to the reference's pitch


class Shifting:
    """Engines at work on recordings."""

    def __init__(self, engines: Sequence[str], pitches: Sequence[float], *, round_trips: bool) -> None:
        self._shifters = {name: _shifter(name) for name in engines}
        self._pitches, self._round_trips = pitches, round_trips

    def clips(self, item: Item, report: Report) -> Iterator[Clip]:
        assert item.audio is not None
        samples, rate = read_audio(item.audio)
        if not DURATION_S[0] <= len(samples) / rate <= DURATION_S[1]:
            raise RomvoxError("lasts {:.2f} s, not {:g} to {:g} s".format(len(samples) / rate, *DURATION_S))
        samples = samples - samples.mean()
        f0_hz = track_pitch(samples, rate).f0_hz
        if not f0_hz.any():
            raise RomvoxError("holds no voiced speech")
        yield Clip(ORIGINAL, 1.0, samples, rate)
        for pitch in self._pitches:
            for name, shifter in self._shifters.items():
                shifted = shifter(samples, rate, pitch)
                back = shifter(shifted, rate, 1 / pitch) if self._round_trips else None
                yield Clip(name, pitch, shifted, rate, f0_hz * pitch, samples, back)


def _shifter(name: str) -> Shifter:
    if name in PEERS:
        peer_module(name)
        return PEERS[name]
    if name not in TECHNIQUES:
        what = f"{name} speaks only from text" if name in ENGINES else f"there is no engine called {name!r}"
        raise RomvoxError(f"{what}; on recordings, choose from {', '.join([*TECHNIQUES, *PEERS])}")
    return lambda samples, rate, pitch: shift(samples, rate, pitch=pitch, engine=name)


class Speaking:
    """Engines at work on text."""

    def __init__(
        self, engines: Sequence[str], pitches: Sequence[float], *, voice: str | None, language: str | None
    ) -> None:
        if peers := [name for name in engines if name in PEERS]:
            raise RomvoxError(f"{peers[0]} only shifts recordings; on text, choose from {', '.join(ENGINES)}")
        recorded = [name for name in engines if engine_kind(name).recorded]
        mappings = {"features": voice} if is_mapping(voice) and "features" in engines else {}
        voice = None if mappings else voice
        loaded = load_voice(voice) if recorded or voice else None
        self.voice_name = loaded.name if loaded and recorded else None
        self.language = language or (loaded.language if loaded else "ro")
        self._pitches = pitches
        self.synthesizers = {
            name: Synthesizer(
                loaded if name in recorded else mappings.get(name), engine=name, lang=self.language
            )
            for name in engines
        }

    def clips(self, item: Item, report: Report) -> Iterator[Clip]:
        text = item.text or ""
        if len(text) > MAX_CHARACTERS:
            raise RomvoxError(f"longer than {MAX_CHARACTERS} characters; put each sentence on its own line")
        once = functools.cache(lambda message: report(f"{item.origin}: {message}"))
        unshifted = {name: each.speak(text, report=once) for name, each in self.synthesizers.items()}
        if not all(samples.any() for samples in unshifted.values()):
            raise RomvoxError("nothing to pronounce")
        for pitch in self._pitches:
            for name, synthesizer in self.synthesizers.items():
                chunks = list(synthesizer.replace(pitch=pitch).synthesize(text, report=once))
                samples = np.concatenate([chunk.samples for chunk in chunks])
                target_hz = _target_hz(chunks, len(samples) / synthesizer.sample_rate)
                reference = None if pitch == 1 else unshifted[name]
                yield Clip(name, pitch, samples, synthesizer.sample_rate, target_hz, reference)


def _target_hz(chunks: Iterable[Chunk], duration_s: float) -> Samples:
    """Return the planned contour inside the vowels, which every engine must voice."""
    times_s = np.arange(0, duration_s, STEP_S)
    target_hz = np.zeros(len(times_s))
    for chunk in chunks:
        points_s, points_hz = zip(*chunk.utterance.pitch, strict=True)
        start_s = chunk.start_s
        for phone in chunk.utterance.phones:
            if phone.symbol in VOWELS:
                frames = slice(*np.searchsorted(times_s, [start_s, start_s + phone.duration_s]))
                target_hz[frames] = np.interp(times_s[frames] - chunk.start_s, points_s, points_hz)
            start_s += phone.duration_s
    return target_hz
