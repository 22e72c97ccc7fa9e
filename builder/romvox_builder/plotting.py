"""What every picture shares. matplotlib draws them all, and is imported only when one is asked for."""

from __future__ import annotations

import io
import os
import re
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from romvox.errors import RomvoxError, warn
from romvox_inventory.atomic import replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from romvox.dsp.arrays import Samples

INK, FAINT, BLUE, RED, GREEN = "#1c2430", "#a9b1bc", "#1d5fa8", "#b3261e", "#136c3a"
PANEL = "#f4f6f8"
WIDTH_IN = 7.5  # 720 pixels in a browser, which fits a column of text
TITLE_IN, AXIS_IN = 0.3, 0.45  # the room over each panel, and under the last
FONT_PT = 9

# With no date in them, the same picture always has the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
}
PICTURE_SUFFIXES = tuple(f".{format}" for format in _METADATA)
_STYLE: Any = {
    "svg.fonttype": "none",  # text stays text, which can be searched
    "svg.hashsalt": "romvox",
    "font.sans-serif": ["DejaVu Sans"],  # matplotlib's own; an SVG file repeats this list in every label
}
_MISSING_GLYPH = re.compile(r"Glyph (\d+) .*missing from|Matplotlib currently does not support")
_GLYPHS_NAMED = 10


def new_figure(width_in: float, height_in: float) -> Figure:
    """Return an empty figure of that size in inches, which lays itself out and needs no screen."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width_in, height_in), layout="constrained")


def stacked_panels(
    heights_in: Sequence[float], x_label: str, x_range: tuple[float, float]
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels, one of each height in inches, from the top down, over one axis."""
    figure = new_figure(WIDTH_IN, sum(heights_in) + TITLE_IN * len(heights_in) + AXIS_IN)
    panels = list(figure.subplots(len(heights_in), squeeze=False, height_ratios=heights_in)[:, 0])
    for panel in panels:
        panel.set(xlim=x_range, facecolor=PANEL)
        panel.spines[:].set_visible(False)
        panel.tick_params(labelsize=FONT_PT, length=2)
    for panel in panels[:-1]:
        panel.set_xticks([])
    panels[-1].set_xlabel(x_label, fontsize=FONT_PT)
    return figure, panels


def label_panel(panel: Axes, title: str, y_range: tuple[float, float], y_ticks: Sequence[float] = ()) -> None:
    """Give one of `stacked_panels` its title and its vertical scale."""
    panel.set_title(title, loc="left", fontsize=FONT_PT, pad=4)
    panel.set_yticks(y_ticks)
    panel.set_ylim(y_range)


def draw_line(panel: Axes, x: Samples, y: Samples, colour: str = INK) -> None:
    """Draw a line that is thin enough for a waveform."""
    panel.plot(x, y, color=colour, linewidth=0.75)


def draw_dots(panel: Axes, x: Samples, y: Samples, colour: str = BLUE) -> None:
    """Draw a dot at each point."""
    panel.plot(x, y, "o", color=colour, markersize=4, markeredgewidth=0)


def picture_format(path: str | os.PathLike[str]) -> str:
    """Return the format that a file's extension asks for, so that a command can refuse it before it works."""
    extension = Path(path).suffix.lower().removeprefix(".") or "svg"
    if extension not in _METADATA:
        raise RomvoxError(f"{path}: a picture's name must end in .svg, .png or .pdf")
    return extension


def picture_bytes(figure: Figure, format: str = "svg") -> bytes:
    """Return `figure` as the contents of an SVG, PNG or PDF file.

    An SVG file's viewer sets the text in its own fonts. In the other formats, one warning names any
    characters that matplotlib's font lacks.
    """
    import matplotlib
    from matplotlib.text import Text

    for text in figure.findobj(Text):  # a label may be a user's text, or a file's name
        text.set_parse_math(False)
        text.set_text("".join(map(_drawable, text.get_text())))
    picture = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure.savefig(picture, format=format, dpi=120, metadata=_METADATA[format])
    missing: dict[str, None] = {}
    for warning in caught:
        if not (glyph := _MISSING_GLYPH.match(str(warning.message))):
            warnings.warn(warning.message, stacklevel=2)
        elif glyph[1]:
            missing[chr(int(glyph[1]))] = None
    if format == "svg":
        return _compact_svg(picture.getvalue().decode()).encode()
    if missing:
        named = " ".join(list(missing)[:_GLYPHS_NAMED]) + " ..." * (len(missing) > _GLYPHS_NAMED)
        warn(f"the picture's font lacks {named}: an .svg picture would show them")
    return picture.getvalue()


def _drawable(character: str) -> str:
    """Replace what XML cannot hold: control codes, and the surrogates of a name that is not Unicode."""
    illegal = unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff"
    return "\ufffd" if illegal and character != "\n" else character


def _compact_svg(svg: str) -> str:
    """Halve the file. matplotlib indents it, and gives each point of a path a line and six decimals."""

    def compact_path(path: re.Match[str]) -> str:
        points = re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.4g}", path[2])
        points = " ".join(points.split())
        if "C" not in points and "Q" not in points:
            points = points.replace(" L ", " ")  # pairs that follow a move are lines
        return f'{path[1]}"{points}"'

    return re.sub(r">\n +<", "><", re.sub(r'(<path [^>]*?\bd=)"([^"]*)"', compact_path, svg))


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write `figure` to `path`, whole or not at all, in the format of its extension."""
    picture = picture_bytes(figure, picture_format(path))
    with replacing(path) as temporary:
        temporary.write_bytes(picture)


def grey_png(lightness: Samples) -> bytes:
    """Return a PNG file with a pixel for each of (rows, columns) `lightness`, from 0 (black) to 1 (white)."""
    from matplotlib.image import imsave

    picture = io.BytesIO()
    metadata: Any = _METADATA["png"]
    imsave(picture, lightness, vmin=0, vmax=1, cmap="gray", format="png", metadata=metadata)
    return picture.getvalue()
