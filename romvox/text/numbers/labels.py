"""Numbers that name or rank, and count nothing: telephones, codes, sections, ordinals and Roman numerals."""

import re
from functools import lru_cache

from romvox.text.numbers.notation import DASH, roman_value, whole_value
from romvox.text.numbers.quantities import is_money, point
from romvox.text.numbers.tables import NumberTables, fold, previous
from romvox.text.reading import LETTER, Place, Reading, among_capitals

_INTERNATIONAL_DIGITS = range(9, 16)
_ROUND_ZEROS = "000000"  # a number that ends so is an amount
_AMOUNT_OR_DATE = r"\+[0-9]{1,3}(?:\.[0-9]{3})+|.*\.[01][0-9]\.[12][0-9]{3}"
_IBAN = r"[A-Z]{2}[0-9]{2}(?: ?[A-Z0-9]{4}){3,7}(?: ?[0-9]{1,3})?(?!\w)"
_NUMERAL = r"[0-9]{1,3}(?:[.,][0-9]{3}){1,4}|[0-9]{1,15}|[IVXLCDM]{1,15}|[ivx]{2,6}"
_WITH_SUFFIX = rf"()()({_NUMERAL})(-?)({LETTER}{{1,4}}(?!\w)|\.(?=\s\w))"
_WITH_PREFIX = rf"({LETTER}{{1,4}}?)((?:[-–] ?)?)({_NUMERAL})\b()()"
_MOST_RULERS = 39  # of one name; this is also as far as I, V and X can count


def say_in_groups(text: str, tables: NumberTables) -> str:
    """Return the digits of a telephone number or code, with a pause between the groups or every third."""
    groups = re.findall("[0-9]+", text)
    sizes = [int(size) for size in tables.setting("telephone groups").split()]
    if len(groups[-1]) == sum(sizes) and text[-1].isdigit():
        digits = groups.pop()
        groups += [digits[sum(sizes[:index]) :][:size] for index, size in enumerate(sizes)]
    pieces = []
    for group in groups:
        first = len(group) if len(group) <= 4 else 3 + (len(group) % 3 == 1)
        pieces += [group[:first], *(group[at : at + 3] for at in range(first, len(group), 3))]
    if tables.allows("telephone in pairs"):
        spoken = [" ".join(map(tables.whole, re.findall("^...$|..?", piece))) for piece in pieces]
    else:
        spoken = [tables.digits(piece) for piece in pieces]
    return f"{tables.character('+') if text.startswith('+') else ''} {' , '.join(spoken)}"


def read_telephone(place: Place, tables: NumberTables) -> Reading | None:
    """Read a number that starts as the language's telephone numbers do, or with a plus sign."""
    starts = ("+", *tables.listed("telephone starts"))
    if not place.text.startswith(starts, place.start) or place.behind("[0-9][.,]?"):
        return None
    marks = re.escape(tables.setting("telephone marks"))
    head = r"\+[1-9][0-9]{0,2}(?: ?\(0\))?|\([0-9]{2,4}\)|[0-9]{2,4}|[1-9](?=-[0-9]{3})"
    found = place.match(rf"(?:{head})(?: - | -|- )?(?:[ {marks}]?[0-9]{{2,4}}){{2,5}}(?![0-9]|,[0-9])")
    if not found or re.fullmatch(_AMOUNT_OR_DATE, found[0]) or found[0].endswith(_ROUND_ZEROS):
        return None
    fewest, most = map(int, tables.setting("telephone digits").split())
    lengths = _INTERNATIONAL_DIGITS if found[0].startswith(("+", "00")) else range(fewest, most + 1)
    # Only a zero or a plus sign shows that the digits are no amount.
    may_be_amount = found[0][0] not in "+(0" and "-" not in found[0]
    if may_be_amount and (place.match(r" ?%|\w", found.end()) or is_money(place, found.end(), tables)):
        return None
    if sum(map(str.isdigit, found[0])) not in lengths:
        return None
    return Reading(say_in_groups(found[0], tables), found.end())


