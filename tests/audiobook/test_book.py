import json
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest

from books import COVER, epub
from romvox.io.audio.read import read_audio

pytestmark = pytest.mark.skipif(not shutil.which("ffprobe"), reason="ffmpeg is not on PATH")
TITLES = {"0.xhtml": "Unu; doi=trei", "1.xhtml": "../Țară", "2.xhtml": "Sfârșit\\"}


def write_book(folder, sentences):
    pages = {
        name: f"<h1>Capitolul {n}</h1>"
        + "".join(f"<p>Ana are {n}{k} mere roșii.</p>" for k in range(sentences))
        for n, name in enumerate(TITLES)
    }
    (folder / "a.epub").write_bytes(epub(pages, TITLES))
    return folder / "a.epub"


def probe(path):
    shown = ["-show_chapters", "-show_format", "-show_streams"]
    return json.loads(subprocess.check_output(["ffprobe", "-v", "error", "-of", "json", *shown, path]))


def test_a_book_becomes_an_m4b_with_chapters_tags_and_a_cover(cli, tmp_path):
    assert cli("book", write_book(tmp_path, 2), "-o", tmp_path / "a.m4b", "-q").status == 0
    found = probe(tmp_path / "a.m4b")
    assert [each["tags"]["title"] for each in found["chapters"]] == ["Unu; doi=trei", "../Țară", "Sfârșit"]
    assert (found["format"]["tags"]["title"], found["format"]["tags"]["artist"]) == (
        "Mara = #1; a & b",
        "Ioan Slavici",
    )
    assert (
        any(each["disposition"]["attached_pic"] for each in found["streams"])
        and COVER in (tmp_path / "a.m4b").read_bytes()
    )
    samples, rate = read_audio(tmp_path / "a.m4b")
    assert float(found["chapters"][-1]["end_time"]) == pytest.approx(len(samples) / rate, abs=0.1)
    for start in (round(float(each["start_time"]) * rate) for each in found["chapters"][1:]):
        assert (
            np.std(samples[start - rate : start]) < 1e-3 and np.std(samples[start : start + rate // 2]) > 0.02
        )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.epub", "a.m4b"]


@pytest.mark.parametrize("extension", ["mp3", "m4a"])
def test_or_a_folder_of_tagged_files(cli, tmp_path, extension):
    flags = "--format", extension, "--author", "Altcineva", "-q", "-j", 1
    assert cli("book", write_book(tmp_path, 1), "-o", tmp_path / "out", *flags).status == 0
    files = sorted((tmp_path / "out").iterdir())
    assert [path.stem for path in files] == ["01 Unu doi trei", "02 Țară", "03 Sfârșit"]
    tags = probe(files[1])["format"]["tags"]
    assert [tags[name] for name in ("title", "album", "artist", "track")] == [
        "../Țară",
        "Mara = #1; a & b",
        "Altcineva",
        "2/3",
    ]


def test_plain_text_is_divided_where_a_line_names_a_chapter(cli, tmp_path):
    (tmp_path / "a.txt").write_text(
        "CAP. I.\nAna are mere și pere în coșul ei de\nnuiele.\nCAP. II.\nGata.\n", encoding="utf-8"
    )
    assert cli("book", tmp_path / "a.txt", "-o", tmp_path / "a.m4b", "-q").status == 0
    assert [each["tags"]["title"] for each in probe(tmp_path / "a.m4b")["chapters"]] == [
        "CAP. I.",
        "CAP. II.",
    ]


def test_a_killed_run_goes_on_and_gives_the_same_book(cli, tmp_path):
    book, work = write_book(tmp_path, 20), tmp_path / ".a.m4b.parts"
    with subprocess.Popen(
        [sys.executable, "-m", "romvox", "book", book, "-o", tmp_path / "a.m4b", "-q", "-j", "1"]
    ) as killed:
        while not list(work.glob("*.aac")):
            assert killed.poll() is None
            time.sleep(0.01)
        killed.kill()
    assert not (tmp_path / "a.m4b").exists()
    assert "from an earlier run" in cli("book", book, "-o", tmp_path / "a.m4b", "-q").stderr
    assert cli("book", book, "-o", tmp_path / "b.m4b", "-q").status == 0
    assert (tmp_path / "a.m4b").read_bytes() == (tmp_path / "b.m4b").read_bytes() and not work.exists()


def test_without_ffmpeg_one_line_says_so(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    cli("book", write_book(tmp_path, 1), "-o", tmp_path / "a.m4b").assert_refused("ffmpeg")
