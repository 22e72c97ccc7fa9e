"""Fit a speaker's mapping: first the vowel under every sound, then the levels that are laid over it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from romvox.errors import RomvoxError, warn
from romvox.formant.features.articulator import VOCOIDS, Articulator
from romvox.formant.features.mapping import (
    BANDWIDTHS,
    CONSTANT,
    LOGARITHMIC,
    MAPPED,
    NOISE_LEVELS,
    FeatureMapping,
)
from romvox.formant.features.names import ASPIRATED, BACK, FRICATED, HIGH, TENSE, VOICED
from romvox.formant.klatt.frames import FORMANTS, FULL_DB, PARAMETERS
from romvox.formant.klatt.sources import Doubles
from romvox.formant.quality import RANGES
from romvox.phones import VOWELS
from romvox_builder.fitting.features.levels import QUIET_DB, noise_levels, voicing_levels
from romvox_builder.fitting.features.observe import Observations, Sample
from romvox_builder.fitting.features.regression import MIN_TOKENS, Point, crossed_r2, grouped, regress

VOWEL = ("HIGH", "BACK", "ROUND", "TENSE")
SONORANT = (*VOWEL, "NASAL", "CORONAL")
PLACE = (
    *("BACK", "BACK*BACK", "ROUND", "LABIAL", "CORONAL", "STRIDENT", "ANTERIOR"),
    *("STRIDENT*ANTERIOR", "LABIAL*STRIDENT", "ANTERIOR*BACK", "ANTERIOR*BACK*BACK"),
)
TERMS: dict[str, Sequence[str]] = {
    **dict.fromkeys(FORMANTS, VOWEL),
    **dict.fromkeys((*BANDWIDTHS, "AV", "TL"), SONORANT),
    **dict.fromkeys(NOISE_LEVELS, PLACE),
}
NOISES = frozenset("ptkfsʃ")  # each is the chief witness of one set of binary features
CLEAR_SHARE = 0.5  # of a vowel's tokens, the longest, are taken to have reached their target
MIN_SPAN = 0.5  # of HIGH and of BACK among the vowels that were heard
VOWEL_DB = FULL_DB  # the mean AV of the vowels
NOISE_EMPHASIS_DB = 3.0  # a median over running speech is weaker than a clearly spoken consonant
NARROWEST = 0.35  # of the pitch: a bandwidth measured as less is that of one harmonic, not of the formant


class Quality(NamedTuple):
    """How much of one parameter's variance the regression explains. NaN where that cannot be said."""

    sounds: int
    fitted: float
    other_recordings: float  # each half of the corpus predicted from the other
    other_phones: float  # each phone predicted from the rest


def fit_mapping(seen: Observations, name: str) -> tuple[FeatureMapping, dict[str, Quality]]:
    scale, f0_hz = (
        round(float(np.clip(getattr(seen, key), *RANGES[key])), digits)
        for key, digits in (("formant_scale", 3), ("f0_hz", 1))
    )
    usual = {key: PARAMETERS[key].default * (scale if key in FORMANTS else 1) for key in LOGARITHMIC}
    points = _resonance_points(seen)
    _check_vowels(points["F1"], name)
    fits = {key: regress(points[key], TERMS[key], float(np.log(usual[key]))) for key in LOGARITHMIC}
    levels = {key: {CONSTANT: QUIET_DB if key == "AV" else 0.0} for key in MAPPED if key not in fits}
    tract = FeatureMapping(name, f0_hz, scale, levels | {key: fit.coefficients for key, fit in fits.items()})
    points = _level_points(seen, tract)
    if unheard := sorted(NOISES - {point.symbol for point in points["AB"]}):
        warn(f"{name}: too few of {', '.join(unheard)} to measure, so their noise is guessed")
    fits |= {key: regress(points[key], TERMS[key], 0.0 if key == "TL" else QUIET_DB) for key in levels}

    odd, even = (_resonance_points(half) | _level_points(half, tract) for half in seen.halves())
    report = {
        key: Quality(
            fit.points, fit.fitted_r2, crossed_r2(odd[key], even[key], TERMS[key]), fit.other_phones_r2
        )
        for key, fit in fits.items()
    }
    return replace(tract, coefficients={key: fit.coefficients for key, fit in fits.items()}), report


def _check_vowels(points: list[Point], name: str) -> None:
    if not points or np.ptp([point.features[[HIGH, BACK]] for point in points], axis=0).min() < MIN_SPAN:
        raise RomvoxError(
            f"{name}: too few vowels: open, close, front and back ones must each be heard {MIN_TOKENS} times"
        )


