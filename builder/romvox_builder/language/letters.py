"""What can be told from a language's letters: whether it can be read at all, and a guess at its sounds."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from anyascii import anyascii

from romvox.errors import RomvoxError
from romvox.phones import STRESS, VARIANT, is_vowel
from romvox.text.dictionary.letter_to_sound import letters_of
from romvox.text.scripts import script_of
from romvox_builder.language.letter_to_sound import Graphone

UNSPACED_SCRIPTS = {"Cjk": "Chinese", "Hiragana": "Japanese", "Katakana": "Japanese"} | {
    name: name for name in ("Thai", "Lao", "Khmer", "Myanmar", "Tibetan", "Javanese", "Balinese")
}
MAX_UNSPACED_SHARE = 0.3  # of the letters
STRESS_ACCENTS = "\u0301\u0300"
# What a letter's Latin transliteration most often stands for, where that is not the same letter of the IPA.
_SOUNDS = {
    "sh": "ʃ", "shch": "ʃ", "zh": "ʒ", "ch": "tʃ", "kh": "x", "gh": "ɣ", "th": "θ", "dh": "ð", "ph": "f",
    "ts": "ts", "dz": "dz", "dzh": "dʒ", "ng": "ŋ", "ss": "s", "c": "k~c", "q": "k~q", "x": "s~x", "y": "i~y",
}  # fmt: skip


def refuse_unspaced(words: Iterable[str], name: str) -> None:
    """Refuse `words` that are mostly in a script which puts no spaces between words."""
    scripts: Counter[str] = Counter()
    for letter, count in Counter("".join(words)).items():
        scripts[UNSPACED_SCRIPTS.get(script_of(letter), "")] += count
    if scripts.total() - scripts[""] > MAX_UNSPACED_SHARE * scripts.total():
        script = max((each for each in scripts if each), key=scripts.__getitem__)
        raise RomvoxError(
            f"{name}: {script} writing has no spaces between words, and ROMVOX cannot read it yet"
        )


def guessed_graphones(word: str) -> list[Graphone]:
    """Return a word with a phone for each letter. Letters that may sound different get different phones."""
    return [(letter, _guess(letter)) for letter in letters_of(word)]


def _guess(letter: str) -> tuple[str, ...]:
    bare, *marks = list(unicodedata.normalize("NFD", letter))
    if marks and marks[-1] in STRESS_ACCENTS:
        plain = _guess(unicodedata.normalize("NFC", "".join([bare, *marks[:-1]])))
        if plain and is_vowel(plain[-1]):
            return (*plain[:-1], STRESS + plain[-1])
    latin = "".join(filter(str.isalpha, anyascii(letter).lower()))
    if not latin:
        return ()
    if len(latin) == 2 and latin[0] == "y" and is_vowel(latin[1]):
        return "j", latin[1]
    phone = _SOUNDS.get(latin) or _SOUNDS.get(latin[0], latin[0])
    is_own = script_of(letter) == "Latin" and not letter.isascii()
    return (f"{phone.partition(VARIANT)[0]}{VARIANT}{letter}" if is_own or marks else phone,)
