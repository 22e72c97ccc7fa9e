"""Numbers that count or measure: agreement, decimals, ranges, fractions, percentages, units and money."""

import unicodedata

from romvox.text.numbers.notation import CURRENCY_SIGNS, DASH, FRACTIONS, Number, number_at, past_period
from romvox.text.numbers.tables import NumberTables, Unit, previous
from romvox.text.reading import LETTER, Place, Reading

UnitAndEnd = tuple[Unit, int]

# Forms with a period or a space come first, so that they are tried before their beginnings.
_UNIT_FORMS = (
    rf"(?=([°º] ?[CFK](?!{LETTER})|[°º]|[A-Z]{{0,2}}[{CURRENCY_SIGNS}])?)"
    rf"(?=({LETTER}\.{LETTER}{{1,3}}\.)?)({LETTER}{{1,6}}\.?)?"
)
_SCALE = rf"(\s?)({LETTER}{{1,20}})(?![\w-])"
_CURRENCY = rf"([A-Z]{{0,2}}[{CURRENCY_SIGNS}]|{LETTER}{{1,3}})\.?\s?(?=[0-9])"
_FRACTION = (
    r"(?:([0-9]{1,3})(?: |(?![0-9])))?"
    rf"(?:([{FRACTIONS}])|([1-9][0-9]{{0,2}})/([1-9][0-9]{{0,3}})(?![0-9/]|[.,][0-9]))"
)
_ANGLE = r"[°º] ?([0-9]{1,2})['′](?: ?([0-9]{1,2})(?:[\"″]|''|′′))?"
SUBTRACTION = r"(?<= )[^\n=]{1,30}=|[-0-9 .,+*/×()]{1,30}[=≠≈<>≤≥]=? ?[-−]?[0-9]"  # after its dash
_THOUSANDS = r"(?![48]k)([1-9][0-9]{0,2})([a-z])(?![\w/-])"  # "10k", but 4k and 8k are screens
_NOUN = rf" ({LETTER}{{2,30}})(?![\w-])"
_MAX_DIVISORS = 3  # as in mg/kg/m²/h


def say_number(number: Number, tables: NumberTables, rule_set: str = "cardinal") -> str:
    """Return a number in words, with its decimals."""
    decimals = number.decimals
    if not decimals:
        return tables.whole(number.whole, rule_set)
    is_short = len(decimals) <= int(tables.setting("longest decimals"))
    if number.dotted:
        link, after = point(tables), tables.whole(decimals) if is_short else tables.digits(decimals)
    else:
        is_short = is_short and len(decimals.lstrip("0")) <= int(tables.setting("longest decimal number"))
        link = tables.phrase("decimal") or tables.character(tables.decimal_mark) or ","
        after = tables.zeros_apart(decimals) if is_short else tables.digits(decimals)
    features = rule_set.partition(" ")[2]
    return f"{tables.whole(number.whole, f'cardinal {features} decimal')} {link} {after}"


def point(tables: NumberTables) -> str:
    """Return the word for a period between numbers, or a pause if the language has none."""
    return tables.phrase("point") or tables.character(".") or ","


def say_amount(number: Number, unit: Unit, tables: NumberTables) -> str:
    """Return a number and its unit in words, in agreement. The decimals of money are its hundredths."""
    if unit.hundredths and int(tables.setting("fewest decimals of money")) <= len(number.decimals) <= 2:
        large, small = str(int(number.whole)), str(int(number.decimals.ljust(2, "0")))
        whole = say_amount(Number(large), unit._replace(per=""), tables)
        cents = say_amount(
            Number(small), Unit(tables.setting("gender of hundredths"), unit.hundredths), tables
        )
        both = tables.fill("money", whole=whole, hundredths=cents)
        return f"{whole if small == '0' else cents if large == '0' else both} {unit.per}"
    spoken = say_number(number._replace(dotted=False), tables, f"count {unit.gender}")
    return f"{spoken} {_name_for(number, unit, tables)} {unit.per}"


def _name_for(number: Number, unit: Unit, tables: NumberTables) -> str:
    if number.decimals or number.whole[0] == "0" != number.whole:
        return unit.many
    return unit.names[min(tables.grammar.plural(int(number.whole)), len(unit.names) - 1)]


