"""A language's tables of numbers, checked as they load, and the wording that every reader takes from them.

`numerals.txt` spells numbers, `numbers.txt` has settings, phrases and cue words, and `units.tsv` names
units. docs/numbers.md describes all three, and the hooks.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple, Protocol

from romvox.errors import RomvoxError
from romvox.io.tables import Items, Line, by_label, each_layer, labelled, read_layers, read_lists, tabbed
from romvox.packs import Pack, is_bundled
from romvox.text.numbers.grammar import MAX_DIGITS, Grammar, RuleGrammar
from romvox.text.numbers.notation import Number
from romvox.text.reading import Place, Reading

MAX_ITEMS, MAX_ITEM_LENGTH = 2000, 60  # of one list
_LOOK_AROUND = 32  # characters in which a cue is sought; a bound keeps the time linear

_YES_OR_NO, _COUNT = ("yes|no", "yes or no"), ("[0-9]{1,4}", "a whole number")
# Each setting's default, the pattern of its values, and that pattern in words.
SETTINGS = {
    "decimal mark": (".", "[.,]", ". or ,"),
    "leading zeros": ("digits", "digits|apart", "digits or apart"),
    "longest decimal number": ("0", *_COUNT),
    "longest decimals": ("30", *_COUNT),
    "longest number in a name": ("0", *_COUNT),
    "units after a label": ("no", *_YES_OR_NO),
    "fraction after its noun": ("no", *_YES_OR_NO),
    "fewest decimals of money": ("2", "[12]", "1 or 2"),
    "gender of hundredths": ("", "[a-z]*", "a gender"),
    "date order": ("dmy", "dmy|mdy", "dmy or mdy"),
    "clock marks": (": .", "[:.,h]( [:.,h]){0,3}", "some of : . , h"),
    "four-digit times": ("no", *_YES_OR_NO),
    "telephone marks": ("-", "[-./]( [-./]){0,2}", "some of - . /"),
    "telephone digits": ("9 15", "[1-9][0-9]? [1-9][0-9]?", "the fewest and the most, such as 9 15"),
    "telephone groups": ("", "([1-9]( [1-9]){0,9})?", "sizes such as 3 3 4"),
    "telephone in pairs": ("no", *_YES_OR_NO),
    "shortest code": ("4", *_COUNT),
    "largest roman numeral": ("39", *_COUNT),
    "ordinal after a name": ("no", *_YES_OR_NO),
    "hearts": ("no", *_YES_OR_NO),
}
# Each phrase that has blanks, and its default, which names them all.
TEMPLATES = {
    "money": "{whole} {hundredths}",
    "of": "{amount}",
    "per": "{unit}",
    "price per": "{unit}",
    "percent": "{number}",
    "per mille": "{number}",
    "over": "{above} {below}",
    "and fraction": "{fraction}",
    "mixed measure": "{whole} {fraction} {unit}",
    "date": "{day} {month} {year}",
    "marked day": "{day}",
    "time": "{hour} {minute}",
    "time with seconds": "{hour} , {minutes} {seconds}",  # or {minute}, which has no unit
    "time with only seconds": "{hour} , {seconds}",
    "duration": "{first} {last}",
    "footnote": "{number}",
    "index": "{number}",
}
PHRASES = (
    "decimal", "point", "comma in a name", "range", "long range", "score", "chain", "between", "from",
    "hour range", "time range", "price range", "negative", "less than", "greater than", "power",
    "times after", "ratio", "named ratio", "slash", "slash in a formula", "slash before a date",
    "slash before a hundred", "slash between words", "colon in a formula", "number sign", "hashtag",
)  # fmt: skip
LISTS = (
    "labels", "before a year", "often before a year", "of", "links", "and", "between", "from",
    "before a score", "just before a score", "thousands marks", "currencies", "money words",
    "grouped by periods", "letters after a number", "initials", "not after a label", "lone units",
    "before one unit", "rates", "short dates", "announced dates", "before a day", "before a month",
    "months in text", "not months", "day marks", "before an hour", "before a time",
    "sometimes before an hour", "after an hour", "sometimes after an hour", "not before a time",
    "not after a date", "not after a time", "am", "pm", "telephone starts", "codes", "before a code",
    "code fillers", "code prefixes", "emergency numbers", "before an emergency number", "sections",
    "numbered past 999", "kings", "queens", "numbered", "numbered in order", "lettered", "not roman",
    "roman or word", "before a sign's name",
)  # fmt: skip
_SECTIONS = ("settings", "phrases", "words", "months", "ordinals", "scales", "money scales")
# Phrases whose names hold a fraction or a word of the language: "1/2 of f", "and 1/2", "per jam", "one ore".
_OPEN_PHRASE = r"(?:and )?[0-9]{1,3}/[0-9]{1,4}(?: [a-z]+){0,3}|(?:per|price per|one) \S+"
_SHAPES = {
    "short dates": (r"d[-./]mm?[-./]yy|mm[./]yyyy", "a shape such as d/m/yy, d.mm.yy or mm/yyyy"),
    "announced dates": (r"d[./]mm?", "a shape such as d/m or d.mm"),
    "codes": (r"(?:[-0-9#_./]|\[[0-9]+\])+", "digits, # and marks, such as ####-[12]##"),
    "ordinals": (r"(?:\w+_)?[^\s#R]*(?:[#R]|[0-9]+|[IVX]+)[^\s#R]*", "a form such as #th, ke-R or 1-ul"),
}
_BLANK = r"\{([a-z]+)\}"
_BORROWED = {"regnal": "ordinal", "edition": "ordinal"}  # any other kind that is missing is a cardinal


class Alphabet(Protocol):
    """What the readers of numbers need of an orthography."""

    @property
    def pack(self) -> Pack: ...

    @property
    def names(self) -> Mapping[str, tuple[str, str]]:
        """Each character's name, and its reading in an acronym or in running text."""

    def check_spoken(self, spoken: str) -> None:
        """Raise `RomvoxError` for words that the language could not pronounce."""


