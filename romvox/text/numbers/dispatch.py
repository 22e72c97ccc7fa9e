"""Which reader takes a token, or a text whose kind SSML's say-as has named."""

import re
from collections.abc import Callable

from romvox.text.numbers import dates, labels, quantities, signs
from romvox.text.numbers.notation import whole_value
from romvox.text.numbers.tables import NumberTables
from romvox.text.reading import Place, Reading

Reader = Callable[[Place, NumberTables], Reading | None]

# The readers are tried in these orders, and the first to answer wins. Beside each is how its token must
# start. One match tests all of a list's patterns, which is several times quicker than asking each reader.
_FOR_DIGITS: dict[Reader, str] = {
    dates.read_named_date: r"[0-9]{1,2}(?:(?:\s?[-–,]\s?|\s\w{1,5}\s)[0-9]{1,2})?[\s-]?[^\W\d]{2}",
    dates.read_date: r"[0-9]{1,4}(?:[-./][0-9IVX]| [IVX])",
    labels.read_telephone: r"[-0-9 ./]{6}",
    dates.read_duration: r"[0-9]{1,3}h[0-9]",
    dates.read_time: r"(?:[01]?[0-9]|2[0-4]|[012][0-9][0-5][0-9])(?![0-9])",
    labels.read_code: r"[0-9][0-9 .-]{2}",
    labels.read_ordinal: r"[0-9.,]{1,48}(?:-?[^\W\d]|\.)",
    signs.read_scientific: r"[0-9.,]{1,48}[eE]",
    labels.read_section: r"[0-9]{1,4}\.",
    quantities.read_fraction: r"[0-9]{1,3} ?(?:[¼-¾⅓-⅞]|[0-9]{0,3}/)",
    quantities.read_quantity: "",
}
_FOR_LETTERS: dict[Reader, str] = {
    labels.read_account: "[A-Z]{2} ?[0-9]{2}",
    signs.read_times: "[xX]",
    quantities.read_price: r"\S{1,4}\s?[0-9]",
    labels.read_ordinal: r"[IVXLCDM]|[ivx]{2}|\w{1,4}[-–]? ?[0-9IVXLC]",
    labels.read_roman: "[IVXLCDM]",
    quantities.read_lone_unit: "",
}
_FOR_SIGNS: dict[Reader, str] = {
    signs.read_named_sign: r".[.,;!?]?(?!\S)",
    labels.read_telephone: "[+(][0-9]",
    quantities.read_price: r"[$¢-¥\u20a0-\u20c0]",
    quantities.read_fraction: "[¼-¾⅓-⅞]",
    signs.read_power: r"[²³¹⁰-ⁿ^]|\*\*",
    signs.read_sign: "",
    quantities.read_lone_unit: "[^-+=/:]",
}
_LISTS = [
    ("".join(f"((?={start}))?" for start in readers.values()), tuple(readers))
    for readers in (_FOR_DIGITS, _FOR_LETTERS, _FOR_SIGNS)
]
_LONGEST_SAY_AS = 40  # characters of a number, a date or a time
_GENDERS = {form: name[0] for name in ("masculine", "feminine", "neuter") for form in (name, name[0])}
_DATE_LIMITS = {"d": 31, "m": 12, "y": 9999}


def read(place: Place, tables: NumberTables) -> Reading | None:
    """Read the token at a place, or return None if it is no number, date, quantity or formula."""
    first = place.text[place.start]
    if not "0" <= first <= "9":
        starts, readers = _LISTS[1 if first.isalpha() and first not in "ºⁿ" else 2]
    elif "0" <= place.text[place.start - 1 : place.start] <= "9":  # the rest of a very long run
        return None
    else:
        starts, readers = _LISTS[0]
    if reading := tables.hooks.read(place, tables):
        return reading
    found = place.match(starts)
    assert found  # each of its groups is optional
    for index, fits in enumerate(found.groups()):
        if fits is not None and (reading := readers[index](place, tables)):
            return reading
    return None


def say_as(text: str, interpret_as: str, format: str | None, tables: NumberTables) -> str | None:
    """Say text as the kind that it is marked as, or return None if it does not fit that kind."""
    # Older markup names the kind of a "number" in its format.
    kind = (
        format if interpret_as == "number" and format in ("ordinal", "telephone", "digits") else interpret_as
    )
    fields = [] if re.search(r"[^0-9 .,:/()+-]", text) else re.findall("[0-9]+", text)
    if kind in ("telephone", "digits"):
        return labels.say_in_groups(text, tables) if fields else None
    if len(text) > _LONGEST_SAY_AS:
        return None
    if kind in ("cardinal", "number", "ordinal"):
        value = whole_value(text.removesuffix(".") if fields else text, tables.decimal_mark)
        gender = _GENDERS.get(format or "", "")
        if value is None:
            return None
        if kind == "ordinal":
            return tables.say(value, f"ordinal {gender}")
        if text.endswith("."):  # it ends the sentence
            return f"{tables.say(value, f'cardinal {gender}')} ." if gender else None
        return tables.say(value, f"cardinal {gender}")
    numbers = [int(field) for field in fields]
    format = re.sub(r"(.)\1+", r"\1", re.sub("[^a-z]", "", (format or "").lower()))  # "h:m", "yyyy-mm-dd"
    if kind == "date" and len(fields) == 1 and len(fields[0]) == 8 and sorted(format or "ymd") == list("dmy"):
        runs_on = re.fullmatch(
            "".join(f"(.{{{4 if part == 'y' else 2}}})" for part in format or "ymd"), fields[0]
        )
        fields = list(runs_on.groups()) if runs_on else fields
        numbers = [int(field) for field in fields]
    if kind == "date" and fields and tables.months:
        order = format or ("ymd" if len(fields[0]) == 4 else tables.setting("date order"))[: len(fields)]
        parts = dict(zip(order, numbers, strict=False))
        fits = len(order) == len(parts) == len(fields) and all(
            0 < n <= _DATE_LIMITS.get(part, 0) for part, n in parts.items()
        )
        return dates.say_date(parts.get("d"), parts.get("m"), parts.get("y"), tables) if fits else None
    if kind == "time" and 1 <= len(numbers) <= 3 and numbers[0] <= 24 and max(numbers) < 60:
        hours, minutes, seconds = [*numbers, 0, 0][:3]
        return dates.say_time(hours, minutes, seconds, tables)
    if kind == "duration" and len(numbers) in (2, 3) and max(numbers) < 1000:
        hours, minutes, seconds = [*numbers, 0][:3] if format == "hm" else [0, *numbers][-3:]
        return dates.say_duration(hours, minutes, seconds, tables)
    return None
