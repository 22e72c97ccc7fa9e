"""Draw durations by context as bars, in the manner of the paper's figures 7 and 8."""

from collections.abc import Sequence
from itertools import groupby

from romvox_builder.fitting.durations.survey import CONTEXTS, FEWEST_TOKENS, SIDES, Cell
from romvox_builder.pages.markup import Markup, tag
from romvox_builder.pages.plot import BLUE, FAINT, INK, RED

LABEL_WIDTH, COLUMN_WIDTH, BAR_WIDTH = 130, 310, 210
ROW_HEIGHT, HEADING_HEIGHT = 16, 46
PANEL_HEIGHT = HEADING_HEIGHT + ROW_HEIGHT * len(CONTEXTS)
KEY = f"Mean duration in ms (tokens). Red: the mean in all contexts. Grey: under {FEWEST_TOKENS} tokens."


def draw(cells: Sequence[Cell]) -> str:
    """Return an SVG with a panel for each subject. All share one scale."""
    scale = BAR_WIDTH / max(cell.mean_ms for cell in cells)
    panels = [
        tag("g", _panel(list(own), scale), transform=f"translate(0 {ROW_HEIGHT + number * PANEL_HEIGHT})")
        for number, (_, own) in enumerate(groupby(cells, lambda cell: cell.subject))
    ]
    width, height = LABEL_WIDTH + len(SIDES) * COLUMN_WIDTH, 2 * ROW_HEIGHT + len(panels) * PANEL_HEIGHT
    style = {"font_family": "sans-serif", "font_size": 12, "fill": INK, "xmlns": "http://www.w3.org/2000/svg"}
    paper = tag("rect", width=width, height=height, fill="#fff")
    parts = tag("title", "Durations by context"), paper, tag("text", KEY, x=8, y=ROW_HEIGHT), panels
    return tag("svg", parts, viewBox=f"0 0 {width} {height}", width=width, **style) + "\n"


def _panel(cells: list[Cell], scale: float) -> list[Markup]:
    whole, *others = cells
    lefts = {side: LABEL_WIDTH + number * COLUMN_WIDTH for number, side in enumerate(SIDES)}
    tops = {context: HEADING_HEIGHT + number * ROW_HEIGHT for number, context in enumerate(CONTEXTS)}
    parts = [
        tag("text", context.replace("_", " "), x=LABEL_WIDTH - 6, y=top + 11, text_anchor="end")
        for context, top in tops.items()
    ]
    for cell in others:
        x, y, width = lefts[cell.side], tops[cell.context], round(cell.mean_ms * scale, 1)
        colour = BLUE if cell.tokens >= FEWEST_TOKENS else FAINT
        parts.append(tag("rect", x=x, y=y + 1, width=width, height=ROW_HEIGHT - 3, fill=colour))
        parts.append(tag("text", f"{cell.mean_ms:.0f} ({cell.tokens})", x=x + BAR_WIDTH + 6, y=y + 11))
    for side, x in lefts.items():
        heading = f"{whole.subject.replace('_', ' ')} {side} …"
        parts.append(tag("text", heading, x=x, y=HEADING_HEIGHT - 8, font_weight="bold"))
        line = f"M{x + whole.mean_ms * scale:.1f} {HEADING_HEIGHT - 2}V{PANEL_HEIGHT}"
        parts.append(tag("path", d=line, stroke=RED))
    return parts
