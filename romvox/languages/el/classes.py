"""The word-class parser: what the little words of a sentence are, by their neighbours.

The same forms serve as articles, as pronouns before a verb, and as possessives after a noun. Only
the last lean backwards, so a phrase may end after one and never before it.
"""

from romvox.languages.el.spelling import ACCENTED, FOLDER, bare, is_one_syllable
from romvox.text.function_words import CONTENT, FunctionWords, recast
from romvox.text.orthography import words
from romvox.text.word import Pronunciation, Sentence, WordClass

WORDS = FunctionWords(FOLDER / "function_words.txt")
_POSSESSIVES = words("μου σου μας σας του της τους των")
_OBJECTS = words("με σε το τον την τη τα τις")  # they follow an imperative or a gerund: "δώσε το"
_ARTICLE_ENDINGS = {
    "του": ("ου", "ού", "ος", "ός", "η", "ή", "α", "ά", "ους"),
    "της": ("ης", "ής", "ας", "άς", "ως", "ου", "ού"),
    "τους": ("ους", "ούς", "ες", "ές", "εις", "είς"),
    "των": ("ων", "ών"),
}
_VERB_ENDINGS = (
    "ω", "ώ", "ει", "εί", "εις", "είς", "ουμε", "ούμε", "αμε", "ετε", "είτε", "ατε", "ουν", "ούν", "αν", "σε",
    "ξε", "ψε", "κε", "ζε", "νε", "γε", "πε", "λε", "ρε", "ται", "μαι", "σαι",
)  # fmt: skip
_NOUN_OPENERS = (WordClass.DETERMINER, WordClass.PREPOSITION)


def classify(word: str) -> tuple[WordClass, bool]:
    """Return a word's usual class, and whether it is weak. Old spellings accent even "τό" and "νά"."""
    return WORDS.listed.get(word) or (WORDS.classify(bare(word)) if is_one_syllable(word) else CONTENT)


def in_context(usual: Pronunciation, sentence: Sentence, index: int) -> Pronunciation:
    """Settle what only the sentence can tell about a function word."""
    word = sentence[index]
    if _leans_back(sentence, index):
        return recast(usual, WordClass.ENCLITIC, True)
    following = "" if word.punctuation or index + 1 == len(sentence) else sentence[index + 1].text
    if usual.word_class in _NOUN_OPENERS and following.endswith(_VERB_ENDINGS):
        is_object = word.text in _OBJECTS or word.text in _POSSESSIVES
        return recast(usual, WordClass.PRONOUN, True) if is_object else usual
    return WORDS.in_context(usual, sentence, index)


def _leans_back(sentence: Sentence, index: int) -> bool:
    word = sentence[index]
    if not index or (word.text not in _POSSESSIVES and word.text not in _OBJECTS):
        return False
    host = sentence[index - 1]
    if host.punctuation or not host.pronunciation:
        return False
    is_last = bool(word.punctuation) or index + 1 == len(sentence)
    if host.pronunciation.word_class is not WordClass.CONTENT:
        return is_last and host.pronunciation.word_class is WordClass.ENCLITIC  # "δώσε μου το"
    if is_last or sum(map(ACCENTED.__contains__, host.text)) > 1:  # "ο δάσκαλός μας"
        return True
    if word.text in _OBJECTS:
        return False
    following = sentence[index + 1].text
    if classify(following)[0] is not WordClass.CONTENT:
        return True
    if following.endswith(_VERB_ENDINGS):
        # A noun's article makes "ο αδελφός της είπε" likelier to be "her brother said".
        return index > 1 and classify(sentence[index - 2].text)[0] in _NOUN_OPENERS
    return not following.endswith(_ARTICLE_ENDINGS.get(word.text, ()))