def unit_at(place: Place, at: int, tables: NumberTables) -> UnitAndEnd | None:
    """Return the unit at a position or one space later, with any power and divisors: "mg/m²/h"."""
    if not (found := _simple_unit(place, at + place.text.startswith(" ", at), tables)):
        return None
    unit, end = found
    for _ in range(_MAX_DIVISORS):
        if "per" not in tables.phrases or not (slash := place.match(rf" ?/ ?(?={LETTER})", end)):
            break
        found = _simple_unit(place, slash.end(), tables)  # if it is a word, that is read in its turn
        divisor, end = (found[0].one, found[1]) if found else ("", slash.end())
        per = tables.phrase(f"per {divisor}") or tables.fill("per", unit=divisor)
        unit = unit._replace(per=f"{unit.per} {per}")
        if not found:
            break
    return unit, end


def _simple_unit(place: Place, at: int, tables: NumberTables) -> UnitAndEnd | None:
    forms = place.match(_UNIT_FORMS, at)
    for form in filter(None, forms.groups() if forms else ()):
        written, end = form.replace(" ", ""), at + len(form)
        if written.endswith(".") and (unit := tables.units.get(written)):
            # The period stays to end the sentence if a new one follows.
            after = place.match(r"\s?[,;:/)?]|\s([\w(])", end)
            return unit, end - (not after or (after[1] or "").isupper())
        written, end = written.removesuffix("."), end - written.endswith(".")
        if not (unit := tables.units.get(written)):
            continue
        power = place.match(r"\^?[23](?![0-9])|[²³]", end)
        if power and (raised := tables.units.get(written + ("²" if power[0][-1] in "2²" else "³"))):
            return raised, power.end()
        # A letter with a hyphen or an apostrophe after it is a pronoun: "2 s-au întors".
        return None if written[-1].isalpha() and place.match(rf"[-']?{LETTER}", end) else (unit, end)
    return None


def _past_of(place: Place, at: int, tables: NumberTables) -> int:
    """Step over a word that links a number to what it counts, such as the "de" of "20 de lei"."""
    found = tables.listed("of") and place.match(r"\s(\w{1,8})(?=\s)", at)
    return found.end() if found and found[1] in tables.listed("of") else at


def _unit_after(place: Place, at: int, tables: NumberTables) -> UnitAndEnd | None:
    at = _past_of(place, at, tables)
    return unit_at(place, at + place.text.startswith("\n", at), tables)


def _scale_after(place: Place, at: int, tables: NumberTables, *, is_price: bool = False) -> UnitAndEnd | None:
    """Return a word such as "million" that follows a number."""
    if not (found := place.match(_SCALE, _past_of(place, at, tables))):
        return None
    word, end = found[2].lower(), found.end()
    scale = tables.scales.get(found[2]) or tables.money_scales.get(word)
    if not scale or (len(word) == 1 and (found[1] or place.text.startswith("$", end))):
        return None
    if word not in scale.names and place.text.startswith(".", end):
        end = (
            end + 1
            if is_money(place, end + 1, tables)
            else past_period(place, end, rf"\s\(|\s?[{CURRENCY_SIGNS}]")
        )
    return (scale, end) if is_price or found[2] in tables.scales or is_money(place, end, tables) else None


def is_money(place: Place, at: int, tables: NumberTables) -> bool:
    """Tell whether a currency stands at a position, or one space later."""
    found = unit_at(place, at, tables)
    return bool(found[0].hundredths if found else tables.ahead(place, at, " ?<money words>"))


def is_in_name(place: Place) -> bool:
    """Tell whether the digits here are part of a name, such as A4 or Tu-134, and not of a product: 3x4."""
    before = place.text[max(0, place.start - 2) : place.start].removesuffix("-")
    return before[-1:].isalpha() and not place.behind(r"(?:\d|\b)x")


def read_quantity(place: Place, tables: NumberTables) -> Reading | None:
    """Read a number with all that belongs to it. This is the reader for digits that no other takes."""
    in_name, longest_in_name = is_in_name(place), int(tables.setting("longest number in a name"))
    is_label = tables.follows(place, "labels") or (in_name and not longest_in_name)
    if not (number := number_at(place, place.start, tables.decimal_mark, spaced=not is_label)):
        return None
    if in_name and longest_in_name:
        return _in_name(place, number, longest_in_name, tables)
    mark = place.match(_THOUSANDS) if tables.listed("thousands marks") and not is_label else None
    if mark and mark[2] in tables.listed("thousands marks"):
        number = Number(mark[1] + "000", "", mark.end())
    sequel = place.match(r"( ?[-–])|\s?[^\s0-9.,;:!?)/]", number.end)  # a dash, or what may be a unit
    if sequel and (reading := (_range if sequel[1] else _measure)(place, number, is_label, tables)):
        return reading
    rule_set = "cardinal" if is_label else _agreeing_rule_set(place, number, tables)
    return Reading(say_number(number, tables, rule_set), number.end)


