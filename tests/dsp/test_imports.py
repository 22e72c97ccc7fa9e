"""Speaking and building stay clear of the libraries that take long to import."""

import os
import subprocess
import sys

import pytest

from spoken_corpus import SENTENCES, write_corpus


def imported(*arguments):
    """Return every module that a command and its worker processes import, once for each process."""
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    command = [sys.executable, "-m", "romvox", *map(str, arguments)]
    run = subprocess.run(
        command, env=environment, capture_output=True, check=True, text=True, errors="replace"
    )
    return [line.rpartition("|")[2].strip() for line in run.stderr.splitlines()]


@pytest.mark.parametrize("engine", ["romvox", "lp-psola", "klatt"])
def test_speaking_imports_no_scipy_matplotlib_or_librosa(engine, tmp_path):
    modules = set(imported("say", "Da.", "--engine", engine, "--sample-rate", 8000, "-o", tmp_path / "a.wav"))
    assert "numpy" in modules
    assert not modules & {"scipy", "matplotlib", "librosa"}


def test_a_build_and_its_workers_import_no_librosa(tmp_path):
    corpus = write_corpus(tmp_path / "corpus", SENTENCES[:8])
    modules = imported("build", corpus, "-o", tmp_path / "a.h5", "--jobs", 2, "--no-cache", "-q")
    assert "concurrent.futures.process" in modules and "romvox.dsp.spectra" in modules
    assert not {"librosa", "matplotlib"} & set(modules)
