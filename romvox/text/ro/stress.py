"""Where a Romanian word is stressed.

A verb is stressed on its ending or on its root, as its form decides. Every other word keeps the stress
of its headword, which is in `stress_words.txt` or follows from `stress_endings.txt`.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from romvox.text.ro.dictionary import Entry, Kind, look_up
from romvox.text.ro.spelling import VOWEL_LETTERS, stress_index, unmarked, unstressed, with_stress
from romvox.text.ro.tables import read_rows, read_table


class Readings(NamedTuple):
    """A word with its stress marked: alone, and where the sentence calls for each part of speech."""

    usual: str
    noun: str  # or adjective
    present: str
    infinitive: str  # or any verb form that is stressed on its ending


def _by_plain_spelling(text: str) -> dict[str, str]:
    plain = re.sub(r"(?<!\S)â|â(?!\S)", "î", unmarked(text))  # î has no acute, so the list writes ấ
    return dict(zip(plain.split(), text.replace("î", "â").split(), strict=True))


_WORDS = _by_plain_spelling(read_table("stress_words.txt"))
_LOANS = dict(item.split("=") for item in read_table("loans.txt").split())
_ENDINGS: dict[str, dict[str, str]] = {}
for _label, _items in read_rows("stress_endings.txt"):
    for _item in _items:
        _ENDINGS.setdefault(_label, {})[unmarked(_item).removeprefix("'")] = _item
_LONGEST_ENDING = max(len(ending) for endings in _ENDINGS.values() for ending in endings)
_INFLECTIONS = {ending: [item.strip("-") for item in items] for ending, items in read_rows("inflections.txt")}
_LONGEST_INFLECTION = max(map(len, _INFLECTIONS))

_PREFIX = re.compile("(?:nemai|ne|re|pre|auto|anti|contra|supra|super|semi|sub|micro|tele|ultra)(?=.{4})")
_SOFTENED = {"ț": "t", "z": "d", "ș": "s"}  # the last consonant before -i, and in the headword
_LAST_SYLLABLE = re.compile("(?:[iuy](?=[aeoăâ])|i(?=u))?([aeiouăây])")  # matched backwards


def readings(word: str) -> Readings:
    """Return `word`, in today's spelling with no hyphen, marked for `letters.rules`."""
    entries = look_up(word)
    if not entries and word not in _WORDS and (prefix := _PREFIX.match(word)):
        rest = word[prefix.end() :]
        if look_up(rest):
            return Readings(*(prefix.group() + reading for reading in readings(rest)))
    letters = word.replace("î", "â")
    verb = next((entry.headword.replace("î", "â") for entry in entries if entry.kind is Kind.VERB), None)
    present = next((entry for entry in entries if entry.kind is Kind.PRESENT), None)
    nominal = _likeliest_nominal(entries)

    by_root = _inflect(letters, _headword(present.headword, Kind.PRESENT)) if present else None
    listed = None if nominal and nominal.headword in _WORDS else _from_listed_headword(word, nominal)
    if listed:
        noun = listed
    elif nominal:
        noun = _inflect(letters, _headword(nominal.headword, nominal.kind))
    else:
        noun = by_root or _guess(letters)

    if word in _LOANS or word in _WORDS:
        usual = _LOANS.get(word) or _WORDS[word]
    elif verb and not listed and not present and _verb_is_likelier(word, nominal, entries):
        usual = verb
    elif by_root and not listed and not (nominal and nominal.headword in _WORDS):
        usual = by_root
    else:
        usual = noun
    if usual != verb and (word in _LOANS or word in _WORDS):
        return Readings(usual, usual, by_root or usual, verb or usual)
    return Readings(usual, noun if nominal or listed else usual, by_root or usual, verb or usual)


def _likeliest_nominal(entries: list[Entry]) -> Entry | None:
    nominals = [entry for entry in entries if entry.kind in (Kind.NOUN, Kind.ADJECTIVE, Kind.NAME)]
    if len(nominals) < 2:
        return nominals[0] if nominals else None
    return min(nominals, key=_unlikeliness)


def _unlikeliness(entry: Entry) -> tuple[int, ...]:
    headword = entry.headword
    return (
        headword not in _WORDS,
        entry.kind is Kind.NAME or headword[-1] == "a",
        entry.kind is not Kind.ADJECTIVE,
        -len(headword),
    )


