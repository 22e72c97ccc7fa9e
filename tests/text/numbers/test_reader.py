import subprocess
import sys

import pytest

from romvox.packs import load_pack
from romvox.text.numbers.reader import NumberReader
from romvox.text.orthography import load_orthography
from romvox.text.reading import Place


def test_text_without_numbers_loads_no_reader():
    script = (
        "import sys; from romvox.text.language import load_language;"
        "list(load_language('ro').sentences('Ana (sora mea) zice: „vino - acum”.'));"
        "print(*sorted(name for name in sys.modules if '.numbers' in name))"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert loaded.split() == ["romvox.text.numbers", "romvox.text.numbers.reader"]


@pytest.mark.parametrize(
    ("code", "text", "spoken"),
    [("ro", "x!=3", "diferit de"), ("el", "2;3", "επί"), ("ro", "2;3", None), ("ro", "x! 3", None)],
)
def test_a_pause_mark_may_start_an_operator(code, text, spoken):
    reading = NumberReader(load_orthography(load_pack(code))).read(Place(text, 1, []))
    assert (reading and reading.spoken) == spoken
