"""The real Speech Dispatcher, on a socket of its own, with ALSA's file plug-in for a loudspeaker."""

import html
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import correlate

from romvox import Synthesizer

pytestmark = pytest.mark.skipif(
    not (shutil.which("speech-dispatcher") and shutil.which("spd-say")),
    reason="Speech Dispatcher is not installed",
)
STOCK_CONFIGURATION = Path("/etc/speech-dispatcher/speechd.conf")  # to which only a loudspeaker is added
TEXT = "Bună ziua, lume!"


class Daemon:
    process = None

    def __init__(self, home):
        self.home, self.heard, self.socket = home, home / "heard.raw", home / "socket"
        self.env = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
        self.env |= {"HOME": str(home), "XDG_RUNTIME_DIR": str(home), "LC_ALL": "C.UTF-8"}
        self.env["SPEECHD_ADDRESS"] = f"unix_socket:{self.socket}"

    def start(self):
        home = self.home
        subprocess.run([sys.executable, "-m", "romvox", "speechd", "install"], env=self.env, check=True)
        (home / ".asoundrc").write_text(
            f'pcm.tape {{ type file; slave.pcm null; file "|cat >> {self.heard}" }}'
        )
        (home / ".config/speech-dispatcher/speechd.conf").write_text(
            STOCK_CONFIGURATION.read_text()
            + 'AudioOutputMethod "alsa"\nAudioALSADevice "tape"\nDefaultVolume 100\nDisableAutoSpawn\n'
        )
        (home / "no-modules").mkdir()
        flags = ["-s", "-t", 0, "-c", "unix_socket", "-S", self.socket, "-P", home / "pid", "-L", home]
        command = ["speech-dispatcher", *map(str, [*flags, "-m", home / "no-modules"])]
        self.process = subprocess.Popen(command, env=self.env, stdout=subprocess.DEVNULL)
        while not self.socket.exists():
            assert self.process.poll() is None
            time.sleep(0.02)

    def spd_say(self, *arguments):
        command = ["spd-say", "-o", "romvox", *map(str, arguments)]
        return subprocess.run(
            command, env=self.env, check=True, capture_output=True, text=True, timeout=60
        ).stdout

    def assert_says(self, expected, *arguments):
        """The daemon sets its own level and keeps the last moments in a buffer, so compare shapes."""
        audible = np.flatnonzero(np.abs(expected) > 0.01)  # it also strips a near-silent start
        wanted = np.trim_zeros(expected[audible[0] :]).astype(float)
        wanted = wanted[len(wanted) // 10 : -len(wanted) // 5]
        self.heard.write_bytes(b"")
        self.spd_say("--wait", *arguments)
        for _ in range(100):
            data = self.heard.read_bytes()
            heard = np.frombuffer(data[: len(data) // 2 * 2], "<i2") / 32768
            if len(heard) > len(wanted):
                found = heard[correlate(heard, wanted, "valid").argmax() :][: len(wanted)]
                if np.corrcoef(found, wanted)[0, 1] > 0.99:
                    return
            time.sleep(0.05)
        pytest.fail(f"spd-say {arguments} gave another sound")


@pytest.fixture(scope="module")
def daemon():
    with tempfile.TemporaryDirectory() as home:  # short, as the path of a socket must be
        daemon = Daemon(Path(home))
        try:
            daemon.start()
            yield daemon
        finally:
            if daemon.process:
                daemon.process.terminate()
                daemon.process.wait()


@pytest.fixture(scope="module")
def synthesizer():
    return Synthesizer()


def test_the_installed_module_is_found_and_lists_its_voices(daemon):
    assert {"tabbytha", "klatt-ro-female"} <= set(daemon.spd_say("--list-synthesis-voices").split())


@pytest.mark.parametrize(
    ("flags", "choices"),
    [
        (["-l", "ro-RO"], {}),
        (["-l", "sv"], {}),
        (["-r", 50], {"rate": 2}),
        (["-p", -100], {"pitch": 0.5}),
        (["-y", "klatt-ro-male"], {"engine": "klatt"}),
        (["-l", "en"], {}),
        (["-l", "el"], {"lang": "el"}),
        (["-l", "ms"], {"lang": "ms"}),
        (["-y", "klatt-en-male"], {"lang": "en"}),
    ],
)
def test_rate_pitch_language_and_voice_are_mapped(daemon, synthesizer, flags, choices):
    text = "12 345." if "lang" in choices else TEXT
    daemon.assert_says(synthesizer.replace(**choices).speak(text), *flags, text)


@pytest.mark.parametrize(
    ("arguments", "character"),
    [(["-c", "b"], "b"), (["-k", "ș"], "ș"), (["-c", "?"], "?"), (["z"], "z"), (["-c", "&"], "&")],
)
def test_single_letters_and_signs_are_spoken_by_name(daemon, synthesizer, arguments, character):
    ssml = f"<speak><say-as interpret-as='characters'>{html.escape(character)}</say-as></speak>"
    assert sum(len(each.phones) for each in synthesizer.utterances(ssml, markup="ssml")) > 3
    daemon.assert_says(synthesizer.speak(ssml, markup="ssml"), "-l", "ro", *arguments)


def test_it_speaks_again_after_being_cut_off(daemon, synthesizer):
    daemon.spd_say("Aceasta este o frază lungă. " * 300)
    daemon.spd_say("--cancel")
    daemon.assert_says(synthesizer.speak("Gata acum."), "Gata acum.")


@pytest.mark.parametrize("level", ["none", "some", "most", "all"])
@pytest.mark.parametrize("text", ["3,50 lei", "1.500 de lei", "1.234,56 €", "pe 12.03.2024 la 8:15"])
def test_numbers_and_prices_are_right_at_every_level_of_punctuation(daemon, synthesizer, level, text):
    daemon.assert_says(synthesizer.speak(text), "-l", "ro", "-m", level, text)


def test_a_message_with_nothing_to_say_always_ends(daemon):
    for _ in range(60):
        assert daemon.spd_say("--wait", "--", "---") == ""
