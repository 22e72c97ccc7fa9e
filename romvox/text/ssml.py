"""SSML in, pronounced sentences out.

The normaliser reads the text with the tags taken out, so that numbers agree and sentences run on
across them. Each word then gets the style, and the place in the source, that its characters had.
"""

import re
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from xml.parsers import expat

from romvox.errors import Report, RomvoxError, warn
from romvox.text.ipa import parse_ipa
from romvox.text.language import Language
from romvox.text.ssml_values import EMPHASES, break_s, label, with_prosody
from romvox.text.word import PLAIN, Pronunciation, Sentence, Style, Word

SILENT = Pronunciation((), -1, ())
MOST_REPORTS = 50
LONGEST_SENTENCE = 200  # words; only a very long say-as gets there
LONGEST_DOCUMENT = 16_000_000  # characters
DEEPEST_NESTING = 100

BLEEP_S = 0.45
USUAL_PAUSES_S = {".": 0.42, ",": 0.2, ";": 0.34}  # that Azure's silence adds to

_BLOCKS = {"p": "¶", "paragraph": "¶", "s": ".", "sentence": "."}
_REPLACED = ("sub", "say-as", "phoneme")  # what these say is not their text
_UNSPOKEN = ("desc", "meta", "metadata")
_PASSIVE = ("speak", "lang", "token", "w")
_WHITESPACE = str.maketrans("\n\r\t", "   ")
_REFERENCE = re.compile(r"&#?\w{1,16};")

Placed = list[tuple[int, Word]]  # words, each with its start in the plain text


class _Run(NamedTuple):
    """A stretch of the plain text that lasts until the next one."""

    start: int
    source_start: int
    source_end: int
    style: Style
    literal: bool  # whether it is the source's own characters, one for one
    words: list[Word] | None = None  # what to say in place of the text, which is then a stand-in


@dataclass(slots=True)
class _Document:
    """The text of a document without its tags."""

    text: str = ""
    runs: list[_Run] = field(default_factory=list)
    blocks: list[tuple[int, str]] = field(default_factory=list)  # where each ends, and with what mark
    # in the text and in the source, with a mark's name or a break's seconds
    anchors: list[tuple[int, int, str | float]] = field(default_factory=list)
    pauses_s: dict[str, float] = field(default_factory=dict)  # after each of these marks of punctuation
    closing_s: float = 0.0


class _Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    style: Style
    line: int


def read_ssml(
    text: str, language: Language, *, name: str = "text", report: Report = warn, f0_hz: float = 200.0
) -> Iterator[Sentence]:
    """Check a whole document, or a fragment with no `speak` element, and then yield its sentences.

    Offsets count characters of `text`. A pitch in hertz is taken against `f0_hz`, the speaker's median.
    A mark or a break that no spoken word can carry comes on a word with no text and no phones.
    """
    report = each_once(report)
    if len(text) > LONGEST_DOCUMENT:
        raise RomvoxError(f"{name}: SSML longer than {LONGEST_DOCUMENT:,} characters")
    document = _Parser(text, language, name, report, f0_hz).parse()
    return _anchored(_sentences(document, language, report), document)


def each_once(report: Report) -> Report:
    """Blocks are normalised one by one, and each would repeat what the last one reported."""
    told: set[str] = set()

    def tell(message: str) -> None:
        if message not in told and len(told) < MOST_REPORTS:
            told.add(message)
            report(message)

    return tell


def _sentences(document: _Document, language: Language, report: Report) -> Iterator[Placed]:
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
                for _, word in held if document.pauses_s else ():
                    word.pause_s = word.pause_s or document.pauses_s.get(word.punctuation)
        if held and mark == "¶":
            held[-1][1].ends_paragraph = True
        if held and mark and held[-1][1].punctuation in ("", "."):
            held[-1][1].punctuation = mark
        block_start = block_end
    if held:
        yield held


def _place(sentence: Sentence, block_start: int, document: _Document, starts: list[int]) -> Placed:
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


def _anchored(sentences: Iterator[Placed], document: _Document) -> Iterator[Sentence]:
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


