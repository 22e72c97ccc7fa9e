"""How a language is written: all that the shared tokeniser asks of a language's folder."""

import unicodedata
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from romvox.errors import RomvoxError
from romvox.io.tables import Line, each_layer, tabbed
from romvox.packs import COMMON_FOLDER, Pack, is_bundled
from romvox.phones import STRESS, is_vowel
from romvox.text.ipa import parse_ipa
from romvox.text.pronouncer import RULES_TABLE, Pronouncer, WordSets, load_pronouncer, load_word_sets
from romvox.text.reading import Place, Reading, among_capitals
from romvox.text.rules import Firing
from romvox.text.word import Pronunciation, Sentence

if TYPE_CHECKING:
    from romvox.text.numbers.reader import NumberReader


def words(text: str) -> frozenset[str]:
    """Return the words of `text` as a set."""
    return frozenset(text.split())


@lru_cache(maxsize=16)
def load_orthography(pack: Pack) -> "Orthography":
    """Return a language's orthography: the `ORTHOGRAPHY` class of its `orthography.py`, or the plain one."""
    kind: type[Orthography] = getattr(pack.module("orthography"), "ORTHOGRAPHY", Orthography)
    return kind(pack)


def _word_set(label: str) -> cached_property[frozenset[str]]:
    return cached_property(lambda orthography: orthography.word_sets.words(label))


