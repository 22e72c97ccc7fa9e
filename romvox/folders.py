"""Where a user's own lexicons, languages, voices and cached analyses live."""

import os
import sys
from pathlib import Path

from romvox.errors import os_error

APPLICATION = "romvox"
_XDG_DEFAULTS = {"config": ".config", "data": ".local/share", "cache": ".cache"}


def xdg_folder(kind: str) -> Path:
    """Return the XDG base folder of a kind ("config", "data" or "cache"), which all programs share."""
    return Path(os.environ.get(f"XDG_{kind.upper()}_HOME") or Path.home() / _XDG_DEFAULTS[kind])


def _own_folder(kind: str) -> Path:
    """Return the system's usual folder, unless the user has named an XDG one or already has it."""
    folder = xdg_folder(kind) / APPLICATION
    # Elsewhere platformdirs would give this same folder, and importing it takes 7 ms of every start.
    if (
        sys.platform not in ("darwin", "win32")
        or os.environ.get(f"XDG_{kind.upper()}_HOME")
        or folder.is_dir()
    ):
        return folder
    import platformdirs

    return getattr(platformdirs, f"user_{kind}_path")(APPLICATION, appauthor=False)


def config_folder() -> Path:
    """Return the folder of the user's lexicons and languages. It may not exist."""
    return _own_folder("config")


def voices_folder() -> Path:
    """Return the folder of the user's voices. It may not exist."""
    return _own_folder("data") / "voices"


def cache_folder() -> Path:
    """Return the folder for results that can be made again. It may not exist."""
    return _own_folder("cache")


def make_folder(folder: Path) -> Path:
    """Return `folder`, made with its parents if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise os_error(folder, "make the folder", error) from error
    return folder
