import itertools

import numpy as np
import pytest

from planning import planned, times_s, word_span_s


def percent(utterance, word):
    """Return the planned pitch across a word, in percent of the median."""
    return np.interp(np.linspace(*word_span_s(utterance, word), 400), *zip(*utterance.pitch, strict=True)) / 2


@pytest.mark.parametrize("text", ["Marina are o lămâie.", "Nu vine.", "Mâine, la lumină, vine luna."])
def test_the_papers_statement(text):
    utterances = planned(text, intonation="paper")
    first, last = percent(utterances[0], 0), percent(utterances[-1], -1)
    assert [first[0], first.max(), first[-1]] == pytest.approx([100, 140, 125], abs=0.3)
    assert last[200:] == pytest.approx(70)
    later = [hz for u in utterances for _, hz in u.pitch][1:]
    assert later == sorted(later, reverse=True)


def test_the_papers_statement_of_one_word_has_every_level():
    [utterance] = planned("Mâine.", intonation="paper")
    assert [hz / 2 for _, hz in utterance.pitch] == pytest.approx([100, 140, 125, 70, 70])


@pytest.mark.parametrize(
    ("text", "word"), [("Unde mergi mâine?", 0), ("De unde vii?", 1), ("Ana, unde ești?", 0)]
)
def test_the_papers_question_word(text, word):
    utterance = planned(text, intonation="paper")[-1]
    asking = percent(utterance, word)
    assert [asking[0], asking.max(), asking[-1]] == pytest.approx([100, 160, 100], abs=0.5)
    assert percent(utterance, -1) == pytest.approx(100)


@pytest.mark.parametrize("intonation", ["natural", "paper"])
@pytest.mark.parametrize("words", ["Vine mama mâine", "Ai terminat", "Da"])
def test_a_yes_no_question_ends_higher_than_a_statement(intonation, words):
    [asked], [told] = (planned(words + mark, intonation=intonation) for mark in "?.")
    assert asked.pitch[-1][1] > 220
    assert told.pitch[-1][1] < 170


def test_a_question_word_takes_the_peak_and_the_end_falls():
    [utterance] = planned("Unde merge mama mâine?")
    assert percent(utterance, 0).max() > 125 > percent(utterance, 2).max()
    assert percent(utterance, -1)[-1] < 85


def test_a_name_after_a_question_word_does_not_make_it_rise():
    assert [utterance.pitch[-1][1] < 170 for utterance in planned("Unde mergi, Ana?")] == [True, True]


def test_a_question_word_inside_a_yes_no_question_does_not_ask():
    assert planned("Știi unde merge mama?")[-1].pitch[-1][1] > 220


def test_a_comma_rises():
    first, _ = planned("Dacă vine mama, plecăm.")
    assert percent(first, -1)[-1] > percent(first, -1).min() + 15


def test_an_exclamation_peaks_on_its_last_word():
    [exclaimed], [told] = planned("Vine mama mâine!"), planned("Vine mama mâine.")
    assert percent(exclaimed, -1).max() > percent(told, -1).max() + 15


def test_pitch_rises_through_stressed_vowels_before_the_last():
    [utterance] = planned("Marina cumpără lămâi amare.")
    at_bounds = np.interp(times_s(utterance), *zip(*utterance.pitch, strict=True))
    rises = [at_bounds[i + 1] - at_bounds[i] for i, phone in enumerate(utterance.phones) if phone.stressed]
    assert len(rises) == 4
    assert min(rises[:3]) > 5
    assert rises[3] < -5


def test_the_natural_contour_is_smooth_and_within_the_voices_range():
    text = (
        "Ce? Da! Tu vii azi, nu? Cine, el? Am zis: <emphasis level='strong'>stop</emphasis> acum (chiar așa)…"
    )
    for utterance in planned(text):
        assert all(140 <= hz <= 285 for _, hz in utterance.pitch)
        for (early_s, early), (late_s, late) in itertools.pairwise(utterance.pitch):
            assert abs(late - early) / (late_s - early_s) < 601


def test_flat_is_the_median():
    assert {hz for u in planned("Unde mergi, Ana?", intonation="flat") for _, hz in u.pitch} == {200}
