import numpy as np
import pytest

from romvox import Synthesizer
from romvox.formant.features.articulator import Articulator
from romvox.formant.features.mapping import MAPPED
from romvox.formant.features.tables import FEATURES
from romvox.packs import load_pack
from romvox.voices import load_voice
from romvox_builder.fitting.mapping import SoundPoint, crossed_r2, regress
from romvox_builder.prompts import own_sentences


def corpus(folder, texts):
    """A man who speaks by the Klatt tables, so that his formants are known."""
    synthesizer = Synthesizer(engine="klatt")
    for number, text in enumerate(texts):
        synthesizer.save(text, folder / f"{number}.wav", timings=folder / f"{number}.TextGrid")
    (folder / "metadata.csv").write_text("".join(f"{n}|{text}\n" for n, text in enumerate(texts)), "utf-8")
    return folder


def points(values, features):
    return [
        SoundPoint(str(n), row, value, 50)
        for n, (value, row) in enumerate(zip(values, features, strict=True))
    ]


def test_regression_finds_a_true_law_and_cross_validation_exposes_a_false_one():
    random = np.random.default_rng(0)
    features = random.random((16, len(FEATURES)))
    law = regress(points(2 + 3 * features[:, 0], features), ["HIGH", "BACK"], 0)
    assert law.coefficients == pytest.approx({"1": 2, "HIGH": 3, "BACK": 0}, abs=0.02)
    assert law.other_phones_r2 > 0.99
    chance, other = (points(random.random(16), features) for _ in range(2))
    fitted = regress(chance, FEATURES, 0)
    assert fitted.fitted_r2 > 0.5
    assert max(fitted.other_phones_r2, crossed_r2(chance, other, FEATURES)) < 0


def test_a_fit_recovers_the_speaker_and_speaks(cli, tmp_path):
    texts = [line.text for line in own_sentences(load_pack("ro"))[:12]]
    run = cli("features", "fit", corpus(tmp_path, texts), "-o", tmp_path / "him.json", "--jobs", 1, "-q")
    assert run.status == 0, run.stderr
    rows = {line.split()[0]: line.split()[2:] for line in run.text.splitlines()}
    assert set(MAPPED) < set(rows)
    assert min(float(cell) for name in ("F1", "F2") for cell in rows[name][:2]) > 80

    mapping = load_voice(tmp_path / "him.json")
    assert (mapping.f0_hz, mapping.formant_scale) == pytest.approx((112, 1), rel=0.1)

    def predicted(symbol):
        features = Articulator().noisiest(symbol, True, None, None)
        return dict(zip(MAPPED, mapping.predict(features[:, None])[:, 0], strict=True))

    for vowel, formants in {"i": (285, 2180), "a": (720, 1300), "o": (470, 880)}.items():
        assert (predicted(vowel)["F1"], predicted(vowel)["F2"]) == pytest.approx(formants, rel=0.15)
    assert predicted("s")["A6F"] > predicted("s")["A3F"] + 10
    assert predicted("ʃ")["A3F"] > predicted("s")["A3F"] + 10
    assert len(cli("say", "Bună ziua.", "--voice", tmp_path / "him.json", "-o", "-").stdout) > 16_000


def test_a_corpus_without_the_corners_of_the_vowel_space_is_refused(cli, tmp_path):
    folder = corpus(tmp_path, ["Mama lasa casa mama.", "Tata lasa masa tata."])
    run = cli("features", "fit", folder, "-o", tmp_path / "him.json", "--jobs", 1, "-q")
    assert run.status == 1
    assert "too few vowels" in run.stderr.splitlines()[-1]
    assert not (tmp_path / "him.json").exists()


def test_consonants_that_were_not_heard_are_named(cli, tmp_path):
    folder = corpus(tmp_path, ["Mimi lua luna lui Lili. Mimi ia lana, mura lui Nunu."] * 3)
    run = cli("features", "fit", folder, "-o", tmp_path / "him.json", "--jobs", 1, "-q")
    assert run.status == 0
    assert "too few of f, k, p, s, t, ʃ" in run.stderr
