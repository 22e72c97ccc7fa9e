import shutil
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from released.surface import STORED
from romvox import Synthesizer
from romvox.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Work in an empty folder, which also holds the user's own: home, config, data and cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for kind in ("CONFIG", "DATA", "CACHE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / kind.lower()))
    return tmp_path


@pytest.fixture
def run(capfd):
    """Run the `romvox` command in this process, and check its exit status unless that is None."""

    def run(*words, status=0):
        capfd.readouterr()
        try:
            result = main([str(word) for word in words])
        except SystemExit as leaving:
            result = leaving.code
        out, err = capfd.readouterr()
        assert status in (None, result), err
        return SimpleNamespace(out=out, err=err)

    return run


@pytest.fixture
def put(folder):
    """Copy a stored file or folder to a place in the working folder."""

    def put(name, place):
        source, target = STORED / name, folder / place
        target.parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if source.is_dir() else shutil.copy)(source, target)
        return target

    return put


@pytest.fixture(scope="session")
def _recordings(tmp_path_factory):
    home = tmp_path_factory.mktemp("recordings")
    with pytest.MonkeyPatch.context() as patch:
        for kind in ("CONFIG", "DATA", "CACHE"):
            patch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
        corpus = shutil.copytree(STORED / "corpus", home / "corpus")
        voice = Synthesizer(engine="klatt")
        for line in (corpus / "metadata.csv").read_text("utf-8").splitlines():
            name, text = line.split("|")
            samples = np.pad(voice.speak(text), 3000)
            noise = np.random.default_rng(0).normal(0, 3e-4, len(samples))
            soundfile.write(corpus / f"{name}.wav", samples + noise, voice.sample_rate)
    return corpus


@pytest.fixture
def corpus(_recordings, folder):
    """The stored corpus, with its sentences spoken afresh."""
    return shutil.copytree(_recordings, folder / "my-recordings")