def _clear(durations_s: Sequence[float]) -> np.ndarray:
    return np.array(durations_s) >= np.quantile(durations_s, 1 - CLEAR_SHARE)


def _resonance_points(seen: Observations) -> dict[str, list[Point]]:
    """Return the logarithms of each sonorant's median frequencies and bandwidths."""
    points: dict[str, list[Point]] = {key: [] for key in LOGARITHMIC}

    def add(symbol: str, features: Doubles, keys: Sequence[str], rows: Doubles) -> None:
        for key, column in zip(keys, rows.T, strict=True):
            found = column[np.isfinite(column)]
            # The peaks of a nasal or a lateral are not those of the vowel beneath it.
            if len(found) > 1 and (symbol in VOCOIDS or key in BANDWIDTHS):
                hz = max(float(np.median(found)), NARROWEST * seen.f0_hz)
                points[key].append(Point(symbol, features, float(np.log(hz)), len(found)))

    articulator = Articulator()
    known = (token for token in seen.tokens if token.context.phone in articulator.tables.phones)
    for tokens in grouped(((token.context.phone, token.context.stressed), token) for token in known):
        context = tokens[0].context
        features = articulator.targets(context.phone, context.stressed, None, None)[0]
        if features[VOICED] > 0.5 and not features[FRICATED]:
            rows = np.array([[*token.formants_hz, *token.bandwidths_hz] for token in tokens])
            clear = _clear([token.duration_s for token in tokens])
            add(context.phone, features, (*FORMANTS[:3], *BANDWIDTHS[:3]), rows[clear])
    for samples in _sonorants(seen):
        rows = np.array([sample.upper_hz for sample in samples])
        add(samples[0].symbol, _mean_features(samples), (*FORMANTS[3:], *BANDWIDTHS[3:]), rows)
    return points


def _level_points(seen: Observations, mapping: FeatureMapping) -> dict[str, list[Point]]:
    points: dict[str, list[Point]] = {key: [] for key in ("AV", "TL", *NOISE_LEVELS)}
    for samples in _sonorants(seen):
        symbol, features = samples[0].symbol, _mean_features(samples)
        gain_db, tilt_db = voicing_levels(features, _median_spectrum(samples), mapping, seen.top_hz)
        points["AV"].append(Point(symbol, features, QUIET_DB + gain_db, len(samples)))
        points["TL"].append(Point(symbol, features, tilt_db, len(samples)))
    vowels_db = [point.value for point in points["AV"] if point.symbol in VOWELS]
    shift_db = VOWEL_DB - float(np.mean(vowels_db or [QUIET_DB]))
    points["AV"] = [replace(point, value=point.value + shift_db) for point in points["AV"]]
    # The noise of /h/ is breath, which the vowel shapes.
    noises = (sample for sample in seen.samples if sample.features[FRICATED] >= sample.features[ASPIRATED])
    for samples in grouped(((s.symbol, s.beside), s) for s in noises if s.features[FRICATED]):
        features = _mean_features(samples)
        wanted_db = _median_spectrum(samples) + shift_db + NOISE_EMPHASIS_DB
        levels_db = noise_levels(features, wanted_db, mapping, seen.top_hz)
        for key, level_db in zip(NOISE_LEVELS, levels_db, strict=True):
            points[key].append(Point(samples[0].symbol, features, level_db, len(samples)))
    return points


def _sonorants(seen: Observations) -> list[list[Sample]]:
    return grouped(((s.symbol, s.features[TENSE]), s) for s in seen.samples if s.features[VOICED])


def _mean_features(samples: list[Sample]) -> Doubles:
    return np.mean([sample.features for sample in samples], axis=0)


def _median_spectrum(samples: list[Sample]) -> Doubles:
    return np.median([sample.spectrum_db for sample in samples], axis=0)


def format_report(report: Mapping[str, Quality]) -> Iterator[str]:
    def row(label: str, sounds: object, *shares: float) -> str:
        cells = ("-" if np.isnan(share) else f"{100 * share:.1f}" for share in shares)
        return f"{label:10}{sounds:>7}" + "".join(f"{cell:>18}" for cell in cells)

    yield "R² in per cent: fitted, and cross-validated in two ways"
    yield f"{'parameter':10}{'sounds':>7}{'fitted':>18}{'other recordings':>18}{'other phones':>18}"
    for key in MAPPED:
        yield row(key, *report[key])
    for label, keys in (("F1-F6", FORMANTS), ("B1-B6", BANDWIDTHS), ("A2F-AB", NOISE_LEVELS)):
        yield row(label, "mean", *np.mean([report[key][1:] for key in keys], axis=0))
    yield "Iles and Edmondson fitted 73.2 over F1-F6, and the high 90s for the lowest formants."
