import shutil

import pytest

from romvox import Synthesizer
from romvox.folders import config_folder

TEXTS = ["Λαμα λαμα μαλα μαλα μαμα μόνο.", "Μαλα μαμα λαμα μαμα λαλα μόνο."] * 3


@pytest.fixture
def corpus(tmp_path):
    """A speaker whose "la" starts with a high F2 and has a long vowel, unlike the tables'."""
    (own := config_folder() / "languages/el/formant").mkdir(parents=True)
    (own / "contours.txt").write_text("l-a length 100 160 F2 1800 1700 1500\nm-a")
    synthesizer = Synthesizer(lang="el")
    for number, text in enumerate(TEXTS):
        synthesizer.save(text, tmp_path / f"{number}.wav", timings=tmp_path / f"{number}.TextGrid")
    (tmp_path / "metadata.csv").write_text("".join(f"{n}|{text}\n" for n, text in enumerate(TEXTS)), "utf-8")
    shutil.rmtree(own)
    return tmp_path


def test_a_speakers_own_contour_and_length_are_found_and_can_be_spoken(cli, corpus):
    run = cli("formants", "segments", corpus, "--lang", "el", "--jobs", 1, "-q")
    assert run.status == 0, run.stderr
    rows = {line.split()[0]: line.split() for line in run.text.splitlines()}
    la, ma = rows["l-a"], rows["m-a"]
    assert float(la[3]) > 1.15 * float(ma[3])  # the medians are shrunk towards 100
    assert float(la[la.index("F2") + 2]) > 1500 > 1350 > float(ma[ma.index("F2") + 2])
    (own := config_folder() / "languages/el/formant").mkdir()
    (own / "contours.txt").write_text(run.text, "utf-8")
    assert " ".join(la[: la.index("#")]) in cli("klatt", "explain", "--lang", "el", "λα").text


def test_residual_durations_show_only_what_the_table_does_not_explain(cli, corpus):
    run = cli("durations", corpus, "--lang", "el", "--residual", "--phones", "a", "--jobs", 1, "-q")
    factors = {tuple(row[1:3]): row[5] for row in (line.split("\t") for line in run.text.splitlines())}
    assert float(factors["after", "liquid"]) / float(factors["after", "nasal"]) == pytest.approx(1.6, abs=0.1)
    assert ("before", "pause") not in factors


def test_a_language_without_segments_is_refused(cli, corpus):
    cli("formants", "segments", corpus, "--lang", "ro").assert_refused("has no segments.txt")
