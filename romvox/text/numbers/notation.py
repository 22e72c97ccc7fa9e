"""How numbers are written in any language: digits with their marks, and Roman numerals."""

import re
from typing import NamedTuple

from romvox.text.reading import Place, compile_once

FRACTIONS = "¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
CURRENCY_SIGNS = "$¢-¥\u20a0-\u20c0"  # for a character class
DASH = " ?[-–] ?"
NUMBER_END = r"(?![0-9]|[.,][0-9])"

# G stands for the mark between thousands, and D for the decimal one.
_SPACED = rf"([1-9][0-9]{{0,2}}(?: [0-9]{{3}}){{1,4}})(?:D([0-9]{{1,30}}))?{NUMBER_END}(?! [0-9]{{3}})"
_UNSPACED = (
    rf"(?P<grouped>[1-9][0-9]{{0,2}}(?:G[0-9]{{3}}){{1,4}})(?:D(?P<a>[0-9]{{1,30}}))?{NUMBER_END}"
    r"|(?P<foreign>[1-9][0-9]{0,2}(?:(?:D[0-9]{3}){2,4}|D[0-9]{3}(?=G[0-9])))"
    rf"(?:G(?P<b>[0-9]{{1,30}}))?{NUMBER_END}"
    r"|(?P<plain>[0-9]{1,15})(?![0-9])(?:(?P<mark>[.,])(?P<c>[0-9]{1,30})(?![0-9]|(?P=mark)[0-9]))?"
)
_BY_DECIMAL_MARK = {
    decimal: [text.replace("D", f"[{decimal}]").replace("G", f"[{group}]") for text in (_SPACED, _UNSPACED)]
    for decimal, group in ((",", "."), (".", ","))
}
_ROMAN = "M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})"
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}


class Number(NamedTuple):
    """A number as it is written, up to the position `end`."""

    whole: str  # digits
    decimals: str = ""
    end: int = 0
    dotted: bool = False  # it has a period that is not the language's decimal mark, as in "version 2.5"

    @property
    def is_one(self) -> bool:
        return self.whole == "1" and not self.decimals


def number_at(place: Place, at: int, decimal_mark: str, *, spaced: bool = True) -> Number | None:
    """Return the number at a position: 1.234,5 or 1,234.5 by the decimal mark, or if `spaced` 1 234,5."""
    with_spaces, without_spaces = _BY_DECIMAL_MARK[decimal_mark]
    if spaced and (found := place.match(with_spaces, at)):
        return Number(found[1].replace(" ", ""), found[2] or "", found.end())
    if not (found := place.match(without_spaces, at)):
        return None
    if found["mark"] == "," and place.text[max(0, at - 2) : at].rstrip(",").isdigit():
        return Number(found["plain"], "", found.end("plain"))  # the end of a list: 1,2,3
    whole = found["plain"] or re.sub("[.,]", "", found["grouped"] or found["foreign"])
    decimals = found["a"] or found["b"] or found["c"] or ""
    return Number(whole, decimals, found.end(), found["mark"] == "." != decimal_mark)


def roman_value(text: str) -> int:
    """Return the value of a well-formed Roman numeral in capitals, or else 0."""
    if not compile_once(_ROMAN).fullmatch(text):
        return 0
    values = [_ROMAN_VALUES[letter] for letter in text]
    pairs = zip(values, [*values[1:], 0], strict=False)
    return sum(-value if value < after else value for value, after in pairs)


def whole_value(text: str, decimal_mark: str) -> int | None:
    """Return the value of a text that is one whole number or Roman numeral, or else None."""
    group_mark = "," if decimal_mark == "." else "."
    if re.fullmatch(rf"[0-9]{{1,15}}|[0-9]{{1,3}}(?:[{group_mark} ][0-9]{{3}}){{1,4}}", text):
        return int(re.sub("[., ]", "", text))
    return roman_value(text.upper()) or None


def past_period(place: Place, end: int, sequel: str = ",") -> int:
    """Step over an abbreviation's period at `end`, before a small letter, a pause or the pattern `sequel`."""
    found = place.match(rf"\.(?:{sequel}|\s?[,;)]|\s?(\w))", end)
    return end + bool(found and (not found[1] or found[1].islower()))
