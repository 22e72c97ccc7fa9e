from itertools import product

import numpy as np
import pytest
import soundfile

from acoustics import RATE, utterance
from romvox.folders import config_folder
from romvox.formant.engine import KlattEngine
from romvox.formant.quality import VoiceQuality
from romvox.formant.rules.coarticulation import PhoneContext
from romvox.formant.rules.tables import RuleTables
from romvox.formant.tables import table_folders
from romvox.io.praat import Interval, format_textgrid
from romvox.packs import load_pack
from romvox_builder.fitting.formants import FormantToken
from romvox_builder.fitting.fuzzy import learn_system

TABLES = RuleTables(table_folders(load_pack("ro")))
QUIETLY = ("-q", "--jobs", 1, "--no-denoise")
PAIRS = list(product("aeiou", repeat=2))


def tokens(f2_hz, repeats=4):
    def token(number, previous, coming):
        hz = f2_hz(TABLES.targets[previous].value("F2"), TABLES.targets[coming].value("F2"))
        return FormantToken(
            number // 3, PhoneContext(previous, "l", coming), 0.1, np.array([350, hz, 2700]), np.zeros(3), 0
        )

    return [token(number, *pair) for number, pair in enumerate(PAIRS * repeats)]


def test_a_bent_dependence_is_learned_in_the_tables_own_scale():
    fit = learn_system(TABLES, tokens(lambda p, n: 1.2 * max(1300, 0.3 * p + 0.6 * n)), "F2", 1.2)
    assert fit.learned_hz < 0.5 * min(fit.fixed_hz, fit.table_hz, fit.paper_hz)
    assert fit.system.infer([800, 800]) == pytest.approx(1300, abs=60)


def test_errors_are_held_out_so_noise_is_not_learned():
    random = np.random.default_rng(0)
    fit = learn_system(TABLES, tokens(lambda p, n: random.normal(1500, 100), 1), "F2", 1)
    assert fit.learned_hz > 0.95 * fit.fixed_hz


def test_too_few_tokens_teach_nothing():
    assert learn_system(TABLES, tokens(max)[:10], "F2", 1) is None


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Labelled speech of a speaker whose formants are a tenth above the tables'."""
    folder = tmp_path_factory.mktemp("corpus")
    engine = KlattEngine(quality=VoiceQuality(formant_scale=1.1))
    for first in "aeiou":
        said = utterance("_ " + " ".join(f"ˈ{first} l ˈ{second} f" for second in "aeiou") + " _")
        soundfile.write(folder / f"{first}.wav", engine.render(said), RATE)
        phones = [Interval(0.12 * n, 0.12 * (n + 1), phone.symbol) for n, phone in enumerate(said.phones)]
        (folder / f"{first}.TextGrid").write_text(format_textgrid({"phones": phones}, said.duration_s))
    return folder


def test_measure_finds_the_targets_that_a_corpus_was_spoken_with(cli, corpus):
    rows = [line.split() for line in cli("formants", "measure", corpus, *QUIETLY).text.splitlines()[2:]]
    assert len(rows) == 5
    for phone, f1, f2, *_ in rows:
        assert [float(f1), float(f2)] == pytest.approx(
            [TABLES.targets[phone].value(f) for f in ("F1", "F2")], rel=0.1
        )


def test_learned_tables_are_spoken_with_and_never_overwritten(cli, corpus):
    folder = config_folder() / "formant" / "ro"
    command = ("formants", "learn", corpus, *QUIETLY, "-o", folder)
    report = cli(*command).text
    assert report.splitlines()[2].split()[:3] == ["l", "F2", "25"]
    assert KlattEngine().controller.tables.systems["l-F2-learned"] != TABLES.systems["l-F2-learned"]
    cli(*command).assert_refused("exists already")


def test_an_unknown_or_unheard_phone_is_refused(cli, corpus):
    cli("formants", "learn", corpus, "--phones", "Q").assert_refused("'Q'")
    cli("formants", "learn", corpus, *QUIETLY, "--phones", "r").assert_refused("too small")


def test_a_phone_that_was_asked_for_and_not_heard_is_named(cli, corpus):
    assert "left out r," in cli("formants", "measure", corpus, *QUIETLY, "--phones", "a,r").stderr
    assert "left out r," in cli("formants", "learn", corpus, *QUIETLY, "--phones", "l,r").stderr


def test_a_label_that_the_language_lacks_is_measured_only_if_asked_for(cli, corpus, tmp_path):
    for path in corpus.iterdir():
        data = path.read_bytes()
        (tmp_path / path.name).write_bytes(data if path.suffix == ".wav" else data.replace(b'"i"', b'"y"'))

    def measured(*flags):
        lines = cli("formants", "measure", tmp_path, *QUIETLY, *flags).text.splitlines()
        return [line.split()[0] for line in lines[2:]]

    assert measured() == list("aeou")
    assert measured("--phones", "y") == ["y"]
