"""Fit a speaker's mapping from features to the synthesiser's parameters (Iles and Edmondson).

`observe` measures every phone of a corpus. `fit_mapping` then regresses each parameter on the features:
first the resonances of the vowel under every sound, and then the levels that are laid over it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import NamedTuple, TypeVar

import numpy as np
import soxr

from romvox.dsp.arrays import Doubles, Floats, Mask, Samples
from romvox.dsp.spectra import BANDS, HOP_S, level_db, mel_spectra_db
from romvox.errors import RomvoxError, warn
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.articulator import VOCOIDS, Articulator, vocoids_around
from romvox.formant.features.mapping import (
    BANDWIDTHS,
    CONSTANT,
    LOGARITHMIC,
    MAPPED,
    NOISE_LEVELS,
    FeatureMapping,
    term_values,
)
from romvox.formant.features.tables import (
    ASPIRATED,
    BACK,
    FRICATED,
    HIGH,
    STRIDENT,
    TENSE,
    TONGUE_AND_LIPS,
    VOICED,
)
from romvox.formant.klatt.frames import FORMANTS, FULL_DB, PARAMETERS
from romvox.formant.quality import RANGES
from romvox.formant.rules.tables import RuleTables
from romvox.formant.tables import table_folders
from romvox.packs import load_pack
from romvox.phones import SOUNDS, VOWELS, Manner
from romvox_builder.fitting.formants import FormantToken, measure_corpus, speaker_scale
from romvox_builder.fitting.levels import QUIET_DB, noise_levels, voicing_levels
from romvox_builder.fitting.upper_formants import phone_spectra_db, upper_formants
from romvox_builder.voice.checking import CheckedRecording
from romvox_builder.voice.pipeline import AlignedCorpus
from romvox_builder.voice.segmentation import Segmentation
from romvox_builder.voice.workers import Workers

BURST_FRAMES = 3  # more would take in the vowel
# The part of a phone whose spectrum is taken. Stops are searched for their burst.
MIDDLE, AFFRICATE_NOISE, STOP_BURST = (0.3, 0.7), (0.55, 0.85), (0.3, 1.0)

# The terms on which each parameter is regressed.
SONORANT = (*TONGUE_AND_LIPS, "NASAL", "CORONAL")
PLACE = (
    *("BACK", "BACK*BACK", "ROUND", "LABIAL", "CORONAL", "STRIDENT", "ANTERIOR"),
    *("STRIDENT*ANTERIOR", "LABIAL*STRIDENT", "ANTERIOR*BACK", "ANTERIOR*BACK*BACK"),
)
TERMS: dict[str, Sequence[str]] = {
    **dict.fromkeys(FORMANTS[:2], TONGUE_AND_LIPS),
    # A higher formant has several nodes along the tract, so it rises and falls as the tongue moves back.
    **dict.fromkeys(FORMANTS[2:], (*TONGUE_AND_LIPS, "BACK*BACK", "HIGH*BACK")),
    **dict.fromkeys((*BANDWIDTHS, "AV", "TL"), SONORANT),
    **dict.fromkeys(NOISE_LEVELS, PLACE),
}
NOISES = frozenset("ptkfsʃ")  # each is the main example of one set of binary features
CLEAR_SHARE = 0.5  # of a vowel's tokens, the longest, are taken to have reached their target
MIN_SPAN = 0.5  # of HIGH and of BACK among the vowels that were heard
VOWEL_DB = FULL_DB  # the mean AV of the vowels
# A median over running speech is weaker than a clearly spoken consonant, and most so for a brief burst.
STRIDENT_EMPHASIS_DB, MELLOW_EMPHASIS_DB = 4.0, 8.0
SHARPENING = 0.7  # on B2 and B3, which a window over moving formants measures as too wide
NARROWEST = 0.35  # of the pitch: a bandwidth measured as less is that of one harmonic, not of the formant

MIN_TOKENS = 3  # of a sound, for its median to count
SURE_TOKENS = 20  # a sound heard this often has half the weight of one heard endlessly
# Shrinkage keeps a term that the corpus says little of near 0. Products are shrunk more.
RIDGE, PRODUCT_RIDGE = 0.001, 0.01

Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class SpectrumToken:
    """One spoken sonorant or voiceless obstruent."""

    recording: int
    symbol: str
    beside: str | None  # the vowel or glide that shapes a consonant most
    duration_s: float
    features: Doubles
    spectrum_db: Doubles  # mel bands at the engine's sample rate, with the recording's vowels near 0 dB
    stressed: bool
    fine_db: Floats  # its spectrum on the grid of `upper_formants`


@dataclass(frozen=True, slots=True)
class Observations:
    """All that was measured of one speaker."""

    tokens: list[FormantToken]  # for F1 and F2
    spectra: list[SpectrumToken]
    f0_hz: float
    formant_scale: float
    top_hz: float  # the recordings hold nothing higher

    def halves(self) -> list["Observations"]:
        """Return what was seen in the odd recordings, and in the even ones."""
        return [
            replace(
                self,
                tokens=[token for token in self.tokens if token.recording % 2 == half],
                spectra=[token for token in self.spectra if token.recording % 2 == half],
            )
            for half in (1, 0)
        ]


def observe(
    aligned: AlignedCorpus, phones: frozenset[str], workers: Workers, ceiling_hz: float | None = None
) -> Observations:
    """Measure the tokens of `phones` in a corpus. `ceiling_hz` is the formant tracker's."""
    tokens = [
        token for token in measure_corpus(aligned, workers, ceiling_hz) if token.context.phone in phones
    ]
    reference = RuleTables(table_folders(load_pack()))
    # F1 says more of how widely a speaker opens the mouth than of the vocal tract's length.
    scale = float(np.sqrt(speaker_scale(tokens, reference)[1:].prod()))
    jobs = list(enumerate(zip(aligned.recordings, aligned.segmentations, strict=True)))
    found = workers.map(partial(_spectrum_tokens, aligned.sample_rate, phones), jobs, "Measuring")
    periods = np.concatenate([recorded.take.cycles.gaps()[0] for recorded in aligned.recordings])
    f0_hz = aligned.sample_rate / float(np.median(periods))
    top_hz = aligned.sample_rate / 2
    return Observations(tokens, [token for some in found for token in some], f0_hz, scale, top_hz)


