"""A speaker's regression from features to the synthesiser's parameters, and its file."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from romvox.errors import RomvoxError, check_range
from romvox.formant.features.names import FEATURES
from romvox.formant.klatt.frames import FORMANTS, Floats
from romvox.formant.quality import RANGES, VoiceQuality
from romvox.io.jsonfile import read_json

FORMAT, FORMAT_VERSION = "romvox-features", 1
BANDWIDTHS = ("B1", "B2", "B3", "B4", "B5", "B6")
LOGARITHMIC = FORMANTS + BANDWIDTHS  # the regression gives the natural logarithm of these, in Hz
NOISE_LEVELS = ("A2F", "A3F", "A4F", "A5F", "A6F", "AB")
MAPPED = (*LOGARITHMIC, "AV", "TL", *NOISE_LEVELS)
CONSTANT = "1"
MAX_CHARACTERS, MAX_TERMS, MAX_FACTORS, MAX_COEFFICIENT = 1_000_000, 200, 6, 10_000


def term_values(terms: Sequence[str], tracks: np.ndarray) -> np.ndarray:
    """Return (terms, frames) for (features, frames) `tracks`. A term is "1" or a product: "HIGH*BACK"."""
    values = np.ones((len(terms), tracks.shape[1]), tracks.dtype)
    for row, term in zip(values, terms, strict=True):
        for factor in term.split("*") if term != CONSTANT else ():
            row *= tracks[FEATURES.index(factor)]
    return values


@dataclass(frozen=True, eq=False)
class FeatureMapping:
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

    def predict(self, tracks: np.ndarray) -> Floats:
        """Return (MAPPED, frames), in the speaker's own Hz and in dB, for (features, frames) `tracks`."""
        terms, matrix = self._matrix
        values = matrix @ term_values(terms, tracks.astype(np.float32, copy=False))
        logarithms = values[: len(LOGARITHMIC)]
        np.exp(logarithms.clip(0, 20), out=logarithms)
        return values

    @property
    def quality(self) -> VoiceQuality:
        """The voice that sounds most like the speaker."""
        return VoiceQuality(f0_hz=self.f0_hz, formant_scale=self.formant_scale)


def format_mapping(mapping: FeatureMapping) -> str:
    about = {key: getattr(mapping, key) for key in ("name", "credit", "licence", "f0_hz", "formant_scale")}
    coefficients = {
        name: {term: round(value, 4) for term, value in mapping.coefficients[name].items()} for name in MAPPED
    }
    document = {"format": FORMAT, "format_version": FORMAT_VERSION, **about, "coefficients": coefficients}
    return json.dumps(document, indent=1) + "\n"


def find_mapping(voice: str | os.PathLike[str] | None = None) -> Path:  # MOVED
    """Return the file of a speaker's name, of a path, or of the default speaker."""
    from romvox.folders import voices_folder
    from romvox.voices import BUNDLED_FOLDER, DEFAULT_VOICE

    installed = {
        path.stem: path for folder in (BUNDLED_FOLDER, voices_folder()) for path in folder.glob("*.json")
    }
    wanted = DEFAULT_VOICE if voice is None else voice
    if isinstance(wanted, str) and wanted in installed:
        return installed[wanted]
    path = Path(wanted)
    if path.suffix.lower() == ".h5" or (path.name == wanted and not path.suffix):
        raise RomvoxError(
            f"{wanted}: the features engine needs a mapping from `romvox features fit`; "
            f"installed: {', '.join(sorted(installed))}"
        )
    return path


def load_mapping(voice: str | os.PathLike[str] | None = None) -> FeatureMapping:  # MOVED
    return read_mapping(find_mapping(voice))


def read_mapping(path: str | os.PathLike[str]) -> FeatureMapping:
    """Return the mapping in a JSON file that `romvox features fit` wrote, or say what is wrong with it."""
    document = read_json(Path(path), MAX_CHARACTERS, parse_int=float)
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
