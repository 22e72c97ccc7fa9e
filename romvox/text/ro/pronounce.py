"""Romanian words to phones, stress and syllables."""

import re
from functools import lru_cache
from pathlib import Path

from romvox.phones import VOWELS
from romvox.text.rules import RuleSet
from romvox.text.syllables import syllable_starts
from romvox.text.word import Pronunciation, Sentence

PHONES = frozenset("a e i o u ə ɨ j w e̯ o̯ ʲ p b t d k g c ɟ ts tʃ dʒ f v s z ʃ ʒ h m n l r".split())
_RULES = RuleSet.load(Path(__file__).with_name("letters.rules"))
_CLUSTERS = {(first, second) for first in "pbtdkgfvh" for second in "lr"}
_ACUTE = dict(zip("aeiouăâ", "áéíóúắấ", strict=True))
_STEM_END = re.compile(r"([aeiouăâ])[iu]?[^aeiouăâ]*(?:ului|ul|ilor|elor|urile|ele|ile|ii|ei|ea|[aeiuă])?$")


def pronounce(sentence: Sentence) -> None:
    """Fill in the pronunciation of each word that has none."""
    for word in sentence:
        if word.pronunciation is None:
            word.pronunciation = _pronounce(word.text)


@lru_cache(maxsize=20_000)
def _pronounce(text: str) -> Pronunciation:
    text = text.replace("î", "â").replace("-", "")
    if not set(text) & set(_ACUTE.values()) and (found := _STEM_END.search(text)):
        at = found.start()
        text = text[:at] + _ACUTE[text[at]] + text[at + 1 :]
    marked = _RULES.apply(text) or ["ə"]
    phones = tuple(phone.lstrip("ˈ") for phone in marked)
    stress = next((i for i, phone in enumerate(marked) if phone[0] == "ˈ"), -1)
    if stress < 0:
        stress = next((i for i, phone in enumerate(phones) if phone in VOWELS), -1)
    return Pronunciation(phones, stress, syllable_starts(phones, _CLUSTERS))
