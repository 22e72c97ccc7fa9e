"""Read a user's lexicon file, check it, and bring its entries to the form of the language's own."""

from typing import TYPE_CHECKING, NoReturn

from romvox.errors import RomvoxError
from romvox.io.textfile import Source, display_name, read_text
from romvox.text.cleaning import Cleaner
from romvox.text.ipa import format_ipa, parse_ipa
from romvox.text.lexicon import Entry, parse_lexicon

if TYPE_CHECKING:
    from romvox.text.language import Language


def read_entries(path: Source, language: "Language", cleaner: Cleaner) -> list[Entry]:
    """An entry's words are read as `language` reads them now, so no entry can lead back to itself."""
    name, entries = display_name(path), []
    for line, (typed, spoken, section) in parse_lexicon(read_text(path, language=language.code), name):
        written = " ".join(cleaner.clean(typed).text.split())
        try:
            tokens = (
                _from_ipa(written, spoken, language) if spoken[0] == "/" else _from_words(spoken, language)
            )
            if not written or not tokens:
                _refuse("the entry has nothing to speak")
        except RomvoxError as error:
            raise RomvoxError(f"{name}:{line}: {error}") from error
        entries.append(Entry(written, " ".join(tokens), section))
    return entries


def _from_ipa(written: str, spoken: str, language: "Language") -> list[str]:
    """A word for each written one if the IPA has as many, or else one word for all."""
    texts = ["".join([c for c in word if c.isalnum() or c == "-"]) for word in written.lower().split()]
    sounds = spoken.replace("/", " ").split()
    if len(sounds) != len(texts):
        texts, sounds = ["-".join(texts)], [".".join(sounds)]
    for ipa in sounds:
        parse_ipa(ipa, language.phones)
    return [f"{text.strip('-') or ipa}/{ipa}" for text, ipa in zip(texts, sounds, strict=True)]


def _from_words(spoken: str, language: "Language") -> list[str]:
    tokens = []
    for sentence in language.normalise(spoken, report=_refuse):
        for word in sentence:
            tokens.append(
                f"{word.text}/{format_ipa(word.pronunciation)}" if word.pronunciation else word.text
            )
            tokens += [","] if word.punctuation == "," else []
    return tokens


def _refuse(cause: str) -> NoReturn:
    raise RomvoxError(cause.removesuffix(": left out"))
