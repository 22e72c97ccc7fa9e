"""A picture of an analysis: the whole recording's waveform and pitch, then a few cycles close up."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from romvox.errors import import_extra
from romvox_builder.analysis.pitch import PitchTrack
from romvox_builder.pages.markup import Markup, tag
from romvox_builder.pages.plot import AXIS_HEIGHT, INK, TITLE_HEIGHT, WIDTH, Panel, svg_figure
from romvox_inventory.atomic import replacing, write_text
from romvox_inventory.decomposition import Decomposition, Samples

SUFFIXES = (".svg", ".png", ".pdf")
COLUMNS = 1500  # of the overview, however long the recording
CLOSE_UP_S = 0.04
RED, COLOURS = "#d55e00", ("#0072b2", "#009e73", "#cc79a7", "#e69f00")


@dataclass(frozen=True, slots=True)
class _View:
    panels: list[Panel]
    span_s: tuple[float, float]


def save(
    path: str, name: str, samples: Samples, pitch: PitchTrack, parts: Decomposition, at_s: float | None
) -> None:
    """Draw the close-up at `at_s`, or else at the loudest closure. PNG and PDF need matplotlib."""
    name = "".join(character if character.isprintable() else "?" for character in name)
    views = [_overview(name, samples, pitch, parts.sample_rate), _close_up(parts, at_s)]
    if Path(path).suffix.lower() == ".svg":
        write_text(path, _svg(name, views))
    else:
        _save_with_matplotlib(path, views)


def _overview(name: str, samples: Samples, pitch: PitchTrack, rate: int) -> _View:
    starts = np.arange(0, len(samples), len(samples) // COLUMNS + 1)
    outline = np.column_stack([np.minimum.reduceat(samples, starts), np.maximum.reduceat(samples, starts)])
    voiced = np.flatnonzero(pitch.f0_hz)
    voiced = voiced[:: len(voiced) // (4 * COLUMNS) + 1]
    top_hz = 100 * (int(pitch.f0_hz.max()) // 100 + 1)
    panels = [
        Panel(name, _around_zero(outline), 100).add(np.repeat(starts, 2) / rate, outline.ravel()),
        Panel("Pitch (Hz)", (0, top_hz), 140, range(0, top_hz + 1, 100)).add(
            voiced * pitch.step_s, pitch.f0_hz[voiced], COLOURS[0], dots=True
        ),
    ]
    return _View(panels, (0, max(len(samples) / rate, CLOSE_UP_S)))


def _close_up(parts: Decomposition, at_s: float | None) -> _View:
    rate, responses = parts.sample_rate, parts.responses
    if at_s is None and len(responses):
        loudest = max(range(len(responses)), key=lambda index: float(np.sum(responses.piece(index) ** 2)))
        at_s = parts.closures[loudest] / rate
    start = max(round(((at_s or 0) - CLOSE_UP_S / 2) * rate), 0)
    stop = start + round(CLOSE_UP_S * rate)
    times_s, waveform = np.arange(start, stop) / rate, parts.waveform(start, stop)
    near = np.flatnonzero((responses.starts < stop) & (responses.starts + np.diff(responses.offsets) > start))
    pieces = [responses.piece(index) for index in near.tolist()]
    levels = _around_zero(np.concatenate([waveform, *pieces]))
    closures_s = parts.closures[(parts.closures >= start) & (parts.closures < stop)] / rate
    marked = Panel("Waveform and closures", levels, 130).add(times_s, waveform)
    marked.add(closures_s, np.interp(closures_s, times_s, waveform), RED, dots=True)
    split = Panel("Responses, and the remainder in black", levels, 130)
    split.add(times_s, parts.remainder.summed(start, stop), INK)
    for index, piece in zip(near.tolist(), pieces, strict=True):
        split.add(
            (responses.starts[index] + np.arange(len(piece))) / rate, piece, COLOURS[index % len(COLOURS)]
        )
    return _View([marked, split], (start / rate, stop / rate))


def _around_zero(samples: Samples) -> tuple[float, float]:
    peak = 1.05 * float(np.abs(samples).max(initial=1e-6))
    return -peak, peak


def _svg(title: str, views: list[_View]) -> str:
    groups, top = [], 0
    for view in views:
        height = sum(TITLE_HEIGHT + panel.height for panel in view.panels) + AXIS_HEIGHT
        figure = Markup(svg_figure(title, view.panels, "Time (s)", view.span_s))
        groups.append(tag("svg", figure, y=top, width=WIDTH, height=height))
        top += height
    return (
        tag("svg", groups, viewBox=f"0 0 {WIDTH} {top}", width=WIDTH, xmlns="http://www.w3.org/2000/svg")
        + "\n"
    )


def _save_with_matplotlib(path: str, views: list[_View]) -> None:
    figure = import_extra("matplotlib.figure", "plot").Figure(figsize=(11, 8), layout="constrained")
    rows = [(panel, view.span_s) for view in views for panel in view.panels]
    for axes, (panel, span_s) in zip(figure.subplots(len(rows)), rows, strict=True):
        for x, y, colour, dots in panel.curves:
            axes.plot(x, y, "." if dots else "-", color=colour, linewidth=0.8)
        axes.set_title(panel.title, loc="left", parse_math=False)
        axes.set(xlim=span_s, ylim=panel.y_range, xlabel="Time (s)")
    with replacing(path) as temporary:
        figure.savefig(temporary, format=Path(path).suffix[1:].lower())
