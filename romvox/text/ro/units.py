"""Units of measure and money, as `units.tsv` lists them."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from romvox.text.orthography import read_table
from romvox.text.reading import LETTER, Place

# Forms with a period or a space come first, so that they are tried before their beginnings.
_WRITTEN = rf"[°º] ?[CFK](?!{LETTER})|[°º]|US\$|[€$£¥₽¢]|[mp]\.[pc]\.|{LETTER}{{1,6}}\.?"
_POWERS = {"2": ("pătrat", "pătrați"), "²": ("pătrat", "pătrați"), "3": ("cub", "cubi"), "³": ("cub", "cubi")}


class Unit(NamedTuple):
    gender: str
    one: str
    many: str
    hundredth: tuple[str, ...] = ()  # of money: one, many
    per: str = ""  # said last: " pe oră"


@cache
def _units() -> dict[str, Unit]:
    units = {}
    for forms, gender, one, many, *hundredth in read_table(Path(__file__).with_name("units.tsv")):
        for form in forms.split():
            units[form] = Unit(gender, one, many, tuple(hundredth))
            if form.islower() and len(form) > 2:
                units.setdefault(form.upper(), units[form])
    return units


def unit_named(written: str) -> Unit | None:
    return _units().get(written)


def unit_at(place: Place, at: int) -> tuple[Unit, int] | None:
    """The unit written at this position, with any power and divisors ("mg/m²/zi"), and its end."""
    if not (found := _simple_unit(place, at)):
        return None
    unit, end = found
    for _ in range(3):
        if not (slash := place.match(rf" ?/ ?(?={LETTER})", end)):
            break
        if not (found := _simple_unit(place, slash.end())):  # a word, which is read in its turn
            return unit._replace(per=f"{unit.per} pe"), slash.end()
        unit, end = unit._replace(per=f"{unit.per} pe {found[0].one}"), found[1]
    return unit, end


def _simple_unit(place: Place, at: int) -> tuple[Unit, int] | None:
    if not (found := place.match(_WRITTEN, at)):
        return None
    written, end = found[0].replace(" ", ""), found.end()
    if written.endswith(".") and (unit := unit_named(written)):
        # The period stays to end the sentence if a new one follows.
        return unit, end - (not place.match(r"\s?[,;:/)]|\s[a-zăâîșț0-9(]", end))
    if written.endswith("."):
        written, end = written[:-1], end - 1
    if not (unit := unit_named(written)):
        return None
    power = place.match(r"\^?([23])(?![0-9])|([²³])", end)
    if power and (unit.one.endswith("metru") or written == "s"):
        one, many = ("la pătrat",) * 2 if written == "s" else _POWERS[power[1] or power[2]]
        return Unit(unit.gender, f"{unit.one} {one}", f"{unit.many} {many}"), power.end()
    # "2 s-au întors" and "5 l-a văzut" hold pronouns.
    if written[-1].isalpha() and place.match(rf"[-']?{LETTER}", end):
        return None
    return unit, end
