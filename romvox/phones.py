"""What every stage may know about a speech sound, whatever the language.

A language's symbols are IPA: those of the chart, `SOUNDS`, and those that `sound_of` derives from them with
diacritics or by joining two. A voice or a corpus may have a phone set of its own, of which less is known.
"""

import unicodedata
from collections.abc import Collection, Mapping
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

PAUSE = "_"
STRESS = "ˈ"  # goes before a stressed syllable in IPA, and before a stressed vowel in rules and labels


class Manner(Enum):
    PAUSE = "pause"
    VOWEL = "vowel"
    GLIDE = "glide"
    LIQUID = "liquid"
    NASAL = "nasal"
    FRICATIVE = "fricative"
    AFFRICATE = "affricate"
    STOP = "stop"


class Sound(NamedTuple):
    manner: Manner
    voiced: bool
    back: float  # place of the narrowest point: 0 at the lips, 0.5 at the palate, 1 at the glottis
    high: float = 1.0  # tongue height: 0 open, 1 close
    rounded: bool = False
    # A derived sound is like one symbol of the chart, or a diphthong of two, and has some of `MARKS`.
    parts: tuple[str, ...] = ()
    marks: str = ""


SOUNDS: dict[str, Sound] = {
    PAUSE: Sound(Manner.PAUSE, False, 1.0, 0.5),
    "a": Sound(Manner.VOWEL, True, 0.7, 0.0),
    "e": Sound(Manner.VOWEL, True, 0.5, 0.55),
    "i": Sound(Manner.VOWEL, True, 0.45),
    "o": Sound(Manner.VOWEL, True, 0.8, 0.5, True),
    "u": Sound(Manner.VOWEL, True, 0.8, 1.0, True),
    "ə": Sound(Manner.VOWEL, True, 0.67, 0.45),
    "ɨ": Sound(Manner.VOWEL, True, 0.65, 0.9),
    "j": Sound(Manner.GLIDE, True, 0.45),
    "ʲ": Sound(Manner.GLIDE, False, 0.45),  # the short final i of "lupi"
    "w": Sound(Manner.GLIDE, True, 0.8, 1.0, True),
    "e̯": Sound(Manner.GLIDE, True, 0.5, 0.6),
    "o̯": Sound(Manner.GLIDE, True, 0.8, 0.6, True),
    "l": Sound(Manner.LIQUID, True, 0.25),
    "r": Sound(Manner.LIQUID, True, 0.3),
    "ʎ": Sound(Manner.LIQUID, True, 0.5),
    "m": Sound(Manner.NASAL, True, 0.0),
    "n": Sound(Manner.NASAL, True, 0.25),
    "ɲ": Sound(Manner.NASAL, True, 0.5),
    "ŋ": Sound(Manner.NASAL, True, 0.7),
    "f": Sound(Manner.FRICATIVE, False, 0.05),
    "v": Sound(Manner.FRICATIVE, True, 0.05),
    "θ": Sound(Manner.FRICATIVE, False, 0.15),
    "ð": Sound(Manner.FRICATIVE, True, 0.15),
    "s": Sound(Manner.FRICATIVE, False, 0.25),
    "z": Sound(Manner.FRICATIVE, True, 0.25),
    "ʃ": Sound(Manner.FRICATIVE, False, 0.4),
    "ʒ": Sound(Manner.FRICATIVE, True, 0.4),
    "ç": Sound(Manner.FRICATIVE, False, 0.55),
    "ʝ": Sound(Manner.FRICATIVE, True, 0.55),
    "x": Sound(Manner.FRICATIVE, False, 0.7),
    "ɣ": Sound(Manner.FRICATIVE, True, 0.7),
    "h": Sound(Manner.FRICATIVE, False, 0.85),
    "ts": Sound(Manner.AFFRICATE, False, 0.25),
    "dz": Sound(Manner.AFFRICATE, True, 0.25),
    "tʃ": Sound(Manner.AFFRICATE, False, 0.4),
    "dʒ": Sound(Manner.AFFRICATE, True, 0.4),
    "p": Sound(Manner.STOP, False, 0.0),
    "b": Sound(Manner.STOP, True, 0.0),
    "t": Sound(Manner.STOP, False, 0.25),
    "d": Sound(Manner.STOP, True, 0.25),
    "c": Sound(Manner.STOP, False, 0.58),
    "ɟ": Sound(Manner.STOP, True, 0.58),
    "k": Sound(Manner.STOP, False, 0.7),
    "g": Sound(Manner.STOP, True, 0.7),
    "ʔ": Sound(Manner.STOP, False, 1.0),
    # The rest of the IPA chart, so that a new language needs no row here.
    "y": Sound(Manner.VOWEL, True, 0.47, 1.0, True),
    "ʉ": Sound(Manner.VOWEL, True, 0.65, 1.0, True),
    "ɯ": Sound(Manner.VOWEL, True, 0.8, 1.0),
    "ɪ": Sound(Manner.VOWEL, True, 0.5, 0.8),
    "ʏ": Sound(Manner.VOWEL, True, 0.52, 0.8, True),
    "ʊ": Sound(Manner.VOWEL, True, 0.76, 0.8, True),
    "ø": Sound(Manner.VOWEL, True, 0.52, 0.6, True),
    "ɘ": Sound(Manner.VOWEL, True, 0.65, 0.6),
    "ɵ": Sound(Manner.VOWEL, True, 0.65, 0.6, True),
    "ɤ": Sound(Manner.VOWEL, True, 0.8, 0.6),
    "ɛ": Sound(Manner.VOWEL, True, 0.53, 0.35),
    "œ": Sound(Manner.VOWEL, True, 0.55, 0.35, True),
    "ɜ": Sound(Manner.VOWEL, True, 0.67, 0.35),
    "ɞ": Sound(Manner.VOWEL, True, 0.67, 0.35, True),
    "ʌ": Sound(Manner.VOWEL, True, 0.78, 0.3),
    "ɔ": Sound(Manner.VOWEL, True, 0.82, 0.3, True),
    "æ": Sound(Manner.VOWEL, True, 0.56, 0.15),
    "ɐ": Sound(Manner.VOWEL, True, 0.69, 0.15),
    "ɶ": Sound(Manner.VOWEL, True, 0.6, 0.0, True),
    "ɑ": Sound(Manner.VOWEL, True, 0.82, 0.0),
    "ɒ": Sound(Manner.VOWEL, True, 0.84, 0.0, True),
    "ɥ": Sound(Manner.GLIDE, True, 0.47, 1.0, True),
    "ʋ": Sound(Manner.GLIDE, True, 0.05),
    "ɰ": Sound(Manner.GLIDE, True, 0.75),
    "ʙ": Sound(Manner.LIQUID, True, 0.0),
    "ⱱ": Sound(Manner.LIQUID, True, 0.05),
    "ɾ": Sound(Manner.LIQUID, True, 0.28),
    "ɹ": Sound(Manner.LIQUID, True, 0.33),
    "ɫ": Sound(Manner.LIQUID, True, 0.25, 0.6),
    "ɽ": Sound(Manner.LIQUID, True, 0.42),
    "ɻ": Sound(Manner.LIQUID, True, 0.42),
    "ɭ": Sound(Manner.LIQUID, True, 0.42),
    "ʟ": Sound(Manner.LIQUID, True, 0.7),
    "ʀ": Sound(Manner.LIQUID, True, 0.8),
    "ɱ": Sound(Manner.NASAL, True, 0.05),
    "ɳ": Sound(Manner.NASAL, True, 0.42),
    "ɴ": Sound(Manner.NASAL, True, 0.8),
    "ɸ": Sound(Manner.FRICATIVE, False, 0.0),
    "β": Sound(Manner.FRICATIVE, True, 0.0),
    "ɬ": Sound(Manner.FRICATIVE, False, 0.28),
    "ɮ": Sound(Manner.FRICATIVE, True, 0.28),
    "ʂ": Sound(Manner.FRICATIVE, False, 0.42),
    "ʐ": Sound(Manner.FRICATIVE, True, 0.42),
    "ɕ": Sound(Manner.FRICATIVE, False, 0.47),
    "ʑ": Sound(Manner.FRICATIVE, True, 0.47),
    "χ": Sound(Manner.FRICATIVE, False, 0.8),
    "ʁ": Sound(Manner.FRICATIVE, True, 0.8),
    "ħ": Sound(Manner.FRICATIVE, False, 0.85),
    "ʕ": Sound(Manner.FRICATIVE, True, 0.85),
    "ɦ": Sound(Manner.FRICATIVE, True, 0.85),
    "ʍ": Sound(Manner.FRICATIVE, False, 0.8, 1.0, True),
    "pf": Sound(Manner.AFFRICATE, False, 0.05),
    "ʈʂ": Sound(Manner.AFFRICATE, False, 0.42),
    "ɖʐ": Sound(Manner.AFFRICATE, True, 0.42),
    "tɕ": Sound(Manner.AFFRICATE, False, 0.47),
    "dʑ": Sound(Manner.AFFRICATE, True, 0.47),
    "ʈ": Sound(Manner.STOP, False, 0.42),
    "ɖ": Sound(Manner.STOP, True, 0.42),
    "q": Sound(Manner.STOP, False, 0.8),
    "ɢ": Sound(Manner.STOP, True, 0.8),
}
VOWELS = frozenset(symbol for symbol, sound in SOUNDS.items() if sound.manner is Manner.VOWEL)

