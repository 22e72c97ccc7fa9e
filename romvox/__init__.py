"""ROMVOX: a Romanian speech synthesiser.

>>> from romvox import Synthesizer
>>> Synthesizer().save("Bună ziua, lume!", "hello.wav")
"""

from typing import TYPE_CHECKING

from romvox_inventory.lazy import lazy_names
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

_HOMES = {
    "Chunk": "synthesizer",
    "Phone": "utterance",
    "RomvoxError": "errors",
    "RomvoxWarning": "errors",
    "SpokenWord": "utterance",
    "Synthesizer": "synthesizer",
    "Utterance": "utterance",
    "VoiceQuality": "formant.quality",
    "installed_voices": "voices",
    "load_voice": "voices",
}
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
