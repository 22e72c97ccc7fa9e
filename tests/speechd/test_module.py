import io
import itertools
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox import RomvoxError, RomvoxWarning, Synthesizer
from romvox.speechd import protocol
from romvox.speechd.config import read_config
from romvox.speechd.messages import message_ssml
from romvox.speechd.protocol import Module
from romvox.speechd.speaker import MessageSpeaker

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Speech Dispatcher needs POSIX")
SOUND = re.compile(rb"705-bits=16\n.*?705-num_samples=(\d+)\n.*?705-AUDIO\0([^\n]*)\n705 AUDIO\n", re.DOTALL)


@pytest.fixture(scope="module")
def speaker():
    return MessageSpeaker(read_config(None))


@pytest.fixture
def converse(speaker, monkeypatch):
    """Hand the module its commands one at a time, and `interruption` once it has sent some sound."""

    def converse(*commands, interruption=None, load=lambda: speaker):
        replies, waiting = io.BytesIO(), [f"{command}\n".encode() for command in ("INIT", *commands)]
        pending = [f"{interruption}\n".encode()] if interruption else []

        def has_arrived(*_):
            return [pending and b"705 AUDIO" in replies.getvalue()]

        def read(*_):
            return pending.pop() if has_arrived()[0] else waiting.pop(0) if waiting else b""

        monkeypatch.setattr(protocol, "select", SimpleNamespace(select=has_arrived))
        monkeypatch.setattr(protocol, "os", SimpleNamespace(read=read))
        Module(0, replies, load).run()
        sound = b""
        for count, escaped in SOUND.findall(replies.getvalue()):
            block = re.sub(rb"(?s)\x7d(.)", lambda match: bytes([match[1][0] ^ 0x20]), escaped)
            assert len(block) == 2 * int(count)
            sound += block
        lines = SOUND.sub(b"sound\n", replies.getvalue()).decode().splitlines()
        return [line for line, _ in itertools.groupby(lines[2:])], sound

    return converse


def words(speaker, kind, message, **modes):
    ssml = message_ssml(kind, message, modes, "ro")
    utterances = speaker.synthesizer({}).utterances(ssml, markup="ssml", report=lambda _: None)
    return " ".join(word.text for utterance in utterances for word in utterance.words)


def test_a_message_comes_back_as_sound_with_its_marks_in_place(converse):
    ssml = '<speak>Bună ziua. <mark name="__spd_0"/>Ce faci?</speak>'
    lines, sound = converse(f"SPEAK\n{ssml}\n.", "QUIT")
    assert lines[1:] == [
        *("200 OK SPEAKING", "701 BEGIN", "sound", "700-__spd_0", "700 INDEX MARK", "sound"),
        *("702 END", "210 OK QUIT"),
    ]
    whole = b"".join(chunk.pcm16() for chunk in Synthesizer().synthesize(ssml, markup="ssml"))
    assert whole.endswith(sound)
    assert len(whole) - len(sound) <= 2 * 2205


def test_stop_ends_a_message_at_once_and_pause_at_the_next_sentence(converse):
    message = 'SPEAK\n<speak>Bună ziua. <mark name="__spd_0"/>Ce faci?</speak>\n.'
    lines, sound = converse(message, interruption="STOP")
    assert (lines[-1], len(sound)) == ("703 STOP", 2 * 2205)
    assert converse(message, interruption="PAUSE")[0][-3:] == ["700-__spd_0", "700 INDEX MARK", "704 PAUSE"]


def test_a_late_stop_takes_no_reply_and_nonsense_gets_an_error(converse):
    assert converse("STOP", "SING")[0] == ["300 ERR UNKNOWN COMMAND"]


def test_broken_markup_is_still_spoken(converse):
    with pytest.warns(RomvoxWarning, match="ignoring the markup"):
        _, sound = converse("SPEAK\n<speak>Bună <b>ziua.</speak>\n.")
    assert sound == converse("SPEAK\n<speak>Bună ziua.</speak>\n.")[1]


