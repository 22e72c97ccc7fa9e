"""What a reader of one token is given, and what it answers."""

import re
from functools import cache
from typing import NamedTuple

from romvox.text.word import Sentence

# Patterns are kept as strings and compiled at first use: most texts need few of them.
compile_once = cache(re.compile)

LETTER = r"[^\W\d_²³¹⁰⁴-⁹¼-¾⅐-⅞]"
_LOOK_BACK = 48  # characters; a bound keeps the time linear


class Reading(NamedTuple):
    """How the text from a place up to `end` is said.

    `spoken` holds lower-case words and pause marks, with spaces between them. A word may bring its
    own pronunciation after a slash: "ce/tʃe fe/fe re/re , slash/sleʃ".
    """

    spoken: str
    end: int
    written: bool = False  # the writer's own words, whose diacritics may be missing


class Place:
    """A position in cleaned text, with the words of its sentence so far."""

    __slots__ = ("before", "start", "text")

    def __init__(self, text: str, start: int, before: Sentence) -> None:
        self.text, self.start, self.before = text, start, before

    def match(self, pattern: str, at: int | None = None) -> re.Match[str] | None:
        """Match here, or at another position."""
        return compile_once(pattern).match(self.text, self.start if at is None else at)

    def behind(self, pattern: str) -> re.Match[str] | None:
        """Match the text that ends here."""
        return compile_once(rf"(?:{pattern})\Z").search(
            self.text, max(0, self.start - _LOOK_BACK), self.start
        )

    def previous(self, distance: int = 1) -> str:
        """An earlier word as it is said, or "" if there is none or a pause follows it."""
        if len(self.before) < distance or self.before[-distance].punctuation:
            return ""
        return self.before[-distance].text


def among_capitals(place: Place, end: int) -> bool:
    """Tell whether the word from `place` to `end` has a neighbour in capitals."""
    before = place.behind(r"(\w+)[ \n,'-]{1,3}")
    after = place.match(r"[ \n,'-]{1,3}(\w{1,20})", end)
    return any(found and found[1].isupper() and found[1].isalpha() for found in (before, after))
