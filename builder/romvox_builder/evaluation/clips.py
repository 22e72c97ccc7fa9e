"""Make each engine's version of an item, by speaking its text or by shifting its recording."""

import functools
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType

import numpy as np
import soxr

from romvox.diphone.techniques import TECHNIQUES
from romvox.dsp.arrays import Samples
from romvox.engines import ENGINES, engine_kind
from romvox.errors import Report, RomvoxError, import_extra
from romvox.formant.features.mapping import FeatureMapping
from romvox.io.audio.read import read_audio
from romvox.packs import Pack, default_language, voice_pack
from romvox.phones import is_vowel
from romvox.synthesizer import Chunk, Synthesizer
from romvox.voices import EXTENSIONS, VoiceKind, installed_voices, load_voice, voice_kind
from romvox_builder.analysis.pitch import STEP_S, track_pitch
from romvox_builder.evaluation.inputs import Item
from romvox_builder.evaluation.measures import RATE
from romvox_builder.shift import shift
from romvox_inventory import Voice

ORIGINAL = "original"
DURATION_S = (0.1, 120.0)
MAX_CHARACTERS = 1500  # about two minutes
PEER_MODULES = {"praat": "parselmouth", "world": "pyworld"}
PEER_F0_RANGE_HZ = (50.0, 800.0)  # wide enough for the return leg of a round trip, from shifted speech

Shifter = Callable[[Samples, int, float], Samples]  # samples, sample rate, pitch factor


@dataclass(frozen=True, slots=True)
class Clip:
    """One engine's version of one item, at one pitch factor."""

    engine: str
    pitch: float
    samples: Samples
    sample_rate: int
    target_hz: Samples | None = None  # the pitch asked for at each STEP_S; 0 where none was
    reference: Samples | None = None  # the same speech before its pitch was changed
    round_trip: Samples | None = None  # shifted back to the reference's pitch


class RecordingShifter:
    """Changes the pitch of recordings with each engine. With `round_trips` it also changes it back."""

    def __init__(self, engines: Sequence[str], pitches: Sequence[float], *, round_trips: bool) -> None:
        self._shifters = {name: _shifter(name) for name in engines}
        self._pitches, self._round_trips = pitches, round_trips

    def clips(self, item: Item, report: Report) -> Iterator[Clip]:
        """Yield the recording, and then each engine's shift of it by each factor."""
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
        _peer_module(name)
        return PEERS[name]
    if name not in TECHNIQUES:
        what = f"{name} speaks only from text" if name in ENGINES else f"there is no engine called {name!r}"
        raise RomvoxError(f"{what}; on recordings, choose from {', '.join([*TECHNIQUES, *PEERS])}")
    return lambda samples, rate, pitch: shift(samples, rate, pitch=pitch, engine=name)


class SpeakerChoice:
    """The one voice and language that a user chose for several engines. Either may be None.

    The voice goes to the engines that take its kind, and the others speak with their default.
    """

    def __init__(self, voice: str | None, language: str | None) -> None:
        self._voice = voice
        self._kinds = {voice_kind(voice)} if voice else set()
        self._kinds |= {
            kind for kind in EXTENSIONS if voice in installed_voices(kind)
        }  # a name may have both
        self._loaded = functools.cache(self._load)
        self._language_without_voice = language or default_language()
        self.language = self._language_without_voice
        self.pack: Pack | None = None  # of a recorded voice
        if voice:
            chosen = self._loaded(voice_kind(voice))
            self.pack = voice_pack(chosen) if isinstance(chosen, Voice) else None
            self.language = language or (chosen.language if isinstance(chosen, Voice) else self.language)

    def _load(self, kind: VoiceKind) -> Voice | FeatureMapping:
        return load_voice(self._voice if kind in self._kinds else None, kind=kind)

    @property
    def has_recordings(self) -> bool:
        """Whether recordings were chosen, or else the default ones are in the language."""
        return "recordings" in self._kinds or self.language == default_language()

    def recorded_name(self, engines: Sequence[str]) -> str | None:
        """Return the name of the recorded voice, if one of `engines` speaks with it."""
        return (
            self._loaded("recordings").name if any(engine_kind(name).recorded for name in engines) else None
        )

    def matters_to(self, engines: Sequence[str]) -> bool:
        """Tell whether the choice of voice changes what `engines` say, if only by giving the language."""
        taken = any(engine_kind(name).voice in self._kinds for name in engines)
        return taken or self.language != self._language_without_voice

    def synthesizers(self, engines: Sequence[str]) -> dict[str, Synthesizer]:
        """Return a synthesiser for each of `engines`, by name."""
        if peers := [name for name in engines if name in PEERS]:
            raise RomvoxError(f"{peers[0]} only shifts recordings; on text, choose from {', '.join(ENGINES)}")
        kinds = {name: engine_kind(name).voice for name in engines}
        return {
            name: Synthesizer(self._loaded(kind) if kind else None, engine=name, lang=self.language)
            for name, kind in kinds.items()
        }


