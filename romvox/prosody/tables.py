"""A language's prosody table: the common `prosody.txt`, with the language's own rows laid over it."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from romvox.io.tables import Line, read_layer
from romvox.packs import Pack
from romvox.prosody.durations import DurationModel, is_factor
from romvox.text.word import LONGEST_PAUSE_S

TABLE_NAME = "prosody.txt"
LARGEST_WEIGHT = 20.0  # no fit gives more, so a voice that holds more is damaged
# The sections, each with the range of its numbers.
_RANGES = {
    "durations": (1e-6, 1e6),
    "pauses": (0.0, LONGEST_PAUSE_S),
    "phrasing": (1.0, 1e6),
    "boundaries": (-1e6, 1e6),
    "accents": (0.0, 2.0),
    "tunes": (0.0, 400.0),
}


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


class ProsodyTable(NamedTuple):
    """The sections of `prosody.txt`, each by the names of its rows."""

    durations: dict[str, float]  # natural logarithms of the factors
    pauses: dict[str, float]  # seconds
    phrasing: dict[str, float]  # syllables
    boundaries: dict[str, float]
    accents: dict[str, float]
    tunes: dict[str, Tune]


@lru_cache(maxsize=16)
def load_prosody(pack: Pack) -> ProsodyTable:
    """Return a language's table. A pack with no `prosody.txt` of its own gets the common rows."""
    sections: dict[str, dict[str, list[float]]] = {name: {} for name in _RANGES}
    for layer, path in enumerate(pack.layers(TABLE_NAME)):
        section = ""
        for line in read_layer(pack, path):
            name = line.words[0]
            if name.startswith("[") or not section:
                section = "".join(line.words).strip("[]")
                if section not in sections:
                    raise line.error(f"expected one of the sections [{'], ['.join(sections)}]")
            elif _is_row(name, section, sections[section] if layer else None):
                sections[section][name] = _numbers(line, section)
            else:
                raise line.error(f"unknown name {name[:40]!r} in [{section}]")

    def column(section: str) -> dict[str, float]:
        return {name: values[0] for name, values in sections[section].items()}

    return ProsodyTable(
        durations={name: math.log(factor) for name, factor in column("durations").items()},
        pauses=column("pauses"),
        phrasing=column("phrasing"),
        boundaries=column("boundaries"),
        accents=column("accents"),
        tunes={name: Tune(*[value / 100 for value in row]) for name, row in sections["tunes"].items()},
    )


def _is_row(name: str, section: str, common: Mapping[str, object] | None) -> bool:
    if section == "durations":
        return is_factor(name)
    return (
        common is None
        or name in common
        or (section == "boundaries" and name.startswith(("word:", "ending:")))
    )


def duration_model(pack: Pack, learned: Mapping[str, float] | None = None) -> DurationModel:
    """Return a language's model, in which the weights that a voice has `learned` replace the table's.

    Names from a later release, and values that no fit could give, are ignored.
    """
    learned = learned or {}
    return _model(pack, tuple(learned), tuple(learned.values()))


@lru_cache(maxsize=8)
def _model(pack: Pack, names: tuple[str, ...], weights: tuple[float, ...]) -> DurationModel:
    learned = {
        name: weight
        for name, weight in zip(names, weights, strict=True)
        if is_factor(name) and abs(weight) <= LARGEST_WEIGHT
    }
    return DurationModel(load_prosody(pack).durations | learned)


def _numbers(line: Line, section: str) -> list[float]:
    name, *cells = line.words
    count = len(Tune._fields) if section == "tunes" else 1
    if len(cells) != count:
        raise line.error(f"{name} needs {count} number(s)")
    return [line.number(cell, name, *_RANGES[section]) for cell in cells]
