"""Text whose kind markup has named, as SSML's say-as does."""

import re

from romvox.text.digits import date_fields, roman_value
from romvox.text.ro import codes, dates, numerals


def say_as(text: str, interpret_as: str, format: str | None) -> str | None:
    """Return None for a kind, or a text, that the usual readers should take."""
    if interpret_as == "number" and format in ("ordinal", "telephone", "digits"):
        interpret_as = format
    fields = re.findall("[0-9]+", text)
    only_digits = bool(fields) and not re.search(r"[^0-9 .,:/()+-]", text)
    if interpret_as in ("telephone", "digits") and only_digits:
        return codes.in_groups(text)
    if len(text) > 40:
        return None
    if interpret_as in ("cardinal", "number", "ordinal"):
        return _number(text, interpret_as == "ordinal", "f" if format in ("f", "feminine") else "m")
    if not only_digits:
        return None
    numbers = [int(field) for field in fields]
    if interpret_as == "date":
        day = date_fields(fields, format)
        return dates.date(*day) if day else None
    if interpret_as == "time" and len(numbers) <= 3 and numbers[0] <= 24 and max(numbers) < 60:
        return dates.clock(*numbers)
    if interpret_as == "duration" and len(numbers) in (2, 3) and max(numbers) < 1000:
        return dates.duration(*([*numbers, 0] if format == "hm" else [0, *numbers][-3:])[:3])
    return None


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
