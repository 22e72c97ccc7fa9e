"""The one place where bytes become text, however the file was saved."""

import codecs
import io
import os
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from romvox.errors import RomvoxError, os_error
from romvox.packs import Pack, default_language, language_codes, pack_or_common

__all__ = ["decode", "display_name", "read_json", "read_lines", "read_text"]

MAX_LINE_CHARACTERS = 32_000_000
MAX_TEXT_CHARACTERS = 256_000_000  # read whole; `read_lines` has no limit on the number of lines
_BLOCK_BYTES = 1 << 16

_WESTERN_PAGE, _WESTERN_LETTERS = "cp1252", "é"  # for a language whose manifest does not say
_COMMON = "\xa0\xad„“”‘’«»–—…•·°€£§©®±×"
_BORROWED = "àçèéëêôöüäßčćšžőű"  # in foreign names
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"%PDF-": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"PK\x03\x04": "a zip archive or an office document",
    b"\xd0\xcf\x11\xe0": "an office document",
    b"\x1f\x8b": "a compressed file",
    b"\x89": "binary data",
    b"OggS\0": "audio",
    b"fLaC\0": "audio",
}
_DECLARED = re.compile(
    rb"""(?is)\s*(?=<).{0,2000}?<(?:meta|\?xml)\b[^<>]*(?:charset|encoding)=["']?([\w-]{1,30})"""
)
_CONTROLS = [chr(code) for code in (*range(1, 7), *range(14, 26))]
_ADVICE = "save it as UTF-8, or name its encoding where the command has --encoding"

Source = str | os.PathLike[str]


def display_name(path: Source) -> str:
    """What messages call the file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def read_text(path: Source, *, encoding: str | None = None, language: str | None = None) -> str:
    """Return a whole file, or standard input for "-", with every line end as a newline.

    With no `encoding` it is detected. `language` is the code of the language whose old code pages to try.
    """
    pieces, size = [], 0
    for piece in _decoded(_blocks(path), display_name(path), encoding, language):
        pieces.append(piece)
        size += len(piece)
        if size > MAX_TEXT_CHARACTERS:
            raise RomvoxError(f"{display_name(path)}: longer than {MAX_TEXT_CHARACTERS:,} characters")
    return "".join(pieces)


def read_lines(path: Source, *, encoding: str | None = None, language: str | None = None) -> Iterator[str]:
    """Yield a file's lines with their newlines, each as soon as it has arrived."""
    name, count = display_name(path), 0
    pending: list[str] = []
    pending_size = 0
    for piece in _decoded(_blocks(path), name, encoding, language):
        *lines, rest = piece.split("\n")
        for line in lines:
            yield "".join((*pending, line, "\n"))
            pending, pending_size = [], 0
        count += len(lines)
        pending.append(rest)
        pending_size += len(rest)
        if pending_size > MAX_LINE_CHARACTERS:
            raise RomvoxError(f"{name}:{count + 1}: a line longer than {MAX_LINE_CHARACTERS:,} characters")
    if pending_size:
        yield "".join(pending)


def read_json(path: Source, max_characters: int, parse_int: Callable[[str], Any] = int) -> Any:
    """Return the value of a JSON file that a person may have edited, whatever its encoding."""
    import json

    text = read_text(path)
    if len(text) > max_characters:
        raise RomvoxError(f"{path}: over the limit of {max_characters:,} characters")
    try:
        return json.loads(text, parse_int=parse_int)
    except (ValueError, RecursionError) as error:
        raise RomvoxError(f"{path}:{getattr(error, 'lineno', 1)}: not valid JSON") from error


def decode(data: bytes, name: str, *, encoding: str | None = None, language: str | None = None) -> str:
    """Decode bytes as `read_text` would. `name` is what messages call them."""
    return "".join(_decoded([data], name, encoding, language))


def _blocks(path: Source) -> Iterator[bytes]:
    try:
        if os.fspath(path) != "-":
            with open(path, "rb") as file:  # noqa: PTH123 (pathlib would turn "" into ".")
                yield from iter(lambda: file.read1(_BLOCK_BYTES), b"")
        elif sys.stdin is None:
            raise RomvoxError("standard input is closed")
        else:
            yield from iter(lambda: sys.stdin.buffer.read1(_BLOCK_BYTES), b"")  # type: ignore[union-attr]
    except OSError as error:
        raise os_error(display_name(path), "read", error) from error


def _decoded(blocks: Iterable[bytes], name: str, encoding: str | None, language: str | None) -> Iterator[str]:
    decoder = _Decoder(name, encoding, language)
    for block in blocks:
        yield decoder.feed(block)
    yield decoder.feed(b"", final=True)


