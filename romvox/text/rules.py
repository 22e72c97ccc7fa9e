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
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Rule:
    letters: str
    phones: tuple[str, ...]
    before: tuple[Item, ...]
    after: tuple[Item, ...]
    text: str  # as written, with its comment
    origin: str  # FILE:LINE

    # Contexts are compiled on first use: a short text needs few of them.
    @cached_property
    def _before_reversed(self) -> re.Pattern[str]:
        return _compile([Item(tuple(c[::-1] for c in choices), n) for choices, n in reversed(self.before)])

    @cached_property
    def _after(self) -> re.Pattern[str]:
        return _compile(list(self.after))

    def may_precede(self, letter: str) -> bool:
        """Say whether the rule can fire where `letter` follows its first letter."""
        if len(self.letters) > 1:
            return self.letters[1] == letter
        for choices, repeat in self.after:
            if any(choice[0] == letter for choice in choices):
                return True
            if not repeat:
                return False
        return True


class Firing(NamedTuple):
    """A rule that fired at `start` in the word. It read `rule.letters` and gave `rule.phones`."""

    start: int
    rule: Rule


class RuleSet:
    """A language's rules. Characters with no block are passed over: see `letters`."""

    def __init__(self, text: str, name: str = "rules") -> None:
        self._blocks = _parse(text, name)
        self._by_pair: dict[str, tuple[Rule, ...]] = {}
        self.letters = frozenset(self._blocks)

    @classmethod
    def load(cls, path: Path) -> "RuleSet":
        """Read a rule file that ships with a language."""
        return cls(path.read_text(encoding="utf-8"), path.name)

    def __iter__(self) -> Iterator[Rule]:
        return (rule for block in self._blocks.values() for rule in block)

    def apply(self, word: str) -> list[str]:
        """Return the phones of `word`."""
        return [phone for _, rule in self._fire(word) for phone in rule.phones]

    def explain(self, word: str) -> list[Firing]:
        """Return the rules that fire for `word`, in order. Their phones add up to `apply(word)`."""
        return [Firing(start, rule) for start, rule in self._fire(word)]

    def _fire(self, word: str) -> list[tuple[int, Rule]]:
        text = f"{EDGE}{word}{EDGE}"
        backwards = text[::-1]
        by_pair = self._by_pair
        fired = []
        at, size = 1, len(text)
        while at < size - 1:
            pair = text[at : at + 2]
            for rule in by_pair.get(pair) or self._candidates(pair):
                end = at + len(rule.letters)
                if end > at + 2 and not text.startswith(rule.letters, at):
                    continue
                if rule.before and not rule._before_reversed.match(backwards, size - at):
                    continue
                if rule.after and not rule._after.match(text, end):
                    continue
                fired.append((at - 1, rule))
                at = end
                break
            else:
                at += 1
        return fired

    def _candidates(self, pair: str) -> tuple[Rule, ...]:
        rules = tuple(rule for rule in self._blocks.get(pair[0], ()) if rule.may_precede(pair[1]))
        if rules and (pair[1] in self._blocks or pair[1] == EDGE):  # strange text cannot grow the table
            self._by_pair[pair] = rules
        return rules


def _compile(items: list[Item]) -> re.Pattern[str]:
    return re.compile(
        "".join(f"(?:{'|'.join(map(re.escape, choices))}){_REPEATS.get(n, '')}" for choices, n in items)
    )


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
