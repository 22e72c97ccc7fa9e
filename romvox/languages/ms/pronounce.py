"""Malay words to phones, stress, syllables and word classes."""

from functools import lru_cache
from pathlib import Path

from romvox.languages.ms.morphology import respell_halves
from romvox.phones import VOWELS
from romvox.text.function_words import FunctionWords
from romvox.text.rules import EDGE, Firing, RuleSet
from romvox.text.syllables import syllable_starts
from romvox.text.word import Pronunciation, Sentence, WordClass

PHONES = frozenset(
    {"a", "e", "i", "o", "u", "ə", "j", "w", "p", "b", "t", "d", "k", "g", "ʔ", "tʃ", "dʒ"}
    | {"f", "v", "s", "z", "ʃ", "x", "ɣ", "h", "m", "n", "ɲ", "ŋ", "l", "r"}
)
RULES = RuleSet.load(Path(__file__).with_name("letters.rules"))
_FUNCTION_WORDS = FunctionWords(Path(__file__).with_name("function_words.txt"))
_CLUSTERS = {(first, second) for first in "pbtdkgf" for second in "lr"}
_CACHED_WORDS = 30_000
_LONGEST_WORD = 64  # anything longer is no word, and is kept out of the cache


def pronounce(sentence: Sentence) -> None:
    """Fill in the pronunciation of each word that has none."""
    for index, word in enumerate(sentence):
        if word.pronunciation is None:
            usual = _cached(word.text) if len(word.text) <= _LONGEST_WORD else _pronunciation(word.text)
            is_content = usual.word_class is WordClass.CONTENT
            word.pronunciation = usual if is_content else _FUNCTION_WORDS.in_context(usual, sentence, index)


def explain(word: str, pronunciation: Pronunciation | None = None) -> list[Firing]:
    """Return the rules that give `word` its phones, in order. They read it as respelled with its affixes."""
    return RULES.explain(EDGE.join(respell_halves(word)))


def _pronunciation(word: str) -> Pronunciation:
    phones: list[str] = []
    last_half = 0
    for half in respell_halves(word):
        sounds = RULES.apply(half)
        if not VOWELS.isdisjoint(sounds):
            last_half = len(phones)
        phones += sounds
    phones = phones or ["ə"]  # a word is never dropped
    return Pronunciation(
        tuple(phones), _stress(phones, last_half), _syllables(phones), *_FUNCTION_WORDS.classify(word)
    )


_cached = lru_cache(maxsize=_CACHED_WORDS)(_pronunciation)


def _stress(phones: list[str], start: int) -> int:
    """The last vowel but one, unless that is a schwa and the last is not."""
    vowels = [index for index in range(start, len(phones)) if phones[index] in VOWELS][-2:]
    return next((index for index in vowels if phones[index] != "ə"), vowels[0] if vowels else -1)


def _syllables(phones: list[str]) -> tuple[int, ...]:
    """A glide opens a syllable as any other consonant does, with none before it: rak.yat."""
    return syllable_starts(["h" if phone in ("j", "w") else phone for phone in phones], _CLUSTERS)
