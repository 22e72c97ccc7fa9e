"""Change the pitch and the length of a recording.

`shift` decomposes it into damped responses, plans where they go, and renders the plan by any technique.
The plan has pulses for the voiced stretches, and grains for the unvoiced remainder. When the recording is
lengthened, the noise within its voiced sounds is split off first, and becomes grains too.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from romvox.diphone.blending import mix_level_pulses
from romvox.diphone.plan import Grains, Plan, Pulses
from romvox.diphone.superposition import end_to_end, render_grains
from romvox.diphone.techniques import check_technique, load_technique
from romvox.dsp.arrays import Floats, Indices, Int64s, Samples
from romvox.dsp.filters import without_rumble
from romvox.dsp.frames import batches, frames_at
from romvox.dsp.spectra import smooth_spectra
from romvox.errors import RomvoxError, check_range
from romvox.io.audio.read import AudioStream, Block, mono
from romvox.io.praat import PitchContour
from romvox_builder.analysis.closures import Cycles, find_closures
from romvox_builder.analysis.decomposition import DEFAULT_SETTINGS, DecompositionSettings, decompose
from romvox_builder.analysis.pieces import pieces
from romvox_inventory.decomposition import Decomposition, Pieces

__all__ = ["PitchContour", "shift"]

PITCH_RANGE = (0.4, 2.5)
DURATION_RANGE = (0.25, 4.0)
MARGIN_S, SEAM_S = (
    0.3,
    0.01,
)  # a long recording's pieces are analysed with the one, and blended over the other

GRAIN_S = (0.004, 0.016)  # longer grains echo; shorter ones blur the spectrum
FADE_S = 0.001  # unrelated noises lose power while they overlap, so they overlap briefly
SCATTER_S = 0.008  # how far a grain may stray from its place in the source
BURST_S = 0.008  # how much of a burst is never repeated
BURST_RISE = 12.0  # a burst has this many times the power of any moment just before it
BLOCK_S, CALM_BLOCKS = 0.002, 8  # the length of such a moment, and how many of them count as just before

BAND_F0 = 4.0  # the standard deviation of a band of voiced noise, in harmonics; narrower ones match by chance
NOISY, PERIODIC = 0.3, 0.6  # a band's correlation with the better of the neighbouring cycles
VOICED_HARMONICS = 3  # these carry the pitch, and always stay with the voice


def shift(
    samples: Samples,
    sample_rate: int,
    *,
    pitch: float | PitchContour = 1.0,
    duration: float = 1.0,
    engine: str = "romvox",
    settings: DecompositionSettings = DEFAULT_SETTINGS,
    cycles: Cycles | None = None,
) -> Floats:
    """Return mono `samples` with the pitch multiplied by `pitch` and the length by `duration`.

    A contour gives the pitch in hertz on the input's timeline. The closures are found unless
    `cycles` gives them. Any offset is removed, and the result may exceed full scale.
    """
    check_request(pitch, duration, engine)
    speech = without_rumble(samples, sample_rate)
    cycles = cycles or find_closures(speech, sample_rate)
    return _shift_channels([speech], sample_rate, cycles, pitch, duration, engine, settings)[0]


class Shifted(NamedTuple):
    """A piece of a shifted recording."""

    channels: Block
    source_s: float  # how much of the recording it is made from
    voiced_s: float  # and how much of that is voiced


def shift_stream(
    audio: AudioStream,
    pitch: float | PitchContour,
    duration: float,
    engine: str,
    settings: DecompositionSettings,
    keep_channels: bool = False,
) -> Iterator[Shifted]:
    """Do as `shift` does to a recording of any length, piece by piece. Kept channels share their pulses."""
    rate = audio.sample_rate
    tail = np.zeros((0, 1), np.float32)
    for start, channels, own in pieces(audio, MARGIN_S):
        mix = without_rumble(mono(channels), rate)
        cycles, asked = find_closures(mix, rate), pitch
        if isinstance(pitch, PitchContour):
            asked = replace(pitch, times_s=np.asarray(pitch.times_s) - (start - own.start) / rate)
        separate = (
            [without_rumble(each, rate) for each in channels.T]
            if keep_channels and audio.channels > 1
            else []
        )
        outputs = _shift_channels([mix, *separate], rate, cycles, asked, duration, engine, settings)
        length = round((start + own.stop - own.start) * duration) - round(start * duration)
        output = np.column_stack(outputs[bool(separate) :]).astype(np.float32)[round(own.start * duration) :]
        output = np.pad(output, ((0, max(length - len(output), 0)), (0, 0)))
        fade = np.linspace(0, 1, len(tail), dtype=np.float32)[:length, None]
        output[: len(fade)] = fade * output[: len(fade)] + (1 - fade) * tail[: len(fade)]
        tail = output[length : length + round(SEAM_S * rate)]
        yield Shifted(output[:length], (own.stop - own.start) / rate, float(cycles.gaps()[1].sum()) / rate)


def _shift_channels(
    channels: Sequence[Samples],
    sample_rate: int,
    cycles: Cycles,
    pitch: float | PitchContour,
    duration: float,
    engine: str,
    settings: DecompositionSettings,
) -> list[Floats]:
    """Shift each of `channels` by the plan that suits the first."""
    outputs: list[Floats] = []
    for speech in channels:
        # A cycle used again would repeat its noise at the new pitch, which is a buzz.
        noise = voiced_noise(speech, cycles) if duration > 1 else None
        decomposition = decompose(
            speech if noise is None else speech - noise, sample_rate, settings, cycles=cycles
        )
        if not outputs:
            plan = plan_shift(decomposition, pitch, duration)
        output = load_technique(engine, decomposition, mix_level_pulses)(plan)
        if noise is not None:
            whole = end_to_end(noise, np.array([len(noise)]))
            output += render_grains(whole, plan_grains(whole, sample_rate, duration), len(output))
        outputs.append(output)
    return outputs


def check_request(pitch: float | PitchContour, duration: float, engine: str) -> None:
    """Raise RomvoxError if `shift` would refuse these, so that a command can say so before it reads audio."""
    if not isinstance(pitch, PitchContour):
        check_range("the pitch factor", pitch, *PITCH_RANGE)
    check_range("the duration factor", duration, *DURATION_RANGE)
    check_technique(engine)


def plan_shift(
    decomposition: Decomposition, pitch: float | PitchContour = 1.0, duration: float = 1.0
) -> Plan:
    """Return the plan that multiplies the recording's pitch and length, as `shift` describes them.

    Any technique can render it. Factors of 1 give the recording back.
    """
    factors = (
        _factors(decomposition, pitch)
        if isinstance(pitch, PitchContour)
        else np.full(len(decomposition.closures), pitch)
    )
    return Plan(
        round(decomposition.length * duration),
        plan_pulses(decomposition, factors, duration),
        plan_grains(decomposition.remainder, decomposition.sample_rate, duration),
    )


def _factors(decomposition: Decomposition, contour: PitchContour) -> Samples:
    """Return the pitch factor that `contour` asks for between each closure and the next."""
    closures, periods = decomposition.closures, decomposition.periods.astype(np.float64)
    if not len(closures):
        return np.zeros(0)
    joined = np.diff(decomposition.stretches, append=-1) == 0
    gaps_s = np.where(joined, np.diff(closures, append=0), periods) / decomposition.sample_rate
    factors = contour.at(closures / decomposition.sample_rate + gaps_s / 2) * gaps_s
    # A few cycles of creak must not get a whole contour refused.
    low, high = np.quantile(factors, [0.1, 0.9])
    if low < PITCH_RANGE[0] or high > PITCH_RANGE[1]:
        raise RomvoxError(
            f"{contour.name}: asks for {low:.2g} to {high:.2g} times the recording's pitch; "
            f"the range is {PITCH_RANGE[0]:g} to {PITCH_RANGE[1]:g}"
        )
    return factors


# The voiced stretches.


def plan_pulses(decomposition: Decomposition, factors: Samples, duration: float) -> Pulses:
    """Return pulses that multiply the length by `duration`, and the pitch by one factor for each cycle.

    `factors[i]` holds between closures i and i + 1. The recorded spacing is scaled and not smoothed, so the
    voice keeps its jitter.
    """
    edges = np.flatnonzero(np.diff(decomposition.stretches, prepend=-1, append=-1)).tolist()
    stretches = [_plan_stretch(decomposition, factors, duration, *edge) for edge in itertools.pairwise(edges)]
    empty = (np.zeros(0), np.zeros(0), np.zeros((0, 2)), np.zeros((0, 2)))
    times, periods, cycles, weights = (np.concatenate(parts) for parts in zip(empty, *stretches, strict=True))
    # A pulse may lie half a period outside its stretch, and so past one of the next stretch.
    order = np.argsort(times, kind="stable")
    return Pulses(
        times[order],
        periods[order].astype(np.float32),
        cycles[order].astype(np.int32),
        weights[order].astype(np.float32),
    )


def _plan_stretch(
    decomposition: Decomposition, factors: Samples, duration: float, first: int, stop: int
) -> tuple[Samples, Samples, Int64s, Samples]:
    """Return the times, periods, cycles and weights of one stretch's pulses."""
    closures, periods = decomposition.closures[first:stop], decomposition.periods[first:stop]
    indices = np.arange(first, stop)
    # The knots are the closures and half a cycle beyond each end; `turns` counts new cycles up to each.
    knots = np.concatenate([[closures[0] - periods[0] / 2], closures, [closures[-1] + periods[-1] / 2]])
    knot_places = np.concatenate([[first - 0.5], indices, [stop - 0.5]])
    between = np.pad(factors[first : stop - 1], 1, mode="edge")
    turns = np.append(0, np.cumsum(between * np.diff(knot_places) * duration))
    phases = np.arange(_best_phase(decomposition, indices, turns[1:-1]), turns[-1], 1.0)
    places = np.clip(np.interp(phases, turns, knot_places), first, stop - 1).round(6)
    earlier = np.minimum(places.astype(np.int64), stop - 2)
    return (
        np.interp(phases, turns, knots) * duration,
        np.interp(places, indices, periods / ((between[1:] + between[:-1]) / 2)),
        np.column_stack([earlier, earlier + 1]),
        np.column_stack([earlier + 1 - places, places - earlier]),
    )


