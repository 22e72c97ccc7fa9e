"""From features to frames: every sound is a vowel, with a consonant's sources and damping laid over it."""

from itertools import pairwise

import numpy as np

from romvox.formant.features.mapping import MAPPED, FeatureMapping
from romvox.formant.features.names import ASPIRATED, FRICATED, HIGH, NASAL, VOICED
from romvox.formant.klatt.frames import (
    DEFAULTS,
    FORMANTS,
    HIGHS,
    LOWS,
    ROWS,
    Floats,
    Frames,
    amplitude,
    level,
    span,
)

# No vowel shows the regression a closure, towards which F1 falls to the resonance of the tract's walls.
CLOSING_HIGH, CLOSED_F1_HZ = 0.8, 180
# Voicing is weak where the mouth is narrow or shut, and then only its lowest harmonics get out.
MUFFLING_DB, MUFFLING_HZ = 30, 250  # the tilt, and the widening of F2 and F3, as VOICED nears 0
OPEN_GLOTTIS_HZ = 170  # noise alone means an open glottis, which damps F1
FULL_ASPIRATION = 0.355  # AH is 51 dB at ASPIRATED = 1
# In a full nasal the zero all but cancels F1, which leaves the murmur of the nasal pole.
NASAL_F1_HZ, NASAL_ZERO_HZ = 450, 480
MIN_RATIO = 1.08  # between neighbouring formants: where two meet, the cascade rings out
_MAPPED_ROWS = [ROWS[name] for name in MAPPED]


def vowel_formants(tracks: Floats, predicted: Floats, mapping: FeatureMapping) -> Floats:
    """Return a man's F1 to F6 for these positions of the tongue and lips, given the mapping's prediction."""
    formants = predicted[: len(FORMANTS)] / np.float32(mapping.formant_scale)
    closing = ((tracks[HIGH] - CLOSING_HIGH) / (1 - CLOSING_HIGH)).clip(0, 1) ** 2
    formants[0] += closing * (CLOSED_F1_HZ - formants[0])
    for lower, upper in pairwise(formants):
        np.maximum(upper, lower * MIN_RATIO, out=upper)
    return formants


def to_frames(tracks: Floats, mapping: FeatureMapping) -> Frames:
    """Return the frames of (features, frames) `tracks`, scaled to a man's voice as any controller's are."""
    frames = Frames(np.repeat(DEFAULTS[:, None], tracks.shape[1], axis=1))
    predicted = mapping.predict(tracks)
    frames.values[_MAPPED_ROWS] = predicted
    frames.values[span("F1", "F6")] = vowel_formants(tracks, predicted, mapping)

    nasal, voiced = tracks[NASAL], tracks[VOICED]
    frames["F1"] += nasal * (NASAL_F1_HZ - frames["F1"])
    frames["FNZ"] += nasal * (NASAL_ZERO_HZ - frames["FNZ"])
    frames["AV"] = level(amplitude(frames["AV"].clip(0, 80)) * voiced)
    frames["TL"] = np.maximum(frames["TL"], 0) + MUFFLING_DB * (1 - voiced)
    frames.values[span("B2", "B3")] += MUFFLING_HZ * (1 - voiced) * np.minimum(4 * voiced, 1)
    frames["B1"] += OPEN_GLOTTIS_HZ * np.maximum(1 - 3 * voiced, 0)
    frames["AF"] = level(tracks[FRICATED])
    frames["AH"] = level(tracks[ASPIRATED] * FULL_ASPIRATION)
    np.maximum(frames.values, LOWS[:, None], out=frames.values)
    np.minimum(frames.values, HIGHS[:, None], out=frames.values)
    return frames
