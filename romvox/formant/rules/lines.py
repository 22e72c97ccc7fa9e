"""What all the table files share: lines of words, comments after `#`, and errors that name the line."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox.formant.klatt.frames import PARAMETERS
from romvox.io.textfile import read_text

MAX_LINES = 5000


class Line(NamedTuple):
    origin: str  # FILE:LINE
    words: list[str]

    def error(self, cause: str) -> RomvoxError:
        return RomvoxError(f"{self.origin}: {cause}")

    def number(self, word: str, name: str, low: float = -math.inf, high: float = math.inf) -> float:
        try:
            value = float(word.replace("−", "-"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(f"{name} must be a number, not {word!r}")
        if not low <= value <= high:
            raise self.error(f"{name} must be from {low:g} to {high:g}, not {word}")
        return value

    def parameter(self, word: str) -> str:
        if word not in PARAMETERS or word == "F0":
            raise self.error(f"{word!r} is not a parameter that tables set")
        return word

    def value(self, word: str, parameter: str) -> float:
        return self.number(word, parameter, PARAMETERS[parameter].low, PARAMETERS[parameter].high)


def split_lines(text: str, name: object) -> Iterator[Line]:
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            if number > MAX_LINES:
                raise RomvoxError(f"{name}:{number}: a table may have at most {MAX_LINES} lines")
            yield Line(f"{name}:{number}", words)


def read_layers(folders: Iterable[Path], name: str) -> Iterator[Line]:
    """Yield the lines of the file `name` from each folder that has one."""
    for folder in folders:
        if (path := folder / name).exists():
            yield from split_lines(read_text(path), path)