def read_code(place: Place, tables: NumberTables) -> Reading | None:
    """Read digits that have the shape of a card's or a person's number, or follow a word such as "PIN"."""
    found = place.match("[0-9]{1,30}")
    is_emergency = found and found[0] in tables.listed("emergency numbers")
    if found and is_emergency and tables.behind(place, r"<before an emergency number>\s"):
        return Reading(tables.digits(found[0]), found.end())
    shapes, any_code = _code_patterns(tables)
    if (found := place.match(shapes)) and not re.fullmatch("[0-9 ]{,9}0{4,}", found[0]):  # or it is an amount
        return Reading(say_in_groups(found[0], tables), found.end())
    found = place.match(any_code) if place.start and tables.listed("before a code") else None
    if not found or len(found[0]) < (int(tables.setting("shortest code")) if found[0].isdigit() else 4):
        return None
    is_code = tables.behind(place, r"<before a code>(?: <code fillers>)?[.:]{0,2}\s{0,3}")
    return Reading(say_in_groups(found[0], tables), found.end()) if is_code else None


@lru_cache(maxsize=16)
def _code_patterns(tables: NumberTables) -> tuple[str, str]:
    """Return the pattern of the listed `codes`, and that of any groups of digits."""
    shapes = "|".join(tables.listed("codes")).replace(".", r"\.").replace("#", "[0-9]").replace("_", " ")
    marks = re.escape(tables.setting("telephone marks").replace("/", ""))
    groups = rf"[0-9]{{1,30}}(?:[ {marks}][0-9]{{1,7}}){{0,5}}(?![0-9]|[,{tables.decimal_mark}][0-9])"
    return f"(?:{shapes})(?![0-9])", groups


def read_account(place: Place, tables: NumberTables) -> Reading | None:
    """Read an IBAN in its groups of four, or a tax number after its country's letters."""
    if found := place.match(_IBAN):
        code = found[0].replace(" ", "").lower()
        names = [tables.digits(sign) if sign.isdigit() else tables.character(sign) for sign in code]
        groups = (" ".join(names[at : at + 4]) for at in range(0, len(names), 4))
        return Reading(" , ".join(groups), found.end()) if all(names) else None
    found = place.match(r"([A-Z]{2}) ?([0-9]{4,10})(?!\w)")
    if found and found[1] in tables.listed("code prefixes"):
        return Reading(f"{found[1].lower()} {tables.digits(found[2])}", found.end())
    return None


def read_section(place: Place, tables: NumberTables) -> Reading | None:
    """Read numbers joined by periods that part no thousands: "4.7.12", or "1." before a list's item."""
    if not (found := place.match(r"[0-9]{1,4}(?:\.[0-9]{1,4}){0,9}(?![0-9])")):
        return None
    first, *rest = parts = found[0].split(".")
    if len(rest) == 1 and tables.decimal_mark == ".":
        return None
    spoken = f" {point(tables)} ".join(map(tables.whole, parts))
    is_grouped = bool(rest) and len(first) <= 3 and all(len(part) == 3 for part in rest)
    if not place.before and not is_grouped and len(first) <= 3 and place.match(r"\.\s+\S", found.end()):
        return Reading(f"{spoken} ,", found.end() + 1)
    if is_grouped and len(rest) == 1 and tables.follows(place, "numbered past 999"):  # "art. 1.357"
        return None
    is_section = (rest and tables.follows(place, "sections")) or (len(rest) > 1 and not is_grouped)
    return Reading(spoken, found.end()) if is_section else None


def read_ordinal(place: Place, tables: NumberTables) -> Reading | None:
    """Read a number with one of the marks in `[ordinals]`: "2-lea", "XII-a", "25ης", "ke-3"."""
    for found in map(place.match, (_WITH_SUFFIX, _WITH_PREFIX)):
        is_mark = found and fold(found[1] + found[5]) in tables.ordinal_affixes
        if found and is_mark and (value := whole_value(found[3], tables.decimal_mark)):
            rule_set = _marked_rule_set(place, found, value, tables)
            if rule_set and (spoken := tables.grammar.spell(value, rule_set)):
                return Reading(spoken, found.end())
    return None


