"""Units of measure and money, as a language's `units.tsv` lists them."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from romvox.text.orthography import read_table
from romvox.text.reading import LETTER, Place

# Forms with a period or a space come first, so that they are tried before their beginnings.
_WRITTEN = (
    rf"[°º] ?[CFK](?!{LETTER})|[°º]|US\$|[€$£¥₽¢]",
    rf"{LETTER}\.{LETTER}{{1,3}}\.",
    rf"{LETTER}{{1,6}}\.?",
)


class Unit(NamedTuple):
    gender: str
    one: str
    many: str
    hundredth: tuple[str, ...] = ()  # of money: one, many
    per: str = ""  # said last, as the " an hour" of "km/h"


class UnitTable:
    """`per` is said for a slash. `raised` squares (2) or cubes (3) a unit, or refuses with None."""

    def __init__(self, path: Path, *, per: str, raised: Callable[[Unit, int], Unit | None]) -> None:
        self._path, self._per, self._raised = path, per, raised

    @cached_property
    def _units(self) -> dict[str, Unit]:
        units = {}
        for forms, *names in read_table(self._path):
            if len(names) < 3:  # a language with no genders or plurals gives each name once
                names = ["", *(name for name in names for _ in range(2))]
            gender, one, many, *hundredth = names
            for form in forms.split():
                units[form] = Unit(gender, one, many, tuple(hundredth))
                if form.islower() and len(form) > 2:
                    units.setdefault(form.upper(), units[form])
        return units

    def named(self, written: str) -> Unit | None:
        return self._units.get(written)

    def at(self, place: Place, at: int) -> tuple[Unit, int] | None:
        """The unit written at this position, with any power and divisors ("mg/m²/h"), and its end."""
        if not (found := self._simple(place, at)):
            return None
        unit, end = found
        for _ in range(3):
            if not (slash := place.match(rf" ?/ ?(?={LETTER})", end)):
                break
            if not (found := self._simple(place, slash.end())):  # a word, which is read in its turn
                return unit._replace(per=f"{unit.per} {self._per}"), slash.end()
            unit, end = unit._replace(per=f"{unit.per} {self._per} {found[0].one}"), found[1]
        return unit, end

    def _simple(self, place: Place, at: int) -> tuple[Unit, int] | None:
        for pattern in _WRITTEN:
            if not (found := place.match(pattern, at)):
                continue
            written, end = found[0].replace(" ", ""), found.end()
            if written.endswith(".") and (unit := self.named(written)):
                # The period stays to end the sentence if a new one follows.
                after = place.match(r"\s?[,;:/)?]|\s([\w(])", end)
                return unit, end - (not after or (after[1] or "").isupper())
            if unit := self.named(written.removesuffix(".")):
                return self._with_power(unit, place, end - written.endswith("."))
        return None

    def _with_power(self, unit: Unit, place: Place, end: int) -> tuple[Unit, int] | None:
        power = place.match(r"\^?([23])(?![0-9])|([²³])", end)
        if power and (raised := self._raised(unit, 2 if power[0][-1] in "2²" else 3)):
            return raised, power.end()
        # A letter with a hyphen or an apostrophe after it is a pronoun: "2 s-au întors".
        if place.text[end - 1].isalpha() and place.match(rf"[-']?{LETTER}", end):
            return None
        return unit, end
