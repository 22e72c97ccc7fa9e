"""Praat's text files: PitchTier in and out, PointProcess out."""

import os
import re
from dataclasses import dataclass

import numpy as np

from romvox.errors import RomvoxError
from romvox.io.textfile import read_text
from romvox_inventory.decomposition import Samples

CONTOUR_RANGE_HZ = (16.0, 2250.0)  # the tracker's range, times the range of pitch factors
MAX_POINTS = 2_000_000
_HEADER = re.compile(r'\s*(?:File type\s*=\s*)?"ooTextFile[^"\n]*"\s*(?:Object class\s*=\s*)?"PitchTier"')
# What Praat itself passes over between numbers: comments, indices and labels.
_LABELS = re.compile(r"!.*|points\s{0,9}\[\d*\]\s*:?|points:\s*size|\b(?:xmin|xmax|number|time|value)\b|=")


@dataclass(frozen=True, slots=True)
class PitchContour:
    """Pitch in hertz at increasing times: linear between points and level beyond them, as in Praat."""

    times_s: Samples
    f0_hz: Samples
    name: str = "the pitch contour"  # for messages

    def __post_init__(self) -> None:
        times_s, f0_hz = np.asarray(self.times_s), np.asarray(self.f0_hz)
        if times_s.ndim != 1 or times_s.shape != f0_hz.shape or not len(times_s):
            raise RomvoxError(f"{self.name}: needs at least one point, and one pitch for each time")
        if not np.isfinite(times_s).all() or (np.diff(times_s) < 0).any():
            raise RomvoxError(f"{self.name}: times must increase")
        low, high = CONTOUR_RANGE_HZ
        if not ((f0_hz >= low) & (f0_hz <= high)).all():
            raise RomvoxError(f"{self.name}: pitches must be from {low:g} to {high:g} Hz")

    def at(self, times_s: Samples) -> Samples:
        return np.interp(times_s, self.times_s, self.f0_hz)


def read_pitch_tier(path: str | os.PathLike[str]) -> PitchContour:
    """Read a PitchTier that Praat saved as a text, short text or spreadsheet file."""
    return parse_pitch_tier(read_text(path), str(path))


def parse_pitch_tier(text: str, name: str) -> PitchContour:
    header = _HEADER.match(text)
    if not header:
        raise RomvoxError(f"{name}:1: not a PitchTier; in Praat, select one and choose Save as text file")
    values, lines = [], []
    for number, line in enumerate(text[header.end() :].split("\n"), header.group().count("\n") + 1):
        for word in _LABELS.sub(" ", line).split():
            try:
                values.append(float(word))
            except ValueError:
                raise RomvoxError(f"{name}:{number}: expected a number, not {word[:30]!r}") from None
            lines.append(number)
        if len(values) > 2 * MAX_POINTS + 3:
            raise RomvoxError(f"{name}:{number}: more than the limit of {MAX_POINTS} points")
    if len(values) < 4:
        raise RomvoxError(f"{name}: the PitchTier has no points")
    if len(values) != 3 + 2 * values[2]:
        raise RomvoxError(
            f"{name}:{lines[2]}: promises {values[2]:g} points but holds {(len(values) - 3) / 2:g}"
        )
    times_s, f0_hz = np.array(values[3::2]), np.array(values[4::2])
    low, high = CONTOUR_RANGE_HZ
    for index, (time_s, value) in enumerate(zip(times_s, f0_hz, strict=True)):
        if not np.isfinite(time_s):
            raise RomvoxError(f"{name}:{lines[3 + 2 * index]}: {time_s} is not a time")
        if not low <= value <= high:
            raise RomvoxError(
                f"{name}:{lines[4 + 2 * index]}: {value:g} Hz is outside {low:g} to {high:g} Hz"
            )
    order = np.argsort(times_s, kind="stable")
    return PitchContour(times_s[order], f0_hz[order], name)


def format_pitch_tier(times_s: Samples, f0_hz: Samples, duration_s: float) -> str:
    lines = [*_opening("PitchTier", duration_s), f"points: size = {len(times_s)}"]
    for number, (time_s, value) in enumerate(zip(times_s, f0_hz, strict=True), 1):
        lines += [f"points [{number}]:", f"    number = {time_s:.6f}", f"    value = {value:.3f}"]
    return "\n".join(lines) + "\n"


def format_point_process(times_s: Samples, duration_s: float) -> str:
    lines = [*_opening("PointProcess", duration_s), f"nt = {len(times_s)}", "t []:"]
    lines += [f"    t [{number}] = {time_s:.6f}" for number, time_s in enumerate(times_s, 1)]
    return "\n".join(lines) + "\n"


def _opening(kind: str, duration_s: float) -> list[str]:
    return [
        'File type = "ooTextFile"',
        f'Object class = "{kind}"',
        "",
        "xmin = 0",
        f"xmax = {duration_s:.6f}",
    ]
