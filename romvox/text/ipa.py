"""Pronunciations written in IPA, as in lexicon files, SSML and `romvox text`."""

import unicodedata
from collections.abc import Collection
from itertools import pairwise

from romvox.errors import Report, RomvoxError
from romvox.phones import LONG, MARKS, STRESS, SYLLABIC, Manner, is_vowel, sound_of
from romvox.text.word import Pronunciation

MAX_PHONES = 200
_STRESS_MARKS = STRESS + "'"
_SYLLABLE_MARKS = ".ˌ -"
_IGNORED = "/[]()ˑ‿\u0361\u035c\u032a"  # brackets, ties and fine detail
_LENGTH = LONG + SYLLABIC  # these count only in a language that has phones with them
# How dictionaries write a sound, or a sound near it, when the language has no such phone of its own.
_NEAR = {
    "ɡ": "g", "ʦ": "ts", "ʧ": "tʃ", "ʤ": "dʒ", "i̯": "j", "u̯": "w", "e̯": "j", "o̯": "w", "ʲ": "j",
    "ɾ": "r", "ɹ": "r", "ʁ": "r", "ŋ": "n", "ɱ": "m", "ɫ": "l", "x": "h", "ç": "h", "c": "k", "ɟ": "g",
    "ɛ": "e", "æ": "e", "ɔ": "o", "ɒ": "o", "ɪ": "i", "ʊ": "u", "ɑ": "a", "ɐ": "a", "ʌ": "a", "ɜ": "ə",
}  # fmt: skip


def parse_ipa(text: str, phones: Collection[str], guessed: Report | None = None) -> Pronunciation:
    """Read IPA such as "ˈflo̯a.re". With no stress mark, the last vowel but one is stressed.

    A phone that the language lacks is refused, unless `guessed` is there to be told of its nearest.
    """
    symbols: list[str] = []
    marked: list[int] = []
    stress_from = None
    spelling = "".join(c for c in unicodedata.normalize("NFC", text) if c not in _IGNORED)
    position, longest = 0, max(2, *map(len, phones))
    while position < len(spelling):
        character = spelling[position]
        if character in _STRESS_MARKS + _SYLLABLE_MARKS:
            marked.append(len(symbols))
            if character in _STRESS_MARKS and stress_from is None:
                stress_from = len(symbols)
            position += 1
            continue
        for length in range(longest, 0, -1):
            written = spelling[position : position + length]
            symbol = written if written in phones else _NEAR.get(written)
            if symbol is not None and symbol in phones:
                break
        else:
            symbol = None
        if symbol is None and (character in _LENGTH or (guessed and symbols and character in MARKS)):
            position += 1
            continue
        if symbol is None:
            symbol = _nearest(character, phones) if guessed else None
            if symbol is None or guessed is None:
                raise RomvoxError(f"unknown phone {character!r} in {text[:40]!r}")
            guessed(f"the phone {character} of {text[:40]!r} is said as {symbol}")
        symbols.append(symbol)
        position += len(written)
        if len(symbols) > MAX_PHONES:
            raise RomvoxError(f"a pronunciation has at most {MAX_PHONES} phones")
    if not symbols:
        raise RomvoxError("the pronunciation has no phones")
    vowels = [i for i, symbol in enumerate(symbols) if is_vowel(symbol)]
    if not vowels:
        return Pronunciation(tuple(symbols))
    if stress_from is None:
        stress = vowels[-2:][0]
    else:
        stress = next((i for i in vowels if i >= stress_from), vowels[-1])
    return Pronunciation(tuple(symbols), stress, _syllables(symbols, vowels, marked))


def _nearest(symbol: str, phones: Collection[str]) -> str | None:
    from romvox.likeness import nearest_phone

    return nearest_phone(symbol.replace("ɡ", "g"), phones)


def _syllables(symbols: list[str], vowels: list[int], marked: list[int]) -> tuple[int, ...]:
    """Start a syllable where it was marked, or else at the consonant and glides before its vowel."""
    starts = [0]
    for previous, vowel in pairwise(vowels):
        start = vowel
        while (
            start - 1 > previous and (sound := sound_of(symbols[start - 1])) and sound.manner is Manner.GLIDE
        ):
            start -= 1
        starts.append(next((i for i in marked if previous < i <= vowel), max(start - 1, previous + 1)))
    return tuple(starts)


def format_ipa(pronunciation: Pronunciation) -> str:
    """Write the phones, with ˈ before the stressed syllable unless the word is weak."""
    phones, stress = pronunciation.phones, pronunciation.stress
    if stress < 0 or pronunciation.weak:
        return "".join(phones)
    start = max((i for i in pronunciation.syllables if i <= stress), default=0)
    while any(is_vowel(phone) for phone in phones[start:stress]):
        start += 1
    return "".join((*phones[:start], STRESS, *phones[start:]))
