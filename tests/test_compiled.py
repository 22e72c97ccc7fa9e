import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import pytest

import romvox
from romvox import compiled


def test_an_extension_that_is_absent_or_broken_is_named(tmp_path, monkeypatch):
    folder = tmp_path / "invented" / "inner"
    folder.mkdir(parents=True)
    for name in ("../__init__.py", "__init__.py", "_absent.pyx", "_broken.pyx"):
        (folder / name).touch()
    (folder / f"_broken{EXTENSION_SUFFIXES[0]}").write_bytes(b"not a library")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(compiled, "PACKAGES", ("invented", "not_installed"))
    assert compiled.missing_extensions() == ["invented.inner._absent", "invented.inner._broken"]
    assert compiled.compiled("invented.inner._broken", len) is len


def test_built_extensions_are_checked_without_numpy_and_still_work_afterwards():
    pytest.importorskip("romvox.diphone._superposition")
    script = (
        "import sys; from romvox.compiled import missing_extensions\n"
        "assert 'romvox.diphone._superposition' not in missing_extensions()\n"
        "assert 'numpy' not in sys.modules\n"
        "from romvox.diphone._superposition import add_pulses"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


# Stands in for an install that found no compiler, by hiding every extension of the package.
UNCOMPILED_MAIN = """
import sys
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
find_spec = PathFinder.find_spec
def without_extensions(name, *args):
    spec = find_spec(name, *args)
    hidden = spec and name.startswith("romvox") and (spec.origin or "").endswith(tuple(EXTENSION_SUFFIXES))
    return None if hidden else spec
PathFinder.find_spec = staticmethod(without_extensions)
from romvox.cli import main
sys.exit(main())
"""


def run_uncompiled(*arguments):
    command = [sys.executable, "-c", UNCOMPILED_MAIN, *arguments]
    return subprocess.run(command, check=True, capture_output=True)


def test_an_uncompiled_install_says_so_on_its_first_run_alone_and_still_speaks():
    first, second = (run_uncompiled("say", "Da.", "-o", "-") for _ in range(2))
    assert first.stderr.decode().splitlines() == [f"romvox: warning: {compiled.UNCOMPILED}"]
    assert second.stderr == b""
    assert first.stdout == second.stdout and first.stdout.startswith(b"RIFF")


def test_an_uncompiled_install_says_so_every_time_if_it_cannot_remember(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert all(b"not compiled" in run_uncompiled("say", "Da.", "-o", "-").stderr for _ in range(2))


def test_the_version_of_an_uncompiled_install_comes_with_a_warning():
    result = run_uncompiled("--version")
    assert result.stdout.decode().split() == ["romvox", romvox.__version__]
    assert b"not compiled" in result.stderr


def test_a_compiled_install_gives_no_warning():
    pytest.importorskip("romvox.diphone._superposition")
    for arguments in (["--version"], ["say", "Da.", "-o", "-"]):
        assert subprocess.run([sys.executable, "-m", "romvox", *arguments], capture_output=True).stderr == b""
