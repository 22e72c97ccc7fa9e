"""Change a recording's pitch and length."""

import numpy as np
from numpy.typing import NDArray

from romvox.diphone.blending import end_to_end
from romvox.diphone.plan import Plan
from romvox.diphone.superposition import render_grains
from romvox.diphone.techniques import check_technique, load_technique
from romvox.dsp.filters import without_rumble
from romvox.errors import RomvoxError, check_range
from romvox_builder.analysis.closures import Cycles, find_closures
from romvox_builder.analysis.decompose import DEFAULT_SETTINGS, DecompositionSettings, decompose
from romvox_builder.analysis.noise import voiced_noise
from romvox_builder.analysis.praat import PitchContour
from romvox_builder.shift.grains import plan_grains
from romvox_builder.shift.pulses import plan_pulses
from romvox_inventory.decomposition import Decomposition, Samples

__all__ = ["PitchContour", "shift"]

PITCH_RANGE = (0.4, 2.5)
DURATION_RANGE = (0.25, 4.0)


def shift(
    samples: Samples,
    sample_rate: int,
    *,
    pitch: float | PitchContour = 1.0,
    duration: float = 1.0,
    engine: str = "romvox",
    settings: DecompositionSettings = DEFAULT_SETTINGS,
    cycles: Cycles | None = None,
) -> NDArray[np.float32]:
    """Return mono `samples` with the pitch multiplied by `pitch` and the length by `duration`.

    A contour gives the pitch in hertz on the input's timeline. The closures are found unless
    `cycles` gives them. Any offset is removed, and the result may exceed full scale.
    """
    check_request(pitch, duration, engine)
    speech = without_rumble(samples, sample_rate)
    cycles = cycles or find_closures(speech, sample_rate)
    # A cycle used again would repeat its noise at the new pitch, which is a buzz.
    noise = voiced_noise(speech, cycles) if duration > 1 else None
    decomposition = decompose(
        speech if noise is None else speech - noise, sample_rate, settings, cycles=cycles
    )
    output = load_technique(engine, decomposition, level_blends=True)(
        plan_shift(decomposition, pitch, duration)
    )
    if noise is not None:
        pieces = end_to_end(noise, np.array([len(noise)]))
        output += render_grains(pieces, plan_grains(pieces, sample_rate, duration), len(output))
    return output


def check_request(pitch: float | PitchContour, duration: float, engine: str) -> None:
    if not isinstance(pitch, PitchContour):
        check_range("the pitch factor", pitch, *PITCH_RANGE)
    check_range("the duration factor", duration, *DURATION_RANGE)
    check_technique(engine)


def plan_shift(
    decomposition: Decomposition, pitch: float | PitchContour = 1.0, duration: float = 1.0
) -> Plan:
    """Plan the output for any technique. Factors of 1 give the recording back."""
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