def _in_name(place: Place, number: Number, longest: int, tables: NumberTables) -> Reading:
    if number.decimals and not number.dotted and (comma := tables.phrase("comma in a name")):
        return Reading(f"{tables.whole(number.whole)} {comma} {tables.whole(number.decimals)}", number.end)
    if number.decimals or not (found := place.match("[0-9]+")):
        return Reading(say_number(number, tables), number.end)
    return Reading((tables.whole if len(found[0]) <= longest else tables.digits)(found[0]), found.end())


def _agreeing_rule_set(place: Place, number: Number, tables: NumberTables) -> str:
    if _is_year(place, number, tables):
        return "year"
    at = _past_of(place, number.end, tables)
    features = tables.hooks.noun_features(place, number.end if number.is_one else at, number.is_one)
    if chosen := tables.hooks.rule_set(place, number, features):
        return chosen
    if features:
        return f"{'count' if at == number.end else 'cardinal'} {features}"
    link = tables.listed("links") and place.match(r",\s[0-9]|(?:\s[^\W\d]+){1,2}\s[0-9]", number.end)
    if link and tables.ahead(place, number.end, r"\s?<links>\s[0-9]"):  # "2 sau 3 zile"
        other = number_at(place, link.end() - 1, tables.decimal_mark)
        features = other and _features_after(place, other, tables)
    return f"cardinal {features or ''}"


def _is_year(place: Place, number: Number, tables: NumberTables) -> bool:
    year = number.whole
    if len(year) != 4 or number.decimals:
        return False
    if tables.follows(place, "before a year"):
        return True
    if number.end != place.start + 4 or not ("1000" < year < "2100" and tables.listed("often before a year")):
        return False
    if tables.follows(place, "often before a year") and (year > "1800" or year[-1] != "0"):
        return True  # "în 1500 de cazuri" is a count
    return tables.behind(place, r"[12][0-9]{3}(?:\s?[-–,]\s?|\s<and>\s)|\w*[0-9]/")


def _features_after(place: Place, number: Number, tables: NumberTables) -> str | None:
    """Return what the scale, unit or noun after a number asks of a number before it."""
    if found := _scale_after(place, number.end, tables) or _unit_after(place, number.end, tables):
        return found[0].gender
    return tables.hooks.noun_features(place, _past_of(place, number.end, tables), False)


def _range(place: Place, first: Number, is_label: bool, tables: NumberTables) -> Reading | None:
    """Read the first number of a range or score, and the word that links it to the second."""
    dash = place.match(r"[-–](?=[0-9])| [-–] (?=[0-9])", first.end)
    if not dash or place.match(SUBTRACTION, dash.end()) or (" " in dash[0] and "range" not in tables.phrases):
        return None
    second = number_at(place, dash.end(), tables.decimal_mark)
    if not second or (place.match("-[a-z]", second.end) and not tables.phrase("range")):  # "2-3-lea"
        return None
    features = _features_after(place, second, tables)
    if "range" in tables.phrases:
        if first.dotted and not features:  # "2.1-2.4" are sections
            return None
        first = first._replace(dotted=False)
    features = None if is_label else features
    link = _link(place, first, second, not (features or is_label), tables)
    is_year = len(first.whole) == 4 and tables.follows(place, "before a year")
    rule_set = "year" if is_year else f"cardinal {features or ''}"
    return Reading(f"{say_number(first, tables, rule_set)} {link}", dash.end())


def _link(place: Place, first: Number, second: Number, is_bare: bool, tables: NumberTables) -> str:
    """Return what is said for the dash between two numbers. They are bare if they count and name nothing."""
    goes_on = place.match("-[0-9]", second.end)
    if "chain" in tables.phrases and (goes_on or place.behind("[0-9]-")):
        return tables.phrase("chain")
    for name in ("between", "from"):
        if tables.follows(place, name):
            return tables.phrase(name)
    longest = max(len(first.whole), len(second.whole))
    is_bare = is_bare and longest <= 3 and not (first.decimals or second.decimals or goes_on)
    is_bare = is_bare and not place.match(r"\s?%", second.end)
    # A word for a score is risked only between small, bare numbers. Silence is safe between any.
    if is_bare or not tables.phrase("score"):
        low, high = (float(f"{number.whole}.{number.decimals}") for number in (first, second))
        rises = low < high or (len(first.whole), len(second.whole)) == (4, 2)  # 1998-99
        in_match = any(tables.holds("before a score", previous(place, back)) for back in (1, 2, 3))
        if in_match or not rises or tables.follows(place, "just before a score"):
            return tables.phrase("score")
    is_long = not is_bare and (longest > 2 or int(first.whole) >= 20)  # "20 3" would be heard as 23
    return tables.phrase("long range" if is_long and "long range" in tables.phrases else "range")