class _Decoder:
    """Decodes a stream, and settles its encoding at the first bytes that tell."""

    def __init__(self, name: str, encoding: str | None, language: str | None) -> None:
        self._name = name
        self._named = _checked(encoding) if encoding else None
        self._language = language
        self._encoding: str | None = None
        self._codec: codecs.IncrementalDecoder | None = None
        self._legacy_bytes: Counter[int] = Counter()
        self._newlines = io.IncrementalNewlineDecoder(None, translate=True)
        self._declared: str | None = None
        self._held = b""
        self._started = False
        self._line = 1

    def feed(self, block: bytes, *, final: bool = False) -> str:
        block, self._held = self._held + block, b""
        if not self._started:
            if len(block) < len(codecs.BOM_UTF32) and b"\n" not in block and not final:
                self._held = block
                return ""
            self._start(block)
        text = self._known(self._codec, block, final) if self._codec else self._guessed(block, final)
        if not self._started:
            self._started, text = True, text.lstrip("\ufeff")
        text = self._newlines.decode(text, final)
        if "\0" in text or sum(map(text.count, _CONTROLS)) > 2 + len(text) // 50:
            raise self._error(text.partition("\0")[0] if "\0" in text else "", "binary data, not text")
        self._line += text.count("\n")
        return text

    def _error(self, text_before: str, cause: str) -> RomvoxError:
        line = self._line + text_before.count("\n")
        return RomvoxError(f"{self._name}:{line}: {cause}")

    def _use(self, encoding: str) -> codecs.IncrementalDecoder:
        self._encoding, self._codec = encoding, codecs.getincrementaldecoder(encoding)()
        return self._codec

    def _start(self, head: bytes) -> None:
        for signature, kind in _NOT_TEXT.items():
            if head.startswith(signature):
                raise RomvoxError(f"{self._name}: this is {kind}, not plain text")
        marked = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
        unmarked = _unmarked_utf16(head) if self._named in (None, "utf-16") else None
        if encoding := marked or unmarked or self._named:
            self._use(encoding)
        self._declared = _declared_page(head)

    def _known(self, codec: codecs.IncrementalDecoder, block: bytes, final: bool) -> str:
        try:
            return codec.decode(block, final)
        except UnicodeError as error:
            good = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            cause = f"not valid {str(self._encoding).upper()}: {_ADVICE}"
            raise self._error(good.decode("latin-1"), cause) from error

    def _guessed(self, block: bytes, final: bool) -> str:
        if block.isascii():
            return block.decode("ascii")
        if not self._legacy_bytes:
            try:
                text, used = codecs.utf_8_decode(block, "strict", final)
            except UnicodeDecodeError:
                if not _is_damaged_utf8(block):
                    return self._legacy(block)
            else:
                if text.isascii():  # only the start of a character so far, or one legacy letter
                    self._held = block[used:]
                    return text
            return self._known(self._use("utf-8"), block, final)
        return self._legacy(block)

    def _legacy(self, block: bytes) -> str:
        """Take the code page under which most of the stream so far is this language's characters."""
        if b"\0" in block:
            raise self._error("", "binary data, not text")
        if self._declared and not self._legacy_bytes:
            text = block.decode(self._declared, "replace")[:-1]  # which may be half a character
            if not re.search("[\x80-\x9f\ufffd]", text):
                return self._known(self._use(self._declared), block, False)
        self._legacy_bytes.update(block.translate(None, bytes(range(128))))
        counts = self._legacy_bytes
        pack = pack_or_common(self._language or default_language())
        pages, letters = _code_pages(pack)
        expected = frozenset(letters + letters.upper() + _COMMON + _BORROWED + _BORROWED.upper())

        def strange(page: str) -> int:
            return sum(n for b, n in counts.items() if bytes([b]).decode(page, "replace") not in expected)

        page = min(pages, key=strange)
        text = block.decode(page, "replace")
        other_script = sum(map(text.lower().count, _BORROWED)) > 2 + len(text) // 6
        odd = strange(page) > 0 or any(map(text.lower().__contains__, _BORROWED))
        other = _language_by_script(block, pages) if odd else None
        if "\ufffd" in text or other_script or other or strange(page) > 2 + counts.total() // 4:
            first = next((i for i, c in enumerate(text) if not c.isascii()), 0)
            advice = (
                f"if it is {other.name}, use --lang {other.code}; otherwise {_ADVICE}" if other else _ADVICE
            )
            raise self._error(text[:first], f"neither UTF-8 nor {page.upper()} text: {advice}")
        return text


def _code_pages(pack: Pack) -> tuple[list[str], str]:
    """Return the code pages of a language's old files, the likeliest first, and its letters past ASCII."""
    pages = [_checked(page) for page in pack.setting("legacy.code_pages", "").split()]
    letters = pack.setting("legacy.letters", pack.setting("letters", _WESTERN_LETTERS))
    return pages or [_WESTERN_PAGE], "".join(letter for letter in letters if not letter.isascii())


def _language_by_script(block: bytes, tried_pages: list[str]) -> Pack | None:
    """Return a language in whose code page nearly all the letters are its own, and none of them Latin."""
    for pack in map(pack_or_common, language_codes()):
        pages, own = _code_pages(pack)
        letters = list(filter(str.isalpha, block[:4096].decode(pages[0], "replace").lower()))
        if (
            pages != tried_pages
            and len(letters) > 3
            and sum(map(own.__contains__, letters)) > 0.8 * len(letters)
        ):
            return pack
    return None


def _checked(encoding: str) -> str:
    try:
        "".encode(encoding)  # also refuses codecs that are not for text
        return codecs.lookup(encoding).name
    except (LookupError, ValueError) as error:
        raise RomvoxError(f"unknown encoding {encoding!r}: try utf-8, utf-16 or windows-1250") from error


def _declared_page(head: bytes) -> str | None:
    """Return the code page that HTML or XML names. Editors write UTF-8 or Western there whatever is true."""
    try:
        page = _checked(found[1].decode()) if (found := _DECLARED.match(head)) else "utf-8"
    except RomvoxError:
        return None
    is_code_page = re.fullmatch(r"cp\d+|iso8859-\d+|koi8-.|mac-.*|shift_jis|euc_..|gb\w+|big5", page)
    return page if is_code_page and page not in ("iso8859-1", _WESTERN_PAGE) else None


def _unmarked_utf16(head: bytes) -> str | None:
    """Latin and Greek text has a high byte below 4 in nearly every character."""
    head = head[:4096]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high and sum(byte < 4 for byte in high) > 0.7 * len(high) and low.count(0) <= len(low) // 20:
            return encoding
    return None


def _is_damaged_utf8(block: bytes) -> bool:
    """Whether most bytes past ASCII do form UTF-8, so that a code page would garble them silently."""
    text = block.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > bad
