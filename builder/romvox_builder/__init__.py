"""The offline tools: building voices, analysing and shifting recordings, fitting, and evaluation."""

from typing import TYPE_CHECKING

from romvox_inventory.lazy import lazy_names

if TYPE_CHECKING:
    from romvox_builder.analysis.decomposition import DecompositionSettings, decompose
    from romvox_builder.voice.pipeline import BuildSettings, build_voice

__all__ = ["BuildSettings", "DecompositionSettings", "build_voice", "decompose"]

_HOMES = {
    "BuildSettings": "voice.pipeline",
    "DecompositionSettings": "analysis.decomposition",
    "build_voice": "voice.pipeline",
    "decompose": "analysis.decomposition",
}
__getattr__ = lazy_names(__name__, _HOMES)
