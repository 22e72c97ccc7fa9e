"""Level blends: mixing recorded cycles without dulling them.

Two cycles add up where they agree and partly cancel where they differ, which is mostly in the upper
bands. This restores each band of a blend to the level of its parts, at the cost of several FFTs a pulse.
"""

import numpy as np
from numpy.typing import NDArray

from romvox.diphone.plan import Pulses
from romvox.diphone.superposition import end_to_end, mix_pulses
from romvox.dsp.arrays import Doubles, Floats
from romvox.dsp.frames import batches, frames_at
from romvox.dsp.spectra import smooth_spectra
from romvox_inventory.decomposition import Pieces

BAND_F0 = 0.7  # the bands' standard deviation, in harmonics; narrower lengthens the pulse
LOUDNESS_EXPONENT = 0.2  # powers are averaged nearly as decibels, so a loud cycle does not smear an onset
MAX_GAIN = 3.0  # more would restore a band that has cancelled outright, from what is mostly error


def mix_level_pulses(
    output: Floats, responses: Pieces, closures: Doubles, periods: Floats, pulses: Pulses
) -> None:
    """Do as `superposition.mix_pulses` does, but keep each blend's spectrum. No weight may be negative."""
    pulses = pulses.apart()
    sounding = np.flatnonzero(pulses.weights.any(axis=1))
    order = np.argsort(-pulses.weights[sounding], axis=1)
    weights = np.take_along_axis(pulses.weights[sounding], order, axis=1)
    cycles = np.take_along_axis(pulses.cycles[sounding], order, axis=1)
    cycles = np.where(weights > 0, cycles, cycles[:, :1])
    firsts = responses.offsets[cycles]
    lengths = responses.offsets[cycles + 1] - firsts
    leads = closures[cycles] - responses.starts[cycles]
    # Each frame puts the closure where the strongest cycle has it, after room for the gain to ring.
    room = np.ceil(periods[cycles[:, 0]] / 2)
    origins = leads[:, 0] + np.ceil(leads.max(axis=1) - leads[:, 0]) + room
    for rows, size in batches(origins + (lengths - leads).max(axis=1) + room):
        count, used, new_periods = len(rows), cycles[rows], pulses.periods[sounding[rows]]
        frames = frames_at(responses.samples, firsts[rows].ravel(), size).reshape(count, -1, size)
        frames = frames * (np.arange(size) < lengths[rows, :, None])
        scales = responses.scales[used] * np.sqrt(new_periods[:, None] / periods[used])
        turns = (origins[rows, None] - leads[rows])[:, :, None] * np.fft.rfftfreq(size)
        angles = (-2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
        spectra = np.fft.rfft(frames * scales[:, :, None]) * (np.cos(angles) + 1j * np.sin(angles))
        totals = weights[rows].sum(axis=1, keepdims=True)
        blends = _level_blend(spectra, weights[rows] / totals, BAND_F0 / periods[used[:, 0]])
        placed = Pulses(
            pulses.times[sounding[rows]], new_periods, np.arange(count, dtype=np.int32)[:, None], totals
        )
        pieces = end_to_end(np.fft.irfft(blends).ravel(), np.full(count, size))
        mix_pulses(output, pieces, origins[rows], new_periods, placed)


def _level_blend(
    spectra: NDArray[np.complexfloating], shares: Floats, widths: Floats
) -> NDArray[np.complexfloating]:
    """Blend spectra of shape (pulses, cycles, bins), keeping the level in bands of the given widths."""
    shares = shares[:, :, None]
    blends = (shares * spectra).sum(axis=1)
    parts = smooth_spectra(np.abs(spectra) ** 2, widths[:, None])
    # Rounding error would otherwise set the gain in an empty band.
    floor = 1e-9 * parts.max(axis=(1, 2))[:, None] + 1e-30
    parts = np.maximum(parts, floor[:, None])
    wanted = (shares * parts**LOUDNESS_EXPONENT).sum(axis=1) ** (1 / LOUDNESS_EXPONENT)
    found = np.maximum(smooth_spectra(np.abs(blends) ** 2, widths), floor)
    return blends * np.minimum(np.sqrt(wanted / found), MAX_GAIN)
