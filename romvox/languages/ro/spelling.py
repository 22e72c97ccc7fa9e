"""Marks on Romanian spelling. Each replaces one letter, so marked and plain words stay aligned."""

import re

VOWEL_LETTERS = "aeiouăâ"
STRESSED_LETTERS = "áéíóúắấ"
_ACUTE = dict(zip(VOWEL_LETTERS, STRESSED_LETTERS, strict=True)) | {"y": "í"}
# Graves mark full vowels and breves mark glides: see letters.rules.
_UNMARKED = str.maketrans(STRESSED_LETTERS + "èìòùĕĭŏŭ", VOWEL_LETTERS + "eioueiou")
_UNSTRESSED = str.maketrans(STRESSED_LETTERS, VOWEL_LETTERS)
_STRESSED = re.compile(f"[{STRESSED_LETTERS}]")


def with_stress(word: str, at: int) -> str:
    """Put an acute on the vowel at index `at`."""
    return f"{word[:at]}{_ACUTE.get(word[at], word[at])}{word[at + 1 :]}"


def stress_index(word: str) -> int:
    """Return where the first acute is, or -1."""
    found = _STRESSED.search(word)
    return found.start() if found else -1


def unmarked(text: str) -> str:
    """Return `text` without its acutes, graves and breves. Diacritics stay."""
    return text.translate(_UNMARKED)


def unstressed(text: str) -> str:
    """Return `text` without its acutes."""
    return text.translate(_UNSTRESSED)


def bare(word: str) -> str:
    """Return `word` as it is typed without diacritics."""
    return word.replace("ă", "a").replace("â", "a").replace("î", "i").replace("ș", "s").replace("ț", "t")
