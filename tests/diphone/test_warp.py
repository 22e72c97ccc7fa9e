import numpy as np
import pytest

from romvox.diphone.warp import timing_rules, warp_units


def warped(symbol, wanted):
    """Fit a phone whose recorded halves are samples 0 to 30 and 100 to 190."""
    starts, ends = np.array([[0.0, 100.0]]), np.array([[30.0, 190.0]])
    return warp_units(np.array([0.0, wanted]), timing_rules((symbol,)), starts, ends)


def test_a_stop_keeps_its_release_at_its_own_speed():
    warp = warped("t", 140)
    assert (warp.starts[2], warp.ends[3]) == (100, 190)
    assert (warp.ends - warp.starts)[2:] == pytest.approx(np.diff(warp.bounds)[2:])


def test_a_lengthened_stop_lengthens_only_its_closure():
    assert np.diff(warped("t", 400).bounds[::2]) == pytest.approx([310, 90])


def test_a_vowel_changes_length_in_its_middle():
    warp = warped("a", 240)
    speeds = (warp.ends - warp.starts) / np.diff(warp.bounds)
    assert speeds[[0, 3]] == pytest.approx(1)
    assert (speeds[1:3] < 0.5).all()
