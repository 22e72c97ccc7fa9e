"""Pictures of an inversion and of the vowel space, as SVG."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np
from scipy.spatial import ConvexHull

from romvox.formant.control import phone_edges
from romvox.formant.engine import FormantEngine
from romvox.formant.features.acoustics import to_frames
from romvox.formant.features.mapping import FeatureMapping
from romvox.formant.features.names import FEATURES, TENSE
from romvox.formant.klatt.frames import STEP_S, span
from romvox.formant.klatt.sources import Doubles
from romvox.phones import VOWELS
from romvox.utterance import Utterance
from romvox_builder.fitting.features.invert import Inversion
from romvox_builder.pages.markup import Markup, tag
from romvox_builder.pages.plot import BLUE, FAINT, INK, RED, WIDTH, Panel, svg_figure

MAX_POINTS = 3000  # of one curve
CHART_HEIGHT, MARGIN, LEGEND_ROW = 300, 52, 16
COLOURS = (INK, BLUE, RED)

VowelSpace = dict[str, Doubles]  # each vowel's mean F1 and F2


def inversion_figure(inversion: Inversion, mapping: FeatureMapping, title: str) -> str:
    found = inversion.trajectories
    shown = slice(None, None, -(-len(found) // MAX_POINTS))
    times_s = (np.arange(len(found)) * STEP_S)[shown]
    made_hz = to_frames(found.tracks[:, shown], mapping).values[span("F1", "F3")] * found.formant_scale
    formants = Panel(
        "F1 to F3 in Hz: as tracked (grey), and from the features (blue)",
        (0, 4000),
        240,
        (0, 1000, 2000, 3000),
    )
    for heard in inversion.heard_hz[shown].T:
        formants.add(times_s[np.isfinite(heard)], heard[np.isfinite(heard)], FAINT, dots=True)
    for made in made_hz:
        formants.add(times_s, made, BLUE)
    panels = [
        Panel(FEATURES[row], (-0.05, 1.05), 70, (0, 1)).add(times_s, found.tracks[row, shown])
        for row in range(TENSE)
    ]
    return svg_figure(title, [formants, *panels], "seconds", (0, len(found) * STEP_S))


def vowel_space(engine: FormantEngine, utterances: Iterable[Utterance]) -> VowelSpace:
    """Return the formants that the engine reaches in the middles of the vowels."""
    middles = defaultdict(list)
    for utterance in utterances:
        formants = engine.frames(utterance).values[span("F1", "F2")]
        for phone, (start, end) in zip(utterance.phones, pairwise(phone_edges(utterance)), strict=True):
            if phone.symbol in VOWELS and end > start:
                middles[phone.symbol].append(formants[:, (start + end) // 2])
    return {symbol: np.mean(rows, axis=0, dtype=float) for symbol, rows in sorted(middles.items())}


def area(space: VowelSpace) -> float:
    """Return the area that the vowels enclose, in Hz²."""
    return float(ConvexHull(list(space.values()), qhull_options="QJ").volume)


def vowel_figure(charts: Mapping[str, Mapping[str, VowelSpace]]) -> str:
    """Draw charts side by side, as phoneticians do: front vowels to the left, close ones at the top."""
    points = np.array([hz for chart in charts.values() for space in chart.values() for hz in space.values()])
    ranges = np.array([points.min(axis=0) * 0.92, points.max(axis=0) * 1.05]).T
    width, height = WIDTH // len(charts), CHART_HEIGHT + 2 * MARGIN + LEGEND_ROW * len(COLOURS)
    parts = [
        tag("g", _chart(title, spaces, ranges, width), transform=f"translate({number * width})")
        for number, (title, spaces) in enumerate(charts.items())
    ]
    style = {"font_family": "sans-serif", "font_size": 12, "fill": INK, "xmlns": "http://www.w3.org/2000/svg"}
    paper = tag("rect", width=WIDTH, height=height, fill="#fff")
    return (
        tag(
            "svg",
            tag("title", "Vowel space"),
            paper,
            parts,
            viewBox=f"0 0 {WIDTH} {height}",
            width=WIDTH,
            **style,
        )
        + "\n"
    )


def _chart(title: str, spaces: Mapping[str, VowelSpace], ranges: Doubles, width: int) -> list[Markup]:
    right, top, bottom = width - 18, MARGIN // 2, MARGIN // 2 + CHART_HEIGHT

    def place(f1_hz: float, f2_hz: float) -> tuple[int, int]:
        return round(np.interp(f2_hz, ranges[1], (right, MARGIN))), round(
            np.interp(f1_hz, ranges[0], (top, bottom))
        )

    parts = [
        tag("text", f"{title}: F1 down and F2 across, in Hz", x=MARGIN, y=top - 8),
        tag("rect", x=MARGIN, y=top, width=right - MARGIN, height=CHART_HEIGHT, fill="#f4f6f8"),
    ]
    for hz in range(100, 4000, 100):
        if ranges[0, 0] < hz < ranges[0, 1]:
            parts.append(tag("text", hz, x=MARGIN - 5, y=place(hz, 0)[1] + 4, text_anchor="end"))
        if ranges[1, 0] < hz < ranges[1, 1] and hz % 500 == 0:
            parts.append(tag("text", hz, x=place(0, hz)[0], y=bottom + 16, text_anchor="middle"))
    whole = area(next(iter(spaces.values())))
    for row, ((label, space), colour) in enumerate(zip(spaces.items(), COLOURS, strict=False)):
        places = [place(*hz) for hz in space.values()]
        corners = ConvexHull(places, qhull_options="QJ").vertices
        outline = " ".join("{},{}".format(*places[corner]) for corner in corners)
        parts.append(tag("polygon", points=outline, fill="none", stroke=colour, stroke_opacity=0.5))
        for symbol, (x, y) in zip(space, places, strict=True):
            parts.append(tag("text", symbol, x=x, y=y + 5, fill=colour, font_size=16, text_anchor="middle"))
        legend = f"{label}: area {area(space) / whole:.0%}"
        parts.append(tag("text", legend, x=MARGIN, y=bottom + 40 + row * LEGEND_ROW, fill=colour))
    return parts
