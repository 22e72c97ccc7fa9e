"""The signal-processing techniques that the paper compares. Each renders the same plan."""

import functools
import importlib
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from romvox.diphone.plan import Plan
from romvox.diphone.superposition import place_pulses
from romvox.errors import RomvoxError
from romvox_inventory.decomposition import Decomposition

# Name: module and function. A baseline is imported only when it is asked for.
TECHNIQUES = {
    "romvox": ("romvox.diphone.superposition", "superpose"),
    "td-psola": ("romvox.diphone.baselines", "td_psola"),
    "lp-psola": ("romvox.diphone.baselines", "lp_psola"),
    "lpc": ("romvox.diphone.baselines", "lpc_vocoder"),
    "concat": ("romvox.diphone.baselines", "concatenate"),
}


def check_technique(name: str) -> None:
    if name not in TECHNIQUES:
        raise RomvoxError(f"unknown engine {name!r}: choose from {', '.join(TECHNIQUES)}")


def load_technique(
    name: str, decomposition: Decomposition, *, level_blends: bool = False
) -> Callable[[Plan], NDArray[np.float32]]:
    """Return a function that renders plans from `decomposition`. It keeps no state between calls.

    `level_blends` restores what blending cycles cancels, and is many times slower (see `blending`).
    """
    check_technique(name)
    module, function = TECHNIQUES[name]
    place = place_pulses
    if level_blends:
        place = importlib.import_module("romvox.diphone.blending").place_level_pulses
    return functools.partial(getattr(importlib.import_module(module), function), decomposition, place=place)
