"""Markdown, HTML and EPUB, reduced to the text that a reader would say. Nothing is ever fetched."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from romvox.documents.document import MAX_CHARACTERS, Document
from romvox.errors import RomvoxError
from romvox.io.textfile import Source, display_name, read_lines

__all__ = ["Document", "parse_document", "read_document"]


def parse_document(
    content: str | bytes | os.PathLike[str] | Iterable[str], markup: str, name: str
) -> Document:
    """Return the document in `content`, whose `markup` is "markdown", "html" or "epub".

    An EPUB is given as its bytes, as a `Path`, or as text in base 64. Messages call it `name`.
    """
    if markup == "epub":
        from romvox.documents.epub import read_epub

        return read_epub(
            content if isinstance(content, bytes | os.PathLike) else _joined(content, name), name
        )
    if isinstance(content, bytes | os.PathLike):
        raise RomvoxError(f"{name}: {markup} is given as text")
    if markup == "markdown":
        from romvox.documents.markdown import read_markdown

        return read_markdown(_joined(content, name), name)
    from romvox.documents.html import read_html

    return read_html(_joined(content, name), name)


def read_document(
    path: Source, markup: str, encoding: str | None = None, language: str | None = None
) -> Document:
    """Return the document in a file. `encoding` and `language` are as for `romvox.io.textfile.read_text`."""
    if markup == "epub":
        return parse_document(
            sys.stdin.buffer.read() if path == "-" else Path(path), markup, display_name(path)
        )
    return parse_document(read_lines(path, encoding=encoding, language=language), markup, display_name(path))


def _joined(pieces: Iterable[str], name: str) -> str:
    held, size = [], 0
    for piece in [pieces] if isinstance(pieces, str) else pieces:
        held.append(piece)
        if (size := size + len(piece)) > MAX_CHARACTERS:
            raise RomvoxError(f"{name}: longer than the limit of {MAX_CHARACTERS:,} characters")
    return "".join(held)
