import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import soundfile

import romvox
from romvox import Synthesizer
from romvox.batch import folder
from romvox.batch.job import RowSpeaker
from romvox.folders import config_folder

ROWS = "a|Bună ziua.\nb|Ce mai faci?\nc|Am 3 mere.\n"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs forked workers and POSIX signals")


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def batch(cli):
    def run(rows, *options, output="out"):
        Path("rows.txt").write_text(rows, "utf-8")
        return cli("batch", "rows.txt", "-o", output, *(options or ("--jobs", 1)))

    return run


def many(count):
    return "".join(f"r{number}|Numărul {number}.\n" for number in range(count))


def contents(name="out"):
    return {path.name: path.read_bytes() for path in Path(name).iterdir() if path.is_file()}


def stamps():
    return {path.stem: path.stat().st_mtime_ns for path in Path("out").glob("*.wav")}


def manifest():
    return json.loads(Path("out/manifest.json").read_text("utf-8"))["rows"]


def test_each_row_sounds_as_say_would_and_is_in_the_manifest(batch):
    result = batch(
        "a|Da.\nb|Da.|pitch=1.5|rate=2\nc|Da.|engine=klatt\n", "-j", 1, "--voice", "tabbytha", "--rate", 0.8
    )
    assert (result.status, result.stderr) == (0, "")
    expected = [Synthesizer(rate=0.8), Synthesizer(pitch=1.5, rate=2), Synthesizer(engine="klatt", rate=0.8)]
    for entry, synthesizer in zip(manifest(), expected, strict=True):
        assert entry["duration_s"] == pytest.approx(synthesizer.save("Da.", "say.wav"), abs=1e-4)
        assert Path("out", entry["file"]).read_bytes() == Path("say.wav").read_bytes()


def test_any_number_of_processes_gives_the_same_bytes(batch):
    batch(many(30), "--jobs", 1, "--timings", "srt", output="one")
    batch(many(30), "--jobs", 3, "--timings", "srt", output="three")
    assert len(contents("one")) == 61
    assert contents("one") == contents("three")


def test_format_and_markup_apply_to_every_row(batch):
    batch("a|<speak>Da <break time='2s'/> nu</speak>", "--format", "flac", "--sample-rate", 8000, "--ssml")
    info = soundfile.info("out/a.flac")
    assert (info.format, info.samplerate) == ("FLAC", 8000)
    assert 2 < info.duration < 4


def test_bad_rows_are_named_and_the_rest_are_made(batch, tmp_path):
    result = batch("a|Da.\na|Nu.\n../up|Da.\nempty|\nfast|Da.|rate=9\nwho|Da.|voice=nobody\nz|Da.\n")
    assert result.status == 1
    assert "2 made, 0 up to date, 5 failed" in result.text
    causes = [
        "2: a: the id is already used by rows.txt:1",
        "3: ../up: an id must",
        "4: empty:",
        "5: fast: rate",
    ]
    for cause in [*causes, "6: who: no voice is named"]:
        assert f"rows.txt:{cause}" in result.stderr
    assert [bool(entry["error"]) for entry in manifest()] == [False, True, True, True, True, True, False]
    assert sorted(path.name for path in tmp_path.rglob("*.wav")) == ["a.wav", "z.wav"]


def test_a_link_in_the_folder_is_replaced_and_not_followed(batch):
    Path("out").mkdir()
    Path("mine.wav").write_bytes(b"mine")
    Path("out/a.wav").symlink_to("../mine.wav")
    assert batch(ROWS).status == 0
    assert Path("mine.wav").read_bytes() == b"mine"


def test_a_rerun_makes_only_what_is_missing_changed_or_damaged(batch):
    batch(many(6))
    before = stamps()
    assert "0 made, 6 up to date" in batch(many(6)).text
    Path("out/r0.wav").unlink()
    os.truncate("out/r1.wav", 100)
    changed = many(7).replace("Numărul 2.", "Altceva.").replace("Numărul 3.", "Numărul 3.|pitch=2")
    assert "5 made, 2 up to date" in batch(changed).text
    assert {name for name, stamp in stamps().items() if before.get(name) == stamp} == {"r4", "r5"}
    batch(changed, output="fresh")
    assert contents() == contents("fresh")


def test_a_changed_option_lexicon_or_voice_makes_everything_again(batch):
    Path("words.txt").write_text("")
    Path("voice.h5").symlink_to(romvox.installed_voices()["tabbytha"])
    options = ["-j", 1, "--lexicon", "words.txt", "--voice", "voice.h5"]
    batch(ROWS, *options)
    assert "3 made" in batch(ROWS, *options, "--pitch", 1.2).text
    assert "3 made" in batch(ROWS, *options).text
    Path("words.txt").write_text("# a comment\n")
    assert "3 made" in batch(ROWS, *options).text
    assert "0 made" in batch(ROWS, *options).text
    copy = Path("voice.h5").read_bytes()
    Path("voice.h5").unlink()
    Path("voice.h5").write_bytes(copy)
    assert "3 made" in batch(ROWS, *options).text


