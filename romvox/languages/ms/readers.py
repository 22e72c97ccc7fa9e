"""Which reader takes a Malay token that is not a plain word. The first to answer wins."""

import re
from collections.abc import Callable

from romvox.languages.ms import dates, numerals, quantities
from romvox.text.digits import digit_groups, read_section, roman_value
from romvox.text.orthography import words
from romvox.text.reading import LETTER, Place, Reading
from romvox.text.say_as import LONGEST_TEXT, FieldSayers, kind_of

_TELEPHONE = (
    r"(?:\+[1-9][0-9]{0,3}|\(0[0-9]{1,2}\)|0[0-9]{1,2}|1-[378]00)"
    r"(?: ?- ?| |)(?:[0-9]{2,4}[ -]?){1,3}[0-9]{2,4}"
)
_TELEPHONE_DIGITS = range(9, 16)
_IDENTITY_CARD = r"[0-9]{6}-[0-9]{2}-[0-9]{4}"
_BEFORE_CODE = r"(?i:\b(?:tel|telefon|faks|poskod|kod|pin|akaun|talian|hubungi|dail))[.:]{0,2}\s{0,3}"
_NUMBERED = words(
    "bab bahagian jilid fasa tahap darjah tingkatan kelas gred jadual lampiran perang dunia siri"
)
_OPERAND_BEFORE = rf"(?:[0-9)²³%]|(?<!\w){LETTER}) ?"
_OPERAND_AFTER = rf" ?(?:[-−]?[0-9(√]|{LETTER}(?!{LETTER}|-))"
_BETWEEN_OPERANDS = {"<": "kurang daripada", ">": "lebih daripada", "*": "darab", "^": "kuasa"}
_RELATIONS = {"<=": "kurang daripada atau sama dengan", ">=": "lebih daripada atau sama dengan"}


def read(place: Place) -> Reading | None:
    first = place.text[place.start]
    readers: tuple[Callable[[Place], Reading | None], ...]
    if "0" <= first <= "9":
        if place.behind("[0-9]"):  # the rest of a very long run
            return None
        readers = (
            dates.read_date,
            _read_code,
            dates.read_time,
            _read_section,
            quantities.read_fraction,
            quantities.read_quantity,
        )
    elif first.isalpha():
        readers = (quantities.read_price, _read_ordinal, _read_doubled, _read_roman, _read_times)
    else:
        readers = (_read_code, quantities.read_price, quantities.read_fraction, _read_sign)
    return next(filter(None, (reader(place) for reader in readers)), None)


def say_as(text: str, interpret_as: str, format: str | None) -> str | None:
    """Return None for a kind, or a text, that the usual readers should take."""
    kind = kind_of(interpret_as, format)
    if kind in ("cardinal", "number", "ordinal") and len(text) <= LONGEST_TEXT:
        is_plain = re.fullmatch(r"[0-9]{1,15}|[0-9]{1,3}(?:,[0-9]{3}){1,4}", text)
        value = int(text.replace(",", "")) if is_plain else roman_value(text.upper())
        return (numerals.ordinal if kind == "ordinal" else numerals.cardinal)(value) if value else None
    return FieldSayers(_in_groups, dates.date, dates.clock, dates.duration).say(text, kind, format)


def _in_groups(text: str) -> str:
    return "tambah " * text.startswith("+") + digit_groups(text, numerals.digits)


def _read_code(place: Place) -> Reading | None:
    """Digits that name and do not count: a telephone, an identity card, a postcode."""
    found = place.match(rf"(?:{_TELEPHONE}|{_IDENTITY_CARD})(?![0-9]|[.,][0-9])")
    if found and sum(map(str.isdigit, found[0])) in _TELEPHONE_DIGITS and not place.behind("[0-9][.,]?"):
        return Reading(_in_groups(found[0]), found.end())
    found = place.match(r"[0-9]{3,30}(?:[ -][0-9]{1,7}){0,5}(?![0-9]|[.,][0-9])")
    if found and (place.behind(_BEFORE_CODE) or (place.match("[0-9]{5} [A-Z][a-z]") and place.behind(", "))):
        return Reading(_in_groups(found[0]), found.end())
    return None


