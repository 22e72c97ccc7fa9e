"""What Romanian adds to the list of function words: hyphenated clitics, and the verb "to have"."""

from romvox.languages.ro.tables import FOLDER
from romvox.text.function_words import CONTENT, FunctionWords, recast
from romvox.text.word import Pronunciation, Sentence, WordClass

_WORDS = FunctionWords(FOLDER / "function_words.txt")
_ELIDED = {"într": "întru", "ntr": "întru", "dintr": "dintru", "printr": "printru", "c": "că", "dac": "dacă"}
_TO_HAVE = frozenset({"am", "ai", "au"})
_AFTER_AUXILIARY = frozenset({"mai", "fi", "și", "tot", "cam", "prea"})
_VERB_ENDINGS = ("t", "s", "t-o", "s-o", "ea")  # participles, and "am putea"


def classify(word: str) -> tuple[WordClass, bool]:
    """Return a word's usual class, and whether it is weak."""
    if "-" not in word:
        return _WORDS.classify(word)
    parts = [_ELIDED.get(part, part) for part in word.split("-") if part]
    if not parts or not all(part in _WORDS.listed for part in parts):
        return CONTENT
    if parts[0] == "și" and parts[-1] in ("a", "au", "ar", "o", "l"):
        return WordClass.PRONOUN, True
    word_class, _ = _WORDS.listed[parts[0]]
    return word_class, all(_WORDS.listed[part][1] for part in parts)


def in_context(usual: Pronunciation, sentence: Sentence, index: int) -> Pronunciation:
    """Settle what only the sentence can tell about a function word."""
    settled = _WORDS.in_context(usual, sentence, index)
    if settled.weak and sentence[index].text in _TO_HAVE:
        following = sentence[index + 1].text
        if following not in _AFTER_AUXILIARY and not following.endswith(_VERB_ENDINGS):
            return recast(usual, *CONTENT)  # "am o carte"
    return settled
