from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning import ROMANIAN, SPEAKER, gaps_s, planned
from romvox.engine import PLACE_CODES, Performance, Phrasing
from romvox.prosody.cues import PARTS, SYLLABLE_PLACES, TUNES, WORD_CLASSES
from romvox.prosody.habits import ROWS
from romvox.prosody.tables import load_prosody
from romvox.text.word import WordClass

TABLE = load_prosody(ROMANIAN.pack)


def cues_of(text, **options):
    seen = []

    def performer(cues):
        seen.append(cues)
        halves_s = np.repeat(cues.durations_s[:, None] / 2, 2, axis=1)
        return Performance(halves_s, cues.log_pitch, 0, [0] * halves_s.size)

    planned(text, replace(SPEAKER, performer=performer), **options)
    return seen


def test_the_stored_names_cover_the_tables():
    assert set(TUNES) == set(TABLE.tunes)
    assert set(WORD_CLASSES) == {each.value for each in WordClass}
    assert set(ROWS["pauses_s"][1]) == set(TABLE.pauses)
    assert sum(SYLLABLE_PLACES.values()) * len(PARTS) == PLACE_CODES


@given(st.lists(st.sampled_from(["și", "unde", "extraordinar", "pst", "mi-ai", "a", *",?!:()"]), max_size=40))
def test_each_place_has_codes_of_its_own(words):
    ends = np.cumsum(list(SYLLABLE_PLACES.values())) * len(PARTS)
    for cues in cues_of(" ".join(words)):
        assert (np.searchsorted(ends, cues.places, "right") == np.arange(len(ends))).all()


def test_the_codes_that_voices_store_never_change():
    (cues,) = cues_of("Aná are mere.")
    assert cues.places[1].tolist() == [1, 166, 217, 235, 298, 364, 385, 403, 442, 472]


def test_rate_and_pitch_do_not_change_the_cues():
    (plain,) = cues_of("Ana are mere.")
    (other,) = cues_of(
        '<speak>Ana <prosody rate="50%" pitch="+20%">are</prosody> mere.</speak>', rate=2, pitch=2
    )
    assert all(map(np.array_equal, plain, other))


def test_the_end_of_a_question_is_firmer_than_that_of_a_statement():
    (statement,), (question,) = cues_of("Maria vine acasă."), cues_of("Maria vine acasă?")
    assert statement.firmness[1] == 0 < statement.firmness[-2] < 0.5
    assert (question.firmness[1], question.firmness[-2]) == (0, 1)


@pytest.mark.parametrize(("ruled_s", "expected_s"), [(TABLE.pauses[","], 0.33), (0.9, TABLE.pauses[","])])
def test_a_speakers_pause_is_used_unless_the_table_has_changed_since(ruled_s, expected_s):
    pauses_s = np.array([[ruled_s], [0.33]], np.float32).repeat(12, axis=1)
    phrasing = Phrasing(pauses_s, np.zeros((2, 10), np.float32), np.zeros((2, 1), np.float32))
    assert gaps_s(planned("Da, nu", replace(SPEAKER, phrasing=phrasing))) == pytest.approx([expected_s])
