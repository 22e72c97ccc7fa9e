"""A language may be a user's folder, with any phones of the IPA chart and no formant tables."""

from itertools import combinations

import numpy as np
import pytest

from acoustics import utterance
from romvox.folders import config_folder
from romvox.formant.engine import KlattEngine
from romvox.formant.features.controller import FeatureEngine
from romvox.phones import PAUSE, SOUNDS, VOWELS, Manner
from romvox.voices import load_voice


@pytest.fixture
def folder():
    folder = config_folder() / "languages" / "xx"
    (folder / "formant").mkdir(parents=True)
    (folder / "language.toml").write_text('name = "Invented"\n')
    return folder


@pytest.fixture(params=["klatt", "features"])
def engine(folder, request):
    return KlattEngine("xx") if request.param == "klatt" else FeatureEngine("xx", load_voice(kind="mapping"))


def formants(engine, vowel):
    frames = engine.frames(utterance(f"ˈ{vowel}"))
    return [float(frames[name][12]) for name in ("F1", "F2", "F3")]


def test_every_phone_is_heard_and_voiced_as_the_chart_says(engine):
    assert engine.speaker.phones == set(SOUNDS)
    for symbol in SOUNDS.keys() - {PAUSE, "ʔ"}:
        said = utterance(f"_ {symbol} _")
        assert 0.005 < np.abs(engine.render(said)).max() < 0.95, symbol
        if SOUNDS[symbol].manner is not Manner.GLIDE:
            assert (engine.frames(said)["AV"][34] > 0) == SOUNDS[symbol].voiced, symbol


def test_no_two_phones_sound_the_same(engine):
    heard = {engine.render(utterance(f"_ {symbol} a")).tobytes() for symbol in SOUNDS.keys() - {"ʔ", "r"}}
    assert len(heard) == len(SOUNDS) - 2


def test_the_vowels_lie_as_on_the_chart(engine):
    found = {vowel: formants(engine, vowel) for vowel in VOWELS}
    for opening in ("iɪeɛæ", "yʏøœɶ", "uʊoɔɒ", "ɨɘɜɐ", "ɯɤʌɑ"):
        assert all(found[a][0] < found[b][0] for a, b in combinations(opening, 2)), opening
    for backing in ("iyʉu", "eøɵo", "ɛœɞɔ", "æaɑɒ"):
        assert all(found[a][1] > found[b][1] for a, b in combinations(backing, 2)), backing


def test_own_cells_win_over_the_chart_and_the_older_folder_over_both(folder):
    (folder / "formant" / "targets.txt").write_text("phone F1 F2\nɛ 555 1777\n", encoding="utf-8")
    older = config_folder() / "formant" / "xx"
    older.mkdir(parents=True)
    (older / "targets.txt").write_text("phone F2\nɛ 1666\n", encoding="utf-8")
    assert formants(KlattEngine("xx"), "ɛ") == [555, 1666, 2560]


def test_a_rule_is_traced_to_its_language_and_file_with_no_path(folder):
    older = config_folder() / "formant" / "xx"
    older.mkdir(parents=True)
    (folder / "formant" / "coarticulation.txt").write_text("a -> change F1 by 1\n")
    (older / "transitions.txt").write_text("\na > i F2 0.5 9 0.5 9\n")
    origins = {firing.origin for firing in KlattEngine("xx").explain(utterance("a i")).firings}
    assert {"xx/coarticulation.txt:1", "xx/transitions.txt:2"} < origins
    assert {origin.rpartition("/")[0] for origin in origins} == {"xx", "common"}
