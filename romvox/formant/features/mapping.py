"""A speaker's mapping from features to the synthesiser's parameters, and its file.

Every sound is a vowel, whose formants a regression gives, with a consonant's sources and damping laid
over it.
"""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.arrays import Floats, Samples
from romvox.errors import RomvoxError, check_range
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.tables import ASPIRATED, FEATURES, FRICATED, HIGH, NASAL, ROUND, VOICED
from romvox.formant.klatt.frames import DEFAULTS, FORMANTS, HIGHS, LOWS, ROWS, Frames, amplitude, level, span
from romvox.formant.phonation import HIGHEST_FORMANT
from romvox.formant.quality import PRESETS, RANGES, VoiceQuality
from romvox.io.textfile import read_json
from romvox.packs import default_language

FORMAT, FORMAT_VERSION = "romvox-features", 1
BANDWIDTHS = ("B1", "B2", "B3", "B4", "B5", "B6")
LOGARITHMIC = FORMANTS + BANDWIDTHS  # the regression gives the natural logarithm of these, in Hz
NOISE_LEVELS = ("A2F", "A3F", "A4F", "A5F", "A6F", "AB")
MAPPED = (*LOGARITHMIC, "AV", "TL", *NOISE_LEVELS)
CONSTANT = "1"
MAX_CHARACTERS, MAX_TERMS, MAX_FACTORS, MAX_COEFFICIENT = 1_000_000, 200, 6, 10_000

# No vowel shows the regression a closure, towards which F1 falls to the resonance of the tract's walls.
CLOSING_HIGH, CLOSED_F1_HZ = 0.8, 180
LIP_CLOSING = 0.1  # rounded lips narrow the tract as this much HIGH does, which keeps u apart from o
# Voicing is weak where the mouth is narrow or shut, and then only its lowest harmonics get out.
MUFFLING_DB, MUFFLING_HZ = 20, 150  # the tilt, and the widening of F2 and F3, as VOICED nears 0
OPEN_GLOTTIS_HZ = 170  # noise alone means an open glottis, which damps F1
FULL_ASPIRATION = 0.5  # AH is 54 dB at ASPIRATED = 1
# In a full nasal the zero all but cancels F1, which leaves the murmur of the nasal pole.
NASAL_F1_HZ, NASAL_ZERO_HZ = 400, 430
MIN_RATIO = 1.08  # between neighbouring formants: where two meet, the cascade rings out
HIGHEST_F6_HZ = 0.995 * HIGHEST_FORMANT * SAMPLE_RATE
_MAPPED_ROWS = [ROWS[name] for name in MAPPED]


def term_values(terms: Sequence[str], tracks: NDArray[Any]) -> NDArray[Any]:
    """Return (terms, frames) for (features, frames) `tracks`. A term is "1" or a product: "HIGH*BACK"."""
    values = np.ones((len(terms), tracks.shape[1]), tracks.dtype)
    for row, term in zip(values, terms, strict=True):
        for factor in term.split("*") if term != CONSTANT else ():
            row *= tracks[FEATURES.index(factor)]
    return values


@dataclass(frozen=True, eq=False)
class FeatureMapping:
    """A voice for the features engine: one regression for each of MAPPED."""

    name: str
    f0_hz: float  # the speaker's median pitch
    formant_scale: float  # how much higher the speaker's formants lie than a man's
    coefficients: Mapping[str, Mapping[str, float]]  # by parameter, then by term
    credit: str = ""
    licence: str = ""

    @cached_property
    def _matrix(self) -> tuple[list[str], Floats]:
        terms = sorted({term for name in MAPPED for term in self.coefficients[name]})
        rows = [[self.coefficients[name].get(term, 0.0) for term in terms] for name in MAPPED]
        return terms, np.array(rows, np.float32).reshape(len(MAPPED), -1)

    def predict(self, tracks: Samples) -> Floats:
        """Return (MAPPED, frames), in the speaker's own Hz and in dB, for (features, frames) `tracks`."""
        terms, matrix = self._matrix
        values = matrix @ term_values(terms, tracks.astype(np.float32, copy=False))
        logarithms = values[: len(LOGARITHMIC)]
        np.exp(logarithms.clip(0, 20), out=logarithms)
        return values

    @property
    def language(self) -> str:
        """The language that it speaks when none is asked for. A mapping can speak any."""
        return default_language()

    @property
    def sample_rate(self) -> int:
        """The rate of its speech, in Hz."""
        return SAMPLE_RATE

    @property
    def quality(self) -> VoiceQuality:
        """The voice that sounds most like the speaker."""
        return plain_quality(self.f0_hz, self.formant_scale)


