"""Where a Romanian word is stressed.

A verb is stressed on its ending or on its root, as its form decides. Every other word keeps the stress
of its headword, which is in `stress_words.txt` or follows from `stress_endings.txt`.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from romvox.languages.ro.dictionary import Entry, Kind, look_up
from romvox.languages.ro.spelling import VOWEL_LETTERS, stress_index, unmarked, unstressed, with_stress
from romvox.languages.ro.tables import read_rows, read_table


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
_INFLECTIONS = {
    ending: [item.strip("-") for item in items] for ending, items in read_rows("inflections.txt").items()
}
_LONGEST_INFLECTION = max(map(len, _INFLECTIONS))


def _by_last_letters(items: list[str]) -> dict[str, list[tuple[str, str]]]:
    """Index endings, plain and marked, by their last two letters, the longest first."""
    plain = unmarked(" ".join(items)).replace("'", "").split()
    index: dict[str, list[tuple[str, str]]] = {}
    for ending in sorted(zip(plain, items, strict=True), key=lambda pair: -len(pair[0])):
        index.setdefault(ending[0][-2:], []).append(ending)
    return index


_ENDINGS = {label: _by_last_letters(items) for label, items in read_rows("stress_endings.txt").items()}

PREFIX = re.compile("(?:nemai|ne|re|pre|auto|anti|contra|supra|super|semi|sub|micro|tele|ultra)(?=.{4})")
_SPECIAL_ENDINGS = {
    Kind.ADJECTIVE: "adjectives",
    Kind.PRESENT: "verbs",
    Kind.NOUN: "nouns",
    Kind.OTHER: "forms",
}
_SHORT_LOAN = 3  # letters; with an ending, so short a loan is more often a native word
_SOFTENED = {"ț": "t", "z": "d", "ș": "s"}  # the last consonant before -i, and in the headword
_LAST_SYLLABLE = re.compile("(?:[iuy](?=[aeoăâ])|i(?=u))?([aeiouăây])")  # matched backwards
_FIRST_VOWEL = re.compile("[aeiouăây]")


def readings(word: str) -> Readings:
    """Return `word`, in today's spelling with no hyphen, marked for `letters.rules`."""
    entries = look_up(word)
    exact = _LOANS.get(word) or _WORDS.get(word)
    if not (entries or exact) and (prefix := PREFIX.match(word)) and look_up(rest := word[prefix.end() :]):
        return Readings(*(prefix.group() + reading for reading in readings(rest)))

    letters = word.replace("î", "â")
    verb = present = None
    nominals = []
    for entry in entries:
        if entry.kind is Kind.VERB:
            verb = entry.headword.replace("î", "â")
        elif entry.kind is Kind.PRESENT:
            present = _inflect(letters, _headword(entry.headword, Kind.PRESENT))
        elif entry.kind is Kind.NOUN or entry.kind is Kind.ADJECTIVE:
            nominals.append(entry)
    if present and not verb and word.startswith("re") and word[-1] == "i":
        verb = "re" + readings(word[2:]).infinitive  # the dictionary has "a referi" only as re + feri
    nominal = min(nominals, key=_unlikeliness) if len(nominals) > 1 else nominals[0] if nominals else None

    listed = _from_listed_headword(word, nominal, is_verb=verb is not None)
    noun = listed or (nominal and _inflect(letters, _headword(nominal.headword, nominal.kind)))
    if verb and nominal and _verb_is_likelier(word, nominals):
        usual = exact or listed or present or verb
    else:
        usual = exact or listed or present or noun or verb or _guess(letters)
    if exact and exact != verb:
        return Readings(usual, usual, usual, verb or usual)
    return Readings(usual, noun or usual, listed or present or usual, verb or usual)


def _unlikeliness(entry: Entry) -> tuple[int, ...]:
    headword = entry.headword
    return (
        headword not in _WORDS,
        headword[-1] == "a",  # "casa" is from "casă"
        headword.endswith("ie") and entry.form.endswith("ii"),  # "studenții" is from "student"
        headword == entry.form and headword.endswith("ul"),  # "locul" is from "loc"
        entry.form.endswith(("ele", "elor")) and headword.endswith(("el", "elă", "eu")),  # "vasele", "vas"
        entry.kind is not Kind.ADJECTIVE,
        -len(headword),
    )