NASAL, LONG, RHOTIC, SYLLABIC, NON_SYLLABIC, VOICELESS = "\u0303", "ː", "˞", "\u0329", "\u032f", "\u0325"
OTHER = "*"  # the mark of a sound that differs from its part in a way that has no diacritic
# The diacritics that tell phones apart in some language. The last three are breathy, creaky and tense.
MARKS = NASAL + LONG + RHOTIC + SYLLABIC + NON_SYLLABIC + VOICELESS + "ʰʱʲʷᶣˠˤˀʼ\u0324\u0330\u0348"
PRENASALS = "ᵐⁿᶮᵑ"  # these stand before their sound
VARIANT = "~"  # `n~ñ` is a phone of its own that is like n
LONGEST_SYMBOL = 12  # characters
# Letters of the IPA that the chart above lacks, each with the sound that it is most like, and its mark.
_LIKE = {
    "ɚ": "ə" + RHOTIC, "ɝ": "ɜ" + RHOTIC,
    **{rare: like + OTHER for rare, like in zip("ɓɗʄɠʛʘǀǃǂǁɧʜʢʡɺɿʅᵻᵿ", "bdɟgɢptʈckxħʕʔɾɨɨɨʉ", strict=True)},
}  # fmt: skip
_CLOSED = Manner.STOP, Manner.NASAL


