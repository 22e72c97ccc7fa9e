"""Batch folders. A row may be made again, since the release or the voice may have changed."""

import json

import pytest
import soundfile

from released.surface import STORED

FLAGS = "--jobs", "1", "--timings", "json", "--sample-rate", "8000", "--rate", "2"
WORDS = {"unu": "da", "două": "nu", "trei": "ba", "patru": "ναι"}


def lasting(row):
    return row["id"], row["file"], row["error"], len(row["warnings"]), row["origin"]


@pytest.mark.parametrize("state", ["finished", "killed"])
def test_a_rerun_loses_no_file_and_no_row(put, run, state):
    put("batch/rows.txt", "rows.txt")
    out = put(f"batch/{state}", "out")
    (out / "notes.txt").write_text("the user's own")
    run("batch", "rows.txt", "-o", "out", *FLAGS)
    rows = json.loads((out / "manifest.json").read_bytes())["rows"]
    stored = json.loads((STORED / "batch/finished/manifest.json").read_bytes())["rows"]
    assert list(map(lasting, rows)) == list(map(lasting, stored))
    for row in rows:
        sound = soundfile.info(out / row["file"])
        assert (sound.samplerate, sound.duration) == pytest.approx((8000, row["duration_s"]), abs=0.001)
        timings = json.loads((out / f"{row['id']}.json").read_bytes())
        assert [word["text"] for word in timings["words"]] == [WORDS[row["id"]]]
    assert (out / "notes.txt").read_text() == "the user's own"
    made = {path: path.stat().st_mtime_ns for path in out.glob("*.wav")}
    run("batch", "rows.txt", "-o", "out", *FLAGS)
    assert {path: path.stat().st_mtime_ns for path in out.glob("*.wav")} == made


def test_the_files_of_removed_rows_stay_as_they_were(put, run, folder):
    out = put("batch/finished", "out")
    (folder / "rows.txt").write_text("unu|Da.\n")
    run("batch", "rows.txt", "-o", "out", *FLAGS)
    for name in ("două.wav", "două.json", "trei.wav", "trei.json", "patru.wav", "patru.json"):
        assert (out / name).read_bytes() == (STORED / "batch/finished" / name).read_bytes()
