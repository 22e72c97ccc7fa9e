"""Put back together the numbers that Speech Dispatcher has taken apart.

With its stock configuration the daemon replaces signs by their names before a module sees the text, in the
client's language and by the punctuation level. So "1.500,25 €" may arrive as "1 punct 500 ,25  euro ".
"""

import re
from collections.abc import Mapping

# The daemon's names in Romanian, English and Greek. For other languages it uses the English ones or its own.
_BETWEEN_DIGITS = {
    ".": ("punct", "dot", "τελεία"),
    ":": ("două puncte", "colon", "άνω κάτω τελεία"),
    "/": ("bară oblică", "slash", "κάθετος"),
    "-": ("cratimă", "dash", "παύλα"),
}
_BESIDE_DIGITS = {
    "%": ("procent", "percent", "τοις εκατό"),
    "°": ("grade", "degrees", "βαθμοί"),
    "$": ("dolar", "dollar", "δολλάριο"),
    "€": ("euro", "ευρώ"),
    "£": ("liră sterlină", "pound", "λίρα"),
}
_SIGNS = {
    name: sign
    for table in (_BETWEEN_DIGITS, _BESIDE_DIGITS)
    for sign, names in table.items()
    for name in names
}


def _any_of(table: Mapping[str, tuple[str, ...]], signs: str = "") -> str:
    return "|".join(name for sign, names in table.items() if sign in (signs or sign) for name in names)


# The daemon puts a space on both sides of a name, so one that had a space beside it now has two.
_NAMED = re.compile(
    rf"(?<=\d) ({_any_of(_BETWEEN_DIGITS)}) (?=\d)"
    rf"|(?<=\d) ({_any_of(_BETWEEN_DIGITS, '-')}) (?=(?:lea|a)\b)"
    rf"|(?<=\d) {{1,2}}({_any_of(_BESIDE_DIGITS)}) (?=[ ,.;:!?)]|[CF]\b|$)"
    rf"|(?:(?<= )|^) ({_any_of(_BESIDE_DIGITS, '$€£')}) (?=\d)"
)
# A price or a speed for each unit. At the level "none" nothing is left of the slash.
_PER = re.compile(
    rf"(\d ?(?:de )?[^\s\d]{{1,6}}) {{1,2}}(?:{_any_of(_BETWEEN_DIGITS, '/')}) (?=\w)"
    r"|(\d ?(?:de )?km) (?=h\b)"
)
_PLUS = re.compile(r"(?:(?<= )|^) (?:plus|συν) (?=\d)")
_SEPARATOR = re.compile(r"(?<=\d) [^\W\d_]{0,20}(?=[.,]\d)")
_DEGREES = re.compile(r"(?<=\d)  (?=[CF]\b)")
_DATE = re.compile(r"(?<![\d ]\d )\b([0-3]?\d) ([01]\d) ((?:19|20)\d\d)\b(?! \d)")


def rejoined(text: str) -> str:
    """Return a message's text with the signs in and beside its numbers as they were written."""
    text = _NAMED.sub(lambda found: _SIGNS[found[found.lastindex or 0]], _SEPARATOR.sub("", text))
    text = _PLUS.sub("+", _PER.sub(r"\1\2/", text))
    return _DATE.sub(r"\1.\2.\3", _DEGREES.sub(" °", text))
