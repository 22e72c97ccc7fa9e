"""Greek words to phones, stress, syllables and word classes."""

from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from romvox.languages.el import classes
from romvox.languages.el.spelling import FOLDER
from romvox.languages.el.stress import restore_tonos
from romvox.languages.el.synizesis import GLIDE, mark_glides
from romvox.phones import VOWELS
from romvox.text.orthography import words
from romvox.text.rules import Firing, RuleSet
from romvox.text.syllables import split_stress, syllable_starts
from romvox.text.word import Pronunciation, Sentence, Word, WordClass

PHONES = words("a e i o u j p b t d k g c ɟ ts dz f v θ ð s z x ɣ ç ʝ m n ɲ ŋ l ʎ r")
RULES = RuleSet.load(FOLDER / "letters.rules")
_CACHED_WORDS = 30_000
_LONGEST_WORD = 64  # anything longer is no word, and is kept out of the cache

CLUSTERS = (
    {(first, second) for first in "pbtdkgfvθðxɣ" for second in ("l", "r", "n", "ç", "ʝ")}
    | {(first, second) for first in "sfx" for second in "ptkcfθxç"}
    | {("p", "s"), ("k", "s"), ("p", "t"), ("k", "t"), ("z", "m"), ("z", "v"), ("v", "ɣ"), ("m", "ɲ")}
)
_ELIDED = {"γι": f"γ{GLIDE}", "κι": f"κ{GLIDE}", "κ": f"κ{GLIDE}"}  # before a vowel
# The final ν of these takes the place of a stop after it, and voices it: τον πατέρα, δεν ξέρω.
_ASSIMILATING = words("τον την στον στην δεν μην αν σαν έναν")
_NASAL_AND_STOP = {"p": ("m", "b"), "t": ("n", "d"), "ts": ("n", "dz"), "k": ("ŋ", "g"), "c": ("ŋ", "ɟ")}
_VOICING_S = words("b d g ɟ v ð ɣ ʝ z m n ɲ l ʎ r")


def pronounce(sentence: Sentence) -> None:
    """Fill in the pronunciation of each word that has none."""
    own = []
    for index, word in enumerate(sentence):
        if word.pronunciation is None:
            found = _cached(word.text) if len(word.text) <= _LONGEST_WORD else _pronunciation(word.text)
            if found.word_class is not WordClass.CONTENT:
                found = classes.in_context(found, sentence, index)
            word.pronunciation = found
            own.append(index)
    for first, second in pairwise(own):
        if second == first + 1 and not sentence[first].punctuation and not sentence[first].pause_s:
            _join(sentence[first], sentence[second])


def explain(word: str, pronunciation: Pronunciation | None = None) -> list[Firing]:
    """Return the rules that give `word` its phones when it stands alone. A stressed phone starts with ˈ."""
    return RULES.explain("-".join(_respelled(word)))


def _respelled(word: str) -> list[str]:
    return [mark_glides(restore_tonos(part)).replace("ς", "σ") for part in word.split("-")]


def _pronunciation(word: str) -> Pronunciation:
    # Of two accents the second is the stronger: "ο δάσκαλός μας".
    phones, stress = split_stress([phone for part in _respelled(word) for phone in RULES.apply(part)])
    if not phones:
        return Pronunciation(("e",), 0)  # a word is never dropped
    return Pronunciation(phones, stress, syllable_starts(phones, CLUSTERS), *classes.classify(word))


_cached = lru_cache(maxsize=_CACHED_WORDS)(_pronunciation)


def _join(word: Word, following: Word) -> None:
    """Make the changes that sounds undergo across the edge between two words."""
    left, right = word.pronunciation, following.pronunciation
    assert left
    assert right
    last, first = left.phones[-1], right.phones[0]
    if last == "s" and first in _VOICING_S:
        word.pronunciation = _with_phone(left, -1, "z")
    elif word.text in _ASSIMILATING and first in _NASAL_AND_STOP:
        nasal, stop = _NASAL_AND_STOP[first]
        word.pronunciation = _with_phone(left, -1, nasal)
        following.pronunciation = _with_phone(right, 0, stop)
    elif word.text in _ELIDED and first in VOWELS:
        word.pronunciation = replace(left, phones=tuple(RULES.apply(_ELIDED[word.text])), stress=-1)


@lru_cache(maxsize=4096)
def _with_phone(pronunciation: Pronunciation, index: int, phone: str) -> Pronunciation:
    phones = list(pronunciation.phones)
    phones[index] = phone
    return replace(pronunciation, phones=tuple(phones))
