"""Bind a book's spoken parts into an M4B, or into a folder with a tagged file for each chapter."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

from romvox.audiobook import ffmpeg
from romvox.audiobook.parts import Part
from romvox.documents.document import Chapter, Document
from romvox.folders import make_folder

LONGEST_NAME = 60  # characters of a title in a file's name


def _tags(book: Document, narrator: str) -> dict[str, str]:
    people = {"artist": book.author, "album_artist": book.author, "composer": narrator}
    return {"title": book.title, "album": book.title, "genre": "Audiobook", **people}


def _files(parts: Sequence[Part]) -> list[list[Path]]:
    return [[part.file for part in own] for _, own in itertools.groupby(parts, lambda part: part.chapter)]


def bind_m4b(
    book: Document,
    chapters: Sequence[Chapter],
    parts: Sequence[Part],
    narrator: str,
    sample_rate: int,
    target: Path,
) -> None:
    """Write the book as one file with chapters."""
    lengths = (sum(map(ffmpeg.aac_samples, files)) for files in _files(parts))
    edges_ms = [round(1000 * samples / sample_rate) for samples in itertools.accumulate(lengths, initial=0)]
    marks = list(zip((chapter.title for chapter in chapters), edges_ms, edges_ms[1:], strict=False))
    tags = _tags(book, narrator) | {"media_type": "2"}  # which tells Apple's players that it is a book
    ffmpeg.join([part.file for part in parts], ffmpeg.AAC, tags, book.cover, target, marks)


def bind_folder(
    book: Document,
    chapters: Sequence[Chapter],
    parts: Sequence[Part],
    narrator: str,
    extension: str,
    folder: Path,
) -> None:
    """Write each chapter as a file of its own, with the extension "mp3" or "m4a"."""
    make_folder(folder)
    codec, digits = ffmpeg.MP3 if extension == "mp3" else ffmpeg.AAC, max(len(str(len(chapters))), 2)
    for number, (chapter, files) in enumerate(zip(chapters, _files(parts), strict=True), 1):
        name = " ".join(re.sub(r"[^\w ,'()-]", " ", chapter.title).split())[:LONGEST_NAME]
        tags = _tags(book, narrator) | {"title": chapter.title, "track": f"{number}/{len(chapters)}"}
        ffmpeg.join(
            files, codec, tags, book.cover, folder / f"{f'{number:0{digits}} {name}'.strip()}.{extension}"
        )
