"""Word classes, and which function words are said without their stress, in any language."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from romvox.text.tables import read_rows
from romvox.text.word import Pronunciation, Sentence, WordClass

CONTENT = (WordClass.CONTENT, False)
_MOST_OPENERS = 3  # "și de la cine"


class FunctionWords:
    """A list of `class: word word ...` lines. A word is weak unless it starts with an apostrophe."""

    def __init__(self, path: Path) -> None:
        self.listed = {
            word.lstrip("'"): (WordClass(label), word[0] != "'")
            for label, words in read_rows(path).items()
            for word in words
        }
        self._openers = frozenset(
            word
            for word, (word_class, _) in self.listed.items()
            if word_class in (WordClass.PREPOSITION, WordClass.CONJUNCTION)
        )

    def classify(self, word: str) -> tuple[WordClass, bool]:
        """Return a word's usual class, and whether it is weak."""
        return self.listed.get(word, CONTENT)

    def in_context(self, usual: Pronunciation, sentence: Sentence, index: int) -> Pronunciation:
        """Settle what only the sentence can tell about a function word."""
        word = sentence[index]
        is_last = index == len(sentence) - 1
        if usual.word_class is WordClass.QUESTION:
            if is_last or (sentence[-1].punctuation in ("?", "!") and self._opens_clause(sentence, index)):
                return recast(usual, WordClass.QUESTION, False)
            return recast(usual, WordClass.SUBORDINATOR, usual.weak and not word.punctuation)
        if usual.weak and (is_last or word.punctuation):  # nothing follows for it to lean on
            joins = usual.word_class in (WordClass.CONJUNCTION, WordClass.SUBORDINATOR)
            return recast(usual, usual.word_class if joins else WordClass.CONTENT, False)
        return usual

    def _opens_clause(self, sentence: Sentence, index: int) -> bool:
        for word in reversed(sentence[max(0, index - _MOST_OPENERS) : index]):
            if word.punctuation:
                return True
            if word.text not in self._openers:
                return False
        return index <= _MOST_OPENERS


@lru_cache(maxsize=1024)
def recast(usual: Pronunciation, word_class: WordClass, weak: bool) -> Pronunciation:
    return replace(usual, word_class=word_class, weak=weak)
