"""Numbers that count or measure: decimals, fractions, ranges, units and money."""

import unicodedata
from pathlib import Path

from romvox.languages.ms import numerals
from romvox.text.digits import FRACTIONS, WrittenNumber, written_number
from romvox.text.orthography import words
from romvox.text.reading import LETTER, Place, Reading
from romvox.text.units import Unit, UnitTable

# After these a number is a name, so that "Jalan 2/3" is no fraction and "Blok 5 m" no length.
LABELS = words(
    "jalan lorong seksyen nombor bilangan blok lot bilik tingkat perkara fasal versi bab akta sesi"
)
_FRACTION = (
    r"(?:([0-9]{1,3})(?: |(?![0-9])))?"
    rf"(?:([{FRACTIONS}])|([1-9][0-9]{{0,2}})/([1-9][0-9]{{0,3}})(?![0-9/]|[.,][0-9]))"
)
_POWERS = {2: "persegi", 3: "padu"}
_CURRENCY = r"((?i:RM)|Rp\.?|(?:US|AS|S|B|A)?\$|[€£¥]|MYR|USD|SGD|BND|AUD|EUR|GBP|JPY|IDR) ?(?=[0-9])"
_SCALE = r" ?(?i:(ribu|juta|bilion|trilion))\b|([kKjJ]|jt|[bB])\b"
_SHORT_SCALES = {"k": "ribu", "j": "juta", "jt": "juta", "b": "bilion"}
_SCORE_WORDS = words("menang kalah tewas seri skor keputusan mendahului ketinggalan menewaskan jaringan")


def _raised(unit: Unit, power: int) -> Unit | None:
    return unit._replace(one=f"{unit.one} {_POWERS[power]}") if unit.one.endswith("meter") else None


_UNITS = UnitTable(Path(__file__).with_name("units.tsv"), per="per", raised=_raised)


def number_at(place: Place, at: int) -> WrittenNumber | None:
    return written_number(place, at, spaced=place.previous() not in LABELS, decimal=".")


def unit_after(place: Place, at: int) -> tuple[Unit, int] | None:
    """The unit that follows a number, and its end."""
    if place.match(r"[AKG]\b", at):  # a house, a class or a product: 12A, 4K, 5G
        return None
    at += place.text.startswith(" ", at)
    if place.text.startswith("%", at):
        return Unit("", "peratus", "peratus"), at + 1
    found = _UNITS.at(place, at)
    return None if found and place.text[found[1] - 1].isalpha() and place.match("[0-9]", found[1]) else found


def _said(number: WrittenNumber) -> str:
    whole = numerals.whole(number.whole)
    return f"{whole} perpuluhan {numerals.digits(number.decimals)}" if number.decimals else whole


def _name(unit: Unit) -> str:
    return unit.one + unit.per.replace("per jam", "sejam").replace("per saat", "sesaat")


def read_quantity(place: Place) -> Reading | None:
    if not (number := number_at(place, place.start)):
        return None
    if place.behind(rf"{LETTER}-?") and not place.behind(r"(?:\d|\b)x"):  # part of a name: A4, MH370
        found = place.match("[0-9]+")
        assert found
        say = numerals.whole if len(found[0]) <= 2 else numerals.digits
        return Reading(_said(number), number.end) if number.decimals else Reading(say(found[0]), found.end())
    if decade := place.match(r"-?an\b", number.end):
        return Reading(f"{_said(number)}an", decade.end())
    if dash := place.match(r"[-–](?=[0-9])| [-–] (?=[0-9][^\n=]{0,30}(?![^\n=]*=))", number.end):
        if link := _link(place, number, dash.end()):
            return Reading(f"{_said(number)} {link}", dash.end())
        return Reading(_said(number), dash.end())
    if place.previous() not in LABELS and (unit := unit_after(place, number.end)):
        return Reading(_amount(number, unit[0]), unit[1])
    return Reading(_said(number), number.end)


def _link(place: Place, first: WrittenNumber, at: int) -> str:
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


def _amount(number: WrittenNumber, unit: Unit) -> str:
    if not unit.hundredth or len(number.decimals) not in (1, 2):
        return f"{_said(number)} {_name(unit)}"
    large, small = int(number.whole), int(number.decimals.ljust(2, "0"))
    parts = [f"{numerals.cardinal(large)} {unit.one}"] if large or not small else []
    parts += [f"{numerals.cardinal(small)} {unit.hundredth[0]}"] if small else []
    return " ".join(parts) + unit.per


def read_price(place: Place) -> Reading | None:
    """Money with its sign in front: "RM12.50", "AS$2 juta", "RM5-RM10"."""
    found = place.match(_CURRENCY)
    if not found or place.behind(r"[0-9]") or not (number := number_at(place, found.end())):
        return None
    unit = _UNITS.named(found[1].rstrip("."))
    assert unit
    if len(number.decimals) == 3 and unit.one == "rupiah":  # Indonesia groups thousands with periods
        number = WrittenNumber(number.whole + number.decimals, "", number.end)
    opening = ""
    dash = place.match(rf" ?[-–] ?(?:{_CURRENCY})?(?=[0-9])", number.end)
    if dash and (second := number_at(place, dash.end())):
        opening = f"{_amount(number, unit) if number.decimals else _said(number)} hingga "
        number = second
    if scale := place.match(_SCALE, number.end):
        size = scale[1].lower() if scale[1] else _SHORT_SCALES[scale[2].lower()]
        spoken, end = f"{_said(number)} {size} {unit.one}", scale.end()
    else:
        spoken, end = _amount(number, unit), number.end
    if repeated := place.match(rf" {spoken.split()[-1]}\b", end):  # "RM2.50 sen"
        end = repeated.end()
    if place.match(rf"/{LETTER}", end):  # "RM5/kg"
        divisor = _UNITS.at(place, end + 1)
        spoken, end = (
            (f"{spoken} per {divisor[0].one}", divisor[1]) if divisor else (f"{spoken} per", end + 1)
        )
    return Reading(opening + spoken, end)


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
    return Reading(f"{spoken} {_name(unit[0])}", unit[1]) if unit else Reading(spoken, found.end())
