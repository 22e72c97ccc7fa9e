"""A synthesiser's choices, and the voices and tables that they cause to be loaded."""

from __future__ import annotations

import dataclasses
import functools
import os
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from romvox.engines import VoiceChoice, default_engine, engine_kind, is_mapping, load_engine
from romvox.errors import RomvoxError, check_choice, check_range
from romvox.packs import has_pack, language_codes
from romvox.prosody.planner import INTONATIONS

if TYPE_CHECKING:
    from romvox.engine import Engine
    from romvox.formant.quality import VoiceQuality
    from romvox.text.language import Language
    from romvox_inventory import Voice

MARKUPS = ("text", "ssml", "pho")
RANGES = {
    "rate": (0.25, 4.0),
    "pitch": (0.4, 2.5),
    "volume": (0.0, 4.0),
    "sample_rate": (4000, 192_000),
    "precision": (0.0, 1.0),
}
# These bound the memory of a server that is asked for every voice and quality in turn.
VOICES_KEPT, ENGINES_KEPT = 4, 16


def markup_of(path: str) -> str:
    """Return the markup that a file's extension stands for."""
    return next((markup for markup in MARKUPS if path.lower().endswith(f".{markup}")), "text")


@dataclass(frozen=True, slots=True)
class Settings:
    """The arguments of `Synthesizer`, checked."""

    voice: VoiceChoice = None
    engine: str | None = None
    lang: str | None = None
    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    intonation: str = "natural"
    sample_rate: int | None = None
    lexicons: Iterable[str | os.PathLike[str]] = ()
    quality: VoiceQuality | None = None
    precision: float = 1.0

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            if (value := getattr(self, name)) is not None:
                check_range(name.replace("_", " "), value, low, high)
        if self.sample_rate is not None and not hasattr(self.sample_rate, "__index__"):
            raise RomvoxError(f"sample rate must be an integer, not {self.sample_rate}")
        check_choice("intonation", self.intonation, INTONATIONS)
        if self.engine is not None:
            engine_kind(self.engine)
        single = isinstance(self.lexicons, str | os.PathLike)
        object.__setattr__(self, "lexicons", (self.lexicons,) if single else tuple(self.lexicons))

    @property
    def engine_name(self) -> str:
        return self.engine or default_engine(self.voice, self.lang)

    def arguments(self) -> dict[str, Any]:
        """Return these settings as keyword arguments for `Synthesizer`."""
        return {name: getattr(self, name) for name in self.__slots__}

    def choosing(self, **choices: Any) -> Settings:
        """Lay `choices` over these settings, and drop the old ones that they rule out.

        So one row of a batch can ask for a formant engine although the job names a voice.
        """
        kept: dict[str, Any] = {}
        if "engine" in choices:
            kept = {"quality": None} if engine_kind(choices["engine"]).recorded else {"voice": None}
        elif "voice" in choices and not engine_kind(self.engine_name).recorded:
            kept = {"engine": None, "quality": None}
        if self.engine_name == "features":
            if choices.get("engine") == "features" or is_mapping(choices.get("voice")):
                kept = {}
            elif kept:
                kept |= {"voice": None, "precision": 1.0}
        return dataclasses.replace(self, **(kept | choices))


class _Identity:
    """Lets a loaded voice, whose arrays cannot be compared, be a key."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.value is self.value


class Loaded:
    """The voices, engines and languages that a family of synthesisers shares."""

    def __init__(self) -> None:
        self._lock = threading.RLock()  # so that threads which start together load one copy
        self._voices = functools.lru_cache(VOICES_KEPT)(_load_voice)
        self._engines = functools.lru_cache(ENGINES_KEPT)(self._load_engine)
        self._languages = functools.lru_cache(ENGINES_KEPT)(_load_language)

    def engine(self, settings: Settings) -> Engine:
        voice = settings.voice
        key: Any = voice if voice is None or isinstance(voice, str | os.PathLike) else _Identity(voice)
        with self._lock:
            return self._engines(
                settings.engine_name, key, settings.lang, settings.quality, settings.precision
            )

    def language(self, code: str, settings: Settings) -> Language:
        with self._lock:
            return self._languages(code, tuple([os.fspath(path) for path in settings.lexicons]))

    def _load_engine(
        self, name: str, voice: Any, language: str | None, quality: VoiceQuality | None, precision: float
    ) -> Engine:
        if isinstance(voice, _Identity):
            voice = voice.value
        elif engine_kind(name).recorded and not is_mapping(voice):
            from romvox.voices import find_voice

            voice = self._voices(find_voice(voice))
        return load_engine(name, voice=voice, language=language, quality=quality, precision=precision)


def _load_voice(path: os.PathLike[str]) -> Voice:
    from romvox.voices import load_voice

    return load_voice(path)


def _load_language(code: str, lexicons: tuple[str, ...]) -> Language:
    from romvox.text.language import load_language

    if not has_pack(code):
        raise RomvoxError(
            f"this voice's language is {code!r}, and text can be read only in {', '.join(language_codes())}; "
            "give it phones with --pho"
        )
    return load_language(code, lexicons=lexicons)