class Orthography:
    """The letters, names and word sets of one language, each read from its pack when first needed.

    A bundled language's subclass overrides a method where no table can say what it must do. A program's
    own subclass needs no pack: it sets `code` and `folder`, and any other attribute in place of its table.
    """

    code: str
    folder: Path
    borrows_from: frozenset[str] = frozenset()  # the other languages whose words it can say
    keeps_apostrophes = False  # whether words reach `pronounce` with them

    letter_words = _word_set("letter words")  # single letters that are words
    vowelless_words = _word_set("vowelless words")  # any other word without a vowel is spelled
    special_words = _word_set("special words")  # hyphenated, they look plain but must go to `read`
    linking_words = _word_set("linking words")  # no sentence ends with one, so its line goes on
    opening_words = _word_set("opening words")  # capitalised, they start a sentence and are no name
    elided_words = _word_set("elided words")  # a hyphen after one belongs to the spelling
    clitics = _word_set("clitics")  # and so does a hyphen before one

    def __init__(self, pack: Pack | None = None) -> None:
        if pack is not None:
            self.pack, self.code = pack, pack.code

    @cached_property
    def pack(self) -> Pack:
        return Pack(self.code, (COMMON_FOLDER, self.folder))

    @cached_property
    def name(self) -> str:
        """The language's name in English, for messages."""
        return self.pack.name

    @cached_property
    def pronouncer(self) -> Pronouncer:
        return load_pronouncer(self.pack)

    @cached_property
    def word_sets(self) -> WordSets:
        return load_word_sets(self.pack)

    @cached_property
    def phones(self) -> frozenset[str]:
        """The phones that the letter rules give, and any more that the manifest lists."""
        return self.pronouncer.phones

    @cached_property
    def letters(self) -> str:
        """In lower case, all that `pronounce` accepts besides the hyphen: by default, those with rules."""
        ruled = self.pronouncer.rules.letters
        letters = "".join(self.pack.setting("letters", "").split())
        for letter in letters:
            if not is_letter(letter):
                raise self.pack.error("letters", f"{letter!r} is not a lower-case letter")
            if letter not in ruled and type(self.pronouncer) is Pronouncer:  # code may respell it first
                raise self.pack.error("letters", f"{RULES_TABLE} has no block [{letter}]")
        if not (letters := letters or "".join(sorted(filter(is_letter, ruled)))):
            raise RomvoxError(f"{self.pack.table(RULES_TABLE)}: no block is that of a letter")
        return letters

    @cached_property
    def vowels(self) -> str:
        """The letters that make a word sayable: by default, those whose last rule gives a vowel."""
        if vowels := "".join(self.pack.setting("vowels", "").split()):
            if strange := set(vowels) - set(self.letters):
                raise self.pack.error("vowels", f"{min(strange)!r} is not among the language's letters")
            return vowels
        last = {rule.letters: rule.phones for rule in self.pronouncer.rules}
        return "".join(
            letter
            for letter in self.letters
            if any(is_vowel(phone.removeprefix(STRESS)) for phone in last.get(letter, ()))
        ) or self.letters  # fmt: skip

    @cached_property
    def variants(self) -> Mapping[str, str]:
        """Other characters that people type for the language's letters and punctuation."""
        return self._replacements("variants")

    @cached_property
    def variants_in_words(self) -> Mapping[str, str]:
        """The same, for characters that stand for a letter only next to one."""
        return self._replacements("variants_in_words")

    @cached_property
    def endings(self) -> Mapping[str, str]:
        """The IPA of what a hyphen may add to a word that has a pronunciation of its own."""
        endings = self.word_sets.pairs("endings")
        for line in self.word_sets.lines("endings"):
            self._check_row(line, [item.replace("=", "/") for item in line.words[1:]])
        return endings

    @cached_property
    def names(self) -> dict[str, tuple[str, str]]:
        """Each character's name, and its reading in an acronym or in running text.

        A letter that `characters.tsv` does not name goes by its own sound.
        """
        rows = self._character_rows("characters.tsv", 1, 2, "its name and perhaps another reading")
        named = {character: (cells[0], cells[1] if len(cells) > 1 else "") for character, cells in rows}
        return {letter: (letter, "") for letter in self.letters} | named

    @cached_property
    def foreign(self) -> dict[str, str]:
        """The language's nearest spelling of letters from other alphabets."""
        rows = self._character_rows("foreign.tsv", 0, 1, "its nearest spelling")
        return {character: "".join(cells) for character, cells in rows}

    def pronounce(self, sentence: Sentence) -> None:
        """Fill in the pronunciation of each word that has none."""
        self.pronouncer.pronounce(sentence)

    def explain(self, word: str, pronunciation: Pronunciation | None = None) -> list[Firing]:
        """Return the letter rules that fire for a word, as `Pronouncer.explain` does."""
        return self.pronouncer.explain(word, pronunciation)

    def read_ipa(self, text: str) -> Pronunciation:
        """Read a pronunciation from a table, a lexicon or markup."""
        return parse_ipa(text, self.phones)

    def is_listed(self, word: str) -> bool | None:
        """Say whether the language's dictionary has a word, or None if there is no dictionary."""
        return None

    def is_vowelless_word(self, word: str) -> bool:
        """Tell whether a word with no vowel letter is said, and not spelled."""
        return word in self.vowelless_words

    def number(self, digits: str) -> str:
        """Say up to 15 digits as a bare cardinal, in the form of `Reading.spoken`, or "" if it cannot."""
        return self._numbers.number(digits) if self._numbers else ""

    def read(self, place: Place) -> Reading | None:
        """Read a token that is not a plain word, or return None to leave it to the shared readers."""
        return self._numbers.read(place) if self._numbers else None

    def say_as(self, text: str, interpret_as: str, format: str | None) -> str | None:
        """Say text as SSML asks, or return None to have it read as usual."""
        return self._numbers.say_as(text, interpret_as, format) if self._numbers else None

    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        """Tell whether a run of capitals with a vowel in it is said, not spelled."""
        return len(capitals) > 3 or among_capitals(place, place.start + len(capitals))

    def foreign_word(self, word: str) -> str | None:
        """Say part of an address that is in another alphabet, or return None to use `foreign.tsv`."""
        return None

    def spelled(self, capitals: str) -> str | None:
        """Say an acronym that has other names for its letters, or return None to use the usual ones."""
        return None

    def is_one_name(self, parts: list[str]) -> bool:
        """Tell whether a word with capitals inside it stays whole. By default each part is a word."""
        return False

    def inflect(self, expansion: str, place: Place) -> str:
        """Return an abbreviation's expansion in the form that the words before `place` call for."""
        return expansion

    def restore(self, written: Sentence) -> None:
        """Correct the spelling of the writer's own words in one sentence."""

    def past_period(self, place: Place, end: int, *, often_last: bool = False) -> int:
        """Step over an abbreviation's period at `end`, unless it closes the sentence as well."""
        found = place.match(r"\.(?!\.)[\s\"'„“”«»()\[\]—–-]{0,12}(\w{1,20}\.?|\S)?", end)
        if not found or not found[1]:
            return end
        following = found[1]
        closes = following[0].isupper() and (often_last or following.lower() in self.opening_words)
        return end if closes else end + 1

    def check_tables(self) -> None:
        """Read a user's tables now, so that a mistake does not wait for the first text that needs its row."""
        if not is_bundled(self.pack.folders[-1] / RULES_TABLE):
            _ = self.names, self.foreign, self.endings
            if self._numbers:
                self._numbers.check_tables()

    def check_spoken(self, spoken: str) -> None:
        """Refuse text that is not in the form of `Reading.spoken`: the language's letters, or `word/IPA`."""
        for token in spoken.split():
            text, slash, ipa = token.partition("/")
            if slash and text[:1].isalpha():
                self.read_ipa(ipa)
            elif token != "," and (
                token[0] == "-" or token.strip(self.letters + "-" + "'" * self.keeps_apostrophes)
            ):
                raise RomvoxError(
                    f"write {token[:40]!r} in the lower-case letters of {self.name}, or as WORD/IPA"
                )

    @cached_property
    def _numbers(self) -> "NumberReader | None":
        """The reader of the pack's number tables. A program's own subclass has its `number` instead."""
        from romvox.text.numbers.reader import NumberReader

        return NumberReader(self) if self.pack.reads_text else None

    def _replacements(self, key: str) -> dict[str, str]:
        items = self.pack.setting(key, "").split()
        for item in items:
            if item[1:2] != "=":
                raise self.pack.error(
                    key, f"expected a character, = and what it stands for, not {item[:40]!r}"
                )
        return {item[0]: item[2:] for item in items}

    def _character_rows(
        self, table: str, fewest: int, most: int, wanted: str
    ) -> Iterator[tuple[str, list[str]]]:
        """Yield each row's character, and the `fewest` to `most` cells after it."""
        for bundled, lines in each_layer(self.pack, table, tabbed):
            for line in lines:
                character, *cells = line.words
                if not bundled:
                    if len(character) != 1 or not fewest <= len(cells) <= most:
                        raise line.error(f"expected one character and {wanted}, with tabs between them")
                    self._check_row(line, cells)
                yield character.lower(), cells

    def _check_row(self, line: Line, cells: list[str]) -> None:
        try:
            self.check_spoken(" ".join(cells))
        except RomvoxError as error:
            raise line.error(str(error)) from None


def is_letter(character: str) -> bool:
    """Marks count, because some scripts write their vowels with them."""
    return unicodedata.category(character)[0] in "LM" and character == character.lower()
