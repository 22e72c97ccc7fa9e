"""Offline tools: voice building, analysis and comparison."""

from typing import TYPE_CHECKING

from romvox_inventory.lazy import lazy_names

if TYPE_CHECKING:
    from romvox_builder.analysis.decompose import DecompositionSettings, decompose
    from romvox_builder.building.pipeline import build_voice
    from romvox_builder.building.settings import BuildSettings

__all__ = ["BuildSettings", "DecompositionSettings", "build_voice", "decompose"]

_HOMES = {
    "BuildSettings": "building.settings",
    "DecompositionSettings": "analysis.decompose",
    "build_voice": "building.pipeline",
    "decompose": "analysis.decompose",
}
__getattr__ = lazy_names(__name__, _HOMES)
