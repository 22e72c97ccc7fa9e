"""Split text into passages, passages into sentences, and those into words, in any language.

A passage is a stretch of text that no sentence runs out of. A line break is a space in a hard-wrapped
paragraph, but ends the sentence in a heading, a list or a file of one sentence a line. A line that
clearly ends is passed on without waiting for the next.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from romvox.text.lexicon import Lexicon
from romvox.text.orthography import Orthography
from romvox.text.reading import Place, Reading, compile_once
from romvox.text.word import Sentence, Word

if TYPE_CHECKING:
    from romvox.text.tokens import TokenReader

MAX_SENTENCE_WORDS = 80
_STRENGTH = {mark: rank for rank, mark in enumerate(["", *"(),—:;….!?"])}
_CLOSING = frozenset(".!?")
_LONGEST_UNKNOWN_ABBREVIATION = 5  # letters

# Text is wrapped at a width between these. A narrower line, or a wider one, stands alone.
_NARROWEST, WIDEST_LINE = 28, 200
_USUAL_WIDTHS = range(40, 101)
_SETTLED = 3  # closed lines with no wrapped one among them: the file has a sentence a line
_MAX_CHARACTERS = 20_000  # keeps memory flat when no line ever ends a sentence
_CLOSERS = "\"'”“’»)]_*"
_ITEM = r"[-–—―•*#>|]+\s|[—―•]|\(?(?:\d{1,2}(?:\.\d+)*|[a-z])\)\s|\d{1,2}(?:\.\d+)*\.\s"


def passages(
    text: str | Iterable[str], goes_on: Callable[[str], bool], closing: tuple[str, ...]
) -> Iterator[tuple[int, str]]:
    """Yield each passage of a text, which may come in pieces, after its offset in characters.

    `goes_on` says whether a line's last token calls for more. `closing` are the marks that end a sentence.
    """
    held: list[str] = []
    offset = size = closed_lines = 0
    width = 0  # of the widest line known to have been wrapped
    last, unfinished = "", False
    for raw in lines_of([text] if isinstance(text, str) else text):
        line = raw.strip()
        if held and _continues(last, line, width, unfinished, closed_lines < _SETTLED):
            width = max(width, len(last))
        elif held:
            yield offset, "".join(held)
            held, offset, size = [], offset + size, 0
        held.append(raw)
        size += len(raw)
        last = line
        token = line[-40:].rpartition(" ")[2]
        is_initial = len(token) == 2 and token.isupper() and 0 < width < len(line) + 12
        unfinished = token.endswith((",", "-", "\xad")) or is_initial or goes_on(token)
        closed = line.rstrip(_CLOSERS).endswith(closing)
        closed_lines += closed
        if size > _MAX_CHARACTERS or (not unfinished and (closed or not _may_be_wrapped(line, width))):
            if line:
                yield offset, "".join(held)
            held, offset, size = [], offset + size, 0
    if held:
        yield offset, "".join(held)


def _may_be_wrapped(line: str, width: int) -> bool:
    return _NARROWEST <= len(line) <= WIDEST_LINE or (
        0 < width < len(line) + 12 < WIDEST_LINE and " " in line
    )


def _continues(last: str, line: str, width: int, unfinished: bool, undecided: bool) -> bool:
    if not line or (compile_once(_ITEM).match(line) and not (unfinished and line[0].isdigit())):
        return False
    if unfinished or line.lstrip("\"'„“«(")[:1].islower():
        return True
    # A capital or a digit: the line was wrapped only if the next word would not have fitted.
    needed = len(last) + 1 + len(line.partition(" ")[0])
    if width:
        return needed > width
    is_prose = any(mark in last or mark in line for mark in ".,;!?")
    return undecided and is_prose and len(last) in _USUAL_WIDTHS and needed > len(line)


def lines_of(pieces: Iterable[str]) -> Iterator[str]:
    """Yield each line of a text that comes in pieces, with its end, as soon as it is whole."""
    pending: list[str] = []
    for piece in pieces:
        start = 0
        while end := piece.find("\n", start) + 1:
            yield "".join((*pending, piece[start:end]))
            pending, start = [], end
        if start < len(piece):
            pending.append(piece[start:])
    if pending:
        yield "".join(pending)


class Scanner:
    """Turns a cleaned passage into sentences. It reads plain words itself, and `TokenReader` the rest."""

    def __init__(self, orthography: Orthography, lexicon: Lexicon, emoji: bool = False) -> None:
        self._orthography, self._lexicon, self._emoji = orthography, lexicon, emoji
        lower = orthography.letters
        part = f"[{lower}{lower.upper()}][{lower}]{{0,30}}"
        self._plain = re.compile(rf"\s*(?:({part}(?:-[{lower}]{{1,20}}){{0,3}})([,;:.!?]?)(?!\S)|(?=\S))")
        self._vowels = frozenset(orthography.vowels)
        self._parsed = lru_cache(maxsize=4096)(orthography.read_ipa)

    @cached_property
    def tokens(self) -> "TokenReader":
        from romvox.text.tokens import TokenReader

        return TokenReader(self._orthography, self._lexicon, self._read_emoji)

    def _read_emoji(self, place: Place) -> Reading | None:
        from romvox.text.emoji import emoji_at
        from romvox.text.ipa import format_ipa

        if not self._emoji or not (found := emoji_at(place.text, place.start, self._orthography.pack)):
            return None
        words = (word for sentence in self.sentences(found[0], lambda _: None) for word in sentence)
        said = (f"{w.text}/{format_ipa(w.pronunciation)}" if w.pronunciation else w.text for w in words)
        return Reading(" ".join(said), found[1])

    def sentences(self, text: str, skipped: Callable[[str], None]) -> Iterator[Sentence]:
        """Yield a passage's sentences, with offsets into it. `skipped` is told each unspeakable character."""
        words: Sentence = []
        written: Sentence = []
        position, closed = 0, False
        match, has_no_vowel, listed = self._plain.match, self._vowels.isdisjoint, self._lexicon.first_words
        letter_words = self._orthography.letter_words
        while found := match(text, position):
            position = found.end()
            source, mark = found.groups("")
            word, start = source.lower(), position - len(mark) - len(source)
            if (
                (len(word) > 1 or source in letter_words)
                and not has_no_vowel(word)
                and not (
                    (word in listed or "-" in word) and self._is_special(source, text, position - len(mark))
                )
            ):
                if closed or len(words) >= MAX_SENTENCE_WORDS:
                    yield self._take(words, written, closed)
                if mark == "." and words and _is_unknown_abbreviation(text, words[0].start, word, position):
                    mark = ""
                new = Word(word, start, start + len(source), mark, written=source)
                words.append(new)
                written.append(new)
                closed = mark in _CLOSING
                continue
            spoken, position, is_written = self.tokens.read(
                Place(text, start, [] if closed else words), skipped
            )
            for token in spoken.split():
                if token not in _STRENGTH:
                    if closed or len(words) >= MAX_SENTENCE_WORDS:
                        yield self._take(words, written, closed)
                    words.append(self.word(token, start, position))
                    if is_written:
                        words[-1].written = text[start:position] if token == spoken else ""
                        written.append(words[-1])
                    closed = False
                elif words:
                    words[-1].punctuation = max(words[-1].punctuation, token, key=_STRENGTH.__getitem__)
                    closed = (
                        closed or token in _CLOSING or (token == "…" and _capital_follows(text, position))
                    )
        if words:
            yield self._take(words, written, True)

    def _is_special(self, source: str, text: str, end: int) -> bool:
        return source in self._orthography.special_words or self._lexicon.may_start(source.lower(), text, end)

    def word(self, token: str, start: int, end: int) -> Word:
        """Make the word for one token of a `Reading`."""
        text, _, ipa = token.partition("/")
        return Word(text, start, end, "", self._parsed(ipa) if ipa else None)

    def _take(self, words: Sentence, written: Sentence, whole: bool) -> Sentence:
        """Remove a sentence from `words`: all of them, or of too many those up to a late pause."""
        self._orthography.restore(written)
        written.clear()
        count = len(words)
        if not whole:
            count = next((n for n in range(count, count // 3, -1) if words[n - 1].punctuation), count)
            words[count - 1].punctuation = words[count - 1].punctuation or ","
        sentence = words[:count]
        del words[:count]
        return sentence


def _is_unknown_abbreviation(text: str, sentence_start: int, word: str, end: int) -> bool:
    """A writer who starts sentences with a capital has not ended one before a small letter."""
    return (
        len(word) <= _LONGEST_UNKNOWN_ABBREVIATION
        and text[end + 1 : end + 2].islower()
        and text[end + 2 : end + 3] != ")"
        and text[sentence_start].isupper()
    )


def _capital_follows(text: str, position: int) -> bool:
    return text[position : position + 12].lstrip(" \n\"'„“”«»—–-")[:1].isupper()
