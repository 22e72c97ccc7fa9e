"""The cascade and parallel formant synthesiser KLSYN88 (Klatt and Klatt, 1990): frames in, samples out.

Glottal pulses and aspiration pass through a cascade of resonators, one for each formant. Frication
passes through resonators side by side, each with its own level. The two branches are added.

The inner loops end the file. They are the references for the compiled ones in `_synthesiser.pyx`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from romvox.compiled import compiled
from romvox.dsp.arrays import Doubles, Floats, Int64s, Mask
from romvox.errors import Report, RomvoxError, check_choice, check_range, warn
from romvox.formant.klatt.frames import (
    FORMANTS,
    HIGHS,
    LOWS,
    OPTIONAL_FORMANTS,
    PARAMETERS,
    ROWS,
    Frames,
    amplitude,
    span,
)
from romvox.formant.klatt.sources import noises, pulse_shapes
from romvox.formant.klatt.unheard import unheard_parameters
from romvox.formant.quality import SOURCES, UPDATES

SAMPLE_RATES = (8000, 48_000)
STEPS_S = (0.001, 0.02)
# At 60 dB each source is about as loud as the others, and some 18 dB below full scale.
VOICING_GAIN, ASPIRATION_GAIN, FRICATION_GAIN = 0.19, 0.085, 0.17
CLOSED_NOISE = 0.5  # less air flows while the glottis is closed, so noise pulses with the voicing
TILT_HZ = 3000  # where TL is measured
FLUTTER_HZ = (12.7, 7.1, 4.7)  # three sines that seldom repeat together
CEILING = 0.98  # a louder result is turned down as a whole
OVERLOAD_DB = 24  # this far above full scale is a mistake in the frames, not a loud voice
MIN_SPACING_HZ = 750  # of the formants of the longest vocal tract
UPPER_BANDWIDTH = 0.6  # of the resonances above the last formant, as a share of their spacing
GOLDEN_RATIO = 0.618  # its multiples spread evenly over 0 to 1, however many are taken
SILENT = 1e-7  # a filter that holds less than this has finished ringing
PAIRS = (("FNP", "FNZ"), ("FTP", "FTZ"), ("FTP2", "FTZ2"), ("FTP3", "FTZ3"))
_RESONANCES = np.array([ROWS[name] for name in (*FORMANTS, *(name for pair in PAIRS for name in pair))])
_BANDWIDTH_ROWS = {name: ROWS["B" + name[1:]] for name in (*FORMANTS, *(n for pair in PAIRS for n in pair))}
_NOISE_BY_GLOTTIS = np.array([1, 1, CLOSED_NOISE], np.float32)
# Neighbouring resonators have opposite signs, or they would cancel between their peaks.
_SIGNS = np.array([[1], [-1], [1], [-1], [1], [1]], np.float32)


@dataclass(frozen=True, slots=True, kw_only=True)
class KlattSettings:
    """What stays fixed while the frames change."""

    sample_rate: int = 16_000
    source: str = "klglott88"
    updates: str = "pitch"

    def __post_init__(self) -> None:
        check_range("the sample rate", self.sample_rate, *SAMPLE_RATES)
        check_choice("source", self.source, SOURCES)
        check_choice("updates", self.updates, UPDATES)


DEFAULT_SETTINGS = KlattSettings()


class FrameError(RomvoxError):
    """Frames that cannot be synthesised, with the first frame at fault."""

    def __init__(self, cause: str, frame: int = 0, time_s: float = 0.0) -> None:
        super().__init__(cause, frame, time_s)
        self.cause, self.frame, self.time_s = cause, frame, time_s

    def __str__(self) -> str:
        return f"frame {self.frame + 1} (at {self.time_s:.3f} s): {self.cause}"


class _Spans(NamedTuple):
    """Stretches of samples within which nothing changes."""

    edges: Int64s  # in samples; one more than there are spans
    frames: Int64s  # the frame in which each lies
    tracts: Int64s  # the frame that shapes the vocal tract
    opened: Mask  # in the open phase of a cycle
    noise: Floats  # how much of the noise gets through


def synthesise(
    frames: Frames,
    settings: KlattSettings = DEFAULT_SETTINGS,
    *,
    length: int | None = None,
    report: Report = warn,
) -> Floats:
    """Return the sound of `frames` at the settings' sample rate, between -1 and 1.

    It is cut or padded to `length` samples, if that is given. Frames that are out of range, or far too
    loud, raise a `FrameError`. `report` is told of parameters that are set but cannot be heard.
    """
    rate = settings.sample_rate
    highest = check_frames(frames, rate)
    for warning in unheard_parameters(frames, highest, settings.source):
        report(warning)
    step = frames.step_s * rate
    samples = np.zeros(round(len(frames) * step) if length is None else length, np.float32)
    if not len(samples):
        return samples
    voicing, aspiration, frication = amplitude(frames.values[span("AV", "AF")])
    cycles = _add_voicing(samples, frames, voicing, settings)
    edges, clock, held, glottis = _cut_spans(cycles, len(frames), step, len(samples))
    # A cycle that holds its first frame runs past its segment's end, and the next is that much shorter.
    tracts = held if settings.updates == "pitch" else clock
    spans = _Spans(edges, clock, tracts, glottis == 1, _NOISE_BY_GLOTTIS[glottis])
    hiss, breath = noises(rate)
    _add_noise(samples, breath, spans.edges, aspiration[spans.frames] * spans.noise * ASPIRATION_GAIN)

    if highest[span("ANV", "ATV")].any():
        glottal, samples = samples, np.zeros_like(samples)
        _voice_in_parallel(samples, glottal, frames, spans, rate)
    else:
        _voice_in_cascade(samples, frames, spans, rate, highest)
    if highest[ROWS["AF"]]:
        noise = np.zeros_like(samples)
        _add_noise(noise, hiss, spans.edges, frication[spans.frames] * spans.noise * FRICATION_GAIN)
        centres = frames.values[span("F2", "F6")]
        gains = amplitude(frames.values[span("A2F", "AB")]) * _SIGNS
        gains[:-1][highest[span("F2", "F6")] == 0] = 0
        b, c = _band_pass_coefficients(centres, frames.values[span("B2F", "B6F")], rate)
        _parallel(samples, noise, spans.edges, spans.frames, b, c, gains)
    return _limited(samples, step, frames.step_s)


def closures_s(frames: Frames, settings: KlattSettings = DEFAULT_SETTINGS) -> Doubles:
    """Return the time of the glottal closure in each voiced cycle of `synthesise(frames, settings)`."""
    check_frames(frames, settings.sample_rate)
    scratch = np.zeros(round(len(frames) * frames.step_s * settings.sample_rate), np.float32)
    closures = _add_voicing(scratch, frames, amplitude(frames["AV"]), settings)[:, 1]
    return closures[closures < len(scratch)] / settings.sample_rate


def _add_voicing(samples: Floats, frames: Frames, voicing: Floats, settings: KlattSettings) -> Doubles:
    """Fill `samples` with glottal pulses of the amplitudes `voicing`, and return their cycles."""
    rate = settings.sample_rate
    periods, tilts = np.float32(rate) / fluttered_f0(frames), _tilt_poles(frames["TL"], rate)
    opens, gains = frames["OQ"] / np.float32(100), voicing * np.float32(VOICING_GAIN)
    doubling, (flows, shapes) = frames["DI"] / np.float32(100), pulse_shapes(frames, settings.source)
    return _glottal_pulses(
        samples, frames.step_s * rate, periods, opens, gains, tilts, doubling, shapes, flows
    )


def fluttered_f0(frames: Frames) -> Floats:
    """Return each frame's F0 in Hz, with the drift that FL asks for (Hussain et al., equation 5)."""
    turns = np.multiply.outer(FLUTTER_HZ, np.arange(len(frames)) * frames.step_s)
    drift = np.sin((2 * np.pi * turns).astype(np.float32)).sum(axis=0)
    return frames["F0"] * (1 + frames["FL"] * drift / (50 * 100))


