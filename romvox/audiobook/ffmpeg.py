"""Encode speech with ffmpeg, and join it into files with tags, chapters and a cover.

Parts are bare streams of AAC or MP3 frames, which can be put end to end without being encoded again.
"""

import contextlib
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox_inventory.atomic import replacing, scratch_folder

AAC_FRAME = 1024  # samples
_ADTS_HEADER = 7  # bytes
_PICTURES = {b"\xff\xd8\xff": "jpeg_pipe", b"\x89PN": "png_pipe", b"GIF": "gif", b"RIF": "webp_pipe"}


class Codec(NamedTuple):
    """A way to store a book, in ffmpeg's words."""

    stream: str  # the format of a part, when it is read
    encoding: tuple[str, ...]
    container: tuple[str, ...]


AAC = Codec(
    "aac",
    ("-c:a", "aac", "-aac_coder", "fast", "-b:a", "64k", "-f", "adts"),
    ("-movflags", "+faststart", "-f", "ipod"),
)
MP3 = Codec(
    "mp3",
    ("-c:a", "libmp3lame", "-b:a", "64k", "-write_xing", "0", "-id3v2_version", "0", "-f", "mp3"),
    ("-id3v2_version", "3", "-f", "mp3"),
)


def find_ffmpeg() -> str:
    """Return the program, or say that it is needed."""
    if program := shutil.which("ffmpeg"):
        return program
    raise RomvoxError("an audiobook needs ffmpeg on the PATH: on Debian, apt install ffmpeg")


def _run(arguments: Sequence[str], fed: Iterable[bytes], target: Path) -> None:
    with replacing(target) as temporary, tempfile.TemporaryFile() as log:
        command = [find_ffmpeg(), "-v", "error", "-y", *arguments, f"file:{temporary}"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log, bufsize=0) as process:
            assert process.stdin is not None
            with contextlib.suppress(BrokenPipeError):
                for data in fed:
                    process.stdin.write(data)
        if process.returncode:
            log.seek(0)
            cause = log.read(2000).decode(errors="replace").strip().partition("\n")[0]
            raise RomvoxError(f"{target}: ffmpeg could not write it: {cause or process.returncode}")


def encode(sound: Iterable[bytes], sample_rate: int, codec: Codec, target: Path) -> None:
    """Write 16-bit mono `sound` as a part."""
    _run(["-f", "s16le", "-ar", str(sample_rate), "-ac", "1", "-i", "pipe:", *codec.encoding], sound, target)


def aac_samples(part: Path) -> int:
    """Return how long a part of AAC plays, which is a little longer than the speech in it."""
    data, at, frames = part.read_bytes(), 0, 0
    while at < len(data):
        size = int.from_bytes(data[at + 3 : at + 6], "big") >> 5 & 0x1FFF
        if data[at] != 0xFF or not _ADTS_HEADER <= size <= len(data) - at:
            part.unlink()
            raise RomvoxError(f"{part}: it was damaged, and a rerun will make it again")
        at, frames = at + size, frames + 1
    return frames * AAC_FRAME


def as_cover(picture: bytes) -> bytes | None:
    """Return a picture as JPEG or PNG, which players show, or None if it cannot be read."""
    if not (kind := _PICTURES.get(picture[:3])):
        return None
    command = [find_ffmpeg(), "-v", "error", "-f", kind, "-i", "pipe:", "-frames:v", "1", "-c:v", "mjpeg"]
    made = subprocess.run(
        [*command, "-q:v", "3", "-f", "image2pipe", "pipe:"], input=picture, capture_output=True
    )
    return (
        None
        if made.returncode or not made.stdout
        else picture
        if kind in ("jpeg_pipe", "png_pipe")
        else made.stdout
    )


def join(
    parts: Sequence[Path],
    codec: Codec,
    tags: Mapping[str, str],
    cover: bytes | None,
    target: Path,
    chapters: Sequence[tuple[str, int, int]] = (),
) -> None:
    """Write `parts` as one file. Each of `chapters` is a title, a start and an end in milliseconds."""
    lines = [";FFMETADATA1", *(f"{name}={_escaped(value)}" for name, value in tags.items() if value)]
    for title, start_ms, end_ms in chapters:
        lines += [
            "[CHAPTER]",
            "TIMEBASE=1/1000",
            f"START={start_ms}",
            f"END={end_ms}",
            f"title={_escaped(title)}",
        ]
    with scratch_folder() as folder:
        (folder / "tags").write_text("\n".join(lines) + "\n", "utf-8", "replace")
        # With its own short queue, ffmpeg 5 sleeps between packets and takes ten minutes over a novel.
        inputs = ["-thread_queue_size", "8192", "-f", codec.stream, "-i", "pipe:"]
        inputs += ["-f", "ffmetadata", "-i", f"file:{folder / 'tags'}"]
        outputs = ["-map", "0:a", "-map_metadata", "1", "-map_chapters", "1", "-c", "copy"]
        if cover:
            (folder / "cover").write_bytes(cover)
            inputs += ["-f", _PICTURES[cover[:3]], "-i", f"file:{folder / 'cover'}"]
            outputs += [
                "-map",
                "2:v",
                "-disposition:v",
                "attached_pic",
                "-metadata:s:v",
                "comment=Cover (front)",
            ]
        _run([*inputs, *outputs, *codec.container], (part.read_bytes() for part in parts), target)


def _escaped(value: str) -> str:
    # A backslash at the end of a line would join the next to it, even when it is escaped.
    return re.sub(r"([=;#\\])", r"\\\1", " ".join(value.replace("\0", "").split()).rstrip("\\"))
