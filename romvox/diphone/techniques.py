"""The techniques that the paper compares with superposition: TD-PSOLA, LP-PSOLA, LPC and concatenation.

Each renders the same plan. It cuts its own pulses from the voiced waveform, for just the cycles that the
plan names. Mixing them into the output is shared with `superposition`, so that nothing else differs.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from romvox.diphone.plan import Plan, Pulses
from romvox.diphone.superposition import PulseMixer, end_to_end, mix_pulses, render_grains, superpose
from romvox.dsp.arrays import Doubles, Floats, Indices, Int32s, Samples
from romvox.dsp.frames import batches, frames_at
from romvox.dsp.lpc import BROAD_F0, SHARP_F0, cycle_filters, default_order
from romvox.errors import RomvoxError
from romvox_inventory.decomposition import Decomposition, Pieces

RINGING_CYCLES = 12  # no response reaches further ahead than this
CONTEXT_PERIODS = 3  # of waveform on each side of a cycle: enough for its LPC frame and its ringing
DECAY_S = 0.025  # how long an LPC filter is left to ring
CONCAT_CUT_PERIODS = 0.25  # a raw period begins this far before its closure, where it is weakest
SPLICE_S = 0.001  # just enough of a fade that a splice does not click
NOISE_HOP_S = 0.005  # between the vocoder's noise frames: longer is faster, and smears bursts
PULSES_AT_A_TIME = 500  # bounds the memory that a long plan takes


class _CycleUses(NamedTuple):
    """The voiced waveform, and one row for each use of a recorded cycle in it. Lengths are in samples."""

    waveform: Samples
    sample_rate: int
    closures: Samples
    before: Samples  # to the previous closure; infinite for the first of a stretch
    after: Samples
    periods: Samples
    new_periods: Samples

    def filters(self, smoothing_f0: float) -> Doubles:
        """Return an inverse filter for each use."""
        closures, first, where = np.unique(self.closures, return_index=True, return_inverse=True)
        order = default_order(self.sample_rate)
        return cycle_filters(self.waveform, closures, self.periods[first], order, smoothing_f0)[where]


# A shaper makes the (n, size) pulses for n rows of the uses. It is given those rows, a frame of the
# waveform around each closure, and the distance of each sample from that closure.
_Shaper = Callable[[Indices, Samples, Samples], Samples]
# A method returns its shaper for some uses, and how many samples the pulses ring on after the waveform.
_Method = Callable[[_CycleUses], tuple[_Shaper, int]]


def td_psola(decomposition: Decomposition, plan: Plan, mix: PulseMixer) -> Floats:
    """Overlap and add two-period Hann windows of the waveform, narrowed where the pitch rises."""

    def method(uses: _CycleUses) -> tuple[_Shaper, int]:
        return lambda rows, frames, distances: frames * _hann_windows(uses, rows, distances), 0

    return _render(decomposition, plan, method, mix)


def lp_psola(decomposition: Decomposition, plan: Plan, mix: PulseMixer) -> Floats:
    """Window the LPC residual as TD-PSOLA would, and pass each window through its cycle's filter."""

    def method(uses: _CycleUses) -> tuple[_Shaper, int]:
        filters = uses.filters(BROAD_F0)

        def shape(rows: Indices, frames: Samples, distances: Samples) -> Samples:
            inverse = np.fft.rfft(filters[rows], frames.shape[1])
            residual = np.fft.irfft(np.fft.rfft(frames) * inverse)
            return np.fft.irfft(np.fft.rfft(residual * _hann_windows(uses, rows, distances)) / inverse)

        return shape, round(DECAY_S * uses.sample_rate)

    return _render(decomposition, plan, method, mix)


