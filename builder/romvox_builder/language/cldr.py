"""Write a language's tables of numbers from Unicode CLDR, as the packages unicode-rbnf and Babel hold it.

The tables are those of docs/numbers.md, so that speaking needs neither package.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import groupby

from babel import Locale, UnknownLocaleError
from babel.core import get_global
from babel.numbers import get_currency_name, get_currency_symbol, get_decimal_symbol, get_territory_currencies
from babel.units import UnknownUnitError, format_unit
from unicode_rbnf import RbnfEngine
from unicode_rbnf.engine import (
    PluralFormatPart,
    RbnfRule,
    RbnfSpecialRule,
    ReplaceRulePart,
    SubRulePart,
    SubType,
    TextRulePart,
)

from romvox.text.numbers.grammar import MAX_DIGITS

# Our kinds of number, each with CLDR's rule sets in the order of preference.
KINDS = {
    "cardinal": ("spellout-numbering", "spellout-cardinal", "spellout-cardinal-masculine"),
    "cardinal m": ("spellout-cardinal-masculine",),
    "cardinal f": ("spellout-cardinal-feminine",),
    "cardinal n": ("spellout-cardinal-neuter",),
    "ordinal": ("spellout-ordinal", "spellout-ordinal-masculine", "spellout-ordinal-common"),
    "ordinal f": ("spellout-ordinal-feminine",),
    "ordinal n": ("spellout-ordinal-neuter",),
    "year": ("spellout-numbering-year",),
}
UNITS = {
    "km": "length-kilometer", "m": "length-meter", "cm": "length-centimeter", "mm": "length-millimeter",
    "kg": "mass-kilogram", "g": "mass-gram", "mg": "mass-milligram", "l L": "volume-liter",
    "ml mL": "volume-milliliter", "h": "duration-hour", "min": "duration-minute", "s": "duration-second",
    "km²": "area-square-kilometer", "m²": "area-square-meter", "m³": "volume-cubic-meter",
    "°": "angle-degree", "°C": "temperature-celsius", "°F": "temperature-fahrenheit", "kW": "power-kilowatt",
    "W": "power-watt", "V": "electric-volt", "Hz": "frequency-hertz", "kB KB": "digital-kilobyte",
    "MB": "digital-megabyte", "GB": "digital-gigabyte",
}  # fmt: skip
CURRENCIES = {"EUR": "€", "USD": "$", "GBP": "£", "JPY": "¥"}
_SOFT_HYPHEN = "\xad"

Speakable = Callable[[str], bool]


def find_locale(code: str) -> Locale | None:
    """Return what CLDR knows of a language code, or of its first part."""
    for tag in (code.replace("-", "_"), re.split("[-_]", code)[0]):
        with suppress(ValueError, UnknownLocaleError):
            return Locale.parse(tag)
    return None


def number_tables(code: str, speakable: Speakable) -> dict[str, str]:
    """Return the tables that CLDR has the facts for, by their file names. None, if it spells no numbers.

    Words that are not `speakable` in the language's letters are left out.
    """
    locale = find_locale(code)
    engine = _engine(code, locale)
    if engine is None:
        return {}
    rules = _Rules(engine, locale, speakable)
    if not (numerals := rules.table()):
        return {}
    phrases = {
        "decimal": rules.word(RbnfSpecialRule.IMPROPER_FRACTION),
        "negative": rules.word(RbnfSpecialRule.NEGATIVE_NUMBER),
    }
    if locale is None:
        return {"numerals.txt": numerals, "numbers.txt": _section("phrases", phrases, speakable)}
    units, currencies = _units(locale, speakable)
    dates, order, months = _dates(locale, speakable)
    percent = _unit_pattern(locale, "concentr-percent", 5).replace("5", "{number}")
    phrases |= {"date": dates, "percent": percent if "%" not in percent else ""}
    settings = {"decimal mark": "," if get_decimal_symbol(locale) == "," else ".", "date order": order}
    numbers = [
        _section("settings", settings, lambda _: True),
        _section("phrases", phrases, speakable),
        "[months]\n" + "".join(f"{month}:\n" for month in months),
        f"[words]\ncurrencies: {' '.join(currencies)}\n",
    ]
    return {"numerals.txt": numerals, "numbers.txt": "".join(numbers), "units.tsv": units}


def _engine(code: str, locale: Locale | None) -> RbnfEngine | None:
    tags = [code.replace("-", "_"), *([str(locale), locale.language] if locale else [])]
    for tag in tags:
        with suppress(ValueError):
            engine = RbnfEngine.for_language({"nb": "no"}.get(tag, tag))
            if KINDS["cardinal"][0] in engine.rulesets:
                return engine
    return None


def _section(name: str, values: dict[str, str], speakable: Speakable) -> str:
    rows = [
        f"{key}: {text}\n"
        for key, text in values.items()
        if text and speakable(re.sub(r"\{\w+\}", " ", text))
    ]
    return f"[{name}]\n{''.join(rows)}"


def _spoken(text: str) -> str:
    text = text.replace(_SOFT_HYPHEN, "-").replace("İ", "i").lower()
    return re.sub(r"[\s\u200b,.]+", " ", re.sub("[’ʼ]", "'", text))


def _categories(locale: Locale | None) -> dict[str, list[int]]:
    """Return the numbers under 200 in each plural category. "Other" is last, if whole numbers have it."""
    found: dict[str, list[int]] = {}
    for number in (1, *range(2, 200), 0):
        found.setdefault(locale.plural_form(number) if locale else "other", []).append(number)
    return dict(sorted(found.items(), key=lambda item: item[0] == "other"))


class _Rules:
    """Writes CLDR's rule sets in the form of `numerals.txt`."""

    def __init__(self, engine: RbnfEngine, locale: Locale | None, speakable: Speakable) -> None:
        self._sets, self._categories, self._speakable = engine.rulesets, _categories(locale), speakable
        self._used: list[str] = []

    def table(self) -> str:
        lines = []
        for kind, names in KINDS.items():
            if name := next((name for name in names if name in self._sets), None):
                lines.append(f"[{kind}] 0: ={self._name(name)}=")
        for name in self._used:  # which grows meanwhile
            lines += [f"[{self._name(name)}]", *self._rules(name)]
        plurals = [f"{name}: {_ranges(numbers)}" for name, numbers in self._categories.items()][:-1]
        has_digits = sum(bool(re.match(r"[1-9]-", line)) for line in lines) >= 9
        return "\n".join([*lines, *["[plural]"] * bool(plurals), *plurals]) if has_digits else ""

    def word(self, kind: RbnfSpecialRule) -> str:
        """Return the words of the rule for a decimal mark or a minus sign, if it is as plain as that."""
        rules = (
            self._sets[name].find_special_rule(kind, self._sets)
            for name in KINDS["cardinal"]
            if name in self._sets
        )
        rule = next(filter(None, rules), None)
        return (
            _spoken(" ".join(p.text for p in rule.parts if isinstance(p, TextRulePart))).strip(" -")
            if rule
            else ""
        )

    def _name(self, name: str) -> str:
        if name not in self._used:
            self._used.append(name)
        return "cldr-" + "".join(chr(ord("a") + int(digit)) for digit in str(self._used.index(name)))

    def _rules(self, name: str) -> Iterator[str]:
        rules = self._sets[name].numeric_rules
        bases = sorted(base for base in rules if base < 10**MAX_DIGITS)
        for index, base in enumerate(bases):
            rule, last = rules[base], (bases[index + 1] if index + 1 < len(bases) else 10**MAX_DIGITS) - 1
            divisor = 1
            while divisor * rule.radix <= base:
                divisor *= rule.radix
            text = self._text(rule, None)
            has_remainder = any(
                isinstance(p, SubRulePart) and p.type is SubType.REMAINDER for p in rule.parts
            )
            if index and base % divisor and has_remainder and last // divisor > base // divisor:
                # A round number falls back on the rule before: "200: << hundreds; 201: << hundred >>".
                with_rest, without = self._text(rule, True), self._text(rules[bases[index - 1]], False)
                text = None if with_rest is None or without is None else f"[{with_rest}|{without}]"
            if text is not None:
                yield f"{base}-{last}/{divisor}: '{text}'"

    def _text(self, rule: RbnfRule, has_rest: bool | None) -> str | None:
        """Return a rule's text, or None if it writes digits. `has_rest` settles its optional part."""
        pieces, words = [], []
        for part in rule.parts:
            if isinstance(part, TextRulePart):
                pieces.append(_spoken(part.text))
                words.append(pieces[-1])
            elif isinstance(part, PluralFormatPart):
                forms = dict(re.findall(r"(\w+)\{([^{}]*)\}", part.function_name))
                words += (
                    chosen := [_spoken(forms.get(each, forms.get("other", ""))) for each in self._categories]
                )
                pieces.append(f"{{{'|'.join(chosen)}}}")
            elif isinstance(part, ReplaceRulePart | SubRulePart):
                if getattr(part, "format_pattern", None) or (
                    part.ruleset_name and part.ruleset_name not in self._sets
                ):
                    return None
                name = self._name(part.ruleset_name) if part.ruleset_name else ""
                if isinstance(part, ReplaceRulePart):
                    pieces.append(f"={name}=")
                    continue
                mark = ">" if part.type is SubType.REMAINDER else "<"
                words += (before := _spoken(part.text_before), after := _spoken(part.text_after))
                text = f"{before}{mark}{name}{mark}{after}"
                pieces.append(
                    f"[{text}]"
                    if part.is_optional and has_rest is None
                    else ""
                    if part.is_optional and not has_rest
                    else text
                )
        return "".join(pieces) if self._speakable(" ".join(words)) else None


