"""Find the movements of HIGH, BACK and ROUND that best explain three formant tracks.

A coarse search over the whole space is followed by a fine one around its result (Iles and Edmondson,
section 5.2). Each is a Viterbi search in which no articulator may exceed its speed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import convolve1d

from romvox.formant.features.acoustics import vowel_formants
from romvox.formant.features.mapping import FeatureMapping
from romvox.formant.features.names import BACK, FEATURES, ROUND, TENSE
from romvox.formant.klatt.frames import STEP_S
from romvox.formant.klatt.sources import Doubles
from romvox.formant.quality import RANGES

FORMANT_WEIGHTS = np.array([1.0, 1.0, 0.25])
TOLERANCE = 0.08  # of a formant's logarithm: a larger miss is more and more taken for a tracking error
MAX_SPEED = 12.5  # whole ranges a second, which is about that of the quickest glide
EFFORT = 0.002  # cost of a frame for each squared unit of speed: more is smoother, and slower to follow
# Rounding and backing both lower F2. Where the formants cannot tell, the lips follow the tongue, as they
# do in most languages: spread up to the first value of BACK, and rounded from the second.
ROUNDED_BACK, HABIT = (0.55, 0.9), 1.0
SOME_TENSE = 0.75  # three formants cannot give a fourth feature
COARSE_FRAMES = 4
COARSE_GRID = (np.linspace(0, 1, 13), np.linspace(0, 1, 13), np.linspace(0, 1, 5))
FINE_GRID = (np.linspace(-0.1, 0.1, 9), np.linspace(-0.1, 0.1, 9), np.linspace(-0.2, 0.2, 5))
SMOOTHING = np.array([1, 2, 3, 2, 1]) / 9  # takes out the steps of the fine grid
BLOCK_FRAMES = 200
SCALE_FRAMES, SCALE_STEP = 200, 0.01
SCALE_DOUBT = 1.0  # cost of the squared log distance from the size that the pitch suggests


@dataclass(frozen=True, slots=True)
class Evidence:
    logs: Doubles  # (frames, 3) logarithms of F1 to F3 in Hz; NaN where unknown
    trust: Doubles  # (frames,) from 0 to 1


def model_logs(positions: Doubles, mapping: FeatureMapping) -> Doubles:
    """Return the logarithms of a man's F1 to F3 for (..., 3) values of HIGH, BACK and ROUND."""
    tracks = np.zeros((len(FEATURES), positions[..., 0].size), np.float32)
    tracks[:TENSE], tracks[TENSE] = positions.reshape(-1, 3).T, SOME_TENSE
    return np.log(vowel_formants(tracks, mapping.predict(tracks), mapping)[:3]).T.reshape(positions.shape)


def find_scale(evidence: Evidence, mapping: FeatureMapping, expected: float) -> float:
    """Return the size of vocal tract whose vowels come nearest to the tracks."""
    heard = np.flatnonzero(evidence.trust > 0)
    heard = heard[:: -(-len(heard) // SCALE_FRAMES)]
    positions = _product([np.linspace(0, 1, 21), np.linspace(0, 1, 21), np.linspace(0, 1, 3)])
    positions = positions[_unusual(positions) < 0.1]
    logs = model_logs(positions, mapping)
    scales = np.arange(RANGES["formant_scale"][0], RANGES["formant_scale"][1], SCALE_STEP)
    misfits = [
        np.average(
            _misfit(logs + np.log(scale), evidence.logs[heard]).min(axis=1), weights=evidence.trust[heard]
        )
        for scale in scales
    ]
    return float(scales[np.argmin(misfits + SCALE_DOUBT * np.log(scales / expected) ** 2)].round(2))


def find_movements(evidence: Evidence, mapping: FeatureMapping, scale: float) -> Doubles:
    """Return (frames, 3) values of HIGH, BACK and ROUND."""
    logs, count = evidence.logs - np.log(scale), len(evidence.trust)
    sampled = np.arange(0, count, COARSE_FRAMES)
    few = Evidence(logs[sampled], evidence.trust[sampled])
    coarse = _search(np.zeros((len(sampled), 3)), COARSE_GRID, few, mapping, COARSE_FRAMES * STEP_S)
    centres = np.transpose([np.interp(np.arange(count), sampled, track) for track in coarse.T])
    fine = _search(centres, FINE_GRID, Evidence(logs, evidence.trust), mapping, STEP_S)
    return convolve1d(fine, SMOOTHING, axis=0, mode="nearest").clip(0, 1)


def _product(axes: Sequence[Doubles]) -> Doubles:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def _misfit(model: Doubles, heard: Doubles) -> Doubles:
    """Return (frames, candidates) costs. `model` is (candidates, 3), or that for each frame."""
    misses = np.nan_to_num(model - heard[:, None], copy=False) / TOLERANCE
    return np.log1p(misses**2) @ FORMANT_WEIGHTS


def _unusual(positions: Doubles) -> Doubles:
    return (positions[..., ROUND] - np.interp(positions[..., BACK], ROUNDED_BACK, (0, 1))) ** 2


def _search(
    centres: Doubles, grid: Sequence[Doubles], evidence: Evidence, mapping: FeatureMapping, step_s: float
) -> Doubles:
    """Return the cheapest path through the points of `grid` around each of `centres`."""
    offsets, shape = _product(grid), [len(axis) for axis in grid]
    totals = np.empty((len(centres), *shape), np.float32)
    for first in range(0, len(centres), BLOCK_FRAMES):
        block = slice(first, first + BLOCK_FRAMES)
        positions = (centres[block, None] + offsets).clip(0, 1)
        costs = _misfit(model_logs(positions, mapping), evidence.logs[block]) * evidence.trust[block, None]
        totals[block] = (costs + HABIT * _unusual(positions)).reshape(-1, *shape)

    def efforts(frame: int) -> list[Doubles]:
        """Return, for each articulator, the (from, to) costs of moving into `frame`."""
        costs = []
        for axis, (last, now) in zip(grid, centres[frame - 1 : frame + 1].T, strict=True):
            speed = np.abs((now + axis).clip(0, 1) - (last + axis[:, None]).clip(0, 1)) / step_s
            costs.append(np.where(speed > MAX_SPEED + 1e-6, np.inf, EFFORT * speed**2))
        return costs

    for frame in range(1, len(centres)):
        best = totals[frame - 1] - totals[frame - 1].min()
        for cost in efforts(frame):  # the articulators move independently, so one axis at a time will do
            best = (best[..., None] + cost[:, None, None]).min(axis=0)
        totals[frame] += best
    path = [np.unravel_index(totals[-1].argmin(), shape)]
    for frame in range(len(centres) - 1, 0, -1):
        high, back, rounding = (cost[:, place] for cost, place in zip(efforts(frame), path[-1], strict=True))
        arrivals = totals[frame - 1] + high[:, None, None] + back[:, None] + rounding
        path.append(np.unravel_index(arrivals.argmin(), shape))
    return (centres + offsets.reshape(*shape, 3)[tuple(np.transpose(path[::-1]))]).clip(0, 1)
