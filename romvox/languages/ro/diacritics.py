"""Put back the diacritics of text typed without them, and leave all other text alone."""

import re

from romvox.languages.ro.candidates import LONGEST, SHORTEST, neighbour, spellings
from romvox.languages.ro.dictionary import Kind
from romvox.text.reading import compile_once
from romvox.text.word import Sentence

_TYPED_WITH_CARE = re.compile("[ășț]")  # â and î are on keyboards that lack these three
# Rare as words ("in" is flax), so that one of them before another word shows bare typing.
_TELLTALES = frozenset({"si", "in", "il", "isi", "imi", "iti", "fara", "dupa", "daca", "asa", "ma"})
_TELLTALES_ANYWHERE = frozenset({"viata", "acasa", "inca", "insa", "adica", "niciodata"})
# Words that show it only beside certain others. Each pattern matches "BEFORE AFTER".
_TELLING_PAIRS = {
    "buna": r".* (?:ziua|seara|dimineata)|(?:zi|seara|noapte|pofta) .*",
    "ca": r"(?:cred|credem|faptul) .+|(?:sper|zic|zis|spus|pentru) (?:nu|e|este|sunt|a[miur]|va|vor|se)",
    "sa": r"(?!\S*(?:a|ei|ii) )\S* (?!(?:este|e|era|a|de|la|in|în|din|cu|pe|pentru)$).+",  # not "casa sa"
    "va": r".* (?!(?:tot|cam)$).*[^aeiîáéíấo-]",  # no infinitive follows
    "aceasta": r"(?:de|la|pe|cu|din|prin|pentru|despre) .{4,}[^e]a",
    "pana": r".* (?:la|acum|atunci|aici|azi)",
}
_BEFORE_INDEFINITE = frozenset({"o", "nicio", "vreo", "fiecare", "orice", "foarte"})


def restore(sentence: Sentence) -> None:
    """Respell the words of a sentence that was typed without diacritics.

    A word changes if it is no word as typed. Once that has shown how the sentence was typed, so do
    real but rare words ("sa", "pana"), and a final a where the grammar needs ă.
    """
    if any(_TYPED_WITH_CARE.search(word.text) for word in sentence):
        return
    free = [i for i, word in enumerate(sentence) if word.pronunciation is None and len(word.text) <= LONGEST]
    if any(_shows_bare_typing(sentence, index) for index in free):
        from romvox.languages.ro.diacritics_grammar import choose

        for index in free:
            sentence[index].text = choose(sentence, index)


def _shows_bare_typing(sentence: Sentence, index: int) -> bool:
    text = sentence[index].text
    if text in _TELLTALES:
        is_flax = text == "in" and neighbour(sentence, index, -1) in ("de", "din")
        return bool(neighbour(sentence, index, 1)) and not is_flax
    if text in _TELLING_PAIRS:
        around = f"{neighbour(sentence, index, -1)} {neighbour(sentence, index, 1)}"
        return bool(compile_once(_TELLING_PAIRS[text]).fullmatch(around))
    if "-" in text:
        first, *others = text.split("-")
        return first in ("intr", "sa") or any(part in ("ti", "si", "ma") for part in (first, *others))
    forms = spellings(text) if len(text) >= SHORTEST else {}
    if not forms:
        return False
    if text not in forms or text in _TELLTALES_ANYWHERE:
        return True
    # "O problema" has two articles. "O lua" and "o Maria" are sound.
    return (
        text[-1] == "a"
        and index > 0
        and sentence[index - 1].text in _BEFORE_INDEFINITE
        and not sentence[index - 1].punctuation
        and text[:-1] + "ă" in forms
        and forms[text] <= {Kind.NOUN, Kind.ADJECTIVE}
        and text[:-1] + "at" not in spellings(text + "t")
    )
