import contextlib
import io

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from romvox import RomvoxError, Synthesizer
from romvox.formant.features.tables import HIGH, VOICED
from romvox.formant.features.trajectories import parse_trajectories
from romvox.voices import load_voice

MAPPING = load_voice(kind="mapping")
TABLE = "TIME\tHIGH\n0\t0.8\n100\t0.2\n"


def parsed(text):
    return parse_trajectories(text.splitlines(), "t.tsv", MAPPING)


def test_a_texts_trajectories_render_as_the_engine_speaks(cli):
    table = cli("features", "trajectories", "Șase saci.").stdout
    rendered, _ = soundfile.read(io.BytesIO(cli("features", "render", "-", "-o", "-", stdin=table).stdout))
    spoken = Synthesizer(engine="features").speak("Șase saci.")
    assert abs(len(rendered) - len(spoken)) <= 80
    count = min(len(rendered), len(spoken)) // 400
    levels = [np.std(samples[: count * 400].reshape(count, -1), axis=1) for samples in (rendered, spoken)]
    assert levels[0] == pytest.approx(levels[1], abs=0.1 * float(levels[1].max()))


def test_a_few_rows_and_columns_are_enough():
    found = parsed(TABLE)
    assert found.tracks[HIGH] == pytest.approx(np.linspace(0.8, 0.2, 21))
    assert found.tracks[VOICED].all()
    assert found.formant_scale == MAPPING.formant_scale


def test_gain_is_in_decibels():
    plain, quiet = (parsed(f"TIME GAIN\n0 {db}\n100 {db}").speak(MAPPING).std() for db in (0, -20))
    assert quiet / plain == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize(
    "saved",
    [
        TABLE.encode("utf-16"),
        b"\xef\xbb\xbftime;high\r\n0;0,8\r\n\r\n100;0,2\r\n",
        b"TIME,HIGH\n0,.8\n100,.2",
    ],
)
def test_a_table_may_be_saved_as_spreadsheets_do(cli, saved):
    clean, other = (cli("features", "render", "-", "-o", "-", stdin=data).stdout for data in (TABLE, saved))
    assert clean == other != b""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "t.tsv: holds no trajectories"),
        ("FORMAT 2\n" + TABLE, "t.tsv:1: this table is from a later release"),
        ("SCALE 3\n" + TABLE, "t.tsv:1: SCALE must be from"),
        ("TIME F1\n0 500", "t.tsv:1: expected a header"),
        ("HIGH high\n0 0", "t.tsv:1: HIGH is in the header twice"),
        ("HIGH", "t.tsv:1: no rows"),
        (TABLE + "200\t1.5", "t.tsv:4: HIGH must be from 0 to 1"),
        (TABLE + "200", "t.tsv:4: expected 2 values"),
        (TABLE + "100\t0", "t.tsv:4: TIME must rise"),
        (TABLE + "1e9\t0", "t.tsv:4: TIME must be from"),
    ],
)
def test_a_fault_is_named_with_its_line(text, cause):
    with pytest.raises(RomvoxError, match=cause):
        parsed(text)


WORDS = st.sampled_from(["TIME", "F0", "HIGH", "NASAL", "SCALE", "FORMAT", "0", "1", "0,5", "90", "nan", "-"])


@given(st.lists(st.lists(WORDS, max_size=2).map("\t".join), max_size=4).map("\n".join))
def test_any_table_is_spoken_or_refused(text):
    with contextlib.suppress(RomvoxError):
        assert np.abs(parsed(text).speak(MAPPING)).max() <= 1


def test_the_extension_chooses_between_tabs_commas_and_audio(cli, tmp_path):
    for name in ("t.txt", "t.csv", "t.flac"):
        assert cli("features", "trajectories", "Ia.", "-o", tmp_path / name).status == 0
    tabs, commas = ((tmp_path / name).read_text() for name in ("t.txt", "t.csv"))
    assert commas == tabs.replace("\t", ",") != tabs
    assert (parsed(commas).tracks == parsed(tabs).tracks).all()
    assert np.corrcoef(soundfile.read(tmp_path / "t.flac")[0], parsed(tabs).speak(MAPPING))[0, 1] > 0.99
    cli("features", "trajectories", "Ia.", "-o", tmp_path / "t.png").assert_refused("not as a picture")


@pytest.mark.parametrize("flags", ["--whisper", "--flutter 50", "--preset breathy", "--sample-rate 8000"])
def test_a_flag_that_trajectories_cannot_hold_gets_a_warning(cli, flags):
    assert "no effect" in cli("features", "trajectories", "a", *flags.split()).stderr
    assert not cli("features", "trajectories", "a", "--formant-scale", 1.3, "--pitch", 2).stderr
