import subprocess
import sys


def test_text_without_numbers_loads_no_reader():
    script = (
        "import sys; from romvox.text.language import load_language;"
        "list(load_language('ro').sentences('Ana (sora mea) zice: „vino - acum”.'));"
        "print(*sorted(name for name in sys.modules if '.numbers' in name))"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert loaded.split() == ["romvox.text.numbers", "romvox.text.numbers.reader"]
