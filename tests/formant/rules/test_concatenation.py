from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acoustics import utterance
from romvox.errors import RomvoxError
from romvox.formant.engine import KlattEngine
from romvox.formant.rules import concatenation
from romvox.formant.rules.concatenation import CASES, Smoothing, Thesaurus
from romvox.io.tables import parse_table
from romvox.phones import VOWELS
from romvox.text.language import load_language
from romvox.utterance import Phone, Utterance


@pytest.fixture(scope="module")
def greek():
    return KlattEngine("el").controller


def joins(greek, phones):
    return [f.text for f in greek.explain(utterance(phones)).firings if f.kind == "concatenation"]


def smoothed(track, method, conc1, conc2, growth=0.0, shares=(0.5, 0.5)):
    tracks = np.array([track], np.float32)
    places = np.array([[method, 0, 20, 40, len(track)]])
    concatenation.smooth(tracks, places, np.float32([[conc1, conc2, growth]]), np.float32([[shares]]))
    return tracks[0]


def test_the_table_covers_the_language(greek):
    phones, segments = load_language("el").phones, greek.thesaurus.segments
    assert {(phone,) for phone in phones} <= segments
    missing = set(product(phones - VOWELS, phones & VOWELS)) - segments
    # Velars are palatal before front vowels, and j and ŋ never open a syllable.
    assert missing == set(product("kgxɣ", "ei")) | set(product("jŋ", "aeiou"))


def test_the_longest_segment_is_taken(greek):
    phones = ["_", "a", "k", "s", "i", "s", "t", "r", "o", "n"]
    units = greek.thesaurus.divide(phones)
    assert ["".join(phones[unit.start : unit.end]) for unit in units] == [
        "_",
        "a",
        "ksi",
        "s",
        "t",
        "ro",
        "n",
    ]


@pytest.mark.parametrize(
    ("phones", "case"),
    [
        ("a o", "V-V"),
        ("a n", "V-Semivowel"),
        ("a t o", "V-CV"),
        ("t a o", "CV-V"),
        ("t a r", "CV-Semivowel"),
        ("l t o", "Semivowel-CV"),
        ("t a p s o", "CV-CV"),
    ],
)
def test_each_of_the_seven_boundaries_is_told_apart(greek, phones, case):
    (join,) = joins(greek, phones)
    assert f"join {case} " in join
    assert len(greek.thesaurus.cases) == len(CASES) == 7


def test_the_eagle_is_the_case_of_three_vowels(greek):
    assert ["three vowels" in join for join in joins(greek, "o a e t o s")] == [False, True, False, False]


def test_a_third_vowel_takes_dif1_from_the_changed_contour():
    track = np.r_[np.linspace(500, 1000, 20), np.full(20, 1000)]
    assert (smoothed(track, Smoothing.LINEAR, 0, 0, 0.02) == np.float32(track)).all()
    assert smoothed(track, Smoothing.THIRD_VOWEL, 0, 0, 0.02)[20] < 950


def test_a_larger_difference_is_smoothed_over_a_longer_range():
    def moving_frames(jump_hz):
        return np.count_nonzero(
            np.diff(smoothed([1000] * 20 + [1000 + jump_hz] * 20, Smoothing.LINEAR, 2, 2, 0.005))
        )

    assert (moving_frames(200), moving_frames(1000)) == (7, 15)


def test_a_vowel_keeps_its_transition_from_the_consonant():
    track = np.float32(np.r_[np.linspace(1800, 1300, 12), np.full(8, 1300), np.full(20, 900)])
    assert (smoothed(track, Smoothing.SETTLED, 12, 4)[:12] == track[:12]).all()
    assert (smoothed(track, Smoothing.LINEAR, 12, 4)[:12] != track[:12]).any()


def test_a_consonant_is_reached_by_a_line_and_then_equation_1():
    track = smoothed([1000] * 20 + [2000] * 20, Smoothing.FILTERED, 4, 3)
    assert track[15:20] == pytest.approx([1000, 1100, 1200, 1300, 1400])
    aveder = 100 + 1, 0 + 1
    for sample in range(3):
        first, second = (4 - sample) * aveder[0], (sample + 1) ** 1.5 * aveder[1]
        assert track[20 + sample] == pytest.approx((1500 * first + 2000 * second) / (first + second))
    assert (track[23:] == 2000).all()


def test_rules_narrow_the_jump_from_i_to_u_and_smoothing_hides_it(greek):
    assert [greek.tables.targets[vowel].value("F2") for vowel in "iu"] == [2260, 890]
    f2 = greek.frames(utterance("i u"))["F2"]
    assert 800 < f2[0] - f2[-1] < 1100
    assert np.abs(np.diff(f2)).max() < 60


@given(st.lists(st.tuples(st.sampled_from("_aeiutsnrlk"), st.integers(0, 30)), min_size=1, max_size=12))
def test_the_compiled_loop_matches_its_reference(greek, phones):
    spoken = Utterance("el", tuple(Phone(symbol, frames * 0.005) for symbol, frames in phones), ())
    fast = greek.frames(spoken).values
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(concatenation, "_smooth", concatenation.smooth)
        np.testing.assert_allclose(fast, greek.frames(spoken).values, atol=0.5)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("CV t-q", "no phone 'q'"),
        ("CV a-t", "not of the type CV"),
        ("VC a-t", "expected C, V"),
        ("join V-C 1 2 3", "with a case of"),
        ("join V-V 1 x 3", "must be a number"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(line, cause):
    with pytest.raises(RomvoxError, match=f"segments.txt:2: .*{cause}"):
        Thesaurus(parse_table(f"V a\n{line}", "segments.txt"), {"a", "t"})