def _read_section(place: Place) -> Reading | None:
    return read_section(place, numerals.whole, "titik")


def _read_ordinal(place: Place) -> Reading | None:
    """An ordinal: "ke-3", "ke-XX". With a space, "ke 3" is more often "to three"."""
    found = place.match(
        r"(?i:ke)(?:[-–] ?|(?=[0-9]))(?:([0-9]{1,3}(?:,[0-9]{3}){1,4}|[0-9]{1,15})|([IVXLC]{1,9}))\b"
    )
    if not found or not (value := int(found[1].replace(",", "")) if found[1] else roman_value(found[2])):
        return None
    return Reading(numerals.ordinal(value), found.end())


def _read_doubled(place: Place) -> Reading | None:
    """The old and the informal way to write a reduplication: "kanak2", "buku²nya", "berlari2"."""
    found = place.match(r"([A-Za-z][a-z]{2,20})[2²](an|kan|nya|lah)?(?!\w|[.,][0-9])")
    if not found or not re.search("[aeiou].*[aeiou]", word := found[1].lower()):
        return None
    root = re.sub("^(?:ber|ter|se(?=[^aeiou][aeiou]))(?=.*[aeiou].*[aeiou])", "", word)
    return Reading(f"{word}-{root}{found[2] or ''}", found.end())


def _read_roman(place: Place) -> Reading | None:
    found = place.match(r"[IVXL]{1,9}(?![\w-])")
    if not found or not (value := roman_value(found[0])) or value >= 40 or place.behind(r"\w"):
        return None
    if place.previous() in _NUMBERED:
        is_war = place.previous() == "dunia"
        return Reading(numerals.ordinal(value) if is_war else numerals.cardinal(value), found.end())
    if len(found[0]) == 1:
        return None
    is_ruler = place.behind(r"\b[A-Z][a-z]+ ") and len(place.before) > 1
    return Reading(numerals.ordinal(value) if is_ruler else numerals.cardinal(value), found.end())


def _read_times(place: Place) -> Reading | None:
    """The letter x after a number: "3 x 4", "2x sehari"."""
    if place.match(r"[xX] ?[0-9]") and place.behind(r"[0-9](?: ?[a-z]{1,2})? ?"):
        return Reading("darab", place.start + 1)
    if place.match(r"x(?: [a-z]{2}|[.,]|\Z)") and place.behind("[0-9]"):
        return Reading("kali", place.start + 1)
    return None


def _read_sign(place: Place) -> Reading | None:
    text, start = place.text, place.start
    if relation := _RELATIONS.get(text[start : start + 2]):
        return Reading(relation, start + 2)
    sign, end = text[start], start + 1
    between = bool(place.match(_OPERAND_AFTER, end) and place.behind(_OPERAND_BEFORE))
    in_formula = between and "=" in text[max(0, start - 24) : start + 24]
    spoken = ""
    if sign in "-–−":
        is_negative = place.match(r"(?:RM|[€$])?[0-9]", end) and not place.behind(r"[\w%)°]\.?|[0-9] ")
        spoken = "tolak" if in_formula and not is_negative else "negatif" if is_negative else ""
    elif sign == "/":
        in_number = place.behind("[0-9]") and place.match("[0-9]", end)
        is_choice = place.behind(rf"{LETTER}{{2}}") and place.match(rf"(?!atau){LETTER}{{2}}", end)
        spoken = "bahagi" if in_formula else "palang" if in_number else "atau" if is_choice else ""
    elif sign == ":" and place.behind("[0-9]") and place.match("[0-9]", end):
        spoken = "nisbah" if place.previous(2) != "nisbah" else "kepada"
    elif sign == "#" and place.match("[0-9]", end):
        spoken = "nombor"
    elif between:
        spoken = _BETWEEN_OPERANDS.get(sign, "")
    return Reading(spoken, end) if spoken else None
