"""SSML in, pronounced sentences out.

The normaliser reads the text with the tags taken out, so that numbers agree and sentences run on
across them. Each word then gets the style, and the place in the source, that its characters had.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from romvox.errors import Report, warn
from romvox.text.ssml_parsing import Document, parse
from romvox.text.word import Pronunciation, Sentence, Word

if TYPE_CHECKING:
    from romvox.text.language import Language

SILENT = Pronunciation((), -1, ())
MOST_REPORTS = 50
LONGEST_SENTENCE = 200  # words; only a very long say-as gets there

Placed = list[tuple[int, Word]]  # words, each with its start in the plain text


def read_ssml(
    text: str, language: Language, *, name: str = "text", report: Report = warn, f0_hz: float = 200.0
) -> Iterator[Sentence]:
    """Check a whole document, or a fragment with no `speak` element, and then yield its sentences.

    Offsets count characters of `text`. A pitch in hertz is taken against `f0_hz`, the speaker's median.
    A mark or a break that no spoken word can carry comes on a word with no text and no phones.
    """
    report = _each_once(report)
    document = parse(text, language, name, report, f0_hz)
    return _anchored(_sentences(document, language, report), document)


def _each_once(report: Report) -> Report:
    """Blocks are normalised one by one, and each would repeat what the last one reported."""
    told: set[str] = set()

    def tell(message: str) -> None:
        if message not in told and len(told) < MOST_REPORTS:
            told.add(message)
            report(message)

    return tell


def _sentences(document: Document, language: Language, report: Report) -> Iterator[Placed]:
    """Yield pronounced sentences, each held back until it is known whether a block ends with it."""
    starts = [run.start for run in document.runs]
    held: Placed = []
    block_start = 0
    for block_end, mark in document.blocks:
        block = document.text[block_start:block_end]
        for sentence in language.normalise(block, report=report) if block.strip() else ():
            placed = _place(sentence, block_start, document, starts)
            for first in range(0, len(placed), LONGEST_SENTENCE):
                if held:
                    yield held
                held = placed[first : first + LONGEST_SENTENCE]
                language.pronounce([word for _, word in held])
        if held and mark and held[-1][1].punctuation in ("", "."):
            held[-1][1].punctuation = mark
        block_start = block_end
    if held:
        yield held


def _place(sentence: Sentence, block_start: int, document: Document, starts: list[int]) -> Placed:
    """Give words their styles and source offsets, and swap each stand-in for the words that it stood for."""
    placed = []
    swapped = -1
    for word in sentence:
        start, end = block_start + word.start, block_start + max(word.end, word.start + 1)
        index = bisect_right(starts, start) - 1
        first, last = document.runs[index], document.runs[bisect_right(starts, end - 1) - 1]
        word.start = first.source_start + (start - first.start if first.literal else 0)
        word.end = (
            min(last.source_start + end - last.start, last.source_end) if last.literal else last.source_end
        )
        word.style = first.style
        if first.words is None or index == swapped:
            placed.append((start, word))
            continue
        swapped = index
        placed += [
            (start, replace(own, start=word.start, end=word.end, style=word.style)) for own in first.words
        ]
        placed[-1][1].punctuation = word.punctuation
    return placed


def _anchored(sentences: Iterator[Placed], document: Document) -> Iterator[Sentence]:
    """Hang each mark on the word after it, and each break on the word before it."""
    anchors = deque(document.anchors)
    held: Sentence = []

    def reach(position: int) -> tuple[str, ...]:
        """Add the breaks up to `position` to the held sentence, and return the marks that follow them."""
        marks: list[str] = []
        while anchors and anchors[0][0] <= position:
            _, source, value = anchors.popleft()
            if isinstance(value, str):
                marks.append(value)
            elif held and held[-1].pause_s is None and not (marks and value):
                held[-1].pause_s = value
            elif value:
                held.append(Word("", source, source, "", SILENT, pause_s=value, marks=tuple(marks)))
                marks = []
        return tuple(marks)

    for placed in sentences:
        for index, (position, word) in enumerate(placed):
            word.marks = reach(position)
            if index == 0 and held:
                yield held
                held = []
            held.append(word)
    if marks := reach(len(document.text)):
        source = document.anchors[-1][1]
        held.append(Word("", source, source, "", SILENT, marks=marks))
    if held:
        yield held
