"""ROMVOX: a Romanian speech synthesiser.

>>> from romvox import Synthesizer
>>> Synthesizer().save("Bună ziua, lume!", "hello.wav")
"""

import importlib
from typing import TYPE_CHECKING

from romvox_inventory.version import VERSION as __version__

if TYPE_CHECKING:
    from romvox.errors import RomvoxError, RomvoxWarning
    from romvox.formant.quality import VoiceQuality
    from romvox.synthesizer import Chunk, Synthesizer
    from romvox.utterance import Phone, SpokenWord, Utterance
    from romvox.voices import installed_voices, load_voice

__all__ = [
    "Chunk",
    "Phone",
    "RomvoxError",
    "RomvoxWarning",
    "SpokenWord",
    "Synthesizer",
    "Utterance",
    "VoiceQuality",
    "__version__",
    "installed_voices",
    "load_voice",
]

# Each name is imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "Chunk": "romvox.synthesizer",
    "Phone": "romvox.utterance",
    "RomvoxError": "romvox.errors",
    "RomvoxWarning": "romvox.errors",
    "SpokenWord": "romvox.utterance",
    "Synthesizer": "romvox.synthesizer",
    "Utterance": "romvox.utterance",
    "VoiceQuality": "romvox.formant.quality",
    "installed_voices": "romvox.voices",
    "load_voice": "romvox.voices",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'romvox' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
