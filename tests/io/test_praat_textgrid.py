import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.io.praat import Interval, format_textgrid, parse_textgrid, read_textgrid

SHORT = """File type = "ooTextFile"
Object class = "TextGrid"

0
1.5
<exists>
2
"TextTier"
"tones"
0 1.5 1 ! one "point"
0.3 "H*"
"IntervalTier"
"phones"
0 1.5 2
0 5e-1 ""
0.5 1.5 "ț ""x"" [1] = 2!"
"""
PHONES = [Interval(0, 0.5, ""), Interval(0.5, 1.5, 'ț "x" [1] = 2!')]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("text", [SHORT, format_textgrid({"phones": PHONES}, 1.5)], ids=["short", "long"])
def test_both_forms_are_read_in_any_encoding(tmp_path, text, encoding):
    (tmp_path / "a.TextGrid").write_text(text, encoding, newline="\r\n")
    assert read_textgrid(tmp_path / "a.TextGrid") == {"phones": PHONES}


def test_writing_fills_gaps_and_leaves_out_intervals_of_no_length():
    text = format_textgrid({"a": [Interval(0.1, 0.2, "x"), Interval(0.2, 0.2, "y")], "b": []}, 1)
    assert parse_textgrid(text, "t") == {
        "a": [(0, 0.1, ""), (0.1, 0.2, "x"), (0.2, 1, "")],
        "b": [(0, 1, "")],
    }


def test_praat_reads_what_is_written_and_the_reverse(tmp_path):
    parselmouth = pytest.importorskip("parselmouth")
    path = tmp_path / "a.TextGrid"
    path.write_text(format_textgrid({"phones": PHONES}, 1.5), "utf-8")
    grid = parselmouth.read(str(path))
    for save in (grid.save_as_text_file, grid.save_as_short_text_file):
        save(str(path))
        assert read_textgrid(path) == {"phones": PHONES}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"TextGrid"', '"Pitch"', "t:1: not a TextGrid"),
        ("0 1.5 2", "0 1.5 9e9", "t:16: the TextGrid ends early"),
        ("0.5 1.5", "0.4 1.5", "t:16: .* starts before"),
        ("0.5 1.5", "0.5 0.1", "t:16: .* ends before"),
        ("5e-1", "1e999", "t:15: '1e999' is not a number"),
        ('2!"', "2!", "t:16: .*unclosed quote"),
    ],
)
def test_damage_is_named_with_its_line(old, new, message):
    with pytest.raises(RomvoxError, match=message):
        parse_textgrid(SHORT.replace(old, new), "t")


@given(st.lists(st.text().map(str.strip), min_size=1, max_size=5))
def test_any_label_survives(labels):
    intervals = [Interval(index, index + 1, label) for index, label in enumerate(labels)]
    assert parse_textgrid(format_textgrid({labels[0]: intervals}, len(labels)), "t") == {labels[0]: intervals}


@given(st.integers(0, len(SHORT)), st.text('"-.9[<! \n', max_size=3))
def test_a_damaged_file_is_read_or_refused(position, damage):
    with contextlib.suppress(RomvoxError):
        tiers = parse_textgrid(SHORT[:position] + damage + SHORT[position + 1 :], "t")
        assert all(start_s <= end_s for tier in tiers.values() for start_s, end_s, _ in tier)
