"""Letters one at a time: their names, and the nearest that a language has to foreign ones."""

import unicodedata

from romvox.text.orthography import Orthography

SPACE = "␣"  # its row in `characters.tsv`


def native(word: str, orthography: Orthography) -> str:
    """The word in the language's own lower-case letters. Those with no equivalent stay as they are."""
    letters = orthography.letters
    return "".join([c if c in letters or c == "-" else _native_letter(c, orthography) for c in word.lower()])


def _native_letter(letter: str, orthography: Orthography) -> str:
    if unicodedata.combining(letter):
        return ""
    # Take off one mark at a time: polytonic ᾴ is ά before it is α.
    parts = unicodedata.normalize("NFD", letter)
    for count in range(len(parts), 0, -1):
        simpler = unicodedata.normalize("NFC", parts[:count])
        if simpler in orthography.letters:
            return simpler
        if simpler in orthography.foreign:
            return orthography.foreign[simpler]
    return letter


def name(character: str, orthography: Orthography, *, in_acronym: bool = False) -> str:
    """A character's name, or "" if the language has none for it."""
    if character.isascii() and character.isdigit():
        return orthography.number(character)
    key = SPACE if character.isspace() else character.lower()
    if key in orthography.names:
        alone, together = orthography.names[key]
        return together if in_acronym and together and key.isalpha() else alone
    respelled = native(key, orthography)
    if respelled == key:
        return ""
    return name(respelled, orthography, in_acronym=in_acronym) if len(respelled) == 1 else respelled


def spell(text: str, orthography: Orthography, *, in_acronym: bool = False) -> str:
    return " ".join([name(character, orthography, in_acronym=in_acronym) for character in text])
