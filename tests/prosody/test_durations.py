import math
import random
from dataclasses import replace

import pytest

from planning import ROMANIAN, SPEAKER, planned, speech_s
from romvox.prosody.durations import CONTEXT_CLASSES, PLACES, context_class, is_factor
from romvox.prosody.planner import plan
from romvox_builder.voice.durations import fit_durations

TEXT = (
    "Sora mea pune masa seara. Un pisoi mic doarme sub scara casei. Vântul bate peste dealurile satului. "
    "Lumea se adună la malul lacului, apoi pleacă. Copiii desenează un soare mare. Munții sunt departe."
)
SENTENCE = "Locuitorii satului s-au adunat dimineața la malul lacului ca să vadă noile corăbii."


def durations(text, weights=None):
    phones = [phone for u in planned(text, replace(SPEAKER, durations=weights)) for phone in u.phones]
    return [phone.duration_s for phone in phones if phone.symbol != "_"]


def readings(sentences, habit, repeats=12):
    """Make a corpus by a reader whose phones last `habit(phone, phones still to come)` times the table's."""
    noise = random.Random(1)
    for sentence in sentences * repeats:
        sentence = [replace(word, pause_s=0.2 if word.punctuation else None) for word in sentence]
        phones = [phone for u in plan([sentence], SPEAKER) for phone in u.phones if phone.symbol != "_"]
        tempo = noise.uniform(0.8, 1.25)
        measured = [p.duration_s * habit(p, len(phones) - 1 - i) for i, p in enumerate(phones)]
        yield sentence, [duration_s * tempo * noise.lognormvariate(0, 0.1) for duration_s in measured]


def test_a_stressed_vowel_is_longer():
    first, second = durations("cópii mici"), durations("copíi mici")
    assert first[1] > 1.2 * second[1]


def test_the_end_of_a_phrase_is_drawn_out():
    assert durations("Vine mama.")[-1] > 1.3 * durations("Mama vine.")[3]


def test_consonants_shorten_in_a_cluster():
    assert durations("o sparge")[1] < 0.95 * durations("o sapă")[1]


def test_rate_1_is_an_ordinary_reading_speed():
    [sentence] = ROMANIAN.sentences(SENTENCE)
    syllables = sum(len(word.pronunciation.syllables) for word in sentence)
    assert 4.8 < syllables / speech_s(planned(SENTENCE)) < 6.5


@pytest.mark.parametrize(
    ("factor", "changed"),
    [
        ("vowel:first_syllable", "....x......."),
        ("vowel:middle_syllable", "......x....."),
        ("vowel:last_syllable", "........x..."),
        ("any:word_initial", "x..x.....x.."),
        ("nasal:before_stressed_vowel", ".....x...x.."),
        ("a:after_unvoiced_fricative", "............"),
        ("any:phrase_final", "..........xx"),
    ],
)
def test_a_factor_touches_only_the_phones_that_it_names(factor, changed):
    text = "cal lumínă mic"
    pairs = zip(durations(text), durations(text, {factor: 0.7}), strict=True)
    assert "".join("." if old == new else "x" for old, new in pairs) == changed


def test_stored_names_stay_valid():
    stored = (
        "stressed weak word_initial word_medial word_final first_syllable middle_syllable last_syllable "
        "short_word long_word cluster nuclear phrase_final group_final always before_pause after_vowel"
    )
    assert all(is_factor(f"vowel:{condition}") for condition in stored.split())
    assert len(CONTEXT_CLASSES) == 9
    assert set(PLACES) <= set(stored.split())
    assert [context_class("a", True), context_class("dʒ")] == ["stressed_vowel", "voiced_stop"]


def test_unknown_names_and_impossible_weights_are_ignored():
    weights = {"vowel:from_the_future": 3.0, "nonsense": 1.0, "a:always": math.nan, "e:always": math.inf}
    assert durations(SENTENCE, weights) == durations(SENTENCE)


def test_the_fit_learns_a_readers_habit_but_only_a_tenth_of_a_slow_tempo():
    slow_with_long_s = readings(list(ROMANIAN.sentences(TEXT)), lambda p, _: 2.6 if p.symbol == "s" else 2)
    weights = fit_durations(slow_with_long_s, "ro")
    ratios = [new / old for new, old in zip(durations("o masă", weights), durations("o masă"), strict=True)]
    assert 1.18 < ratios[3] / ratios[1] < 1.3  # most of the way from the table to the reader
    assert sum(durations(SENTENCE, weights)) == pytest.approx(1.1 * sum(durations(SENTENCE)), rel=0.04)
    assert all(map(is_factor, weights))


def test_drawled_single_words_do_not_slow_the_words_of_a_sentence():
    words = [s for word in TEXT.replace(",", "").split() if len(word) > 3 for s in ROMANIAN.sentences(word)]
    drawled = readings(words, lambda p, left: 3.5 if left == 0 else 1.6)
    fitted, table = durations(SENTENCE, fit_durations(drawled, "ro")), [1.1 * d for d in durations(SENTENCE)]
    assert sum(fitted) == pytest.approx(sum(table), rel=0.05)
    assert all(0.75 < new / old < 1.35 for new, old in zip(fitted, table, strict=True))


def test_a_closure_lost_in_the_pause_does_not_shorten_stops():
    words = list(ROMANIAN.sentences("Pară. Pom. Pisică. Pâine. Pod. Masă. Lună. Sare. Nor. Apă."))
    corpus = list(readings(words, lambda *_: 1))
    for [word], measured in corpus:
        measured[0] *= 0.3 if word.text[0] == "p" else 1
    assert durations("o apă", fit_durations(corpus, "ro")) == pytest.approx(durations("o apă"), rel=0.08)


def test_misaligned_phones_barely_move_the_fit():
    chance = random.Random(2)
    sentences = list(ROMANIAN.sentences(TEXT))
    corpus = readings(sentences, lambda p, _: chance.choice([0, 12]) if chance.random() < 0.06 else 1)
    assert durations(SENTENCE, fit_durations(corpus, "ro")) == pytest.approx(durations(SENTENCE), rel=0.15)


def test_no_examples_give_the_table():
    assert durations(SENTENCE, fit_durations([], "ro")) == durations(SENTENCE)
