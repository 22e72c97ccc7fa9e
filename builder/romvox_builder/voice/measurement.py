"""Halve and measure every recorded phone, as one table over the whole corpus."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from romvox.dsp.arrays import Doubles, Floats, Int32s, Samples
from romvox.dsp.spectra import BANDS, HOP_S, level_db
from romvox.phones import PAUSE, known_stops
from romvox_builder.voice.segmentation import Segmentation
from romvox_builder.voice.takes import Take

PAUSE_EDGE_S = 0.05  # how much of a pause is kept beside speech, for onsets and releases
BEFORE_BURST_S = 0.015  # a stop is cut in its closure, this long before the burst
QUIET_DB = -62.0  # a band below this is as good as silent
SMOOTHED_CYCLES = 5  # in the pitch at an edge: fewer follow the jitter, and more round off accents
PROBES = np.array([0.0, 0.25, 0.5, 0.75, 1.0])  # where in a phone its spectrum is sampled


@dataclass(frozen=True, slots=True)
class PhoneTokens:
    """The tokens of a corpus, which are its recorded phones. Each is a row, in the order spoken."""

    take: Int32s  # index of its recording
    phone: NDArray[np.int16]  # index of its symbol
    before: NDArray[np.int16]  # the pause, at the edge of a recording
    after: NDArray[np.int16]
    stressed: NDArray[np.int8]
    times_s: Doubles  # (n, 2, 2) start and end of each half; a half that is absent is empty
    duration_s: Doubles
    misfit: Doubles  # in alignment, in nats a frame
    spectrum_db: Floats  # (n, BANDS) mean power over its middle
    probes_db: Floats  # (n, len(PROBES), BANDS)
    edges_db: Floats  # (n, 2, 2, BANDS) at `times_s`
    f0_hz: Doubles  # (n, 2) of each half; 0 when unvoiced
    voiced: Doubles  # (n, 2) share of each half
    irregularity: Doubles  # (n, 2) 0 when each cycle is like the next
    edge_f0_hz: Doubles  # (n, 2, 2) at `times_s`, bridging unvoiced sounds; 0 in a take with no voicing

    def __len__(self) -> int:
        return len(self.phone)

    def median_f0_hz(self) -> float:
        """Return the speaker's median pitch, over the voiced halves."""
        return float(np.median(self.f0_hz[self.f0_hz > 0]))

    def centres_s(self) -> Doubles:
        """Return the time between each phone's halves."""
        return (self.times_s[:, 0, 1] + self.times_s[:, 1, 0]) / 2


def measure_phones(
    takes: Sequence[Take], segmentations: Sequence[Segmentation], phones: Sequence[str], sample_rate: int
) -> PhoneTokens:
    """Return the tokens of `takes`, given each one's segmentation. `phones` are all their symbols."""
    numbers = {symbol: number for number, symbol in enumerate(phones)}
    stops = known_stops(phones)
    parts = [
        _measure(index, take, segmentation, numbers, stops, sample_rate)
        for index, (take, segmentation) in enumerate(zip(takes, segmentations, strict=True))
    ]
    return PhoneTokens(
        *(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(PhoneTokens))
    )


def group_medians(values: NDArray[Any], groups: NDArray[Any]) -> NDArray[Any]:
    """Return, for each row of `values`, the median of the rows that have the same number in `groups`."""
    result = np.empty_like(values)
    for group in np.unique(groups):
        result[groups == group] = np.median(values[groups == group], axis=0)
    return result


def _measure(
    index: int,
    take: Take,
    segmentation: Segmentation,
    numbers: dict[str, int],
    stops: Collection[str],
    sample_rate: int,
) -> PhoneTokens:
    phone = np.array([numbers[symbol] for symbol in (PAUSE, *segmentation.symbols, PAUSE)], np.int16)
    start_s, duration_s = segmentation.bounds_s[:-1], np.diff(segmentation.bounds_s)
    times_s = _halves(segmentation, take.spectra_db, stops)
    totals = np.cumsum(np.vstack([np.zeros(BANDS), 10 ** (take.spectra_db / 10)]), axis=0)
    probes_s = start_s[:, None] + duration_s[:, None] * PROBES
    middle_s = probes_s[:, 1], probes_s[:, -2]
    if segmentation.halves:
        middle_s = np.array([start_s[0], probes_s[1, 2]]), np.array([probes_s[0, 2], probes_s[1, -1]])
    return PhoneTokens(
        np.full(len(start_s), index, np.int32),
        phone[1:-1],
        phone[:-2],
        phone[2:],
        np.array(segmentation.stressed, np.int8),
        times_s,
        duration_s * (2 if segmentation.halves else 1),
        segmentation.misfit,
        _mean_db(totals, *middle_s),
        _mean_db(totals, probes_s - HOP_S, probes_s + HOP_S),
        _mean_db(totals, times_s - HOP_S, times_s + HOP_S),
        *_voicing(take, times_s, sample_rate),
        edge_f0_hz=_pitch_at(take, times_s, sample_rate),
    )


