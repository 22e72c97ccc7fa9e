import gzip
import runpy
import shutil
from pathlib import Path

import pytest
import soundfile

from romvox_builder.corpus.read import read_corpus

SCRIPT = Path(__file__).parents[3] / "corpora/asterisk/prepare.py"


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
def test_prompts_become_a_credited_corpus_without_tones(tmp_path):
    sounds, notes = (
        tmp_path / "usr/share/asterisk/sounds/fr_CA_f_June",
        tmp_path / "usr/share/doc/asterisk-core-sounds-fr",
    )
    (sounds / "digits").mkdir(parents=True)
    notes.mkdir(parents=True)
    for name in ("digits/0", "beep"):
        (sounds / f"{name}.g722").write_bytes(bytes(range(200)) * 20)
    (notes / "core-sounds-fr.txt.gz").write_bytes(
        gzip.compress("; A note\ndigits/0: zéro [0]\nbeep: (bip)\n".encode())
    )

    runpy.run_path(str(SCRIPT))["prepare"]("fr", tmp_path, tmp_path / "corpus")

    corpus = read_corpus(tmp_path / "corpus")
    assert [(each.id, each.text) for each in corpus.recordings] == [("digits-0", "zéro")]
    assert soundfile.info(corpus.recordings[0].audio).duration == 0.5
    assert (corpus.language, corpus.licence, "June Wallack" in corpus.credit) == ("fr", "CC-BY-SA-3.0", True)
