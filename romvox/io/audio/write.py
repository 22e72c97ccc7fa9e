"""Write audio to files and pipes, block by block."""

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from romvox.dsp.arrays import Floats
from romvox.dsp.resample import resample
from romvox.errors import RomvoxError, os_error
from romvox.io.audio import wav
from romvox.io.audio.formats import DEEP_SUBTYPES, AudioFormat, choose_format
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


def write_recording(
    path: str | os.PathLike[str], blocks: Iterable[Floats], sample_rate: int, channels: int, subtype: str
) -> None:
    """Write (frames, channels) blocks as `write_audio` would, at the depth of libsndfile's `subtype`.

    A format that cannot be as deep gets its deepest.
    """
    audio_format = choose_format(path)
    stored_rate = audio_format.usual_rate(sample_rate)
    if stored_rate != sample_rate:
        blocks = _resampled(blocks, sample_rate, stored_rate, channels)
    with open_output(path) as stream:
        if channels == 1 and subtype not in DEEP_SUBTYPES:
            write_blocks(stream, (block[:, 0] for block in blocks), stored_rate, audio_format)
            return
        from romvox.io.audio.compress import compress

        container, usual = audio_format.codec or ("WAV", "PCM_16")
        deep = {"WAV": subtype, "FLAC": "PCM_24"}.get(container, usual)
        if container == "MP3" and channels > 2:
            raise RomvoxError(f"{path}: MP3 holds two channels, not {channels}")
        compress(
            stream, blocks, stored_rate, (container, deep if subtype in DEEP_SUBTYPES else usual), channels
        )


def _resampled(blocks: Iterable[Floats], old_rate: int, new_rate: int, channels: int) -> Iterator[Floats]:
    import soxr

    converter = soxr.ResampleStream(old_rate, new_rate, channels)
    yield from (converter.resample_chunk(block).clip(-1, 1) for block in blocks)
    yield converter.resample_chunk(np.zeros((0, channels), np.float32), last=True).clip(-1, 1)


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
