"""Praat's text files: TextGrids and PitchTiers in and out, and PointProcesses out.

They are read in the long or the short form, and written in the long.
"""

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from romvox.dsp.arrays import Samples
from romvox.errors import RomvoxError
from romvox.io.textfile import read_text

TOLERANCE_S = 1e-6  # a gap or an overlap this small is rounding
CONTOUR_RANGE_HZ = (16.0, 2250.0)  # the pitch tracker's range, times the range of pitch factors
MAX_POINTS = 2_000_000

# The two forms hold the same strings, numbers and flags. The long one adds labels, to be skipped.
_TOKEN = re.compile(
    r'"(?P<string>(?:[^"]++|"")*+)"|(?P<flag><\w+>)|![^\n]*+|\[[^\]\[\n]*+\]'
    r'|(?P<number>[-+.\d][^\s"!]*+)|(?P<unclosed>")|(?P<stray>(?:^|(?<==\ ))[^\W\d]++(?=\ *$))|[^\s"=\[<]++',
    re.MULTILINE,
)


class Interval(NamedTuple):
    """A labelled stretch of a tier."""

    start_s: float
    end_s: float
    label: str


def read_textgrid(path: str | os.PathLike[str]) -> dict[str, list[Interval]]:
    """Return a file's interval tiers by name, with their empty intervals. Point tiers are left out."""
    return parse_textgrid(read_text(path), str(path))


def parse_textgrid(text: str, name: str) -> dict[str, list[Interval]]:
    """Parse the text of the file `name`. A second tier of the same name becomes "NAME 2"."""
    tokens = _Tokens(text, name, "TextGrid")
    tiers: dict[str, list[Interval]] = {}
    for number in range(1, 1 + (tokens.count() if tokens.take("flag") == "<exists>" else 0)):
        kind, tier = tokens.string(), tokens.string()
        tokens.number(), tokens.number()
        if kind == "IntervalTier":
            tiers[f"{tier} {number}" if tier in tiers else tier] = _read_intervals(tokens)
        elif kind == "TextTier":
            for _ in range(tokens.count()):
                tokens.number(), tokens.string()
        else:
            raise tokens.error(f"unknown kind of tier {kind[:40]!r}")
    return tiers


def _read_intervals(tokens: "_Tokens") -> list[Interval]:
    intervals: list[Interval] = []
    for _ in range(tokens.count()):
        start_s = tokens.number()
        if intervals and start_s < intervals[-1].end_s - TOLERANCE_S:
            raise tokens.error(f"the interval at {start_s:g} s starts before the last one ends")
        end_s = tokens.number()
        if end_s < start_s:
            raise tokens.error(f"the interval at {start_s:g} s ends before it starts")
        intervals.append(Interval(start_s, end_s, tokens.string().strip()))
    return intervals


def format_textgrid(tiers: Mapping[str, Iterable[Interval]], duration_s: float) -> str:
    """Return a long-form TextGrid. Intervals are in time order, and the gaps are filled with empty ones."""
    listed = {name: list(intervals).__iter__ for name, intervals in tiers.items()}
    return "".join(textgrid_lines(listed, duration_s))


def textgrid_lines(tiers: Mapping[str, Callable[[], Iterable[Interval]]], duration_s: float) -> Iterator[str]:
    """Yield the text of `format_textgrid` bit by bit. Each tier's function is called twice."""
    end = _seconds(duration_s)
    yield f"{_opening('TextGrid', end)}tiers? <exists>\nsize = {len(tiers)}\nitem []:\n"
    for number, (name, intervals) in enumerate(tiers.items(), 1):
        count = sum(1 for _ in _fill_gaps(intervals(), duration_s))
        yield (
            f'    item [{number}]:\n        class = "IntervalTier"\n        name = {_quoted(name)}\n'
            f"        xmin = 0\n        xmax = {end}\n        intervals: size = {count}\n"
        )
        for index, (start_s, end_s, label) in enumerate(_fill_gaps(intervals(), duration_s), 1):
            yield (
                f"        intervals [{index}]:\n            xmin = {_seconds(start_s)}\n"
                f"            xmax = {_seconds(end_s)}\n            text = {_quoted(label)}\n"
            )


def _fill_gaps(intervals: Iterable[Interval], duration_s: float) -> Iterator[Interval]:
    """Praat wants a tier's intervals to meet exactly, and each to have some length."""
    reached_s = 0.0
    for start_s, end_s, label in intervals:
        start_s = min(start_s, duration_s)
        end_s = duration_s if end_s > duration_s - TOLERANCE_S else end_s
        if start_s > reached_s + TOLERANCE_S:
            yield Interval(reached_s, start_s, "")
            reached_s = start_s
        if end_s > reached_s + TOLERANCE_S:
            yield Interval(reached_s, end_s, label)
            reached_s = end_s
    if reached_s < duration_s or not reached_s:
        yield Interval(reached_s, duration_s, "")


