"""The three figures of Ferencz et al., redrawn from a real vowel."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from romvox.diphone.plan import Grains, Plan, Pulses
from romvox.diphone.techniques import load_technique
from romvox.dsp.arrays import Doubles, Indices, Mask, Samples
from romvox.dsp.filters import without_rumble
from romvox.dsp.lpc import cycle_filters, default_order
from romvox.errors import RomvoxError
from romvox.io.audio.read import read_audio
from romvox_builder.analysis.decomposition import decompose
from romvox_builder.plotting import BLUE, FAINT, GREEN, RED, draw_dots, draw_line, label_panel, stacked_panels
from romvox_builder.shift import shift
from romvox_inventory import Voice
from romvox_inventory.decomposition import Decomposition

PAPER_VOWEL = "o"
CYCLES = 11  # of steady voice: enough to part the harmonics at the lower pitch
LOUD_PERCENTILE = 70  # a quieter run of cycles would show the room as well as the voice
PITCH_WEIGHT = 10  # of a run's unsteady pitch against its unsteady power, since pitch varies far less
CYCLE_COLOURS = (BLUE, RED, GREEN)  # one for each cycle that is picked out
GLIDE_PERIODS = 14  # the glide's length, in the recorded period
FACTORS = (1.0, 0.66, 1.5)
ZERO_PADDING = 4  # so that a harmonic's peak falls close to a bin
TOP_HZ, RANGE_DB = 4000, 70
GLOTTAL_TILT_HZ = 300  # LPC flattens the source too; a low-pass from here gives it back its shape


@dataclass(frozen=True, slots=True)
class SteadyVowel:
    """A run of `CYCLES` glottal cycles."""

    speech: Decomposition
    cycle: int  # the middle one

    @property
    def period(self) -> float:
        """The middle cycle's length in samples."""
        return float(self.speech.periods[self.cycle])

    def inverse_filter(self) -> Samples:
        """Return the middle cycle's LPC polynomial."""
        speech, reach = self.speech, round(3 * self.period)
        closure = round(speech.closures[self.cycle])
        around = speech.waveform(closure - reach, closure + reach)
        return cycle_filters(
            around, np.array([float(reach)]), np.array([self.period]), default_order(speech.sample_rate)
        )[0]

    def repeated(self, times: Doubles, periods: Samples, length: int) -> Samples:
        """Superpose the middle response at `times`, with the engine's own code. All are in samples."""
        cycles = np.full((len(times), 1), self.cycle, np.int32)
        pulses = Pulses(times, periods.astype(np.float32), cycles, np.ones(cycles.shape, np.float32))
        silence = Grains(np.zeros((0, 5), np.int64), np.zeros(0, np.float32))
        return load_technique("romvox", self.speech)(Plan(length, pulses, silence))


