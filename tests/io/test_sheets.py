import pytest

from romvox.errors import RomvoxError
from romvox.formant.klatt.frame_table import parse_table
from romvox.io.sheets import split_cells


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "#REF!", "#NAME?"])
def test_a_spreadsheet_error_is_refused_and_hides_no_row(cell):
    with pytest.raises(RomvoxError) as raised:
        parse_table(["TIME,F0\n", "0,100\n", f"{cell},200\n", "100,100\n"], "t.csv")
    assert str(raised.value) == f"t.csv:3: TIME must be a number, not {cell!r}"


def test_comments_are_dropped():
    lines = split_cells(["#F0 rises!\n", "# NOTE!\n", "0\t100\t#start\n"], "t.tsv")
    assert [line.words for line in lines] == [["0", "100"]]
