"""The words that a spelling with no diacritics could stand for, out of context."""

from functools import lru_cache

from romvox.languages.ro.dictionary import Kind, spelled_like
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.stress import PREFIX, is_loan
from romvox.languages.ro.tables import read_table
from romvox.text.word import Sentence

SHORTEST = 4  # a shorter unknown word is as likely a name or an abbreviation
LONGEST = 40
_COMMONER = {bare(word): word for word in read_table("diacritics.txt").split()}


@lru_cache(maxsize=20_000)
def spellings(text: str) -> dict[str, frozenset[Kind]]:
    """Return the words that `text` could be if diacritics were added, with their kinds."""
    if is_loan(text):
        return {text: frozenset()}
    key = bare(text)
    entries = [(entry.form, entry.kind) for entry in spelled_like(key)]
    # The dictionary has "recomanda" only as re + comanda, and "recomânda", a rare noun, whole.
    is_hidden = key.startswith("re") and key.endswith("a") and all(form != text for form, _ in entries)
    if (is_hidden or not entries) and (found := PREFIX.match(key)):
        entries += [(found[0] + entry.form, entry.kind) for entry in spelled_like(key[found.end() :])]
    forms: dict[str, frozenset[Kind]] = {}
    for form, kind in entries:
        if all(typed in (letter, plain) for typed, letter, plain in zip(text, form, key, strict=True)):
            forms[form] = forms.get(form, frozenset()) | {kind}
    return forms


def likeliest(text: str) -> str:
    """Return the listed spelling, or `text` if it is a word, or the word with the fewest diacritics."""
    if text in _COMMONER:
        return _COMMONER[text]
    forms = spellings(text)
    if not forms or text in forms or len(text) < SHORTEST:
        return text

    def unlikeliness(form: str) -> tuple[int, ...]:
        kinds = forms[form]
        # Rare verbs take every ending: "părintii" is the simple perfect of one.
        is_rare_tense = kinds == {Kind.VERB} and form.endswith(("am", "ii", "ti"))
        return kinds == {Kind.NAME}, is_rare_tense, changes(form)

    return min(forms, key=unlikeliness)


def changes(form: str) -> int:
    return sum(not letter.isascii() for letter in form)


def neighbour(sentence: Sentence, index: int, step: int) -> str:
    """Return the word `step` places away, or "" if punctuation or the sentence's edge comes first."""
    first, last = sorted((index, index + step))
    if first < 0 or last >= len(sentence) or any(word.punctuation for word in sentence[first:last]):
        return ""
    text = sentence[index + step].text
    return text if len(text) <= LONGEST else ""
