"""Put back the diacritics of text typed without them, and leave all other text alone."""

import re
from functools import lru_cache

from romvox.text.ro.dictionary import Kind, spelled_like
from romvox.text.ro.homographs import Expected, expected
from romvox.text.ro.spelling import bare
from romvox.text.ro.stress import PREFIX, is_loan
from romvox.text.ro.tables import read_table
from romvox.text.word import Sentence

_COMMONER = {bare(word): word for word in read_table("diacritics.txt").split()}
_HOSTS = {"intr": "într", "ti": "ți", "ati": "ați", "as": "aș", "ca": "că"}  # beside a hyphen
_TYPED_WITH_CARE = re.compile("[ășț]")  # â and î are on keyboards that lack these three
_SHORTEST = 4  # a shorter unknown word is as likely a name or an abbreviation
_LONGEST = 40
# Rare as words ("in" is flax), so that one of them before another word shows bare typing.
_TELLTALES = frozenset({"si", "in", "sa", "il", "isi", "imi", "iti", "fara", "dupa", "daca", "asa", "buna"})
_BEFORE_INDEFINITE = frozenset(
    {"o", "aceasta", "această", "acea", "nicio", "vreo", "fiecare", "orice", "altă"}
)
_NEVER_AFTER_TO = frozenset({"este", "e", "era", "a", "de", "la", "in", "în", "din", "cu", "pe", "pentru"})
_BEFORE_THAT = frozenset({"cred", "spus", "spune", "zis", "zice", "știu", "faptul", "pentru", "sper", "pare"})
_AFTER_THAT = frozenset({"nu", "e", "este", "sunt", "am", "ai", "au", "ar", "va", "vor", "se", "era"})


def restore(sentence: Sentence) -> None:
    """Respell the words of a sentence that was typed without diacritics.

    A word changes if it is no word as typed. Once that has shown how the sentence was typed, so do
    real but rare words ("sa", "pana"), and a final a where the grammar needs ă.
    """
    if any(_TYPED_WITH_CARE.search(word.text) for word in sentence):
        return
    free = [(index, word) for index, word in enumerate(sentence) if word.pronunciation is None]
    if not any(_shows_bare_typing(sentence, index) for index, _ in free):
        return
    for index, word in free:
        if len(word.text) <= _LONGEST:
            word.text = _restore_hyphenated(word.text) if "-" in word.text else _choose(sentence, index)


def _neighbours(sentence: Sentence, index: int) -> tuple[str, str]:
    """Return the words before and after, or "" where punctuation or nothing stands."""
    previous = sentence[index - 1].text if index and not sentence[index - 1].punctuation else ""
    is_followed = index + 1 < len(sentence) and not sentence[index].punctuation
    return previous, sentence[index + 1].text if is_followed else ""


def _shows_bare_typing(sentence: Sentence, index: int) -> bool:
    text = sentence[index].text
    if text in _TELLTALES:
        previous, following = _neighbours(sentence, index)
        if text == "buna":
            return following in ("ziua", "seara", "dimineata")
        if text == "sa" and (previous.endswith(("a", "ei", "ii")) or following in _NEVER_AFTER_TO):  # casa sa
            return False
        return bool(following) and not (text == "in" and previous in ("de", "din"))
    if len(text) > _LONGEST:
        return False
    if "-" in text:
        first, *others = text.split("-")
        return first in ("intr", "sa") or any(part in ("ti", "si", "ma") for part in (first, *others))
    spellings = _spellings(text) if len(text) >= _SHORTEST else {}
    return bool(spellings) and text not in spellings


@lru_cache(maxsize=20_000)
def _spellings(text: str) -> dict[str, frozenset[Kind]]:
    """Return the words that `text` could be if diacritics were added, with their kinds."""
    if is_loan(text):
        return {text: frozenset()}
    key = bare(text)
    prefix = ""
    entries = spelled_like(key)
    if not entries and (found := PREFIX.match(key)):
        prefix, entries = found.group(), spelled_like(key[found.end() :])
    spellings: dict[str, frozenset[Kind]] = {}
    for entry in entries:
        form = prefix + entry.form
        if all(typed in (letter, plain) for typed, letter, plain in zip(text, form, key, strict=True)):
            spellings[form] = spellings.get(form, frozenset()) | {entry.kind}
    return spellings