def plain_quality(f0_hz: float, formant_scale: float) -> VoiceQuality:
    """Return the plain voice of a speaker. A higher one keeps the glottis open for more of each cycle."""
    man, woman = PRESETS["male"], PRESETS["female"]
    quotient = np.interp(f0_hz, (man.f0_hz, woman.f0_hz), (man.open_quotient, woman.open_quotient))
    return VoiceQuality(f0_hz=f0_hz, formant_scale=formant_scale, open_quotient=round(float(quotient), 1))


def vowel_formants(tracks: Floats, predicted: Floats, mapping: FeatureMapping) -> Floats:
    """Return (6, frames): a man's F1 to F6 in Hz, for `tracks` and what `mapping` has `predicted` of them."""
    formants = predicted[: len(FORMANTS)] / np.float32(mapping.formant_scale)
    narrowing = tracks[HIGH] + LIP_CLOSING * tracks[ROUND]
    closing = ((narrowing - CLOSING_HIGH) / (1 - CLOSING_HIGH)).clip(0, 1) ** 2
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

    # The engine drops a formant that lies too high for it, and F6 is needed for the noise of /s/.
    np.minimum(frames["F6"], np.float32(HIGHEST_F6_HZ / mapping.formant_scale), out=frames["F6"])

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


def format_mapping(mapping: FeatureMapping) -> str:
    """Return the text of a mapping's JSON file."""
    about = {key: getattr(mapping, key) for key in ("name", "credit", "licence", "f0_hz", "formant_scale")}
    coefficients = {
        name: {term: round(value, 4) for term, value in mapping.coefficients[name].items()} for name in MAPPED
    }
    document = {"format": FORMAT, "format_version": FORMAT_VERSION, **about, "coefficients": coefficients}
    return json.dumps(document, indent=1) + "\n"


def read_mapping(path: str | os.PathLike[str]) -> FeatureMapping:
    """Return the mapping in a JSON file that `romvox features fit` wrote, or say what is wrong with it."""
    document = read_json(path, MAX_CHARACTERS, parse_int=float)
    try:
        return _checked(document)
    except RomvoxError as error:
        raise RomvoxError(f"{path}: {error}") from None


def _checked(document: Any) -> FeatureMapping:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise RomvoxError("not a mapping from `romvox features fit`")
    if _field(document, "format_version", float) > FORMAT_VERSION:
        raise RomvoxError("written by a later release of ROMVOX: upgrade")
    for key in ("f0_hz", "formant_scale"):
        check_range(key, _field(document, key, float), *RANGES[key])
    coefficients = {name: _field(_field(document, "coefficients", dict), name, dict) for name in MAPPED}
    check_range("the number of terms", len(set().union(*coefficients.values())), 1, MAX_TERMS)
    for name, terms in coefficients.items():
        for term in terms:
            factors = term.split("*")
            if term != CONSTANT and not (len(factors) <= MAX_FACTORS and set(factors) <= set(FEATURES)):
                raise RomvoxError(f"{name}: {term[:40]!r} is not a product of up to {MAX_FACTORS} features")
            check_range(f"{name}: {term}", _field(terms, term, float), -MAX_COEFFICIENT, MAX_COEFFICIENT)
    name, credit, licence = (_field(document, key, str) for key in ("name", "credit", "licence"))
    return FeatureMapping(name, document["f0_hz"], document["formant_scale"], coefficients, credit, licence)


def _field(document: dict[str, Any], key: str, kind: type) -> Any:
    if not isinstance(document.get(key), kind):
        raise RomvoxError(f"{key} is missing or of the wrong type")
    return document[key]