def lpc_vocoder(decomposition: Decomposition, plan: Plan, mix: PulseMixer) -> Floats:
    """Drive LPC filters with one impulse a cycle where voiced, and with white noise elsewhere."""

    def method(uses: _CycleUses) -> tuple[_Shaper, int]:
        filters = uses.filters(SHARP_F0)

        def shape(rows: Indices, frames: Samples, distances: Samples) -> Samples:
            size = frames.shape[1]
            delays = np.exp(2j * np.pi * np.fft.rfftfreq(size) * distances[:, :1])
            spectra = delays / np.fft.rfft(filters[rows], size)
            # A filter is flat down to 0 Hz, where speech has nothing; impulses would pile up an offset.
            spectra *= np.minimum(np.fft.rfftfreq(size) * 2 * uses.new_periods[rows, None], 1) ** 2
            pulses = np.fft.irfft(spectra)
            cycle = np.maximum(1 - np.abs(distances) / uses.periods[rows, None], 0)
            energies = (frames**2 * cycle).sum(axis=1) / (pulses**2).sum(axis=1)
            return pulses * np.sqrt(energies)[:, None]

        return shape, round(DECAY_S * uses.sample_rate)

    noise = render_grains(decomposition.remainder, plan.grains, plan.length)
    plan = replace(plan, pulses=replace(plan.pulses, delays=None))  # impulses are in line as they are
    return _render(decomposition, plan, method, mix, _vocoded_noise(noise, decomposition.sample_rate))


def concatenate(decomposition: Decomposition, plan: Plan, mix: PulseMixer) -> Floats:
    """Copy raw periods end to end, cut short or padded with silence, with no blending."""

    def method(uses: _CycleUses) -> tuple[_Shaper, int]:
        def shape(rows: Indices, frames: Samples, distances: Samples) -> Samples:
            periods = uses.periods[rows, None]
            kept = np.minimum(periods, uses.new_periods[rows, None])
            into = distances + CONCAT_CUT_PERIODS * kept
            edges = np.minimum(into, kept - into) / (SPLICE_S * uses.sample_rate)
            return frames * np.clip(0.5 + edges, 0, 1) * np.sqrt(periods / kept)

        return shape, 0

    pulses = plan.pulses
    cycles = np.take_along_axis(pulses.cycles, pulses.weights.argmax(axis=1)[:, None], axis=1)
    single = Pulses(pulses.times, pulses.periods, cycles, pulses.weights.sum(axis=1, keepdims=True))
    return _render(decomposition, Plan(plan.length, single, plan.grains), method, mix)


TECHNIQUES: dict[str, Callable[[Decomposition, Plan, PulseMixer], Floats]] = {
    "romvox": superpose,
    "td-psola": td_psola,
    "lp-psola": lp_psola,
    "lpc": lpc_vocoder,
    "concat": concatenate,
}


def check_technique(name: str) -> None:
    """Raise RomvoxError unless `name` is one of the `TECHNIQUES`."""
    if name not in TECHNIQUES:
        raise RomvoxError(f"unknown engine {name!r}: choose from {', '.join(TECHNIQUES)}")


def load_technique(
    name: str, decomposition: Decomposition, mix: PulseMixer = mix_pulses
) -> Callable[[Plan], Floats]:
    """Return a function from a plan to its samples, made of `decomposition`. It keeps no state.

    `mix` may be `blending.mix_level_pulses`, which sounds brighter and is many times slower.
    """
    check_technique(name)
    technique = TECHNIQUES[name]
    return lambda plan: technique(decomposition, plan, mix)


def _hann_windows(uses: _CycleUses, rows: Indices, distances: Samples) -> Samples:
    """Return Hann windows that reach the neighbouring closures, and stay open at a stretch's ends."""
    narrowing = np.minimum(uses.new_periods[rows] / uses.periods[rows], 1)[:, None]
    widths = np.where(distances < 0, uses.before[rows, None], uses.after[rows, None]) * narrowing
    windows = 0.5 + 0.5 * np.cos(np.pi * np.clip(distances / widths, -1, 1))
    inside = np.abs(distances) < (CONTEXT_PERIODS - 1) * uses.periods[rows, None]
    return windows * inside / np.sqrt(narrowing)


def _render(
    decomposition: Decomposition, plan: Plan, method: _Method, mix: PulseMixer, noise: Floats | None = None
) -> Floats:
    """Render `plan` with the pulses of `method`, over `noise` or else the recorded remainder."""
    output = render_grains(decomposition.remainder, plan.grains, plan.length) if noise is None else noise
    pulses = plan.pulses
    for first in range(0, len(pulses.times), PULSES_AT_A_TIME):
        part = slice(first, first + PULSES_AT_A_TIME)
        weights, new_periods = pulses.weights[part], pulses.periods[part]
        used, columns = np.nonzero(weights)
        if len(used):
            uses = _rebuild_waveform(decomposition, pulses.cycles[part][used, columns], new_periods[used])
            pieces, closures, order = _cut_pulses(uses, method)
            cycles = np.zeros(weights.shape, np.int32)
            cycles[used[order], columns[order]] = np.arange(len(order))
            delays = None if pulses.delays is None else pulses.delays[part]
            placed = Pulses(pulses.times[part], new_periods, cycles, weights, delays)
            mix(output, pieces, closures, uses.periods[order].astype(np.float32), placed)
    return output


