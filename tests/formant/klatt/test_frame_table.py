import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.formant.klatt.frame_table import parse_frames


def parse(text, **options):
    return parse_frames(text.split("\n"), "t.tsv", **options)


@pytest.mark.parametrize("flags", [(), ("--preset", "breathy", "--source", "lf", "--updates", "fixed")])
def test_exported_frames_render_as_the_engine_speaks(cli, tmp_path, flags):
    assert cli("klatt", "frames", "Bună ziua", "-o", tmp_path / "t.tsv", *flags).status == 0
    assert cli("klatt", "render", tmp_path / "t.tsv", "-o", tmp_path / "t.wav").status == 0
    assert cli("say", "Bună ziua", "--engine", "klatt", "-o", tmp_path / "s.wav", *flags).status == 0
    rendered, said = (soundfile.read(tmp_path / name)[0] for name in ("t.wav", "s.wav"))
    shared = min(len(rendered), len(said))
    assert abs(len(rendered) - len(said)) <= 40
    assert np.corrcoef(rendered[:shared], said[:shared])[0, 1] > 0.999


@pytest.mark.parametrize(
    "text",
    [
        "F0 AV A2\n100.5 60 1\n110 50 2",
        "f0,av,a2f\n100.5,60,1\n\n110,50,2\n,,",
        'sep=;\n"F0";"AV";"A2F"\n100,5;60;1\n110;50;2',
        "# a note\nSR\t16000\t\nF0\tAV\tA2F\n100,5\t60\t1\n110\t50\t2",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text):
    frames, _ = parse(text)
    assert [frames[name].tolist() for name in ("F0", "AV", "A2F", "F1")] == [
        [100.5, 110],
        [60, 50],
        [1, 2],
        [500, 500],
    ]


def test_a_column_that_cannot_be_heard_gets_a_warning_with_the_tables_name(cli, tmp_path):
    (tmp_path / "t.tsv").write_text("AV A1V FNZ DB1\n60 50 450 200")
    run = cli("klatt", "render", tmp_path / "t.tsv", "-o", tmp_path / "t.wav")
    assert run.status == 0 and "t.tsv: no effect from DB1, FNZ: " in run.stderr


def test_timed_rows_are_joined_by_straight_lines():
    frames, settings = parse("UI 10\nSS 1\nTIME F1\n0 300\n40 700")
    assert (frames["F1"].tolist(), frames.step_s, settings.source) == (
        [300, 400, 500, 600, 700],
        0.01,
        "impulse",
    )


def test_formants_that_were_not_given_make_way_for_a_low_sample_rate():
    frames, _ = parse("AV\n60", sample_rate=8000)
    assert (frames["F4"][0], frames["F5"][0], frames["F6"][0]) == (3450, 0, 0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "holds no frames"),
        ("AV F1", ":1: no rows"),
        ("AV F9\n1 2", ":1: expected a header"),
        ("AV AV\n1 2", ":1: AV is in the header twice"),
        ("AV F1\n60 500\n60", ":3: expected 2 values"),
        ("AV F1\n60 500\n60 nan", ":3: F1 must be a number"),
        ("AV B1\n60 50\n\n60 -5", ":4: B1 must be from 30"),
        ("SR 10000\nAV F6\n60 5500", ":3: F6 is 5500 Hz, but must be below half"),
        ("SR 100\nAV\n60", ":1: SR must be from"),
        ("FORMAT 3\nAV\n60", ":1: this table is from a later release"),
        ("TIME AV\n5 60\n5 60", ":3: TIME must"),
        ("TIME AV\n0 60\n1e8 60", ":3: past the limit"),
        ("AV AF AB\n80 80 80", "too loud"),
    ],
)
def test_a_bad_table_gets_one_line_and_leaves_no_audio(cli, tmp_path, text, cause):
    (tmp_path / "t.tsv").write_text(text)
    cli("klatt", "render", tmp_path / "t.tsv", "-o", tmp_path / "t.wav").assert_refused("t.tsv", cause)
    assert not (tmp_path / "t.wav").exists()


@given(
    st.lists(
        st.sampled_from(["TIME", "AV", "F5", "SR", "UI", "0", "60", "1e40", "-", "\n", ";", ",", "\t", '"'])
    )
)
def test_any_words_parse_or_get_a_message(words):
    try:
        assert np.isfinite(parse(" ".join(words))[0].values).all()
    except RomvoxError as error:
        assert str(error).startswith("t.tsv")


def test_explain_lists_phases_and_rules_with_their_lines(cli):
    listing = cli("klatt", "explain", "cula").text
    assert "k.burst" in listing and "fuzzy: l-F2" in listing and "(common/coarticulation.txt:" in listing


def test_frames_are_refused_for_a_recorded_engine_and_for_no_text(cli):
    cli("klatt", "frames", "da", "--engine", "lpc").assert_refused("recordings")
    cli("klatt", "frames", "...").assert_refused("nothing to pronounce")
