"""Numbers that count or measure: decimals, fractions, ranges, units and money."""

import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

from romvox.text.digits import FRACTIONS
from romvox.text.ms import numerals
from romvox.text.orthography import read_table, words
from romvox.text.reading import LETTER, Place, Reading

# After these a number is a name, so that "Jalan 2/3" is no fraction and "Blok 5 m" no length.
LABELS = words(
    "jalan lorong seksyen nombor bilangan blok lot bilik tingkat perkara fasal versi bab akta sesi"
)
_END = r"(?![0-9]|[.,][0-9])"
# Malaysia groups thousands with commas. Periods and spaces are taken only where they can be nothing else.
_NUMBER = (
    rf"(?P<commas>[1-9][0-9]{{0,2}}(?:,[0-9]{{3}}){{1,9}})(?:\.(?P<a>[0-9]{{1,30}}))?{_END}"
    rf"|(?P<periods>[1-9][0-9]{{0,2}}(?:(?:\.[0-9]{{3}}){{2,9}}|\.[0-9]{{3}}(?=,[0-9])))"
    rf"(?:,(?P<b>[0-9]{{1,30}}))?{_END}"
    rf"|(?P<spaces>[1-9][0-9]{{0,2}}(?: [0-9]{{3}}){{1,4}})(?:\.(?P<c>[0-9]{{1,30}}))?{_END}(?! [0-9]{{3}})"
    r"|(?P<plain>[0-9]{1,15})(?![0-9])(?:(?P<mark>[.,])(?P<d>[0-9]{1,30})(?![0-9]|(?P=mark)[0-9]))?"
)
_FRACTION = (
    r"(?:([0-9]{1,3})(?: |(?![0-9])))?"
    rf"(?:([{FRACTIONS}])|([1-9][0-9]{{0,2}})/([1-9][0-9]{{0,3}})(?![0-9/]|[.,][0-9]))"
)
_UNIT = rf"[°º] ?[CF](?!{LETTER})|[°º%‰€$£¥¢]|{LETTER}{{1,4}}(?!{LETTER}|-{LETTER})"
_POWERS = {"2": "persegi", "²": "persegi", "3": "padu", "³": "padu"}
_PER = {"j": "sejam", "h": "sejam", "jam": "sejam", "s": "sesaat"}
_CURRENCY = r"(RM|Rp\.?|(?:US|AS|S|B|A)?\$|[€£¥]|MYR|USD|SGD|BND|AUD|EUR|GBP|JPY|IDR) ?(?=[0-9])"
_SCALE = r" ?(?i:(ribu|juta|bilion|trilion))\b|([kKjJ]|jt|[bB])\b"
_SHORT_SCALES = {"k": "ribu", "j": "juta", "jt": "juta", "b": "bilion"}
_SCORE_WORDS = words("menang kalah tewas seri skor keputusan mendahului ketinggalan menewaskan jaringan")


class Number(NamedTuple):
    whole: str  # digits
    decimals: str
    end: int

    @property
    def spoken(self) -> str:
        whole = numerals.whole(self.whole)
        return f"{whole} perpuluhan {numerals.digits(self.decimals)}" if self.decimals else whole


class Unit(NamedTuple):
    name: str
    hundredth: str = ""  # of money


@cache
def _units() -> dict[str, Unit]:
    rows = read_table(Path(__file__).with_name("units.tsv"))
    return {form: Unit(*names) for forms, *names in rows for form in forms.split()}


def number_at(place: Place, at: int) -> Number | None:
    if not (found := place.match(_NUMBER, at)):
        return None
    if found["mark"] == "," and place.text[max(0, at - 2) : at].rstrip(",").isdigit():
        return Number(found["plain"], "", found.end("plain"))  # the end of a list: 1,2,3
    written = found["commas"] or found["periods"] or found["spaces"] or found["plain"]
    decimals = found["a"] or found["b"] or found["c"] or found["d"] or ""
    return Number("".join(filter(str.isdigit, written)), decimals, found.end())


def unit_after(place: Place, at: int) -> tuple[Unit, int] | None:
    """The unit that follows a number, with any power and divisor ("m²", "km/j"), and its end."""
    found = place.match(rf" ?({_UNIT})", at)
    if not found or not (unit := _units().get(found[1].replace(" ", ""))):
        return None
    if found[0] in ("A", "K", "G"):  # a house, a class or a product: 12A, 4K, 5G
        return None
    name, end = unit.name, found.end()
    if name.endswith("meter") and (power := place.match(r"[²³]|[23](?![0-9])", end)):
        name, end = f"{name} {_POWERS[power[0]]}", power.end()
    elif found[1][-1].isalpha() and place.match("[0-9]", end):
        return None
    per, end = _divisor(place, end)
    return unit._replace(name=name + per), end


