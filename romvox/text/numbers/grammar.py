"""Spell out whole numbers by a language's `numerals.txt`, in the manner of CLDR's rule-based number formats.

A rule divides a number by a power of ten, and names the rule sets that say the quotient and the remainder:
`100: << hundred[ and >>]`. docs/numbers.md describes the table.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import chain, pairwise, starmap
from typing import NamedTuple, Protocol

from romvox.io.tables import Line

MAX_DIGITS = 15  # longer numbers are read digit by digit
MAX_RULES = 2000  # in all; Greek, with three genders and three cases, has under 200
MAX_RULE_LENGTH = 200  # characters
MAX_DEPTH = 30  # of rules within rules; 15 digits take about 12
MAX_STEPS = 300  # rules applied to one number; 15 digits take about 40

_NAME = r"[a-z][a-z-]*(?: [a-z][a-z-]*)*"
_RULE = re.compile(r"([0-9][0-9,]*)(?:-([0-9][0-9,]*))?(?:/([0-9][0-9,]*))? ?: ?(.+)")
_SUBSTITUTION = re.compile(rf"([<>=])({_NAME})?\1|\{{([^{{}}<>=]*)\}}")
_OPTIONAL = r"([^\[\]]*)\[((?:[^\[\]|{}]|\{[^{}]*\})*)(?:\|([^\[\]]*))?\]([^\[\]]*)"
_NUMBERS = r"(\*?)([0-9]{1,15})(?:-([0-9]{1,15}))?"


class Grammar(Protocol):
    """All that the readers ask of a language's numerals.

    A rule set is named by its kind and then any features, as in "cardinal f genitive".
    """

    def has(self, kind: str) -> bool:
        """Tell whether there are rules of this kind, such as "ordinal"."""

    def spell(self, number: int, rule_set: str) -> str | None:
        """Return a number from 0 up in words, or None if the rules do not reach it."""

    def plural(self, number: int) -> int:
        """Return the index of the number's plural category. The last category is "other"."""


class _Rule(NamedTuple):
    base: int
    last: int  # the largest number that it can say
    divisor: int
    text: str
    is_general: bool  # it has a substitution, so it is no exception to the rule before it
    line: Line


class _Numbers(NamedTuple):
    """A range of numbers, or of their last digits."""

    modulus: int
    low: int
    high: int


class RuleGrammar:
    """The `Grammar` of a table's lines. A rule is parsed when its set is first used, or else by `check`."""

    def __init__(self, lines: Iterable[Line]) -> None:
        # By kind, each section's features, and the text and line of each of its rules.
        self._sections: dict[str, list[tuple[frozenset[str], list[tuple[str, Line]]]]] = {}
        self._rules_of = lru_cache(maxsize=256)(self._merge)
        self.spell = lru_cache(maxsize=4096)(self._spell)
        kind, count = "", 0
        for line in lines:
            text = " ".join(line.words)
            if heading := re.match(rf"\[({_NAME})\]", text):
                (kind, *features), text = heading[1].split(), text[heading.end() :]
                self._sections.setdefault(kind, []).append((frozenset(features), []))
            elif not kind or text.startswith("["):
                raise line.error("expected the name of a rule set in small letters, such as [cardinal]")
            rules = [(rule.strip(), line) for rule in text.split(";") if rule.strip()]
            count += len(rules)
            if count > MAX_RULES or any(len(rule) > MAX_RULE_LENGTH for rule, _ in rules):
                raise line.error(f"the limit is {MAX_RULES:,} rules of {MAX_RULE_LENGTH} characters")
            self._sections[kind][-1][1].extend(rules)
        # The last [plural] stands alone, since the order of its categories matters.
        plurals = self._sections.pop("plural")[-1][1] if "plural" in self._sections else []
        self._plurals = [_parse_plural(*written) for written in plurals] or [([_Numbers(0, 1, 1)], [])]

    def check(self, check_words: Callable[[Line, str], None]) -> None:
        """Refuse the first rule that cannot work. `check_words` is shown each rule's words, and may too."""
        for _, section in chain.from_iterable(self._sections.values()):
            rules = [_parse_rule(*written) for written in section]
            for before, rule in pairwise(rules):
                if rule.base <= before.base:
                    raise rule.line.error(f"the rule for {rule.base} must come before that for {before.base}")
            for rule in rules:
                for mark, text in _pieces(rule.text, False) + _pieces(rule.text, True):
                    words = text.replace("|", " ") if mark == "{" else "" if mark else text
                    if re.search(r"[<>=\[\]{}|]", words):
                        raise rule.line.error(f"{rule.text!r} has a mark that is not closed, or a second [ ]")
                    check_words(rule.line, words)
                    if mark in ("<", ">", "=") and text and not self.has(text.split()[0]):
                        raise rule.line.error(f"there is no rule set [{text.split()[0]}]")

    def has(self, kind: str) -> bool:
        """Tell whether there are rules of this kind."""
        return kind in self._sections

    def plural(self, number: int) -> int:
        """Return the index of the first category of `[plural]` that holds the number."""
        for index, (numbers, exceptions) in enumerate(self._plurals):
            if _is_among(number, numbers) and not _is_among(number, exceptions):
                return index
        return len(self._plurals)

    def _merge(self, rule_set: str) -> tuple[list[int], list[_Rule]]:
        """Return the bases and rules of every section whose features are asked for. Later ones win."""
        kind, *features = rule_set.split()
        sections = (rules for needed, rules in self._sections.get(kind, ()) if needed.issubset(features))
        by_base = {rule.base: rule for rule in starmap(_parse_rule, chain.from_iterable(sections))}
        bases = sorted(by_base)
        return bases, [by_base[base] for base in bases]

    def _find(self, number: int, rule_set: str) -> _Rule | None:
        bases, rules = self._rules_of(rule_set)
        for index in range(bisect_right(bases, number) - 1, -1, -1):
            if number <= rules[index].last:
                return rules[index]
            if rules[index].is_general:
                break
        return None

    def _spell(self, number: int, rule_set: str) -> str | None:
        spoken = self._apply(number, rule_set, 0, [0])
        return spoken and " ".join(spoken.split())

    def _apply(self, number: int, rule_set: str, depth: int, steps: list[int]) -> str | None:
        if (rule := self._find(number, rule_set)) is None:
            return None
        steps[0] += 1
        if depth > MAX_DEPTH or steps[0] > MAX_STEPS:
            raise rule.line.error(f"the rules go round in a circle, or on too long, for {number}")
        quotient, remainder = divmod(number, rule.divisor)
        spoken = []
        for mark, text in _pieces(rule.text, remainder == 0):
            if mark == "{":
                forms = text.split("|")
                text = forms[min(self.plural(quotient if "<" in rule.text else number), len(forms) - 1)]
            elif mark:
                # A bare kind keeps the features that were asked for, so that agreement passes down.
                kind, space, features = rule_set.partition(" ")
                inner = text if " " in text else (text or kind) + space + features
                value = quotient if mark == "<" else remainder if mark == ">" else number
                if (said := self._apply(value, inner, depth + 1, steps)) is None:
                    return None
                text = said
            spoken.append(text)
        return "".join(spoken)


