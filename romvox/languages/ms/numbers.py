"""The hook for Malay's own uses of digits: the 2 of a doubled word, and postcodes."""

import re

from romvox.text.numbers.labels import say_in_groups
from romvox.text.numbers.tables import NumberTables
from romvox.text.reading import Place, Reading


def read(place: Place, tables: NumberTables) -> Reading | None:
    """Read a postcode before its town, or a reduplication: "kanak2", "buku²nya", "berlari2"."""
    if not place.text[place.start].isalpha():
        found = place.match("(?<=, )[0-9]{5}(?= [A-Z][a-z])")
        return found and Reading(say_in_groups(found[0], tables), found.end())
    found = place.match(r"([A-Za-z][a-z]{2,20})[2²](an|kan|nya|lah)?(?!\w|[.,][0-9])")
    if not found or not re.search("[aeiou].*[aeiou]", word := found[1].lower()):
        return None
    root = re.sub("^(?:ber|ter|se(?=[^aeiou][aeiou]))(?=.*[aeiou].*[aeiou])", "", word)
    return Reading(f"{word}-{root}{found[2] or ''}", found.end())
