"""The engines by name. Each one's code is imported only when it is asked for."""

from __future__ import annotations

import importlib
import os
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from romvox.errors import RomvoxError
from romvox.packs import default_language, load_pack

if TYPE_CHECKING:
    from romvox.engine import Engine
    from romvox.formant.quality import VoiceQuality
    from romvox_inventory import Voice

VoiceChoice: TypeAlias = "Voice | str | os.PathLike[str] | None"


class EngineKind(NamedTuple):
    summary: str
    # "module:class" of an engine that needs no recordings, called as `class(language, quality=...)`.
    # The others are techniques of the diphone engine.
    formant_class: str | None = None

    @property
    def recorded(self) -> bool:
        return self.formant_class is None


ENGINES = {
    "romvox": EngineKind("superposition of damped responses"),
    "td-psola": EngineKind("time-domain PSOLA"),
    "lp-psola": EngineKind("PSOLA on the LPC residual"),
    "lpc": EngineKind("LPC with pulse and noise excitation"),
    "concat": EngineKind("plain, monotone concatenation"),
    "klatt": EngineKind("Klatt formant synthesis by rule", "romvox.formant.engine:KlattEngine"),
    "features": EngineKind(
        "formant synthesis from articulatory features", "romvox.formant.features.controller:FeatureEngine"
    ),
}


def is_mapping(voice: VoiceChoice) -> bool:
    """Tell whether `voice` is a file for the features engine."""
    return isinstance(voice, str | os.PathLike) and os.fspath(voice).lower().endswith(".json")


def default_engine(voice: VoiceChoice, language: str | None) -> str:
    """Speak from recordings when there are some for the language, and by formants otherwise."""
    if is_mapping(voice):
        return "features"
    return "romvox" if voice is not None or language in (None, default_language()) else "klatt"


def engine_kind(name: str) -> EngineKind:
    if name not in ENGINES:
        raise RomvoxError(f"there is no engine called {name!r}; choose from {', '.join(ENGINES)}")
    return ENGINES[name]


def load_engine(
    name: str | None = None,
    *,
    voice: VoiceChoice = None,
    language: str | None = None,
    quality: VoiceQuality | None = None,
    precision: float = 1.0,
) -> Engine:
    """Return an engine that is ready to speak, or say why these choices do not go together."""
    name = name or default_engine(voice, language)
    formant_class = engine_kind(name).formant_class
    if name != "features" and (precision != 1 or is_mapping(voice)):
        raise RomvoxError(
            f"{'precision' if precision != 1 else voice} is for the features engine, not {name}"
        )
    if formant_class is None:
        if quality is not None:
            raise RomvoxError(f"voice quality is for the formant engines, and {name} speaks from recordings")
        return _recorded_engine(name, voice, language)
    if voice is not None and not (name == "features" and isinstance(voice, str | os.PathLike)):
        raise RomvoxError(f"the {name} engine uses no recordings, so it takes no voice")
    module, _, attribute = formant_class.partition(":")
    options: dict[str, object] = {} if quality is None else {"quality": quality}
    options |= {"voice": voice, "precision": precision} if name == "features" else {}
    return getattr(importlib.import_module(module), attribute)(load_pack(language).code, **options)


def _recorded_engine(technique: str, voice: VoiceChoice, language: str | None) -> Engine:
    from romvox.diphone.engine import DiphoneEngine
    from romvox.voices import load_voice

    if voice is None or isinstance(voice, str | os.PathLike):
        voice = load_voice(voice)
    if language not in (None, voice.language):
        raise RomvoxError(
            f"the voice {voice.name} was recorded in the language {voice.language!r} and cannot speak "
            f"{language!r}; choose a voice of that language, or the klatt engine and no voice"
        )
    return DiphoneEngine(voice, technique)
