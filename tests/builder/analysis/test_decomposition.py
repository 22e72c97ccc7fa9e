import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.dsp.lpc import cycle_filters
from romvox.errors import RomvoxError
from romvox.io.audio.read import read_audio
from romvox_builder.analysis.closures import Cycles
from romvox_builder.analysis.decomposition import (
    DEFAULT_SETTINGS,
    HARD_CUT,
    DecompositionSettings,
    decompose,
    subtract_responses,
)
from speech import RATE, snr_db, syllables, vowel

SYLLABLES = syllables()
SETTINGS = st.builds(
    DecompositionSettings,
    cut_periods=st.floats(0, 1),
    handover_periods=st.floats(0, 1),
    tail_periods=st.floats(0, 10),
    tail_floor_db=st.floats(-200, 0),
    lpc_order=st.integers(1, 40),
)


def assert_well_formed(parts, samples):
    assert np.abs(parts.waveform() - samples).max(initial=0) < 1e-5
    assert (np.diff(parts.closures) > 0).all() and (np.diff(parts.responses.starts) >= 0).all()
    remainder = parts.remainder
    assert (np.diff(remainder.starts) >= np.diff(remainder.offsets)[:-1]).all()


@given(SETTINGS, st.integers(0, len(SYLLABLES)), st.integers(0, len(SYLLABLES)))
def test_any_excerpt_is_rebuilt_under_any_settings(settings, start, length):
    samples = SYLLABLES[start : start + length]
    assert_well_formed(decompose(samples, RATE, settings), samples)


@given(st.lists(st.lists(st.floats(20, 400), min_size=2, max_size=6), min_size=1, max_size=4))
def test_the_sum_is_exact_wherever_the_marks_are(gaps):
    stretches = np.repeat(np.arange(len(gaps), dtype=np.int32), [len(group) for group in gaps])
    cycles = Cycles(np.cumsum(np.concatenate(gaps)), stretches)
    assert_well_formed(decompose(SYLLABLES, RATE, cycles=cycles), SYLLABLES)


@pytest.mark.parametrize("settings", [DEFAULT_SETTINGS, HARD_CUT])
def test_a_real_recording_is_rebuilt_to_90_db(shared_data, settings):
    samples, rate = read_audio(min((shared_data / "recordings/rss/audio").iterdir()))
    assert snr_db(samples, decompose(samples, rate, settings).waveform()) > 90


def test_a_response_rings_past_the_next_closure_and_dies_away():
    parts = decompose(vowel(200), RATE)
    response = parts.responses.piece(40)
    following = int(parts.closures[41] - parts.responses.starts[40])
    assert 0.001 < np.sum(response[following:] ** 2) / np.sum(response**2) < 0.3
    assert np.abs(response[-8:]).max() < 0.01 * np.abs(response).max()


def test_a_voiced_stretch_leaves_no_remainder():
    assert not decompose(vowel(), RATE).remainder.summed(1600, 6400).any()


def test_a_higher_floor_shortens_the_responses():
    long, short = (decompose(vowel(200), RATE, DecompositionSettings(tail_floor_db=db)) for db in (-80, -15))
    assert len(short.responses.samples) < 0.8 * len(long.responses.samples)


@pytest.mark.parametrize("samples", [np.zeros((100, 2)), np.array([0, np.nan])])
def test_what_is_not_mono_audio_is_refused(samples):
    with pytest.raises(RomvoxError, match="one channel of finite"):
        decompose(samples, RATE)


def test_the_compiled_loop_agrees_with_its_reference():
    loops = pytest.importorskip("romvox_builder.analysis._decomposition")
    starts = np.arange(1000, 5000, 133)
    filters = cycle_filters(vowel(), starts.astype(float), np.full(len(starts), 133.0), 18)
    bounds = starts[:, None] + np.array([0, 133, 200, 600])
    fast_left, plain_left = vowel(), vowel()
    fast = loops.subtract_responses(fast_left, filters, bounds, 1e-4)
    plain = subtract_responses(plain_left, filters, bounds, 1e-4)
    assert np.array_equal(fast[1], plain[1])
    assert np.allclose(fast[0], plain[0], atol=1e-6) and np.allclose(fast_left, plain_left, atol=1e-6)
    with pytest.raises(ValueError, match="inside the signal"):
        loops.subtract_responses(fast_left, filters, bounds + 8000, 1e-4)
