"""Text whose kind markup has named, as SSML's say-as does."""

import re

from romvox.languages.ro import codes, dates, numerals
from romvox.text.digits import roman_value
from romvox.text.say_as import LONGEST_TEXT, FieldSayers, kind_of

_FIELDS = FieldSayers(codes.in_groups, dates.date, dates.clock, dates.duration)


def say_as(text: str, interpret_as: str, format: str | None) -> str | None:
    """Return None for a kind, or a text, that the usual readers should take."""
    kind = kind_of(interpret_as, format)
    if kind in ("cardinal", "number", "ordinal") and len(text) <= LONGEST_TEXT:
        return _number(text, kind == "ordinal", "f" if format in ("f", "feminine") else "m")
    return _FIELDS.say(text, kind, format)


def _number(text: str, is_ordinal: bool, gender: str) -> str | None:
    written = re.fullmatch(r"[0-9]{1,15}|[0-9]{1,3}(?:[. ][0-9]{3}){1,4}", text.removesuffix("."))
    value = int(re.sub("[. ]", "", text)) if written else roman_value(text.upper())
    if not value:
        return None
    if not is_ordinal:
        return numerals.cardinal(value, gender)
    if value == 1:
        return "prima" if gender == "f" else "primul"
    return f"{'a' if gender == 'f' else 'al'} {numerals.ordinal(value, gender)}"
