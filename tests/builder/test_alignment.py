import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox_builder.alignment import Slot, StateChain, by_group, forward_backward

FIRST_MODELS = {"_": 0, "a": 1, "b": 4}
SLOTS = [Slot("_", 0.5), Slot("a"), Slot("_", 0.1), Slot("b"), Slot("_", 0.5)]


def heard(models):
    return np.where(np.arange(7) == np.array(models)[:, None], 1, 1e-4).astype(np.float32)


@pytest.mark.parametrize("pause_frames", [0, 9])
def test_a_pause_between_words_is_found_only_where_it_was_made(pause_frames):
    chain = StateChain.of(SLOTS, FIRST_MODELS)
    found = chain.occupancy(heard([0, 0, 1, 2, 2, 3] + [0] * pause_frames + [4, 5, 6, 6, 6]), np.full(7, 0.5))
    assert by_group(*found, chain.slots, 5).sum(axis=0) == pytest.approx([2, 4, pause_frames, 5, 0], abs=0.05)


def test_a_recording_too_short_for_its_phones_has_no_path():
    assert StateChain.of(SLOTS, FIRST_MODELS).occupancy(heard([1, 2, 3, 4]), np.full(7, 0.5)) is None


def test_a_long_recording_is_followed_within_a_bounded_band():
    chain = StateChain.of([Slot("_", 0.5), *[Slot("a"), Slot("b")] * 200, Slot("_", 0.5)], FIRST_MODELS)
    occupancy, lows = chain.occupancy(heard(np.repeat(chain.models, 2)), np.full(7, 0.5))
    assert occupancy.shape[1] < len(chain.models)
    assert (lows + occupancy.argmax(axis=1)).tolist() == np.repeat(np.arange(len(chain.models)), 2).tolist()


@given(st.integers(0, 999), st.integers(3, 12))
def test_the_compiled_loop_agrees_with_its_reference(seed, width):
    compiled = pytest.importorskip("romvox_builder._alignment")
    random = np.random.default_rng(seed)
    stay, step, leap = random.dirichlet([1, 1, 1], 12).T.copy()
    lows = np.linspace(0, 12 - width, 30).astype(np.int64)
    arguments = (
        random.random((30, 5), np.float32),
        random.integers(0, 5, 12, np.int32),
        stay,
        step,
        leap,
        lows,
        width,
    )
    assert compiled.forward_backward(*arguments) == pytest.approx(forward_backward(*arguments), abs=1e-9)
