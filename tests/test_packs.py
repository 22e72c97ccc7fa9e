import os
import tomllib

import pytest

from romvox import packs
from romvox.errors import RomvoxError
from romvox.folders import config_folder


def write(folder, manifest):
    folder.mkdir(parents=True)
    (folder / packs.MANIFEST).write_text(manifest, "utf-8")


@pytest.mark.parametrize(
    "path", sorted(packs.BUNDLED_FOLDER.glob("*/language.toml")), ids=lambda path: path.parent.name
)
def test_a_bundled_manifest_is_read_without_the_toml_parser_and_to_the_same_result(path):
    text = path.read_text("utf-8")
    assert packs._parse_plain_toml(text) == tomllib.loads(text)


def test_the_first_folder_of_the_variable_has_the_last_word(tmp_path, monkeypatch):
    write(config_folder() / "languages" / "qaa", 'name = "Config"\nstress = "last"')
    write(tmp_path / "a" / "qaa", 'name = "First"')
    write(tmp_path / "b" / "qaa", 'name = "Second"')
    monkeypatch.setenv(packs.PATH_VARIABLE, os.pathsep.join([str(tmp_path / "a"), str(tmp_path / "b")]))
    pack = packs.load_pack("qaa")
    assert (pack.name, pack.setting("stress", "")) == ("First", "last")
    assert packs.language_codes() == ("ro", "el", "en", "ms", "qaa")


@pytest.mark.parametrize("code", ["", "common", "../qaa", "qaa/", "qaa\0", "q" * 300])
def test_a_code_names_no_other_folder(code):
    write(config_folder() / "qaa", "")
    write(config_folder() / "languages" / "qaa", "")
    assert not packs.has_pack(code)


def test_a_new_language_needs_a_manifest():
    (config_folder() / "languages" / "qaa").mkdir(parents=True)
    with pytest.raises(RomvoxError, match=r"qaa: a language's folder needs a language\.toml"):
        packs.load_pack("qaa")
