import numpy as np

from romvox.languages.ro.network import load_network

NETWORK = load_network("diacritics")


def rows_of(*words):
    return NETWORK.read([NETWORK.vector([f"w{word}"]) for word in words])


def test_a_trait_that_was_never_met_adds_nothing():
    assert np.array_equal(NETWORK.vector(["wcasa", "no such trait"]), NETWORK.vector(["wcasa"]))
    assert not NETWORK.vector([]).any()


def test_a_word_is_judged_by_both_sides():
    middle = rows_of("o", "casa", "mare")[1]
    assert not np.allclose(middle, rows_of("la", "casa", "mare")[1])
    assert not np.allclose(middle, rows_of("o", "casa", "lui")[1])
