"""Signs whose reading depends on their neighbours: formulas, powers, "/", "#" and the like.

A sign that is always said alike, such as = or ±, needs no reader: `characters.tsv` has its words. The
readers here use those words too, so that a language with no phrases of its own still speaks each sign.
"""

from romvox.text.numbers.notation import CURRENCY_SIGNS, FRACTIONS, NUMBER_END, Number
from romvox.text.numbers.quantities import SUBTRACTION, is_in_name, say_number, unit_at
from romvox.text.numbers.tables import NumberTables, fold, previous
from romvox.text.reading import LETTER, Place, Reading

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ"
_LOWERED = str.maketrans(_SUPERSCRIPTS + "-", "0123456789−n−")
_VARIABLE = rf"{LETTER}(?!{LETTER}|-{LETTER})"
_OPERAND_BEFORE = rf"(?:[0-9)%°∞{_SUPERSCRIPTS}{FRACTIONS}]|(?<!{LETTER}){LETTER}) ?"
_OPERAND_AFTER = rf" ?[-−+±]?(?:[.,{CURRENCY_SIGNS}]?[0-9]|[(√∞{FRACTIONS}]|{_VARIABLE})"
_EMOTICON = r"(?:[:;]-?[DPpO*]{1,9}|<3(?! ?[0-9%]|[.,][0-9]))(?![\w-])"
_SCIENTIFIC = r"([0-9]{1,15})(?:[.,]([0-9]{1,30}))?[eE]([-−+]?)([0-9]{1,3})(?![0-9]|[.,-][0-9])"
_POWER = rf"([{_SUPERSCRIPTS}]{{1,9}})|(\^|\*\*)(?: ?([-−]?[0-9]{{1,9}}){NUMBER_END})?"
_HAS_POWERS = r"\b(?i:sinh?|cosh?|tan|ctg|log|dam|sec|m[eé]t[er]+[isu]?|kilometr\w|centimetr\w)"
_TYPED = {"<=": "≤", ">=": "≥", "!=": "≠", "<>": "≠", "==": "=", "+/-": "±", "~=": "≈"}
_ARROWS = r"[-=]>|<-(?![0-9(√]|[a-z]\b)"
_FORMULA_REACH = 24  # characters from a sign to a relation, within which it is taken for an operator


def read_scientific(place: Place, tables: NumberTables) -> Reading | None:
    """Read a number with a power of ten, such as 1e-5 or 2.5E+10, and any unit after it."""
    if not (found := place.match(_SCIENTIFIC)) or is_in_name(place):
        return None
    measured = unit_at(place, found.end(), tables)
    if not found[3] and not measured and place.match(r"\w", found.end()):  # a code: 3e4f
        return None
    power = _say_power(found[3].translate(_LOWERED).lstrip("+") + str(int(found[4])), tables)
    if not power or not (times := tables.character("×")):
        return None
    spoken = f"{say_number(Number(found[1], found[2] or ''), tables)} {times} {tables.say(10)} {power}"
    if measured:
        return Reading(f"{spoken} {measured[0].many} {measured[0].per}", measured[1])
    return Reading(spoken, found.end())


def read_power(place: Place, tables: NumberTables) -> Reading | None:
    """Read an exponent, raised or after ^ or **, or pass over the mark of a footnote."""
    found = place.match(_POWER)
    if found and found[1] and place.behind(rf"(?:{LETTER}{{2}}[.,;:!?]{{1,3}}|[”»])"):
        return Reading("", found.end())
    if not found or not place.behind(rf"[\w)\]%°{CURRENCY_SIGNS}] ?"):
        return None
    if found[1] and place.behind(f"[{_SUPERSCRIPTS}]"):  # the rest of one that was not read
        return None
    if found[2] == "**" and not (_is_between_operands(place, found.end(2)) and _is_lone_star(place)):
        return None
    word = tables.phrase("power") or tables.character("^")
    if found[2] and not (found[3] and tables.grammar.has("power")):  # the exponent is read in its turn
        has_exponent = place.match(rf" ?[\w({{]|{_OPERAND_AFTER}", found.end(2))
        return Reading(word, found.end(2)) if word and has_exponent else None
    exponent = (found[1] or found[3]).translate(_LOWERED)
    number = exponent.removeprefix("−")
    if "footnote" in tables.phrases and number.isdigit() and place.behind(rf"{LETTER}{{4}}"):
        return Reading(tables.fill("footnote", number=tables.whole(number)), found.end())
    if found[1] and exponent.isdigit() and place.behind(rf"{LETTER}{{3}}") and not place.behind(_HAS_POWERS):
        return Reading("", found.end())
    if not number.isdigit():  # ⁿ, or signs in an odd order
        names = (tables.digits(c) if c.isdigit() else tables.character(c, named=True) for c in exponent)
        return Reading(" ".join([word, *names]), found.end()) if word else None
    # Laws number an inserted article so: art. 5².
    if "index" in tables.phrases and any(tables.holds("labels", previous(place, back)) for back in (2, 3)):
        return Reading(tables.fill("index", number=tables.whole(number)), found.end())
    return Reading(spoken, found.end()) if (spoken := _say_power(exponent, tables)) else None


