"""The experiment of Hussain et al. (section 4): one sentence with more and more breath and flutter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import signal

from romvox.dsp.arrays import Samples
from romvox.errors import RomvoxError
from romvox.formant.engine import KlattEngine
from romvox.formant.quality import VoiceQuality
from romvox.packs import BUNDLED_FOLDER, language_codes, load_pack
from romvox.prosody.planner import plan
from romvox.text.language import load_language
from romvox.utterance import Utterance
from romvox_builder.pages import SPECTROGRAM_TOP_HZ, spectrogram
from romvox_builder.plotting import BLUE, FAINT, draw_dots, draw_line, label_panel, stacked_panels
from romvox_builder.prompts import own_sentences

SENTENCE = "evaluation/quality.txt"  # a language's table of one line
DURATION_S = (0.5, 10.0)  # long enough to fill FINE_WINDOW, and short enough to draw
SAMPLE_RATE = 11_025
BREATHINESS, FLUTTER = (0, 10, 30, 50, 90, 100), (0, 50, 90)  # per cent, as in figures 13 and 18
SPECTROGRAMS = (0, 50, 90)  # the breathiness of figures 15 to 17
PLAIN = VoiceQuality(flutter=0)
LOW_HZ, HIGH_HZ = (0, 1000), (2000, 4000)  # the bands whose balance shows the spectrum flattening
# In samples: one too short to part the harmonics, and one long enough to see them widen.
SMOOTH_WINDOW, FINE_WINDOW = 128, 4096
HARMONICS_TOP_HZ, RANGE_DB = 1500, 60
WAVEFORM_COLUMNS = 660  # about one a pixel
LONGEST_PERIOD_S = 0.0125  # a longer gap between closures is an unvoiced sound


@dataclass(frozen=True, slots=True)
class Rendering:
    """The sentence in one voice quality, at `SAMPLE_RATE`."""

    samples: Samples
    closures_s: Samples

    @property
    def duration_s(self) -> float:
        return len(self.samples) / SAMPLE_RATE

    def spectrum(self, window: int) -> tuple[Samples, Samples]:
        """Return frequencies in Hz and the power spectral density at each."""
        return signal.welch(self.samples, SAMPLE_RATE, nperseg=window, nfft=2 * window, detrend=False)

    def high_band_db(self) -> float:
        """Return the power in `HIGH_HZ` against that in `LOW_HZ`."""
        frequencies_hz, power = self.spectrum(SMOOTH_WINDOW)
        low, high = (power[(frequencies_hz >= a) & (frequencies_hz < b)].sum() for a, b in (LOW_HZ, HIGH_HZ))
        return float(10 * np.log10(high / low))

    def pitch(self) -> tuple[Samples, Samples]:
        """Return the time in seconds and the pitch in Hz of each glottal cycle."""
        periods_s = np.diff(self.closures_s)
        voiced = periods_s < LONGEST_PERIOD_S
        return self.closures_s[1:][voiced], 1 / periods_s[voiced]


def render_sentence(language: str | None = None) -> dict[str, Rendering]:
    """Return every version of a language's sentence by name. The paper's language is the default.

    Flutter is laid on a level pitch, so that it shows.
    """
    code = language or next(code for code in language_codes() if (BUNDLED_FOLDER / code / SENTENCE).is_file())
    pack = load_pack(code)
    lines = own_sentences(pack, SENTENCE)
    if len(lines) != 1:
        raise RomvoxError(
            f"{pack.name} needs one sentence for these figures, in {pack.table(SENTENCE) or SENTENCE}"
        )
    front_end = load_language(code)

    def render(quality: VoiceQuality, intonation: str = "natural") -> Rendering:
        engine = KlattEngine(code, quality=quality, sample_rate=SAMPLE_RATE)
        phrases = list(plan(front_end.sentences(lines[0].text), engine.speaker, intonation=intonation))
        if len(phrases) != 1 or not DURATION_S[0] <= phrases[0].duration_s <= DURATION_S[1]:
            raise lines[0].error("the sentence must be one phrase of {:g} to {:g} s".format(*DURATION_S))
        return _rendering(engine, phrases[0])

    return {
        **{f"breathiness-{level}": render(replace(PLAIN, breathiness=level)) for level in BREATHINESS},
        "whisper": render(replace(PLAIN, whisper=True)),
        **{f"flutter-{level}": render(replace(PLAIN, flutter=level), "flat") for level in FLUTTER},
    }


def _rendering(engine: KlattEngine, utterance: Utterance) -> Rendering:
    # A closure also moves when the open quotient does, which is no change of pitch.
    frames, closures_s = engine.frames(utterance), engine.closures_s(utterance)
    now, before = (
        np.interp(closures_s - lag_s, frames.times_s, frames["OQ"]) for lag_s in (0, LONGEST_PERIOD_S)
    )
    usual = np.median(frames["OQ"])
    return Rendering(
        engine.render(utterance).astype(np.float64),
        closures_s[np.isclose(now, usual) & np.isclose(before, usual)],
    )


def draw_figures(renderings: Mapping[str, Rendering]) -> dict[str, Figure]:
    """Return the five figures of what `render_sentence` gives, by name."""
    breathy = {f"Breathiness {level}%": renderings[f"breathiness-{level}"] for level in BREATHINESS}
    breathy["Whispered"] = renderings["whisper"]
    shown = {f"Breathiness {level}%": renderings[f"breathiness-{level}"] for level in SPECTROGRAMS}
    fluttering = {f"Flutter {level}%": renderings[f"flutter-{level}"] for level in FLUTTER}
    span_s = (0, renderings["whisper"].duration_s)
    waveforms, panels = stacked_panels([0.55] * len(breathy), "Time (s)", span_s)
    _draw_waveforms(panels, breathy)
    return {
        "breathiness-waveforms": waveforms,
        "breathiness-spectra": _flattening(breathy),
        "breathiness-spectrograms": _spectrograms(shown, span_s),
        "flutter-waveforms": _waveforms_and_pitch(fluttering, span_s),
        "flutter-spectra": _widening(fluttering),
    }


def _draw_waveforms(panels: Sequence[Axes], renderings: Mapping[str, Rendering]) -> None:
    """Draw the extremes of each column, which look the same as every sample would."""
    peak = 1.05 * max(float(np.abs(rendering.samples).max()) for rendering in renderings.values())
    for panel, (title, rendering) in zip(panels, renderings.items(), strict=True):
        samples = rendering.samples
        starts = np.linspace(0, len(samples), WAVEFORM_COLUMNS, endpoint=False).astype(int)
        extremes = np.column_stack([side.reduceat(samples, starts) for side in (np.minimum, np.maximum)])
        label_panel(panel, title, (-peak, peak))
        draw_line(panel, np.repeat(starts / SAMPLE_RATE, 2), extremes.ravel())


def _spectrograms(renderings: Mapping[str, Rendering], span_s: tuple[float, float]) -> Figure:
    top_khz = SPECTROGRAM_TOP_HZ // 1000
    figure, panels = stacked_panels([1.3] * len(renderings), "Time (s); kHz upwards", span_s)
    for panel, (title, rendering) in zip(panels, renderings.items(), strict=True):
        image, extent = spectrogram(rendering.samples, SAMPLE_RATE), (0, rendering.duration_s, 0, top_khz)
        panel.imshow(image, "gray", vmin=0, vmax=1, extent=extent, aspect="auto")
        label_panel(panel, title, (0, top_khz), range(top_khz))
    return figure


def _waveforms_and_pitch(renderings: Mapping[str, Rendering], span_s: tuple[float, float]) -> Figure:
    figure, panels = stacked_panels([0.55] * 2 * len(renderings), "Time (s)", span_s)
    _draw_waveforms(panels[::2], renderings)
    middle = round(PLAIN.f0_hz)
    for panel, rendering in zip(panels[1::2], renderings.values(), strict=True):
        times_s, f0_hz = rendering.pitch()
        title = f"The pitch of each cycle, in Hz: its standard deviation is {f0_hz.std():.1f}"
        label_panel(panel, title, (middle - 8, middle + 8), (middle - 5, middle, middle + 5))
        draw_dots(panel, times_s, f0_hz)
    return figure


def _levels_db(rendering: Rendering, window: int) -> tuple[Samples, Samples]:
    frequencies_hz, power = rendering.spectrum(window)
    return frequencies_hz, (10 * np.log10(power / power.max() + 1e-12)).clip(-RANGE_DB)


def _flattening(renderings: Mapping[str, Rendering]) -> Figure:
    """Draw how breath noise flattens the spectrum."""
    plain = _levels_db(next(iter(renderings.values())), SMOOTH_WINDOW)
    label = "Frequency (Hz); power spectral density in dB below its peak; grey has no breathiness"
    figure, panels = stacked_panels([0.55] * len(renderings), label, (0, SAMPLE_RATE / 2))
    for panel, (name, rendering) in zip(panels, renderings.items(), strict=True):
        title = f"{name}: 2 to 4 kHz is {rendering.high_band_db():+.1f} dB against 0 to 1 kHz"
        label_panel(panel, title, (-RANGE_DB, 5), (0, -40))
        draw_line(panel, *plain, FAINT)
        draw_line(panel, *_levels_db(rendering, SMOOTH_WINDOW), BLUE)
    return figure


def _widening(renderings: Mapping[str, Rendering]) -> Figure:
    """Draw how flutter widens the harmonics."""
    label = "Frequency (Hz); power spectral density in dB below its peak"
    figure, panels = stacked_panels([0.9] * len(renderings), label, (0, HARMONICS_TOP_HZ))
    for panel, (title, rendering) in zip(panels, renderings.items(), strict=True):
        label_panel(panel, title, (-RANGE_DB, 5), (0, -20, -40))
        draw_line(panel, *_levels_db(rendering, FINE_WINDOW), BLUE)
    return figure
