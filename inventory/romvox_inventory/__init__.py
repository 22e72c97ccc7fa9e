"""The ROMVOX voice format and the bundled voice."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from romvox_inventory.read import read_voice
    from romvox_inventory.schema import FORMAT_VERSION
    from romvox_inventory.voice import Voice
    from romvox_inventory.write import write_voice

__all__ = ["FORMAT_VERSION", "Voice", "read_voice", "write_voice"]

_HOMES = {"FORMAT_VERSION": "schema", "Voice": "voice", "read_voice": "read", "write_voice": "write"}


def __getattr__(name: str) -> object:
    """Load numpy and h5py only for those who open a voice."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
