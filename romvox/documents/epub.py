"""EPUB 2 and 3: the pages of the spine in order, with the table of contents, the title and the cover."""

import base64
import binascii
import io
import os
import posixpath
import re
import zipfile
import zlib
from html.parser import HTMLParser
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from romvox.documents.document import MAX_CHARACTERS, Document, Heading
from romvox.documents.html import add_page
from romvox.errors import RomvoxError, os_error
from romvox.io.textfile import decode

MAX_UNPACKED_BYTES = MAX_CHARACTERS  # of its text; pictures, fonts and sounds are not unpacked
MAX_COVER_BYTES = 20_000_000
FEWEST_ENTRIES = 3
_TO_A_PAGE = re.compile(r"""href=["'][^"':#]{1,200}["'#]""")
PAGE_TYPES = ("application/xhtml+xml", "text/html", "application/x-dtbook+xml", "text/x-oeb1-document")

Entry = tuple[int, str, str]  # of a table of contents: its depth, its title and its link


def read_epub(source: str | bytes | os.PathLike[str], name: str) -> Document:
    """Return the document of a book, given as a `Path`, as bytes or as text in base 64."""
    try:
        data = base64.b64decode(source) if isinstance(source, str) else source
        with zipfile.ZipFile(io.BytesIO(data) if isinstance(data, bytes) else data) as archive:
            return _Book(archive, name).document()
    except RomvoxError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        binascii.Error,
        EOFError,
        ValueError,
        NotImplementedError,
    ) as error:
        raise RomvoxError(f"{name}: not an EPUB, or a damaged one: {error}") from error
    except OSError as error:
        raise os_error(name, "read", error) from error


def _all(root: Element, tag: str) -> list[Element]:
    return root.findall(f".//{{*}}{tag}")


def _resolved(base: str, link: str) -> tuple[str, str]:
    """Return the file in the archive that a link in the file `base` means, and the id within it."""
    path, _, anchor = link.partition("#")
    path = posixpath.normpath(posixpath.join(posixpath.dirname(base), unquote(path))) if path else base
    return path.lstrip("/"), unquote(anchor)


