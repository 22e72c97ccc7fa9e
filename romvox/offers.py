"""The voices that other programs are offered, each of which has a name and one language."""

from typing import Any

from romvox.errors import warn
from romvox.formant.quality import PRESETS
from romvox.packs import has_pack, language_codes
from romvox.voices import describe_voices


def primary_tag(tag: str) -> str:
    """Return the language of a tag such as ro-RO or pt_BR."""
    return tag.lower().replace("_", "-").partition("-")[0]


def offered_voices(engine: str | None = None) -> dict[str, dict[str, Any]]:
    """Return each voice by name, as arguments of `Synthesizer`. Recorded ones come first, on `engine`."""
    voices: dict[str, dict[str, Any]] = {}
    installed = [voice for voice in describe_voices(warn) if voice.name.isprintable()]
    for voice in installed:
        if voice.kinds[0] == "recordings" and (voice.carries_language or has_pack(voice.language)):
            voices[voice.name] = {"voice": voice.name, "engine": engine, "lang": voice.language}
    for language in language_codes():
        for preset, quality in PRESETS.items():
            voices[f"klatt-{language}-{preset}"] = {"engine": "klatt", "lang": language, "quality": quality}
        for voice in installed:
            if voice.kinds[0] == "mapping":  # which speaks every language, while a client's voice has one
                name = voice.name if language == voice.language else f"{voice.name}-{language}"
                voices.setdefault(name, {"voice": voice.name, "lang": language})
    return voices
