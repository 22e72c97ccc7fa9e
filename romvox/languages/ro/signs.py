"""Signs whose reading depends on their neighbours: fractions, formulas, "#", "/" and the like."""

import unicodedata

from romvox.languages.ro.nouns import LABELS, counted_gender, previous
from romvox.languages.ro.numerals import cardinal, fraction, ordinal, quantity, whole
from romvox.languages.ro.units import unit_at
from romvox.text.digits import FRACTIONS
from romvox.text.orthography import words
from romvox.text.reading import LETTER, Place, Reading

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ"
SIGN_NAMERS = words("tasta tastei semnul semnului simbolul simbolului caracterul caracterului butonul")
_RAISED = str.maketrans(SUPERSCRIPTS, "0123456789-n")
_OPERAND_BEFORE = rf"(?:[0-9)²³%]|(?<!\w){LETTER}|(?<=[0-9]){LETTER}) ?"
_OPERAND_AFTER = rf" ?(?:[-−]?[0-9(√]|{LETTER}(?!{LETTER}|-))"
_FACE = r"(?:[:;]-?[DPpO*]{1,9}|<3(?! ?[0-9%]|[.,][0-9]))(?![\w-])"
# "1½ ore" is written with the plural and said with the singular.
_SINGULARS = {
    "ore": "o oră", "zile": "o zi", "luni": "o lună", "ani": "un an", "căni": "o cană", "pahare": "un pahar",
    "linguri": "o lingură", "lingurițe": "o linguriță", "litri": "un litru",
}  # fmt: skip
_RELATIONS = {
    "<=": "mai mic sau egal cu",
    ">=": "mai mare sau egal cu",
    "!=": "diferit de",
    "==": "egal",
    "+/-": "plus minus",
    "->": "—",
    "=>": "—",
    "<-": "—",
}


def in_formula(place: Place) -> bool:
    near = place.text[max(0, place.start - 24) : place.start + 24]
    return any(sign in near for sign in "=≠≈≤≥")


def read_fraction(place: Place) -> Reading | None:
    """A fraction, alone or after a whole number, with the unit or noun that it measures."""
    found = place.match(
        rf"(?:([0-9]{{1,3}})(?: |(?![0-9])))?"
        rf"(?:([{FRACTIONS}])|([1-9][0-9]?)/([1-9][0-9]{{0,2}})(?![0-9/]|[.,][0-9]))"
    )
    if not found or (not found[2] and (previous(place) in LABELS or place.behind(r"[0-9] ?/ ?"))):
        return None
    parts = unicodedata.normalize("NFKC", found[2]).split("⁄") if found[2] else found.group(3, 4)
    above, below = map(int, parts)
    if (above, below) == (24, 7) or above == below == 24:
        return Reading(f"{cardinal(above)} din {cardinal(below)}", found.end())
    if above >= below or (below > 10 and below != 100):
        return None
    end = found.end()
    unit = unit_at(place, end + place.text.startswith(" ", end))
    noun = place.match(r" ([a-zăâîșț]{2,30})(?![\w-])", end)
    measures = bool(unit or (noun and counted_gender(noun[1], "", one=True)))
    if found[1]:
        count = int(found[1])
        part = (
            "jumătate" if below == 2 else "un sfert" if (above, below) == (1, 4) else fraction(above, below)
        )
        if unit:
            name = unit[0].one if count == 1 else unit[0].many
            return Reading(f"{quantity(count, unit[0].gender)} {name} și {part}{unit[0].per}", unit[1])
        if noun and count == 1 and noun[1] in _SINGULARS:
            return Reading(f"{_SINGULARS[noun[1]]} și {part}", noun.end())
        if noun and count == 1 and (gender := counted_gender(noun[1], "", one=True)):
            return Reading(f"{quantity(1, gender)} {noun[1]} și {part}", noun.end())
        if noun and count > 1 and (gender := counted_gender(noun[1], "", one=False)):
            return Reading(f"{quantity(count, gender)} {noun[1]} și {part}", noun.end())
        return Reading(f"{cardinal(count)} și {part}", end)
    if not measures:
        return Reading(fraction(above, below), end)
    everyday = {(1, 2): "o jumătate", (1, 4): "un sfert", (3, 4): "trei sferturi"}
    spoken = f"{everyday.get((above, below)) or fraction(above, below)} de"
    return Reading(f"{spoken} {unit[0].one}{unit[0].per}", unit[1]) if unit else Reading(spoken, end)