def _ranges(numbers: list[int]) -> str:
    """Return a plural category as `[plural]` writes it, given its numbers under 200."""

    def runs(values: set[int], form: str) -> list[str]:
        groups = [
            [n for _, n in run]
            for _, run in groupby(enumerate(sorted(values)), lambda pair: pair[1] - pair[0])
        ]
        return [
            form.format(run[0]) + (f"-{run[-1]:{'02' if '*' in form else ''}}" if len(run) > 1 else "")
            for run in groups
        ]

    small, endings = {n for n in numbers if n < 100}, {n - 100 for n in numbers if n >= 100}
    exceptions = runs(endings - small, "{}")
    return " ".join(
        [*runs(endings, "*{:02}"), *runs(small - endings, "{}"), *["except"] * bool(exceptions), *exceptions]
    )


def _unit_pattern(locale: Locale, unit: str, number: int) -> str:
    try:
        return _spoken(format_unit(number, unit, "long", locale=locale))
    except UnknownUnitError:
        return ""


def _units(locale: Locale, speakable: Speakable) -> tuple[str, list[str]]:
    """Return the table of units, and the written forms of its currencies."""
    counts = [numbers[0] for numbers in _categories(locale).values()]
    counts += counts[:1] * (len(counts) == 1)
    names = {
        forms: [_unit_pattern(locale, unit, n).replace(str(n), "") for n in counts]
        for forms, unit in UNITS.items()
    }
    likely = get_global("likely_subtags").get(locale.language, "")
    territory = locale.territory or likely.rpartition("_")[2]
    signs = CURRENCIES | {
        str(code): get_currency_symbol(str(code), locale) for code in get_territory_currencies(territory)
    }
    currencies = []
    for code, sign in signs.items():
        forms = list(dict.fromkeys([code, *[sign] * (len(sign.split()) == 1 and not sign.islower())]))
        if (said := [get_currency_name(code, n, locale) for n in counts])[0] != code:
            names[" ".join(forms)] = list(map(_spoken, said))
            currencies += forms
    rows = [
        f"{forms}\t-\t{said[0].strip()}\t{'|'.join(each.strip() for each in said[1:])}\n"
        for forms, said in names.items()
        if all(len(each.strip(" -")) > 2 and speakable(each) for each in said)
    ]
    return "".join(rows), currencies


def _dates(locale: Locale, speakable: Speakable) -> tuple[str, str, list[str]]:
    """Return the phrase for a date, the order of one in digits, and the months."""
    short = locale.date_formats["short"].pattern
    order = "mdy" if short.lstrip("y./- ").startswith("M") and not short.startswith("y") else "dmy"
    months = [_spoken(locale.months["format"]["wide"][month]).strip() for month in range(1, 13)]
    blanks = {"d": " {day} ", "M": " {month} ", "y": " {year} "}
    pieces = re.findall(r"'([^']*)'(\.?)|([dMy])+", locale.date_formats["long"].pattern)
    # An abbreviation, such as the Russian one for "year", is not read out.
    phrase = "".join(
        blanks[field] if field else "" if "." in text + dot else _spoken(text) for text, dot, field in pieces
    )
    return " ".join(phrase.split()), order, months if all(map(speakable, months)) else []
