"""What the tables of both controllers share: their folders, classes of phones, and rows about boundaries.

docs/formant-tables.md describes the files.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from romvox.folders import config_folder
from romvox.formant.klatt.frames import PARAMETERS, STEP_S
from romvox.io.tables import Line, read_tables
from romvox.packs import Pack
from romvox.phones import SOUNDS, Manner

SUBFOLDER = "formant"  # of a language's folder
CHART = "chart.txt"  # general rows for the rest of the IPA chart, beside a table of phones
BLANK = "-"  # a cell that leaves its value as it was
MAX_PHASE_MS, MAX_TRANSITION_MS = 500, 1000

PhaseName = tuple[str, str]  # a phone or a variant, and its phase: ("t", "burst"), or ("a", "")


def table_folders(pack: Pack) -> list[Path]:
    """Return the folders of a language's formant tables, of which later ones have the last word.

    They are the `formant` folder of each layer of the pack, then `formant/CODE` in the user's settings.
    """
    return [*(folder / SUBFOLDER for folder in pack.folders), config_folder() / SUBFOLDER / pack.code]


def read_layers(folders: Iterable[Path], *names: str) -> Iterator[Line]:
    """Yield the lines of the files `names` in each of `folders` in turn. Any of them may be absent."""
    return read_tables(path for folder in folders for name in names if (path := folder / name).exists())


def parameter_name(line: Line, word: str) -> str:
    """Return `word` of `line` if it names a parameter of the synthesiser other than the pitch."""
    if word not in PARAMETERS or word == "F0":
        raise line.error(f"{word!r} is not a parameter that tables set")
    return word


def parameter_value(line: Line, word: str, parameter: str) -> float:
    """Return `word` of `line` as a number in the range of `parameter`."""
    return line.number(word, parameter, PARAMETERS[parameter].low, PARAMETERS[parameter].high)


def duration_frames(line: Line, word: str) -> float:
    """Return `word` of `line`, the length of a transition in ms, as a number of frames."""
    return line.number(word, "ms", 0, MAX_TRANSITION_MS) / 1000 / STEP_S


def symbol_of(name: str) -> str:
    """Return the IPA symbol of a phone, or of a variant such as `r~trill`."""
    return name.partition("~")[0]


class PhoneClasses:
    """Named sets of the phones and variants in `names`.

    Each is in the sets of its own name, its manner and its voicing. The `lines` of `classes.txt` add more.
    """

    def __init__(self, names: Collection[str], lines: Iterable[Line]) -> None:
        sounds = {name: SOUNDS[symbol_of(name)] for name in names}
        members: dict[str, set[str]] = {key: set() for key in (*SOUNDS, *(m.value for m in Manner))}
        members |= {"any": set(names), "voiced": set(), "voiceless": set(), "consonant": set()}
        for name, sound in sounds.items():
            keys = [name, symbol_of(name), sound.manner.value]
            if sound.manner is not Manner.PAUSE:
                keys.append("voiced" if sound.voiced else "voiceless")
                keys += [] if sound.manner is Manner.VOWEL else ["consonant"]
            for key in keys:
                members.setdefault(key, set()).add(name)
        self._members = members
        for line in lines:
            if line.words[1:2] != ["="] or len(line.words) < 3:
                raise line.error("expected: NAME = PHONE...")
            members[line.words[0]] = set(self.select("|".join(line.words[2:]), line))

    def select(self, pattern: str, line: Line) -> frozenset[str]:
        """Return the phones that a `pattern` of `line` stands for: `a|b` is either, `voiced+stop` both."""
        chosen: set[str] = set()
        for alternative in pattern.split("|"):
            names = alternative.split("+")
            for name in names:
                if name not in self._members:
                    raise line.error(f"{name!r} is neither a phone nor a class")
            chosen |= set.intersection(*(self._members[name] for name in names))
        return frozenset(chosen)


@dataclass(frozen=True, slots=True)
class BoundarySide:
    """What a row asks of the phone on one side of a boundary."""

    phones: frozenset[str]
    phase: str  # empty for all of them


@dataclass(frozen=True, slots=True)
class Boundary:
    """A row of a table that says where it holds, and for which groups of tracks."""

    line: Line
    left: BoundarySide
    right: BoundarySide
    groups: tuple[int, ...]


Row = TypeVar("Row", bound=Boundary)


def governing(rows: Iterable[Row], count: int, left: PhaseName, right: PhaseName) -> list[Row | None]:
    """Return, for each of `count` groups of tracks, the last row that fits `left` followed by `right`."""
    chosen: list[Row | None] = [None] * count
    for row in rows:
        phones_fit = left[0] in row.left.phones and right[0] in row.right.phones
        if phones_fit and row.left.phase in ("", left[1]) and row.right.phase in ("", right[1]):
            for group in row.groups:
                chosen[group] = row
    return chosen


def parse_sides(line: Line, classes: PhoneClasses, *columns: str) -> tuple[BoundarySide, BoundarySide]:
    """Return the two sides of a row that holds `PHONE > PHONE` and then one word for each of `columns`."""
    if len(line.words) != 3 + len(columns) or line.words[1] not in (">", "<>"):
        raise line.error(f"expected: PHONE > PHONE {' '.join(columns)}")
    patterns = [word.partition(".") for word in line.words[0:3:2]]
    left, right = (BoundarySide(classes.select(pattern, line), phase) for pattern, _, phase in patterns)
    return left, right
