"""Run `romvox build` beside the page, and follow its progress."""

import os
import re
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

PROGRESS = re.compile(r"(\w[\w ]*): +(\d+)%\|")  # how a progress bar opens
KEPT_MESSAGES = 200


class Build:
    """One run. `state` goes from "running" to "done" or "failed"."""

    def __init__(self, folder: Path, voice: Path, flags: Sequence[str]) -> None:
        self.state, self.stage, self.percent = "running", "Starting", 0
        self.messages: list[str] = []
        self._prefix = f"{folder.absolute()}{os.sep}"  # which would fill a narrow page
        command = [sys.executable, "-P", "-X", "utf8", "-m", "romvox", "build", str(folder.absolute())]
        self._process = subprocess.Popen(
            [*command, "-o", str(voice.absolute()), *flags],
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        with self._process:
            for line in self._process.stderr or ():  # a bar's carriage return ends a line too
                if bar := PROGRESS.match(line):
                    self.stage, self.percent = bar[1], int(bar[2])
                elif line.strip():
                    message = line.strip().removeprefix("romvox: ").replace(self._prefix, "")
                    self.messages = [*self.messages[-KEPT_MESSAGES:], message]
        self.state = "failed" if self._process.returncode else "done"

    def stop(self) -> None:
        self._process.terminate()
