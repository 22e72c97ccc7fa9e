import io
import sys

import pytest

from romvox.cli import main


@pytest.mark.parametrize(
    "command",
    [
        ("prompts",),
        ("klatt", "frames", "da", "--lexicon"),
        ("features", "trajectories", "da", "--lexicon"),
    ],
)
def test_an_output_never_replaces_an_input(command, tmp_path, capsys):
    path = tmp_path / "mine.txt"
    path.write_text("Ana are mere.\n")
    assert main([*command, str(path), "-o", str(path)]) == 1
    assert "named twice" in capsys.readouterr().err
    assert path.read_text() == "Ana are mere.\n"


@pytest.mark.parametrize(
    ("command", "expected"), [(("klatt", "explain"), "ʃ"), (("features", "trajectories"), "TIME\tF0")]
)
def test_tables_reach_a_terminal_that_is_not_in_utf_8(command, expected, monkeypatch):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    screen = Terminal()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(screen, encoding="cp1250"))
    assert main([*command, "șa"]) == 0
    assert expected in screen.getvalue().decode()


@pytest.mark.parametrize("command", [("formants", "measure"), ("features", "fit", "-o", "speaker.json")])
def test_an_absurd_ceiling_is_refused_before_the_corpus_is_read(command, tmp_path, capsys):
    assert main([*command, str(tmp_path / "absent"), "--ceiling", "nan"]) == 1
    assert capsys.readouterr().err == "romvox: the formant ceiling must be from 3500 to 8000, not nan\n"


def test_text_refuses_an_absurd_flag_that_its_view_does_not_use(capsys):
    assert main(["text", "da", "--rate", "nan"]) == 1
    assert "rate must be from" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (("prompts", "-n", "1"), "x.wav"),
        (("klatt", "explain", "da"), "x.flac"),
        (("klatt", "frames", "da"), "x.png"),
        (("features", "trajectories", "da"), "x.xlsx"),
        (("features", "vowels"), "x.mp3"),
        (("analyse", "in.wav"), "x.json"),
        (("build", "corpus"), "x.json"),
    ],
)
def test_no_file_holds_what_its_name_denies(command, name, cli, tmp_path):
    cli(*command, "-o", tmp_path / name).assert_refused(name, "not as")
    assert not (tmp_path / name).exists()


def test_frames_are_written_as_their_extension_says(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.tsv", "a.csv", "a.wav"):
        cli("klatt", "frames", "Ana are mere.", "-o", name)
    cli("klatt", "render", "a.csv", "-o", "b.wav")
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "a.tsv").read_text().replace("\t", ",")
    assert (tmp_path / "a.wav").read_bytes() == (tmp_path / "b.wav").read_bytes()