def read_power(place: Place) -> Reading | None:
    found = place.match(rf"[{SUPERSCRIPTS}]{{1,9}}|\^ ?([-−]?[0-9]{{1,9}}|(?={LETTER}|\())")
    if not found or not place.behind(r"[\w)] ?"):
        return None
    exponent = (found[0].translate(_RAISED) if found[1] is None else found[1]).replace("−", "-")
    number = exponent.lstrip("-")
    if not number.isdigit():
        return Reading("la puterea en/en" if number == "n" else "la puterea", found.end())
    if place.behind(rf"{LETTER}{{4}}"):  # a footnote
        return Reading(f"( nota {whole(number)} )", found.end())
    if previous(place, 2) in LABELS or previous(place, 3) in LABELS:  # how laws number inserted articles
        return Reading(f"indice {whole(number)}", found.end())
    if exponent in ("2", "3"):
        return Reading("la pătrat" if exponent == "2" else "la cub", found.end())
    if exponent == number and 1 < int(number) <= 20:
        return Reading(f"la puterea a {ordinal(int(number), 'f')}", found.end())
    return Reading(f"la puterea {'minus ' * (exponent != number)}{whole(number)}", found.end())


def read_times(place: Place) -> Reading | None:
    """The letter x between numbers: "3x4", "2 buc. x 5 lei"."""
    if place.match(r"[xX] ?[0-9]") and place.behind(r"[0-9](?: ?[a-z]{1,3}\.?)? ?"):
        return Reading("ori", place.start + 1)
    return None


def read_sign(place: Place) -> Reading | None:
    text, start = place.text, place.start
    sign, end = text[start], start + 1
    if sign in ":;<" and (face := place.match(_FACE)) and _is_face(place, face.end()):
        return Reading("", face.end())
    for written, spoken in _RELATIONS.items():
        if text.startswith(written, start) and not text.startswith(sign * 3, start):
            return Reading(spoken, start + len(written))
    spoken_sign = _sign(place, sign, end)
    return None if spoken_sign is None else Reading(spoken_sign, end)


def _is_face(place: Place, end: int) -> bool:
    """Whether ":D" or "<3" is an emoticon: "x <3" and "<3 ani" compare."""
    if not place.behind(r"^|\s"):
        return False
    if place.text[place.start] != "<":
        return True
    noun = place.match(rf" ({LETTER}{{1,30}})", end)
    counts = noun and (unit_at(place, end + 1) or counted_gender(noun[1], "", one=False))
    return not counts and not place.behind(_OPERAND_BEFORE)


def _sign(place: Place, sign: str, end: int) -> str | None:
    between = bool(place.match(_OPERAND_AFTER, end) and place.behind(_OPERAND_BEFORE))
    before_digit = place.text[end : end + 1].isdigit()
    if sign in "-–":
        if between and in_formula(place):
            return "minus"
        is_negative = place.match(r"[€$]?[0-9]", end) and not place.behind(r"[\w%)°]\.?|[0-9] ")
        return "minus" if is_negative else None
    if sign in "<>":
        spaced = place.behind(r"\S ") and place.match(r" \w", end)
        compares = (
            between or spaced or (place.match(r" ?[0-9]", end) and not place.behind(r"(?:^|\n)>*(?= )"))
        )
        return f"mai {'mic' if sign == '<' else 'mare'} decât" if compares else None
    if sign in "*·":
        return "ori" if between else None
    if sign == "/":
        if between and in_formula(place):
            return "împărțit la" if place.text[end : end + 1] == " " else "supra"
        if place.match(r" ?[0-9]{1,2}\.[0-9]{2}\.[0-9]{4}", end):  # a document's number and date
            return "din"
        if place.match(r" ?10{2,3} ?[a-z]", end) and place.behind(rf"[0-9] ?{LETTER}{{1,7}} ?"):  # 7 l/100 km
            return "la"
        is_rate = place.match(r" ?(?:zi|lună|an|oră|noapte|persoană|săptămână|minut|secundă|bucată)\b", end)
        return "pe" if is_rate or (place.behind("[0-9] ?") and place.match(" ?[0-9]", end)) else None
    if sign == ":":
        if between and in_formula(place) and (before_digit or place.behind(" ")):
            return "împărțit la"
        return "la" if before_digit and place.behind("[0-9]") else None
    if sign == "#":
        if place.match(r"#*\s+\S", end) and place.behind(r"(?:^|\n)#*"):  # a heading in Markdown
            return ""
        if place.behind(r"[\w*]"):
            return None
        return "numărul" if before_digit else "haștag" if place.match(LETTER, end) else None
    return "aproximativ" if sign == "~" and place.match(" ?[0-9]", end) else None