def _measure(place: Place, number: Number, is_label: bool, tables: NumberTables) -> Reading | None:
    """Read a number with the percent sign, scale or unit that follows it."""
    found = place.match(r"\s?([%‰])", number.end)
    if found and (name := "percent" if found[1] == "%" else "per mille") in tables.phrases:
        spoken = say_number(number._replace(dotted=False), tables)
        return Reading(tables.fill(name, number=spoken), found.end())
    if scale := _scale_after(place, number.end, tables):
        spoken, end = say_amount(number, scale[0], tables), scale[1]
        if measured := _unit_after(place, end, tables):
            return Reading(_scaled(spoken, measured[0], tables), measured[1])
        counts = tables.hooks.noun_features(place, end, False)
        return Reading(tables.fill("of", amount=spoken) if counts else spoken, end)
    if is_label and not tables.allows("units after a label"):
        return None
    stars = place.text.startswith("*", number.end) and place.match(r"[1-5]\*(?![\w*(]| ?[0-9(]| [a-z]\b)")
    if stars and "*" in tables.units and not place.behind(r"\*[^*]*"):
        return Reading(say_amount(number, tables.units["*"], tables), stars.end())
    if (angle := place.match(_ANGLE, number.end)) and tables.units.keys() >= set("°′″"):
        parts = zip([number, *(Number(str(int(n))) for n in angle.groups() if n)], "°′″", strict=False)
        return Reading(" ".join(say_amount(n, tables.units[sign], tables) for n, sign in parts), angle.end())
    measured = _unit_after(place, number.end, tables)
    if not measured or _is_no_unit(place, number.end, measured[1], is_label, tables):
        return None
    return Reading(say_amount(number, tables.hooks.decline(place, measured[0]), tables), measured[1])


def _scaled(amount: str, unit: Unit, tables: NumberTables) -> str:
    return f"{tables.fill('of', amount=amount)} {unit.many} {unit.per}"


def _is_no_unit(place: Place, start: int, end: int, is_label: bool, tables: NumberTables) -> bool:
    """Tell whether letters only look like a unit: "blocul 2A", "4K", "în 1990 A. Pop", "3t + 1 = 7"."""
    written = place.text[start:end]
    letter, others = written.strip(), tables.listed("letters after a number")
    if len(letter) > 1 or not letter.isalpha() or not others:
        return is_label and written.endswith((".", *tables.listed("not after a label")))  # "art. 3 pct. 2"
    if is_label or place.match("[0-9]", end):
        return True
    if written == letter:
        return letter in others or bool(place.match(" ?[+=]", end))
    after = place.match(r"\.\s|\s(\w)", end)
    if letter not in tables.listed("initials") or not after or not (after[1] or "A").isupper():
        return False
    return bool(place.match(r"[12][0-9]{3} ") or (after[1] and letter in others))


def read_price(place: Place, tables: NumberTables) -> Reading | None:
    """Read money with its sign in front: "$5", "EUR 2,5 mil.", "RM5-RM10", "RM8/kg"."""
    found = place.match(_CURRENCY)
    if not found or found[1] not in tables.listed("currencies") or not (unit := tables.units.get(found[1])):
        return None
    if place.behind("[0-9]") or not (number := number_at(place, found.end(), tables.decimal_mark)):
        return None
    if "." in found[0] and not found[1].istitle():  # the period ends a sentence
        return None
    if len(number.decimals) == 3 and found[1] in tables.listed("grouped by periods"):
        number = Number(number.whole + number.decimals, "", number.end)
    opening = ""
    dash = "price range" in tables.phrases and place.match(rf"{DASH}(?:{_CURRENCY})?(?=[0-9])", number.end)
    second = dash and (dash[1] or found[1]) in tables.listed("currencies")
    if dash and second and (last := number_at(place, dash.end(), tables.decimal_mark)):
        opening = say_amount(number, unit, tables) if number.decimals else say_number(number, tables)
        opening, number = f"{opening} {tables.phrase('price range')}", last
    if scale := _scale_after(place, number.end, tables, is_price=True):
        spoken, end = _scaled(say_amount(number, scale[0], tables), unit, tables), scale[1]
    else:
        spoken, end = say_amount(number, unit, tables), number.end
    if (word := place.match(r" (\w{1,20})\b", end)) and spoken.split()[-1:] == [word[1]]:  # "RM2.50 sen"
        end = word.end()
    if "price per" in tables.phrases and place.match(rf"/{LETTER}", end):
        divisor = unit_at(place, end + 1, tables)
        name, end = (divisor[0].one, divisor[1]) if divisor else ("", end + 1)
        per = tables.phrase(f"price per {name}") or tables.fill("price per", unit=name)
        spoken = f"{spoken} {per} {divisor[0].per if divisor else ''}"
    return Reading(f"{opening} {spoken}", end)


