import io
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

from speech import RATE, closure_times, vowel


@pytest.fixture(autouse=True)
def _recordings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("in.wav", vowel(125), RATE)
    soundfile.write("empty.wav", np.zeros(0), RATE)


def test_closures_are_listed_in_seconds(cli):
    found = np.array(cli("analyse", "in.wav", "--show", "closures").text.splitlines(), float)
    assert np.abs(found - closure_times(125, 0.5)[:, None]).min(axis=1).max() < 0.0005


def test_pitch_is_listed_for_every_frame(cli):
    times_s, f0_hz = np.loadtxt(io.StringIO(cli("analyse", "in.wav", "--show", "pitch").text)).T
    assert f0_hz[0] == 0
    assert np.interp(0.25, times_s, f0_hz) == pytest.approx(125, rel=0.01)


def test_listed_responses_sum_to_the_vowel(cli):
    total = np.zeros(RATE)
    for line in cli("analyse", "in.wav", "--show", "responses", "--samples").text.splitlines()[1:]:
        *_, start_s, _, _, samples = line.split("\t")
        response = np.array(samples.split(), float)
        total[round(float(start_s) * RATE) :][: len(response)] += response
    assert total[2000:6000] == pytest.approx(vowel(125)[2000:6000], abs=0.002)


def test_praat_reads_the_praat_files(cli):
    parselmouth = pytest.importorskip("parselmouth")
    for name in ("a.PointProcess", "a.PitchTier", "a.TextGrid"):
        assert cli("analyse", "in.wav", "-o", name).status == 0
    call, read = parselmouth.praat.call, parselmouth.read
    assert call(read("a.PointProcess"), "Get number of points") == len(cli("analyse", "in.wav").text.split())
    assert call(read("a.PitchTier"), "Get value at time", 0.25) == pytest.approx(125, rel=0.01)
    assert call(read("a.TextGrid"), "Get label of interval", 1, 2) == "V"


def test_the_picture_shows_responses(cli, tmp_path):
    assert cli("analyse", "in.wav", "-o", "a.svg", "--at", 0.2).status == 0
    paths = ElementTree.parse(tmp_path / "a.svg").iter("{http://www.w3.org/2000/svg}path")
    assert sum(len(path.get("d", "")) > 1000 for path in paths) >= 8


@pytest.mark.parametrize(
    ("name", "opening"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_the_extension_chooses_the_pictures_format(cli, tmp_path, name, opening):
    run = cli("analyse", "in.wav", "-o", name)
    assert (run.status, run.stderr) == (0, "")
    assert (tmp_path / name).read_bytes().startswith(opening)


@pytest.mark.parametrize("name", ["a.txt", "a.PointProcess", "a.PitchTier", "a.TextGrid", "a.svg"])
def test_an_empty_recording_is_analysed(cli, tmp_path, name):
    assert cli("analyse", "empty.wav", "-o", name).status == 0
    assert (tmp_path / name).exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--show pitch -o a.TextGrid", "holds responses"),
        ("--at 9 -o a.svg", "0 to 0.5"),
        ("--samples", "--show responses"),
    ],
)
def test_options_that_do_not_fit_are_refused(cli, options, cause):
    cli("analyse", "in.wav", *options.split()).assert_refused(cause)


def test_a_csv_file_has_commas(cli):
    cli("analyse", "in.wav", "--show", "pitch", "-o", "a.csv")
    assert np.loadtxt("a.csv", delimiter=",").shape[1] == 2


@pytest.mark.parametrize("flags", [("--hard-cut",), ("-o", "a.svg")])
def test_a_flag_that_cannot_act_is_warned_of(cli, flags):
    assert "has no effect" in cli("analyse", "in.wav", "--show", "pitch", *flags).stderr
