"""Check, from outside the checkout, that an installed ROMVOX is whole and speaks with every engine.

python tools/check_install.py CHECKOUT
"""

import importlib
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import soundfile

from romvox.cli import COMMANDS
from romvox.engines import ENGINES
from romvox.packs import language_codes

ROOTS = {"romvox": ".", "romvox_builder": "builder", "romvox_inventory": "inventory"}


def check_files(checkout: Path) -> None:
    site = Path(sysconfig.get_path("platlib"))
    for package, root in ROOTS.items():
        listed = subprocess.check_output(["git", "ls-files", package], cwd=checkout / root, text=True)
        for name in listed.splitlines():
            if name.endswith(".pyx"):
                importlib.import_module(name.removesuffix(".pyx").replace("/", "."))
            if not (site / name).is_file():
                sys.exit(f"{name} was not installed")


def check_speech() -> None:
    romvox = Path(sysconfig.get_path("scripts"), "romvox")
    if complaint := subprocess.run([romvox, "--version"], check=True, capture_output=True).stderr:
        sys.exit(complaint.decode())
    for command in COMMANDS:
        subprocess.run([romvox, command, "--help"], check=True, stdout=subprocess.DEVNULL)
    runs = [("Bună ziua, lume!", "--engine", engine) for engine in ENGINES]
    runs += [("1234", "--lang", code) for code in language_codes()]
    with tempfile.TemporaryDirectory() as folder:
        for arguments in runs:
            subprocess.run([romvox, "say", *arguments, "-o", "hello.wav"], check=True, cwd=folder)
            samples, rate = soundfile.read(Path(folder, "hello.wav"))
            if len(samples) < rate / 2 or samples.std() < 0.01:
                sys.exit(f"no speech from {arguments}")


if __name__ == "__main__":
    check_files(Path(sys.argv[1]))
    check_speech()