def _steadiest_vowel(speech: Decomposition, name: str, among: Mask | None = None) -> SteadyVowel:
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
            usable &= levels.mean(axis=1) >= np.percentile(
                levels.mean(axis=1)[usable], LOUD_PERCENTILE, method="lower"
            )
            variation = PITCH_WEIGHT * periods.std(axis=1) + levels.std(axis=1)
            return SteadyVowel(speech, int(np.where(usable, variation, np.inf).argmin()) + CYCLES // 2)
    raise RomvoxError(f"{name}: holds no vowel of {CYCLES} glottal cycles to draw")


def vowel_of_voice(voice: Voice) -> SteadyVowel:
    """Return the paper's vowel if the voice has it, or else any."""
    units = voice.units
    rows = np.searchsorted(units.start, voice.speech.closures, "right").clip(1) - 1
    return _steadiest_vowel(
        voice.speech, voice.name, np.array(voice.phones)[units.phone[rows]] == PAPER_VOWEL
    )


def vowel_of_recording(path: str) -> SteadyVowel:
    """Return the steadiest loud vowel of an audio file."""
    samples, rate = read_audio(path)
    return _steadiest_vowel(decompose(without_rumble(samples, rate), rate), path)


def draw_figures(vowel: SteadyVowel) -> dict[str, Figure]:
    """Return the three figures by name."""
    return {"decomposition": _decomposition(vowel), "glide": _glide(vowel), "harmonics": _harmonics(vowel)}


def _around_zero(samples: Samples) -> tuple[float, float]:
    peak = 1.1 * float(np.abs(samples).max()) + 1e-12
    return -peak, peak


def _decomposition(vowel: SteadyVowel) -> Figure:
    """Draw a vowel as one damped response a cycle."""
    speech, responses = vowel.speech, vowel.speech.responses
    cycles = range(vowel.cycle - 1, vowel.cycle - 1 + len(CYCLE_COLOURS))
    start = int(responses.starts[cycles[0]] - vowel.period / 2)
    stop = start + round((len(cycles) + 2.5) * vowel.period)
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

    heights_in = [0.7, 0.7, *[0.55] * len(cycles), 0.7]
    figure, (original, excitation, *singles, total) = stacked_panels(
        heights_in, "Time (ms)", (0, times_ms[-1])
    )
    label_panel(original, f"The recorded vowel, at {speech.sample_rate / vowel.period:.0f} Hz", scale)
    draw_line(original, times_ms, recorded)
    title = "Its source, by inverse filtering, with three cycles picked out"
    label_panel(excitation, title, _around_zero(source))
    draw_line(excitation, times_ms, source, FAINT)
    for index, (panel, colour) in enumerate(zip(singles, CYCLE_COLOURS, strict=True)):
        first, last = responses.starts[cycles[index] :][:2] - start
        draw_line(excitation, times_ms[first : last + 1], source[first : last + 1], colour)
        label_panel(panel, f"The damped response of cycle {index + 1}", scale)
        draw_line(panel, times_ms, alone[index], colour)
    label_panel(
        total, "Their sum, over the recording (grey), which also holds the cycles on either side", scale
    )
    draw_line(total, times_ms, recorded, FAINT)
    draw_line(total, times_ms, np.sum(alone, axis=0))
    return figure


def _glide(vowel: SteadyVowel) -> Figure:
    """Draw a glide of two octaves that is made from one response."""
    length, rate = round(GLIDE_PERIODS * vowel.period), vowel.speech.sample_rate
    octaves = np.linspace(-1, 1, length)
    turns = np.cumsum(2**octaves / vowel.period)
    times = np.interp(np.arange(0.3, turns[-1]), turns, np.arange(length))
    periods = vowel.period / 2 ** np.interp(times, np.arange(length), octaves)
    one, glide = vowel.repeated(times[:1], periods[:1], length), vowel.repeated(times, periods, length)
    times_ms, scale = 1000 * np.arange(length) / rate, _around_zero(np.array([one, glide]))

    figure, (single, repeated, pitch) = stacked_panels([0.7, 1.1, 0.6], "Time (ms)", (0, times_ms[-1]))
    label_panel(single, "One response", scale)
    draw_line(single, times_ms, one, BLUE)
    label_panel(repeated, "That response alone, superimposed at ever shorter intervals", scale)
    draw_line(repeated, times_ms, glide)
    title = "Pitch, in octaves from the recorded one; a dot for each closure"
    label_panel(pitch, title, (-1.2, 1.2), (-1, 0, 1))
    draw_line(pitch, times_ms[[0, -1]], octaves[[0, -1]], FAINT)
    draw_dots(pitch, 1000 * times / rate, np.log2(vowel.period / periods))
    return figure


def _spectrum(samples: Samples, period: float, size: int) -> tuple[Samples, Indices]:
    """Return the levels in dB of `size` samples from the middle, and the bins of their harmonics."""
    middle = samples[(len(samples) - size) // 2 :][:size]
    levels_db = 20 * np.log10(np.abs(np.fft.rfft(middle * np.hanning(size), ZERO_PADDING * size)) + 1e-12)
    spacing = ZERO_PADDING * size / period
    reach = np.arange(-round(spacing / 4), round(spacing / 4) + 1)
    near = np.rint(np.arange(spacing, len(levels_db) - spacing, spacing)).astype(int)[:, None] + reach
    return levels_db, near[np.arange(len(near)), levels_db[near].argmax(axis=1)]


def _harmonics(vowel: SteadyVowel) -> Figure:
    """Draw the harmonics of the shifted vowel against the envelope of the recorded one."""
    speech, rate = vowel.speech, vowel.speech.sample_rate
    closures = speech.closures[vowel.cycle - CYCLES // 2 :][:CYCLES]
    centre, period = round(closures.mean()), float(np.diff(closures).mean())
    size, top_hz = round(CYCLES * period), min(TOP_HZ, rate // 2)
    recorded = speech.waveform(centre - 2 * size, centre + 2 * size)
    frequencies_hz = np.fft.rfftfreq(ZERO_PADDING * size, 1 / rate)
    recorded_db, recorded_peaks = _spectrum(recorded, period, size)
    envelope_db = np.interp(frequencies_hz, frequencies_hz[recorded_peaks], recorded_db[recorded_peaks])
    envelope_db -= envelope_db.max()

    figure, panels = stacked_panels([1.2] * len(FACTORS), "Frequency (Hz); levels in dB", (0, top_hz))
    for panel, factor in zip(panels, FACTORS, strict=True):
        samples = recorded if factor == 1 else shift(recorded, rate, pitch=factor)
        levels_db, peaks = _spectrum(samples, period / factor, size)
        peaks = peaks[frequencies_hz[peaks] < top_hz]
        gaps_db = levels_db[peaks] - envelope_db[peaks]
        levels_db -= gaps_db.mean()
        title = f"k = {factor:g}: the new harmonics lie {gaps_db.std():.1f} dB rms from that envelope"
        if factor == 1:
            title = f"The recording, at {rate / period:.0f} Hz, and the envelope through its harmonics"
        label_panel(panel, title, (-RANGE_DB, 10), range(0, -RANGE_DB, -20))
        draw_line(panel, frequencies_hz, levels_db.clip(-RANGE_DB), FAINT)
        draw_line(panel, frequencies_hz[recorded_peaks], envelope_db[recorded_peaks], RED)
        draw_dots(panel, frequencies_hz[peaks], levels_db[peaks])
    return figure
