"""Ordinals, and Roman numerals."""

from romvox.languages.ro.nouns import LABELS, previous
from romvox.languages.ro.numerals import cardinal, ordinal
from romvox.text.digits import roman_value
from romvox.text.orthography import among_capitals, words
from romvox.text.reading import LETTER, Place, Reading

_KINGS = words(
    """alexandru albert andrei benedict bogdan carol charles clement constantin eduard edward felipe
    ferdinand filip francisc frederic george grigore henric iacob inocentiu ioan iosif ivan leon leopold
    ludovic mahomed mehmed mihai mircea murad napoleon nicolae otto paul petru pius radu ramses richard
    selim soliman stefan vlad vladislav wilhelm baiazid"""
)
_QUEENS = words("ana ecaterina elisabeta elizabeth isabela margareta maria cleopatra")
# After these, I is "întâi" and V or X is a number, not a letter.
_NUMBERED = (LABELS - words("litera blocul scara seria varianta modelul sala")) | words(
    """actul cantul cartea categoria clasei divizia editia faza gradul liga mileniul premiul secolele
    secolelor semestrul stadiul tipul titlul tomul trimestrul turul scena congresul corpul armata"""
)
_SAID_AS_ORDINAL = words("clasa clasei editia categoria liga partea")


def read_ordinal(place: Place) -> Reading | None:
    """A number with an ordinal's ending: "2-lea", "XII-a", "1-ul"."""
    found = place.match(
        r"(?:([0-9]{1,9}|[0-9]{1,3}\.[0-9]{3})-?|([IVXLCDM]{1,15}|[ivx]{2,6})(?:-|(?=lea|a\b)))(?i:(u?lea|e?a|ul|ii?|[iî]?ele))\b"
    )
    if not found:
        return None
    value = int(found[1].replace(".", "")) if found[1] else roman_value(found[2].upper())
    ending, before = found[3].lower(), previous(place).rpartition("-")[2]
    if not value:
        return None
    if ending.endswith("lea"):
        return Reading(ordinal(value), found.end())
    if ending in ("a", "ea") and before == "a":
        return Reading(ordinal(value, "f"), found.end())
    if "-" not in found[0] or (found[2] and not found[2].isupper()):
        return None
    if value == 1 and ending in ("a", "ul") and (found[1] or before in _NUMBERED):
        spoken = "întâi" if before in _NUMBERED else "prima" if ending == "a" else "primul"
        return Reading(spoken, found.end())
    if ending in ("a", "ea") and (found[1] or before in _NUMBERED or found[2] in ("II", "III")):
        return Reading(f"a {ordinal(value, 'f')}", found.end())
    return None


def read_roman(place: Place) -> Reading | None:
    found = place.match(rf"[IVXLCDM]{{1,15}}(?!\w|[-'](?![IVX]+\b){LETTER})")
    if not found or not (value := roman_value(found[0])) or place.behind(r"\w"):
        return None
    numeral, end = found[0], found.end()
    before = previous(place)
    if before in _KINGS or before in _QUEENS:
        is_initial = len(numeral) == 1 and place.match(rf"\.\s?[A-ZĂÂÎȘȚ](?:\.|{LETTER}{{3}})", end)
        if value < 40 and not is_initial:
            return Reading(_as_ordinal(value, "f" if before in _QUEENS else "m"), end)
    in_range = place.match(r" ?[-–] ?(?=[IVX]{1,6}\b)", end)
    continues = place.behind(r"\b[IVX]{1,6}(?: ?[-–] ?|, |\s(?:și|sau)\s)") and not place.match(
        r"\. ?[A-Z]\.", end
    )
    if in_range and value < 40:
        return Reading(cardinal(value), in_range.end())
    if before in _NUMBERED and (len(numeral) > 1 or value <= 10):
        if value == 1 or before in _SAID_AS_ORDINAL:
            return Reading(_as_ordinal(value, "f"), end)
        return Reading(cardinal(value), end)
    if len(numeral) == 1:
        is_heading = not place.before and numeral == "I" and place.match(r"\.?\s*\Z|\)", end)
        return Reading(cardinal(value), end) if (continues and value <= 10) or is_heading else None
    if numeral in ("VI", "II") and among_capitals(place, end) and place.match(r" [A-ZĂÂÎȘȚ]", end):
        return None  # VI SE PARE
    is_plain = value < 40 and numeral != "XXX"
    if not (is_plain or len(numeral) > 3):
        return None
    if not place.before and place.match(r"\.\s+\S", end):
        return Reading(f"{cardinal(value)} ,", end + 1)
    return Reading(cardinal(value), end)


def _as_ordinal(value: int, gender: str) -> str:
    return "întâi" if value == 1 else f"{'a' if gender == 'f' else 'al'} {ordinal(value, gender)}"