def check_frames(frames: Frames, rate: int) -> Floats:
    """Refuse frames that cannot be sounded at `rate` Hz, and return each parameter's highest value."""
    values = frames.values
    if values.dtype != np.float32 or values.ndim != 2 or len(values) != len(PARAMETERS) or not values.size:
        raise RomvoxError(f"frames must be float32, {len(PARAMETERS)} parameters by at least one frame")
    check_range("the frame step in seconds", frames.step_s, *STEPS_S)
    lowest, highest = values.min(axis=1), values.max(axis=1)
    for row in np.flatnonzero(~((lowest >= LOWS) & (highest <= HIGHS))):
        name = list(PARAMETERS)[row]
        if name not in OPTIONAL_FORMANTS or values[row].any():
            frame = int(np.argmin((values[row] >= LOWS[row]) & (values[row] <= HIGHS[row])))
            cause = f"{name} must be from {LOWS[row]:g} to {HIGHS[row]:g}, not {values[row, frame]:g}"
            raise FrameError(cause, frame, frame * frames.step_s)
    for row in _RESONANCES[highest[_RESONANCES] >= rate / 2]:
        frame = int(np.argmax(values[row] >= rate / 2))
        name = list(PARAMETERS)[row]
        cause = f"{name} is {values[row, frame]:g} Hz, but must be below half the sample rate of {rate} Hz"
        raise FrameError(cause, frame, frame * frames.step_s)
    return highest


