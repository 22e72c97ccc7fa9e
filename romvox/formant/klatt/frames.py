"""Parameter frames under the names of KLSYN88 (Klatt and Klatt, 1990): all that a controller hands on."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from romvox.dsp.arrays import Doubles, Floats
from romvox.formant.quality import USUAL_SPEED_QUOTIENT

STEP_S = 0.005
FULL_DB = 60.0  # an ordinary level; 0 dB switches a source or a resonator off
MAX_HZ = 20_000


class Parameter(NamedTuple):
    """A parameter's usual value and its limits, in its own unit: hertz, decibels or per cent."""

    default: float
    low: float
    high: float


def _levels(*names: str) -> dict[str, Parameter]:
    return dict.fromkeys(names, Parameter(0, 0, 80))


def _frequencies(**defaults: float) -> dict[str, Parameter]:
    return {name: Parameter(hz, 100, MAX_HZ) for name, hz in defaults.items()}


def _bandwidths(**defaults: float) -> dict[str, Parameter]:
    return {name: Parameter(hz, 30, 5000) for name, hz in defaults.items()}


PARAMETERS: dict[str, Parameter] = {
    "F0": Parameter(100, 20, 2000),  # in Hz, where Klatt counts tenths
    **_levels("AV", "AH", "AF"),
    "OQ": Parameter(55, 10, 99),
    "SQ": Parameter(USUAL_SPEED_QUOTIENT, 100, 500),  # the LF pulse's rise, in per cent of its fall
    "TL": Parameter(0, 0, 41),
    "FL": Parameter(0, 0, 100),
    "DI": Parameter(0, 0, 100),
    **_frequencies(F1=500, F2=1500, F3=2500, F4=3450, F5=4450, F6=5500),
    **_bandwidths(B1=70, B2=100, B3=150, B4=250, B5=350, B6=500),
    "DF1": Parameter(0, 0, 300),
    "DB1": Parameter(0, 0, 1000),
    # A pole and its zero cancel until they are moved apart.
    **_frequencies(FNP=280, FNZ=280, FTP=550, FTZ=550, FTP2=1300, FTZ2=1300, FTP3=2100, FTZ3=2100),
    **_bandwidths(BNP=100, BNZ=100, BTP=180, BTZ=180, BTP2=180, BTZ2=180, BTP3=180, BTZ3=180),
    **_levels("A2F", "A3F", "A4F", "A5F", "A6F", "AB"),
    **_bandwidths(B2F=200, B3F=300, B4F=400, B5F=600, B6F=1200),
    **_levels("ANV", "A1V", "A2V", "A3V", "A4V", "ATV"),
}
ROWS = {name: row for row, name in enumerate(PARAMETERS)}
FORMANTS = ("F1", "F2", "F3", "F4", "F5", "F6")
OPTIONAL_FORMANTS = FORMANTS[3:]  # 0 in every frame leaves one out, for low sample rates
DEFAULTS = np.array([parameter.default for parameter in PARAMETERS.values()], np.float32)
LOWS = np.array([parameter.low for parameter in PARAMETERS.values()], np.float32)
HIGHS = np.array([parameter.high for parameter in PARAMETERS.values()], np.float32)


def span(first: str, last: str) -> slice:
    """Return the rows of `Frames.values` from the parameter `first` to `last`, both included."""
    return slice(ROWS[first], ROWS[last] + 1)


@dataclass(frozen=True, slots=True, eq=False)
class Frames:
    """A track for every parameter, read and set by name: `frames["F1"] = 700`.

    Frame `i` lasts from `i * step_s` to the next.
    """

    values: Floats  # (parameters, frames), in the order of PARAMETERS
    step_s: float = STEP_S

    @classmethod
    def steady(cls, duration_s: float, **tracks: ArrayLike) -> "Frames":
        """Return enough frames to cover `duration_s`, with defaults for the parameters not given."""
        count = max(1, int(np.ceil(duration_s / STEP_S - 1e-6)))
        frames = cls(np.repeat(DEFAULTS[:, None], count, axis=1))
        for name, track in tracks.items():
            frames[name] = track
        return frames

    def __len__(self) -> int:
        return self.values.shape[1]

    def __getitem__(self, name: str) -> Floats:
        return self.values[ROWS[name]]

    def __setitem__(self, name: str, track: ArrayLike) -> None:
        self.values[ROWS[name]] = track

    @property
    def times_s(self) -> Doubles:
        """The middle of each frame."""
        return (np.arange(len(self)) + 0.5) * self.step_s


def amplitude(level_db: Floats) -> Floats:
    """Turn levels in dB into factors: 1 at FULL_DB, and exactly 0 at 0 dB."""
    return np.exp((level_db - FULL_DB) * np.float32(np.log(10) / 20)) * (level_db > 0)


def level(factor: Floats) -> Floats:
    """Turn factors into levels in dB, undoing `amplitude`."""
    return np.maximum(20 * np.log10(np.maximum(factor, 1e-4)) + FULL_DB, 0)
