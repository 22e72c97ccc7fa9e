"""What macOS and Windows do differently, tried here: workers that are spawned, and narrow encodings."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from romvox_inventory import read_voice
from spoken_corpus import write_corpus

SPAWNING = """
import sys
import romvox.processes
from romvox.cli import main

romvox.processes.START_METHOD = "spawn"
sys.exit(main(sys.argv[1:]))
"""


def spawning(*arguments):
    subprocess.run([sys.executable, "-c", SPAWNING, *map(str, arguments)], check=True)


def test_spawned_workers_make_the_same_batch(cli, tmp_path):
    rows = tmp_path / "rows.txt"
    rows.write_text("".join(f"r{number}|Sunt {number} mere.\n" for number in range(40)))
    spawning("batch", rows, "-o", tmp_path / "spawned", "--jobs", 2)
    cli("batch", rows, "-o", tmp_path / "alone", "--jobs", 1)
    made = sorted((tmp_path / "alone").glob("*.wav"))
    assert len(made) == 40
    assert all(path.read_bytes() == Path(tmp_path, "spawned", path.name).read_bytes() for path in made)


def test_spawned_workers_build_the_same_voice(cli, tmp_path):
    corpus = write_corpus(tmp_path / "corpus")
    spawning("build", corpus, "-o", tmp_path / "spawned.h5", "--jobs", 2, "--no-cache")
    cli("build", corpus, "-o", tmp_path / "alone.h5", "--jobs", 1, "--no-cache")
    spawned, alone = (read_voice(tmp_path / f"{name}.h5").units for name in ("spawned", "alone"))
    assert np.allclose(spawned.cost, alone.cost, atol=1e-4)


def test_output_is_utf_8_whatever_the_console_uses():
    command = [sys.executable, "-m", "romvox", "prompts", "-", "-n", "1"]
    narrow = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        command, input="Țara și marea.".encode(), env=narrow, capture_output=True, check=True
    )
    assert "Țara și marea." in done.stdout.decode()
