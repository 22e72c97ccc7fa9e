import os
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.io import textfile

COMMAS, CEDILLAS = "ÎȘI ține „țara” în mână.\nDa.\n", "ÎŞI ţine „ţara” – în mână.\nDa.\n"


@pytest.mark.parametrize(
    ("text", "encoding", "language"),
    [
        *[
            (COMMAS, name, "ro")
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ],
        (COMMAS, "iso8859-16", "ro"),
        (CEDILLAS, "cp1250", "ro"),
        ("Ţară şi mână\n", "iso8859-2", "ro"),
        ("Άλλη μέρα.\n", "cp1253", "el"),
        ("Άλλη μέρα.\n", "iso8859-7", "el"),
        ("Άλλη μέρα.\n", "utf-16-le", "el"),
        ("“Kafé”\n", "cp1252", "ms"),
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, text, encoding, language, newline):
    path = tmp_path / "text.txt"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert textfile.read_text(path, language=language) == text
    assert list(textfile.read_lines(path, language=language)) == text.splitlines(keepends=True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1250"])
@pytest.mark.parametrize("size", [1, 5, 7])
def test_a_character_may_straddle_two_blocks(tmp_path, monkeypatch, encoding, size):
    monkeypatch.setattr(textfile, "_BLOCK_BYTES", size)
    (tmp_path / "text.txt").write_bytes("Ana are\r\nmână şi casă".encode(encoding))
    assert textfile.read_text(tmp_path / "text.txt") == "Ana are\nmână şi casă"


def test_a_named_encoding_is_obeyed():
    assert textfile.decode("Привет".encode("koi8-r"), "name", encoding="koi8-r") == "Привет"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"RIFF\x24\x08\0\0WAVEfmt \x10\0\0\0", None, "name:1: binary data"),
        (b"%PDF-1.7\n", None, "name: this is a PDF"),
        (bytes(100), None, "name:1: binary data"),
        ("țară\nși mână ".encode() + b"\xff", None, "name:2: not valid UTF-8"),
        ("Da\nКак дела, друзья?".encode("cp1251"), None, "name:2: neither UTF-8 nor .*--encoding"),
        ("țară".encode("utf-16")[:-1], None, "not valid UTF-16"),
        (b"abc", "rot13", "unknown encoding"),
    ],
)
def test_what_is_not_text_is_refused_with_its_cause(data, encoding, message):
    with pytest.raises(RomvoxError, match=message):
        textfile.decode(data, "name", encoding=encoding)


def test_an_unreadable_file_is_named(tmp_path):
    with pytest.raises(RomvoxError, match=r"absent\.txt: cannot read"):
        textfile.read_text(tmp_path / "absent.txt")


def test_an_overlong_line_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(textfile, "MAX_LINE_CHARACTERS", 10)
    (tmp_path / "long.txt").write_text("ok\n" + "a" * 11)
    with pytest.raises(RomvoxError, match=r"long\.txt:2: a line longer"):
        list(textfile.read_lines(tmp_path / "long.txt"))


def test_a_piped_line_arrives_while_the_pipe_is_open(monkeypatch):
    reading, writing = os.pipe()
    with os.fdopen(reading) as pipe, os.fdopen(writing, "wb", buffering=0) as writer:
        monkeypatch.setattr(sys, "stdin", pipe)
        writer.write("ă\n".encode())
        assert next(textfile.read_lines("-")) == "ă\n"


@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_a_clear_error(data):
    try:
        assert not {"\0", "\r"} & set(textfile.decode(data, "name"))
    except RomvoxError as error:
        assert str(error).startswith("name:")


@pytest.mark.parametrize(
    ("declared", "true", "text"),
    [
        ("windows-1253", "cp1253", "Καλημέρα κόσμε"),
        ("windows-1251", "utf-8", "Țară"),
        ("iso-8859-1", "cp1250", "Ţară şi mâine"),
        ("iso-8859-2", "cp1250", "„Ţară” şi mâine"),
    ],
)
def test_a_page_is_read_in_the_code_page_that_it_names_unless_that_is_wrong(declared, true, text):
    page = f'<html><head><meta charset="{declared}"></head><p>{text}</p>'
    assert textfile.decode(page.encode(true), "a.html", language="ro") == page
