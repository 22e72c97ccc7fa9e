import shutil
import subprocess
import sys
from pathlib import Path

import soundfile

from romvox_builder.voice import takes
from spoken_corpus import SENTENCES, spoken


def test_the_fingerprint_covers_all_the_code_that_the_analysis_runs(tmp_path):
    soundfile.write(tmp_path / "a.wav", *spoken(SENTENCES[0])[:2])
    script = (
        "import sys; from pathlib import Path; from romvox_builder.voice.takes import load_take\n"
        "ran = set(); sys.setprofile(lambda frame, *_: ran.add(frame.f_globals.get('__name__', '')))\n"
        "load_take(Path('a.wav'), 16000, True, Path()); sys.setprofile(None)\n"
        "print(*(sys.modules[name].__file__ for name in ran if name.startswith('romvox')), sep='\\n')"
    )
    listed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    ran = {Path(line) for line in listed.splitlines() if line.endswith(".py")}
    assert {"denoise.py", "lpc.py", "closures.py"} <= {path.name for path in ran}
    assert ran <= set(takes._sources())
    assert "_pitch.pyx" in {path.name for path in takes._sources()}


def test_a_change_to_that_code_makes_a_new_cache_entry(tmp_path, monkeypatch):
    soundfile.write(tmp_path / "a.wav", *spoken(SENTENCES[0])[:2])
    source = shutil.copy(takes.__file__, tmp_path / "source.py")
    monkeypatch.setattr(takes, "_sources", lambda: [source])
    monkeypatch.setattr(takes, "_fingerprint", takes._fingerprint.__wrapped__)
    first, again = (takes.load_take(tmp_path / "a.wav", 16000, False, tmp_path).file for _ in range(2))
    source.write_text("changed")
    assert first == again != takes.load_take(tmp_path / "a.wav", 16000, False, tmp_path).file
