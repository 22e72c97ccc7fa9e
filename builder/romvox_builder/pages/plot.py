"""Small line plots as SVG, which need no plotting library."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from romvox_builder.pages.markup import Markup, tag
from romvox_inventory.decomposition import Samples

WIDTH, LEFT, RIGHT = 720, 46, 14
TITLE_HEIGHT, AXIS_HEIGHT = 22, 40
INK, FAINT, BLUE, RED = "#1c2430", "#a9b1bc", "#1d5fa8", "#b3261e"


@dataclass(slots=True)
class Panel:
    """Curves over the figure's one horizontal axis. Whatever lies outside `y_range` is held at its edge."""

    title: str
    y_range: tuple[float, float]
    height: int = 70
    y_ticks: Sequence[float] = ()
    curves: list[tuple[Samples, Samples, str, bool]] = field(default_factory=list)
    image: str | None = None  # a data URL, stretched behind the curves

    def add(self, x: Samples, y: Samples, colour: str = INK, *, dots: bool = False) -> "Panel":
        self.curves.append((x, y, colour, dots))
        return self


def svg_figure(title: str, panels: Sequence[Panel], x_label: str, x_range: tuple[float, float]) -> str:
    """Stack `panels` above one axis."""

    def across(x: Samples) -> Samples:
        return np.interp(x, x_range, (LEFT, WIDTH - RIGHT))

    parts, top = [], 0
    for panel in panels:
        top += TITLE_HEIGHT
        edges = top + panel.height, top
        parts.append(tag("text", panel.title, x=LEFT, y=top - 6))
        box = {"x": LEFT, "y": top, "width": WIDTH - LEFT - RIGHT, "height": panel.height}
        parts.append(tag("rect", **box, fill="#f4f6f8"))
        if panel.image:
            parts.append(tag("image", **box, href=panel.image, preserveAspectRatio="none"))
        for tick in panel.y_ticks:
            y = round(float(np.interp(tick, panel.y_range, edges))) + 4
            parts.append(tag("text", f"{tick:g}", x=LEFT - 5, y=y, text_anchor="end"))
        for x, values, colour, dots in panel.curves:
            shown = (x >= x_range[0]) & (x <= x_range[1])
            parts.append(
                _curve(across(x[shown]), np.interp(values[shown], panel.y_range, edges), colour, dots)
            )
        top += panel.height
    ticks = _ticks(*x_range)
    for tick, x in zip(ticks, across(ticks).round().tolist(), strict=True):
        parts.append(tag("path", d=f"M{x} {top}v4", stroke=INK))
        parts.append(tag("text", f"{tick:g}", x=x, y=top + 17, text_anchor="middle"))
    parts.append(tag("text", x_label, x=(LEFT + WIDTH - RIGHT) // 2, y=top + 34, text_anchor="middle"))
    height = top + AXIS_HEIGHT
    style = {"font_family": "sans-serif", "font_size": 12, "fill": INK, "xmlns": "http://www.w3.org/2000/svg"}
    paper = tag("rect", width=WIDTH, height=height, fill="#fff")
    return (
        tag("svg", tag("title", title), paper, parts, viewBox=f"0 0 {WIDTH} {height}", width=WIDTH, **style)
        + "\n"
    )


def _curve(x: Samples, y: Samples, colour: str, dots: bool) -> Markup:
    points = [f"{across:.1f} {down:.1f}" for across, down in zip(x, y, strict=True)]
    path = "".join(f"M{point}h0" for point in points) if dots else "M" + " ".join(points)
    style = {"stroke_width": 5 if dots else 1, "stroke_linecap": "round", "stroke_linejoin": "round"}
    return tag("path", d=path if points else None, fill="none", stroke=colour, **style)


def _ticks(low: float, high: float) -> Samples:
    """Return at most ten round values."""
    decade = 10 ** np.floor(np.log10((high - low) / 10))
    step = next(step for step in decade * np.array([1, 2, 5, 10]) if (high - low) / step <= 10)
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