@pytest.mark.parametrize(
    ("kind", "message", "modes", "spoken"),
    [
        ("CHAR", "b", {}, "be"),
        ("CHAR", ".", {}, "punct"),
        ("CHAR", "space", {}, "spațiu"),
        ("CHAR", "B", {"cap_let_recogn": "spell"}, "majusculă be"),
        ("KEY", "control_shift_b", {}, "control șift be"),
        ("KEY", "kp-5", {}, "numeric cinci"),
        ("KEY", "left", {}, "stânga"),
        ("SPEAK", "<speak>,</speak>", {}, "virgulă"),
        ("SPEAK", "<speak>bac</speak>", {"spelling_mode": "on"}, "be a ce"),
        ("SPEAK", "<speak>Da, mi-a zis.</speak>", {"punctuation_mode": "all"}, "da virgulă mi-a zis punct"),
        ("SPEAK", "<speak>Da, zic: nu.</speak>", {"punctuation_mode": "most"}, "da zic două puncte nu"),
        ("SPEAK", "<speak>1 bară oblică 2</speak>", {"punctuation_mode": "all"}, "o doime"),
        (
            "SPEAK",
            "<speak>5 lei bară oblică kg</speak>",
            {"punctuation_mode": "some"},
            "cinci lei pe kilogram",
        ),
        ("SPEAK", "<speak>9 km h</speak>", {"punctuation_mode": "none"}, "nouă kilometri pe oră"),
        (
            "SPEAK",
            "<speak> plus 40 722 123 456</speak>",
            {"punctuation_mode": "all"},
            "plus patru zero șapte doi doi unu doi trei patru cinci șase",
        ),
        ("SPEAK", "<speak>Da,\x07 nu.</speak>", {"punctuation_mode": "none"}, "da nu"),
    ],
)
def test_characters_keys_and_punctuation_are_named(speaker, kind, message, modes, spoken):
    assert words(speaker, kind, message, **modes) == spoken


@given(st.sampled_from(["CHAR", "KEY"]), st.text("ab_<>&\"' kp-f1\x01", max_size=12))
def test_any_key_is_text_and_never_markup(speaker, kind, message):
    assert "<" not in words(speaker, kind, message)


def test_the_configuration_lays_its_values_over_the_defaults(tmp_path):
    (tmp_path / "romvox.conf").write_text(
        'raterange 0,5 2  # gentler\r\nVoice "ro" "klatt-ro-male"', "utf-16"
    )
    config = read_config(str(tmp_path / "romvox.conf"))
    assert [config.factor("rate", level) for level in (-100, 0, 100)] == [0.5, 1, 2]
    assert config.factor("pitch", 100) == 2
    assert MessageSpeaker(config).synthesizer({}).sample_rate == Synthesizer(engine="klatt").sample_rate


@pytest.mark.parametrize(
    "line", ["RateRange 1 9", "RateRange a b", "Speed 3", 'Engine "x', "ConfigVersion 2"]
)
def test_a_bad_line_of_configuration_is_named(tmp_path, converse, line):
    (tmp_path / "romvox.conf").write_text(f"\n{line}")
    with pytest.raises(RomvoxError, match=r"romvox\.conf:2: "):
        converse(load=lambda: read_config(str(tmp_path / "romvox.conf")))


def test_installing_again_keeps_the_users_configuration(cli):
    config = Path(cli("speechd", "install").text.splitlines()[1].split(maxsplit=1)[1])
    config.write_text("RateRange 1 1\n")
    assert cli("speechd", "install").status == 0
    assert config.read_text() == "RateRange 1 1\n"


@pytest.mark.parametrize(
    ("kind", "message", "is_short"),
    [
        ("SPEAK", "<speak>Fișier, meniu<mark name='end'/></speak>", True),
        ("CHAR", "a", True),
        ("SPEAK", "<speak>Gata.</speak>", False),
        ("SPEAK", "<speak>Gata<break time='300ms'/></speak>", False),
    ],
)
def test_a_message_ends_with_a_pause_only_if_it_asks_for_one(speaker, kind, message, is_short):
    pieces = [piece for _, piece in speaker.pieces(kind, message, {})]
    samples = np.frombuffer(b"".join(piece for piece in pieces if isinstance(piece, bytes)), "<i2")
    silent_s = (len(samples) - np.flatnonzero(abs(samples) > 30)[-1]) / 22050
    assert silent_s <= 0.05 if is_short else silent_s > 0.2
    assert ("end" in pieces) == ("end" in message)


def test_a_mark_of_any_name_comes_back_from_broken_markup(speaker):
    with pytest.warns(RomvoxWarning):
        pieces = list(speaker.pieces("SPEAK", '<speak><mark name="0:5"/>Bună <b>ziua</speak>', {}))
    assert [piece for _, piece in pieces if isinstance(piece, str)] == ["0:5"]


def test_emoji_are_named(speaker):
    assert (words(speaker, "SPEAK", "Bravo 👍"), words(speaker, "CHAR", "👍")) == (
        "bravo semn de aprobare",
        "semn de aprobare",
    )
