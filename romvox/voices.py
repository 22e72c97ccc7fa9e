"""Find voices by name or by path."""

import os
from pathlib import Path

import romvox_inventory
from romvox.errors import RomvoxError
from romvox.folders import voices_folder

DEFAULT_VOICE = "tabbytha"
BUNDLED_FOLDER = Path(romvox_inventory.__file__).parent / "voices"


def installed_voices() -> dict[str, Path]:
    """Return the bundled voices, then the user's. A user's voice hides a bundled one of its name."""
    folders = BUNDLED_FOLDER, voices_folder()
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.h5"))}


def find_voice(voice: str | os.PathLike[str] | None = None) -> Path:
    """Return the file of an installed voice's name, of a path, or of the default voice."""
    installed = installed_voices()
    wanted = DEFAULT_VOICE if voice is None else voice
    if isinstance(wanted, str) and wanted in installed:
        return installed[wanted]
    path = Path(wanted)
    if isinstance(wanted, str) and path.name == wanted and not path.suffix and not path.is_file():
        raise RomvoxError(f"no voice is named {wanted!r}; installed: {', '.join(installed) or 'none'}")
    return path


def load_voice(voice: str | os.PathLike[str] | None = None) -> "romvox_inventory.Voice":
    """Open an installed voice by name, a voice file by path, or the default voice."""
    return romvox_inventory.read_voice(find_voice(voice))
