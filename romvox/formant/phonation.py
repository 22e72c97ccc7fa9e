"""Give any controller's frames a voice quality: a size, and modal, breathy or whispered phonation."""

import numpy as np

from romvox.dsp.arrays import Floats
from romvox.formant.control import phone_edges
from romvox.formant.klatt.frames import FORMANTS, PARAMETERS, ROWS, Frames, amplitude, level, span
from romvox.formant.quality import RANGES, VoiceQuality
from romvox.phones import VOWELS
from romvox.utterance import Utterance

# What full breathiness does. Breath noise is then about as strong as what is left of the voicing.
BREATHY_OQ, BREATHY_TILT_DB, BREATHY_B1_HZ, BREATHY_NOISE, BREATHY_VOICING = 90, 12, 80, 0.8, 0.45
ONSET_BREATHINESS, ONSET_S = 0.7, 0.06  # where a vowel after /h/ starts, and how long it takes to clear
WHISPER_NOISE, WHISPER_F1, WHISPER_B1_HZ, WHISPER_B2_HZ = 0.7, 1.1, 130, 40  # the glottis stays open
OPEN_F1, OPEN_B1_HZ = 0.1, 400  # Hussain et al., section 2.2.5
# A zero that lies on its pole would cancel it, so coupling moves each a little higher.
TRACHEAL_PAIRS = (("FTP", "FTZ"), ("FTP2", "FTZ2"), ("FTP3", "FTZ3"))
TRACHEAL_SEPARATION = 1.07
LEVEL_F0_HZ = 120  # more pulses a second are louder, so higher voices are turned down to match this one
HIGHEST_FORMANT = 0.47  # of the sample rate: the highest that a formant may lie


def apply_quality(frames: Frames, quality: VoiceQuality, utterance: Utterance | None = None) -> None:
    """Change the `frames` of a man's plain voice to `quality`, in place.

    Vowels start breathily after /h/ only if the `utterance` is given.
    """
    if quality.formant_scale != 1:
        frames.values[span("F1", "F6")] *= quality.formant_scale
        frames.values[span("FNP", "FNZ")] *= quality.formant_scale
    frames["FL"] = quality.flutter
    frames["OQ"] += quality.open_quotient - PARAMETERS["OQ"].default
    frames["TL"] += quality.tilt_db
    if quality.source == "lf":
        frames["SQ"] = np.clip(
            frames["SQ"] + quality.speed_quotient - PARAMETERS["SQ"].default, *RANGES["speed_quotient"]
        )
    if quality.diplophonia:
        frames["DI"] = np.maximum(frames["DI"], quality.diplophonia)
    if quality.f0_hz > LEVEL_F0_HZ:
        frames["AV"] = np.maximum(frames["AV"] - 10 * np.log10(quality.f0_hz / LEVEL_F0_HZ), 0)
    breathiness = np.full(len(frames), quality.breathiness / 100, np.float32)
    if quality.breathy_onset and utterance is not None:
        _add_onsets(breathiness, utterance, frames.step_s)
    if breathiness.any():
        _breathe(frames, breathiness)
    if quality.whisper:
        _whisper(frames)
    if quality.tracheal:
        for pole, zero in TRACHEAL_PAIRS:
            frames[zero] = frames[pole] * TRACHEAL_SEPARATION
    if quality.open_phase:
        frames["DF1"], frames["DB1"] = frames["F1"] * OPEN_F1, OPEN_B1_HZ
    for name in ("AH", "OQ", "TL", "B1", "B2", "DF1"):
        track = frames[name]
        np.minimum(np.maximum(track, PARAMETERS[name].low), PARAMETERS[name].high, out=track)


def fit_to_rate(frames: Frames, sample_rate: int) -> None:
    """Drop, in place, the formants that `sample_rate` cannot carry. Their noise goes to the next below."""
    top = HIGHEST_FORMANT * sample_rate
    formants = frames.values[span("F1", "F6")]
    if formants.max() <= top:
        return
    for number in (6, 5, 4):
        name, noise, lower = FORMANTS[number - 1], f"A{number}F", f"A{number - 1}F"
        if frames[name].min() > top:
            frames[name] = 0
            frames[lower] = np.maximum(frames[lower], frames[noise] - 6)
    np.minimum(formants, top, out=formants)


def _add_onsets(breathiness: Floats, utterance: Utterance, step_s: float) -> None:
    symbols = [phone.symbol for phone in utterance.phones]
    if "h" not in symbols:
        return
    edges = phone_edges(utterance)
    fading = np.linspace(ONSET_BREATHINESS, 0, round(ONSET_S / step_s), endpoint=False)
    for index in range(1, len(symbols)):
        if symbols[index - 1] == "h" and symbols[index] in VOWELS:
            onset = breathiness[edges[index] : edges[index + 1]][: len(fading)]
            onset[:] = np.maximum(onset, fading[: len(onset)])


def _breathe(frames: Frames, amount: Floats) -> None:
    voicing = amplitude(frames["AV"])
    _aspirate(frames, voicing * amount * BREATHY_NOISE)
    frames["AV"] = level(voicing * (1 - amount * (1 - BREATHY_VOICING)))
    frames["OQ"] += amount * np.maximum(BREATHY_OQ - frames["OQ"], 0)
    frames["TL"] += amount * BREATHY_TILT_DB
    frames["B1"] += amount * BREATHY_B1_HZ


def _whisper(frames: Frames) -> None:
    _aspirate(frames, amplitude(frames["AV"]) * WHISPER_NOISE)
    frames.values[ROWS["AV"]] = 0
    frames["F1"] *= WHISPER_F1
    frames["B1"] += WHISPER_B1_HZ
    frames["B2"] += WHISPER_B2_HZ


def _aspirate(frames: Frames, noise: Floats) -> None:
    """Add breath noise. Tilt does not filter it, so it is weakened where voicing is muffled."""
    muffling = np.exp(frames["TL"] * np.float32(-np.log(10) / 40))
    frames["AH"] = level(np.hypot(amplitude(frames["AH"]), noise * muffling))
