"""The digest at the end of a voice file, which tells damage before HDF5 parses a byte.

HDF5 trusts its own structures, and one wrong bit in them can crash the process. It ignores whatever
follows its data, so any HDF5 reader still opens the file.
"""

import os
from typing import BinaryIO

import xxhash

MARK = b"ROMVOX-XXH3-128:"
TRAILER_BYTES = len(MARK) + 16
BLOCK_BYTES = 1 << 18  # small enough to stay in the processor's cache between reading and hashing


def append_digest(stream: BinaryIO) -> None:
    """End `stream` with the digest of its content, in place of any that it has."""
    length, _ = _content(stream)
    digest = _digest(stream, length)
    stream.seek(length)
    stream.write(MARK + digest)


def digest_matches(stream: BinaryIO) -> bool | None:
    """Tell whether the content of `stream` is what its digest says, or return None if it has no digest."""
    length, stored = _content(stream)
    return None if stored is None else stored == _digest(stream, length)


def _content(stream: BinaryIO) -> tuple[int, bytes | None]:
    """Return the length of all that comes before the digest, and the digest."""
    size = stream.seek(0, os.SEEK_END)
    stream.seek(max(size - TRAILER_BYTES, 0))
    trailer = stream.read(TRAILER_BYTES)
    if len(trailer) == TRAILER_BYTES and trailer.startswith(MARK):
        return size - TRAILER_BYTES, trailer[len(MARK) :]
    return size, None


def _digest(stream: BinaryIO, length: int) -> bytes:
    digest = xxhash.xxh3_128()
    stream.seek(0)
    for start in range(0, length, BLOCK_BYTES):
        digest.update(stream.read(min(BLOCK_BYTES, length - start)))
    return digest.digest()