def _verb_is_likelier(word: str, nominal: Entry | None, entries: list[Entry]) -> bool:
    if nominal is None:
        return True
    if nominal.headword in _WORDS or word == nominal.headword:
        return False
    # An adjective seldom takes the article: "completa" is rarely "the complete one".
    return word[-1] == "a" and any(entry.kind is Kind.ADJECTIVE for entry in entries)


def _headwords(word: str) -> Iterator[str]:
    """Yield the headwords that `word` could be a form of, the likeliest first."""
    for length in range(min(_LONGEST_INFLECTION, len(word) - 2), 0, -1):
        stem, ending = word[:-length], word[-length:]
        for replacement in _INFLECTIONS.get(ending, ()):
            yield stem + replacement
            if ending[0] == "i" and stem[-1] in _SOFTENED:
                yield stem[:-1] + _SOFTENED[stem[-1]] + replacement
            if ending[0] in "ei" and stem[-2] == "e":
                yield f"{stem[:-2]}ă{stem[-1]}{replacement}"  # numere, număr


def _from_listed_headword(word: str, nominal: Entry | None) -> str | None:
    """Read `word` as a form of a listed word whose paradigm the dictionary lacks."""
    if nominal and nominal.headword == word and nominal.kind is not Kind.NAME:
        return _LOANS.get(word)
    for headword in _headwords(word):
        if headword in _LOANS and word.startswith(headword):
            return _LOANS[headword] + word[len(headword) :]
        if headword in _WORDS and (nominal is None or len(headword) >= len(nominal.headword) - 1):
            return _inflect(word.replace("î", "â"), _WORDS[headword])
    return None


def _guess(word: str) -> str:
    """Stress a word that no list knows."""
    if _ending(word, "forms") is None:
        for headword in _headwords(word):
            if _LAST_SYLLABLE.search(headword[-2::-1] if headword[-1] in "aăeu" else headword):
                return _inflect(word, _headword(headword, Kind.OTHER))
    return _headword(word, Kind.OTHER)


def _headword(word: str, kind: Kind) -> str:
    if word in _WORDS:
        return _WORDS[word]
    if (prefix := _PREFIX.match(word)) and word[prefix.end() :] in _WORDS:
        return prefix.group() + _WORDS[word[prefix.end() :]]
    word = word.replace("î", "â")
    ending = _ending(word, _SPECIAL_ENDINGS.get(kind, "")) or _ending(word, "any") or "'"
    cut = len(word) - len(ending.removeprefix("'"))
    if ending[0] != "'":
        return word[:cut] + ending
    found = _LAST_SYLLABLE.search(word[:cut][::-1])
    if found is None:  # the ending holds the only vowel
        found, cut = _LAST_SYLLABLE.search(word[::-1]), len(word)
        return with_stress(word, cut - found.end()) if found else word
    return with_stress(word[:cut], cut - found.end()) + ending[1:]


_SPECIAL_ENDINGS = {
    Kind.ADJECTIVE: "adjectives",
    Kind.PRESENT: "verbs",
    Kind.NOUN: "nouns",
    Kind.OTHER: "forms",
}


def _ending(word: str, group: str) -> str | None:
    endings = _ENDINGS.get(group)
    if endings:
        for start in range(max(0, len(word) - _LONGEST_ENDING), len(word)):
            if word[start:] in endings:
                return endings[word[start:]]
    return None


def _inflect(form: str, marked: str) -> str:
    """Carry a headword's marks over to one of its forms."""
    headword = unmarked(marked)
    at = stress_index(marked)
    if form == headword or at < 0:
        return marked if form == headword else form
    shared = 0
    for ours, theirs in zip(form, headword, strict=False):
        if ours != theirs:
            break
        shared += 1
    if headword[at - 1 : at + 1] in ("ea", "oa") and form[at : at + 1] != "a":
        at -= 1  # seară, seri
    elif form[at : at + 2] in ("ea", "oa") and headword[at + 1 : at + 2] not in ("a", "e", ""):
        at += 1  # frumos, frumoasă
    at = min(at, len(form) - 1)
    while at > 0 and form[at] not in VOWEL_LETTERS:
        at -= 1
    return with_stress(unstressed(marked[:shared]) + form[shared:], at)
