"""Greek spelling: where the vowels and the tonos are, and older or mistyped forms of words."""

import re
import unicodedata
from pathlib import Path

from romvox.text.reading import compile_once

FOLDER = Path(__file__).parent
ACCENTED = "άέήίόύώΐΰ"
VOWELS = "αεηιουωϊϋ" + ACCENTED
LETTERS = "βγδζθκλμνξπρσςτφχψ" + VOWELS
# The letters of one vowel. The υ of αυ, ευ and ηυ is a consonant, but takes the tonos.
NUCLEUS = re.compile(f"[αεου][ιί]|[αεηο][υύ]|[{VOWELS}]")
_UNACCENTED = "αεηιουωϊϋ"
_BARE = str.maketrans(ACCENTED, _UNACCENTED)
_WITH_TONOS = str.maketrans(_UNACCENTED, ACCENTED)
_LOOK_ALIKES = str.maketrans("ABEZHIKMNOPTYXaikouvxpáéíóú", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧαικουνχράέίόύ")
_ACUTE, _GRAVE, _CIRCUMFLEX, _DIAERESIS = "\u0301", "\u0300", "\u0342", "\u0308"
# Said in one syllable, so that monotonic spelling gives them no tonos.
_ONE_SYLLABLE = r"(?:γι|μι|πι|δυ|ποι|γει|νι|βι(?=ο))(?:[αε]|ο[ιυ]?)[νς]?"


def bare(word: str) -> str:
    """The word in lower case with no tonos."""
    return word.lower().translate(_BARE)


def has_tonos(word: str) -> bool:
    return any(map(ACCENTED.__contains__, word))


def with_tonos(word: str, nucleus: re.Match[str]) -> str:
    at = nucleus.end() - 1
    return word[:at] + word[at].translate(_WITH_TONOS) + word[at + 1 :]


def is_one_syllable(word: str) -> bool:
    plain = bare(word)
    if len(NUCLEUS.findall(word)) == 1:
        return True
    return bool(compile_once(_ONE_SYLLABLE).fullmatch(plain)) and not has_tonos(NUCLEUS.findall(word)[0])


def from_look_alikes(word: str) -> str:
    """Replace the Latin letters that a keyboard left in a Greek word."""
    return word.translate(_LOOK_ALIKES)


def monotonic(word: str) -> str:
    """A lower-case word of polytonic Greek as it has been written since 1982."""
    parts = unicodedata.normalize("NFD", word)
    # A breathing on the first of two vowels keeps them apart, as the diaeresis now does: ἀυπνία.
    parts = re.sub("^([αεο][\u0313\u0314])([ιυ])(?!\u0308)", rf"\1\2{_DIAERESIS}", parts)
    marked = parts.replace(_GRAVE, _ACUTE).replace(_CIRCUMFLEX, _ACUTE)
    kept = "".join(c for c in marked if c in (_ACUTE, _DIAERESIS) or not unicodedata.combining(c))
    simple = unicodedata.normalize("NFC", kept)
    asks = simple in ("πού", "πώς") and _CIRCUMFLEX in parts
    is_or = simple == "ή" and "\u0314" not in parts
    return bare(simple) if is_one_syllable(simple) and not (asks or is_or) else simple
