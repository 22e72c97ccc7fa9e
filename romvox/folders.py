"""Where a user's own lexicons, voices and cached analyses live."""

import os
from pathlib import Path

from romvox.errors import os_error


def _folder(variable: str, under_home: str) -> Path:
    return Path(os.environ.get(variable) or Path.home() / under_home) / "romvox"


def config_folder() -> Path:
    return _folder("XDG_CONFIG_HOME", ".config")


def voices_folder() -> Path:
    return _folder("XDG_DATA_HOME", ".local/share") / "voices"


def cache_folder() -> Path:
    return _folder("XDG_CACHE_HOME", ".cache")


def make_folder(folder: Path) -> Path:
    """Return `folder`, made with its parents if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise os_error(folder, "make the folder", error) from error
    return folder