def _cut_pulses(uses: _CycleUses, method: _Method) -> tuple[Pieces, Doubles, Indices]:
    """Return a pulse for each use, where its closure is within it, and which use it is."""
    shape, ringing = method(uses)
    reach = (CONTEXT_PERIODS - 1) * uses.periods + default_order(uses.sample_rate)
    starts = np.ceil(uses.closures - reach).astype(np.int64)
    lengths = (2 * reach).astype(np.int64) + ringing
    closures = (uses.closures - starts).astype(np.float64)
    parts, batch_rows = [], []
    for rows, size in batches(lengths):
        shaped = shape(
            rows, frames_at(uses.waveform, starts[rows], size), np.arange(size) - closures[rows, None]
        )
        parts.append(shaped[np.arange(size) < lengths[rows, None]])
        batch_rows.append(rows)
    order = np.concatenate(batch_rows)
    return end_to_end(np.concatenate(parts), lengths[order]), closures[order], order


def _rebuild_waveform(decomposition: Decomposition, cycles: Int32s, new_periods: Floats) -> _CycleUses:
    """Rebuild the voiced waveform around `cycles` alone, run after run on one short timeline."""
    closures, stretches, responses = decomposition.closures, decomposition.stretches, decomposition.responses
    distinct, where = np.unique(cycles, return_inverse=True)
    breaks = (np.diff(distinct) > 2 * CONTEXT_PERIODS) | (np.diff(stretches[distinct]) != 0)
    parts, moved, length = [], [], 0
    for run in np.split(distinct, np.flatnonzero(breaks) + 1):
        reach = CONTEXT_PERIODS * float(decomposition.periods[run].max())
        start, stop = int(closures[run[0]] - reach), int(closures[run[-1]] + reach)
        near = np.arange(max(run[0] - RINGING_CYCLES, 0), min(run[-1] + 2 * CONTEXT_PERIODS, len(closures)))
        near = near[stretches[near] == stretches[run[0]]]
        offsets = responses.offsets[near[0] : near[-1] + 2]
        parts.append(
            Pieces(responses.samples, offsets, responses.starts[near], responses.scales[near]).summed(
                start, stop
            )
        )
        moved.append(closures[run] + (length - start))
        length += stop - start

    def gaps(step: int) -> Samples:
        others = np.clip(cycles + step, 0, len(closures) - 1)
        joined = (others != cycles) & (stretches[others] == stretches[cycles])
        return np.where(joined, np.maximum(np.abs(closures[others] - closures[cycles]), 1), np.inf)

    return _CycleUses(
        np.concatenate(parts),
        decomposition.sample_rate,
        np.concatenate(moved)[where],
        gaps(-1),
        gaps(1),
        decomposition.periods[cycles].astype(np.float64),
        new_periods.astype(np.float64),
    )


def _vocoded_noise(unvoiced: Floats, sample_rate: int) -> Floats:
    """Return white noise with the short-time LPC spectrum and power of `unvoiced`."""
    hop = round(NOISE_HOP_S * sample_rate)
    centres = np.arange(len(unvoiced) // hop + 2) * hop
    output = np.zeros((len(centres) + 1, hop), np.float32)
    random = np.random.default_rng(0)
    window = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop))  # its square overlaps to 1
    for rows, size in batches(np.full(len(centres), 2 * hop) if len(unvoiced) else centres[:0]):
        powers = ((frames_at(unvoiced, centres[rows] - hop, 2 * hop) * window) ** 2).sum(axis=1) / hop
        rows, powers = rows[powers > 0], powers[powers > 0]
        spans = np.full(len(rows), float(hop))
        filters = cycle_filters(unvoiced, centres[rows].astype(np.float64), spans, default_order(sample_rate))
        white = np.fft.rfft(random.standard_normal((len(rows), size)))
        noise = np.fft.irfft(white / np.fft.rfft(filters, size))[:, : 2 * hop] * window
        noise *= np.sqrt(powers * hop / (noise**2).sum(axis=1))[:, None]
        output[rows] += noise[:, :hop]
        output[rows + 1] += noise[:, hop:]
    return output.ravel()[hop : hop + len(unvoiced)]
