"""The three figures of Ferencz et al., redrawn from a real vowel."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import signal

from romvox.diphone.plan import Grains, Plan, Pulses
from romvox.diphone.techniques import load_technique
from romvox.dsp.lpc import cycle_filters, default_order
from romvox.errors import RomvoxError
from romvox_builder.pages.plot import BLUE, FAINT, RED, Panel, svg_figure
from romvox_builder.shift import shift
from romvox_inventory import Voice
from romvox_inventory.decomposition import Decomposition, Samples

PAPER_VOWEL = "o"
CYCLES = 11  # of steady voice: enough to part the harmonics at the lower pitch
CYCLES_DRAWN = 3
GLIDE_PERIODS = 14  # the glide's length, in the recorded period
FACTORS = (1.0, 0.66, 1.5)
PADDING, TOP_HZ, RANGE_DB = 4, 4000, 70
GLOTTAL_TILT_HZ = 300  # LPC flattens the source too; a low-pass from here gives it back its shape
COLOURS = (BLUE, RED, "#136c3a")


@dataclass(frozen=True, slots=True)
class Vowel:
    speech: Decomposition
    cycle: int  # the middle one

    @property
    def period(self) -> float:
        return float(self.speech.periods[self.cycle])

    def inverse_filter(self) -> Samples:
        speech, reach = self.speech, round(3 * self.period)
        closure = round(speech.closures[self.cycle])
        around = speech.waveform(closure - reach, closure + reach)
        return cycle_filters(
            around, np.array([float(reach)]), np.array([self.period]), default_order(speech.sample_rate)
        )[0]

    def repeated(self, times: NDArray[np.float64], periods: Samples, length: int) -> Samples:
        """Superimpose this one response at `times`, with the engine's own code."""
        cycles = np.full((len(times), 1), self.cycle, np.int32)
        pulses = Pulses(times, periods.astype(np.float32), cycles, np.ones(cycles.shape, np.float32))
        silence = Grains(np.zeros((0, 5), np.int64), np.zeros(0, np.float32))
        return load_technique("romvox", self.speech)(Plan(length, pulses, silence))


