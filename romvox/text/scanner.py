"""The tokeniser and sentence splitter that every language shares."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from romvox.text.lexicon import Lexicon
from romvox.text.orthography import Orthography
from romvox.text.reading import Place
from romvox.text.word import Pronunciation, Sentence, Word

if TYPE_CHECKING:
    from romvox.text.tokens import TokenReader

MAX_SENTENCE_WORDS = 80
_STRENGTH = {mark: rank for rank, mark in enumerate(["", *"(),—:;….!?"])}
_CLOSING = frozenset(".!?")
_LONGEST_UNKNOWN_ABBREVIATION = 5


class Scanner:
    """Turns a cleaned passage into sentences. It reads plain words itself, and `TokenReader` the rest."""

    def __init__(self, orthography: Orthography, lexicon: Lexicon) -> None:
        self._orthography, self._lexicon = orthography, lexicon
        lower = orthography.letters
        part = f"[{lower}{lower.upper()}][{lower}]{{0,30}}"
        self._plain = re.compile(rf"\s*(?:({part}(?:-[{lower}]{{1,20}}){{0,3}})([,;:.!?]?)(?!\S)|(?=\S))")
        self._vowels = frozenset(orthography.vowels)

    @cached_property
    def tokens(self) -> "TokenReader":
        from romvox.text.tokens import TokenReader

        return TokenReader(self._orthography, self._lexicon)

    def sentences(self, text: str, skipped: Callable[[str], None]) -> Iterator[Sentence]:
        """Offsets are into `text`. `skipped` is told each character that cannot be spoken."""
        words: Sentence = []
        written: Sentence = []
        position, closed = 0, False
        match, has_no_vowel, listed = self._plain.match, self._vowels.isdisjoint, self._lexicon.first_words
        letter_words = self._orthography.letter_words
        while found := match(text, position):
            position = found.end()
            source, mark = found.groups("")
            word, start = source.lower(), position - len(mark) - len(source)
            if (
                (len(word) > 1 or source in letter_words)
                and not has_no_vowel(word)
                and not (
                    (word in listed or "-" in word) and self._is_special(source, text, position - len(mark))
                )
            ):
                if closed or len(words) >= MAX_SENTENCE_WORDS:
                    yield self._take(words, written, closed)
                if mark == "." and words and _is_unknown_abbreviation(text, words[0].start, word, position):
                    mark = ""
                new = Word(word, start, start + len(source), mark)
                words.append(new)
                written.append(new)
                closed = mark in _CLOSING
                continue
            spoken, position, is_written = self.tokens.read(
                Place(text, start, [] if closed else words), skipped
            )
            for token in spoken.split():
                if token not in _STRENGTH:
                    if closed or len(words) >= MAX_SENTENCE_WORDS:
                        yield self._take(words, written, closed)
                    words.append(self.word(token, start, position))
                    if is_written:
                        written.append(words[-1])
                    closed = False
                elif words:
                    words[-1].punctuation = max(words[-1].punctuation, token, key=_STRENGTH.__getitem__)
                    closed = (
                        closed or token in _CLOSING or (token == "…" and _capital_follows(text, position))
                    )
        if words:
            yield self._take(words, written, True)

    def _is_special(self, source: str, text: str, end: int) -> bool:
        return source in self._orthography.special_words or self._lexicon.may_start(source.lower(), text, end)

    def word(self, token: str, start: int, end: int) -> Word:
        """Make the word for one token of a `Reading`."""
        text, _, ipa = token.partition("/")
        return Word(text, start, end, "", _parsed(ipa, self._orthography.phones) if ipa else None)

    def _take(self, words: Sentence, written: Sentence, whole: bool) -> Sentence:
        """Remove a sentence from `words`: all of them, or of too many those up to a late pause."""
        self._orthography.restore(written)
        written.clear()
        count = len(words)
        if not whole:
            count = next((n for n in range(count, count // 3, -1) if words[n - 1].punctuation), count)
            words[count - 1].punctuation = words[count - 1].punctuation or ","
        sentence = words[:count]
        del words[:count]
        return sentence


@lru_cache(maxsize=4096)
def _parsed(ipa: str, phones: frozenset[str]) -> Pronunciation:
    from romvox.text.ipa import parse_ipa

    return parse_ipa(ipa, phones)


def _is_unknown_abbreviation(text: str, sentence_start: int, word: str, end: int) -> bool:
    """A writer who starts sentences with a capital has not ended one before a small letter."""
    return (
        len(word) <= _LONGEST_UNKNOWN_ABBREVIATION
        and text[end + 1 : end + 2].islower()
        and text[end + 2 : end + 3] != ")"
        and text[sentence_start].isupper()
    )


def _capital_follows(text: str, position: int) -> bool:
    return text[position : position + 12].lstrip(" \n\"'„“”«»—–-")[:1].isupper()
