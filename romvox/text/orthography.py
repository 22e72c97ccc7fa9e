"""How a language is written: all that the shared tokeniser asks of a language's folder."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from romvox.packs import has_pack
from romvox.text.reading import Place, Reading
from romvox.text.word import Sentence

if TYPE_CHECKING:
    from romvox.text.numbers.reader import NumberReader

_ONLY_PAUSES = frozenset(",;.!?…)[]\"'„“”«»—_")
_NOTHING: Mapping[str, str] = MappingProxyType({})


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def read_table(path: Path) -> list[list[str]]:
    """The rows of one of the package's own tab-separated tables. "# " starts a comment."""
    lines = path.read_text(encoding="utf-8").split("\n")
    return [line.split("\t") for line in lines if line and not line.startswith("# ")]


class Orthography(ABC):
    """A language sets the first six attributes and the two abstract methods. The rest is optional.

    Its folder holds `characters.tsv` (names of letters and signs), `foreign.tsv` (its spelling of
    other alphabets' letters) and `abbreviations.txt` (a lexicon file).
    """

    code: str
    name: str  # in English, for messages
    folder: Path
    phones: frozenset[str]
    letters: str  # lower case: all that `pronounce` accepts, besides the hyphen
    vowels: str  # a word without one is spelled

    variants = _NOTHING  # other characters that people type for its letters and punctuation
    variants_in_words = _NOTHING  # the same, but only next to a letter
    endings = _NOTHING  # IPA of what a hyphen may add to a word with a pronunciation of its own
    letter_words: frozenset[str] = frozenset()  # single letters that are words
    vowelless_words: frozenset[str] = frozenset()
    special_words: frozenset[str] = frozenset()  # hyphenated, they look plain but must go to `read`
    linking_words: frozenset[str] = frozenset()  # no sentence ends with one, so its line goes on
    opening_words: frozenset[str] = frozenset()  # capitalised, they start a sentence and are no name
    elided_words: frozenset[str] = frozenset()  # a hyphen after one belongs to the spelling
    clitics: frozenset[str] = frozenset()  # and so does a hyphen before one

    @abstractmethod
    def pronounce(self, sentence: Sentence) -> None:
        """Fill in the pronunciation of each word that has none."""

    @cached_property
    def _numbers(self) -> "NumberReader | None":
        from romvox.text.numbers.reader import NumberReader

        return NumberReader(self) if has_pack(self.code) else None

    def number(self, digits: str) -> str:
        """Say up to 15 digits as a bare cardinal, in the form of `Reading.spoken`."""
        return self._numbers.number(digits) if self._numbers else ""

    def read(self, place: Place) -> Reading | None:
        """Read a token that is not a plain word, or return None to leave it to the shared readers."""
        return (
            None
            if place.text[place.start] in _ONLY_PAUSES or not self._numbers
            else self._numbers.read(place)
        )

    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        """Whether a run of capitals with a vowel in it is said, not spelled."""
        return len(capitals) > 3 or among_capitals(place, place.start + len(capitals))

    def foreign_word(self, word: str) -> str | None:
        """Say part of an address that is in another alphabet, or return None to use `foreign.tsv`."""
        return None

    def inflect(self, expansion: str, place: Place) -> str:
        """Fit an abbreviation's expansion to its sentence."""
        return expansion

    def restore(self, written: Sentence) -> None:  # noqa: B027 (optional)
        """Correct the spelling of the writer's own words in one sentence."""

    def say_as(self, text: str, interpret_as: str, format: str | None) -> str | None:
        """Say text as SSML asks, or return None to have it read as usual."""
        return self._numbers.say_as(text, interpret_as, format) if self._numbers else None

    @cached_property
    def names(self) -> dict[str, tuple[str, str]]:
        """Each character's name, and its reading in an acronym or in running text."""
        rows = read_table(self.folder / "characters.tsv")
        return {row[0]: (row[1], row[2] if len(row) > 2 else "") for row in rows}

    @cached_property
    def foreign(self) -> dict[str, str]:
        return {row[0]: row[1] if len(row) > 1 else "" for row in read_table(self.folder / "foreign.tsv")}

    def past_period(self, place: Place, end: int, *, often_last: bool = False) -> int:
        """Step over an abbreviation's period at `end`, unless it closes the sentence as well."""
        found = place.match(r"\.(?!\.)[\s\"'„“”«»()\[\]—–-]{0,12}(\w{1,20}\.?|\S)?", end)
        if not found or not found[1]:
            return end
        following = found[1]
        closes = following[0].isupper() and (often_last or following.lower() in self.opening_words)
        return end if closes else end + 1


def among_capitals(place: Place, end: int) -> bool:
    """Whether the word from here to `end` has a neighbour in capitals."""
    before = place.behind(r"(\w+)[ \n,'-]{1,3}")
    after = place.match(r"[ \n,'-]{1,3}(\w{1,20})", end)
    return any(found and found[1].isupper() and found[1].isalpha() for found in (before, after))
