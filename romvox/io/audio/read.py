"""Read any common audio file, or the sound of a video: whole, or block by block."""

import contextlib
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray

from romvox.errors import RomvoxError, os_error
from romvox_inventory.atomic import scratch_folder

MAX_DURATION_S, MAX_STREAMED_S = 2 * 3600, 10 * 3600  # of audio that is read whole, and in blocks
MIN_SAMPLE_RATE, MAX_SAMPLE_RATE = 4000, 384_000
BLOCK_FRAMES = 1 << 16
# A mix this much weaker than its strongest channel means that the channels cancel.
CANCELLING_POWER = 0.1
STANDARD_INPUT = "-"

Block = NDArray[np.float32]  # (frames, channels), with full scale at 1


class AudioStream(NamedTuple):
    """An open file, whose blocks can be read once."""

    sample_rate: int
    channels: int
    subtype: str  # libsndfile's name for its encoding, such as "PCM_24"; empty if another decoder reads it
    frames: int | None  # if its header says
    blocks: Iterator[Block]


def read_audio(path: str | os.PathLike[str]) -> tuple[NDArray[np.float64], int]:
    """Return a file's samples, mixed to mono with full scale at 1, and its sample rate."""
    with open_audio(path, MAX_DURATION_S) as audio:
        return mono(
            np.concatenate([np.zeros((0, audio.channels), np.float32), *audio.blocks])
        ), audio.sample_rate


def audio_length(path: str | os.PathLike[str], enough_s: float = MAX_STREAMED_S) -> tuple[float, int]:
    """Return a file's seconds and its sample rate. If it must be decoded, counting stops at `enough_s`."""
    with open_audio(path) as audio:
        frames = audio.frames or 0
        for block in audio.blocks if audio.frames is None else ():
            if (frames := frames + len(block)) > enough_s * audio.sample_rate:
                break
        return frames / audio.sample_rate, audio.sample_rate


@contextlib.contextmanager
def open_audio(path: str | os.PathLike[str], longest_s: float = MAX_STREAMED_S) -> Iterator[AudioStream]:
    """Open a file, or standard input for "-". Its blocks raise RomvoxError if it is damaged or too long."""
    name = "standard input" if path == STANDARD_INPUT else os.fspath(path)
    with contextlib.ExitStack() as stack:
        try:
            if path == STANDARD_INPUT:  # decoders seek
                path = Path(stack.enter_context(scratch_folder()), "input")
                with path.open("wb") as copy:
                    shutil.copyfileobj(sys.stdin.buffer, copy)
            stream = stack.enter_context(Path(path).open("rb"))
        except OSError as error:
            raise os_error(name, "read", error) from error
        audio = stack.enter_context(_decoded(stream, Path(path), name))
        if not MIN_SAMPLE_RATE <= audio.sample_rate <= MAX_SAMPLE_RATE:
            raise RomvoxError(f"{name}: a sample rate of {audio.sample_rate} Hz is not supported")
        too_long = RomvoxError(f"{name}: longer than the limit of {longest_s / 3600:g} hours")
        if (audio.frames or 0) > longest_s * audio.sample_rate:
            raise too_long

        def checked() -> Iterator[Block]:
            frames = 0
            for block in audio.blocks:
                if (frames := frames + len(block)) > longest_s * audio.sample_rate:
                    raise too_long
                if not np.isfinite(block).all():
                    raise RomvoxError(f"{name}: holds samples that are not numbers")
                yield block

        yield audio._replace(blocks=checked())


@contextlib.contextmanager
def _decoded(stream: BinaryIO, path: Path, name: str) -> Iterator[AudioStream]:
    try:
        file = soundfile.SoundFile(stream)
    except soundfile.SoundFileError as error:
        from romvox.io.audio.containers import open_container

        with open_container(stream, path, name, str(getattr(error, "error_string", error))) as opened:
            yield AudioStream(opened[0], opened[1], "", None, opened[2])
        return

    def blocks() -> Iterator[Block]:
        try:
            while len(block := file.read(BLOCK_FRAMES, dtype="float32", always_2d=True)):
                yield block
        except soundfile.SoundFileError as error:
            raise RomvoxError(f"{name}: damaged audio: {getattr(error, 'error_string', error)}") from error

    with file:
        # A FLAC stream that was written to a pipe does not know its length.
        frames = file.frames if file.frames < 1 << 60 else None
        yield AudioStream(file.samplerate, file.channels, file.subtype, frames, blocks())


def read_spans(audio: AudioStream, spans_s: Iterable[tuple[float, float]]) -> Iterator[NDArray[np.float64]]:
    """Yield the mono samples from each start to its end. The starts must be in order."""
    held, held_from = np.zeros(0), 0
    for start_s, end_s in spans_s:
        start, end = round(start_s * audio.sample_rate), round(end_s * audio.sample_rate)
        while True:
            passed = min(start - held_from, len(held))
            held, held_from = held[passed:], held_from + passed
            if held_from + len(held) >= end or (block := next(audio.blocks, None)) is None:
                break
            held = np.append(held, mono(block))
        yield held[: end - held_from]


def mono(channels: Block) -> NDArray[np.float64]:
    """Return the mean of the channels, or the strongest of them if they cancel."""
    mix = channels.mean(axis=1, dtype=np.float64)
    powers = np.einsum("ij,ij->j", channels, channels, dtype=np.float64)
    if mix @ mix < CANCELLING_POWER * powers.max():
        return channels[:, powers.argmax()].astype(np.float64)
    return mix
