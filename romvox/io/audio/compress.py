"""FLAC, Ogg, MP3, and WAV that is not mono in 16 bits, through libsndfile."""

import errno
import shutil
import tempfile
import zlib
from collections.abc import Iterable
from typing import IO, BinaryIO

import numpy as np
import soundfile
from numpy.typing import ArrayLike

from romvox.io.audio.formats import DEEP_SUBTYPES
from romvox.io.audio.pcm import to_pcm16

BLOCK_SAMPLES = 1 << 16  # the Vorbis encoder keeps a whole block on the stack
_OGG_HEADER_BYTES = 27
_OGG_SERIAL = b"RMVX"
_REVERSED_BITS = np.packbits(np.unpackbits(np.arange(256, dtype=np.uint8)), bitorder="little").tobytes()


def compress(
    stream: BinaryIO, blocks: Iterable[ArrayLike], sample_rate: int, codec: tuple[str, str], channels: int = 1
) -> int:
    """Write `blocks` to `stream` and return how many samples they held.

    The encoders go back to complete their headers, so the file is made whole before it is copied out.
    """
    container, subtype = codec
    frames = 0
    with tempfile.TemporaryFile() as whole:
        try:
            with soundfile.SoundFile(
                whole.fileno(), "w", sample_rate, channels, subtype, format=container, closefd=False
            ) as file:
                for block in blocks:
                    levels = np.asarray(block)
                    if subtype not in DEEP_SUBTYPES:
                        levels = to_pcm16(levels.ravel()).astype(np.int16, copy=False).reshape(levels.shape)
                    frames += len(levels)
                    for start in range(0, len(levels), BLOCK_SAMPLES):
                        file.write(levels[start : start + BLOCK_SAMPLES])
        except soundfile.LibsndfileError as error:
            raise OSError(errno.EIO, f"the {container} encoder failed: {error.error_string}") from error
        whole.seek(0)
        if container == "OGG":
            _copy_ogg(whole, stream)
        else:
            shutil.copyfileobj(whole, stream)
    return frames


def _copy_ogg(source: IO[bytes], target: BinaryIO) -> None:
    """Replace the encoder's random serial number, so that the same audio gives the same bytes."""
    while head := source.read(_OGG_HEADER_BYTES):
        lengths = source.read(head[-1])
        page = bytearray(head + lengths + source.read(sum(lengths)))
        page[14:18] = _OGG_SERIAL
        page[22:26] = bytes(4)
        # Ogg's checksum is zlib's with every bit order reversed and no inversions.
        checksum = zlib.crc32(page.translate(_REVERSED_BITS), 0xFFFFFFFF) ^ 0xFFFFFFFF
        page[22:26] = checksum.to_bytes(4, "big").translate(_REVERSED_BITS)
        target.write(page)