class _Book:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._name, self._left = archive, name, MAX_UNPACKED_BYTES
        self._files = {entry.filename.casefold(): entry for entry in archive.infolist()}
        self._files |= {entry.filename: entry for entry in archive.infolist()}

    def _entry(self, path: str) -> zipfile.ZipInfo | None:
        return self._files.get(path) or self._files.get(path.casefold())

    def _reserve(self, path: str) -> zipfile.ZipInfo:
        if not (entry := self._entry(path)):
            raise RomvoxError(f"{self._name}: not a whole EPUB: it has no {path[:200]}")
        if entry.flag_bits & 1:
            raise RomvoxError(f"{self._name}: the book is encrypted with a password")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise RomvoxError(f"{self._name}: {path[:200]} is compressed in a way that EPUB does not allow")
        self._left -= entry.file_size
        if self._left < 0:
            raise RomvoxError(
                f"{self._name}: its text unpacks to over the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
            )
        return entry

    def _bytes(self, entry: zipfile.ZipInfo) -> bytes:
        with self._archive.open(entry) as file:  # with no size, more might be unpacked than is declared
            return file.read(entry.file_size + 1)

    def _text(self, entry: zipfile.ZipInfo, language: str = "") -> str:
        return decode(
            self._bytes(entry), f"{self._name}: {entry.filename}", language=language.partition("-")[0] or None
        )

    def _xml(self, path: str) -> Element:
        text = self._text(self._reserve(path))
        if "<!ENTITY" in text:
            raise RomvoxError(f"{self._name}: {path}: entities of its own are refused")
        try:
            return ElementTree.fromstring(re.sub(r"&(?!#|(?:amp|lt|gt|quot|apos);)", "&amp;", text.lstrip()))
        except ElementTree.ParseError as error:
            raise RomvoxError(f"{self._name}: {path}: not valid XML: {error}") from error

    def document(self) -> Document:
        roots = _all(self._xml("META-INF/container.xml"), "rootfile")
        home = roots[0].get("full-path", "") if roots else "package file"
        package = self._xml(home)
        items = {item.get("id"): item for item in _all(package, "item")}
        paths = {key: _resolved(home, item.get("href", ""))[0] for key, item in items.items()}
        spine = [self._page_of(reference.get("idref"), items) for reference in _all(package, "itemref")]
        pages = list(dict.fromkeys(paths[key] for key in spine if key))
        self._refuse_encrypted(pages)
        entries = [self._reserve(path) for path in pages]

        def said(tag: str) -> list[str]:
            return [text for each in _all(package, tag) if (text := " ".join((each.text or "").split()))] or [
                ""
            ]

        document = Document(
            title=said("title")[0], author=", ".join(said("creator")), language=said("language")[0]
        )
        places: dict[tuple[str, str], int] = {}
        for path, entry in zip(pages, entries, strict=True):
            text = self._text(entry, document.language)
            places[path, ""] = len(document.blocks)
            anchors = add_page(document, text, f"{self._name}: {path}", skip_links=_lists_the_contents(text))
            places |= {(path, anchor): block for anchor, block in anchors.items() if anchor}
        listed = [
            Heading(places.get(target, places[target[0], ""]), depth, title)
            for depth, title, target in self._contents(items, paths)
            if (target[0], "") in places and title
        ]
        if len({heading.block for heading in listed}) > 1:
            document.headings = listed
        document.cover = self._cover(package, items, paths)
        return document

    def _page_of(self, key: str | None, items: dict[str | None, Element]) -> str | None:
        """Return the id of a spine item's text, which may be its fallback's. A picture has none."""
        for _ in range(8):
            if key not in items:
                raise RomvoxError(f"{self._name}: its spine names {key!r:.60}, which its manifest lacks")
            if items[key].get("media-type") in PAGE_TYPES:
                return key
            if (key := items[key].get("fallback")) is None:
                break
        return None

    def _refuse_encrypted(self, pages: list[str]) -> None:
        """Fonts may be scrambled in a book that anyone can read, so only its pages count."""
        if self._entry("META-INF/encryption.xml"):
            references = _all(self._xml("META-INF/encryption.xml"), "CipherReference")
            if not {unquote(each.get("URI", "")).lstrip("/") for each in references}.isdisjoint(pages):
                raise RomvoxError(f"{self._name}: the book is encrypted (DRM), and cannot be read")

    def _contents(
        self, items: dict[str | None, Element], paths: dict[str | None, str]
    ) -> list[tuple[int, str, tuple[str, str]]]:
        """Return the entries of EPUB 3's navigation page, or else of EPUB 2's NCX."""
        for key, item in sorted(
            items.items(), key=lambda pair: "nav" not in pair[1].get("properties", "").split()
        ):
            is_nav = "nav" in item.get("properties", "").split()
            if (is_nav or item.get("media-type") == "application/x-dtbncx+xml") and self._entry(paths[key]):
                parser = _Contents()
                parser.feed(self._text(self._reserve(paths[key])))
                if parser.entries:
                    return [
                        (depth, title, _resolved(paths[key], link)) for depth, title, link in parser.entries
                    ]
        return []

    def _cover(
        self, package: Element, items: dict[str | None, Element], paths: dict[str | None, str]
    ) -> bytes:
        keys = [key for key, item in items.items() if "cover-image" in item.get("properties", "").split()]
        keys += [meta.get("content") for meta in _all(package, "meta") if meta.get("name") == "cover"]
        for entry in (self._entry(paths[key]) for key in keys if key in items):
            is_plain = entry and entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if entry and is_plain and entry.file_size <= MAX_COVER_BYTES and not entry.flag_bits & 1:
                return self._bytes(entry)
        return b""


def _lists_the_contents(page: str) -> bool:
    """Tell a table of contents that is not marked as one, by its being mostly links to other pages."""
    pieces, letters = re.split(r"<(/?\w+)([^<>]*)>", page.partition("<body")[2]), [0, 0]
    links, in_link = 0, False
    for tag, attributes, text in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        opens = tag == "a" and bool(_TO_A_PAGE.search(attributes))
        links, in_link = links + opens, opens or (in_link and tag != "/a")
        letters[in_link] += len(text.strip())
    return links >= FEWEST_ENTRIES and letters[1] > 2 * letters[0]


class _Contents(HTMLParser):
    """Reads either kind of table of contents, which need not be well-formed."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[Entry] = []
        self._depth, self._is_inside, self._link = 0, False, ""
        self._title: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, attributes = tag.rpartition(":")[2], {key: value or "" for key, value in attrs}
        if tag in ("nav", "navmap"):
            kinds = f"{attributes.get('epub:type', '')} {attributes.get('role', '')}"
            self._is_inside = not self.entries and (tag == "navmap" or "toc" in kinds)
        self._depth += tag in ("li", "navpoint")
        if tag in ("a", "navlabel"):
            self._title, self._link = [], attributes.get("href", "")
        elif tag == "content":
            self._add(attributes.get("src", ""))

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self._depth -= tag in ("li", "navpoint")
        self._is_inside &= tag not in ("nav", "navmap")
        if tag == "a":
            self._add(self._link)

    def handle_data(self, data: str) -> None:
        self._title.append(data)

    def _add(self, link: str) -> None:
        if self._is_inside and link:
            self.entries.append((self._depth, " ".join("".join(self._title).split()), link))
        self._title = []