def _choose(sentence: Sentence, index: int) -> str:
    text = sentence[index].text
    previous, following = _neighbours(sentence, index)
    if short := _short_word(text, previous, following):
        return short
    usual = _COMMONER.get(text) or _plainest(text)
    spellings = _spellings(text)
    if text[-1:] != "a" or len(spellings) < 2 or len(text) < 3:
        return usual
    wanted = expected(sentence, index)
    if wanted is Expected.INFINITIVE and previous not in ("se", "o", "nu", "el", "ea"):
        verbs = [form for form, kinds in spellings.items() if Kind.VERB in kinds and form[-1] == "a"]
        return usual if usual in verbs else min(verbs, key=_changes, default=usual)
    indefinite = _indefinite(text, usual)
    if wanted in (Expected.PRESENT, Expected.INFINITIVE) or previous in _BEFORE_INDEFINITE:
        return indefinite
    # An adjective after its noun has no article.
    is_adjective = Kind.ADJECTIVE in spellings.get(indefinite, ()) and wanted is Expected.ANYTHING
    return indefinite if is_adjective and previous.endswith(("a", "ă", "e", "mai")) else usual


def _short_word(text: str, previous: str, following: str) -> str | None:
    """Settle the function words that are common both with and without their diacritic."""
    if text in ("sa", "in") and (not following or (text == "sa" and following in _NEVER_AFTER_TO)):
        return text
    if text == "ca":
        return "că" if following in _AFTER_THAT or (previous in _BEFORE_THAT and following != "sa") else text
    if text in ("doua", "noua"):  # ordinals after "a"; "noua" also stands before its noun
        keeps = previous == "a" or (text == "noua" and following and previous[-1:] != "ă")
        return text if keeps else text[:-1] + "ă"
    if text == "aceasta":  # the pronoun, unless a noun follows
        kinds = _spellings(following).values() if len(following) >= _SHORTEST and following != "este" else ()
        return "această" if any(Kind.NOUN in kind for kind in kinds) else text
    if text == "va":  # "va rog" has the pronoun, and "va ruga" the auxiliary
        return "vă" if following and following[-1] not in "aeiî" else text
    return None


def _indefinite(text: str, usual: str) -> str:
    """Return the noun, adjective or present tense in -ă that `text` could be, or else `usual`."""
    forms = [
        form
        for form, kinds in _spellings(text).items()
        if form[-1] == "ă" and kinds != {Kind.VERB} and (usual != text or form[:-1] == text[:-1])
    ]
    return min(forms, key=lambda form: (form[:-1] != usual[:-1], _changes(form)), default=usual)


def _plainest(text: str) -> str:
    """Return `text` if it is a word, or else the word that needs the fewest diacritics."""
    spellings = _spellings(text)
    if not spellings or text in spellings or len(text) < _SHORTEST:
        return text

    def unlikeliness(form: str) -> tuple[int, ...]:
        kinds = spellings[form]
        # Rare verbs take every ending: "părintii" is the simple perfect of one.
        is_rare_tense = kinds == {Kind.VERB} and form.endswith(("am", "ii", "ti"))
        return kinds == {Kind.NAME}, is_rare_tense, _changes(form)

    return min(spellings, key=unlikeliness)


def _changes(form: str) -> int:
    return sum(not letter.isascii() for letter in form)


def _restore_hyphenated(text: str) -> str:
    parts = text.split("-")
    restored = [_HOSTS.get(part) or _COMMONER.get(part) or _plainest(part) for part in parts]
    if parts[0][-1:] == "a" and parts[1] in ("ma", "mi", "te", "ti", "l", "ne", "le"):  # an imperative
        restored[0] = _indefinite(parts[0], restored[0])
    if parts[-1] == "sa":  # "soră-sa" has the possessive
        restored[-1] = "sa"
    return "-".join(restored)
