"""A language's front end: text in, sentences of pronounced words out."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from romvox.errors import Report, RomvoxError, warn
from romvox.text.word import Sentence, Word

LANGUAGES = ("ro",)


class Language:
    code = "ro"

    def __init__(self) -> None:
        from romvox.text.ro.pronounce import PHONES

        self.phones = frozenset(PHONES)

    def sentences(self, text: str | Iterable[str], *, report: Report = warn) -> Iterator[Sentence]:
        for sentence in self.normalise(text, report=report):
            self.pronounce(sentence)
            yield sentence

    def normalise(self, text: str | Iterable[str], *, report: Report = warn) -> Iterator[Sentence]:
        from romvox.text.ro.diacritics import restore
        from romvox.text.ro.numerals import cardinal

        text = unicodedata.normalize("NFC", "".join(text)).lower().translate(str.maketrans("şţ", "șț"))
        sentence: Sentence = []
        for match in re.finditer(r"[a-zăâîșțáéíóú]+(?:-[a-zăâîșț]+)*|[0-9]{1,12}|[,;:—()…!?.]", text):
            token = match[0]
            if token.isdigit():
                sentence += [Word(word, *match.span()) for word in cardinal(int(token)).split()]
            elif token[0].isalpha():
                sentence.append(Word(token, *match.span()))
            elif sentence:
                sentence[-1].punctuation = token
            if sentence and (token in ".!?" or len(sentence) > 60):
                restore(sentence)
                yield sentence
                sentence = []
        if sentence:
            restore(sentence)
            yield sentence

    def say_as(self, text: str, interpret_as: str, format: str | None = None) -> list[Word]:
        return [word for sentence in self.normalise(text) for word in sentence]

    def pronounce(self, sentence: Sentence) -> None:
        from romvox.text.ro.pronounce import pronounce

        pronounce(sentence)


def load_language(code: str, *, lexicons: Iterable[object] = ()) -> Language:
    if code not in LANGUAGES:
        raise RomvoxError(f"unknown language {code!r}: choose from {', '.join(LANGUAGES)}")
    return Language()
