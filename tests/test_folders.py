import sys

import platformdirs
import pytest

from romvox.folders import cache_folder, config_folder, voices_folder


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    for kind in ("CONFIG", "DATA", "CACHE"):
        monkeypatch.delenv(f"XDG_{kind}_HOME")
    return tmp_path


@pytest.fixture
def on_macos(monkeypatch):
    from platformdirs.macos import MacOS

    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(platformdirs, "PlatformDirs", MacOS)


@pytest.mark.skipif(sys.platform != "linux", reason="compares the folders of Linux")
def test_the_folders_are_those_that_platformdirs_gives(home):
    assert config_folder() == platformdirs.user_config_path("romvox")
    assert voices_folder() == platformdirs.user_data_path("romvox") / "voices"
    assert cache_folder() == platformdirs.user_cache_path("romvox")


def test_a_new_user_of_macos_gets_its_usual_folders(home, on_macos):
    assert voices_folder() == home / "Library/Application Support/romvox/voices"
    assert cache_folder() == home / "Library/Caches/romvox"


def test_a_folder_of_release_1_is_still_found_on_macos(home, on_macos, monkeypatch):
    (home / ".local/share/romvox").mkdir(parents=True)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "named"))
    assert voices_folder() == home / ".local/share/romvox/voices"
    assert config_folder() == home / "named/romvox"
