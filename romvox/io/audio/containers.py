"""Decode what libsndfile cannot, such as M4A, WebM, WMA and video, with PyAV or else with ffmpeg.

Both would follow a playlist to other files and addresses, so they are held to formats that name none.
"""

import contextlib
import importlib.util
import itertools
import re
import shutil
import struct
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from romvox.errors import RomvoxError

DEMUXERS = "mov,matroska,asf,avi,flv,mpeg,mpegts,ogg,aac,ac3,eac3,amr,mp3,wav,w64,flac,aiff,caf,wv,ape"
# How the files of those formats open, where libsndfile does not read them all.
SIGNATURE = re.compile(
    rb".{4}(?:ftyp|moov|mdat|wide|free)|\x1aE\xdf\xa3|0&\xb2u|RIFF|FLV|OggS|ID3|\xff[\xf0-\xf9]|\x0bw|#!AMR"
    rb"|\x00\x00\x01\xba|G.{187}G|caff|wvpk|MAC ",
    re.DOTALL,
)
PLAYLIST = re.compile(
    rb"\W*(?:EXTM3U|EXTINF|ffconcat|playlist\]|xml|MPD|asx|smil|https?:|file\W)", re.IGNORECASE
)
INSTALL = "install ffmpeg, or in the checkout run pip install '.[media]'"
BLOCK_FRAMES = 1 << 16
_AU_HEADER = struct.Struct(">4sIIIII")

Decoded = tuple[int, int, Iterator[NDArray[np.float32]]]  # the sample rate, the channels, and the blocks


@contextlib.contextmanager
def open_container(stream: BinaryIO, path: Path, name: str, refusal: str) -> Iterator[Decoded]:
    """Open the first sound in a file that libsndfile refused with the words `refusal`."""
    stream.seek(0)
    head = stream.read(256)
    stream.seek(0)
    if not SIGNATURE.match(head):
        if PLAYLIST.match(head):
            raise RomvoxError(f"{name}: a playlist, not audio: give the file that it names")
        raise RomvoxError(f"{name}: not readable as audio: {refusal}")
    if importlib.util.find_spec("av"):
        opened = _with_pyav(stream, name)
    elif ffmpeg := shutil.which("ffmpeg"):
        opened = _with_ffmpeg(ffmpeg, path, name)
    else:
        raise RomvoxError(f"{name}: not WAV, FLAC, Ogg, MP3 or AIFF audio; to read other kinds, {INSTALL}")
    with opened as decoded:
        yield decoded


def _samples_of(frame: Any) -> NDArray[np.float32]:
    """Return the (frames, channels) samples of one of PyAV's frames, with a full scale of 1."""
    raw = frame.to_ndarray()
    samples = np.asarray(raw.T if frame.format.is_planar else raw.reshape(frame.samples, -1), np.float32)
    if raw.dtype.kind == "f":
        return samples
    return samples / np.float32(2 ** (8 * raw.itemsize - 1)) - np.float32(raw.dtype.kind == "u")


@contextlib.contextmanager
def _with_pyav(stream: BinaryIO, name: str) -> Iterator[Decoded]:
    import av

    def frames(container: Any) -> Iterator[Any]:
        try:
            yield from container.decode(audio=0)
        except av.FFmpegError as error:
            raise RomvoxError(f"{name}: damaged audio: {error.strerror}") from error

    def blocks(first: Any, rest: Iterator[Any]) -> Iterator[NDArray[np.float32]]:
        # PyAV's resampler is not used: it leaves threads behind, on which a forked worker waits for ever.
        held, count, channels = [], 0, len(first.layout.channels)
        for frame in itertools.chain([first], rest):
            if frame.sample_rate != first.sample_rate or len(frame.layout.channels) != channels:
                raise RomvoxError(f"{name}: its sample rate or its channels change part of the way")
            held.append(_samples_of(frame))
            count += frame.samples
            if count >= BLOCK_FRAMES:
                yield np.concatenate(held)
                held, count = [], 0
        if held:
            yield np.concatenate(held)

    options = {"format_whitelist": DEMUXERS, "protocol_whitelist": "none"}
    try:
        container = av.open(stream, "r", options=options, metadata_errors="replace")
    except (av.FFmpegError, OSError, ValueError) as error:
        raise RomvoxError(f"{name}: not readable as audio: {getattr(error, 'strerror', error)}") from error
    with container:
        decoded = frames(container) if container.streams.audio else iter(())
        if (first := next(decoded, None)) is None:
            raise RomvoxError(f"{name}: it holds no sound")
        yield first.sample_rate, len(first.layout.channels), blocks(first, decoded)


@contextlib.contextmanager
def _with_ffmpeg(ffmpeg: str, path: Path, name: str) -> Iterator[Decoded]:
    source = ["-protocol_whitelist", "file", "-format_whitelist", DEMUXERS, "-i", f"file:{path.absolute()}"]
    output = ["-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32be", "-f", "au", "pipe:"]
    command = [ffmpeg, "-nostdin", "-v", "error", *source, *output]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        assert process.stdout is not None

        def failure() -> RomvoxError:
            log.seek(0)
            said = log.read(4000).decode(errors="replace").strip()
            if "matches no streams" in said:
                return RomvoxError(f"{name}: it holds no sound")
            cause = said.splitlines()[-1].rpartition(": ")[2] if said else "empty"
            return RomvoxError(f"{name}: not readable as audio: {cause}")

        def blocks(pipe: IO[bytes], channels: int) -> Iterator[NDArray[np.float32]]:
            while data := pipe.read(4 * channels * BLOCK_FRAMES):
                whole = len(data) // (4 * channels) * channels
                yield np.frombuffer(data, ">f4", whole).astype(np.float32).reshape(-1, channels)
            if process.wait():
                raise failure()

        try:
            header = process.stdout.read(_AU_HEADER.size)
            if len(header) < _AU_HEADER.size:
                process.wait()
                raise failure()
            _, start, _, _, sample_rate, channels = _AU_HEADER.unpack(header)
            process.stdout.read(start - _AU_HEADER.size)
            yield sample_rate, channels, blocks(process.stdout, channels)
        finally:
            process.kill()
