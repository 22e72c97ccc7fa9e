import shutil
import sys

import numpy as np
import pytest
import soundfile

from romvox import RomvoxError
from romvox.io.audio.pcm import to_pcm16
from romvox.io.audio.play import play

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in players are shell scripts")
BLOCKS = list(np.random.default_rng(0).uniform(-1, 1, (12, 20_000)).astype(np.float32))
CAT = shutil.which("cat")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Leave on PATH only the players that a test installs."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    def install(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return install


def test_a_player_with_no_device_gives_way_to_the_next_and_nothing_is_lost(install, tmp_path):
    install("paplay", "echo 'Connection refused' >&2; exit 1")
    install("aplay", f'echo "$@" > flags; {CAT} > heard')
    play(BLOCKS, 16000)
    assert (tmp_path / "heard").read_bytes() == to_pcm16(np.concatenate(BLOCKS)).tobytes()
    assert "-r 16000" in (tmp_path / "flags").read_text()


def test_a_player_of_files_gets_a_wav(install, tmp_path):
    install("afplay", f'{CAT} "$1" > heard.wav')
    play(BLOCKS[:1], 16000)
    assert np.array_equal(soundfile.read(tmp_path / "heard.wav", dtype="int16")[0], to_pcm16(BLOCKS[0]))


def test_a_failing_player_is_quoted(install):
    install("aplay", "echo 'aplay: no sound card' >&2; exit 1")
    with pytest.raises(RomvoxError, match=r"aplay: no sound card.*-o FILE"):
        play(BLOCKS, 16000)


def test_with_no_player_the_message_says_what_to_do(install):
    with pytest.raises(RomvoxError, match=r"found none of paplay, aplay.*-o FILE"):
        play(BLOCKS, 16000)