def _marked_rule_set(place: Place, found: re.Match[str], value: int, tables: NumberTables) -> str | None:
    prefix, dash, numeral, hyphen, suffix = found.groups()
    is_numbered = not numeral.islower() and _is_numbered(place, tables)
    if numeral[0].isdigit() or is_numbered:
        spellings = [str(value), "#", "R"][: 2 if numeral[0].isdigit() else 3]
    else:
        spellings = [numeral, "R"] if dash or hyphen or suffix.islower() else []
    article = previous(place).rpartition("-")[2]
    # A mark that is listed with a hyphen needs it, and one that is listed after a word is tried first.
    for form in (
        f"{before}{fold(prefix)}{'-' * bool(dash) * joined}{spelling}{hyphen * joined}{fold(suffix)}"
        for before in (f"{article}_", "")
        for spelling in spellings
        for joined in (True, False)
    ):
        if rule_set := tables.ordinal_marks.get(form):
            is_first = value == 1 and is_numbered and form.startswith("1") and tables.grammar.has("label")
            return "label" if is_first else rule_set
    return None


def _is_numbered(place: Place, tables: NumberTables) -> bool:
    """Tell whether the last word is one after which I, V and X are numbers and not letters."""
    is_label = tables.follows(place, "labels") and not tables.follows(place, "lettered")
    return is_label or tables.follows(place, "numbered") or tables.follows(place, "numbered in order")


def read_roman(place: Place, tables: NumberTables) -> Reading | None:
    """Read capitals as a Roman numeral, where they are unlikely to be letters or a word."""
    found = place.match(rf"[IVXLCDM]{{1,15}}(?!\w|[-'](?![IVX]+\b){LETTER})")
    value = roman_value(found[0]) if found else 0
    if not found or not 0 < value <= int(tables.setting("largest roman numeral")) or place.behind(r"\w"):
        return None
    numeral, end, is_small = found[0], found.end(), value <= _MOST_RULERS
    name = place.match(rf"\.\s?({LETTER})(?:\.|{LETTER}{{3}})", end)
    if is_small and not (len(numeral) == 1 and name and name[1].isupper()):  # "Mihai I. Pop"
        for rulers, gender in (("kings", "m"), ("queens", "f")):
            if tables.follows(place, rulers):
                return Reading(tables.say(value, f"regnal {gender}"), end)
    if is_small and (dash := place.match(rf"{DASH}(?=[IVX]{{1,6}}\b)", end)):
        return Reading(f"{tables.say(value)} {tables.phrase('range')}", dash.end())
    if _is_numbered(place, tables) and (len(numeral) > 1 or value <= 10):
        return Reading(
            tables.say(value, "edition" if tables.follows(place, "numbered in order") else "label"), end
        )
    if len(numeral) == 1:
        is_heading = not place.before and numeral == "I" and place.match(r"\.?\s*\Z|\)", end)
        is_second = value <= 10 and _follows_roman(place, tables) and not place.match(r"\. ?[A-Z]\.", end)
        return Reading(tables.say(value), end) if is_heading or is_second else None
    after = numeral in tables.listed("roman or word") and place.match(r" (\w)", end)
    if after and after[1].isupper() and among_capitals(place, end):  # "VI SE PARE"
        return None
    if len(numeral) <= 3 and (not is_small or numeral in tables.listed("not roman")):
        return None
    if not place.before and place.match(r"\.\s+\S", end):
        return Reading(f"{tables.say(value)} ,", end + 1)
    is_ruler = tables.allows("ordinal after a name") and len(place.before) > 1
    is_ruler = is_ruler and (word := place.behind(r"\b(\w{2,30}) ")) is not None and word[1].istitle()
    return Reading(tables.say(value, "regnal" if is_ruler else "cardinal"), end)


def _follows_roman(place: Place, tables: NumberTables) -> bool:
    found = place.behind(rf"\b[IVX]{{1,6}}(?:{DASH}|, |\s({LETTER}{{1,8}})\s)")
    return bool(found and (not found[1] or tables.holds("and", fold(found[1]))))