def _say_power(exponent: str, tables: NumberTables) -> str:
    """Return the words for raising to a whole exponent in digits, or "" if the language has none."""
    if exponent[0] != "−" and (spoken := tables.grammar.spell(int(exponent), "power")):
        return spoken
    word, sign = tables.phrase("power") or tables.character("^"), _negative(tables) * (exponent[0] == "−")
    return word and f"{word} {sign} {tables.whole(exponent.lstrip('−'))}"


def _negative(tables: NumberTables) -> str:
    return tables.phrase("negative") or tables.character("−") or tables.character("-")


def read_times(place: Place, tables: NumberTables) -> Reading | None:
    """Read the letter x after a number: "3x4", "2 buc. x 5 lei", "2x sehari"."""
    spoken = ""
    if place.match("[xX] ?[0-9]") and place.behind(r"[0-9](?: ?[a-z]{1,3}\.?)? ?"):
        spoken = tables.character("×")
    elif place.match(r"x(?: [a-z]{2}|[.,]|\Z)") and place.behind("[0-9]"):
        spoken = tables.phrase("times after")
    return Reading(spoken, place.start + 1) if spoken else None


def read_named_sign(place: Place, tables: NumberTables) -> Reading | None:
    """Name a sign that the text speaks of: "tasta *"."""
    if tables.follows(place, "before a sign's name") and place.match(r"[^\w\s.,\"„“«(][.,;!?]?(?:\s|\Z)"):
        name = tables.character(place.text[place.start], named=True)
        return Reading(name, place.start + 1) if name else None
    return None


def read_sign(place: Place, tables: NumberTables) -> Reading | None:
    """Read a sign by what stands around it, or return None to have it read as it is anywhere."""
    text, start = place.text, place.start
    sign, end = text[start], start + 1
    if sign in ":;<" and (face := place.match(_EMOTICON)) and _is_emoticon(place, face.end(), tables):
        return Reading("", face.end())
    if arrow := place.match(_ARROWS):
        return Reading("—", arrow.end())
    typed = place.match(r"[<>!~]=|==(?!=)|\+/-|<>(?= ?[\w(-])")
    if typed and (spoken := tables.character(_TYPED[typed[0]])):
        return Reading(spoken, typed.end())
    if sign == "#" and place.match(r"#*\s+\S", end) and place.behind(r"(?:^|\n)#*"):  # a heading in Markdown
        return Reading("", end)
    spoken = _BY_SIGN[sign](place, end, tables) if sign in _BY_SIGN else ""
    return Reading(spoken, end) if spoken else None


def _is_emoticon(place: Place, end: int, tables: NumberTables) -> bool:
    """Tell whether ":D" or "<3" is an emoticon: "x <3" and "<3 ani" compare."""
    if not place.behind(r"^|\s"):
        return False
    if place.text[place.start] != "<":
        return True
    counts = unit_at(place, end, tables) or tables.hooks.noun_features(place, end, False)
    return tables.allows("hearts") and not counts and not place.behind(_OPERAND_BEFORE)


def _is_between_operands(place: Place, end: int) -> bool:
    return bool(place.match(_OPERAND_AFTER, end) and place.behind(_OPERAND_BEFORE))


def _near(place: Place) -> tuple[str, str]:
    """Return the text just before and just after the sign here."""
    text, start = place.text, place.start
    return text[max(0, start - _FORMULA_REACH) : start], text[start + 1 : start + _FORMULA_REACH]


def _in_formula(place: Place, end: int) -> bool:
    near = "".join(_near(place))
    has_relation = any(sign in near for sign in ("=", "≠", "≈", "≤", "≥", "^", "√", " < ", " > "))
    return has_relation and _is_between_operands(place, end)


def _joins_variable(place: Place) -> bool:
    """Tell whether the sign here joins a letter that is a variable even with no relation in sight: "n-1"."""
    is_beside = place.match(r"(?<=(?<![^\W\d])[nxyz])|(?<=(?<![^\W\d])[nxyz] )|. ?[0-9]{0,9}[xyz](?![\w-])")
    return bool(is_beside) and _is_between_operands(place, place.start + 1)


def _is_lone_star(place: Place) -> bool:
    """Tell whether the stars here are no end of Markdown's emphasis, which opens after a space."""
    before = _near(place)[0]
    return " *" not in f" {before}".replace(" * ", " ").replace(" ** ", " ")