def _seconds(value: float) -> str:
    return f"{value:.7f}".rstrip("0").rstrip(".")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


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
        """Return the pitch in hertz at each of `times_s`."""
        return np.interp(times_s, self.times_s, self.f0_hz)


def read_pitch_tier(path: str | os.PathLike[str]) -> PitchContour:
    """Read a PitchTier that Praat saved as a text, short text or spreadsheet file."""
    return parse_pitch_tier(read_text(path), str(path))


def parse_pitch_tier(text: str, name: str) -> PitchContour:
    """Parse the text of the file `name`. Its points may come in any order."""
    tokens = _Tokens(text, name, "PitchTier")
    count, (low, high) = tokens.count(), CONTOUR_RANGE_HZ
    if not 0 < count <= MAX_POINTS:
        raise tokens.error(
            f"more than the limit of {MAX_POINTS} points" if count else "the PitchTier has no points"
        )
    points = []
    for _ in range(count):
        time_s, f0_hz = tokens.number(), tokens.number()
        if not low <= f0_hz <= high:
            raise tokens.error(f"{f0_hz:g} Hz is outside {low:g} to {high:g} Hz")
        points.append((time_s, f0_hz))
    if not tokens.at_end():
        raise tokens.error(f"more points follow the {count} that the PitchTier promises")
    times_s, values_hz = np.array(sorted(points, key=lambda point: point[0])).T
    return PitchContour(times_s, values_hz, name)


def format_pitch_tier(times_s: Samples, f0_hz: Samples, duration_s: float) -> str:
    """Return a PitchTier with a point for each of `times_s` and `f0_hz`."""
    return "".join(pitch_tier_lines(times_s, f0_hz, duration_s))


def pitch_tier_lines(times_s: Samples, f0_hz: Samples, duration_s: float) -> Iterator[str]:
    """Yield the text of `format_pitch_tier` bit by bit."""
    yield f"{_opening('PitchTier', f'{duration_s:.6f}')}points: size = {len(times_s)}\n"
    for number, (time_s, value) in enumerate(zip(times_s, f0_hz, strict=True), 1):
        yield f"points [{number}]:\n    number = {time_s:.6f}\n    value = {value:.3f}\n"


def point_process_lines(times_s: Samples, duration_s: float) -> Iterator[str]:
    """Yield a PointProcess, such as Praat's own pitch marks, with a point at each of `times_s`."""
    yield f"{_opening('PointProcess', f'{duration_s:.6f}')}nt = {len(times_s)}\nt []:\n"
    for number, time_s in enumerate(times_s, 1):
        yield f"    t [{number}] = {time_s:.6f}\n"


def _opening(kind: str, end_s: str) -> str:
    return f'File type = "ooTextFile"\nObject class = "{kind}"\n\nxmin = 0\nxmax = {end_s}\n'


class _Tokens:
    """The values in a file of the class `kind`, from after its time range."""

    def __init__(self, text: str, name: str, kind: str) -> None:
        if not re.search(rf'"ooTextFile[^"]*"[^"]*"{kind}"', text[:200]):
            raise RomvoxError(f"{name}:1: not a {kind}: in Praat, select one and choose Save as text file")
        self._text, self._name, self._kind, self._offset = text, name, kind, 0
        # A PitchTier holds only numbers, so a word in place of one would shift all that follow it.
        skipped = (None,) if kind == "PitchTier" else (None, "stray")
        self._matches = (match for match in _TOKEN.finditer(text) if match.lastgroup not in skipped)
        self.string(), self.string(), self.number(), self.number()

    def at_end(self) -> bool:
        return next(self._matches, None) is None

    def error(self, cause: str) -> RomvoxError:
        line = self._text.count("\n", 0, self._offset) + 1
        return RomvoxError(f"{self._name}:{line}: {cause}")

    def take(self, kind: str) -> str:
        match = next(self._matches, None)
        if match is None:
            raise self.error(f"the {self._kind} ends early")
        self._offset = match.start()
        if match.lastgroup != kind:
            found = "an unclosed quote" if match["unclosed"] else repr(match[0][:40])
            raise self.error(f"expected a {kind}, found {found}")
        return match[kind]

    def string(self) -> str:
        return self.take("string").replace('""', '"')

    def number(self) -> float:
        text = self.take("number")
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(f"{text[:40]!r} is not a number")
        return value

    def count(self) -> int:
        value = self.number()
        if value < 0 or not value.is_integer():
            raise self.error(f"{value:g} is not a count")
        return int(value)
