"""The ROMVOX voice format and the bundled voice."""

from typing import TYPE_CHECKING

from romvox_inventory.lazy import lazy_names

if TYPE_CHECKING:
    from romvox_inventory.read import read_voice
    from romvox_inventory.schema import FORMAT_VERSION
    from romvox_inventory.voice import Voice
    from romvox_inventory.write import seal_voice, write_voice

__all__ = ["FORMAT_VERSION", "Voice", "read_voice", "seal_voice", "write_voice"]

_HOMES = {
    "FORMAT_VERSION": "schema",
    "Voice": "voice",
    "read_voice": "read",
    "seal_voice": "write",
    "write_voice": "write",
}
__getattr__ = lazy_names(__name__, _HOMES)
