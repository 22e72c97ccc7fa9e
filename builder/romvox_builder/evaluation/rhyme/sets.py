"""The sets of rhyming words, and how each is said."""

import functools
from pathlib import Path

from romvox.io.textfile import read_text
from romvox.text.language import load_language

LANGUAGE = "ro"
CARRIER = "Cuvântul este"  # "the word is"
SETS = Path(__file__).with_name("ro_sets.txt")


def rhyme_sets() -> list[tuple[str, ...]]:
    return [
        tuple(words) for line in read_text(SETS).splitlines() if (words := line.partition("#")[0].split())
    ]


def sentence(word: str) -> str:
    return f"{CARRIER} {word}."


_language = functools.cache(load_language)


@functools.lru_cache(4096)
def phones_of(text: str) -> tuple[str, ...]:
    """Return the phones of a word or an answer, so that two spellings of one sound count alike."""
    sentences = _language(LANGUAGE).sentences(sentence(text.casefold()), report=lambda _: None)
    words = [word for spoken in sentences for word in spoken][len(CARRIER.split()) :]
    return tuple(phone for word in words if word.pronunciation for phone in word.pronunciation.phones)
