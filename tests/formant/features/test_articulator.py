import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox import RomvoxError
from romvox.formant.features.articulator import Articulator, cosine_tracks
from romvox.formant.features.controller import FeatureEngine
from romvox.formant.features.tables import BACK, CONTINUOUS, FRICATED, HIGH, LABIAL, TENSE, VOICED
from romvox.phones import SOUNDS
from romvox.utterance import Phone, Utterance
from romvox.voices import load_voice


def said(symbols, duration_s=0.2, stressed=True):
    return Utterance("ro", tuple(Phone(symbol, duration_s, stressed) for symbol in symbols.split()), ())


def test_every_known_sound_has_features():
    assert FeatureEngine("ro", load_voice(kind="mapping")).speaker.phones == set(SOUNDS)


def test_an_unknown_phone_is_named():
    with pytest.raises(RomvoxError, match="no phone 'Q'"):
        Articulator().tracks(said("a Q"))


def test_a_transition_is_half_a_cosine():
    (track,) = cosine_tracks(np.array([[0.2], [0.8]]), np.array([[10.0]]), np.array([[30.0]]), 40)
    elapsed = ((np.arange(40) + 0.5 - 10) / 20).clip(0, 1)
    assert track == pytest.approx(0.5 - 0.3 * np.cos(np.pi * elapsed), abs=1e-5)


def test_frames_last_5_ms_and_hold_the_targets_of_long_phones():
    tracks = Articulator().tracks(said("i a"))
    assert tracks.shape == (12, 80)
    assert tracks[HIGH, [0, 25, 55, 79]] == pytest.approx([0.8, 0.8, 0.05, 0.05])


def test_the_pair_of_classes_chooses_the_length_of_a_transition():
    def moving(symbols):
        return np.count_nonzero(np.diff(Articulator().tracks(said(symbols))[HIGH]))

    assert moving("i a") > 2 * moving("l a") > 0


def test_binary_features_jump():
    assert Articulator().tracks(said("a m a"))[LABIAL].tolist() == [0] * 40 + [1] * 40 + [0] * 40


def test_a_stop_is_silent_until_its_burst():
    tracks = Articulator().tracks(said("a t a", 0.1))
    assert not tracks[[VOICED, FRICATED], 23:36].any()
    assert tracks[FRICATED, 36] == 1


def test_a_velar_is_made_where_its_vowel_is():
    front, back = (Articulator().tracks(said(f"k {vowel}"))[BACK, 10] for vowel in "eu")
    assert back - front > 0.4


def test_fast_speech_undershoots_and_moves_no_faster():
    slow, fast = (Articulator().tracks(said("i a i", duration_s))[HIGH] for duration_s in (0.2, 0.04))
    assert fast.min() > slow.min() + 0.2
    assert np.abs(np.diff(fast)).max() <= np.abs(np.diff(slow)).max() + 1e-6


def test_low_precision_undershoots_at_the_same_speed():
    full, half = (Articulator(precision).tracks(said("i a"))[HIGH] for precision in (1, 0.5))
    assert half[-1] == pytest.approx((full[0] + full[-1]) / 2)
    assert np.diff(half).min() == pytest.approx(np.diff(full).min(), rel=0.03)


def test_unstressed_vowels_are_laxer_and_undershoot_more():
    strong, weak = (Articulator(0.7).tracks(said("i a", stressed=stressed)) for stressed in (True, False))
    assert weak[TENSE, -1] < strong[TENSE, -1]
    assert weak[HIGH, -1] > strong[HIGH, -1] + 0.05


ENGINES = [FeatureEngine("ro", load_voice(kind="mapping"), precision=precision) for precision in (0, 0.5, 1)]
PHONES = st.builds(
    Phone, st.sampled_from(sorted(SOUNDS)), st.sampled_from([0, 0.002, 0.02, 0.1]), st.booleans()
)


@given(st.lists(PHONES, max_size=12), st.sampled_from(ENGINES))
def test_any_phones_give_bounded_features_and_sound(phones, engine):
    utterance = Utterance("ro", tuple(phones), ())
    tracks, samples = engine.controller.articulator.tracks(utterance), engine.render(utterance)
    assert 0 <= tracks.min() <= tracks.max() <= 1
    assert np.isin(tracks[len(CONTINUOUS) :], (0, 1)).all()
    assert len(samples) == round(utterance.duration_s * engine.sample_rate)
    assert np.abs(samples).max(initial=0) <= 1
    assert {segment.phone for segment in engine.explain(utterance).segments} == set(range(len(phones)))
