"""The text of an HTML page, however untidy, without what a reader passes over."""

import re
from collections import Counter
from html.parser import HTMLParser
from typing import NamedTuple

from romvox.documents.document import Block, Document, Heading
from romvox.errors import RomvoxError

DEEPEST_NESTING = 2000


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_VOID = _names("area base br col embed hr img input link meta param source track wbr")
_HEADINGS = _names("h1 h2 h3 h4 h5 h6")
_ITEMS = _names("li dt dd tr option")
_BLOCKS = _HEADINGS | _ITEMS | _names(
    "address article aside blockquote body caption center details dialog div dl fieldset figcaption figure "
    "footer form header hgroup hr legend main menu ol p pre section summary table ul"
)  # fmt: skip
# Tags that people write in Markdown, and may well leave open.
FORMATTING = _BLOCKS | _VOID | _names(
    "a b big code del em font i ins kbd mark s small span strong sub sup tbody td th thead tt u"
)  # fmt: skip
_UNSPOKEN = _names(
    "script style template nav svg rt rp iframe noscript noframes button select textarea audio video "
    "canvas annotation annotation-xml"
)
# An element that is left open ends where one of these starts.
_ENDED_BY = {
    "p": _BLOCKS,
    "li": _names("li"),
    **dict.fromkeys(("dt", "dd"), _names("dt dd")),
    **dict.fromkeys(("td", "th"), _names("td th tr")),
    "tr": _names("tr"),
    **dict.fromkeys(("rt", "rp"), _names("rt rp")),
}
# Navigation: in epub:type or role, and by the classes that common tools write.
_UNSPOKEN_ROLES = _names("toc page-list pagelist landmarks navigation search")
_UNSPOKEN_CLASSES = _names(
    "headerlink mw-editsection mw-ref toc toctree-wrapper navheader navfooter navbar breadcrumb breadcrumbs "
    "linenos"
)
# The marks of notes and the numbers of pages, lines and paragraphs, by role or class. Books also give these
# names to prose, such as a chapter that starts a page, so only what looks like a mark is left out.
_MARKS = _names(
    "noteref pagebreak backlink referrer pagenum pageno page-number x-ebookmaker-pageno fnanchor ocn "
    "footnote-ref footnote-reference footnote-back footnote-backref fn-backref lnum linenum "
    "lineno line-number"
)
_MARK = re.compile(
    r"\W*(?:(?:p|pg|pag|page|pagina|note|nota|n|fn)\W*)?(?:[a-z]?[\d.,–-]{1,9}[a-z]?|[ivxlc]{1,8}|\w|back)?\W*",
    re.IGNORECASE,
)
_LONGEST_MARK = 24  # characters
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden")
_NOTE_MARK = re.compile(r"[\[({]?(?:\d{1,4}|[a-z]|[ivx]{1,5}|[*†‡§]{1,4}|↩.?|↑)[\])}]?")
_RAISED = str.maketrans("0123456789-−n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻ⁿ")
# The parser of some Pythons searches the rest of the page again at each tag or comment that never ends.
_LONGEST_TAG = 20_000_000  # characters, since a picture may be inside one
_FED_CHARACTERS = 1 << 20


class _Open(NamedTuple):
    tag: str
    is_unspoken: bool
    first_piece: int  # of its text
    block: int
    is_link: bool
    is_mark: bool


def read_html(text: str, name: str) -> Document:
    """Return the document of one page."""
    add_page(document := Document(), text, name)
    return document


def add_page(document: Document, text: str, name: str, skip_links: bool = False) -> dict[str, int]:
    """Add a page's blocks to `document`. Return the block at which each of its ids stands."""
    parser = _Parser(document, name, skip_links)
    for start in range(0, len(text), _FED_CHARACTERS):
        parser.feed(text[start : start + _FED_CHARACTERS])
        if len(parser.rawdata) > _LONGEST_TAG:
            raise RomvoxError(f"{name}:{parser.getpos()[0]}: a tag or a comment does not end")
    parser.finish()
    return parser.anchors


