"""A fitted mapping is a voice like any other, by every way in."""

import io
import json
import shutil

import numpy as np
import pytest
import soundfile

from romvox import RomvoxError, Synthesizer, installed_voices, load_voice
from romvox.folders import voices_folder
from romvox.speechd.config import read_config
from romvox.speechd.speaker import MessageSpeaker
from romvox.voices import BUNDLED_FOLDER

TEXT = "Bună ziua, lume!"


@pytest.fixture
def me():
    """Install a mapping with a pitch of its own."""
    mapping = json.loads((BUNDLED_FOLDER / "tabbytha.json").read_bytes()) | {"name": "me", "f0_hz": 170.0}
    voices_folder().mkdir(parents=True)
    (path := voices_folder() / "me.json").write_text(json.dumps(mapping))
    return path


@pytest.fixture
def client():
    pytest.importorskip("fastapi")
    from fastapi.testclient import TestClient

    from romvox.server.app import create_app
    from romvox.server.policy import Policy

    return TestClient(create_app(Policy()), base_url="http://localhost")


def samples_of(wav):
    return soundfile.read(io.BytesIO(wav), dtype="int16")[0].tolist()


def said(cli, *flags):
    return samples_of(cli("say", TEXT, "-o", "-", *flags).stdout)


def test_a_mapping_is_listed_with_its_kind(me, cli, client):
    assert installed_voices() == {"tabbytha": BUNDLED_FOLDER / "tabbytha.h5", "me": me}
    assert [line.split()[0] for line in cli("voices").text.splitlines()] == ["tabbytha", "me"]
    for listed in (json.loads(cli("voices", "--json").text), client.get("/voices").json()["voices"]):
        assert [voice["kinds"] for voice in listed] == [["recordings", "mapping"], ["mapping"]]
        assert (listed[1]["f0_hz"], listed[1]["sample_rate"], listed[1]["language"]) == (170, 16000, "ro")


def test_a_mapping_speaks_by_its_name_everywhere(me, cli, client, tmp_path):
    expected = said(cli, "--engine", "features", "--voice", me)
    assert expected != said(cli, "--engine", "features")
    assert said(cli, "--voice", "me") == expected
    assert samples_of(client.post("/synthesize", json={"text": TEXT, "voice": "me"}).content) == expected
    openai = {"input": TEXT, "voice": "me", "response_format": "wav"}
    assert samples_of(client.post("/v1/audio/speech", json=openai).content) == expected
    cli("batch", "-", "-o", tmp_path, "--engine", "lpc", stdin=f"a|{TEXT}|voice=me")
    assert samples_of((tmp_path / "a.wav").read_bytes()) == expected
    by_name = Synthesizer("me").speak(TEXT)
    assert np.array_equal(Synthesizer(load_voice("me")).speak(TEXT), by_name)
    screen_reader = MessageSpeaker(read_config(None))
    assert np.array_equal(screen_reader.synthesizer({"synthesis_voice": "me"}).speak(TEXT), by_name)
    assert screen_reader.synthesizer({"synthesis_voice": "me-el"}).lang == "el"
    assert "features" in cli("klatt", "explain", "Da", "--voice", "me").text


def test_ssml_can_ask_for_a_mapping(me):
    ssml = '<speak><voice name="me">Oaia aia</voice></speak>'
    (chunk,) = Synthesizer().synthesize(ssml, markup="ssml", report=pytest.fail)
    assert chunk.utterance.voice == "me" and chunk.samples.any()
    assert np.median([f0_hz for _, f0_hz in chunk.utterance.pitch]) == pytest.approx(170, rel=0.15)


@pytest.mark.parametrize(
    ("fields", "flags"),
    [
        ({"quality": {"flutter": 20}}, ["--flutter", 20]),
        ({"quality": {"whisper": True, "tilt_db": 6}}, ["--whisper", "--tilt", 6]),
        ({"quality": {"diplophonia": 40}}, ["--diplophonia", 40]),
        ({"quality": {"source": "lf", "speed_quotient": 150}}, ["--source", "lf", "--speed-quotient", 150]),
        ({"preset": "male", "quality": {"flutter": 20}}, ["--preset", "male", "--flutter", 20]),
    ],
)
@pytest.mark.parametrize("engine", ["features", "klatt"])
def test_a_quality_means_the_same_over_http_as_on_the_command_line(cli, client, engine, fields, flags):
    answer = client.post("/synthesize", json={"text": TEXT, "engine": engine, **fields})
    assert (
        samples_of(answer.content) == said(cli, "--engine", engine, *flags) != said(cli, "--engine", engine)
    )


def test_a_change_of_quality_keeps_the_speakers_own_pitch(cli):
    pho = [
        cli("text", TEXT, "--show", "pho", "--engine", "features", *more).text
        for more in ([], ["--flutter", 20])
    ]
    assert pho[0] == pho[1] != cli("text", TEXT, "--show", "pho", "--engine", "klatt").text


def test_a_name_with_both_kinds_means_the_recordings_unless_the_engine_needs_the_mapping(me):
    shutil.copy(BUNDLED_FOLDER / "tabbytha.h5", me.with_suffix(".h5"))
    assert Synthesizer("me").sample_rate == load_voice().sample_rate
    assert np.array_equal(Synthesizer("me", engine="features").speak("Da"), Synthesizer(me).speak("Da"))


def test_an_engine_refuses_the_other_kind_of_voice(me):
    for voice in ("me", me, load_voice("me")):
        with pytest.raises(RomvoxError, match="needs recordings"):
            Synthesizer(voice, engine="lpc")
    for voice in (BUNDLED_FOLDER / "tabbytha.h5", load_voice()):
        with pytest.raises(RomvoxError, match="needs a mapping"):
            Synthesizer(voice, engine="features")


def test_a_json_file_that_is_no_mapping_is_named_and_the_rest_are_listed(me, cli):
    me.write_text("{}")
    result = cli("voices")
    assert (result.status, len(result.text.splitlines())) == (0, 1)
    assert "me.json: not a mapping" in result.stderr
