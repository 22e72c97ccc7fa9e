"""A language's prosody tables: the shared `prosody.txt`, overridden by the language's own."""

import math
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox.packs import BUNDLED_FOLDER, COMMON_FOLDER
from romvox.prosody.factors import is_factor

TABLE_NAME = "prosody.txt"
Sections = dict[str, dict[str, list[float]]]


class Tune(NamedTuple):
    """Pitch targets as factors of the median. `prosody.txt` says where each one stands."""

    start: float
    first: float
    last: float
    rise: float
    lead: float
    onset: float
    offset: float
    tail: float
    end: float
    cut: float


class Tables(NamedTuple):
    durations: dict[str, float]  # natural logarithms of the factors
    pauses: dict[str, float]
    phrasing: dict[str, float]
    boundaries: dict[str, float]
    accents: dict[str, float]
    tunes: dict[str, Tune]


@lru_cache(maxsize=16)
def load_tables(language: str) -> Tables:
    """Return the tables of a language code. One with no table of its own gets the shared rows."""
    own = BUNDLED_FOLDER / language / TABLE_NAME
    return read_tables(own if language.isalpha() and own.is_file() else None)


def read_tables(overrides: Path | None) -> Tables:
    sections: Sections = {name: {} for name in Tables._fields}
    _read_rows(COMMON_FOLDER / TABLE_NAME, sections, add_names=True)
    if overrides:
        _read_rows(overrides, sections, add_names=False)

    def column(section: str) -> dict[str, float]:
        return {name: values[0] for name, values in sections[section].items()}

    return Tables(
        durations={name: math.log(factor) for name, factor in column("durations").items()},
        pauses=column("pauses"),
        phrasing=column("phrasing"),
        boundaries=column("boundaries"),
        accents=column("accents"),
        tunes={name: Tune(*[value / 100 for value in row]) for name, row in sections["tunes"].items()},
    )


def _read_rows(path: Path, sections: Sections, *, add_names: bool) -> None:
    section = ""
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
        fields = line.partition("#")[0].split()
        if not fields:
            continue
        name = fields[0]
        if name.startswith("["):
            section = name.strip("[]")
            continue
        try:
            if section not in sections:
                raise ValueError(f"unknown section [{section}]")
            if not (is_factor(name) if section == "durations" else add_names or name in sections[section]):
                raise ValueError(f"unknown name {name!r} in [{section}]")
            values = [float(field) for field in fields[1:]]
            count = len(Tune._fields) if section == "tunes" else 1
            if len(values) != count:
                raise ValueError(f"{name} needs {count} number(s)")
            if section == "durations" and not values[0] > 0:
                raise ValueError(f"{name} must be above zero")
        except ValueError as error:
            raise RomvoxError(f"{path}:{number}: {error}") from None
        sections[section][name] = values