def _spectrum_tokens(
    sample_rate: int,
    phones: frozenset[str],
    job: tuple[int, tuple[CheckedRecording, Segmentation]],
) -> list[SpectrumToken]:
    recording, (recorded, found) = job
    signal, articulator = recorded.take.samples(), Articulator()
    spectra = mel_spectra_db(soxr.resample(signal, sample_rate, SAMPLE_RATE), SAMPLE_RATE)
    fine = phone_spectra_db(signal, sample_rate, found.bounds_s)
    tokens = []
    symbols = [symbol if symbol in phones else "" for symbol in found.symbols]
    for index, (symbol, (last, coming)) in enumerate(zip(symbols, vocoids_around(symbols), strict=True)):
        if not symbol:
            continue
        stressed = bool(found.stressed[index])
        features = articulator.noisiest(symbol, stressed, last, coming)
        sonorant = features[VOICED] > 0.5 and not features[FRICATED]
        if sonorant or (features[FRICATED] and not features[VOICED]):
            start_s, end_s = found.bounds_s[index : index + 2]
            spectrum = _spectrum(spectra, start_s, end_s, SOUNDS[symbol].manner)
            tokens.append(
                SpectrumToken(
                    recording,
                    symbol,
                    coming or last,
                    end_s - start_s,
                    features,
                    spectrum,
                    stressed,
                    fine[index],
                )
            )
    return tokens


