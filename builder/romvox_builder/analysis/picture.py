"""A picture of an analysis: the whole recording's waveform and pitch, then a few cycles close up."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from romvox.dsp.arrays import Doubles
from romvox_builder.analysis.listings import Analysed
from romvox_builder.plotting import INK, RED, new_figure
from romvox_inventory.decomposition import Decomposition

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLUMNS = 1500  # of the overview, however long the recording: more is finer, and makes a larger SVG
CLOSE_UP_S = 0.04
LINE_WIDTH = 0.8
COLOURS = ("#0072b2", "#009e73", "#cc79a7", "#e69f00")  # of the responses, in turn


class Overview(NamedTuple):
    """As much of an analysis as a picture shows."""

    duration_s: float
    outline: Doubles  # (3, n) times, and the lowest and highest sample from each to the next
    pitch: Doubles  # (2, n) the times and hertz of voiced frames
    close_up: Analysed
    at_s: float


def survey(analysed: Iterable[Analysed], at_s: float | None = None) -> Overview:
    """Gather a recording's pieces. The close-up is at `at_s` seconds, or else at the loudest response."""
    outlines, pitches = [], []
    best: tuple[float, float, Analysed] | None = None
    for piece in analysed:
        starts = np.arange(0, len(piece.samples), len(piece.samples) // COLUMNS + 1)
        extremes = (each.reduceat(piece.samples, starts) for each in (np.minimum, np.maximum))
        outlines.append([piece.start_s + starts / piece.parts.sample_rate, *extremes])
        pitches.append(np.array([piece.times_s(), piece.f0_hz])[:, piece.f0_hz > 0])
        merit, centre_s = _loudest(piece) if at_s is None else (float(piece.start_s <= at_s), at_s)
        best = (merit, centre_s, piece) if best is None or merit >= best[0] else best
    assert best is not None
    times_s, lows, highs = np.hstack(outlines)
    starts = np.arange(0, len(times_s), len(outlines))
    outline = np.array(
        [times_s[starts], np.minimum.reduceat(lows, starts), np.maximum.reduceat(highs, starts)]
    )
    return Overview(piece.end_s, outline, np.hstack(pitches), best[2], best[1])


def draw_analysis(title: str, overview: Overview) -> Figure:
    """Return the figure of an analysis."""
    parts, origin_s = overview.close_up.parts, overview.close_up.start_s
    rate = parts.sample_rate
    start = max(round((overview.at_s - origin_s - CLOSE_UP_S / 2) * rate), 0)
    stop = start + round(CLOSE_UP_S * rate)
    span_s = origin_s + start / rate, origin_s + stop / rate

    figure = new_figure(11, 8)
    whole, contour, marked, split = figure.subplots(4)
    whole.fill_between(*overview.outline, color=INK, linewidth=LINE_WIDTH / 2)
    whole.axvspan(*span_s, color=RED, alpha=0.25, linewidth=0)
    whole.set_title("".join(letter if letter.isprintable() else "?" for letter in title), loc="left")
    _draw_pitch(contour, overview.pitch)
    for axes in (whole, contour):
        axes.set_xlim(0, max(overview.duration_s, CLOSE_UP_S))
    split.sharey(marked)
    _draw_closures(marked, parts, start, stop, origin_s)
    _draw_responses(split, parts, start, stop, origin_s)
    for axes in (marked, split):
        axes.set_xlim(*span_s)
    for axes in (contour, split):
        axes.set_xlabel("Time (s)")
    return figure


def _loudest(piece: Analysed) -> tuple[float, float]:
    """Return the energy of the loudest response, and the time of its closure."""
    responses = piece.parts.responses
    energies = (float(np.sum(responses.piece(cycle) ** 2)) for cycle in range(len(responses)))
    return max(zip(energies, piece.closures_s().tolist(), strict=True), default=(0.0, piece.start_s))


def _draw_pitch(axes: Axes, pitch: Doubles) -> None:
    axes.plot(*pitch[:, :: pitch.shape[1] // (4 * COLUMNS) + 1], ".", color=COLOURS[0], markersize=3)
    axes.set_ylim(0, 100 * (pitch[1].max(initial=0) // 100 + 1))
    axes.set_title("Pitch (Hz)", loc="left")


def _draw_closures(axes: Axes, parts: Decomposition, start: int, stop: int, origin_s: float) -> None:
    times_s, waveform = np.arange(start, stop) / parts.sample_rate, parts.waveform(start, stop)
    closures_s = parts.closures[(parts.closures >= start) & (parts.closures < stop)] / parts.sample_rate
    axes.plot(origin_s + times_s, waveform, color=INK, linewidth=LINE_WIDTH)
    axes.plot(origin_s + closures_s, np.interp(closures_s, times_s, waveform), "o", color=RED, markersize=4)
    axes.set_title("Waveform and closures", loc="left")


def _draw_responses(axes: Axes, parts: Decomposition, start: int, stop: int, origin_s: float) -> None:
    rate, responses = parts.sample_rate, parts.responses
    ends = responses.starts + np.diff(responses.offsets)
    axes.plot(
        origin_s + np.arange(start, stop) / rate,
        parts.remainder.summed(start, stop),
        INK,
        linewidth=LINE_WIDTH,
    )
    for cycle in np.flatnonzero((responses.starts < stop) & (ends > start)).tolist():
        times_s = origin_s + np.arange(responses.starts[cycle], ends[cycle]) / rate
        axes.plot(times_s, responses.piece(cycle), COLOURS[cycle % len(COLOURS)], linewidth=LINE_WIDTH)
    axes.set_title("Responses, and the remainder in black", loc="left")