def _best_phase(decomposition: Decomposition, indices: Indices, turns: Samples) -> float:
    """Return the phase that lands pulses on the cycles that their neighbours could least stand in for.

    Those are where the loudness turns sharply: onsets and ends, which a blend would smear.
    """
    responses = (decomposition.responses.piece(index) for index in indices.tolist())
    loudness = np.array([np.sum(np.diff(response) ** 2) for response in responses], np.float64) ** 0.25
    sharpness = np.diff(np.pad(loudness, 1), 2) ** 2 + 1e-30
    return float(np.angle(sharpness @ np.exp(2j * np.pi * turns)) / (2 * np.pi) % 1)


# The noise.


def plan_grains(remainder: Pieces, sample_rate: int, duration: float) -> Grains:
    """Return grains of `remainder` that multiply its length by `duration`.

    Noise that repeats at a steady interval has a pitch, so the grains have random lengths. A burst must
    be heard once, so only one grain may cover it.
    """
    if duration == 1:
        whole = np.zeros((len(remainder), 5), np.int64)
        whole[:, 0] = whole[:, 1] = remainder.starts
        whole[:, 2] = np.diff(remainder.offsets)
        return Grains(whole, np.ones(len(whole), np.float32))
    random = np.random.default_rng(0)
    spans = []
    for index, start in enumerate(remainder.starts.tolist()):
        piece = remainder.piece(index)
        for low, high in itertools.pairwise([0, *_bursts(piece, sample_rate), len(piece)]):
            spans += _cover(start + low, start + high, duration, sample_rate, random)
    return Grains(np.array(spans, np.int64).reshape(-1, 5), np.ones(len(spans), np.float32))


