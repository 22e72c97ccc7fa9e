"""Respell a foreign word for `letters.rules`, so that it takes Romanian endings and clitics like any other.

English has a dictionary. The other languages have rules in `borrowed/`, which give Romanian phones.
"""

import re
import unicodedata
from functools import cache

from romvox.languages.ro.english import STRESS, say_english, stress_and_vowels
from romvox.languages.ro.origins import ENGLISH, PLAIN
from romvox.languages.ro.spelling import with_stress
from romvox.packs import Pack
from romvox.text.rules import RuleSet

# fmt: off
_VOWELS = {"a": "a", "e": "è", "i": "ì", "o": "ò", "u": "ù", "ə": "ă"}
_CONSONANTS = {
    "j": "ĭ", "w": "ŭ", "e̯": "ĕ", "ʃ": "ș", "ʒ": "j", "ts": "ț", "tʃ": "č", "dʒ": "ǧ", "g": "ġ", "h": "ħ",
    "ɟ": "gh", "c": "k",
}
# fmt: on
_CAPITALISED_PART = re.compile("[A-Z][a-z]+|[a-z]+")
_WEAK_ENDING = re.compile(r"(?:[oe][vw]|e[rnl]|[aeiou]s|on|i[cć]|[ie]k|ez)$")  # of a name, after its stress
_WEAK_GERMAN_PREFIX = re.compile("(?:ge|ver|zer)[^aeiour].*[aeiouäöü]")


def respell_foreign(written: str, origin: str, pack: Pack) -> str:
    """Return a word of the language `origin`, which has no hyphen, in letters that have one sound each."""
    word = written.lower()
    if origin == ENGLISH:
        parts = _CAPITALISED_PART.findall(_ascii(word if written.isupper() else written))
        is_whole = "".join(parts).lower() == _ascii(word)
        marked = say_english([part.lower() for part in parts] if is_whole and parts else [_ascii(word)])
    else:
        rules = _rules(pack, origin)
        marked = rules.apply("".join(c if c in rules.letters else _ascii(c) for c in word))
    phones = [phone.lstrip(STRESS) for phone in marked]
    letters = [_VOWELS.get(phone) or _CONSONANTS.get(phone, phone) for phone in phones]
    if vowels := [at for at, phone in enumerate(phones) if phone in _VOWELS]:
        given = [at for at in vowels if marked[at][0] == STRESS]
        at = given[-1] if given else vowels[max(0, len(vowels) - 1 - _from_end(word, origin, len(vowels)))]
        letters[at] = with_stress(phones[at].replace("ə", "ă"), 0)
    return "".join(letters).replace("ts", "ț")


def _from_end(word: str, origin: str, vowels: int) -> int:
    """Return how many vowels follow the stressed one."""
    if origin == "fr":
        return 0
    if origin in ("hu", "de", ENGLISH):
        return vowels - 1 - (origin == "de" and bool(_WEAK_GERMAN_PREFIX.match(word)))
    if origin == PLAIN and (listed := stress_and_vowels(word)):
        stressed, count = listed
        if count == vowels or stressed == 0:
            return vowels - 1 - stressed
        return min(count - 1 - stressed, vowels - 1)
    if origin == "es":
        return word[-1] in "aeiouns"
    if origin == PLAIN and word.endswith(("ia", "io", "ova", "eva")):
        return 2 - word.endswith(("ova", "eva"))
    return origin == "it" or word[-1] in "aeiouy" or bool(_WEAK_ENDING.search(word))


@cache
def _rules(pack: Pack, origin: str) -> RuleSet:
    return RuleSet.of_pack(pack, *(f"borrowed/{name}.rules" for name in dict.fromkeys((PLAIN, origin))))


def _ascii(text: str) -> str:
    return "".join(
        filter(str.isalpha, unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode())
    )