@lru_cache(maxsize=4096)
def sound_of(symbol: str) -> Sound | None:
    """Describe any IPA phone, such as ɑ̃, tʰ, aɪ or kp. Return None for what is not one."""
    if symbol in SOUNDS or len(symbol) > LONGEST_SYMBOL:
        return SOUNDS.get(symbol)
    written, _, variant = symbol.partition(VARIANT)
    bare = written.lstrip(PRENASALS)
    letters, marks = "", OTHER * bool(variant or bare != written)
    for character in bare:
        like = (
            character
            if character in SOUNDS
            else unicodedata.normalize("NFD", _LIKE.get(character, character))
        )
        for each in like:
            if letters and (each in MARKS or (each == OTHER and character != OTHER)):
                marks += each
            elif each in SOUNDS and each != PAUSE:
                letters += each
            else:
                return None
    sound = _joined(letters)
    if sound is None:
        return None
    if len(letters) == 1 and SYLLABIC in marks:
        sound = sound._replace(manner=Manner.VOWEL)
    elif len(letters) == 1 and NON_SYLLABIC in marks and sound.manner is Manner.VOWEL:
        sound = sound._replace(manner=Manner.GLIDE)
    return sound._replace(voiced=sound.voiced and VOICELESS not in marks, marks=sound.marks + marks)


def _joined(letters: str) -> Sound | None:
    """Describe one letter of the chart, or several that make a diphthong, an affricate or a double stop."""
    if letters in SOUNDS:
        return SOUNDS[letters]._replace(parts=(letters,))
    if len(letters) not in (2, 3) or letters[0] == letters[1]:
        return None
    first, last = SOUNDS[letters[0]], SOUNDS[letters[-1]]
    if all(SOUNDS[each].manner in (Manner.VOWEL, Manner.GLIDE) for each in letters):
        parts = letters[0], letters[-1]
        return first._replace(manner=Manner.VOWEL, parts=parts) if VOWELS & set(parts) else None
    if len(letters) == 2 and first.manner is Manner.STOP and last.manner is Manner.FRICATIVE:
        return last._replace(manner=Manner.AFFRICATE, parts=(letters[1],), marks=OTHER)
    if len(letters) == 2 and first.manner is last.manner in _CLOSED and first.back > last.back == 0:
        return last._replace(parts=(letters[1],), marks=OTHER)
    return None


@lru_cache(maxsize=4096)
def is_vowel(symbol: str) -> bool:
    """Tell whether a phone is the peak of a syllable, as a diphthong and a syllabic consonant are too."""
    return (sound := sound_of(symbol)) is not None and sound.manner is Manner.VOWEL


# Most ASCII letters name much the same sound in every phone set. These do not: in Festival's sets and in
# ARPAbet, y is the glide of "yes" and not a vowel, and q is a glottal stop or something else again.
AMBIGUOUS = frozenset({"y", "q", "pf"})
MIN_IPA_SHARE = 0.8  # of the symbols; a higher share would take an IPA set with a few typos for another


def has_closure(symbol: str) -> bool:
    """Return whether a sound is a silence and then a burst. False of a symbol that is not IPA."""
    return (sound := sound_of(symbol)) is not None and sound.manner in (Manner.STOP, Manner.AFFRICATE)


def is_ipa(phones: Collection[str]) -> bool:
    """Return whether nearly all the symbols of a phone set are IPA."""
    if all(symbol.isascii() for symbol in phones):  # where `ay` is ARPAbet's, and no diphthong of a and y
        count = sum(symbol in SOUNDS and symbol not in AMBIGUOUS for symbol in phones)
    else:
        count = sum(sound_of(symbol) is not None for symbol in phones)
    return count > MIN_IPA_SHARE * len(phones)


def known_sounds(phones: Collection[str]) -> Mapping[str, Sound]:
    """Return the sounds that can be trusted for a voice or a corpus with these `phones`."""
    if is_ipa(phones) and not all(symbol.isascii() for symbol in phones):
        return SOUNDS | {symbol: sound for symbol in phones if (sound := sound_of(symbol))}
    return {symbol: sound for symbol, sound in SOUNDS.items() if symbol not in AMBIGUOUS}


def known_stops(phones: Collection[str]) -> frozenset[str]:
    """Return the symbols of `known_sounds(phones)` that are a silence and then a burst."""
    return frozenset(filter(has_closure, known_sounds(phones)))
