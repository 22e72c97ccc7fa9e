"""Plain references for the synthesiser's inner loops, which `_loops.pyx` compiles.

Time is cut into spans: span `s` runs from sample `edges[s]` to `edges[s + 1]`, with the
coefficients in column `columns[s]`. A resonator is `y = a x + b y1 + c y2` (Klatt, 1980).
"""

import math

import numpy as np
from numpy.typing import NDArray

from romvox.formant.klatt.frames import Floats
from romvox.formant.klatt.sources import Doubles

Indices = NDArray[np.int64]

SILENT = 1e-7  # a filter that holds less than this has finished ringing


def _ring(drive: Doubles, b: float, c: float, state: list[float]) -> Doubles:
    """Run the feedback half of a resonator on from `state`, its last two outputs."""
    y1, y2 = state
    ringing = []
    for x in drive.tolist():
        y1, y2 = x + c * y2 + b * y1, y1
        ringing.append(y1)
    state[:] = y1, y2
    return np.array(ringing)


def voice(
    out: Floats, step: float, periods: Floats, opens: Floats, gains: Floats, tilts: Floats, flow: Doubles
) -> Doubles:
    """Fill `out`, which is silent, with the slope of the glottal flow.

    A frame is `step` samples long, and holds the period in samples, the open share of it, the gain
    and the tilt filter's double pole. A cycle keeps the values of the frame in which it opened, even
    past the end of the voicing. Returns (cycles, 3) times of opening, closing and ending, in samples.
    """
    cycles = []
    state = [0.0, 0.0]
    time = 0.0
    while time < len(out) and (frame := int(time / step + 1e-9)) < len(gains):
        if gains[frame] <= 0:
            time, state = (frame + 1) * step, [0.0, 0.0]
            continue
        period, pole = float(periods[frame]), float(tilts[frame])
        width = period * float(opens[frame])
        start, stop = int(time), min(int(time + period), len(out))
        # Differences of the flow keep a closure's place between two samples.
        phases = (np.arange(start, stop + 1) - time) / width
        slope = np.diff(np.interp(phases, np.linspace(0, 1, len(flow)), flow))
        gain = float(gains[frame]) * width * (1 - pole) ** 2
        out[start:stop] = _ring(gain * slope, 2 * pole, -pole * pole, state)
        cycles.append((time, time + width, time + period))
        time += period
    return np.array(cycles).reshape(-1, 3)


def cut(cycles: Doubles, count: int, step: float, length: int) -> tuple[Indices, Indices, Indices, Indices]:
    """Cut `length` samples at each of `count` frames, and where the glottis opens and closes.

    Returns the edges, and for each span its frame, the frame in which its cycle opened (its own, if
    it is in none), and the state of the glottis: 0 at rest, 1 open, 2 closed.
    """
    ticks = (np.arange(count) * step).astype(np.int64)
    events = cycles.astype(np.int64).ravel()  # a place in this rising list tells the cycle and the state
    starts = np.union1d(ticks, events)
    starts = starts[starts < length]
    frames = np.searchsorted(ticks, starts, "right") - 1
    cycle, states = np.divmod(np.searchsorted(events, starts, "right"), 3)
    openings = np.minimum((np.append(cycles[:, 0], 0) / step + 1e-9).astype(np.int64), count - 1)
    return np.append(starts, length), frames, np.where(states > 0, openings[cycle], frames), states


def add_noise(out: Floats, noise: Floats, edges: Indices, gains: Floats) -> None:
    """Add a loop of noise, with one gain a span."""
    start, stop = edges[0], edges[-1]
    out[start:stop] += np.repeat(gains, np.diff(edges)) * noise[np.arange(start, stop) % len(noise)]


def cascade(signal: Floats, edges: Indices, columns: Indices, b: Floats, c: Floats, zeros: int) -> None:
    """Filter `signal` in place by each row of coefficients in turn, with a gain of 1 at 0 Hz.

    The first `zeros` rows are antiresonators.
    """
    states = [[0.0, 0.0] for _ in b]
    for start, stop, column in zip(edges[:-1], edges[1:], columns, strict=True):
        x = signal[start:stop].astype(np.float64)
        for row, state in enumerate(states):
            b1, c1 = float(b[row, column]), float(c[row, column])
            if row < zeros:
                past = np.concatenate([state[::-1], x])
                state[:] = past[-1], past[-2]
                x = (x - c1 * past[:-2] - b1 * past[1:-1]) / (1 - b1 - c1)
            else:
                x = _ring((1 - b1 - c1) * x, b1, c1, state)
        signal[start:stop] = x


def parallel(
    out: Floats, source: Floats, edges: Indices, columns: Indices, b: Floats, c: Floats, gains: Floats
) -> None:
    """Add `source` to `out` through five band-pass resonators side by side, each with its gain at its peak.

    `gains` has one more row than the coefficients: the bypass.
    """
    states = [[0.0, 0.0] for _ in b]
    padded = np.concatenate([np.zeros(2), source])
    for start, stop, column in zip(edges[:-1], edges[1:], columns, strict=True):
        total = float(gains[-1, column]) * padded[start + 2 : stop + 2]
        change = padded[start + 2 : stop + 2] - padded[start:stop]
        for row, state in enumerate(states):
            b1, c1, gain = float(b[row, column]), float(c[row, column]), float(gains[row, column])
            if (gain and change.any()) or math.hypot(*state) > SILENT:
                total += _ring(gain * (1 + c1) / 2 * change, b1, c1, state)
        out[start:stop] += total
