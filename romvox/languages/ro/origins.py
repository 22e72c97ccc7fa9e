"""Which language each word of a Romanian sentence comes from.

A word of the Romanian dictionary is Romanian, unless `english_words.txt` lists it, or English has it too
and it stands among English words. A fitted model judges any other word by its letters, and foreign neighbours
sway it.
"""

import re
from collections.abc import Container
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.languages.ro.dictionary import Kind, spelled_like
from romvox.languages.ro.weights import FITTED, load_weights
from romvox.text.word import Sentence, Word

ROMANIAN, ENGLISH, PLAIN = "ro", "en", "plain"  # the last is any language that has no rules here
ORIGINS = (ROMANIAN, ENGLISH, "fr", "de", "it", "hu", "es", PLAIN)
ENGLISH_WORDS, SHARED_WORDS = FITTED.with_name("english_words.txt"), FITTED / "shared_words.txt"
# Where such a word is English. The second also holds for a capital inside a sentence: "apasă Release".
ALWAYS, ALONE, BESIDE, BETWEEN = "always", "as a name", "beside English", "between English"
LONGEST = 30  # letters
# Nats added to the model's, in the order of ORIGINS. In lower case, a foreign word is mostly English.
_NAME_ODDS = np.array([0.5, 0.5, -0.5, -0.3, -0.3, -0.5, -0.7, 0])
_WORD_ODDS = np.array([2.0, 0, -3, -4, -5, -5, -5, -6])
_SURE = 0.75  # a name whose likeliest language has less chance than this is read by the plain rules
_SWAY = 2.0  # nats from a neighbour whose language is certain
_ENDING = re.compile(r"(.{3,}?)(ul|ului|uri|urile|urilor|(?<=[eo]r)(?:i|ii|ilor|e|ele|elor))")
# Science has the same words in both languages, and the English ones are in more lists: "monoaxial".
_LATINATE = re.compile(
    r"(?!.*(?:[kqwy]|([^ic])\1|[pst]h|ch[^ei]|ou|ea|tion))"
    r".{4,}(?:[ae]l|ar|i[cdn]|is[mt]|[ae]nt|o[lnr]|an|u[ms]|[ao]|(?:iv|al|ar|ic|at|[^l]in|[aeiou]lin|ent|ant)e)"
)
_LATINATE_NATS = 7.0, 2.5  # for a word in lower case, and for a name
_FOREIGN_LETTER, _DRAWN_OUT = re.compile("[qwy]"), re.compile(r"(.)\1\1")
_INFLECTED = Kind.VERB, Kind.PRESENT, Kind.ADJECTIVE
_SHORTEST = 4  # letters of a word in lower case that is neither Romanian nor English
_CARRIER = re.compile(r"ta[^\Wkqwy]{0,4}(?:[^\Wkqwy]{0,4}ta| \w{0,5}ta)?")  # see prompts/carriers.txt
_ROMANIAN_LETTER = re.compile("[ăâîșțşţ]")
_TRANSLITERATED = re.compile("[eo]va?$|sk[aiy]$|^kh|zh|^m[aou]h|^abd")
_ENGLISH_SPELLING = re.compile(r"[jqwy']|(.)\1|[cgpst]h|[cn]k|ea|ou|[^aeiou][es]$|ing$|on$")
_FINAL_E = re.compile("[^aeiou][io]?es?$")
# English adds nothing to these.
_SIMPLE_NAME = re.compile("(?!.*(?:ee|oo|ea|ou|[cst]h|[jwy]|[cg][ei])).*[aiou]|(?:[kwy]|[cz]h)ang")


class Origin(NamedTuple):
    """Where a word is from."""

    language: str = ROMANIAN
    ending: str = ""  # a Romanian one that is written on with no hyphen


class _Evidence(NamedTuple):
    origin: Origin = Origin()
    nats: NDArray[np.float64] | None = None  # for each language, if the dictionary does not settle it
    joins: str = ""  # where a Romanian word is taken for its English twin


_NATIVE = _Evidence()


def letter_cues(word: str) -> list[str]:
    """Return what the model is told of a word: itself, and its runs of up to five letters."""
    text = f"<{word}>"
    runs = (text[at : at + size] for size in range(1, 6) for at in range(len(text) - size + 1))
    return [f"={word}", *runs]


def is_native(word: str) -> bool:
    """Tell whether a word in lower case looks Romanian."""
    return _evidence(word, False).origin.language == ROMANIAN


