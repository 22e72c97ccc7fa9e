import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import pytest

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