def _bursts(piece: Samples, sample_rate: int) -> list[int]:
    """Return the sample just before each sudden rise in power."""
    block = round(BLOCK_S * sample_rate)
    count = (len(piece) - 1) // block
    if count <= CALM_BLOCKS:
        return []
    powers = (np.diff(piece)[: count * block].reshape(count, block) ** 2).sum(axis=1)
    before = np.lib.stride_tricks.sliding_window_view(powers[:-1], CALM_BLOCKS).max(axis=1)
    rising = np.flatnonzero(powers[CALM_BLOCKS:] > BURST_RISE * before) + CALM_BLOCKS
    return ((rising[np.diff(rising, prepend=-CALM_BLOCKS) >= CALM_BLOCKS] - 1) * block).tolist()


def _cover(
    start: int, stop: int, duration: float, sample_rate: int, random: np.random.Generator
) -> list[list[int]]:
    """Return grains from one section of the source. The first begins where the section does."""
    fade = min(round(FADE_S * sample_rate), (stop - start) // 8)
    held = min(round(BURST_S * sample_rate), (stop - start) // 2)
    scatter = SCATTER_S * sample_rate * np.clip(duration - 1, 0, 1)
    at, end = round(start * duration), round(stop * duration)
    spans: list[list[int]] = []
    while at < end:
        hop = min(round(random.uniform(*GRAIN_S) * sample_rate), stop - start - held - fade, end - at)
        if spans:
            source = round((at + hop / 2) / duration - hop / 2 + random.uniform(-scatter, scatter))
            source = min(max(source, start + held), stop - hop - fade)
        else:
            source = start
        spans.append([at, source, hop + fade, fade, fade])
        at += hop
    return spans


def voiced_noise(samples: Samples, cycles: Cycles) -> Samples:
    """Return the breath, frication and bursts in the voiced part of `samples`, as a signal of that length.

    They are the bands of each cycle that resemble neither the cycle before nor the one after.
    """
    before, after = cycles.gaps()
    reach = np.maximum(before, after)
    noise = np.zeros(len(samples))
    last = len(reach) - 1
    for rows, size in batches(2.5 * reach + 2):
        frequencies = np.fft.rfftfreq(size)
        starts = cycles.closures[rows].astype(np.int64) - size // 2
        origins = cycles.closures[rows] - starts
        distances = np.arange(size) - origins[:, None]
        sides = np.where(distances < 0, before[rows, None], after[rows, None])
        windows = 0.5 + 0.5 * np.cos(np.pi * np.clip(distances / sides, -1, 1))
        own = np.fft.rfft(frames_at(samples, starts, size) * windows)
        periods = (before[rows] + after[rows]) / 2
        widths = BAND_F0 / periods
        power = np.abs(smooth_spectra(np.abs(own) ** 2, widths))
        likeness = np.zeros_like(power)
        for step in (-1, 1):
            others = np.clip(rows + step, 0, last)
            joined = (others != rows) & (cycles.stretches[others] == cycles.stretches[rows])
            places = cycles.closures[others] - origins
            whole = np.rint(places).astype(np.int64)
            other = np.fft.rfft(frames_at(samples, whole, size) * windows)
            other *= np.exp(2j * np.pi * frequencies * (places - whole)[:, None])
            norm = np.sqrt(power * np.abs(smooth_spectra(np.abs(other) ** 2, widths))) + 1e-30
            likeness = np.maximum(
                likeness, joined[:, None] * smooth_spectra((own * other.conj()).real, widths) / norm
            )
        shares = np.clip((PERIODIC - likeness) / (PERIODIC - NOISY), 0, 1)
        shares *= np.clip(frequencies * periods[:, None] - VOICED_HARMONICS, 0, 1)
        for start, frame in zip(starts.tolist(), np.fft.irfft(own * shares), strict=True):
            low, high = max(start, 0), min(start + size, len(noise))
            noise[low:high] += frame[low - start : high - start]
    return noise