class Unit(NamedTuple):
    """A unit of measure, a currency or a scale such as "million"."""

    gender: str  # with any other features of the number before it: "m accusative"
    names: tuple[str, ...]  # by plural category; the last serves for the rest
    hundredths: tuple[str, ...] = ()  # the same for a currency's cent
    per: str = ""  # said last, as the "an hour" of "km/h"

    @property
    def one(self) -> str:
        return self.names[0]

    @property
    def many(self) -> str:
        return self.names[-1]


class Hooks(NamedTuple):
    """What a table cannot say. A bundled language's `numbers.py` may define any of these functions."""

    # The features, such as "f genitive", that the noun after a position asks of the number at this place.
    # The last argument tells whether that number is 1. None means that no counted noun follows.
    noun_features: Callable[[Place, int, bool], str | None] = lambda place, at, is_one: None
    # The rule set for a number with no unit, given the features of its noun. None takes the usual one.
    rule_set: Callable[[Place, Number, str | None], str | None] = lambda place, number, features: None
    # A unit in the case that the words before this place ask for.
    decline: Callable[[Place, Unit], Unit] = lambda place, unit: unit
    # A notation of the language's own. It is tried before the shared readers.
    read: Callable[[Place, "NumberTables"], Reading | None] = lambda place, tables: None


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        letter, *marks = list(unicodedata.normalize("NFD", chr(code).lower()))
        self[code] = letter if all("\u0300" <= mark <= "\u036f" for mark in marks) else chr(code)
        return self[code]


_FOLDING = _Folding()


def fold(text: str) -> str:
    """Return text of the same length in small letters without accents, as cue words are compared."""
    return text.lower() if text.isascii() else text.translate(_FOLDING)


@lru_cache(maxsize=4096)
def _fold_word(word: str) -> str:
    return fold(word)


def previous(place: Place, distance: int = 1) -> str:
    """Return an earlier word of the sentence, folded, or "" if there is none or a pause follows it."""
    words = place.before
    return "" if len(words) < distance or words[-distance].punctuation else _fold_word(words[-distance].text)


