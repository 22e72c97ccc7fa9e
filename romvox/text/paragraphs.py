"""Where paragraphs end, and the pauses that a listener asks for after them and after sentences."""

import itertools
import re
from collections import deque
from collections.abc import Iterable, Iterator

from romvox.documents.document import is_heading
from romvox.errors import Report
from romvox.text.language import Language
from romvox.text.scanner import WIDEST_LINE, lines_of
from romvox.text.ssml import each_once
from romvox.text.word import Sentence

SENTENCE_ENDS = ("", ".", "!", "?", "…", "¶")
USUAL_PARAGRAPH_S = 0.7  # a longer pause after sentences goes for paragraphs too


def document_sentences(text: str, language: Language, report: Report) -> Iterator[Sentence]:
    """Yield the pronounced sentences of a `Document.text`, whose lines never run on."""
    report, held = each_once(report), None
    for line in re.finditer(r"([^\n]+)\n?(\n?)", text):
        for sentence in language.normalise(line[1], report=report):
            language.pronounce(sentence)
            for word in sentence:
                word.start, word.end = word.start + line.start(), word.end + line.start()
            if held:
                yield held
            held = sentence
        if held and line.end() < len(text):  # a chatbot's last sentence is soon followed by its next
            held[-1].ends_paragraph |= bool(line[2])
    if held:
        yield held


def plain_sentences(text: str | Iterable[str], language: Language, report: Report) -> Iterator[Sentence]:
    """Do as `Language.sentences` does, and mark the ends of paragraphs. That takes a sentence of delay."""
    ends: deque[int] = deque()

    def noted() -> Iterator[str]:
        offset = 0
        for line in lines_of([text] if isinstance(text, str) else text):
            offset += len(line)
            if ends_paragraph(line):
                ends.append(offset)
            yield line

    held = None
    for sentence in language.sentences(noted(), report=report):
        while ends and ends[0] <= sentence[0].start:
            end = ends.popleft()
            if held and end >= held[-1].end:
                held[-1].ends_paragraph = True
        if held:
            yield held
        held = sentence
    if held:
        yield held


def plain_paragraphs(lines: Iterable[str], language: Language) -> Iterator[str]:
    """Yield the paragraphs of a plain text with a line for each passage, which undoes any wrapping."""
    for is_blank, group in itertools.groupby(lines, lambda line: not line.strip()):
        held: list[str] = []
        for _, passage in () if is_blank else language.passages(iter(group)):
            held.append(" ".join(language.unwrapped(passage).split()))
            if any(map(ends_paragraph, passage.splitlines())) or is_heading(held[-1]):
                yield from ["\n".join(held[:-1]), held[-1]] if is_heading(held[-1]) else ["\n".join(held)]
                held = []
        yield "\n".join(held)


def ends_paragraph(line: str) -> bool:
    """Tell whether a line of plain text is blank, or too long to have been wrapped."""
    return not line.strip() or len(line) > WIDEST_LINE


def with_pauses(
    sentences: Iterable[Sentence], sentence_s: float | None, paragraph_s: float | None
) -> Iterator[Sentence]:
    """Give the ends of sentences and of paragraphs those pauses, where markup has not set one."""
    for sentence in sentences:
        last = next((word for word in reversed(sentence) if word.text or word.pause_s), None)
        if last and last.pause_s is None and last.ends_paragraph and paragraph_s is not None:
            last.pause_s = paragraph_s
        elif last and last.pause_s is None and last.ends_paragraph:
            last.pause_s = sentence_s if sentence_s and sentence_s > USUAL_PARAGRAPH_S else None
        elif last and last.pause_s is None and last.punctuation in SENTENCE_ENDS:
            last.pause_s = sentence_s
        yield sentence
