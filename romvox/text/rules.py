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

A file may be laid over another, whose classes it may use. A block that ends with its letter alone replaces
the lower one. The rules of any other block are tried before the lower one's rules of the same length.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from romvox.io.tables import Line, parse_table, phonological, read_layer
from romvox.io.textfile import read_text
from romvox.packs import Pack

EDGE = "#"
MAX_REPEATS = 8  # bounds the work of one context, so that time stays linear in the word
MAX_ITEMS, MAX_REPEATED_ITEMS = 16, 3  # on one side of a context; each repeat multiplies its work
MAX_CHOICES = 1000  # in a class or an item
_REPEATS = {"?": "?", "*": f"{{0,{MAX_REPEATS}}}"}


class Item(NamedTuple):
    """One place in a context."""

    choices: tuple[str, ...]
    repeat: str  # "", "?" or "*"


class Rule(NamedTuple):
    """`letters` give `phones` where the text `before` and `after` them fits."""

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


Classes = dict[str, tuple[str, ...]]


class RuleSet:
    """A language's rules. Characters with no block are passed over: see `letters`."""

    def __init__(self, text: str, name: str = "rules") -> None:
        """Parse the text of a rule file. Messages call it `name`."""
        self._blocks: dict[str, list[Rule]] = {}
        self._classes: Classes = {}
        self._lay_over(parse_table(text, name, _rule_words))
        # By two letters of text: the rule that they settle alone, or else the rules left to try.
        self._settled: dict[str, Rule] = {}
        self._open: dict[str, list[_Matcher]] = {}
        self._matchers: dict[str, list[_Matcher]] = {}

    @classmethod
    def load(cls, path: Path) -> "RuleSet":
        """Read one rule file, however it was saved."""
        return cls(unicodedata.normalize("NFC", read_text(path)), path.name)

    @classmethod
    def of_pack(cls, pack: Pack, *tables: str) -> "RuleSet":
        """Read a language's rule files of the names `tables`, with each file and layer laid over the last."""
        rules = cls("")
        for path in [path for table in tables for path in pack.layers(table)]:
            rules._lay_over(read_layer(pack, path, _rule_words))
        return rules

    def _lay_over(self, lines: Iterable[Line]) -> None:
        for heading, block in _parse(lines, self._classes):
            letter = heading.words[0][1]
            if not any(rule.letters == letter and not rule.before + rule.after for rule in block):
                block += self._blocks.get(letter, [])
            block.sort(key=lambda rule: -len(rule.letters))
            if not block or block[-1].letters != letter or block[-1].before or block[-1].after:
                raise heading.error(f"the block must end with {letter} alone, with no context")
            self._blocks[letter] = block
        self.letters = frozenset(self._blocks)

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


def _rule_words(line: str) -> list[str]:
    """No rule starts with the edge of a word, so a line that does is a comment, as in other tables."""
    return [] if line.lstrip().startswith(EDGE) else phonological(line)


def _parse(lines: Iterable[Line], classes: Classes) -> list[tuple[Line, list[Rule]]]:
    """Return each block with its heading, and add the file's classes to `classes`."""
    blocks: dict[str, tuple[Line, list[Rule]]] = {}
    letter = ""
    for line in lines:
        text = " ".join(line.words)
        if "->" in text:
            rule = _parse_rule(text, line, classes)
            if rule.letters[0] != letter:
                raise line.error(f"this rule belongs in the block [{rule.letters[0]}]")
            blocks[letter][1].append(rule)
        elif len(text) == 3 and text[0] + text[2] == "[]" and len(line.words) == 1:
            letter = text[1]
            if letter in blocks:
                raise line.error(f"a second block for {text}")
            blocks[letter] = line, []
        elif text[0].isupper() and "=" in text:
            label, _, members = text.partition("=")
            classes[label.strip()] = _expand(members.split(), line, classes)
        else:
            raise line.error("expected a class, a [letter] or a rule with ->")
    return list(blocks.values())


def _parse_rule(text: str, line: Line, classes: Classes) -> Rule:
    change, slash, context = text.partition("/")
    letters, _, phones = change.partition("->")
    if len(letters.split()) != 1:
        raise line.error("expected one run of letters before ->")
    if slash and context.count("_") != 1:
        raise line.error("a context needs one _ to stand for the letters")
    before, _, after = context.partition("_")
    contexts = (
        (_parse_context(before, line, classes), _parse_context(after, line, classes)) if slash else ((), ())
    )
    return Rule(letters.strip(), tuple(phones.split()), *contexts, " ".join(line.text.split()), line.origin)


def _parse_context(context: str, line: Line, classes: Classes) -> tuple[Item, ...]:
    items = []
    for item in context.split():
        repeat = item[-1] if item[-1] in _REPEATS else ""
        items.append(Item(_expand(item.removesuffix(repeat).split("|"), line, classes), repeat))
    if len(items) > MAX_ITEMS or context.count("*") > MAX_REPEATED_ITEMS:
        raise line.error(f"each side of _ has at most {MAX_ITEMS} items, {MAX_REPEATED_ITEMS} of them with *")
    return tuple(items)


def _expand(names: list[str], line: Line, classes: Classes) -> tuple[str, ...]:
    choices: list[str] = []
    for name in names or [""]:
        if not name:
            raise line.error("an empty choice")
        if name[0].isupper() and name not in classes:
            raise line.error(f"no class is named {name}")
        choices += classes.get(name, (name,))
        if len(choices) > MAX_CHOICES:
            raise line.error(f"more than {MAX_CHOICES:,} choices")
    return tuple(choices)
