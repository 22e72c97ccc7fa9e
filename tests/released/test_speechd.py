"""The Speech Dispatcher module's configuration, and the command in its installed launcher."""

import contextlib
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from released.surface import STORED

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Speech Dispatcher needs POSIX")
LAUNCHER = [sys.executable, "-P", "-m", "romvox", "speechd", "module"]


@contextlib.contextmanager
def module(config):
    """Yield a function that has the module speak with a client's settings, and returns the samples."""

    def ask(command, until):
        process.stdin.write(f"{command}\n".encode())
        process.stdin.flush()
        lines = []
        while not lines or not lines[-1].startswith(until):
            lines.append(process.stdout.readline())
            assert lines[-1], "the module has ended"
        return b"".join(lines)

    def speak(text, **modes):
        ask("SET\n" + "".join(f"{name}={value}\n" for name, value in modes.items()) + ".", b"203")
        sound = b"".join(re.findall(rb"705-AUDIO\0(.*)\n", ask(f"SPEAK\n<speak>{text}</speak>\n.", b"702")))
        return re.sub(rb"(?s)\x7d(.)", lambda match: bytes([match[1][0] ^ 0x20]), sound)

    with subprocess.Popen([*LAUNCHER, config], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            ask("INIT", b"299 ")
            yield speak
        finally:
            process.kill()


def assert_says(run, sound, text, *flags):
    """The module trims the first pause and the last, and otherwise sounds as `say` does."""
    run("say", "--ssml", text, *flags, "-o", "said.raw")
    said = Path("said.raw").read_bytes()
    before, found, after = said.partition(sound)
    assert found and np.abs(np.frombuffer(before + after, "<i2")).max() < 0.02 * 2**15


def test_the_installed_configuration_sets_its_ranges(run):
    with module(STORED / "speechd/installed.conf") as speak:
        sound = speak("Bună ziua.", language="xx", rate=50, pitch=-100)
    assert_says(run, sound, "Bună ziua.", "--rate", "2", "--pitch", "0.5", "--engine", "romvox")


def test_every_option_of_an_edited_configuration_is_obeyed(run, folder):
    (folder / "home").mkdir()
    (folder / "home/my words.txt").write_text("qzx = 12\n")
    (folder / "more.txt").write_text("ultm = 7\n")
    with module(STORED / "speechd/edited.conf") as speak:
        romanian = speak("qzx ultm", language="ro", rate=100, pitch=-100)
        other = speak("qzx", language="xx", rate=-100, pitch=100)
    shared = "--intonation", "flat", "--lexicon", "home/my words.txt", "--lexicon", "more.txt"
    assert_says(run, romanian, "qzx ultm", *shared, "--engine", "td-psola", "--rate", "2", "--pitch", "0.8")
    greek = "--lang", "el", "--engine", "klatt", "--preset", "female"
    assert_says(run, other, "qzx", *shared, *greek, "--rate", "0.5", "--pitch", "1.25")
