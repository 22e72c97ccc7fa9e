"""How numbers are written in any language: Roman numerals, dates and telephone numbers."""

import re
from collections.abc import Callable
from typing import NamedTuple

from romvox.text.reading import Place, Reading, compile_once

DAY = r"(?P<day>0?[1-9]|[12][0-9]|3[01])"
MONTH = r"(?P<month>0?[1-9]|1[0-2])"
DATE_END = r"(?![0-9]|[./][0-9])"
YEAR_FIRST = (
    rf"(?P<year>[12][0-9]{{3}})(?P<by>[-./])(?=[0-9]{{2}}.[0-9]{{2}}){MONTH}(?P=by){DAY}{DATE_END}"
    r"(?:T(?=[0-9]))?"
)
MONTH_FIRST = rf"{MONTH}/{DAY}/(?P<year>[12][0-9]{{3}}){DATE_END}"
FRACTIONS = "¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_END = r"(?![0-9]|[.,][0-9])"
# G stands for the mark between thousands, and D for the decimal one.
_WITHOUT_SPACES = (
    rf"(?P<grouped>[1-9][0-9]{{0,2}}(?:G[0-9]{{3}}){{1,4}})(?:D(?P<a>[0-9]{{1,30}}))?{_END}"
    rf"|(?P<foreign>[1-9][0-9]{{0,2}}(?:(?:D[0-9]{{3}}){{2,4}}|D[0-9]{{3}}(?=G[0-9])))(?:G(?P<b>[0-9]{{1,30}}))?{_END}"
    r"|(?P<plain>[0-9]{1,15})(?![0-9])(?:(?P<mark>[.,])(?P<c>[0-9]{1,30})(?![0-9]|(?P=mark)[0-9]))?"
)
_SPACED = rf"([1-9][0-9]{{0,2}}(?: [0-9]{{3}}){{1,4}})(?:D([0-9]{{1,30}}))?{_END}(?! [0-9]{{3}})"
_BY_DECIMAL_MARK = {
    decimal: [
        text.replace("D", f"[{decimal}]").replace("G", f"[{group}]") for text in (_SPACED, _WITHOUT_SPACES)
    ]
    for decimal, group in ((",", "."), (".", ","))
}
_ROMAN = "M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})"
_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
_DATE_LIMITS = {"d": 31, "m": 12, "y": 9999}


class WrittenNumber(NamedTuple):
    whole: str  # digits
    decimals: str
    end: int
    point: bool = False  # written with a period, which may as well part a section from its subsection

    @property
    def is_one(self) -> bool:
        return self.whole == "1" and not self.decimals


def written_number(place: Place, at: int, *, spaced: bool = True, decimal: str = ",") -> WrittenNumber | None:
    """The number at this position: 1.234,5 or 1 234,5, or with "." as the `decimal` mark, 1,234.5."""
    with_spaces, without_spaces = _BY_DECIMAL_MARK[decimal]
    if spaced and (found := place.match(with_spaces, at)):
        return WrittenNumber(found[1].replace(" ", ""), found[2] or "", found.end())
    if not (found := place.match(without_spaces, at)):
        return None
    if found["plain"] and found["mark"] == "," and place.text[max(0, at - 2) : at].rstrip(",").isdigit():
        return WrittenNumber(found["plain"], "", found.end("plain"))  # the end of a list: 1,2,3
    whole = re.sub("[.,]", "", found["grouped"] or found["foreign"] or found["plain"])
    return WrittenNumber(
        whole, found["a"] or found["b"] or found["c"] or "", found.end(), found["mark"] == "."
    )


def roman_value(text: str) -> int:
    """The value of a well-formed Roman numeral, or 0."""
    if not compile_once(_ROMAN).fullmatch(text):
        return 0
    values = [_VALUES[letter] for letter in text]
    return sum(
        -value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=False)
    )


def digit_groups(text: str, say: Callable[[str], str]) -> str:
    """Have digits said with a pause between the groups that were written, or after every third."""
    spoken = []
    for group in re.findall("[0-9]+", text):
        first = len(group) if len(group) <= 4 else 3 + (len(group) % 3 == 1)
        spoken += [say(group[:first]), *(say(group[at : at + 3]) for at in range(first, len(group), 3))]
    return " , ".join(spoken)


def date_fields(written: list[str], order: str | None) -> tuple[int | None, int | None, int | None] | None:
    """The day, month and year in runs of digits, by say-as's format ("dmy", "ym"), if they fit it."""
    order = order or ("ymd" if len(written[0]) == 4 else "dmy")[: len(written)]
    if len(order) != len(written) or len(set(order) & set("dmy")) != len(order):
        return None
    fields = dict(zip(order, map(int, written), strict=True))
    if not all(1 <= value <= _DATE_LIMITS[field] for field, value in fields.items()):
        return None
    return fields.get("d"), fields.get("m"), fields.get("y")


def read_section(place: Place, say: Callable[[str], str], point: str) -> Reading | None:
    """Numbers joined by periods, which are no thousands: "4.7.12", or "1." before a list's item."""
    if not place.before and (found := place.match(r"([0-9]{1,3})\.(?=\s+\S)")):
        return Reading(f"{say(found[1])} ,", found.end())
    found = place.match(r"[0-9]{1,4}(?:\.[0-9]{1,4}){2,9}(?![0-9])")
    if not found or all(len(part) == 3 for part in found[0].split(".")[1:]):
        return None
    return Reading(f" {point} ".join(map(say, found[0].split("."))), found.end())
