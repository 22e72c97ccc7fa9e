"""Find the instants of glottal closure, whatever the recording's polarity.

The pitch track lays a grid of cycles over each voiced stretch. A Viterbi search follows the peak of
the LPC residual's energy through that grid. Matching each cycle's waveform with the next then sets
the spacing to a fraction of a sample, while the peaks keep the marks from drifting.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.linalg import solveh_banded

from romvox.dsp.arrays import Doubles, Int32s, Samples
from romvox.dsp.filters import conditioned
from romvox.dsp.frames import batches, frames_at, hann
from romvox.dsp.lpc import levinson
from romvox_builder.analysis.pitch import PitchTrack, fast_cheapest_path, track_pitch

RATE = 16000  # in hertz, at which cycles are matched
RESIDUAL_RATE = 8000  # above 4 kHz, breath noise hides the closure
RESIDUAL_ORDER, RESIDUAL_HOP, RESIDUAL_FRAME = 10, 80, 200  # of its LPC; the last two are in samples
PHASES = 32  # places in a cycle where the closure is looked for
DRIFT_COST = 300.0  # for a squared cycle of drift; more trusts the pitch track, less trusts the peaks
EDGE_PERIODS = 0.7  # how far past a voiced run its cycles may lie
MIN_CYCLES = 3  # a shorter stretch is left unvoiced
MATCH_PERIODS = 3.0  # width of the window that cycles are matched through
MATCH_DELAY = 0.15  # of its centre after the closure, in periods
MATCH_REACH = 0.1  # how far matching may move a cycle, in periods
ANCHORING = 0.2  # pull of the residual's peaks on the marks, against a perfect match's 1


@dataclass(frozen=True, slots=True)
class Cycles:
    """The glottal cycles of a recording."""

    closures: Doubles  # in fractional samples, increasing
    stretches: Int32s  # the unbroken voiced stretch of each; none has just one cycle

    def gaps(self) -> tuple[Doubles, Doubles]:
        """Return the samples from each closure to the one before and after, mirrored at a stretch's ends."""
        steps = np.where(np.diff(self.stretches) == 0, np.diff(self.closures), np.nan)
        before, after = np.append(np.nan, steps), np.append(steps, np.nan)
        before, after = before[: len(self.closures)], after[: len(self.closures)]
        return np.where(np.isnan(before), after, before), np.where(np.isnan(after), before, after)


def find_closures(samples: Samples, sample_rate: int, pitch: PitchTrack | None = None) -> Cycles:
    """Return one closure for each glottal cycle of mono `samples`, in fractional samples.

    Their pitch is tracked, unless `pitch` gives it.
    """
    pitch = pitch or track_pitch(samples, sample_rate)
    times_s: list[Samples] = []
    stretches = []
    runs = pitch.voiced_runs()
    if len(runs):
        signal = conditioned(samples, sample_rate, RATE)
        energy = _residual_energy(conditioned(signal, RATE, RESIDUAL_RATE))
        free_s = 0.0
        for first, stop in runs.tolist():
            marks_s = _follow_peaks(energy, pitch, first, stop)
            marks_s = marks_s[(marks_s > free_s) & (marks_s < len(samples) / sample_rate)]
            if len(marks_s) >= MIN_CYCLES:
                stretches.append(np.full(len(marks_s), len(times_s), np.int32))
                times_s.append(marks_s)
                free_s = marks_s[-1] + 0.7 * (marks_s[-1] - marks_s[-2])
    if not times_s:
        return Cycles(np.zeros(0), np.zeros(0, np.int32))
    rough = Cycles(np.concatenate(times_s) * RATE, np.concatenate(stretches))
    # No mark moves halfway to its neighbour or the recording's end, so they stay in order.
    room = 0.4 * np.diff(rough.closures, prepend=0, append=len(samples) * RATE / sample_rate)
    moves = np.clip(_match_cycles(signal, rough), -room[:-1], room[1:])
    return Cycles((rough.closures + moves) * (sample_rate / RATE), rough.stretches)


def _residual_energy(signal: Samples) -> Samples:
    """Return the squared Hilbert envelope of the LPC residual, which has no polarity."""
    count = len(signal) // RESIDUAL_HOP + 1
    residual = np.zeros((count, RESIDUAL_HOP), np.float32)
    window = np.hanning(RESIDUAL_FRAME)
    lead = (RESIDUAL_FRAME - RESIDUAL_HOP) // 2
    for rows, size in batches(np.full(count, RESIDUAL_FRAME + RESIDUAL_ORDER)):
        frames = frames_at(signal, rows * RESIDUAL_HOP - lead, RESIDUAL_FRAME)
        correlations = fft.irfft(np.abs(fft.rfft(frames * window, size)) ** 2)[:, : RESIDUAL_ORDER + 1]
        correlations[:, 0] *= 1.0001  # so that bands holding only noise are not raised to full level
        past = sliding_window_view(frames[:, lead - RESIDUAL_ORDER : -lead], RESIDUAL_ORDER + 1, axis=1)
        residual[rows] = np.einsum("fnk,fk->fn", past, levinson(correlations)[:, ::-1])
    size = fft.next_fast_len(residual.size)
    return np.abs(fft.ifft(fft.rfft(residual.ravel(), size), size)) ** 2


