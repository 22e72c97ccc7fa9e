import numpy as np
import pytest
from scipy.linalg import solve_toeplitz

from romvox.dsp.lpc import cycle_filters, levinson
from speech import FORMANTS, RATE, vowel


def test_a_cycles_filter_is_stable_and_has_the_formants():
    poles = np.roots(cycle_filters(vowel(110), np.array([4000.0]), np.array([RATE / 110]), 18)[0])
    assert np.abs(poles).max() < 1
    for centre_hz, _ in FORMANTS[:3]:
        assert np.abs(np.angle(poles) * RATE / (2 * np.pi) - centre_hz).min() < 40


def test_the_recursion_solves_the_normal_equations():
    samples = np.convolve(np.random.default_rng(0).normal(size=500), [1, 0.6, -0.3])
    correlations = np.correlate(samples, samples, "full")[len(samples) - 1 :][:9]
    wanted = np.append(1, -solve_toeplitz(correlations[:-1], correlations[1:]))
    assert levinson(correlations[None])[0] == pytest.approx(wanted, abs=1e-5)
