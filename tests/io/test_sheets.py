import pytest

from romvox.errors import RomvoxError
from romvox.formant.klatt.frame_table import parse_frames
from romvox.io.sheets import Sheet


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "#REF!", "#NAME?"])
def test_a_spreadsheet_error_is_refused_and_hides_no_row(cell):
    with pytest.raises(RomvoxError) as raised:
        parse_frames(["TIME,F0\n", "0,100\n", f"{cell},200\n", "100,100\n"], "t.csv")
    assert str(raised.value) == f"t.csv:3: TIME must be a number, not {cell!r}"


def test_comments_are_dropped():
    sheet = Sheet(["#F0 rises!\n", "# NOTE!\n", "0\t100\t#start\n"], "t.tsv", (), 1, "")
    assert sheet.header.words == ["0", "100"]


def test_a_sheet_may_be_longer_than_a_table_of_rules_but_has_a_limit():
    def rows(count):
        return list(Sheet(["A", *["1"] * count], "t.tsv", (), 1, "").rows({"A": (0, 1)}, 6000))

    assert len(rows(6000)) == 6000
    with pytest.raises(RomvoxError, match=r"t\.tsv:6002: a table may have at most 6,000 rows"):
        rows(6001)
