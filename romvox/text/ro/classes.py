"""Word classes, and which function words are said without their stress."""

from dataclasses import replace
from functools import lru_cache

from romvox.text.ro.tables import read_rows
from romvox.text.word import Pronunciation, Sentence, WordClass

_CONTENT = (WordClass.CONTENT, False)
_FUNCTION_WORDS = {
    word.lstrip("'"): (WordClass(label), word[0] != "'")
    for label, words in read_rows("function_words.txt").items()
    for word in words
}
_ELIDED = {"într": "întru", "ntr": "întru", "dintr": "dintru", "printr": "printru", "c": "că", "dac": "dacă"}
_OPENERS = frozenset(
    word
    for word, (word_class, _) in _FUNCTION_WORDS.items()
    if word_class in (WordClass.PREPOSITION, WordClass.CONJUNCTION)
)
_MOST_OPENERS = 3  # "și de la cine"
_TO_HAVE = frozenset({"am", "ai", "au"})
_AFTER_AUXILIARY = frozenset({"mai", "fi", "și", "tot", "cam", "prea"})
_VERB_ENDINGS = ("t", "s", "t-o", "s-o", "ea")  # participles, and "am putea"


def classify(word: str) -> tuple[WordClass, bool]:
    """Return a word's usual class, and whether it is weak."""
    if "-" not in word:
        return _FUNCTION_WORDS.get(word, _CONTENT)
    parts = [_ELIDED.get(part, part) for part in word.split("-") if part]
    if not parts or not all(part in _FUNCTION_WORDS for part in parts):
        return _CONTENT
    if parts[0] == "și" and parts[-1] in ("a", "au", "ar", "o", "l"):
        return WordClass.PRONOUN, True
    word_class, _ = _FUNCTION_WORDS[parts[0]]
    return word_class, all(_FUNCTION_WORDS[part][1] for part in parts)


def in_context(usual: Pronunciation, sentence: Sentence, index: int) -> Pronunciation:
    """Settle what only the sentence can tell about a function word."""
    word = sentence[index]
    is_last = index == len(sentence) - 1
    if usual.word_class is WordClass.QUESTION:
        if is_last or (sentence[-1].punctuation in ("?", "!") and _opens_clause(sentence, index)):
            return _recast(usual, WordClass.QUESTION, False)
        return _recast(usual, WordClass.SUBORDINATOR, usual.weak and not word.punctuation)
    if not usual.weak:
        return usual
    if is_last or word.punctuation:  # nothing follows for it to lean on
        joins = usual.word_class in (WordClass.CONJUNCTION, WordClass.SUBORDINATOR)
        return _recast(usual, usual.word_class if joins else WordClass.CONTENT, False)
    if word.text in _TO_HAVE:
        following = sentence[index + 1].text
        if following not in _AFTER_AUXILIARY and not following.endswith(_VERB_ENDINGS):
            return _recast(usual, *_CONTENT)  # "am o carte"
    return usual


def _opens_clause(sentence: Sentence, index: int) -> bool:
    for word in reversed(sentence[max(0, index - _MOST_OPENERS) : index]):
        if word.punctuation:
            return True
        if word.text not in _OPENERS:
            return False
    return index <= _MOST_OPENERS


@lru_cache(maxsize=1024)
def _recast(usual: Pronunciation, word_class: WordClass, weak: bool) -> Pronunciation:
    return replace(usual, word_class=word_class, weak=weak)
