"""Play audio through whichever player the system has."""

import contextlib
import io
import itertools
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, cast

from numpy.typing import ArrayLike

from romvox.errors import RomvoxError
from romvox.io.audio.formats import FORMATS
from romvox.io.audio.write import write_audio, write_blocks

# Each reads raw 16-bit samples from standard input. Sound servers come before the bare device.
STREAM_PLAYERS = (
    "paplay --raw --format=s16le --channels=1 --rate={rate}",
    "aplay -q -t raw -f S16_LE -c 1 -r {rate}",
    "play -q -t raw -e signed -b 16 -L -c 1 -r {rate} -",
    "ffplay -loglevel error -nodisp -autoexit -f s16le -ar {rate} -",
)
FILE_PLAYERS = ("pw-play", "afplay")  # each takes the name of a WAV file
ADVICE = "write a file with -o FILE.wav instead"


def play(blocks: Iterable[ArrayLike], sample_rate: int) -> None:
    """Play `blocks` as they come, and return when the last has been heard."""
    if sys.platform == "win32":
        _play_on_windows(blocks, sample_rate)
        return
    commands = [player.format(rate=sample_rate).split() for player in (*STREAM_PLAYERS, *FILE_PLAYERS)]
    installed = [command for command in commands if shutil.which(command[0])]
    if not installed:
        names = ", ".join(command[0] for command in commands)
        raise RomvoxError(f"cannot play: found none of {names}; install one, or {ADVICE}")
    blocks = iter(blocks)
    causes = []
    for command in installed:
        # A player that is installed may still have no device. The next one starts again from the top.
        sent: list[ArrayLike] = []
        player = _play_files if command[0] in FILE_PLAYERS else _play_stream
        cause = player(command, _remembering(blocks, sent), sample_rate)
        if cause is None:
            return
        causes.append(f"{command[0]}: {cause}")
        blocks = itertools.chain(sent, blocks)
    raise RomvoxError(f"cannot play ({causes[0]}); {ADVICE}")


def _remembering(blocks: Iterator[ArrayLike], sent: list[ArrayLike]) -> Iterator[ArrayLike]:
    """Keep in `sent` the last few blocks: more than a pipe takes in before a failure shows."""
    for block in blocks:
        sent[:] = [*sent[-7:], block]
        yield block


def _play_stream(command: list[str], blocks: Iterable[ArrayLike], sample_rate: int) -> str | None:
    """Return why the player failed, if it did."""
    with tempfile.TemporaryFile() as complaints:
        player = subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=complaints
        )
        try:
            with contextlib.suppress(BrokenPipeError), cast(BinaryIO, player.stdin) as pipe:
                write_blocks(pipe, blocks, sample_rate, FORMATS["raw"])
            status = player.wait()
        finally:
            player.kill()
            player.wait()
        complaints.seek(0)
        return _failure(status, complaints.read())


def _play_files(command: list[str], blocks: Iterable[ArrayLike], sample_rate: int) -> str | None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "phrase.wav")
        for block in blocks:
            write_audio(path, block, sample_rate)
            result = subprocess.run([*command, path], stdin=subprocess.DEVNULL, capture_output=True)
            if result.returncode:
                return _failure(result.returncode, result.stderr)
    return None


def _failure(status: int, complaints: bytes) -> str | None:
    if status == 0:
        return None
    lines = complaints.decode(errors="replace").strip().splitlines()
    return lines[-1].split(": ", 1)[-1] if lines else f"exit status {status}"


if sys.platform == "win32":

    def _play_on_windows(blocks: Iterable[ArrayLike], sample_rate: int) -> None:
        import winsound

        for block in blocks:
            phrase = io.BytesIO()
            write_blocks(phrase, [block], sample_rate, FORMATS["wav"])
            try:
                winsound.PlaySound(phrase.getvalue(), winsound.SND_MEMORY)
            except RuntimeError as error:
                raise RomvoxError(f"cannot play ({error}); {ADVICE}") from error
