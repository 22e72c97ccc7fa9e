"""Cut any text into lines that are easy to read aloud, and that can be read in only one way."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from romvox.text.language import Language
from romvox.text.word import Sentence
from romvox_builder.prompts.diphones import Diphone, diphones_of

OWN_SENTENCES = Path(__file__).with_name("ro_sentences.txt")
MAX_WORDS = 16  # about one breath
SECONDS_A_PHONE = 0.08  # careful reading
LISTED_ID = re.compile(r"^[^\s|]+\|", re.MULTILINE)
QUOTES = re.compile(r'["„“”«»*_]')


@dataclass(frozen=True, slots=True)
class Prompt:
    text: str
    diphones: tuple[Diphone, ...]

    @property
    def duration_s(self) -> float:
        return len(self.diphones) * SECONDS_A_PHONE


def prompts_in(text: str, language: Language) -> Iterator[Prompt]:
    """Yield the sentences of `text`, and the clauses of long ones.

    Those with numbers, abbreviations or symbols are left out: the reader and the aligner might not agree.
    """
    text = QUOTES.sub("", LISTED_ID.sub("", unicodedata.normalize("NFC", text)))
    # A capital at the start of a line opens a new one; other line ends only wrap a paragraph.
    text = re.sub(r"(?<=[\w,])[ \t]*\n(?=[ \t]*(\w))", lambda m: ".\n" if m[1].isupper() else " ", text)
    for sentence in language.sentences(text, report=lambda _: None):
        for words in _clauses(sentence):
            written = " ".join(text[words[0].start : words[-1].end].split())
            if _letters(written) == _letters("".join(word.text for word in words)):
                written = (
                    written.translate(str.maketrans("şţŞŢ", "șțȘȚ")) if language.code == "ro" else written
                )
                mark = words[-1].punctuation if words[-1].punctuation in ("?", "!") else "."
                yield Prompt(written[0].upper() + written[1:] + mark, tuple(diphones_of(words)))


def _clauses(sentence: Sentence) -> Iterator[Sentence]:
    if 0 < len(sentence) <= MAX_WORDS:
        yield sentence
        return
    start = 0
    for end, word in enumerate(sentence, 1):
        if word.punctuation or end == len(sentence):
            if end - start <= MAX_WORDS:
                yield sentence[start:end]
            start = end


def _letters(text: str) -> str:
    """Drop what the reader does not say, and the accents, which the front end may add."""
    return re.sub(r"[\s\u0300-\u036f,;:'’—–-]", "", unicodedata.normalize("NFD", text.casefold()))
