import numpy as np
import pytest

from romvox.dsp.spectra import BANDS
from romvox_builder.voice.pruning import REJECTED, grade, prune

PAUSE, VOICELESS, VOWEL, NASAL = 6, 7, 8, 9  # tokens of the second take


def graded(tokens, phones):
    return grade(tokens, np.zeros((len(tokens), BANDS), np.float32), phones)


def pruned(tokens, costs, max_bytes=1e9, max_candidates=3):
    return prune(tokens, costs, np.ones((len(tokens), 2)), max_bytes, max_candidates)


def takes_with_sa(kept):
    return np.flatnonzero(kept[1::6, 1] & kept[2::6, 0]).tolist()


@pytest.mark.parametrize(
    ("token", "column", "change"),
    [
        (VOWEL, "duration_s", 0.2),
        (VOWEL, "misfit", 3.0),
        (VOWEL, "voiced", -0.7),
        (VOICELESS, "voiced", 1.0),
        (VOWEL, "irregularity", 0.4),
        (VOWEL, "spectrum_db", -15.0),
        (VOWEL, "spectrum_db", 6 * np.cos(np.arange(BANDS) / 2)),
        (NASAL, "probes_db", -20.0),
        (PAUSE, "edges_db", 20.0),
    ],
    ids=["long", "misaligned", "devoiced", "voiced", "creaky", "weak", "odd", "gap", "breath"],
)
def test_a_fault_makes_a_phone_the_costliest(tokens, phones, token, column, change):
    assert graded(tokens, phones).max() < 0.01
    getattr(tokens, column)[token] += change
    costs = graded(tokens, phones).min(axis=1)
    assert costs.argmax() == token and costs[token] > 0.1


def test_a_phone_that_sounds_like_another_is_doubtful(tokens, phones):
    tokens.probes_db[NASAL] = tokens.probes_db[VOWEL]
    assert graded(tokens, phones)[NASAL].min() > 1


@pytest.mark.parametrize("label", ["y", "q"])
def test_y_and_q_of_another_phone_set_are_graded_as_any_unknown_label(tokens, label):
    tokens.probes_db[NASAL] -= 20
    assert np.array_equal(graded(tokens, ("_", "a", label, "sh")), graded(tokens, ("_", "a", "mm", "sh")))


def test_the_cheapest_candidates_of_a_diphone_are_kept(tokens):
    costs = np.ones((len(tokens), 2))
    costs[np.isin(tokens.take, [4, 7, 9])] = 0.2
    assert takes_with_sa(pruned(tokens, costs)) == [4, 7, 9]


def test_with_little_room_every_diphone_keeps_its_best_candidate(tokens):
    costs = np.ones((len(tokens), 2))
    costs[tokens.take == 5] = 0.2
    kept = pruned(tokens, costs, max_bytes=10)
    assert kept.sum() == kept[tokens.take == 5].sum() == 10


def test_a_candidate_near_the_speakers_pitch_is_preferred(tokens):
    tokens.f0_hz[tokens.take < 4] *= 1.5
    assert min(takes_with_sa(pruned(tokens, np.zeros((len(tokens), 2))))) >= 4


def test_a_candidate_in_a_new_context_is_preferred_to_one_more_of_the_same(tokens):
    tokens.stressed[tokens.take == 11] = 1
    assert 11 in takes_with_sa(pruned(tokens, np.zeros((len(tokens), 2))))


def test_a_rejected_candidate_is_kept_only_when_there_is_no_other(tokens):
    assert len(takes_with_sa(pruned(tokens, np.full((len(tokens), 2), REJECTED)))) == 1


def test_spare_room_goes_to_the_diphone_whose_next_candidate_is_best(tokens):
    costs = np.ones((len(tokens), 2))
    costs[1::6, 1] = 0.2
    assert len(takes_with_sa(pruned(tokens, costs, max_bytes=12))) == 2


def test_with_no_room_each_phone_still_keeps_its_best_halves(tokens):
    costs = np.ones((len(tokens), 2))
    costs[NASAL] = 0.2
    kept = pruned(tokens, costs, max_bytes=0)
    assert kept.sum() == 8 and kept[NASAL].all()


def test_under_a_limit_the_candidates_that_text_uses_are_kept_before_cheaper_ones(tokens):
    costs, uses = np.full((len(tokens), 2), 0.2), np.zeros((len(tokens), 2), np.int64)
    used = np.isin(tokens.take, [3, 8])
    costs[used], uses[used] = 1.0, 5
    kept = prune(tokens, costs, np.ones((len(tokens), 2)), 20, 100, uses)
    assert kept.sum() == kept[used].sum() == 20
