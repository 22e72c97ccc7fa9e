import numpy as np
import pytest

from romvox.dsp.filters import CHUNK_S, high_pass_gain, rumble

RATE = 4000


@pytest.mark.parametrize("padding", ["symmetric", "mean"])
@pytest.mark.parametrize("cutoff_hz", [20, 55])
@pytest.mark.parametrize(("ratio", "kept"), [(0.5, 1 / 257), (1, 1 / 2), (2, 256 / 257), (8, 1)])
def test_a_tone_keeps_its_phase_and_the_stated_gain_across_chunks(padding, cutoff_hz, ratio, kept):
    tone = np.sin(2 * np.pi * ratio * cutoff_hz * np.arange(round(2.5 * CHUNK_S * RATE)) / RATE)
    filtered = tone + 0.3 - rumble(tone + 0.3, RATE, cutoff_hz, padding)
    assert np.abs(filtered - kept * tone)[RATE:-RATE].max() < 1e-3
    assert high_pass_gain(np.array(ratio * cutoff_hz), cutoff_hz) == pytest.approx(kept)


def test_only_mirrored_padding_follows_a_drift_to_the_very_ends():
    drift = np.linspace(-1, 1, RATE)
    assert np.abs(drift - rumble(drift, RATE)).max() < 0.01
    assert np.abs(drift - rumble(drift, RATE, padding="mean")).max() > 0.4