def steadiest_vowel(speech: Decomposition, name: str, among: Samples | None = None) -> Vowel:
    """Return the run of loud cycles whose pitch and power vary least. `among` marks the cycles allowed."""
    if len(speech.closures) >= CYCLES:
        powers = np.array(
            [np.sum(speech.responses.piece(i) ** 2) + 1e-12 for i in range(len(speech.closures))]
        )
        periods, levels, stretches = (
            sliding_window_view(values, CYCLES)
            for values in (np.log(speech.periods), np.log(powers), speech.stretches)
        )
        usable = stretches[:, 0] == stretches[:, -1]
        if among is not None and (inside := usable & sliding_window_view(among, CYCLES).all(axis=1)).any():
            usable = inside
        if usable.any():
            usable &= levels.mean(axis=1) >= np.percentile(levels.mean(axis=1)[usable], 70, method="lower")
            unrest = 10 * periods.std(axis=1) + levels.std(axis=1)
            return Vowel(speech, int(np.where(usable, unrest, np.inf).argmin()) + CYCLES // 2)
    raise RomvoxError(f"{name}: holds no vowel of {CYCLES} glottal cycles to draw")


def vowel_of(voice: Voice) -> Vowel:
    """Return the paper's vowel if the voice has it, or else any."""
    units = voice.units
    rows = np.searchsorted(units.start, voice.speech.closures, "right").clip(1) - 1
    return steadiest_vowel(voice.speech, voice.name, np.array(voice.phones)[units.phone[rows]] == PAPER_VOWEL)


def draw_figures(vowel: Vowel) -> dict[str, str]:
    """Return each figure's file name and SVG."""
    return {
        "decomposition.svg": _decomposition(vowel),
        "glide.svg": _glide(vowel),
        "harmonics.svg": _harmonics(vowel),
    }


def _around_zero(samples: Samples) -> tuple[float, float]:
    peak = 1.1 * float(np.abs(samples).max()) + 1e-12
    return -peak, peak


def _decomposition(vowel: Vowel) -> str:
    speech, responses = vowel.speech, vowel.speech.responses
    cycles = range(vowel.cycle - 1, vowel.cycle - 1 + CYCLES_DRAWN)
    start = int(responses.starts[cycles[0]] - vowel.period / 2)
    stop = start + round((CYCLES_DRAWN + 2.5) * vowel.period)
    times_ms = 1000 * np.arange(stop - start) / speech.sample_rate
    recorded, inverse = speech.waveform(start, stop), vowel.inverse_filter()
    alone = [
        np.interp(np.arange(start, stop) - responses.starts[i], np.arange(len(piece)), piece, 0, 0)
        for i in cycles
        for piece in [responses.piece(i)]
    ]
    tilt = [1, -np.exp(-2 * np.pi * GLOTTAL_TILT_HZ / speech.sample_rate)]
    source = signal.lfilter(inverse, tilt, speech.waveform(2 * start - stop, stop))[stop - start :]
    scale = _around_zero(np.array([recorded, *alone]))
    excitation = Panel("Its source, by inverse filtering, with three cycles picked out", _around_zero(source))
    excitation.add(times_ms, source, FAINT)
    panels = [
        Panel(f"The recorded vowel, at {speech.sample_rate / vowel.period:.0f} Hz", scale).add(
            times_ms, recorded
        ),
        excitation,
    ]
    for number, (response, colour) in enumerate(zip(alone, COLOURS, strict=True), 1):
        first, last = responses.starts[cycles[number - 1] :][:2] - start
        excitation.add(times_ms[first : last + 1], source[first : last + 1], colour)
        panels.append(
            Panel(f"The damped response of cycle {number}", scale, 56).add(times_ms, response, colour)
        )
    total = Panel("Their sum, over the recording (grey), which also holds the cycles on either side", scale)
    panels.append(total.add(times_ms, recorded, FAINT).add(times_ms, np.sum(alone, axis=0)))
    return svg_figure("A vowel as one damped response a cycle", panels, "Time (ms)", (0, times_ms[-1]))


def _glide(vowel: Vowel) -> str:
    length, rate = round(GLIDE_PERIODS * vowel.period), vowel.speech.sample_rate
    octaves = np.linspace(-1, 1, length)
    turns = np.cumsum(2**octaves / vowel.period)
    times = np.interp(np.arange(0.3, turns[-1]), turns, np.arange(length))
    periods = vowel.period / 2 ** np.interp(times, np.arange(length), octaves)
    one, glide = vowel.repeated(times[:1], periods[:1], length), vowel.repeated(times, periods, length)
    times_ms, scale = 1000 * np.arange(length) / rate, _around_zero(np.array([one, glide]))
    pitch = Panel(
        "Pitch, in octaves from the recorded one; a dot for each closure", (-1.2, 1.2), 60, (-1, 0, 1)
    )
    pitch.add(times_ms[[0, -1]], octaves[[0, -1]], FAINT)
    panels = [
        Panel("One response", scale).add(times_ms, one, BLUE),
        Panel("That response alone, superimposed at ever shorter intervals", scale, 110).add(times_ms, glide),
        pitch.add(1000 * times / rate, np.log2(vowel.period / periods), BLUE, dots=True),
    ]
    return svg_figure("A glide of two octaves from one response", panels, "Time (ms)", (0, times_ms[-1]))


def _spectrum(samples: Samples, period: float, size: int) -> tuple[Samples, NDArray[np.intp]]:
    """Return the levels in dB of `size` samples from the middle, and the bins of their harmonics."""
    middle = samples[(len(samples) - size) // 2 :][:size]
    levels_db = 20 * np.log10(np.abs(np.fft.rfft(middle * np.hanning(size), PADDING * size)) + 1e-12)
    spacing = PADDING * size / period
    reach = np.arange(-round(spacing / 4), round(spacing / 4) + 1)
    near = np.rint(np.arange(spacing, len(levels_db) - spacing, spacing)).astype(int)[:, None] + reach
    return levels_db, near[np.arange(len(near)), levels_db[near].argmax(axis=1)]


def _harmonics(vowel: Vowel) -> str:
    speech, rate = vowel.speech, vowel.speech.sample_rate
    closures = speech.closures[vowel.cycle - CYCLES // 2 :][:CYCLES]
    centre, period = round(closures.mean()), float(np.diff(closures).mean())
    size, top_hz = round(CYCLES * period), min(TOP_HZ, rate // 2)
    recorded = speech.waveform(centre - 2 * size, centre + 2 * size)
    frequencies_hz = np.fft.rfftfreq(PADDING * size, 1 / rate)
    recorded_db, recorded_peaks = _spectrum(recorded, period, size)
    envelope_db = np.interp(frequencies_hz, frequencies_hz[recorded_peaks], recorded_db[recorded_peaks])
    envelope_db -= envelope_db.max()
    panels = []
    for factor in FACTORS:
        samples = recorded if factor == 1 else shift(recorded, rate, pitch=factor)
        levels_db, peaks = _spectrum(samples, period / factor, size)
        peaks = peaks[frequencies_hz[peaks] < top_hz]
        gaps_db = levels_db[peaks] - envelope_db[peaks]
        levels_db -= gaps_db.mean()
        title = f"k = {factor:g}: the new harmonics lie {gaps_db.std():.1f} dB rms from that envelope"
        if factor == 1:
            title = f"The recording, at {rate / period:.0f} Hz, and the envelope through its harmonics"
        panel = Panel(title, (-RANGE_DB, 10), 120, range(0, -RANGE_DB, -20))
        panel.add(frequencies_hz, levels_db, FAINT)
        panel.add(frequencies_hz[recorded_peaks], envelope_db[recorded_peaks], RED)
        panels.append(panel.add(frequencies_hz[peaks], levels_db[peaks], BLUE, dots=True))
    return svg_figure("Harmonics against the envelope", panels, "Frequency (Hz); levels in dB", (0, top_hz))
