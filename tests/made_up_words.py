"""A language with a known spelling, to learn from."""

import itertools
import random

_VOWELS = {"a": "a", "e": "e", "i": "i", "o": "o", "ou": "u"}
_CONSONANTS = {letter: letter for letter in "ptmnlrsdv"} | {"ch": "ʃ", "x": "k s", "h": "", "c": "k"}


def words(count, stress=""):
    """Return words and their phones. A c before e or i is /s/, and `stress` marks the last vowel but one."""
    chance, found = random.Random(1), {}
    while len(found) < count:
        syllables = [
            (chance.choice([*_CONSONANTS]), chance.choice([*_VOWELS])) for _ in range(chance.randint(2, 4))
        ]
        phones = [
            [
                "s" if c == "c" and v in "ei" else _CONSONANTS[c],
                stress * (n == len(syllables) - 2) + _VOWELS[v],
            ]
            for n, (c, v) in enumerate(syllables)
        ]
        found["".join(itertools.chain(*syllables))] = " ".join(" ".join(itertools.chain(*phones)).split())
    return found


def write_dictionary(path, entries):
    path.write_text("".join(f"{word}\t{phones}\n" for word, phones in entries), encoding="utf-8")
    return path
