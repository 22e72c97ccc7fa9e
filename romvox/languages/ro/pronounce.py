"""Romanian words to phones, stress, syllables and word classes."""

import re
import unicodedata
from functools import lru_cache
from pathlib import Path

from romvox.languages.ro import classes, clitics
from romvox.languages.ro.homographs import CUED, by_cues, expected
from romvox.languages.ro.spelling import stress_index, unmarked, unstressed, with_stress
from romvox.languages.ro.stress import Readings, readings
from romvox.text.rules import Firing, RuleSet
from romvox.text.syllables import split_stress, syllable_starts
from romvox.text.word import Pronunciation, Sentence, WordClass

PHONES = frozenset(
    {"a", "e", "i", "o", "u", "ə", "ɨ", "j", "w", "e̯", "o̯", "ʲ", "p", "b", "t", "d", "k", "g", "c", "ɟ"}
    | {"ts", "tʃ", "dʒ", "f", "v", "s", "z", "ʃ", "ʒ", "h", "m", "n", "l", "r"}
)
RULES = RuleSet.load(Path(__file__).with_name("letters.rules"))
_CACHED_WORDS = 8192  # about 4 MB when full
_LONGEST_WORD = 64  # anything longer is no word, and is kept out of the cache

_CLUSTERS = {(first, second) for first in "pbtdkgfvh" for second in "lr"}
_PLAIN = re.compile("[a-zăâîșț-]*")
_DRAWN_OUT = re.compile(r"([aeouăâ])\1{2,}|(i)i{3,}")  # "daaa", but "copiii"
_OLD_I = re.compile("(?<=[^-])î(?=[^-])")
_PREFIXED_I = re.compile("^(ne|re|pre|prea|bine|sub|supra|auto|nemai|semi|atot|ori|de|dez)â(?=[mn].)")
_OLD_TO_BE = re.compile(r"\bsânt(?=(?:em|eți)?\b)")
_FOREIGN = str.maketrans(
    {"ş": "ș", "ţ": "ț", "ä": "e", "ö": "eo", "ő": "eo", "ø": "eo", "ü": "iu", "ű": "iu", "å": "o", "æ": "e"}
    | {"œ": "e", "ß": "s", "ç": "s", "ñ": "ni", "š": "ș", "ś": "ș", "ž": "j", "ż": "j", "č": "ci", "ć": "ci"}
    | {"ł": "l", "đ": "d", "ð": "d", "þ": "t", "ı": "î", "ğ": "", "ř": "rj", "ý": "í", "ǎ": "ă", "ĭ": "i"}
)
_KEPT = frozenset("abcdefghijklmnopqrstuvwxyzăâîșțáéíóúắấ-")


def pronounce(sentence: Sentence) -> None:
    """Fill in the pronunciation of each word that has none."""
    for index, word in enumerate(sentence):
        if word.pronunciation is not None:
            continue
        text = by_cues(sentence, index) if word.text in CUED else word.text
        choices = _cached(text) if len(text) <= _LONGEST_WORD else _pronunciations(text)
        chosen = choices[expected(sentence, index)] if len(choices) > 1 else choices[0]
        if chosen.word_class is not WordClass.CONTENT:
            chosen = classes.in_context(chosen, sentence, index)
        word.pronunciation = chosen


def explain(word: str, pronunciation: Pronunciation | None = None) -> list[Firing]:
    """Return the rules that give `word` its phones, in order. A stressed phone starts with ˈ.

    The rules read the word as respelled with its stress. Of a homograph's readings this takes the one
    that gives `pronunciation`, or else the usual one.
    """
    spellings = _respell(_standard(word))
    wanted = pronunciation and (pronunciation.phones, pronunciation.stress)
    spelling = next((s for s in spellings if _sounds(s) == wanted), spellings.usual)
    firings: list[Firing] = []
    offset = 0
    for part in spelling.split(" "):
        firings += [Firing(offset + start, rule) for start, rule in RULES.explain(part)]
        offset += len(part) + 1
    return firings


def _pronunciations(text: str) -> tuple[Pronunciation, ...]:
    """Return the word's only pronunciation, or one for each `Expected`."""
    word = _standard(text)
    spellings = _respell(word)
    word_class, weak = classes.classify(word)
    if spellings.count(spellings.usual) == len(spellings):
        return (_pronunciation(spellings.usual, word_class, weak),)
    found = {spelling: _pronunciation(spelling, word_class, weak) for spelling in set(spellings)}
    return tuple(found[spelling] for spelling in spellings)


def _pronunciation(spelling: str, word_class: WordClass, weak: bool) -> Pronunciation:
    phones, stress = _sounds(spelling)
    return Pronunciation(phones, stress, syllable_starts(phones, _CLUSTERS), word_class, weak)


_cached = lru_cache(maxsize=_CACHED_WORDS)(_pronunciations)


def _standard(text: str) -> str:
    """Return `text` in Romanian letters and today's spelling, with any acute kept."""
    if not _PLAIN.fullmatch(text):
        text = unicodedata.normalize("NFC", text.lower().replace("î\u0301", "ấ")).translate(_FOREIGN)
        text = "".join(c if c in _KEPT else unicodedata.normalize("NFKD", c)[0] for c in text)
        text = "".join(c for c in text if c in _KEPT)
    text = _DRAWN_OUT.sub(r"\1\2", text)
    if "î" in text:
        text = _PREFIXED_I.sub(r"\1î", _OLD_I.sub("â", text))
    return _OLD_TO_BE.sub("sunt", text) if "sânt" in text else text


def _respell(word: str) -> Readings:
    """Return the word marked for the rules."""
    if "-" not in word:
        return _mark(word)
    parts = [part for part in word.split("-") if part]
    if len(parts) < 2 or word.startswith("e-mail"):
        return _mark("".join(parts))
    if len(word) > _LONGEST_WORD:
        return Readings(*[" ".join(_mark(part).usual for part in parts)] * 4)
    return clitics.join(parts, _mark)


def _mark(word: str) -> Readings:
    if (at := stress_index(word)) >= 0:
        plain = unmarked(word)
        known = next((r for r in _mark(plain) if len(r) == len(word) and stress_index(r) == at), None)
        return Readings(*[known or with_stress(unstressed(word).replace("î", "â"), at)] * 4)
    return readings(word)


def _sounds(spelling: str) -> tuple[tuple[str, ...], int]:
    """Return the phones, and the index of the last stressed one."""
    phones = []
    for part in spelling.split(" "):
        phones += RULES.apply(part)
    return split_stress(phones) if phones else (("ə",), 0)  # a word is never dropped
