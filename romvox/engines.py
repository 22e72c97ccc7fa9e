"""The engines by name, and what each one takes. An engine's code is imported only when it is asked for."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from romvox.errors import RomvoxError
from romvox.packs import default_language, load_pack
from romvox.voices import VoiceChoice, VoiceKind, voice_kind

if TYPE_CHECKING:
    from romvox.engine import Engine
    from romvox.formant.features.mapping import FeatureMapping
    from romvox.formant.quality import VoiceQuality
    from romvox_inventory import Voice

# Either a whole quality, or (field, value) changes to the one that the engine's speaker has.
QualityChoice: TypeAlias = "VoiceQuality | tuple[tuple[str, Any], ...] | None"


class EngineChoices(NamedTuple):
    """All that an engine is made from, besides its voice."""

    name: str
    language: str | None = None
    quality: QualityChoice = None
    precision: float = 1.0


class EngineKind(NamedTuple):
    """What an engine is, and how to make one."""

    summary: str
    make: Callable[[Any, EngineChoices], Engine]  # is given a loaded voice of the kind below
    voice: VoiceKind | None  # None if it speaks by rule alone
    takes: tuple[str, ...] = ()  # which it has of the settings `quality` and `precision`
    ignores: tuple[str, ...] = ()  # settings of every engine that have no effect on this one

    @property
    def recorded(self) -> bool:
        """Whether it speaks from recordings, and not by formants."""
        return self.voice == "recordings"


def _diphone_engine(voice: Voice, choices: EngineChoices) -> Engine:
    from romvox.diphone.engine import DiphoneEngine

    if choices.language not in (None, voice.language):
        raise RomvoxError(
            f"the voice {voice.name} was recorded in the language {voice.language!r} and cannot speak "
            f"{choices.language!r}; choose a voice of that language, or the klatt engine and no voice"
        )
    return DiphoneEngine(voice, choices.name)


def _klatt_engine(voice: None, choices: EngineChoices) -> Engine:
    from romvox.formant.engine import KlattEngine
    from romvox.formant.quality import VoiceQuality

    return KlattEngine(load_pack(choices.language).code, quality=laid_over(VoiceQuality(), choices.quality))


def _features_engine(mapping: FeatureMapping, choices: EngineChoices) -> Engine:
    from romvox.formant.features.controller import FeatureEngine

    quality = laid_over(mapping.quality, choices.quality)
    return FeatureEngine(
        load_pack(choices.language).code, mapping, precision=choices.precision, quality=quality
    )


def laid_over(own: VoiceQuality, quality: QualityChoice) -> VoiceQuality:
    """Return the quality of a speaker whose own is `own`, once `quality` has changed or replaced it."""
    return dataclasses.replace(own, **dict(quality)) if isinstance(quality, tuple) else quality or own


# The first engine of each kind of voice is the default for it.
ENGINES = {
    "romvox": EngineKind("superposition of damped responses", _diphone_engine, "recordings"),
    "td-psola": EngineKind("time-domain PSOLA", _diphone_engine, "recordings"),
    "lp-psola": EngineKind("PSOLA on the LPC residual", _diphone_engine, "recordings"),
    "lpc": EngineKind("LPC with pulse and noise excitation", _diphone_engine, "recordings"),
    "concat": EngineKind(
        "plain, monotone concatenation", _diphone_engine, "recordings", ignores=("pitch", "intonation")
    ),
    "klatt": EngineKind("Klatt formant synthesis by rule", _klatt_engine, None, ("quality",)),
    "features": EngineKind(
        "formant synthesis from articulatory features", _features_engine, "mapping", ("quality", "precision")
    ),
}


def engine_kind(name: str) -> EngineKind:
    """Return the engine called `name`, or refuse the name."""
    if name not in ENGINES:
        raise RomvoxError(f"there is no engine called {name!r}; choose from {', '.join(ENGINES)}")
    return ENGINES[name]


def engines_for(kind: VoiceKind | None) -> list[str]:
    """Return the names of the engines that speak from a kind of voice, the default first."""
    return [name for name, engine in ENGINES.items() if engine.voice == kind]


def default_engine(voice: VoiceChoice, language: str | None) -> str:
    """Return the engine for `voice`. With none, only the default language has recordings to speak from."""
    has_voice = voice is not None or language in (None, default_language())
    return engines_for(voice_kind(voice) if has_voice else None)[0]
