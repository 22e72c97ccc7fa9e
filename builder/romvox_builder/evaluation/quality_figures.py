"""The experiment of Hussain et al. (section 4): one Malay sentence with more and more breath and flutter."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from romvox.formant.engine import KlattEngine
from romvox.formant.quality import VoiceQuality
from romvox.prosody.planner import plan
from romvox.text.language import load_language
from romvox_builder.pages.media import SPECTROGRAM_TOP_HZ, spectrogram_url
from romvox_builder.pages.plot import BLUE, FAINT, Panel, svg_figure
from romvox_inventory.decomposition import Samples

SENTENCE = "Sila masukkan ayat."
SAMPLE_RATE = 11_025
BREATHINESS, FLUTTER = (0, 10, 30, 50, 90, 100), (0, 50, 90)  # per cent, as in figures 13 and 18
SPECTROGRAMS = (0, 50, 90)  # the breathiness of figures 15 to 17
PLAIN = VoiceQuality(flutter=0)
LOW_HZ, HIGH_HZ = (0, 1000), (2000, 4000)  # the bands whose balance shows the spectrum flattening
# In samples: one too short to part the harmonics, and one long enough to see them widen.
SMOOTH_WINDOW, FINE_WINDOW = 128, 4096
HARMONICS_TOP_HZ, RANGE_DB = 1500, 60
WAVEFORM_COLUMNS = 660
LONGEST_PERIOD_S = 0.0125  # a longer gap between closures is an unvoiced sound


@dataclass(frozen=True, slots=True)
class Take:
    samples: Samples
    closures_s: Samples

    @property
    def duration_s(self) -> float:
        return len(self.samples) / SAMPLE_RATE

    def spectrum(self, window: int) -> tuple[Samples, Samples]:
        """Return frequencies in Hz and the power spectral density at each."""
        return signal.welch(self.samples, SAMPLE_RATE, nperseg=window, nfft=2 * window, detrend=False)

    def high_band_db(self) -> float:
        frequencies_hz, power = self.spectrum(SMOOTH_WINDOW)
        low, high = (power[(frequencies_hz >= a) & (frequencies_hz < b)].sum() for a, b in (LOW_HZ, HIGH_HZ))
        return float(10 * np.log10(high / low))

    def pitch(self) -> tuple[Samples, Samples]:
        """Return the time and the pitch of each glottal cycle."""
        periods_s = np.diff(self.closures_s)
        voiced = periods_s < LONGEST_PERIOD_S
        return self.closures_s[1:][voiced], 1 / periods_s[voiced]


def _take(quality: VoiceQuality, intonation: str = "natural") -> Take:
    engine = KlattEngine("ms", quality=quality, sample_rate=SAMPLE_RATE)
    (utterance,) = plan(load_language("ms").sentences(SENTENCE), engine.speaker, intonation=intonation)
    # A closure also moves when the open quotient does, which is no change of pitch.
    frames, closures_s = engine.frames(utterance), engine.closures_s(utterance)
    now, before = (
        np.interp(closures_s - lag_s, frames.times_s, frames["OQ"]) for lag_s in (0, LONGEST_PERIOD_S)
    )
    usual = np.median(frames["OQ"])
    return Take(
        engine.render(utterance).astype(np.float64),
        closures_s[np.isclose(now, usual) & np.isclose(before, usual)],
    )


def speak_takes() -> dict[str, Take]:
    """Return every version of the sentence by name. Flutter is laid on a level pitch, so that it shows."""
    return {
        **{f"breathiness-{level}": _take(replace(PLAIN, breathiness=level)) for level in BREATHINESS},
        "whisper": _take(replace(PLAIN, whisper=True)),
        **{f"flutter-{level}": _take(replace(PLAIN, flutter=level), "flat") for level in FLUTTER},
    }


def draw_figures(takes: Mapping[str, Take]) -> dict[str, str]:
    """Return each figure's file name and SVG."""
    breathy = {f"Breathiness {level}%": takes[f"breathiness-{level}"] for level in BREATHINESS}
    breathy["Whispered"] = takes["whisper"]
    fluttering = {f"Flutter {level}%": takes[f"flutter-{level}"] for level in FLUTTER}
    spectrograms = [_spectrogram(f"Breathiness {n}%", takes[f"breathiness-{n}"]) for n in SPECTROGRAMS]
    span_s = (0, takes["whisper"].duration_s)
    flutter_panels = [
        panel for pair in zip(_waveforms(fluttering), _pitches(fluttering), strict=True) for panel in pair
    ]
    return {
        "breathiness-waveforms.svg": svg_figure(SENTENCE, _waveforms(breathy), "Time (s)", span_s),
        "breathiness-spectra.svg": _flattening(breathy),
        "breathiness-spectrograms.svg": svg_figure(SENTENCE, spectrograms, "Time (s); kHz upwards", span_s),
        "flutter-waveforms.svg": svg_figure(SENTENCE, flutter_panels, "Time (s)", span_s),
        "flutter-spectra.svg": _widening(fluttering),
    }