class NumberTables:
    """One language's words for numbers. Every table is optional, and each loads when first needed."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._pack, self._alphabet = alphabet.pack, alphabet
        # The tests check the tables of a language that no user has added to, so that a start need not.
        self._is_bundled = not self._pack.carried and all(
            is_bundled(folder / "numbers.txt") for folder in self._pack.folders
        )
        self._settings = {name: setting[0] for name, setting in SETTINGS.items()}
        self._lists: dict[str, list[str]] = {}
        self.phrases: dict[str, str] = {}
        self.months: list[str] = []
        self.written_months: dict[str, int] = {}  # each name and abbreviation, with its month from 1
        self.ordinal_marks: dict[str, str] = {}  # each written form, with its rule set
        self.scales: dict[str, Unit] = {}
        self.money_scales: dict[str, Unit] = {}
        for _, lines in each_layer(self._pack, "numbers.txt", labelled):
            self._load(lines)
        self.ordinal_affixes = {re.sub(r".*_|[-#0-9RIVX]", "", form) for form in self.ordinal_marks}
        self._has_pairs = {name for name, items in self._lists.items() if "_" in "".join(items)}
        self._cues = lru_cache(maxsize=None)(self._folded)
        self._pattern = lru_cache(maxsize=None)(self._compiled)
        self.decimal_mark = self._settings["decimal mark"]

    def setting(self, name: str) -> str:
        """Return the value of one of `SETTINGS`."""
        return self._settings[name]

    def allows(self, name: str) -> bool:
        """Tell whether a setting is "yes"."""
        return self._settings[name] == "yes"

    def listed(self, name: str) -> list[str]:
        """Return the items of one of `LISTS` as they are written."""
        return self._lists.get(name, [])

    def holds(self, name: str, word: str) -> bool:
        """Tell whether a list holds a folded word."""
        return word in self._cues(name)

    def follows(self, place: Place, name: str) -> bool:
        """Tell whether the last word or two that were said are in a list."""
        if not place.before or not (cues := self._cues(name)):
            return False
        if (last := previous(place)) in cues or name not in self._has_pairs:
            return last in cues
        return f"{previous(place, 2)}_{last}" in cues or f"{previous(place, 2)}_*" in cues

    def ahead(self, place: Place, at: int, pattern: str) -> str:
        """Return the text at a position that matches a pattern, folded, or "". See `behind`."""
        found = self._pattern(pattern).match(fold(place.text[at : at + _LOOK_AROUND]))
        return found[0] if found else ""

    def behind(self, place: Place, pattern: str) -> bool:
        """Tell whether the folded text that ends here matches a pattern, where <name> stands for a list."""
        text = fold(place.text[max(0, place.start - _LOOK_AROUND) : place.start])
        return bool(self._pattern(rf"\b(?:{pattern})\Z").search(text))

    def phrase(self, name: str, default: str = "") -> str:
        """Return a phrase that has no blanks."""
        return self.phrases.get(name, default)

    def fill(self, name: str, **blanks: str) -> str:
        """Return one of `TEMPLATES` with its blanks filled."""
        return self.phrases.get(name, TEMPLATES[name]).format_map(blanks)

    def character(self, character: str, *, named: bool = False) -> str:
        """Return a character's name, or unless `named`, any other reading that it has in running text."""
        name, in_text = self._alphabet.names.get(character, ("", ""))
        return name if named else in_text or name

    def say(self, number: int, rule_set: str = "cardinal") -> str:
        """Return a number by a rule set. Where that has no rule, say it as a cardinal, or digit by digit."""
        if spoken := self.grammar.spell(number, rule_set):
            return spoken
        kind, space, features = rule_set.partition(" ")
        if kind == "cardinal":
            return self.digits(str(number))
        return self.say(number, _BORROWED.get(kind, "cardinal") + space + features)

    def digits(self, digits: str) -> str:
        """Say digits one at a time. Without a rule for one, its name in `characters.tsv` serves."""
        spell = self.grammar.spell
        return " ".join([spell(int(digit), "cardinal") or self.character(digit) for digit in digits])

    def whole(self, digits: str, rule_set: str = "cardinal") -> str:
        """Say a run of digits as a number, unless it is too long or starts with a zero."""
        if len(digits) > MAX_DIGITS or (digits[0] == "0" and self.setting("leading zeros") == "digits"):
            return self.digits(digits)
        if digits[0] != "0":
            return self.say(int(digits), rule_set)
        return self.zeros_apart(digits, rule_set)

    def zeros_apart(self, digits: str, rule_set: str = "cardinal") -> str:
        """Say any zeros that digits start with, and then the rest as a number."""
        rest = digits.lstrip("0")
        spoken = self.say(int(rest), rule_set) if rest else ""
        return spoken if rest == digits else f"{self.digits(digits[: len(digits) - len(rest)])} {spoken}"

    @cached_property
    def grammar(self) -> Grammar:
        """The rules of `numerals.txt`."""
        grammar = RuleGrammar(read_layers(self._pack, "numerals.txt"))
        if not self._is_bundled:
            grammar.check(self._check_words)
        return grammar

    @cached_property
    def hooks(self) -> Hooks:
        """The language's own functions, with the defaults for those that it lacks."""
        module = self._pack.module("numbers")
        return Hooks(**{name: getattr(module, name) for name in Hooks._fields if hasattr(module, name)})

    @cached_property
    def units(self) -> dict[str, Unit]:
        """The units of `units.tsv`, by each of their written forms."""
        units: dict[str, Unit] = {}
        for line in read_layers(self._pack, "units.tsv", tabbed):
            unit = self._unit(line, line.words[1:])
            for form in line.words[0].split():
                units[form] = unit
                if form.islower() and len(form) > 2:
                    units.setdefault(form.upper(), unit)
        return units

    def _load(self, lines: Iterable[Line]) -> None:
        section = ""
        months: list[Line] = []
        for line in lines:
            label, *items = line.words
            name = label[:-1]
            if label[0] + label[-1] == "[]":
                _check_name(line, section := label[1:-1], _SECTIONS, "section")
            elif not section or not label.endswith(":"):
                raise line.error("expected a [section], or in one NAME: VALUE")
            elif section == "settings":
                _check_name(line, name, SETTINGS, "setting")
                if not re.fullmatch(SETTINGS[name][1], value := " ".join(items)):
                    raise line.error(f"{name} must be {SETTINGS[name][2]}, not {value[:40]!r}")
                self._settings[name] = value
            elif section == "phrases":
                self._add_phrase(line, name, " ".join(items))
            elif section == "words":
                _check_name(line, name, LISTS, "list")
                self._lists[name] = self._checked(line, name, self.listed(name) + items)
            elif section == "months":
                months.append(line)
            elif section == "ordinals":
                if not self.grammar.has(name.partition(" ")[0]):
                    raise line.error(f"numerals.txt has no rule set [{name}]")
                for form in self._checked(line, section, items):
                    self.ordinal_marks["".join(c if c in "RIVX" else fold(c) for c in form)] = name
            else:
                scales = self.scales if section == "scales" else self.money_scales
                scales |= dict.fromkeys(name.split(), self._unit(line, items))
        if months:
            self._set_months(months)

    def _add_phrase(self, line: Line, name: str, text: str) -> None:
        if name not in PHRASES and name not in TEMPLATES and not re.fullmatch(_OPEN_PHRASE, name):
            _check_name(line, name, [*PHRASES, *TEMPLATES], "phrase")
        allowed = re.findall(_BLANK, TEMPLATES.get(name, "")) + ["minute"] * (name == "time with seconds")
        if "{" in text and not set(re.findall(_BLANK, text)) <= set(allowed):
            raise line.error(f"{name} may have only these blanks: {' '.join(allowed) or 'none'}")
        self._check_words(line, re.sub(_BLANK, " ", text))
        self.phrases[name] = text

    def _set_months(self, lines: list[Line]) -> None:
        if len(lines) != 12:
            raise lines[-1].error(f"[months] needs 12 lines, not {len(lines)}")
        self.months, self.written_months = [line.words[0][:-1] for line in lines], {}
        for month, (name, line) in enumerate(zip(self.months, lines, strict=True), 1):
            self._check_words(line, name)
            for form in [name.partition("/")[0], *line.words[1:]]:
                self.written_months[fold(form).title() if form.istitle() else fold(form)] = month

    def _unit(self, line: Line, cells: list[str]) -> Unit:
        if len(cells) not in (1, 2, 3, 5):
            raise line.error("expected a name, or a gender and the names of one and many; then any hundredth")
        gender, *names = ["", *cells] if len(cells) < 3 else [cell.strip() for cell in cells]
        forms = "|".join(names).split("|")
        if not re.fullmatch("[a-z]*|-", gender) or not all(form.strip(" -") for form in forms):
            raise line.error("a name is empty, or the gender is neither small letters nor -")
        self._check_words(line, " ".join(forms))
        count = 1 if len(cells) < 3 else 2
        own, hundredths = ("|".join(part) for part in (names[:count], names[count:]))
        return Unit(gender.strip("-"), tuple(own.split("|")), tuple(filter(None, hundredths.split("|"))))

    def _check_words(self, line: Line, text: str) -> None:
        """Refuse now, with the line, what the language could not pronounce later."""
        if self._is_bundled:
            return
        words = (word.lstrip("-") for word in text.split() if word not in ("—", "(", ")"))
        try:
            self._alphabet.check_spoken(" ".join(words))
        except RomvoxError as error:
            raise line.error(str(error)) from None

    def _checked(self, line: Line, name: str, items: list[str]) -> list[str]:
        if self._is_bundled:
            return items
        if len(items) > MAX_ITEMS or max(map(len, items), default=0) > MAX_ITEM_LENGTH:
            raise line.error(f"a list may have {MAX_ITEMS:,} items of {MAX_ITEM_LENGTH} characters")
        if name in ("and", "code prefixes"):  # these are spoken
            self._check_words(line, " ".join(items if name == "and" else map(str.lower, items)))
        for item in line.words[1:]:
            if item.count("*") > 2:  # each multiplies the time that a search may take
                raise line.error(f"{item!r} has more than two *")
            if name in _SHAPES and not re.fullmatch(_SHAPES[name][0], item):
                raise line.error(f"expected {_SHAPES[name][1]}, not {item!r}")
        return items

    def _folded(self, name: str) -> frozenset[str]:
        return frozenset(map(fold, self.listed(name)))

    def _compiled(self, pattern: str) -> re.Pattern[str]:
        return re.compile(re.sub("<([a-z0-9 ]+)>", lambda found: _any_of(self._cues(found[1])), pattern))