def is_english(word: str) -> bool:
    """Tell whether a word in lower case is, on its own, taken for English."""
    return _evidence(word, False).origin.language == ENGLISH


def is_english_word(word: str) -> bool:
    """Tell whether the English dictionary has a word too, which rules out most acronyms."""
    return is_english(word) and _is_listed_in_english(word)


def is_carrier(sentence: Sentence) -> bool:
    """Tell whether a sentence is the nonsense of a recording prompt, which is read just as it is spelled."""
    if len(sentence) not in (1, 2) or not _CARRIER.fullmatch(" ".join(word.text for word in sentence)):
        return False
    first = sentence[0].text
    is_word = any(entry.kind is not Kind.NAME for entry in spelled_like(first))
    return (
        sentence[-1].punctuation == "."
        and not is_word
        and (len(first) < 5 or not _is_listed_in_english(first))
    )


def origins_of(
    sentence: Sentence, known: Container[str] = (), loans: Container[str] = ()
) -> dict[int, Origin]:
    """Return the origins of the foreign words, by index. `known` words are Romanian, and `loans` English."""
    if is_carrier(sentence):
        return {}
    found = [_of_word(word, known) for word in sentence]
    for at, (before, word) in enumerate(pairwise(sentence), 1):
        if found[at].joins == ALONE and word.written.istitle() and not before.written.istitle():
            found[at] = _Evidence(Origin(ENGLISH))
    if all(each.origin.language == ROMANIAN for each in found) and not any(w.text in loans for w in sentence):
        return {}
    origins = {at: each.origin for at, each in enumerate(found) if each.origin.language != ROMANIAN}
    sways = {at: _chances(nats) for at in origins if (nats := found[at].nats) is not None}
    for at, word in enumerate(sentence):
        if word.text in loans or (at in origins and at not in sways):
            sways[at] = np.array([float(origin == ENGLISH) for origin in ORIGINS])
    for at, each in enumerate(found):
        near = [sways[other] for other in _neighbours(sentence, at) if other in sways]
        if near and each.nats is not None and not each.origin.ending:
            origins[at] = Origin(_likeliest(each.nats + _SWAY * sum(near), sentence[at].written.lower()))
    english = {at for at in sways if sentence[at].text in loans or origins[at].language == ENGLISH}
    for at in (*range(len(found)), *reversed(range(len(found)))):
        if found[at].joins and _joins(sentence, at, found, english):
            origins[at] = Origin(ENGLISH)
            english.add(at)
    return {at: origin for at, origin in origins.items() if origin.language != ROMANIAN}


def _joins(sentence: Sentence, at: int, found: list[_Evidence], english: set[int]) -> bool:
    """Tell whether a word that both languages have is part of an English phrase."""
    near = _neighbours(sentence, at)
    beside = [other for other in near if other in english]
    is_capital = sentence[at].written[:1].isupper()
    if not beside or not _is_listed_in_english(sentence[at].text):  # not "recomand Kindle"
        return False
    if found[at].joins != BETWEEN:
        return len(beside) == 2 or any(sentence[i].written[:1].isupper() == is_capital for i in beside)
    is_title = at > 0 and is_capital and not sentence[at - 1].punctuation
    is_inside = len(beside) == 2 and not english.isdisjoint((at - 2, at + 2))  # not "iPhone are Bluetooth"
    return is_inside or (is_title and any(sentence[other].written.istitle() for other in beside))


def _neighbours(sentence: Sentence, at: int) -> list[int]:
    pairs = ((at - 1, at - 1), (at + 1, at))
    return [
        other
        for other, first in pairs
        if 0 <= other < len(sentence)
        and not sentence[first].punctuation
        and sentence[first + 1].start - sentence[first].end <= 1
    ]


def _of_word(word: Word, known: Container[str]) -> _Evidence:
    if not word.written or word.pronunciation is not None or word.text in known:
        return _NATIVE
    return _evidence(word.written.lower(), not word.written.islower())