def _waveforms(takes: Mapping[str, Take]) -> list[Panel]:
    """Draw the extremes of each column, which look the same as every sample would."""
    peak = 1.05 * max(float(np.abs(take.samples).max()) for take in takes.values())
    panels = []
    for title, take in takes.items():
        starts = np.linspace(0, len(take.samples), WAVEFORM_COLUMNS, endpoint=False).astype(int)
        extremes = np.column_stack([side.reduceat(take.samples, starts) for side in (np.minimum, np.maximum)])
        panels.append(
            Panel(title, (-peak, peak), 56).add(np.repeat(starts / SAMPLE_RATE, 2), extremes.ravel())
        )
    return panels


def _spectrogram(title: str, take: Take) -> Panel:
    image = spectrogram_url(take.samples, SAMPLE_RATE)
    return Panel(title, (0, SPECTROGRAM_TOP_HZ / 1000), 130, range(6), image=image)


def _pitches(takes: Mapping[str, Take]) -> list[Panel]:
    middle = round(PLAIN.f0_hz)
    panels = []
    for take in takes.values():
        times_s, f0_hz = take.pitch()
        title = f"The pitch of each cycle, in Hz: its standard deviation is {f0_hz.std():.1f}"
        panel = Panel(title, (middle - 8, middle + 8), 56, (middle - 5, middle, middle + 5))
        panels.append(panel.add(times_s, f0_hz, BLUE, dots=True))
    return panels


def _levels_db(take: Take, window: int) -> tuple[Samples, Samples]:
    frequencies_hz, power = take.spectrum(window)
    return frequencies_hz, 10 * np.log10(power / power.max() + 1e-12)


def _flattening(takes: Mapping[str, Take]) -> str:
    plain = _levels_db(next(iter(takes.values())), SMOOTH_WINDOW)
    panels = []
    for name, take in takes.items():
        title = f"{name}: 2 to 4 kHz is {take.high_band_db():+.1f} dB against 0 to 1 kHz"
        panel = Panel(title, (-RANGE_DB, 5), 56, (0, -40)).add(*plain, FAINT)
        panels.append(panel.add(*_levels_db(take, SMOOTH_WINDOW), BLUE))
    label = "Frequency (Hz); power spectral density in dB below its peak; grey has no breathiness"
    return svg_figure(SENTENCE, panels, label, (0, SAMPLE_RATE / 2))


def _widening(takes: Mapping[str, Take]) -> str:
    panels = [
        Panel(title, (-RANGE_DB, 5), 90, (0, -20, -40)).add(*_levels_db(take, FINE_WINDOW), BLUE)
        for title, take in takes.items()
    ]
    label = "Frequency (Hz); power spectral density in dB below its peak"
    return svg_figure(SENTENCE, panels, label, (0, HARMONICS_TOP_HZ))