def _tilt_poles(tilt_db: Floats, rate: int) -> Floats:
    """Return the double pole of a low-pass filter that loses `tilt_db` at TILT_HZ."""
    excess = np.expm1(tilt_db * np.float32(np.log(10) / 20)) / np.float32(
        1 - np.cos(2 * np.pi * TILT_HZ / rate)
    )
    return excess / (1 + excess + np.sqrt(1 + 2 * excess))


def _resonator_coefficients(centres_hz: Floats, bandwidths_hz: Floats, rate: int) -> tuple[Floats, Floats]:
    """Return b and c of the resonators `y = a x + b y1 + c y2` (Klatt, 1980)."""
    radius = np.exp(bandwidths_hz * np.float32(-np.pi / rate))
    return 2 * radius * np.cos(centres_hz * np.float32(2 * np.pi / rate)), -radius * radius


def _band_pass_coefficients(centres_hz: Floats, bandwidths_hz: Floats, rate: int) -> tuple[Floats, Floats]:
    """Return b and c of resonators that have zeros at 0 Hz and at half the sample rate."""
    squared = np.exp(bandwidths_hz * np.float32(-2 * np.pi / rate))
    return (1 + squared) * np.cos(centres_hz * np.float32(2 * np.pi / rate)), -squared


def _upper_resonances(top: Floats, number: int, rate: int) -> tuple[list[float], float]:
    """Continue the formants from the last one up to half the sample rate, as a real tract does.

    Without them the balance of the spectrum would depend on the sample rate.
    """
    spacing = max(float(top.min()) / (number - 0.5), MIN_SPACING_HZ)
    count = max(round(rate / 2 / spacing) - number, 0)
    start = min(spacing * number, rate / 2)
    centres = [start + (index + 0.5) * (rate / 2 - start) / count for index in range(count)]
    return centres, UPPER_BANDWIDTH * spacing


def _mixed_order(count: int) -> list[int]:
    """Order resonators, numbered from the lowest, so that low and high alternate and F1 comes last.

    In order of frequency the signal between them would be steeply tilted, and at high sample rates
    the smallest change of a formant would come out as a blast.
    """
    return sorted(range(count), key=lambda number: -(number * GOLDEN_RATIO % 1))


def _voice_in_cascade(samples: Floats, frames: Frames, spans: _Spans, rate: int, highest: Floats) -> None:
    """Filter `samples` in place by the formants, and by each pole and zero that do not cancel."""
    values = frames.values
    paired = values[span("FNP", "BTZ3")]  # each pole lies above its zero: frequencies, then bandwidths
    differ = (paired[::2] != paired[1::2]).any(axis=1).tolist()
    pairs = [pair for index, pair in enumerate(PAIRS) if differ[index] or differ[index + len(PAIRS)]]
    formants = [name for name in FORMANTS if highest[ROWS[name]]]
    upper, upper_bandwidth = _upper_resonances(frames[formants[-1]], len(formants), rate)
    order = _mixed_order(len(formants) + len(upper))
    names = [zero for _, zero in pairs] + [pole for pole, _ in pairs]
    names += [formants[min(number, len(formants) - 1)] for number in order]
    centres = values[[ROWS[name] for name in names]]
    bandwidths = values[[_BANDWIDTH_ROWS[name] for name in names]]
    for row, number in enumerate(order, 2 * len(pairs)):
        if number >= len(formants):
            centres[row], bandwidths[row] = upper[number - len(formants)], upper_bandwidth
    columns = spans.tracts
    if highest[span("DF1", "DB1")].any():
        centres, bandwidths = np.tile(centres, 2), np.tile(bandwidths, 2)
        centres[-1, len(frames) :] += frames["DF1"]
        bandwidths[-1, len(frames) :] += frames["DB1"]
        columns = columns + len(frames) * spans.opened
    _cascade(samples, spans.edges, columns, *_resonator_coefficients(centres, bandwidths, rate), len(pairs))


def _voice_in_parallel(samples: Floats, glottal: Floats, frames: Frames, spans: _Spans, rate: int) -> None:
    """Give each formant of the voicing its own level, in place of the one that the cascade implies."""
    # The loop runs five resonators at a time, so the tracheal one takes a second pass.
    for levels, names in ((span("ANV", "A4V"), ("FNP", *FORMANTS[:4])), (span("ATV", "ATV"), ("FTP",) * 5)):
        amplitudes = amplitude(frames.values[levels])
        if amplitudes.any():
            count = len(amplitudes)
            centres = frames.values[[ROWS[name] for name in names]]
            bandwidths = frames.values[[_BANDWIDTH_ROWS[name] for name in names]]
            gains = np.zeros((len(names) + 1, len(frames)), np.float32)
            # The source falls by 6 dB an octave. Undoing that makes equal levels give equal peaks.
            gains[:count] = amplitudes * _SIGNS[:count] * centres[:count] / 100
            b, c = _band_pass_coefficients(centres, bandwidths, rate)
            _parallel(samples, glottal, spans.edges, spans.tracts, b, c, gains)


