"""Mono WAV headers, written by hand so that audio can stream before its length is known."""

import struct
from typing import BinaryIO

UNKNOWN_SIZE = 0xFFFFFFFF  # readers take this to mean "until the stream ends"
MAX_DATA_BYTES = UNKNOWN_SIZE - 100  # what the 32-bit sizes can count, less room for the header
PADDING = b"\xff"  # chunks have even lengths; this is µ-law silence
_PCM, _ULAW = 1, 7
_MOVE_BYTES = 1 << 22


def header(sample_rate: int, data_bytes: int | None = None, *, ulaw: bool = False) -> bytes:
    """Return the header for that many bytes of samples, or for a stream if there is no saying."""
    size = UNKNOWN_SIZE if data_bytes is None else data_bytes
    if ulaw:
        chunks = struct.pack("<4sIHHIIHHH", b"fmt ", 18, _ULAW, 1, sample_rate, sample_rate, 1, 8, 0)
        chunks += struct.pack("<4sII", b"fact", 4, size)
    else:
        chunks = struct.pack("<4sIHHIIHH", b"fmt ", 16, _PCM, 1, sample_rate, 2 * sample_rate, 2, 16)
    total = min(len(chunks) + 12 + size + size % 2, UNKNOWN_SIZE)
    return struct.pack("<4sI4s", b"RIFF", total, b"WAVE") + chunks + struct.pack("<4sI", b"data", size)


def finish(stream: BinaryIO, start: int, sample_rate: int, data_bytes: int, *, ulaw: bool) -> None:
    """Put the true sizes into the header at `start` of a seekable stream that stands at its end."""
    if data_bytes % 2:
        stream.write(PADDING)
    if data_bytes <= MAX_DATA_BYTES:
        end = stream.tell()
        stream.seek(start)
        stream.write(header(sample_rate, data_bytes, ulaw=ulaw))
        stream.seek(end)
    elif stream.readable():
        _widen(stream, start, data_bytes, data_bytes if ulaw else data_bytes // 2)


def _widen(stream: BinaryIO, start: int, data_bytes: int, frames: int) -> None:
    """Turn a streamed WAV into RF64 (EBU Tech 3306), whose sizes have 64 bits."""
    layout = struct.Struct("<4sI4s4sIQQQI")
    chunks_start = start + 12
    shift = layout.size - 12
    position = end = stream.tell()
    while position > chunks_start:
        count = min(_MOVE_BYTES, position - chunks_start)
        position -= count
        stream.seek(position)
        block = stream.read(count)
        stream.seek(position + shift)
        stream.write(block)
    total = end + shift - start - 8
    stream.seek(start)
    stream.write(layout.pack(b"RF64", UNKNOWN_SIZE, b"WAVE", b"ds64", 28, total, data_bytes, frames, 0))
    stream.seek(end + shift)