class TextSpeaker:
    """Speaks text with each of `synthesizers`, which are keyed by engine."""

    def __init__(self, synthesizers: Mapping[str, Synthesizer], pitches: Sequence[float]) -> None:
        self._synthesizers, self._pitches = synthesizers, pitches

    def clips(self, item: Item, report: Report) -> Iterator[Clip]:
        """Yield the item's text from each engine at each pitch factor."""
        text = item.text or ""
        if len(text) > MAX_CHARACTERS:
            raise RomvoxError(f"longer than {MAX_CHARACTERS} characters; put each sentence on its own line")
        once = functools.cache(lambda message: report(f"{item.origin}: {message}"))
        unshifted = {name: each.speak(text, report=once) for name, each in self._synthesizers.items()}
        if not all(samples.any() for samples in unshifted.values()):
            raise RomvoxError("nothing to pronounce")
        for pitch in self._pitches:
            for name, synthesizer in self._synthesizers.items():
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
            if is_vowel(phone.symbol):
                frames = slice(*np.searchsorted(times_s, [start_s, start_s + phone.duration_s]))
                target_hz[frames] = np.interp(times_s[frames] - chunk.start_s, points_s, points_hz)
            start_s += phone.duration_s
    return target_hz


# Other people's pitch shifters, as outside references


def _peer_module(name: str) -> ModuleType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pyworld imports the deprecated pkg_resources
        return import_extra(PEER_MODULES[name], "peers")


def _shift_by_praat(samples: Samples, sample_rate: int, pitch: float) -> Samples:
    """Praat's overlap-add resynthesis, which is TD-PSOLA."""
    parselmouth = _peer_module("praat")
    call = parselmouth.praat.call
    try:
        sound = parselmouth.Sound(np.asarray(samples, np.float64), sample_rate)
        manipulation = call(sound, "To Manipulation", 0.01, *PEER_F0_RANGE_HZ)
        tier = call(manipulation, "Extract pitch tier")
        call(tier, "Multiply frequencies", sound.xmin, sound.xmax, pitch)
        call([manipulation, tier], "Replace pitch tier")
        return call(manipulation, "Get resynthesis (overlap-add)").values[0]
    except parselmouth.PraatError as error:
        raise RomvoxError(f"Praat failed: {str(error).splitlines()[0]}") from error


def _shift_by_world(samples: Samples, sample_rate: int, pitch: float) -> Samples:
    """The WORLD vocoder: Harvest, CheapTrick and D4C."""
    pyworld = _peer_module("world")
    # D4C judges voicing from the spectrum up to 7.9 kHz, and reads past its buffer if there is none.
    rate = max(sample_rate, RATE)
    signal = np.ascontiguousarray(soxr.resample(np.asarray(samples, np.float64), sample_rate, rate))
    f0_hz, times_s = pyworld.harvest(signal, rate, *PEER_F0_RANGE_HZ)
    size = pyworld.get_cheaptrick_fft_size(rate, PEER_F0_RANGE_HZ[0])
    envelope = pyworld.cheaptrick(signal, f0_hz, times_s, rate, fft_size=size)
    aperiodicity = pyworld.d4c(signal, f0_hz, times_s, rate, fft_size=size)
    output = pyworld.synthesize(f0_hz * pitch, envelope, aperiodicity, rate)
    return soxr.resample(output, rate, sample_rate)[: len(samples)]


PEERS: dict[str, Shifter] = {"praat": _shift_by_praat, "world": _shift_by_world}