def _minus(place: Place, end: int, tables: NumberTables) -> str:
    is_term = place.match(rf"[(∞]|{_VARIABLE}", end) and place.behind(r"[=≠≈<>≤≥+×÷^√] ?\(?|[0-9][*/]")
    price = place.match(rf"([A-Z]{{0,2}}[{CURRENCY_SIGNS}]|[A-Z]{{2,3}})[0-9]", end)
    is_signed = is_term or place.match("[0-9√]", end) or (price and price[1] in tables.listed("currencies"))
    if is_signed and not place.behind(r"[\w%)°]\.?|[0-9] "):
        return _negative(tables)
    subtracts = place.match("(?<=[0-9])") and place.match(SUBTRACTION, end)
    subtracts = subtracts or place.match(r"(?<=[0-9] ). [-−][0-9]")  # "5 - -3"
    if subtracts or _in_formula(place, end) or _joins_variable(place):
        return tables.character("−") or tables.character("-")
    return ""


def _comparison(place: Place, end: int, tables: NumberTables) -> str:
    sign = place.text[place.start]
    before, after = _near(place)
    is_tag = ">" in after if sign == "<" else "<" in before
    compares = (
        _is_between_operands(place, end)
        or (place.behind(r"\S ") and place.match(r" [-−+]?[\w(√]", end))
        or (place.match(rf" ?[-−{CURRENCY_SIGNS}]?[0-9]", end) and not place.behind(r"(?:^|\n)>*(?= )"))
        or (place.behind(r"[\w)]") and place.match(r"[\w(√]", end) and not is_tag)
    )
    name = "less than" if sign == "<" else "greater than"
    return tables.phrase(name, tables.character(sign)) if compares else ""


def _product(place: Place, end: int, tables: NumberTables) -> str:
    times = tables.character("×") or tables.character("*")
    if _is_between_operands(place, end):
        return times
    is_product = place.match(r"(?<=[0-9])\*\w|(?<=\w)\*[0-9]|(?<=[0-9] )\* \w|(?<=\w )\* [0-9]")  # "2*pi"
    return times if is_product and _is_lone_star(place) else ""


def _slash(place: Place, end: int, tables: NumberTables) -> str:
    slash = tables.phrase("slash") or tables.character("/")
    if _in_formula(place, end):
        is_spaced = place.text.startswith(" ", end)
        return (not is_spaced and tables.phrase("slash in a formula")) or tables.character("÷") or slash
    if "slash before a date" in tables.phrases and place.match(r" ?[0-9]{1,2}\.[0-9]{2}\.[0-9]{4}", end):
        return tables.phrase("slash before a date")  # a document's number and date
    is_share = "slash before a hundred" in tables.phrases and place.match(" ?10{2,3} ?[a-z]", end)
    if is_share and place.behind(rf"[0-9] ?{LETTER}{{1,7}} ?"):  # 7 l/100 km
        return tables.phrase("slash before a hundred")
    if tables.ahead(place, end, " ?<rates>"):
        return tables.fill("per", unit="")
    # A capital is more often a label or an abbreviation than a variable: 12/B, I/O.
    sides = place.behind(r"(\w|\)) ?"), place.match(r" ?[-−]?(\w|[(√])", end)
    if all(side and not side[1].isupper() for side in sides) and _is_between_operands(place, end):
        return slash
    choice = tables.phrase("slash between words")
    word = choice and place.behind(rf"{LETTER}{{2}}") and place.match(rf"{LETTER}{{2,20}}", end)
    return choice if word and not word[0].startswith(choice) else ""  # "dan/atau" has its word already


def _colon(place: Place, end: int, tables: NumberTables) -> str:
    divides = "colon in a formula" in tables.phrases and place.match(":[0-9]|(?<= ):")
    if divides and _in_formula(place, end):
        return tables.phrase("colon in a formula")
    is_even = place.match(r"(?<! ):\S|(?<= ): ")  # as a colon in prose is not
    if not is_even or not (place.match("(?<=[0-9]):[0-9]|(?<=[0-9] ): -?[0-9]") or _joins_variable(place)):
        return ""
    ratio = tables.phrase("ratio")
    return tables.phrase("named ratio", ratio) if previous(place, 2) == fold(ratio) else ratio


def _hash(place: Place, end: int, tables: NumberTables) -> str:
    if place.behind(r"[\w*]"):
        return ""
    if place.match("[0-9]", end):
        return tables.phrase("number sign")
    return tables.phrase("hashtag") if place.match(LETTER, end) else ""


def _tilde(place: Place, end: int, tables: NumberTables) -> str:
    is_about = place.match(rf" ?[-−{CURRENCY_SIGNS}]?[0-9]", end) or _is_between_operands(place, end)
    return (tables.character("≈") or tables.character("~")) if is_about else ""


_BY_SIGN = {
    **dict.fromkeys("-–−", _minus),
    **dict.fromkeys("<>", _comparison),
    **dict.fromkeys("*·⋅∙∗", _product),
    "/": _slash,
    ":": _colon,
    "#": _hash,
    "~": _tilde,
}