@lru_cache(20_000)
def _evidence(word: str, is_name: bool) -> _Evidence:
    if len(word) > LONGEST or _ROMANIAN_LETTER.search(word):
        return _NATIVE
    if "-" in word:
        return _of_compound([_evidence(part, is_name) for part in word.split("-") if len(part) > 1])
    entries = spelled_like(word)
    twin = _english_words().get(word, "")
    if twin == ALWAYS:
        return _Evidence(Origin(ENGLISH))
    if (inflected := _ENDING.fullmatch(word)) and all(inflected[1] == entry.headword for entry in entries):
        stem = _evidence(inflected[1], False)
        if stem.origin == (ENGLISH, "") and (entries or _is_inflected(inflected[1], word)):
            return _Evidence(Origin(ENGLISH, inflected[2]))
    if any(entry.kind is not Kind.NAME for entry in entries):
        return _Evidence(joins=twin)
    if word.startswith(("re", "ne")) and any(entry.kind in _INFLECTED for entry in spelled_like(word[2:])):
        return _Evidence(joins=BESIDE)  # the dictionary leaves out words with these prefixes
    if not all(map(_is_latin, word)) or _DRAWN_OUT.search(word):
        return _NATIVE
    nats = load_weights("origins").nats(ORIGINS, letter_cues(word)) + (_NAME_ODDS if is_name else _WORD_ODDS)
    nats[0] += _LATINATE_NATS[is_name] * bool(_LATINATE.fullmatch(word))
    nats[0] -= _LATINATE_NATS[True] * 2 * bool(_FOREIGN_LETTER.search(word))
    if not is_name and len(word) < _SHORTEST:
        nats[2:] -= _LATINATE_NATS[False]
    return _Evidence(Origin(_likeliest(nats, word)), nats)


def _of_compound(parts: list[_Evidence]) -> _Evidence:
    """A compound has the language of its first foreign part."""
    foreign = [part for part in parts if part.origin.language != ROMANIAN]
    return _Evidence(Origin(foreign[0].origin.language)) if foreign else _NATIVE


def could_be(language: str, part: str, is_name: bool) -> bool:
    """Tell whether one part of a hyphenated foreign word is to be read in that word's language."""
    found = _evidence(part.lower(), is_name)
    return found.origin.language != ROMANIAN or (language == ENGLISH and bool(found.joins))


def _is_listed_in_english(word: str) -> bool:
    from romvox.languages.ro.english import is_in_dictionary

    return is_in_dictionary(word)


def _is_inflected(stem: str, word: str) -> bool:
    """Tell whether an unlisted word is an English stem with a Romanian ending."""
    romanian, english = load_weights("origins").nats((ROMANIAN, ENGLISH), letter_cues(stem))
    is_clear = english > romanian + 2 * _WORD_ODDS[0]
    return not _is_listed_in_english(word) and (is_clear or _is_listed_in_english(stem))


def _is_latin(letter: str) -> bool:
    return letter < "\u0250" or letter in "'’"


def _chances(nats: NDArray[np.float64]) -> NDArray[np.float64]:
    chances: NDArray[np.float64] = np.exp(nats - np.logaddexp.reduce(nats))
    return chances


def _likeliest(nats: NDArray[np.float64], word: str) -> str:
    chances = _chances(nats)
    origin = ORIGINS[int(chances.argmax())]
    if origin == ROMANIAN:
        return origin
    is_ordinary = origin == ENGLISH and not _ENGLISH_SPELLING.search(word)
    if word.endswith("istan") or (is_ordinary and not _is_listed_in_english(word)):
        return ROMANIAN
    # "Nepal": the Romanian dictionary has the name, and nothing in it looks English.
    if (is_ordinary and spelled_like(word)) or (_TRANSLITERATED.search(word) and len(word) > _SHORTEST):
        return PLAIN
    if origin == ENGLISH and _is_listed_in_english(word):
        return PLAIN if len(word) >= _SHORTEST and _SIMPLE_NAME.fullmatch(word) else ENGLISH
    if origin != PLAIN and chances.max() > _SURE:
        return origin
    return ENGLISH if _has_silent_letters(word) else PLAIN


def _has_silent_letters(word: str) -> bool:
    """Tell whether English has a name and says a final e of it in a way of its own: "Anne", "Eddie"."""
    from romvox.languages.ro.english import stress_and_vowels

    if not _FINAL_E.search(word) or not (listed := stress_and_vowels(word)):
        return False
    return listed[1] < len(re.findall("[aeiouy]", word))


@cache
def _english_words() -> dict[str, str]:
    """Return where each word that both dictionaries have is English."""
    lines = [line for path in (SHARED_WORDS, ENGLISH_WORDS) for line in path.read_text("utf-8").splitlines()]
    rows = (line.partition(": ") for line in lines if line[0] != "#")
    return {word: label for label, _, words in rows for word in words.split()}
