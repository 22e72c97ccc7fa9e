"""Letters one at a time: their names, and the nearest that a language has to foreign ones."""

import unicodedata
from collections.abc import Mapping
from typing import Protocol

SPACE = "␣"  # its row in `characters.tsv`


class Alphabet(Protocol):
    """What spelling needs of an `Orthography`."""

    @property
    def letters(self) -> str: ...

    @property
    def names(self) -> Mapping[str, tuple[str, str]]: ...

    @property
    def foreign(self) -> Mapping[str, str]: ...

    def number(self, digits: str) -> str: ...


def native(word: str, alphabet: Alphabet) -> str:
    """Return a word in the language's own lower-case letters. Those with no equivalent stay as they are."""
    letters = alphabet.letters
    return "".join([c if c in letters or c == "-" else _native_letter(c, alphabet) for c in word.lower()])


def _native_letter(letter: str, alphabet: Alphabet) -> str:
    if unicodedata.combining(letter):
        return ""
    # Take off one mark at a time: polytonic ᾴ is ά before it is α.
    parts = unicodedata.normalize("NFD", letter)
    for count in range(len(parts), 0, -1):
        simpler = unicodedata.normalize("NFC", parts[:count])
        if simpler in alphabet.letters:
            return simpler
        if simpler in alphabet.foreign:
            return alphabet.foreign[simpler]
    return letter


def name(character: str, alphabet: Alphabet, *, in_acronym: bool = False) -> str:
    """Return a character's name in the form of `Reading.spoken`, or "" if the language has none for it."""
    if character.isascii() and character.isdigit():
        return alphabet.number(character)
    key = SPACE if character.isspace() else character.lower()
    if key in alphabet.names:
        alone, together = alphabet.names[key]
        return together if in_acronym and together and key.isalpha() else alone
    respelled = native(key, alphabet)
    if respelled == key:
        return ""
    return name(respelled, alphabet, in_acronym=in_acronym) if len(respelled) == 1 else respelled


def spell(text: str, alphabet: Alphabet, *, in_acronym: bool = False) -> str:
    """Return the names of the characters of `text`. Some letters have another name `in_acronym`."""
    return " ".join([name(character, alphabet, in_acronym=in_acronym) for character in text])
