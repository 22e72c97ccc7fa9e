"""The hooks for English's own uses of digits: years, decades, and a day after its month."""

from romvox.text.numbers.notation import Number
from romvox.text.numbers.tables import NumberTables, previous
from romvox.text.reading import Place, Reading

YEARS = range(1100, 2100)


def rule_set(place: Place, number: Number, features: str | None) -> str | None:
    """Four digits with no comma are a year, unless they count a plural noun."""
    is_year = number.end == place.start + 4 and not number.decimals and int(number.whole) in YEARS
    counts = place.match(
        r" (?!(?:was|has|is|as|his|its|this|thus)\b)(?:[a-z]+s|people|men|women|children|feet)\b", number.end
    )
    return "year" if is_year and not counts else None


def read(place: Place, tables: NumberTables) -> Reading | None:
    """Read "1990s" and "80s", and the day of "March 5"."""
    if found := place.match(r"([1-9]0|[12][0-9]{2}0)'?s\b"):
        spoken = tables.say(int(found[1]), "year" if len(found[1]) > 2 else "cardinal")
        return Reading(spoken.removesuffix("y") + ("ies" if spoken.endswith("y") else "s"), found.end())
    found = place.match(r"(0?[1-9]|[12][0-9]|3[01])(?![\w%]|[.,:/][0-9])")
    if found and previous(place) in tables.months and place.behind(r"\b[A-Z]\w+\.? "):
        return Reading(tables.say(int(found[1]), "day"), found.end())
    return None
