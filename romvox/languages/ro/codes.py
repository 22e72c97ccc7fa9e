"""Digits that name rather than count: telephone, account and section numbers."""

import re

from romvox.languages.ro.nouns import previous
from romvox.languages.ro.numerals import digits, whole
from romvox.text.digits import digit_groups
from romvox.text.orthography import words
from romvox.text.reading import Place, Reading

SECTION_WORDS = words(
    """sectiunea sectiunii sectiunile punctul punctului punctele capitolul capitolului articolul articolului
    paragraful paragrafului subcapitolul versiunea versiunii figura tabelul anexa ip"""
)
_CODE_WORDS = r"tel|telefon(?:ul)?|fax|mobil|cnp|cui|cif|pin|isbn|cod(?:ul)?(?: \w{3,8})?"
_BEFORE_CODE = rf"(?i:\b(?:{_CODE_WORDS}))(?: este)?[.:]{{0,2}}\s{{0,3}}"
_TELEPHONE = (
    r"(?:\+[1-9][0-9]{0,2} ?(?:\(0\))?|\(0[0-9]{2,3}\)|0[0-9]{2,3})(?:[ ./-]?[0-9]{2,4}){2,5}(?![0-9]|,[0-9])"
)
_TELEPHONE_DIGITS = range(9, 16)
_EMERGENCY = r"(?i:\b(?:sun\w{0,5} la|apel\w{0,4}(?: la)?|urgen[țt][ăa]))\s"


def in_groups(text: str) -> str:
    return "plus " * text.startswith("+") + digit_groups(text, digits)


def read_telephone(place: Place) -> Reading | None:
    found = place.text[place.start] in "+(0" and place.match(_TELEPHONE)
    if not found or sum(map(str.isdigit, found[0])) not in _TELEPHONE_DIGITS or place.behind("[0-9][.,]?"):
        return None
    if re.fullmatch(
        r"\+[0-9]{1,3}(?:\.[0-9]{3})+|.*\.[01][0-9]\.[12][0-9]{3}", found[0]
    ):  # an amount, a date
        return None
    return Reading(in_groups(found[0]), found.end())


def read_code(place: Place) -> Reading | None:
    if place.match(r"112\b") and place.behind(_EMERGENCY):
        return Reading(digits("112"), place.start + 3)
    found = place.match(r"[0-9]{4}(?: [0-9]{4}){3}(?![0-9])|[1-8][0-9]{2}[01][0-9][0-3][0-9]{7}(?![0-9])")
    if found and len(found[0].rstrip("0")) > 9:  # a bank card, or a personal number
        return Reading(in_groups(found[0]), found.end())
    found = place.match(r"[0-9]{1,30}(?:[ .-][0-9]{1,7}){0,5}(?![0-9])")
    if found and len(found[0]) >= 4 and place.behind(_BEFORE_CODE):
        return Reading(in_groups(found[0]), found.end())
    return None


def read_section(place: Place) -> Reading | None:
    """Numbers joined by periods, which are no thousands: "4.7.12", or "1." before a list's item."""
    found = place.match(r"[0-9]{1,4}(?:\.[0-9]{1,4}){0,9}(?![0-9])")
    if not found:
        return None
    parts = found[0].split(".")
    spoken = " punct ".join(map(whole, parts))
    thousands = len(parts) > 1 and len(parts[0]) <= 3 and all(len(part) == 3 for part in parts[1:])
    if not place.before and not thousands and len(parts[0]) <= 3 and place.match(r"\.\s+\S", found.end()):
        return Reading(f"{spoken} ,", found.end() + 1)
    if len(parts) > 1 and (previous(place) in SECTION_WORDS or (len(parts) > 2 and not thousands)):
        is_article = thousands and len(parts) == 2 and previous(place).startswith("articol")  # art. 1.357
        return None if is_article else Reading(spoken, found.end())
    return None