class _Parser:
    """Flattens a document into plain text, with a record of what the markup said and where."""

    def __init__(self, source: str, language: Language, name: str, report: Report, f0_hz: float) -> None:
        self._source, self._language, self._name, self._f0_hz = source, language, name, f0_hz
        self._report, self._reported = report, set[str]()
        self._document = _Document()
        self._pieces: list[str] = []
        self._length = 0
        self._open = [_Element("", {}, PLAIN, 1)]
        self._after_tag = False
        self._held: list[tuple[str, int, int]] = []  # the text inside a replaced or unspoken element
        self._holder = 0  # that element's depth

        body = source.lstrip("\ufeff \t\r\n")
        self._skipped_lines = source.count("\n", 0, len(source) - len(body))
        self._byte, self._character = 0, len(source) - len(body)
        if not re.match(r"<(\?|!DOCTYPE|(\w+:)?speak\b)", body) and not (
            body[:4] == "<!--" and "<speak" in body
        ):
            body = f"<speak>{body}</speak>"
            self._character -= len("<speak>")
        self._data = body.encode("utf-8", "surrogatepass")
        self._expat = expat.ParserCreate("utf-8")

    def parse(self) -> _Document:
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._characters
        self._expat.StartDoctypeDeclHandler = self._doctype
        self._expat.SkippedEntityHandler = self._entity
        try:
            self._expat.Parse(self._data, True)
        except expat.ExpatError as error:
            line = error.lineno + self._skipped_lines
            raise RomvoxError(f"{self._name}:{line}: bad SSML: {self._cause(error)}") from None
        except RomvoxError as error:
            raise RomvoxError(f"{self._name}:{self._open[-1].line}: {error}") from None
        self._document.text = "".join(self._pieces)
        if self._document.closing_s:
            self._document.anchors.append((self._length, len(self._source), self._document.closing_s))
        self._document.blocks.append((self._length, ""))
        return self._document

    def _cause(self, error: expat.ExpatError) -> str:
        cause, element = expat.ErrorString(error.code), self._open[-1]
        if cause in (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS) and element.tag:
            if len(self._open) > 2 or cause == expat.errors.XML_ERROR_NO_ELEMENTS:
                return f"<{element.tag[:40]}> on line {element.line} is not closed"
        elif cause == expat.errors.XML_ERROR_INVALID_TOKEN:
            return "a character out of place: quote attributes, and write & as &amp; and < as &lt;"
        elif cause == expat.errors.XML_ERROR_UNDEFINED_ENTITY:
            return "an unknown entity: write the character itself, or its number as in &#160;"
        return cause

    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    def _offset(self) -> int:
        """Return the character of the source at which the current event starts."""
        byte = self._expat.CurrentByteIndex
        self._character += len(self._data[self._byte : byte].decode())
        self._byte = byte
        return min(max(self._character, 0), len(self._source))

    def _tell(self, message: str) -> None:
        if message not in self._reported:
            self._reported.add(message)
            self._report(f"{self._name}:{self._open[-1].line}: {message}")

    def _doctype(self, _name: str, _system: str | None, _public: str | None, has_declarations: bool) -> None:
        """One that only names a DTD does no harm, since none is ever fetched."""
        if has_declarations:
            self._open.append(_Element("", {}, PLAIN, self._line()))
            raise RomvoxError("a DOCTYPE and its entities are refused: remove it")

    def _entity(self, name: str, _is_parameter: bool) -> None:
        raise RomvoxError(f"an unknown entity &{name[:40]};: write the character itself")

    def _silence(self, attributes: dict[str, str]) -> None:
        """Azure's pause before the text, after it, or after each mark of a kind."""
        kind, _, exact = self._required("type").lower().partition("-")
        seconds = break_s({"time": self._required("value") + "ms" * attributes["value"].isdigit()})
        marks = {"sentenceboundary": ".!?", "comma": ",", "enumerationcomma": ",", "semicolon": ";"}.get(kind)
        if marks:
            self._document.pauses_s |= dict.fromkeys(marks, seconds + USUAL_PAUSES_S[marks[0]] * (not exact))
        elif kind in ("tailing", "trailing"):
            self._document.closing_s = seconds + USUAL_PAUSES_S["."] * (not exact)
        else:
            self._document.anchors.append((self._length, self._offset(), seconds))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        element = _Element(name.rpartition(":")[2].lower(), attributes, self._open[-1].style, self._line())
        self._open.append(element)
        self._after_tag = True
        if len(self._open) > DEEPEST_NESTING + 1:
            raise RomvoxError(f"elements are nested more than {DEEPEST_NESTING} deep")
        tag = element.tag
        spoken = attributes.get("xml:lang", "").replace("_", "-").partition("-")[0].lower()
        is_own = spoken == re.split("[-_]", self._language.code.lower())[0]
        if spoken and not is_own and spoken not in self._language.orthography.borrows_from:
            self._tell(f"text marked as {spoken[:20]!r} is read as {self._language.code!r}")
        elif spoken and not (is_own and tag == "speak"):  # of a whole document, that is not said of each word
            element = self._open[-1] = element._replace(style=replace(element.style, language=spoken))
        if tag in ("mark", "bookmark"):
            mark = self._required("name" if tag == "mark" else "mark")
            self._document.anchors.append((self._length, self._offset(), mark))
        elif tag == "silence":
            self._silence(attributes)
        elif tag == "break":
            self._document.anchors.append((self._length, self._offset(), break_s(attributes)))
        elif self._holder:
            return
        elif tag in _BLOCKS:
            self._document.blocks.append((self._length, _BLOCKS[tag]))
        elif tag in _REPLACED or tag in _UNSPOKEN:
            self._holder, self._held = len(self._open), [("", self._offset(), self._offset())]
        elif tag not in _PASSIVE:
            self._open[-1] = element._replace(style=self._styled(element))

    def _styled(self, element: _Element) -> Style:
        tag, attributes, style, _ = element
        if tag == "emphasis":
            return replace(style, emphasis=label("level", attributes.get("level", "moderate"), EMPHASES))
        if tag == "prosody":
            for attribute in ("contour", "duration", "range"):
                if attribute in attributes:
                    self._tell(f"ignored the {attribute} of <prosody>")
            return with_prosody(style, attributes, self._f0_hz, self._tell)
        if tag == "voice" and attributes.get("name", "").strip():
            return replace(style, voice=attributes["name"].strip())
        self._tell(f"ignored <{tag[:40]}>{' with no name' if tag == 'voice' else ''}, and kept its text")
        return style

    def _required(self, attribute: str) -> str:
        element = self._open[-1]
        if attribute not in element.attributes:
            raise RomvoxError(f"<{element.tag}> needs the attribute {attribute}")
        return element.attributes[attribute]

    def _characters(self, text: str) -> None:
        start = self._offset()
        end = start + len(text)
        if len(text) == 1 and self._source[start:end] == "&":
            # In a CDATA section an ampersand stands for itself, and no reference follows.
            reference = _REFERENCE.match(self._source, start)
            end = reference.end() if reference else end
        if self._holder:
            self._held.append((text, start, end))
        else:
            self._add(text, start, end, literal=end - start == len(text))

    def _add(
        self, text: str, start: int, end: int, *, literal: bool, words: list[Word] | None = None
    ) -> None:
        if not text:
            return
        runs = self._document.runs
        if self._after_tag and runs:  # no word spans a tag
            stand_in = words is not None or runs[-1].words is not None
            last, first = self._pieces[-1][-1], text[0]
            if (last.isalnum() and first.isalnum()) or (stand_in and first not in " .,;:!?…)"):
                self._pieces.append(" ")
                self._length += 1
        self._after_tag = False
        runs.append(_Run(self._length, start, end, self._open[-1].style, literal, words))
        self._pieces.append(text.translate(_WHITESPACE))
        self._length += len(text)

    def _end(self, _: str) -> None:
        tag = self._open[-1].tag
        if self._holder == len(self._open):
            self._holder = 0
            if tag in _REPLACED:
                self._replace(tag)
        elif tag in _BLOCKS and not self._holder:
            self._document.blocks.append((self._length, _BLOCKS[tag]))
        self._open.pop()
        self._after_tag = True

    def _replace(self, tag: str) -> None:
        attributes = self._open[-1].attributes
        text = " ".join("".join(piece for piece, _, _ in self._held).split())
        start, end = self._held[min(1, len(self._held) - 1)][1], self._held[-1][2]
        if tag == "sub":
            self._add(self._required("alias"), start, end, literal=False)
            return
        if tag == "phoneme":
            words = self._phoneme(text)
        elif attributes.get("interpret-as", "").lower() in ("expletive", "bleep"):
            self._open[-1] = self._open[-1]._replace(style=replace(self._open[-1].style, bleeped=True))
            words = [Word("", 0, 0, "", SILENT, pause_s=BLEEP_S)]
        else:
            words = [] if self._counts_next_word(text) else self._say_as(text, attributes.get("format"))
        if not words:
            self._add(text, start, end, literal=False)
            return
        # The normaliser gets some plain word of its language, to find sentences and punctuation around.
        stand_in = self._language.plain_word
        self._add(
            stand_in if text[:1].islower() else stand_in.title(), start, end, literal=False, words=words
        )

    def _phoneme(self, text: str) -> list[Word]:
        alphabet = self._open[-1].attributes.get("alphabet", "ipa")
        if alphabet.lower() != "ipa":
            self._tell(f"the alphabet {alphabet[:40]!r} is not IPA, so the text of <phoneme> is read")
            return []
        sounds, spellings = self._required("ph").split() or [""], text.lower().split()
        if len(spellings) != len(sounds):
            spellings = [text.lower() or "".join(sounds)] + [""] * (len(sounds) - 1)
        return [
            Word(spelling, 0, 0, pronunciation=parse_ipa(ipa, self._language.phones, self._tell))
            for spelling, ipa in zip(spellings, sounds, strict=True)
        ]

    def _say_as(self, text: str, format: str | None) -> list[Word]:
        interpret_as = self._required("interpret-as")
        try:
            words = self._language.say_as(text, interpret_as, format, report=self._report)
        except RomvoxError as error:  # SSML asks for the plain reading then
            self._tell(f"{error}; read as plain text")
            return []
        if interpret_as == "ordinal" and self._pieces:
            # An article written before the element is not said twice, and it shows the gender.
            article = self._pieces[-1][-20:].lower().split()[-1:]
            for choice in (
                words,
                self._language.say_as(text, "ordinal", format or "feminine", report=self._report),
            ):
                if len(choice) > 1 and [choice[0].text] == article:
                    return choice[1:]
        return words

    def _counts_next_word(self, text: str) -> bool:
        """Whether a plain cardinal has a word after it. The normaliser then makes the two agree."""
        attributes = self._open[-1].attributes
        if attributes.get("interpret-as") not in ("cardinal", "number") or "format" in attributes:
            return False
        at = self._offset()
        following = re.match(r"</[\w:-]+>\s+(\w)", self._source[at : at + 60])
        return bool(following and following[1].islower() and re.fullmatch("[1-9][0-9]{0,8}", text))