def _spectrum(spectra_db: Floats, start_s: float, end_s: float, manner: Manner) -> Doubles:
    shares = {Manner.AFFRICATE: AFFRICATE_NOISE, Manner.STOP: STOP_BURST}.get(manner, MIDDLE)
    first, last = ((start_s + (end_s - start_s) * np.array(shares)) / HOP_S).astype(int)
    first = min(first, len(spectra_db) - 1)
    part = spectra_db[first : max(last, first) + 1]
    if manner is Manner.STOP and len(part) > 2:
        highs = level_db(part[:, BANDS // 3 :])
        first += int(np.argmax(highs[2:] - highs[:-2])) + 2
        part = spectra_db[first : first + BURST_FRAMES]
    return 10 * np.log10(np.mean(10 ** (part / 10.0), axis=0))


@dataclass(frozen=True, slots=True)
class SoundPoint:
    """One sound: a phone, stressed or not, or a consonant beside one vowel."""

    symbol: str
    features: Doubles
    value: float
    tokens: int


@dataclass(frozen=True, slots=True)
class Regression:
    """One parameter's coefficients by term, and the share of its variance that they explain."""

    coefficients: dict[str, float]
    points: int
    fitted_r2: float
    other_phones_r2: float  # each phone predicted from the rest; NaN if there is but one


def _grouped(keyed: Iterable[tuple[Hashable, Item]]) -> list[list[Item]]:
    """Gather the items of each key, leaving out the rare ones."""
    groups = defaultdict(list)
    for key, item in keyed:
        groups[key].append(item)
    return [group for group in groups.values() if len(group) >= MIN_TOKENS]


def regress(points: Sequence[SoundPoint], terms: Sequence[str], fallback: float) -> Regression:
    """Fit the values of `points` to `terms` by ridge regression. With no points, give `fallback`."""
    if not points:
        return Regression({CONSTANT: fallback}, 0, np.nan, np.nan)
    terms = [CONSTANT, *terms]
    design = term_values(terms, np.array([point.features for point in points]).T).T
    values, weights = _values_and_weights(points)
    ridge = np.diag([0.0 if t == CONSTANT else PRODUCT_RIDGE if "*" in t else RIDGE for t in terms])

    def solved(used: Samples | Mask) -> Doubles:
        weighted = design.T * weights * used
        return np.linalg.solve(weighted @ design + ridge, weighted @ values)

    coefficients = solved(np.ones(len(points)))
    symbols, guesses = np.array([point.symbol for point in points]), np.full(len(points), np.nan)
    for symbol in set(symbols) if len(set(symbols)) > 1 else ():
        guesses[symbols == symbol] = design[symbols == symbol] @ solved(symbols != symbol)
    named = dict(zip(terms, coefficients.tolist(), strict=True))
    return Regression(
        named, len(points), _explained(points, design @ coefficients), _explained(points, guesses)
    )


def crossed_r2(first: Sequence[SoundPoint], second: Sequence[SoundPoint], terms: Sequence[str]) -> float:
    """Return R² when each of two sets of points is predicted by a fit to the other."""
    if not (first and second):
        return np.nan
    guesses = []
    for tested, trained in ((first, second), (second, first)):
        fitted = regress(trained, terms, 0).coefficients
        features = np.array([point.features for point in tested]).T
        guesses.append(list(fitted.values()) @ term_values(list(fitted), features))
    return _explained([*first, *second], np.concatenate(guesses))


def _values_and_weights(points: Sequence[SoundPoint]) -> Doubles:
    return np.array([(point.value, point.tokens / (point.tokens + SURE_TOKENS)) for point in points]).T


def _explained(points: Sequence[SoundPoint], predicted: Doubles) -> float:
    values, weights = _values_and_weights(points)
    spread = weights @ (values - np.average(values, weights=weights)) ** 2
    return float(1 - weights @ (values - predicted) ** 2 / spread) if spread > 1e-9 else np.nan


class FitScore(NamedTuple):
    """How much of one parameter's variance the regression explains. NaN where that cannot be said."""

    sounds: int
    fitted: float
    other_recordings: float  # each half of the corpus predicted from the other
    other_phones: float  # each phone predicted from the rest


def fit_mapping(seen: Observations, name: str) -> tuple[FeatureMapping, dict[str, FitScore]]:
    """Return the mapping of the speaker called `name`, and how well it fits each parameter."""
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
        key: FitScore(
            fit.points, fit.fitted_r2, crossed_r2(odd[key], even[key], TERMS[key]), fit.other_phones_r2
        )
        for key, fit in fits.items()
    }
    return replace(tract, coefficients={key: fit.coefficients for key, fit in fits.items()}), report


def _check_vowels(points: list[SoundPoint], name: str) -> None:
    if not points or np.ptp([point.features[[HIGH, BACK]] for point in points], axis=0).min() < MIN_SPAN:
        raise RomvoxError(
            f"{name}: too few vowels: open, close, front and back ones must each be heard {MIN_TOKENS} times"
        )


def _clear(durations_s: Sequence[float]) -> Mask:
    return np.array(durations_s) >= np.quantile(durations_s, 1 - CLEAR_SHARE)


def _resonance_points(seen: Observations) -> dict[str, list[SoundPoint]]:
    """Return the logarithms of each sonorant's frequencies and bandwidths."""
    points: dict[str, list[SoundPoint]] = {key: [] for key in LOGARITHMIC}

    def add(symbol: str, features: Doubles, keys: Sequence[str], values_hz: Doubles, tokens: int) -> None:
        for key, hz in zip(keys, values_hz, strict=True):
            # The peaks of a nasal or a lateral are not those of the vowel beneath it.
            if np.isfinite(hz) and (symbol in VOCOIDS or key in BANDWIDTHS):
                value = float(
                    np.log(max(hz * (SHARPENING if key in ("B2", "B3") else 1), NARROWEST * seen.f0_hz))
                )
                points[key].append(SoundPoint(symbol, features, value, tokens))

    articulator, f2_hz = Articulator(), {}
    for tokens in _grouped(((token.context.phone, token.context.stressed), token) for token in seen.tokens):
        context = tokens[0].context
        features = articulator.targets(context.phone, context.stressed, None, None)[0]
        if features[VOICED] > 0.5 and not features[FRICATED]:
            rows = np.array([[*token.formants_hz[:2], *token.bandwidths_hz[:2]] for token in tokens])
            rows = rows[_clear([token.duration_s for token in tokens])]
            medians_hz = np.median(rows, axis=0)
            add(context.phone, features, (*FORMANTS[:2], *BANDWIDTHS[:2]), medians_hz, len(rows))
            f2_hz[context.phone, context.stressed] = float(medians_hz[1])
    sounds = [
        list(compress(group, _clear([token.duration_s for token in group])))
        for group in _grouped(
            ((s.symbol, s.stressed), s) for s in seen.spectra if (s.symbol, s.stressed) in f2_hz
        )
    ]
    means_db = [np.mean([token.fine_db for token in sound], axis=0) for sound in sounds]
    seconds_hz = [f2_hz[sound[0].symbol, sound[0].stressed] for sound in sounds]
    uppers_hz = upper_formants(means_db, seconds_hz, seen.formant_scale, seen.top_hz)
    for sound, upper_hz in zip(sounds, uppers_hz, strict=True):
        add(
            sound[0].symbol,
            _mean_features(sound),
            (*FORMANTS[2:], *BANDWIDTHS[2:]),
            upper_hz.ravel(),
            len(sound),
        )
    return points


def _level_points(seen: Observations, mapping: FeatureMapping) -> dict[str, list[SoundPoint]]:
    """Return each sound's AV and TL, or its noise levels, given the resonances of `mapping`."""
    points: dict[str, list[SoundPoint]] = {key: [] for key in ("AV", "TL", *NOISE_LEVELS)}
    for tokens in _sonorants(seen):
        symbol, features = tokens[0].symbol, _mean_features(tokens)
        gain_db, tilt_db = voicing_levels(features, _median_spectrum(tokens), mapping, seen.top_hz)
        points["AV"].append(SoundPoint(symbol, features, QUIET_DB + gain_db, len(tokens)))
        points["TL"].append(SoundPoint(symbol, features, tilt_db, len(tokens)))
    vowels_db = [point.value for point in points["AV"] if point.symbol in VOWELS]
    shift_db = VOWEL_DB - float(np.mean(vowels_db or [QUIET_DB]))
    points["AV"] = [replace(point, value=point.value + shift_db) for point in points["AV"]]
    # The noise of /h/ is breath, which the vowel shapes.
    noises = (token for token in seen.spectra if token.features[FRICATED] >= token.features[ASPIRATED])
    for tokens in _grouped(((s.symbol, s.beside), s) for s in noises if s.features[FRICATED]):
        features = _mean_features(tokens)
        emphasis_db = STRIDENT_EMPHASIS_DB if features[STRIDENT] else MELLOW_EMPHASIS_DB
        wanted_db = _median_spectrum(tokens) + shift_db + emphasis_db
        levels_db = noise_levels(features, wanted_db, mapping, seen.top_hz)
        for key, value_db in zip(NOISE_LEVELS, levels_db, strict=True):
            points[key].append(SoundPoint(tokens[0].symbol, features, value_db, len(tokens)))
    return points


def _sonorants(seen: Observations) -> list[list[SpectrumToken]]:
    return _grouped(((s.symbol, s.features[TENSE]), s) for s in seen.spectra if s.features[VOICED])


def _mean_features(tokens: list[SpectrumToken]) -> Doubles:
    return np.mean([token.features for token in tokens], axis=0)


def _median_spectrum(tokens: list[SpectrumToken]) -> Doubles:
    return np.median([token.spectrum_db for token in tokens], axis=0)


def format_report(report: Mapping[str, FitScore]) -> Iterator[str]:
    """Yield the lines of a table of `fit_mapping`'s scores."""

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