def _verb_is_likelier(word: str, nominals: list[Entry]) -> bool:
    # An adjective seldom takes the article: "completa" is rarely "the complete one".
    return word.endswith("ifica") or (word[-1] == "a" and any(e.kind is Kind.ADJECTIVE for e in nominals))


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


def _from_listed_headword(word: str, nominal: Entry | None, *, is_verb: bool) -> str | None:
    """Read `word` as a form of a listed word, if there is one with its stem."""
    headwords: Iterable[str]
    if nominal:
        headwords = (nominal.headword, nominal.headword.rstrip("ăe"))  # prietenă follows prieten
    elif is_verb and word[-1] not in "aiă":
        return None
    else:
        headwords = _headwords(word)
    for headword in headwords:
        if headword in _WORDS and not (is_verb and word == headword + "a"):
            return _inflect(word.replace("î", "â"), _WORDS[headword])
        if headword in _LOANS and _is_form_of_loan(word, headword):
            return _LOANS[headword] + word[len(headword) :]
    return None


def _is_form_of_loan(word: str, loan: str) -> bool:
    return len(loan) > _SHORT_LOAN and word.startswith(loan) and word[-1] not in "aă"  # not "teamă"


def _guess(word: str) -> str:
    """Stress a word that no list knows."""
    if _ending(word, "forms") is None:
        for headword in _headwords(word):
            if _LAST_SYLLABLE.search(headword[-2::-1] if headword[-1] in "aăeu" else headword):
                return _inflect(word, _headword(headword, Kind.OTHER))
    return _headword(word, Kind.OTHER)


@lru_cache(maxsize=4096)
def _headword(word: str, kind: Kind) -> str:
    if word in _WORDS:
        return _WORDS[word]
    if (prefix := PREFIX.match(word)) and word[prefix.end() :] in _WORDS:
        return prefix.group() + _WORDS[word[prefix.end() :]]
    word = word.replace("î", "â")
    ending = _ending(word, _SPECIAL_ENDINGS[kind]) or _ending(word, "any") or "'"
    cut = len(word) - len(ending.removeprefix("'"))
    if ending[0] != "'":
        return word[:cut] + ending
    if found := _LAST_SYLLABLE.search(word[:cut][::-1]):
        return with_stress(word[:cut], cut - found.end()) + ending[1:]
    found = _FIRST_VOWEL.search(word)  # the ending holds every vowel: frică
    return with_stress(word, found.start()) if found else word


def _ending(word: str, group: str) -> str | None:
    endings = _ENDINGS[group]
    for plain, marked in endings.get(word[-2:], ()):
        if word.endswith(plain):
            return marked
    return endings[word[-1:]][0][1] if word[-1:] in endings else None


def _inflect(form: str, marked: str) -> str:
    """Carry a headword's marks over to one of its forms."""
    headword = unmarked(marked)
    if form == headword:
        return marked
    at = stress_index(marked)
    shared = len(headword)
    while not form.startswith(headword[:shared]):
        shared -= 1
    if at < 0 or at + 1 < shared:  # the stressed syllable is unchanged
        return marked[:shared] + form[shared:]
    if headword[at - 1 : at + 1] in ("ea", "oa") and form[at : at + 1] != "a":
        at -= 1  # seară, seri
    elif form[at : at + 2] in ("ea", "oa") and headword[at + 1 : at + 2] not in ("a", "e", ""):
        at += 1  # frumos, frumoasă
    at = min(at, len(form) - 1)
    while at > 0 and form[at] not in VOWEL_LETTERS:
        at -= 1
    return with_stress(unstressed(marked[:shared]) + form[shared:], at)


def is_loan(word: str) -> bool:
    """Say whether `word` is a loan or a foreign name that `loans.txt` respells."""
    return word in _LOANS
