"""Which reader takes a Greek token that is not a plain word. The first to answer wins."""

import re

from romvox.languages.el import dates, numerals, ordinals, quantities
from romvox.text.digits import digit_groups, read_section
from romvox.text.reading import LETTER, Place, Reading
from romvox.text.say_as import FieldSayers, kind_of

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
_GENDERS = {name: gender[0] for gender in ("masculine", "feminine", "neuter") for name in (gender, gender[0])}
_ORDINAL_ENDINGS = {"m": "ος", "f": "η", "n": "ο"}


def read_number(place: Place) -> Reading | None:
    if place.behind("[0-9]"):  # the rest of a very long run
        return None
    return (
        dates.read_date(place)
        or _telephone(place)
        or dates.read_time(place)
        or ordinals.read_ordinal(place)
        or read_section(place, numerals.whole, "τελεία")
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


def say_as(text: str, interpret_as: str, format: str | None) -> str | None:
    """Return None for a kind, or a text, that the usual readers should take."""
    kind = kind_of(interpret_as, format)
    if kind not in ("cardinal", "number", "ordinal"):
        return FieldSayers(_in_groups, dates.date, dates.clock).say(text, kind, format)
    if not re.fullmatch("[0-9]{1,15}", text):
        return None
    gender = _GENDERS.get(format or "")
    if kind == "ordinal" and 0 < int(text) <= numerals.MAX_ORDINAL:
        return numerals.ordinal(int(text), _ORDINAL_ENDINGS[gender or "m"])
    return numerals.cardinal(int(text), numerals.Form(gender or "n"))