def _divisor(place: Place, at: int) -> tuple[str, int]:
    if not (found := place.match(rf"/({LETTER}{{1,12}})\b", at)):
        return "", at
    if found[1] in _PER:
        return f" {_PER[found[1]]}", found.end()
    return (f" per {_units()[found[1]].name}", found.end()) if found[1] in _units() else (" per", at + 1)


def read_quantity(place: Place) -> Reading | None:
    if not (number := number_at(place, place.start)):
        return None
    if place.behind(rf"{LETTER}-?") and not place.behind(r"(?:\d|\b)x"):  # part of a name: A4, MH370
        found = place.match("[0-9]+")
        assert found
        say = numerals.whole if len(found[0]) <= 2 else numerals.digits
        return Reading(number.spoken, number.end) if number.decimals else Reading(say(found[0]), found.end())
    if decade := place.match(r"-?an\b", number.end):
        return Reading(f"{number.spoken}an", decade.end())
    if dash := place.match(r"[-–](?=[0-9])| [-–] (?=[0-9][^\n=]{0,30}(?![^\n=]*=))", number.end):
        if link := _link(place, number, dash.end()):
            return Reading(f"{number.spoken} {link}", dash.end())
        return Reading(number.spoken, dash.end())
    if place.previous() not in LABELS and (unit := unit_after(place, number.end)):
        return Reading(_amount(number, unit[0]), unit[1])
    return Reading(number.spoken, number.end)


def _link(place: Place, first: Number, at: int) -> str:
    """What is said for the dash between two numbers: a range has "hingga", and a score nothing."""
    second = number_at(place, at)
    if not second or place.match("-[0-9]", second.end) or place.behind("[0-9]-"):
        return ","
    if any(place.previous(distance) in _SCORE_WORDS for distance in (1, 2, 3)):
        return ""
    rises = float(f"{first.whole}.{first.decimals}") < float(f"{second.whole}.{second.decimals}")
    if not rises and not len(first.whole) == len(second.whole) + 2 == 4:  # 1998-99
        return ""
    return "dan" if place.previous() == "antara" else "hingga"


def _amount(number: Number, unit: Unit) -> str:
    if not unit.hundredth or len(number.decimals) not in (1, 2):
        return f"{number.spoken} {unit.name}"
    large, small = int(number.whole), int(number.decimals.ljust(2, "0"))
    parts = [f"{numerals.whole(str(large))} {unit.name}"] if large or not small else []
    return " ".join([*parts, f"{numerals.cardinal(small)} {unit.hundredth}"] if small else parts)


def read_price(place: Place) -> Reading | None:
    """Money with its sign in front: "RM12.50", "AS$2 juta", "RM5-RM10"."""
    found = place.match(_CURRENCY)
    if not found or place.behind(r"[0-9]") or not (number := number_at(place, found.end())):
        return None
    unit = _units()[found[1].rstrip(".")]
    if len(number.decimals) == 3 and unit.name == "rupiah":  # Indonesia groups thousands with periods
        number = Number(number.whole + number.decimals, "", number.end)
    opening = ""
    dash = place.match(rf" ?[-–] ?(?:{_CURRENCY})?(?=[0-9])", number.end)
    if dash and (second := number_at(place, dash.end())):
        opening = f"{_amount(number, unit) if number.decimals else number.spoken} hingga "
        number = second
    if scale := place.match(_SCALE, number.end):
        size = scale[1].lower() if scale[1] else _SHORT_SCALES[scale[2].lower()]
        spoken, end = f"{number.spoken} {size} {unit.name}", scale.end()
    else:
        spoken, end = _amount(number, unit), number.end
    if repeated := place.match(rf" (?:{unit.name}|{unit.hundredth or unit.name})\b", end):  # "RM2.50 sen"
        end = repeated.end() if repeated[0].strip() in spoken.split() else end
    per, end = _divisor(place, end)
    return Reading(opening + spoken + per, end)


def read_fraction(place: Place) -> Reading | None:
    """A fraction, alone or after a whole number, with the unit that it measures."""
    found = place.match(_FRACTION)
    if not found or (not found[2] and (place.previous() in LABELS or place.behind(rf"[0-9] ?/ ?|{LETTER}"))):
        return None
    parts = unicodedata.normalize("NFKC", found[2]).split("⁄") if found[2] else found.group(3, 4)
    above, below = map(int, parts)
    if above >= below or below > 1000:
        return None
    spoken = numerals.fraction(above, below)
    if found[1]:
        spoken = f"{numerals.whole(found[1])} {'' if below == 2 else 'dan '}{spoken}"
    unit = unit_after(place, found.end())
    return Reading(f"{spoken} {unit[0].name}", unit[1]) if unit else Reading(spoken, found.end())