def read_lone_unit(place: Place, tables: NumberTables) -> Reading | None:
    """Read a unit with no number before it, as in a table's heading, if it can be nothing else."""
    lone = tables.listed("lone units")
    found = lone and place.match(r"([°º] ?[CF]\b|m[²³])|([^\W\d²³]{1,4}|[^\w\s])(?![^\W²³23]|-)(/?)")
    if not found or ((found[1] or found[2]).replace(" ", "") not in lone and found[0] not in lone):
        return None
    if not (measured := unit_at(place, place.start, tables)):
        return None
    unit, end = measured
    is_one = tables.follows(place, "before one unit") or place.behind("/ ?")
    spoken = f"{unit.one if is_one else unit.many} {unit.per}"
    return Reading(tables.fill("per", unit=spoken) if place.behind(r"\w ?/ ?") else spoken, end)


def read_fraction(place: Place, tables: NumberTables) -> Reading | None:
    """Read a fraction, alone or after a whole number, with the unit or noun that it measures."""
    if not (found := place.match(_FRACTION)):
        return None
    if not found[2] and (tables.follows(place, "labels") or place.behind("[0-9] ?/ ?") or is_in_name(place)):
        return None
    parts = unicodedata.normalize("NFKC", found[2]).split("⁄") if found[2] else found.group(3, 4)
    above, below = map(int, parts)
    name, end = f"{above}/{below}", found.end()
    if above >= below:  # no fraction, but perhaps an idiom: 24/7
        return Reading(tables.phrases[name], end) if name in tables.phrases and not found[1] else None
    if denominator := tables.grammar.spell(below, "denominator" if above == 1 else "denominator plural"):
        spoken = tables.phrase(name) or f"{tables.say(above, 'numerator')} {denominator}"
    elif found[2]:
        spoken = tables.fill("over", above=tables.say(above), below=tables.say(below))
    else:
        return None
    measured = unit_at(place, end, tables)
    if found[1]:
        return _mixed(place, Number(found[1], "", end), name, spoken, measured, tables)
    features = measured[0].gender if measured else tables.hooks.noun_features(place, end, True)
    if features is not None:
        spoken = tables.fill("of", amount=_gendered(f"{name} of", features, tables) or spoken)
    if measured:
        return Reading(f"{spoken} {measured[0].one} {measured[0].per}", measured[1])
    return Reading(spoken, end)


def _gendered(name: str, features: str, tables: NumberTables) -> str:
    return tables.phrase(f"{name} {features.partition(' ')[0]}") or tables.phrase(name)


def _mixed(
    place: Place, whole: Number, name: str, fraction: str, measured: UnitAndEnd | None, tables: NumberTables
) -> Reading:
    """Read a whole number and a fraction, which `name` gives in digits and `fraction` in words."""
    noun = tables.allows("fraction after its noun") and place.match(_NOUN, whole.end)
    singular = ""
    if noun and not measured and noun[1].islower() and int(whole.whole):
        # "1½ ore" is written with the plural and said with the singular.
        singular = tables.phrase(f"one {noun[1]}") if whole.is_one else ""
        features = tables.hooks.noun_features(Place(noun[0], 0, []), 0, whole.is_one)  # by that word alone
        measured = (Unit(features or "", (noun[1],)), noun.end()) if features or singular else None
    unit, end = measured or (Unit("", ("",)), whole.end)
    part = _gendered(f"and {name}", unit.gender, tables) or tables.fill("and fraction", fraction=fraction)
    count = tables.whole(whole.whole, f"count {unit.gender}" if measured else "cardinal")
    count, counted = ("", singular) if singular else (count, _name_for(whole, unit, tables))
    spoken = tables.fill("mixed measure", whole=count, unit=counted, fraction=part)
    return Reading(f"{spoken} {unit.per}", end)
