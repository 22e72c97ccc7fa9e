from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

from romvox_builder.evaluation.quality_figures import SENTENCE, render_sentence
from user_tables import write_table


@pytest.fixture(scope="module")
def renderings():
    return render_sentence()


def test_breathiness_flattens_the_spectrum(renderings):
    levels_db = [renderings[f"breathiness-{level}"].high_band_db() for level in (0, 50, 100)]
    assert np.diff(levels_db).min() > 2


def test_flutter_spreads_the_pitch_as_equation_5_says(renderings):
    for level in (0, 50, 90):
        _, f0_hz = renderings[f"flutter-{level}"].pitch()
        three_sines_rms = np.sqrt(3 / 2)
        assert f0_hz.std() == pytest.approx(
            level / 50 * f0_hz.mean() / 100 * three_sines_rms, rel=0.25, abs=0.05
        )


def test_one_command_writes_the_figures_and_their_sounds(cli, tmp_path):
    assert cli("compare", "--quality-figures", "-o", tmp_path).status == 0
    assert [soundfile.info(path).samplerate for path in tmp_path.glob("*.wav")] == [11025] * 10
    figures = {path.stem: ElementTree.parse(path) for path in tmp_path.glob("*.svg")}
    assert len(figures) == 5
    assert len(figures["breathiness-spectrograms"].findall(".//{*}image")) == 3


def test_text_of_the_users_own_is_refused(cli, tmp_path):
    cli("compare", "--quality-figures", "hari", "-o", tmp_path / "out").assert_refused("own sentence")
    assert not (tmp_path / "out").exists()


def test_another_language_needs_a_sentence_of_one_phrase(cli, tmp_path, renderings):
    cli("compare", "--quality-figures", "--lang", "ro").assert_refused("Romanian", SENTENCE)
    path = write_table("ro", SENTENCE, "Da. Nu.\n")
    cli("compare", "--quality-figures", "--lang", "ro").assert_refused(f"{path}:1", "one phrase")
    write_table("ro", SENTENCE, "Luna e mare.\n")
    assert render_sentence("ro")["whisper"].duration_s != renderings["whisper"].duration_s
    assert render_sentence()["whisper"].duration_s == renderings["whisper"].duration_s
