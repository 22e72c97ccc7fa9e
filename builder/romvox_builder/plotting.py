"""What every picture shares. matplotlib draws them all, and is imported only when one is asked for."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from romvox.errors import RomvoxError
from romvox_inventory.atomic import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With no date in them, the same picture always has the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
}
_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "romvox"}  # text stays text, which can be searched


def new_figure(width_in: float, height_in: float) -> Figure:
    """Return an empty figure of that size in inches, which lays itself out and needs no screen."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width_in, height_in), layout="constrained")


def picture_format(path: str | os.PathLike[str]) -> str:
    """Return the format that a file's extension asks for, so that a command can refuse it before it works."""
    extension = Path(path).suffix.lower().removeprefix(".") or "svg"
    if extension not in _METADATA:
        raise RomvoxError(f"{path}: a picture's name must end in .svg, .png or .pdf")
    return extension


def picture_bytes(figure: Figure, format: str = "svg") -> bytes:
    """Return `figure` as the contents of an SVG, PNG or PDF file."""
    import matplotlib
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_parse_math(False)  # a label may be a user's text, with dollar signs in it
    picture = io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        figure.savefig(picture, format=format, dpi=120, metadata=_METADATA[format])
    return picture.getvalue()


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write `figure` to `path`, whole or not at all, in the format of its extension."""
    picture = picture_bytes(figure, picture_format(path))
    with replacing(path) as temporary:
        temporary.write_bytes(picture)