@lru_cache(maxsize=4096)
def _pieces(text: str, is_round: bool) -> list[tuple[str, str]]:
    """Return a rule's words (""), substitutions ("<", ">", "=") and plural forms ("{"), with their texts."""
    if "[" in text and (optional := re.fullmatch(_OPTIONAL, text)):
        before, with_remainder, without, after = optional.groups("")
        text = before + (without if is_round else with_remainder) + after
    pieces, done = [], 0
    for found in _SUBSTITUTION.finditer(text):
        pieces += [("", text[done : found.start()]), (found[1] or "{", found[2] or found[3] or "")]
        done = found.end()
    return [*pieces, ("", text[done:])]


def _parse_rule(written: str, line: Line) -> _Rule:
    if not (found := _RULE.fullmatch(written)):
        raise line.error(f"expected NUMBER: WORDS, not {written!r}")
    base, text = int(found[1].replace(",", "")), found[4].strip("'")  # which keeps a space at either end
    last, divisor = (int(part.replace(",", "")) if part else None for part in found.group(2, 3))
    if divisor == 0 or (last is not None and last < base):
        raise line.error(f"{written!r} has a divisor of 0, or a range that runs backwards")
    divisor = divisor or 10 ** (len(str(base)) - 1)
    marks = [mark for mark in "<>=" if mark in text]
    if last is None:
        # No rule says more than it has words for: "twenty[ >>]" ends at 29, and "<< thousand" at 999,999.
        next_round = (base // divisor + 1) * divisor
        ends = {"=": 10**MAX_DIGITS, "<": max(divisor**2, next_round), ">": next_round}
        last = max((ends[mark] - 1 for mark in marks), default=base)
    return _Rule(base, last, divisor, text, bool(marks), line)


def _parse_plural(written: str, line: Line) -> tuple[list[_Numbers], list[_Numbers]]:
    """Return the numbers of a plural category, and the exceptions among them."""
    held, _, excepted = written.partition(":")[2].partition("except")
    if not held.split():
        raise line.error("expected a category and its numbers, such as few: *2-4 except *12-14")
    return _parse_numbers(held, line), _parse_numbers(excepted, line)


def _parse_numbers(text: str, line: Line) -> list[_Numbers]:
    ranges = []
    for word in text.split():
        if not (found := re.fullmatch(_NUMBERS, word)):
            raise line.error(f"expected a number, a range, or last digits such as *01-19, not {word!r}")
        ranges.append(
            _Numbers(10 ** len(found[2]) * bool(found[1]), int(found[2]), int(found[3] or found[2]))
        )
    return ranges


def _is_among(number: int, ranges: list[_Numbers]) -> bool:
    return any(low <= (number % modulus if modulus else number) <= high for modulus, low, high in ranges)
