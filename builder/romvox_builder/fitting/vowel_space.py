"""The vowel space that a formant engine reaches in running speech."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import cycle, pairwise
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import ConvexHull

from romvox.dsp.arrays import Doubles
from romvox.formant.control import phone_edges
from romvox.formant.engine import FormantEngine
from romvox.formant.klatt.frames import span
from romvox.phones import VOWELS
from romvox.utterance import Utterance
from romvox_builder.plotting import BLUE, INK, RED, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VowelSpace = dict[str, Doubles]  # each vowel's mean F1 and F2, in Hz


def vowel_space(engine: FormantEngine, utterances: Iterable[Utterance]) -> VowelSpace:
    """Return the formants that the engine reaches in the middles of the vowels."""
    middles = defaultdict(list)
    for utterance in utterances:
        formants = engine.frames(utterance).values[span("F1", "F2")]
        for phone, (start, end) in zip(utterance.phones, pairwise(phone_edges(utterance)), strict=True):
            if phone.symbol in VOWELS and end > start:
                middles[phone.symbol].append(formants[:, (start + end) // 2])
    return {symbol: np.mean(rows, axis=0, dtype=float) for symbol, rows in sorted(middles.items())}


def area_hz2(space: VowelSpace) -> float:
    """Return the area that the vowels enclose, in Hz²."""
    return float(_hull(space).volume)


def vowel_figure(charts: Mapping[str, Mapping[str, VowelSpace]]) -> "Figure":
    """Return charts side by side, by title, each of several labelled spaces.

    As phoneticians draw them, front vowels lie to the left and close ones at the top.
    """
    figure = new_figure(4.5 * len(charts), 4.2)
    (panels,) = figure.subplots(1, len(charts), sharex=True, sharey=True, squeeze=False)
    for axes, (title, spaces) in zip(panels, charts.items(), strict=True):
        whole_hz2 = area_hz2(next(iter(spaces.values())))
        for (label, space), color in zip(spaces.items(), cycle((INK, BLUE, RED))):
            f1_hz, f2_hz = np.array(list(space.values()))[_hull(space).vertices].T
            legend = f"{label}: area {area_hz2(space) / whole_hz2:.0%}"
            axes.fill(f2_hz, f1_hz, fill=False, edgecolor=color, alpha=0.5, label=legend)
            for symbol, (f1, f2) in space.items():
                axes.text(f2, f1, symbol, color=color, size=14, ha="center", va="center")
        axes.set(title=title, xlabel="F2 (Hz)")
        axes.legend(loc="lower left", fontsize="small", frameon=False)
        axes.margins(0.08)
    panels[0].set(ylabel="F1 (Hz)", xlim=panels[0].get_xlim()[::-1], ylim=panels[0].get_ylim()[::-1])
    return figure


def _hull(space: VowelSpace) -> ConvexHull:
    return ConvexHull(list(space.values()), qhull_options="QJ")  # QJ allows vowels that lie on one line
