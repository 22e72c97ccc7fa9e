"""Write mono audio to files and pipes, block by block."""

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from romvox.dsp.resample import resample
from romvox.errors import RomvoxError, os_error
from romvox.io.audio import wav
from romvox.io.audio.formats import AudioFormat, choose_format
from romvox.io.audio.pcm import to_pcm16, to_ulaw
from romvox_inventory.atomic import replacing

STANDARD_OUTPUT = "-"


def write_audio(
    path: str | os.PathLike[str], samples: ArrayLike, sample_rate: int, *, format: str | None = None
) -> None:
    """Write mono samples, with full scale at 1, in the format that `path` ends in. "-" is standard output.

    The rate changes only for a format that needs it to.
    """
    audio_format = choose_format(path, format)
    stored_rate = audio_format.usual_rate(sample_rate)
    block = resample(np.asarray(samples, np.float32), sample_rate, stored_rate)
    with open_output(path) as stream:
        write_blocks(stream, [block], stored_rate, audio_format)


@contextlib.contextmanager
def open_output(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open standard output, or a file that takes the place of `path` only once it is whole."""
    if path == STANDARD_OUTPUT:
        if sys.stdout is None or sys.stdout.isatty():
            raise RomvoxError("standard output is closed or a terminal; send the audio to a file or a pipe")
        try:
            yield sys.stdout.buffer
        except BrokenPipeError:
            raise
        except OSError as error:
            raise os_error("standard output", "write", error) from error
        return
    with replacing(path) as temporary, temporary.open("r+b" if temporary.is_file() else "wb") as stream:
        yield stream


def write_blocks(
    stream: BinaryIO, blocks: Iterable[ArrayLike], sample_rate: int, audio_format: AudioFormat
) -> int:
    """Write `blocks` and return how many samples they held.

    In the uncompressed formats, each block is sent on before the next is asked for.
    """
    audio_format.check_rate(sample_rate)
    if audio_format.codec is not None:
        from romvox.io.audio.compress import compress

        return compress(stream, blocks, sample_rate, audio_format.codec)
    start = stream.tell() if _can_go_back(stream) else None
    if audio_format.header:
        stream.write(wav.header(sample_rate, ulaw=audio_format.ulaw))
    encode = to_ulaw if audio_format.ulaw else to_pcm16
    frames = 0
    for block in blocks:
        codes = encode(block)
        frames += len(codes)
        _write_all(stream, codes.data.cast("B") if len(codes) else memoryview(b""))
    if audio_format.header and start is not None:
        data_bytes = frames if audio_format.ulaw else 2 * frames
        wav.finish(stream, start, sample_rate, data_bytes, ulaw=audio_format.ulaw)
    stream.flush()
    return frames


def _write_all(stream: BinaryIO, data: memoryview) -> None:
    # Standard output is unbuffered under `python -u`, and may then take only a part.
    while data:
        data = data[stream.write(data) :]
    stream.flush()


def _can_go_back(stream: BinaryIO) -> bool:
    """Pipes cannot seek, and a file that the shell opened with >> only seems to."""
    if not stream.seekable():
        return False
    if sys.platform != "win32" and getattr(stream, "name", None) == "<stdout>":
        import fcntl

        return not fcntl.fcntl(stream, fcntl.F_GETFL) & os.O_APPEND
    return True
