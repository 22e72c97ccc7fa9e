import json

import numpy as np
import pytest

from romvox import RomvoxError, Synthesizer
from romvox.folders import voices_folder
from romvox.formant.features.controller import FeatureEngine
from romvox.formant.features.mapping import format_mapping
from romvox.settings import Settings
from romvox.utterance import Phone, Utterance
from romvox.voices import find_voice, load_voice


@pytest.fixture
def document():
    return json.loads(find_voice(kind="mapping").read_text())


def steady(symbol, *names):
    frames = FeatureEngine("ro", load_voice(kind="mapping")).frames(
        Utterance("ro", (Phone(symbol, 0.2, True),), ())
    )
    return [frames[name][20] for name in names]


def test_the_bundled_vowels_form_a_triangle():
    (i1, i2), (a1, a2), (u1, u2) = (steady(vowel, "F1", "F2") for vowel in "iau")
    assert a1 > 1.7 * max(i1, u1)
    assert i2 > 1.5 * a2 > 2 * u2


def test_binary_features_shape_the_noise():
    (s3, s6), (sh3, sh6), (f3, f6) = (steady(symbol, "A3F", "A6F") for symbol in "sʃf")
    assert s6 > s3 + 8
    assert sh3 > s3 + 15
    assert max(f3, f6) < min(s6, sh6) - 10


def test_a_mapping_is_written_as_it_was_read():
    assert format_mapping(load_voice(kind="mapping")) == find_voice(kind="mapping").read_text()


def test_ones_own_mapping_speaks_by_path_or_by_name(document, tmp_path):
    document["f0_hz"] = 150
    voices_folder().mkdir(parents=True)
    for path in (tmp_path / "me.json", voices_folder() / "me.json"):
        path.write_text(json.dumps(document))
    by_path, by_name = Synthesizer(tmp_path / "me.json"), Synthesizer("me", engine="features")
    assert np.array_equal(by_path.speak("Da."), by_name.speak("Da."))
    assert 120 < np.median([hz for _, hz in next(by_path.utterances("Da, vin.")).pitch]) < 190


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d: d.update(format="other"), "not a mapping"),
        (lambda d: d.update(format_version=2), "later release"),
        (lambda d: d.update(f0_hz=float("nan")), "f0_hz must be from"),
        (lambda d: d.update(formant_scale="big"), "formant_scale is missing or of the wrong type"),
        (lambda d: d["coefficients"].pop("F2"), "F2 is missing"),
        (lambda d: d["coefficients"]["F1"].update({"LOW": 1}), "'LOW' is not a product"),
        (lambda d: d["coefficients"]["F1"].update({"HIGH": 10**400}), "F1: HIGH must be from"),
    ],
)
def test_a_damaged_mapping_is_refused(document, tmp_path, cli, change, cause):
    change(document)
    (tmp_path / "m.json").write_text(json.dumps(document))
    cli("say", "a", "--voice", tmp_path / "m.json", "-o", "-").assert_refused("m.json", cause)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"precision": 0.5}, "precision is for the features engine"),
        ({"engine": "features", "precision": 1.5}, "precision must be from 0 to 1"),
        ({"engine": "features", "voice": "me.h5"}, "needs a mapping"),
        ({"engine": "features", "voice": "nobody"}, "installed: tabbytha"),
        ({"engine": "lpc", "voice": "me.json"}, "me.json: this needs recordings"),
    ],
)
def test_choices_that_do_not_go_together_are_refused(arguments, cause):
    with pytest.raises(RomvoxError, match=cause):
        Synthesizer(**arguments)


def test_a_row_may_leave_the_features_engine_of_its_job():
    job = Settings(voice="me.json", precision=0.5)
    assert job.choosing(engine="features") == Settings(voice="me.json", engine="features", precision=0.5)
    assert job.choosing(engine="romvox") == Settings(engine="romvox")
    assert job.choosing(voice="tabbytha") == Settings(voice="tabbytha")


def test_a_quality_flag_starts_from_the_speaker_and_a_preset_does_not(cli):
    def scale(*flags):
        return float(cli("features", "trajectories", "a", *flags).text.split()[3])

    assert scale("--breathiness", 30) == scale() == load_voice(kind="mapping").formant_scale
    assert scale("--preset", "male") == 1