def test_a_journal_cut_short_costs_only_its_last_row(batch):
    batch(ROWS)
    journal = Path("out", folder.WORK_FOLDER, folder.JOURNAL)
    journal.write_bytes(journal.read_bytes()[:-9])
    assert "1 made, 2 up to date" in batch(ROWS).text
    assert "0 made, 3 up to date" in batch(ROWS).text


@on_linux
@pytest.mark.parametrize("ending", [signal.SIGINT, getattr(signal, "SIGKILL", None)])
def test_a_stopped_run_leaves_whole_files_that_a_rerun_keeps(batch, ending):
    rows = many(400)
    Path("rows.txt").write_text(rows, "utf-8")
    with subprocess.Popen(
        [sys.executable, "-m", "romvox", "batch", "rows.txt", "-o", "out", "-j", "2"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while len(stamps()) < 5 and process.poll() is None:
            time.sleep(0.002)
        process.send_signal(ending)
        assert process.stderr.read() == b""  # ends only when the workers have gone too
    before, left = stamps(), contents()
    assert 5 <= len(before) < 400
    assert "manifest.json" not in left
    assert f"{400 - len(before)} made, {len(before)} up to date" in batch(rows).text
    assert before.items() <= stamps().items()
    for name in before:
        assert soundfile.info(f"out/{name}.wav").frames * 2 + 44 == len(left[f"{name}.wav"])


@on_linux
def test_a_row_that_kills_its_worker_fails_alone(batch, monkeypatch):
    speak = RowSpeaker.speak
    monkeypatch.setattr(
        RowSpeaker,
        "speak",
        lambda self, row, paths: os._exit(9) if row.id == "r2" else speak(self, row, paths),
    )
    result = batch(many(40), "--jobs", 2)
    result.assert_refused("rows.txt:3: r2", "died")
    assert len(stamps()) == 39


@on_linux
def test_two_batches_cannot_share_a_folder(batch, monkeypatch):
    monkeypatch.setattr(folder, "LOCK_PATIENCE_S", 0.05)
    with folder.OutputFolder("out", [".wav"]).claimed():
        batch(ROWS).assert_refused("out: another batch")


def test_files_that_are_not_ours_are_not_overwritten(batch):
    Path("out").mkdir()
    Path("out/manifest.json").write_text("{}")
    batch(ROWS).assert_refused("manifest.json", "overwritten")
    batch(ROWS, output="rows.txt").assert_refused("rows.txt: cannot write")
    batch("manifest|Da.", "--timings", "json", output="other").assert_refused("used by the manifest")


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["--jobs", 0], "--jobs"), (["--voice", "nobody"], "nobody"), (["--lexicon", "no.txt"], "no.txt")],
)
def test_a_fault_of_the_whole_job_is_reported_once(batch, options, cause):
    batch(ROWS, *options).assert_refused(cause)
    assert not Path("out").exists()


def test_an_id_with_folders_is_written_inside_the_output(batch, tmp_path):
    Path("out").mkdir()
    Path("elsewhere").mkdir()
    Path("out/link").symlink_to(tmp_path / "elsewhere")
    rows = "wavs/LJ001.wav|Da.\nx\\y/z|Nu.\n../up|Da.\nlink/a|Da.\nmanifest.json/a|Da.\nCON|Da.\na.wav|Da.\n"
    assert batch(rows).status == 1
    made = ["wavs/LJ001.wav", "x/y/z.wav", None, None, None, "CON.wav", "a.wav.wav"]
    assert [entry["file"] for entry in manifest()] == made
    assert sorted(path.relative_to("out").as_posix() for path in Path().rglob("*.wav")) == sorted(
        filter(None, made)
    )
    assert "0 made, 4 up to date, 3 failed" in batch(rows).text


def test_a_column_of_file_names_gives_files_of_those_names(cli):
    Path("rows.csv").write_text("file_name,text\na.wav,Da.\n")
    assert cli("batch", "rows.csv", "-o", "out", "--format", "flac").status == 0
    assert [(entry["id"], entry["file"]) for entry in manifest()] == [("a.wav", "a.flac")]


@pytest.mark.parametrize("place", ["formant/ro", "languages/ro/formant"])
def test_a_row_is_made_again_when_the_users_tables_change(batch, place):
    batch("a|Da.|engine=klatt")
    before = contents()["a.wav"]
    table = config_folder() / place / "targets.txt"
    table.parent.mkdir(parents=True)
    table.write_text("phone F1\na 500\n")
    assert "1 made" in batch("a|Da.|engine=klatt").text
    assert contents()["a.wav"] != before
