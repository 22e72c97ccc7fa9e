"""English words in Romanian phones, as a newsreader says them.

The sounds come from the English language folder. A Romanian keeps more of the spelling than they do: a weak
vowel is said as it is written, and so is the o of "hot". So each phone is first matched with its letters.
"""

import re
from collections.abc import Sequence
from functools import cache

from romvox.packs import load_pack
from romvox.text.dictionary.pronouncer import DictionaryPronouncer
from romvox.text.pronouncer import load_pronouncer

STRESS = "ˈ"
# fmt: off
_VOWELS = {
    "i": "i", "ɪ": "i", "eɪ": "e j", "ɛ": "e", "æ": "e", "ɑ": "a", "ɔ": "o", "oʊ": "o", "ʊ": "u", "u": "u",
    "ʌ": "a", "ə": "ə", "ɝ": "ə r", "ɚ": "ə r", "aɪ": "a j", "aʊ": "a w", "ɔɪ": "o j",
}
_CONSONANTS = {"ɹ": "r", "θ": "t", "ð": "d", "ŋ": "n"}
# The letters that a consonant's spelling may start with, if they are not just its own symbol.
_LETTERS = {
    "ɹ": "r", "θ": "t", "ð": "t", "ŋ": "n", "k": "kcqx", "s": "scxz", "z": "zsx", "ʃ": "stcx", "ʒ": "szgj",
    "tʃ": "ct", "dʒ": "jgd", "f": "fpg", "j": "yij", "w": "wuo", "v": "vfw", "g": "gx", "t": "td",
}
# fmt: on
_LONGEST_SPELLING = 4  # "ough"
_SHORTEST_PART = 3  # of a compound that the dictionary lacks
_BROAD_A = re.compile("a(?:ss|st|sk|sp|ft|nce|nch|lf|th$)")  # "class", as in Britain
_WEAK_PREFIX = re.compile("(?:re|de|be|pre)$")


@cache
def _english() -> DictionaryPronouncer:
    pronouncer = load_pronouncer(load_pack("en"))
    assert isinstance(pronouncer, DictionaryPronouncer)
    return pronouncer


def is_in_dictionary(word: str) -> bool:
    """Tell whether the English dictionary lists a word."""
    return bool(_english().look_up(word))


def stress_and_vowels(word: str) -> tuple[int, int] | None:
    """Return which of a word's vowels is stressed and how many it has, if the English dictionary lists it."""
    for marked, _ in _english().look_up(word)[:1]:
        stresses = [phone[0] == STRESS for phone in marked if phone.lstrip(STRESS) in _VOWELS]
        return (stresses.index(True), len(stresses)) if any(stresses) else None
    return None


def say_english(parts: Sequence[str]) -> list[str]:
    """Return the Romanian phones of a word, given in the parts that its capitals show, with ˈ on one."""
    whole = "".join(parts)
    parts = [whole] if is_in_dictionary(whole) else _halves(whole) if len(parts) == 1 else parts
    said = [_adapted(part, _english().variants(part)[0].marked) for part in parts]
    return [*said[0], *(phone.lstrip(STRESS) for part in said[1:] for phone in part)]


def _halves(word: str) -> list[str]:
    """Return the two listed words that a word is made of, the most even first, or else the word."""
    cuts = sorted(range(_SHORTEST_PART, len(word) - _SHORTEST_PART), key=lambda at: abs(2 * at - len(word)))
    halves = ([word[:at], word[at:]] for at in cuts)
    return next((pair for pair in halves if all(map(is_in_dictionary, pair))), [word])


def _adapted(word: str, marked: Sequence[str]) -> list[str]:
    phones = [phone.lstrip(STRESS) for phone in marked]
    said: list[str] = []
    for index, (start, end) in enumerate(_spans(word, phones)):
        phone, following = phones[index], phones[index + 1 : index + 2]
        if phone in _VOWELS:
            is_stressed = marked[index][0] == STRESS
            sounds = _vowel(phone, word[:start], word[start:end], word[end:], is_stressed).split()
            at = sounds[0] == "j"
            sounds[at] = STRESS * is_stressed + sounds[at]
            said += sounds[1:] if at and said[-1:] == ["j"] else sounds
        elif phone == "ŋ" and following not in (["g"], ["k"]):
            said += ["n", "g"]
        elif phone == "z" and word[start:] in ("s", "es") and phones[index - 1] not in _VOWELS:
            said.append("s")
        elif phone != "r" or said[-1:] != ["r"]:
            said.append(_CONSONANTS.get(phone, phone))
    return said


def _vowel(phone: str, before: str, letters: str, after: str, is_stressed: bool) -> str:
    """Return the Romanian phones for an English vowel that is spelled `letters`."""
    vowels = letters.rstrip("rh")
    is_simple = vowels in ("a", "e", "i", "o", "u")
    if phone == "ɚ" and is_simple and vowels in "aeo":
        return f"{vowels} r"
    if phone in ("ə", "ɪ") and not is_stressed and is_simple:
        if vowels == "u":
            return "u" if phone == "ə" and before else "a" if phone == "ə" else "i"
        is_i = (vowels == "e" and _WEAK_PREFIX.match(before + "e")) or after == "ge"
        return "i" if is_i else vowels
    if phone == "æ" and (not is_stressed or _BROAD_A.match(letters + after) or after.endswith(tuple("aio"))):
        return "a"
    if phone == "ɑ" and (vowels[:1] == "o" or vowels in ("au", "aw") or before.endswith(("w", "wh", "qu"))):
        return "o"
    if phone == "oʊ" and vowels in ("ow", "owe"):
        return "o w"
    if phone == "u" and vowels in ("ew", "u", "ue", "eu") and before.endswith(("n", "t", "d")):
        return "j u"
    if phone == "i" and vowels == "ay":
        return "e j"
    return _VOWELS[phone]


def _spans(word: str, phones: Sequence[str]) -> list[tuple[int, int]]:
    """Return the letters that spell each phone, by the match that strains the spelling least."""
    best: dict[int, tuple[float, list[tuple[int, int]]]] = {0: (0.0, [])}
    for index, phone in enumerate(phones):
        reached: dict[int, tuple[float, list[tuple[int, int]]]] = {}
        for start, (strain, spans) in best.items():
            last = len(word) if index == len(phones) - 1 else min(len(word), start + _LONGEST_SPELLING)
            for end in range(start, last + 1):
                total = strain + _strain(phone, word[start:end])
                if end not in reached or total < reached[end][0]:
                    reached[end] = total, [*spans, (start, end)]
        best = reached
    return best[len(word)][1]


def _strain(phone: str, letters: str) -> float:
    if not letters:
        return 0.5 if phone in ("j", "w", "ə", "s", "z") else 2.0
    if phone in _VOWELS:
        own = "aeiouywr" if phone in "ɝɚ" else "aeiouyw"
        return sum(letter not in own for letter in letters) + 2.0 * (letters[0] not in own)
    extra = sum(0.9 if letter in "aeiouy" else 0.3 * (letter != letters[0]) for letter in letters[1:])
    return extra + 2.0 * (letters[0] not in _LETTERS.get(phone, phone))