class _Parser(HTMLParser):
    def __init__(self, document: Document, name: str, skip_links: bool) -> None:
        super().__init__()
        self._document, self._name, self._skip_links = document, name, skip_links
        self.anchors: dict[str, int] = {}
        self._open: list[_Open] = []
        self._counts: Counter[str] = Counter()
        self._unspoken = 0
        self._pieces: list[str] = []
        self._numbers: list[int | None] = []  # of the next item of each open list, if it is numbered
        self._label = ""  # the number of an item that has no text yet

    def finish(self) -> None:
        rest, self.rawdata = self.rawdata, ""
        if not self.cdata_elem:
            self.feed(rest.replace("<", "&lt;") + " ")
        self.close()
        while self._open:
            self._close()
        self._flush()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, attributes = tag.rpartition(":")[2], {key: value or "" for key, value in attrs}
        while self._open and tag in _ENDED_BY.get(self._open[-1].tag, ()):
            self._close()
        if tag in _BLOCKS and not self._counts["td"] + self._counts["th"]:
            self._flush()
        elif tag in _BLOCKS:
            self._pieces.append("\n")
        for key in ("id", "name"):
            self.anchors.setdefault(attributes.get(key, ""), len(self._document.blocks))
        self._note(tag, attributes)
        if tag in _VOID:
            return
        if len(self._open) >= DEEPEST_NESTING:
            raise RomvoxError(
                f"{self._name}:{self.getpos()[0]}: elements are nested over {DEEPEST_NESTING} deep"
            )
        is_unspoken = _is_unspoken(tag, attributes) or (tag == "math" and "alttext" in attributes)
        is_unspoken |= self._skip_links and tag == "a" and ":" not in attributes.get("href", ":")
        is_link = tag == "a" and "#" in attributes.get("href", "")
        is_mark = tag not in _HEADINGS and not _MARKS.isdisjoint(_roles(attributes) + _classes(attributes))
        self._open.append(
            _Open(tag, is_unspoken, len(self._pieces), len(self._document.blocks), is_link, is_mark)
        )
        self._counts[tag] += 1
        self._unspoken += is_unspoken

    def _note(self, tag: str, attributes: dict[str, str]) -> None:
        """Do what a start tag does by itself."""
        document = self._document
        if tag in ("ol", "ul", "menu"):
            start = attributes.get("start", "")
            self._numbers.append(
                (int(start) if re.fullmatch("[0-9]{1,6}", start) else 1)
                if tag == "ol" and not self._skip_links
                else None
            )
        elif tag == "html":
            document.language = document.language or attributes.get("lang", "")
        elif tag == "meta" and attributes.get("name", "").lower() == "author":
            document.author = document.author or attributes.get("content", "")
        elif self._unspoken:
            return
        elif tag == "li" and self._numbers and (number := self._numbers[-1]) is not None:
            number = (
                int(value) if re.fullmatch("[0-9]{1,6}", value := attributes.get("value", "")) else number
            )
            self._label, self._numbers[-1] = f"{number}) ", number + 1
        elif tag == "br":
            self._pieces.append("\n" if self._counts["pre"] or "data-line" in attributes else "\v")
        elif tag in ("td", "th"):
            self._pieces.append("\t")
        elif (
            tag == "img" and len(alt := attributes.get("alt", "")) == 1 and alt.isupper()
        ):  # an ornamental first letter
            self._pieces.append(attributes["alt"])
        elif tag == "math" and "alttext" in attributes:
            self.handle_data(f"\\({attributes['alttext']}\\)")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self._counts[tag]:
            while self._close() != tag:
                pass

    def _close(self) -> str:
        element, document = self._open[-1], self._document
        tag, in_cell = element.tag, self._counts["td"] + self._counts["th"]
        if element.is_mark and element.block == len(document.blocks):
            self._drop_mark(element)
        if tag == "title":
            title = " ".join("".join(self._pieces[element.first_piece :]).split())
            document.title = document.title or title
            del self._pieces[element.first_piece :]
        elif (tag == "sup" or element.is_link) and 0 < len(self._pieces) - element.first_piece < 6:
            self._raise_or_drop(element)
        elif tag in _BLOCKS and not in_cell:
            if tag == "li" and self._label and not "".join(self._pieces).strip():  # "42." is such a list
                self._pieces, self._label = [self._label.replace(")", ".")], ""
            self._flush()
            if tag in _HEADINGS and len(document.blocks) == element.block + 1:
                document.headings.append(Heading(element.block, int(tag[1]), document.blocks[-1].text))
        elif tag in _BLOCKS:
            self._pieces.append("\n")
        if tag in ("ol", "ul", "menu"):
            self._numbers.pop()
        self._open.pop()
        self._counts[tag] -= 1
        self._unspoken -= element.is_unspoken
        return tag

    def _drop_mark(self, element: _Open) -> None:
        if len(self._pieces) - element.first_piece <= _LONGEST_MARK:
            text = "".join(self._pieces[element.first_piece :]).strip()
            if len(text) <= _LONGEST_MARK and _MARK.fullmatch(text):
                del self._pieces[element.first_piece :]

    def _raise_or_drop(self, element: _Open) -> None:
        """Leave out a link that is only a note's mark, and keep an exponent raised."""
        text = "".join(self._pieces[element.first_piece :]).strip()
        is_raised = bool(self._counts["sup"])
        in_link = any(each.is_link for each in self._open[-3:])
        if _NOTE_MARK.fullmatch(text) and ((in_link and is_raised) or not text[0].isalnum()):
            del self._pieces[element.first_piece :]
        elif element.tag == "sup" and re.fullmatch(r"[-−]?[0-9]{1,9}|n", text):
            self._pieces[element.first_piece :] = [text.translate(_RAISED)]

    def handle_data(self, data: str) -> None:
        if not self._unspoken:
            is_kept = self._counts["pre"]
            self._pieces.append(re.sub(r"[\t\v]" if is_kept else r"[\t\v\n\r]", " ", data))

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):  # which is text in XHTML
            self.handle_data(data.removeprefix("CDATA["))

    def _flush(self) -> None:
        """End the block that the pieces make."""
        if not (text := "".join(self._pieces)).strip():
            self._pieces.clear()
            return
        self._pieces.clear()
        cells = (cell.strip() for cell in text.split("\t"))
        text = (
            " ".join(cell + "," * (cell[-1] not in ".,;:!?…") for cell in cells if cell)
            if "\t" in text
            else text
        )
        text = text.removesuffix(",") if self._counts["tr"] else text
        lines = [" ".join(line.split()) for line in _broken(text).split("\n")]
        is_item = any(self._counts[tag] for tag in _ITEMS)
        text, self._label = self._label + "\n".join(filter(None, lines)), ""
        self._document.blocks.append(Block(text, is_item, bool(self._counts["pre"])))


def _broken(text: str) -> str:
    """A line break ends a passage, unless the sentence clearly goes on, as it may in verse."""
    first, *rest = (line.strip(" ") for line in text.split("\v"))
    pieces = [first]
    for line in rest:
        pieces += [" " if line[:1].islower() or pieces[-1].endswith((",", ";", ":")) else "\n", line]
    return "".join(pieces)


def _is_unspoken(tag: str, attributes: dict[str, str]) -> bool:
    if tag in _UNSPOKEN or "hidden" in attributes or attributes.get("aria-hidden") == "true":
        return True
    if not _UNSPOKEN_ROLES.isdisjoint(_roles(attributes)) or _HIDDEN.search(attributes.get("style", "")):
        return True
    return tag not in ("html", "body") and not _UNSPOKEN_CLASSES.isdisjoint(_classes(attributes))


def _roles(attributes: dict[str, str]) -> list[str]:
    return f"{attributes.get('epub:type', '')} {attributes.get('role', '').replace('doc-', '')}".split()


def _classes(attributes: dict[str, str]) -> list[str]:
    return attributes.get("class", "").lower().split()
