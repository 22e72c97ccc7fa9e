"""Speech Dispatcher's protocol for output modules, over standard input and output.

The sound goes back to the daemon, which plays it. That needs Speech Dispatcher 0.11 or later.
"""

import contextlib
import os
import select
from collections.abc import Callable
from typing import BinaryIO

from romvox.errors import RomvoxError, warn
from romvox.speechd.speaker import MessageSpeaker

MESSAGES = ("SPEAK", "CHAR", "KEY", "SOUND_ICON")
RESUMABLE_MARK = "__spd_"  # the daemon puts these between sentences, and resumes from them


class Module:
    """One conversation with the daemon. `commands` is a file descriptor."""

    def __init__(self, commands: int, replies: BinaryIO, load: Callable[[], MessageSpeaker]) -> None:
        self._commands, self._replies, self._load = commands, replies, load
        self._unread = bytearray()
        self._modes: dict[str, str] = {}

    def run(self) -> None:
        with contextlib.suppress(EOFError):
            if self._line() != "INIT":
                raise RomvoxError("expected INIT: this command is for Speech Dispatcher to run")
            try:
                speaker = self._load()
            except RomvoxError as error:
                self._send(f"399-{' '.join(str(error).split())}", "399 ERR CANT INIT MODULE")
                raise
            self._send("299-ROMVOX is ready", "299 OK LOADED SUCCESSFULLY")
            while (command := self._line()) != "QUIT":
                self._obey(command, speaker)
            self._send("210 OK QUIT")

    def _obey(self, command: str, speaker: MessageSpeaker) -> None:
        if command in MESSAGES:
            self._send("202 OK RECEIVING MESSAGE")
            message = "\n".join(self._block())
            self._send("200 OK SPEAKING", "701 BEGIN")
            self._send(self._speak(speaker, command, message))
        elif command == "SET":
            self._modes |= self._settings()
            self._send("203 OK SETTINGS RECEIVED")
        elif command == "AUDIO":
            through_daemon = self._settings().get("audio_output_method") == "server"
            self._send("203 OK AUDIO INITIALIZED" if through_daemon else "300 ERR NEEDS VERSION 0.11")
        elif command == "LOGLEVEL":
            self._settings()
            self._send("203 OK LOGLEVEL SET")
        elif command.startswith("LIST VOICES"):
            voices = [f"200-{name}\t{choices['lang']}\tnone" for name, choices in speaker.voices.items()]
            self._send(*voices, "200 OK VOICE LIST SENT")
        elif command.startswith("DEBUG"):
            self._send("200 OK DEBUGGING")
        elif command not in ("STOP", "PAUSE"):  # these came too late to matter, and take no reply
            self._send("300 ERR UNKNOWN COMMAND")

    def _speak(self, speaker: MessageSpeaker, kind: str, message: str) -> str:
        """Send a message's sound and marks, and return the event that ends it."""
        pausing = False
        try:
            for sample_rate, piece in speaker.pieces(kind, message, self._modes):
                interruption = self._interruption()
                if interruption not in (None, "PAUSE"):
                    return "703 STOP"
                pausing = pausing or interruption == "PAUSE"
                if isinstance(piece, bytes):
                    self._send_sound(piece, sample_rate)
                    continue
                self._send(f"700-{piece}", "700 INDEX MARK")
                if pausing and piece.startswith(RESUMABLE_MARK):
                    return "704 PAUSE"
        except (EOFError, OSError):
            raise
        except Exception as error:  # if the module died, its user would be left with no speech at all
            warn(f"could not speak a message: {error!r}")
        return "702 END"

    def _interruption(self) -> str | None:
        """Return a command that has arrived. Any but STOP and PAUSE is left to be read again."""
        if not self._unread and not select.select([self._commands], [], [], 0)[0]:
            return None
        command = self._line()
        if command not in ("STOP", "PAUSE"):
            self._unread[:0] = f"{command}\n".encode()
        return command

    def _line(self) -> str:
        searched = 0
        while (end := self._unread.find(b"\n", searched)) < 0:
            searched = len(self._unread)
            self._unread += os.read(self._commands, 1 << 16)
            if len(self._unread) == searched:
                raise EOFError
        line = self._unread[:end].decode(errors="replace")
        del self._unread[: end + 1]
        return line

    def _block(self) -> list[str]:
        """Read up to a lone dot. A line that starts with a dot was given a second one."""
        return [line[1:] if line.startswith("..") else line for line in iter(self._line, ".")]

    def _settings(self) -> dict[str, str]:
        self._send("207 OK RECEIVING SETTINGS")
        return {name: value for name, _, value in (line.partition("=") for line in self._block())}

    def _send(self, *lines: str) -> None:
        self._replies.write("".join(f"{line}\n" for line in lines).encode(errors="replace"))
        self._replies.flush()

    def _send_sound(self, sound: bytes, sample_rate: int) -> None:
        form = {"bits": 16, "num_channels": 1, "sample_rate": sample_rate, "num_samples": len(sound) // 2}
        header = "".join(f"705-{name}={value}\n" for name, value in {**form, "big_endian": 0}.items())
        escaped = sound.replace(b"\x7d", b"\x7d\x5d").replace(b"\n", b"\x7d\x2a")
        self._replies.write(header.encode() + b"705-AUDIO\0" + escaped + b"\n705 AUDIO\n")
        self._replies.flush()
