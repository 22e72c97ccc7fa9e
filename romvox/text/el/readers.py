"""Which reader takes a Greek token that is not a plain word. The first to answer wins."""

import re

from romvox.text.digits import date_fields, digit_groups
from romvox.text.el import dates, numerals, ordinals, quantities
from romvox.text.reading import LETTER, Place, Reading

_TELEPHONE = (
    r"(?:(?:\+|00)30 ?)?(?:2[0-9]|69)(?:[ -]?[0-9]){8}(?![0-9]|[.,][0-9])|\+[1-9](?:[ -]?[0-9]){8,14}"
)
_OPERATORS = {
    "*": "επί",
    "x": "επί",
    "/": "κάθετος",
    ":": "προς",
    "<": "μικρότερο από",
    ">": "μεγαλύτερο από",
}
_ORDINAL_ENDINGS = {"f": "η", "feminine": "η", "n": "ο", "neuter": "ο"}


def read_number(place: Place) -> Reading | None:
    if place.behind("[0-9]"):  # the rest of a very long run
        return None
    return (
        dates.read_date(place)
        or _telephone(place)
        or dates.read_time(place)
        or ordinals.read_ordinal(place)
        or _section(place)
        or quantities.read_fraction(place)
        or quantities.read_quantity(place)
    )


def read_sign(place: Place) -> Reading | None:
    sign, end = place.text[place.start], place.start + 1
    if sign in "-–" and place.match("[0-9]", end) and not place.behind(r"[\w%)°]\.?|[0-9] "):
        return Reading("μείον", end)
    if sign in _OPERATORS and place.match(" ?[0-9]", end) and place.behind("[0-9] ?"):
        return Reading(_OPERATORS[sign], end)
    if sign == "-" and place.match(" [0-9.,]+ ?=", end):
        return Reading("μείον", end)
    return _telephone(place) or quantities.read_price(place) or quantities.read_fraction(place)


def _in_groups(text: str) -> str:
    """Ten digits with no space are said as 3, 3 and 4."""
    spaced = re.sub("(?<![0-9])([0-9]{3})([0-9]{3})([0-9]{4})$", r"\1 \2 \3", text)
    return "συν " * text.startswith("+") + digit_groups(spaced, numerals.pairs)


def _telephone(place: Place) -> Reading | None:
    found = place.match(_TELEPHONE)
    if not found or found[0].endswith("000000") or place.match(rf" ?[€$%]| ευρώ|{LETTER}", found.end()):
        return None
    return Reading(_in_groups(found[0]), found.end())


def _section(place: Place) -> Reading | None:
    """Numbers joined by periods, which are no thousands: "4.7.12", or "1." before a list's item."""
    if not place.before and (found := place.match(r"([0-9]{1,2})[.)]\s+(?=\S)")):
        return Reading(f"{numerals.whole(found[1])} ,", found.end())
    found = place.match(r"[0-9]{1,4}(?:\.[0-9]{1,4}){2,9}(?![0-9])")
    if not found or all(len(part) == 3 for part in found[0].split(".")[1:]):
        return None
    return Reading(" τελεία ".join(map(numerals.whole, found[0].split("."))), found.end())


def say_as(text: str, interpret_as: str, format: str | None) -> str | None:
    """Return None for a kind, or a text, that the usual readers should take."""
    fields = re.findall("[0-9]+", text)
    if not fields or len(text) > 40 or re.search(r"[^0-9 .,:/()+-]", text):
        return None
    numbers = [int(field) for field in fields]
    if interpret_as == "telephone":
        return _in_groups(text)
    if interpret_as == "date":
        found = date_fields(fields, format)
        return dates.date(*found) if found else None
    if interpret_as == "time" and len(numbers) <= 3 and numbers[0] <= 24 and max(numbers) < 60:
        return dates.clock(*numbers)
    if not text.isdigit() or len(text) > 15:
        return None
    if interpret_as == "ordinal" and 0 < numbers[0] <= numerals.MAX_ORDINAL:
        return numerals.ordinal(numbers[0], _ORDINAL_ENDINGS.get(format or "", "ος"))
    gender = format[0] if format and format[0] in "mf" else "n"
    return (
        numerals.cardinal(numbers[0], numerals.Form(gender))
        if interpret_as in ("cardinal", "number")
        else None
    )
