"""Praat TextGrid files: interval tiers, read in the long or short text form and written in the long."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox.io.textfile import read_text

TOLERANCE_S = 1e-6  # a gap or an overlap this small is rounding

# The two forms hold the same strings, numbers and flags. The long one adds labels, to be skipped.
_TOKEN = re.compile(
    r'"(?P<string>(?:[^"]++|"")*+)"|(?P<flag><\w+>)|![^\n]*+|\[[^\]\[\n]*+\]'
    r'|(?P<number>[-+.\d][^\s"!]*+)|(?P<unclosed>")|[^\s"=\[<]++'
)


class Interval(NamedTuple):
    start_s: float
    end_s: float
    label: str


def read_textgrid(path: str | os.PathLike[str]) -> dict[str, list[Interval]]:
    """Return a file's interval tiers by name, with their empty intervals. Point tiers are left out."""
    return parse_textgrid(read_text(path), str(path))


def parse_textgrid(text: str, name: str) -> dict[str, list[Interval]]:
    """Parse the text of the file `name`. A second tier of the same name becomes "NAME 2"."""
    if not re.search(r'"ooTextFile[^"]*"[^"]*"TextGrid"', text[:200]):
        raise RomvoxError(f"{name}:1: not a TextGrid: in Praat, choose Save as text file")
    tokens = _Tokens(text, name)
    tokens.take("string"), tokens.take("string"), tokens.number(), tokens.number()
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


class _Tokens:
    def __init__(self, text: str, name: str) -> None:
        self._text, self._name, self._offset = text, name, 0
        self._matches = (match for match in _TOKEN.finditer(text) if match.lastgroup)

    def error(self, cause: str) -> RomvoxError:
        line = self._text.count("\n", 0, self._offset) + 1
        return RomvoxError(f"{self._name}:{line}: {cause}")

    def take(self, kind: str) -> str:
        match = next(self._matches, None)
        if match is None:
            raise self.error("the TextGrid ends early")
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


def format_textgrid(tiers: Mapping[str, Iterable[Interval]], duration_s: float) -> str:
    """Return a long-form TextGrid. Intervals are in time order, and the gaps are filled with empty ones."""
    end = _seconds(duration_s)
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0", f"xmax = {end}"]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, intervals) in enumerate(tiers.items(), 1):
        filled = list(_fill_gaps(intervals, duration_s))
        lines.append(
            f'    item [{number}]:\n        class = "IntervalTier"\n        name = {_quoted(name)}\n'
            f"        xmin = 0\n        xmax = {end}\n        intervals: size = {len(filled)}"
        )
        lines += [
            f"        intervals [{index}]:\n            xmin = {_seconds(start_s)}\n"
            f"            xmax = {_seconds(end_s)}\n            text = {_quoted(label)}"
            for index, (start_s, end_s, label) in enumerate(filled, 1)
        ]
    return "\n".join(lines) + "\n"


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
