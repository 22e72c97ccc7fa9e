"""A picture of an analysis: the whole recording's waveform and pitch, then a few cycles close up."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from romvox.dsp.arrays import Samples
from romvox_builder.analysis.pitch import PitchTrack
from romvox_builder.plotting import INK, RED, new_figure
from romvox_inventory.decomposition import Decomposition

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLUMNS = 1500  # of the overview, however long the recording: more is finer, and makes a larger SVG
CLOSE_UP_S = 0.04
LINE_WIDTH = 0.8
COLOURS = ("#0072b2", "#009e73", "#cc79a7", "#e69f00")  # of the responses, in turn


def draw_analysis(
    title: str, samples: Samples, pitch: PitchTrack, parts: Decomposition, at_s: float | None = None
) -> Figure:
    """Return a figure of the mono `samples`, with the `pitch` and the `parts` that were found in them.

    The close-up is centred on `at_s` seconds, or else on the closure of the loudest response.
    """
    rate = parts.sample_rate
    start = max(round(((_loudest_s(parts) if at_s is None else at_s) - CLOSE_UP_S / 2) * rate), 0)
    stop = start + round(CLOSE_UP_S * rate)

    figure = new_figure(11, 8)
    whole, contour, marked, split = figure.subplots(4)
    _draw_outline(whole, samples, rate)
    whole.axvspan(start / rate, stop / rate, color=RED, alpha=0.25, linewidth=0)
    whole.set_title("".join(letter if letter.isprintable() else "?" for letter in title), loc="left")
    _draw_pitch(contour, pitch)
    for axes in (whole, contour):
        axes.set_xlim(0, max(len(samples) / rate, CLOSE_UP_S))
    split.sharey(marked)
    _draw_closures(marked, parts, start, stop)
    _draw_responses(split, parts, start, stop)
    for axes in (marked, split):
        axes.set_xlim(start / rate, stop / rate)
    for axes in (contour, split):
        axes.set_xlabel("Time (s)")
    return figure


def _loudest_s(parts: Decomposition) -> float:
    energies = [np.sum(parts.responses.piece(cycle) ** 2) for cycle in range(len(parts.responses))]
    return float(parts.closures[np.argmax(energies)]) / parts.sample_rate if energies else 0.0


def _draw_outline(axes: Axes, samples: Samples, rate: int) -> None:
    starts = np.arange(0, len(samples), len(samples) // COLUMNS + 1)
    lows, highs = np.minimum.reduceat(samples, starts), np.maximum.reduceat(samples, starts)
    axes.fill_between(starts / rate, lows, highs, color=INK, linewidth=LINE_WIDTH / 2)


def _draw_pitch(axes: Axes, pitch: PitchTrack) -> None:
    voiced = np.flatnonzero(pitch.f0_hz)
    voiced = voiced[:: len(voiced) // (4 * COLUMNS) + 1]
    axes.plot(voiced * pitch.step_s, pitch.f0_hz[voiced], ".", color=COLOURS[0], markersize=3)
    axes.set_ylim(0, 100 * (pitch.f0_hz.max() // 100 + 1))
    axes.set_title("Pitch (Hz)", loc="left")


def _draw_closures(axes: Axes, parts: Decomposition, start: int, stop: int) -> None:
    times_s, waveform = np.arange(start, stop) / parts.sample_rate, parts.waveform(start, stop)
    closures_s = parts.closures[(parts.closures >= start) & (parts.closures < stop)] / parts.sample_rate
    axes.plot(times_s, waveform, color=INK, linewidth=LINE_WIDTH)
    axes.plot(closures_s, np.interp(closures_s, times_s, waveform), "o", color=RED, markersize=4)
    axes.set_title("Waveform and closures", loc="left")


def _draw_responses(axes: Axes, parts: Decomposition, start: int, stop: int) -> None:
    rate, responses = parts.sample_rate, parts.responses
    ends = responses.starts + np.diff(responses.offsets)
    axes.plot(np.arange(start, stop) / rate, parts.remainder.summed(start, stop), INK, linewidth=LINE_WIDTH)
    for cycle in np.flatnonzero((responses.starts < stop) & (ends > start)).tolist():
        times_s = np.arange(responses.starts[cycle], ends[cycle]) / rate
        axes.plot(times_s, responses.piece(cycle), COLOURS[cycle % len(COLOURS)], linewidth=LINE_WIDTH)
    axes.set_title("Responses, and the remainder in black", loc="left")