def _follow_peaks(energy: Samples, pitch: PitchTrack, first: int, stop: int) -> Doubles:
    """Return the time of the residual's peak in each cycle of one voiced run, in seconds."""
    f0_hz = pitch.f0_hz[first:stop]
    frames_s = np.arange(first, stop) * pitch.step_s
    knots_s = np.concatenate([[frames_s[0] - 3 / f0_hz[0]], frames_s, [frames_s[-1] + 3 / f0_hz[-1]]])
    rates = np.pad(f0_hz, 1, mode="edge")
    turns = np.append(0, np.cumsum(np.diff(knots_s) * (rates[1:] + rates[:-1]) / 2)) - 2
    count = int(turns[-1] - 1)
    grid = np.interp(np.arange(count * PHASES + 1) / PHASES, turns, knots_s) * RESIDUAL_RATE
    low = max(int(grid[0]) - 1, 0)
    total = np.cumsum(energy[low : int(grid[-1]) + 2], dtype=np.float64)
    cells = np.diff(np.interp(grid, low + 0.5 + np.arange(len(total)), total))
    cells = np.convolve(cells, [0.25, 0.75, 1, 0.75, 0.25], "same").reshape(count, PHASES)
    shares = np.sqrt(cells / (cells.mean(axis=1, keepdims=True) + 1e-20))
    positions = np.tile((np.arange(PHASES, dtype=np.float32) + 0.5) / PHASES, (count, 1))
    chosen = fast_cheapest_path(-shares.astype(np.float32), positions, 0.0, DRIFT_COST, 0.0, 1.0)
    peaks = np.arange(count) + np.unwrap(positions[0, chosen], period=1.0)
    # The path may have drifted by whole cycles; carry it on at either end to cover the run.
    peaks = np.concatenate([[peaks[0] - 1], peaks, peaks[-1] + np.arange(1, 2 + max(count - peaks[-1], 0))])
    inside = (peaks > 1 - EDGE_PERIODS) & (peaks < turns[-2] + EDGE_PERIODS)
    return np.interp(peaks[inside], turns, knots_s)


def _match_cycles(signal: Samples, rough: Cycles) -> Doubles:
    """Return the moves that space the marks so that neighbouring cycles match best."""
    pairs = np.flatnonzero(np.diff(rough.stretches) == 0)
    gaps = np.diff(rough.closures)[pairs]
    errors, weights = np.zeros(len(rough.closures) - 1), np.zeros(len(rough.closures) - 1)
    for rows, size in batches((MATCH_PERIODS + 2 * MATCH_REACH) * gaps + 6):
        gap, whole = gaps[rows], np.rint(gaps[rows]).astype(np.int64)
        centres = rough.closures[pairs[rows]] + MATCH_DELAY * gap
        starts = centres.astype(np.int64) - size // 2
        window = hann(centres - starts, MATCH_PERIODS * gap, size)
        this, following = frames_at(signal, starts, size), frames_at(signal, starts + whole, size)
        reach = int(MATCH_REACH * gap.max()) + 1
        lags = np.arange(-reach, reach + 1)
        shared = fft.irfft(fft.rfft(this * window).conj() * fft.rfft(following))[:, lags]
        power = fft.irfft(fft.rfft(window).conj() * fft.rfft(following**2))[:, lags]
        power = np.maximum(power, 1e-4 * power.max(axis=1, keepdims=True))
        match = shared / np.sqrt(power * (this**2 * window).sum(axis=1, keepdims=True) + 1e-24)
        allowed = np.abs(lags[1:-1]) <= MATCH_REACH * gap[:, None]
        best = np.where(allowed, match[:, 1:-1], -2).argmax(axis=1) + 1
        left, peak, right = (match[np.arange(len(rows)), best + step] for step in (-1, 0, 1))
        is_peak = (peak > left) & (peak >= right)
        shift = 0.5 * (left - right) / np.where(is_peak, left - 2 * peak + right, -np.inf)
        errors[pairs[rows]] = np.where(is_peak, whole + lags[best] + shift - gap, 0)
        weights[pairs[rows]] = np.clip(peak, 0.1, 1) ** 2
    # Least squares: each gap wants to change by its error, and each mark wants to stay.
    bands = np.stack([np.append(0, -weights), ANCHORING + np.append(0, weights) + np.append(weights, 0)])
    return solveh_banded(bands, -np.diff(weights * errors, prepend=0, append=0))
