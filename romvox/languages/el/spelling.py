"""Greek spelling: where the vowels and the tonos are, and older or mistyped forms of words."""

import re
import unicodedata
from functools import cached_property, lru_cache

from romvox.io.tables import Items, read_lists, read_words
from romvox.packs import Pack
from romvox.text.reading import compile_once
from romvox.text.rules import EDGE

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
USUAL_PLACE = 2  # of the tonos, in vowels from the end
_LONGEST_ENDING = 16  # letters in stress.txt
# What the lists of pieces of words hold.
PIECES = Items(f"#?[{LETTERS}]*#?", "Greek letters in lower case, with # for the edge of a word")


def bare(word: str) -> str:
    """Return a word in lower case with no tonos."""
    return word.lower().translate(_BARE)


def has_tonos(word: str) -> bool:
    """Tell whether a lower-case word has an accent."""
    return any(map(ACCENTED.__contains__, word))


def with_tonos(word: str, nucleus: re.Match[str]) -> str:
    """Return a word with the tonos on one of its matches of `NUCLEUS`."""
    at = nucleus.end() - 1
    return word[:at] + word[at].translate(_WITH_TONOS) + word[at + 1 :]


def is_one_syllable(word: str) -> bool:
    """Tell whether a word is said in one syllable, and so is written with no tonos."""
    plain = bare(word)
    if len(NUCLEUS.findall(word)) == 1:
        return True
    return bool(compile_once(_ONE_SYLLABLE).fullmatch(plain)) and not has_tonos(NUCLEUS.findall(word)[0])


def from_look_alikes(word: str) -> str:
    """Replace the Latin letters that a keyboard left in a Greek word."""
    return word.translate(_LOOK_ALIKES)


def monotonic(word: str) -> str:
    """Return a lower-case word of polytonic Greek as it has been written since 1982."""
    parts = unicodedata.normalize("NFD", word)
    # A breathing on the first of two vowels keeps them apart, as the diaeresis now does: ἀυπνία.
    parts = re.sub("^([αεο][\u0313\u0314])([ιυ])(?!\u0308)", rf"\1\2{_DIAERESIS}", parts)
    marked = parts.replace(_GRAVE, _ACUTE).replace(_CIRCUMFLEX, _ACUTE)
    kept = "".join(c for c in marked if c in (_ACUTE, _DIAERESIS) or not unicodedata.combining(c))
    simple = unicodedata.normalize("NFC", kept)
    asks = simple in ("πού", "πώς") and _CIRCUMFLEX in parts
    is_or = simple == "ή" and "\u0314" not in parts
    return bare(simple) if is_one_syllable(simple) and not (asks or is_or) else simple


class TonosRules:
    """Puts the tonos back on words that lack it, as all words in capitals do."""

    def __init__(self, pack: Pack) -> None:
        self._pack = pack
        self._guessed = lru_cache(4096)(self._guess)

    def restore(self, word: str) -> str:
        """Return a word with its tonos, if it needs one. The longest listed ending tells where it goes."""
        return word if has_tonos(word) or is_one_syllable(word) else self._guessed(word)

    @cached_property
    def _endings(self) -> dict[str, int]:
        places = Items("[1-9]", "a count of vowels from the end")
        lines = read_lists(self._pack, "stress.txt", places, PIECES, edges=True)
        return {
            ending: place
            for line in lines
            for place in [int(line.words[0][:-1])]
            for ending in line.words[1:]
        }

    @cached_property
    def _common_words(self) -> dict[str, str]:
        words = read_words(
            self._pack, "common_words.txt", Items(f"[{LETTERS}]+", "a Greek word in lower case")
        )
        return {bare(word): word for word in words}

    def _guess(self, word: str) -> str:
        if word in self._common_words:
            return self._common_words[word]
        nuclei = list(NUCLEUS.finditer(word))
        if not nuclei:
            return word
        endings, text = self._endings, (EDGE + word)[-_LONGEST_ENDING:]
        place = next((endings[text[at:]] for at in range(len(text)) if text[at:] in endings), USUAL_PLACE)
        return with_tonos(word, nuclei[-min(place, len(nuclei))])


load_tonos_rules = lru_cache(maxsize=4)(TonosRules)