def agreement_words(pack: Pack, label: str) -> frozenset[str]:
    """Return a list of `agreement.txt`, the table of the words that a language's hooks look for."""
    return frozenset(_agreement_lists(pack)[label])


@lru_cache(maxsize=16)
def _agreement_lists(pack: Pack) -> dict[str, list[str]]:
    return by_label(read_lists(pack, "agreement.txt", (), Items("[^,]+", "words with spaces between them")))


def _any_of(cues: Iterable[str]) -> str:
    """Return a pattern for any whole cue. In a cue, _ is a space, # a number and * any letters."""
    patterns = [
        re.escape(cue).replace("_", r"\s").replace(r"\#", "[0-9]{1,2}").replace(r"\*", r"[^\W\d]{0,8}")
        for cue in sorted(cues, key=lambda cue: (-len(cue), cue))
    ]
    return rf"(?:(?:{'|'.join(patterns)})(?![^\W\d]))" if patterns else "(?!)"


def _check_name(line: Line, name: str, known: Collection[str], what: str) -> None:
    if name not in known:
        from difflib import get_close_matches

        near = get_close_matches(name[:MAX_ITEM_LENGTH], known, 1)
        hint = f"did you mean {near[0]!r}?" if near else "see docs/numbers.md"
        raise line.error(f"unknown {what} {name[:40]!r}: {hint}")