def _halves(segmentation: Segmentation, spectra_db: Floats, stops: Collection[str]) -> Doubles:
    """Return the (phones, 2, 2) start and end of each half. A stop is cut before its burst."""
    start_s, end_s = segmentation.bounds_s[:-1], segmentation.bounds_s[1:]
    cut_s = (start_s + end_s) / 2
    high_db = level_db(np.maximum(spectra_db[:, BANDS // 3 :], QUIET_DB))
    rise_db = np.pad(high_db[2:] - high_db[:-2], (1, 2))
    for index in np.flatnonzero([symbol in stops for symbol in segmentation.symbols]):
        earliest_s, latest_s = start_s[index] + (end_s[index] - start_s[index]) * np.array([0.2, 0.85])
        first = int(earliest_s / HOP_S)
        burst_s = (first + rise_db[first : int(latest_s / HOP_S) + 2].argmax() + 0.5) * HOP_S
        cut_s[index] = np.clip(burst_s - BEFORE_BURST_S, earliest_s, latest_s)
    if segmentation.halves:
        cut_s[0], cut_s[-1] = start_s[0], end_s[-1]
    pause = np.array(segmentation.symbols) == PAUSE
    first_end_s = np.where(pause, np.minimum(cut_s, start_s + PAUSE_EDGE_S), cut_s)
    second_start_s = np.where(pause, np.maximum(cut_s, end_s - PAUSE_EDGE_S), cut_s)
    return np.stack([start_s, first_end_s, second_start_s, end_s], axis=1).reshape(-1, 2, 2)


def _mean_db(totals: Samples, from_s: Samples, to_s: Samples) -> Floats:
    """Return the mean spectrum between two times, given the running total of the frames' power."""
    first = np.clip(np.rint(from_s / HOP_S).astype(int), 0, len(totals) - 2)
    stop = np.clip(np.rint(to_s / HOP_S).astype(int), first + 1, len(totals) - 1)
    power = (totals[stop] - totals[first]) / (stop - first)[..., None]
    return (10 * np.log10(np.maximum(power, 0) + 10 ** (QUIET_DB / 10))).astype(np.float32)


def _pitch_at(take: Take, times_s: Doubles, sample_rate: int) -> Doubles:
    """Return the pitch at `times_s`, without the jitter of single cycles."""
    closures, stretches = take.cycles.closures, take.cycles.stretches
    inside = np.flatnonzero(stretches[1:] == stretches[:-1])
    if not len(inside):
        return np.zeros_like(times_s)
    gaps = np.diff(closures)[inside]
    runs = np.split(np.log(sample_rate / gaps), np.flatnonzero(np.diff(stretches[inside])) + 1)
    medians = [ndimage.median_filter(run, SMOOTHED_CYCLES, mode="mirror") for run in runs]
    smooth = np.concatenate([ndimage.uniform_filter1d(run, 3, mode="nearest") for run in medians])
    return np.exp(np.interp(times_s * sample_rate, closures[inside] + gaps / 2, smooth))


def _voicing(take: Take, times_s: Doubles, sample_rate: int) -> tuple[Doubles, Doubles, Doubles]:
    """Return the pitch, the voiced share and the irregularity of each half."""
    periods_s = np.mean(take.cycles.gaps(), axis=0) / sample_rate
    ends = np.searchsorted(take.cycles.closures / sample_rate, times_s)
    count = ends[..., 1] - ends[..., 0]

    def total(values: Samples) -> Doubles:
        return np.diff(np.append(0, np.cumsum(values))[ends])[..., 0]

    voiced_s = total(periods_s)
    # A half holds a whole number of closures, so it may be a period short and still be voiced throughout.
    needed_s = np.diff(times_s)[..., 0] - voiced_s / np.maximum(count, 1)
    return (
        count / np.maximum(voiced_s, 1e-9),
        np.minimum(voiced_s / np.maximum(needed_s, 1e-3), 1),
        total(1 - take.regularity) / np.maximum(count, 1),
    )
