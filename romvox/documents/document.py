"""A document as blocks of plain text, and its chapters."""

import html
import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

MAX_CHARACTERS = 64_000_000  # with its markup: some twenty times the longest novels
LONGEST_CHAPTER = 55_000  # characters, which take about an hour
DEEPEST_CHAPTER = 4
LONGEST_TITLE = 120
# A line of plain text that names a chapter.
_CHAPTER_LINE = re.compile(
    r"(?i:cap\.|capitolul|partea|chapter|part|chapitre|cap[ií]tulo|capitolo|kapitel|κεφάλαιο|bab)"
    r" +(?:\d{1,3}|[IVXLC]{1,8})\b"
    r"(?:[.:]?| ?[-.:–—] .{1,60}| [^\W\d_a-zăâîșț].{0,60}(?<![.,;:]))|[IVXLC]{1,8}\.?"
    # With its number in words, it has no full stop, which "Capitolul e gata." has.
    r"|(?=[A-Z])(?i:(?:capitolul|chapter|partea (?:a|întâi))a?(?:[ -][^\W\d_]+){0,4}(?: ?[:–—] .{1,60})?"
    r"|prolog(?:ue)?|epilog(?:ue)?|prefață|postfață)"
)


class Block(NamedTuple):
    """A heading, a paragraph, an item of a list, a row of a table, or some code."""

    text: str  # each of its lines is a passage of its own
    is_item: bool = False  # it takes the pause of a sentence, and not that of a paragraph
    is_code: bool = False


class Heading(NamedTuple):
    """Where a chapter may start."""

    block: int
    depth: int  # from 1
    title: str


class Chapter(NamedTuple):
    title: str
    blocks: list[Block]


@dataclass(slots=True)
class Document:
    """What is said, and what is known about it."""

    blocks: list[Block] = field(default_factory=list)
    headings: list[Heading] = field(default_factory=list)
    title: str = ""
    author: str = ""
    language: str = ""
    cover: bytes = b""  # a picture

    def text(self, skip_code: bool = False) -> str:
        """Return what is spoken: a line for each passage, and a blank line after each paragraph."""
        blocks = [block for block in self.blocks if not (skip_code and block.is_code)]
        ends = [
            "\n" if this.is_item and following.is_item else "\n\n" for this, following in pairwise(blocks)
        ]
        return "".join(block.text + end for block, end in zip(blocks, [*ends, "\n\n"], strict=False))

    def chapters(self) -> list[Chapter]:
        """Divide it at the highest headings, and a chapter that is too long at those within it."""
        reached = list(accumulate((len(block.text) for block in self.blocks), initial=0))
        starts: dict[int, str] = {}
        for depth in sorted({heading.depth for heading in self.headings})[:DEEPEST_CHAPTER]:
            edges, is_whole = sorted({0, *starts, len(self.blocks)}), len(starts) < 2
            for block, level, title in self.headings:
                if level == depth and block < len(self.blocks):
                    after = bisect_right(edges, block)
                    if is_whole or reached[edges[after]] - reached[edges[after - 1]] > LONGEST_CHAPTER:
                        starts.setdefault(block, title)
        if self.blocks:
            starts.setdefault(0, self.title or self.blocks[0].text.partition("\n")[0])
        return [
            Chapter(" ".join(starts[start].split())[:LONGEST_TITLE], self.blocks[start:end])
            for start, end in pairwise([*sorted(starts), len(self.blocks)])
        ]


def as_html(blocks: Iterable[Block]) -> str:
    """Return HTML that is read as `blocks` again."""
    tags = ((block, "pre" if block.is_code else "li" if block.is_item else "p") for block in blocks)
    return "".join(
        f"<{tag}>{html.escape(block.text, quote=False).replace(chr(10), '<br data-line>')}</{tag}>\n"
        for block, tag in tags
    )


def is_heading(line: str) -> bool:
    """Tell whether a line of plain text names a chapter, as "Chapter 3" does."""
    return bool(_CHAPTER_LINE.fullmatch(line))


def from_paragraphs(paragraphs: Iterable[str]) -> Document:
    """Return the document of a plain text's paragraphs."""
    document = Document()
    for text in filter(None, paragraphs):
        if is_heading(text):
            document.headings.append(Heading(len(document.blocks), 1, text))
        document.blocks.append(Block(text))
    return document