def _limited(samples: Floats, step: float, step_s: float) -> Floats:
    """Turn `samples` down to CEILING if need be. A frame is `step` samples long."""
    peak = max(samples.max(), -samples.min())
    if not peak <= 10 ** (OVERLOAD_DB / 20):
        frame = int(np.argmin(np.abs(samples) <= 10 ** (OVERLOAD_DB / 20)) / step)
        cause = f"the sound is over {OVERLOAD_DB} dB too loud: lower the levels or spread the formants"
        raise FrameError(cause, frame, frame * step_s)
    if peak > CEILING:
        samples *= CEILING / peak
    return samples


# The inner loops. Time is cut into spans: span `s` runs from sample `edges[s]` to `edges[s + 1]`, with
# the coefficients in column `columns[s]`.


def _resonate(drive: Doubles, b: float, c: float, state: list[float]) -> Doubles:
    """Run the feedback half of a resonator on from `state`, its last two outputs."""
    y1, y2 = state
    ringing = []
    for x in drive.tolist():
        y1, y2 = x + c * y2 + b * y1, y1
        ringing.append(y1)
    state[:] = y1, y2
    return np.array(ringing)


def glottal_pulses(
    out: Floats,
    step: float,
    periods: Floats,
    opens: Floats,
    gains: Floats,
    tilts: Floats,
    doubling: Floats,
    shapes: Int64s,
    flows: Doubles,
) -> Doubles:
    """Fill `out`, which is silent, with the slope of the glottal flow.

    A frame is `step` samples long, and holds the period in samples, the open share of it, the gain,
    the tilt filter's double pole, the share of diplophonia, and which row of `flows` is its pulse. A cycle
    keeps the values of the frame in which it opened, even past the end of the voicing. Diplophonia delays
    every other pulse by its share of the closed phase, and takes that share off its amplitude.
    Returns (cycles, 3) times of opening, closing and ending, in samples.
    """
    cycles = []
    state = [0.0, 0.0]
    time = weakening = delay = 0.0  # the last two are those of the coming pulse
    while time < len(out) and (frame := int(time / step + 1e-9)) < len(gains):
        if gains[frame] <= 0:
            time, state, weakening = (frame + 1) * step, [0.0, 0.0], 0.0
            continue
        period, pole = float(periods[frame]), float(tilts[frame])
        width = period * float(opens[frame])
        gain, flow = float(gains[frame]) * width * (1 - pole) ** 2, flows[shapes[frame]]
        if weakening:
            gain, period, weakening = gain * (1 - weakening), max(period - delay, width), 0.0
        else:
            weakening = float(doubling[frame])
            delay = weakening * (period - width)
            period += delay
        start, stop = int(time), min(int(time + period), len(out))
        # Differences of the flow keep a closure's place between two samples.
        phases = (np.arange(start, stop + 1) - time) / width
        slope = np.diff(np.interp(phases, np.linspace(0, 1, len(flow)), flow))
        out[start:stop] = _resonate(gain * slope, 2 * pole, -pole * pole, state)
        cycles.append((time, time + width, time + period))
        time += period
    return np.array(cycles).reshape(-1, 3)


def cut_spans(cycles: Doubles, count: int, step: float, length: int) -> tuple[Int64s, Int64s, Int64s, Int64s]:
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
    held = np.where(states > 0, openings[cycle], frames)
    return np.append(starts, length), frames.astype(np.int64), held, states.astype(np.int64)


def add_noise(out: Floats, noise: Floats, edges: Int64s, gains: Floats) -> None:
    """Add a loop of `noise` to `out`, with one of `gains` for each span."""
    start, stop, lengths = edges[0], edges[-1], np.diff(edges).astype(np.intp)
    out[start:stop] += np.repeat(gains, lengths) * noise[np.arange(start, stop) % len(noise)]


def cascade(signal: Floats, edges: Int64s, columns: Int64s, b: Floats, c: Floats, zeros: int) -> None:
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
                x = _resonate((1 - b1 - c1) * x, b1, c1, state)
        signal[start:stop] = x


def parallel(
    out: Floats, source: Floats, edges: Int64s, columns: Int64s, b: Floats, c: Floats, gains: Floats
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
                total += _resonate(gain * (1 + c1) / 2 * change, b1, c1, state)
        out[start:stop] += total


_glottal_pulses = compiled("romvox.formant.klatt._synthesiser", glottal_pulses)
_cut_spans = compiled("romvox.formant.klatt._synthesiser", cut_spans)
_add_noise = compiled("romvox.formant.klatt._synthesiser", add_noise)
_cascade = compiled("romvox.formant.klatt._synthesiser", cascade)
_parallel = compiled("romvox.formant.klatt._synthesiser", parallel)
