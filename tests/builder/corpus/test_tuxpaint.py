import runpy
from pathlib import Path

import numpy as np
import soundfile

from romvox_builder.corpus.read import read_corpus

SCRIPT = Path(__file__).parents[3] / "corpora/tuxpaint/prepare.py"


def test_stamps_become_a_credited_corpus_without_copies_or_untranscribed_takes(tmp_path, capsys):
    stamps = tmp_path / "usr/share/tuxpaint/stamps/food"
    stamps.mkdir(parents=True)
    for name in ("apple", "mute"):
        soundfile.write(stamps / f"{name}_desc_ro.ogg", np.zeros(800), 16000)
    (stamps / "copy_desc_ro.ogg").write_bytes((stamps / "apple_desc_ro.ogg").read_bytes())
    for name in ("apple", "copy"):
        (stamps / f"{name}.txt").write_bytes(b"An apple.\nfr=\xe9\n" + "ro.utf8=Un măr.\n".encode())

    runpy.run_path(str(SCRIPT))["prepare"](tmp_path / "usr", tmp_path / "corpus")

    corpus = read_corpus(tmp_path / "corpus")
    assert [(recording.id, recording.text) for recording in corpus.recordings] == [("food-apple", "Un măr.")]
    assert (corpus.problems, corpus.language, corpus.licence) == ((), "ro", "GPL-2.0-or-later")
    assert "mute_desc_ro.ogg" in capsys.readouterr().err
