"""How far a sound is from what was asked of it. docs/comparing.md defines each measure."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import soxr
from numpy.typing import NDArray

from romvox.dsp.arrays import Indices, Samples
from romvox.errors import import_extra
from romvox_builder.analysis.pitch import STEP_S

RATE = 16_000  # every measure takes samples at this rate, and pitch at intervals of STEP_S
FFT_SIZE = 2048
LOWEST_F0_HZ = 40.0  # five of its periods fill a transform
ON_PITCH_CENTS = 50
ENVELOPE_PERIODS = 3  # in a window: fewer would ripple with the cycles, and more would blur a transition
ENVELOPE_TOP_HZ, ENVELOPE_POINTS = 5000.0, 64
ENVELOPE_RANGE_DB = 60  # valleys deeper than this below a frame's peak hold only background noise
HNR_PERIODS = 3
HNR_SEARCH = 0.04  # how far the tracker's period may be out, as a share of it
HNR_OVERSAMPLING = 8  # a lag of whole samples would count high harmonics as noise
HNR_LIMIT_DB = 40  # so that one perfectly periodic frame cannot rule the mean
FRAMES_AT_ONCE = 256  # bounds the memory that a long sound takes
PESQ_S = (0.5, 30.0)  # it finds no utterance in less, and has room for only 50 of them

MATCHED_LOUDNESS_DB, MATCHED_PEAK = -23.0, 0.98
LOUDNESS_BLOCK_S, LOUDNESS_GATE_DB = 0.1, -10.0  # a block this far under the mean is a pause
# The K weighting of ITU-R BS.1770, to within half a decibel: a low cut, and a shelf for the head.
LOW_CUT_HZ, SHELF_HZ, SHELF_DB = 38.1, 1680.0, 4.0


class Measure(NamedTuple):
    label: str
    better: int  # 1 if higher is better, -1 if lower is, 0 if neither is
    meaning: str


MEASURES = {
    "envelope_db": Measure(
        "Envelope distortion (dB)", -1, "How far the change of pitch moved the spectral envelope."
    ),
    "pitch_error_cents": Measure("Pitch error (cents)", -1, "The median distance from the pitch asked for."),
    "on_pitch_percent": Measure(
        "On pitch (%)",
        1,
        f"The frames that should be voiced and are within {ON_PITCH_CENTS} cents. Pitch is measured with "
        "ROMVOX's own tracker, which favours its own engines over Praat and WORLD.",
    ),
    "hnr_db": Measure(
        "HNR (dB)", 0, "Harmonics-to-noise ratio: too low is hoarse, too high is buzzy. It rises with pitch."
    ),
    "pesq": Measure("Round-trip PESQ", 1, "Wide-band PESQ, 1 to 4.64, after shifting there and back again."),
    "cer_percent": Measure(
        "Recogniser error (%)", -1, "Character errors made by Whisper: a machine's score, not a listener's."
    ),
}


def at_measuring_rate(samples: Samples, sample_rate: int) -> Samples:
    """Return `samples` at `RATE`. Unlike `dsp.resample`, this never clips, which would add distortion."""
    return soxr.resample(np.asarray(samples, np.float64), sample_rate, RATE)


def pitch_errors(f0_hz: Samples, target_hz: Samples) -> tuple[float | None, float | None]:
    """Return the median error in cents, and the percentage of the target's voiced frames on pitch.

    Both tracks have a value every `STEP_S`, and 0 where unvoiced. A score with no frames is None.
    """
    wanted = np.flatnonzero(target_hz)
    got_hz = np.pad(f0_hz, (0, len(target_hz)))[wanted]
    cents = 1200 * np.abs(np.log2(got_hz[got_hz > 0] / target_hz[wanted][got_hz > 0]))
    return (
        float(np.median(cents)) if len(cents) else None,
        float(100 * np.sum(cents <= ON_PITCH_CENTS) / len(wanted)) if len(wanted) else None,
    )


def _voiced_frames(f0_hz: Samples) -> Iterator[Indices]:
    """Yield every second voiced frame, in batches of bounded size."""
    frames = 2 * np.flatnonzero(f0_hz[::2])
    for start in range(0, len(frames), FRAMES_AT_ONCE):
        yield frames[start : start + FRAMES_AT_ONCE]


def _spectra(samples: Samples, centres: Samples, widths: Samples) -> NDArray[np.complex128]:
    """Return the spectrum under a Hann window at each centre. Both are given in samples."""
    offsets = np.arange(-int(widths.max()) // 2, int(widths.max()) // 2 + 1)
    places = np.rint(centres).astype(int)[:, None] + offsets
    windows = np.cos(np.pi * (offsets / widths[:, None]).clip(-0.5, 0.5)) ** 2
    pieces = samples.take(places, mode="clip")
    pieces = pieces - np.average(pieces, axis=1, weights=windows, keepdims=True)
    return np.fft.rfft(pieces * windows, FFT_SIZE)


def envelope_distortion(
    samples: Samples, reference: Samples, target_hz: Samples, factor: float
) -> float | None:
    """Return the mean distance in dB between the envelopes of a reference and its shift by `factor`.

    Both sounds are at `RATE`. `target_hz` is the shifted pitch at every `STEP_S`, and 0 where unvoiced.
    Both spectra are smoothed over the old and the new harmonic spacing, so neither keeps any ripple and
    both lose the same detail. No all-pole model is assumed, since that would favour the engines built on one.
    """
    lags_s = np.fft.fftfreq(FFT_SIZE, RATE / FFT_SIZE)
    distances = []
    for frames in _voiced_frames(target_hz):
        low_hz, high_hz = np.sort(
            np.maximum([target_hz[frames], target_hz[frames] / factor], LOWEST_F0_HZ), 0
        )
        smoothing = np.sinc(low_hz[:, None] * lags_s) * np.sinc(high_hz[:, None] * lags_s)
        # Evenly spaced in mels, from the first harmonic that both have.
        points_hz = np.geomspace(700 + high_hz, 700 + ENVELOPE_TOP_HZ, ENVELOPE_POINTS, axis=1) - 700
        bins = np.rint(points_hz * FFT_SIZE / RATE).astype(int)
        levels_db = []
        for signal in (samples, reference):
            power = np.abs(_spectra(signal, frames * STEP_S * RATE, ENVELOPE_PERIODS * RATE / low_hz)) ** 2
            envelope = np.take_along_axis(np.abs(np.fft.rfft(np.fft.irfft(power) * smoothing)), bins, axis=1)
            floor = envelope.max(axis=1, keepdims=True) * 10 ** (-ENVELOPE_RANGE_DB / 10) + 1e-20
            levels_db.append(10 * np.log10(envelope + floor))
        distances.append(np.std(levels_db[0] - levels_db[1], axis=1))  # which leaves out the overall level
    return float(np.concatenate(distances).mean()) if distances else None


def harmonics_to_noise(samples: Samples, f0_hz: Samples) -> float | None:
    """Return the voiced frames' mean ratio in dB, from how well each matches itself one period later.

    `samples` are at `RATE`, and `f0_hz` has a value every `STEP_S`. With no voiced frame, return None.
    """
    ratios_db = []
    for frames in _voiced_frames(f0_hz):
        periods = RATE / np.maximum(f0_hz[frames], LOWEST_F0_HZ)
        early, late = (
            _spectra(samples, frames * STEP_S * RATE + side * periods, HNR_PERIODS * periods)
            for side in (-0.5, 0.5)
        )
        # The tracker's period is a little out, so the best match is sought between the samples around it.
        correlations = HNR_OVERSAMPLING * np.fft.irfft(early * late.conj(), HNR_OVERSAMPLING * FFT_SIZE)
        lags = np.abs(np.fft.fftfreq(correlations.shape[1], 1 / FFT_SIZE))
        peaks = correlations.max(axis=1, where=lags <= 1 + HNR_SEARCH * periods[:, None], initial=0)
        energies = [np.fft.irfft(np.abs(spectra) ** 2)[:, 0] for spectra in (early, late)]
        margin = 10 ** (-HNR_LIMIT_DB / 10)
        periodic = (peaks / np.sqrt(energies[0] * energies[1] + 1e-40)).clip(margin, 1 - margin)
        ratios_db.append(10 * np.log10(periodic / (1 - periodic)))
    return float(np.concatenate(ratios_db).mean()) if ratios_db else None


def pesq_score(samples: Samples, reference: Samples) -> float | None:
    """Return wide-band PESQ for two sounds at `RATE`, or None if it hears no speech.

    A long sound is scored in parts, and gets their mean.
    """
    pesq = import_extra("pesq", "peers")
    length = min(len(samples), len(reference))
    parts = int(np.ceil(length / (PESQ_S[1] * RATE))) if length >= PESQ_S[0] * RATE else 0
    scores = []
    for index in range(parts):
        part = slice(index * length // parts, (index + 1) * length // parts)
        if reference[part].any() and samples[part].any():
            scores.append(pesq.pesq(RATE, reference[part], samples[part], "wb", pesq.PesqError.RETURN_VALUES))
    heard = [score for score in scores if score > 0]  # an error is a negative code
    return float(np.mean(heard)) if heard else None


def loudness_db(samples: Samples, sample_rate: int) -> float:
    """Return the K-weighted level, in dB from full scale, of the parts that are not pauses."""
    size = round(LOUDNESS_BLOCK_S * sample_rate)
    frequencies_hz = np.fft.rfftfreq(len(samples), 1 / sample_rate)
    shelf = (frequencies_hz / SHELF_HZ) ** 4
    gains = np.sqrt((1 + 10 ** (SHELF_DB / 10) * shelf) / (1 + shelf))
    gains *= frequencies_hz**2 / (frequencies_hz**2 + LOW_CUT_HZ**2)
    weighted = np.fft.irfft(np.fft.rfft(samples) * gains, len(samples))
    powers = np.mean(np.pad(weighted, (0, -len(samples) % size)).reshape(-1, size) ** 2, axis=1)
    return float(
        10 * np.log10(powers[powers >= powers.mean() * 10 ** (LOUDNESS_GATE_DB / 10)].mean() + 1e-20)
    )


def match_loudness(sounds: Sequence[tuple[Samples, int]]) -> list[Samples]:
    """Bring (samples, sample rate) pairs to one loudness, low enough that none of them clips.

    Listeners prefer the louder of two sounds, and can tell them apart by it.
    """
    even = [
        samples * 10 ** ((MATCHED_LOUDNESS_DB - loudness_db(samples, rate)) / 20) for samples, rate in sounds
    ]
    headroom = MATCHED_PEAK / max(MATCHED_PEAK, *(np.abs(samples).max() for samples in even))
    return [samples * headroom for samples in even]
