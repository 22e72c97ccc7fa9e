"""A user's files are found where release 1 looked for them."""

import json
import os

import numpy as np
import pytest

import romvox
from released.tables import columns


@pytest.fixture(params=["set", "unset", "empty"])
def own(request, folder, monkeypatch):
    """The folders for configuration, data and cache, for each state of the XDG variables."""
    if request.param == "set":
        return folder / "config", folder / "data", folder / "cache"
    for kind in ("CONFIG", "DATA", "CACHE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", "")
        if request.param == "unset":
            monkeypatch.delenv(f"XDG_{kind}_HOME")
    return folder / "home/.config", folder / "home/.local/share", folder / "home/.cache"


def test_lexicons_and_formant_tables_are_read_from_the_config_folder(own, put, run):
    put("lexicons/ro.txt", own[0] / "romvox/lexicons/ro.txt")
    put("formant/vowel", own[0] / "romvox/formant/ro")
    assert run("text", "ultm").out == "sfârșit\n"
    assert columns(run("klatt", "frames", "--pho", "a 400").out)["F2"][40] == pytest.approx(1211, abs=1)


def test_voices_and_mappings_are_named_from_the_data_folder(own, put, run):
    voice = put("voice.h5", own[1] / "romvox/voices/mea.h5")
    mapping = put("mapping.json", own[1] / "romvox/voices/potrivită.json")
    assert romvox.installed_voices()["mea"] == voice
    assert romvox.load_voice("mea").name == "plină"
    listed = {row["name"]: row["path"] for row in json.loads(run("voices", "--json").out)}
    assert listed["mea"] == str(voice)
    named = romvox.Synthesizer("potrivită", engine="features")
    assert np.array_equal(named.speak("Da"), romvox.Synthesizer(mapping).speak("Da"))


def test_analyses_are_cached_in_the_cache_folder(own, corpus, run):
    (corpus / "metadata.csv").write_text("s1|Ana are mere și pere.\n", "utf-8")
    run("durations", corpus, "--jobs", "1", "-q")
    assert any((own[2] / "romvox/takes").iterdir())


def test_speechd_install_writes_its_launcher_and_keeps_an_edited_configuration(own, put, run):
    config = put("speechd/edited.conf", own[0] / "speech-dispatcher/modules/romvox.conf")
    before = config.read_bytes()
    assert str(config) in run("speechd", "install").out
    assert config.read_bytes() == before
    assert os.access(own[1].parent / "libexec/speech-dispatcher-modules/sd_romvox", os.X_OK)
