"""Offline tools: voice building, analysis and comparison."""

from typing import TYPE_CHECKING

from romvox_inventory.lazy import lazy_names

if TYPE_CHECKING:
    from romvox_builder.analysis.decompose import DecompositionSettings, decompose
    from romvox_builder.voice.pipeline import build_voice
    from romvox_builder.voice.settings import BuildSettings

__all__ = ["BuildSettings", "DecompositionSettings", "build_voice", "decompose"]

_HOMES = {
    "BuildSettings": "voice.settings",
    "DecompositionSettings": "analysis.decompose",
    "build_voice": "voice.pipeline",
    "decompose": "analysis.decompose",
}
__getattr__ = lazy_names(__name__, _HOMES)
