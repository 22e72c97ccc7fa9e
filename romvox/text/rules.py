"""The letter-to-sound rule interpreter that every language shares (Ferencz et al., section 2.3).

A rule file holds classes, and then one block for each letter:

    V = a e i o u               ; a class: a capitalised name for letters or strings of letters
    [x]
    x -> g z / # e _ V          ; letters -> phones / what stands before _ what stands after
    x -> k s

In a block, longer letters are tried first, and rules of one length in the order written. The last
must be the block's letter with no context. A context is a row of items set apart by spaces: letters,
a class, `#` for the edge of the word, or a choice such as `c|g|V`. An item may end in `?` (optional)
or `*` (up to eight times). Silent letters have nothing after the arrow. Phones are passed on as
written, so a language may mark stress on them.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError

EDGE = "#"
MAX_REPEATS = 8  # bounds the work of one context, so that time stays linear in the word
_REPEATS = {"?": "?", "*": f"{{0,{MAX_REPEATS}}}"}


class Item(NamedTuple):
    """One place in a context."""

    choices: tuple[str, ...]
    repeat: str  # "", "?" or "*"


class Rule(NamedTuple):
    letters: str
    phones: tuple[str, ...]
    before: tuple[Item, ...]
    after: tuple[Item, ...]
    text: str  # as written, with its comment
    origin: str  # FILE:LINE


class Firing(NamedTuple):
    """A rule that fired at `start` in the word. It read `rule.letters` and gave `rule.phones`."""

    start: int
    rule: Rule


class RuleSet:
    """A language's rules. Characters with no block are passed over: see `letters`."""

    def __init__(self, text: str, name: str = "rules") -> None:
        self._blocks = _parse(text, name)
        self.letters = frozenset(self._blocks)
        # By two letters of text: the rule that they settle alone, or else the rules left to try.
        self._settled: dict[str, Rule] = {}
        self._open: dict[str, list[_Matcher]] = {}
        self._matchers: dict[str, list[_Matcher]] = {}

    @classmethod
    def load(cls, path: Path) -> "RuleSet":
        """Read a rule file that ships with a language."""
        return cls(path.read_text(encoding="utf-8"), path.name)

    def __iter__(self) -> Iterator[Rule]:
        return (rule for block in self._blocks.values() for rule in block)

    def apply(self, word: str) -> list[str]:
        """Return the phones of `word`."""
        phones: list[str] = []
        for rule in self._fire(word):
            phones += rule.phones
        return phones

    def explain(self, word: str) -> list[Firing]:
        """Return the rules that fire for `word`, in order. Their phones add up to `apply(word)`."""
        firings = []
        start = 0
        for rule in self._fire(word):
            start = word.index(rule.letters, start)
            firings.append(Firing(start, rule))
            start += len(rule.letters)
        return firings

    def _fire(self, word: str) -> list[Rule]:
        text = f"{EDGE}{word}{EDGE}"
        settled = self._settled.get
        fired = []
        at, end = 1, len(text) - 1
        while at < end:
            rule = settled(text[at : at + 2]) or self._choose(text, at)
            if rule is None:
                at += 1
            else:
                fired.append(rule)
                at += len(rule.letters)
        return fired

    def _choose(self, text: str, at: int) -> Rule | None:
        pair = text[at : at + 2]
        previous = text[at - 1]
        for matcher in self._open.get(pair) or self._narrow(pair):
            if (matcher.previous is None or previous in matcher.previous) and matcher.fits(text, at):
                return matcher.rule
        return None

    def _narrow(self, pair: str) -> list["_Matcher"]:
        letter, following = pair[0], pair[1]
        if letter not in self._blocks:
            return []
        if letter not in self._matchers:
            self._matchers[letter] = [_Matcher(rule) for rule in self._blocks[letter]]
        left = [m for m in self._matchers[letter] if m.following is None or following in m.following]
        if following in self._blocks or following == EDGE:  # strange text cannot grow the tables
            self._open[pair] = left
            if left[0].rule.before == () and left[0].is_settled_by_pair:
                self._settled[pair] = left[0].rule
        return left


class _Matcher:
    """Tests one rule. Its contexts are compiled on first use, since a short text needs few of them."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self._backwards = [Item(tuple(c[::-1] for c in choices), n) for choices, n in reversed(rule.before)]
        self._onwards = [Item((rule.letters[1:],), ""), *rule.after] if rule.letters[1:] else [*rule.after]
        # The letters that may stand next to the rule's first, or None for any.
        self.previous = _first_letters(self._backwards)
        self.following = _first_letters(self._onwards)
        self.is_settled_by_pair = _is_one_letter(self._onwards)
        self._reach = sum(max(map(len, c)) * (MAX_REPEATS if n == "*" else 1) for c, n in rule.before)
        self._needs_before = not _is_one_letter(self._backwards)

    def fits(self, text: str, at: int) -> bool:
        """Test all but the letters on either side of `text[at]`, which the caller has tested."""
        if not self.is_settled_by_pair and not self._after.match(text, at + 1):
            return False
        return not self._needs_before or bool(self._before.match(text[max(0, at - self._reach) : at][::-1]))

    @cached_property
    def _before(self) -> re.Pattern[str]:
        return _compile(self._backwards)

    @cached_property
    def _after(self) -> re.Pattern[str]:
        return _compile(self._onwards)


def _first_letters(items: list[Item]) -> set[str] | None:
    letters = set()
    for choices, repeat in items:
        letters |= {choice[0] for choice in choices}
        if not repeat:
            return letters
    return None


def _is_one_letter(items: list[Item]) -> bool:
    return not items or (len(items) == 1 and not items[0].repeat and max(map(len, items[0].choices)) == 1)


def _compile(items: list[Item]) -> re.Pattern[str]:
    def pattern(choices: tuple[str, ...]) -> str:
        if max(map(len, choices)) == 1:
            return f"[{re.escape(''.join(choices))}]"
        return f"(?:{'|'.join(map(re.escape, choices))})"

    return re.compile("".join(pattern(choices) + _REPEATS.get(repeat, "") for choices, repeat in items))


def _parse(text: str, name: str) -> dict[str, list[Rule]]:
    classes: dict[str, tuple[str, ...]] = {}
    blocks: dict[str, list[Rule]] = {}
    headings: dict[str, str] = {}
    letter = ""
    for number, written in enumerate(text.splitlines(), 1):
        line = written.partition(";")[0].strip()
        if not line:
            continue
        origin = f"{name}:{number}"
        if "->" in line:
            rule = _parse_rule(line, " ".join(written.split()), origin, classes)
            if rule.letters[0] != letter:
                raise RomvoxError(f"{origin}: this rule belongs in the block [{rule.letters[0]}]")
            blocks[letter].append(rule)
        elif len(line) == 3 and line[0] + line[2] == "[]":
            letter = line[1]
            if letter in blocks:
                raise RomvoxError(f"{origin}: a second block for {line}")
            blocks[letter], headings[letter] = [], origin
        elif line[0].isupper() and "=" in line:
            label, _, members = line.partition("=")
            classes[label.strip()] = _expand(members.split(), origin, classes)
        else:
            raise RomvoxError(f"{origin}: expected a class, a [letter] or a rule with ->")
    for letter, block in blocks.items():
        block.sort(key=lambda rule: -len(rule.letters))
        if not block or block[-1].letters != letter or block[-1].before or block[-1].after:
            raise RomvoxError(f"{headings[letter]}: the block must end with {letter} alone, with no context")
    return blocks


def _parse_rule(line: str, written: str, origin: str, classes: dict[str, tuple[str, ...]]) -> Rule:
    change, slash, context = line.partition("/")
    letters, _, phones = change.partition("->")
    if len(letters.split()) != 1:
        raise RomvoxError(f"{origin}: expected one run of letters before ->")
    if slash and context.count("_") != 1:
        raise RomvoxError(f"{origin}: a context needs one _ to stand for the letters")
    before, _, after = context.partition("_")
    return Rule(
        letters.strip(),
        tuple(phones.split()),
        _parse_context(before, origin, classes),
        _parse_context(after, origin, classes),
        written,
        origin,
    )


def _parse_context(context: str, origin: str, classes: dict[str, tuple[str, ...]]) -> tuple[Item, ...]:
    items = []
    for item in context.split():
        repeat = item[-1] if item[-1] in _REPEATS else ""
        items.append(Item(_expand(item.removesuffix(repeat).split("|"), origin, classes), repeat))
    return tuple(items)


def _expand(names: list[str], origin: str, classes: dict[str, tuple[str, ...]]) -> tuple[str, ...]:
    choices: list[str] = []
    for name in names or [""]:
        if not name:
            raise RomvoxError(f"{origin}: an empty choice")
        if name[0].isupper() and name not in classes:
            raise RomvoxError(f"{origin}: no class is named {name}")
        choices += classes.get(name, (name,))
    return tuple(choices)
