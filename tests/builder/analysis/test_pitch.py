import numpy as np
import pytest

from romvox_builder.analysis.pitch import cheapest_path, track_pitch
from speech import RATE, hiss, vowel


@pytest.mark.parametrize("ends_hz", [(50, 60), (100, 200), (330, 170), (500, 600)])
def test_a_glide_is_followed(ends_hz):
    f0_hz = track_pitch(vowel(ends_hz, 0.6), RATE).f0_hz
    wanted = np.linspace(*ends_hz, len(f0_hz))
    assert np.abs(1200 * np.log2(f0_hz[20:-20] / wanted[20:-20])).max() < 50


def test_noise_and_silence_are_unvoiced():
    assert not track_pitch(np.concatenate([hiss(), np.zeros(2000)]), RATE).f0_hz.any()


def test_hum_in_the_pauses_is_not_voice():
    samples = np.pad(vowel(200), RATE // 2)
    samples += 0.006 * np.sin(2 * np.pi * 380 * np.arange(len(samples)) / RATE)
    f0_hz = track_pitch(samples, RATE).f0_hz
    assert not f0_hz[:90].any() and not f0_hz[-90:].any()
    assert f0_hz[150] == pytest.approx(200, rel=0.01)


@pytest.mark.parametrize("circle", [1.0, np.inf])
def test_the_compiled_search_agrees_with_its_reference(circle):
    loops = pytest.importorskip("romvox_builder.analysis._pitch")
    costs, positions = np.random.default_rng(0).random((2, 200, 6), np.float32)
    positions[:, -1] = np.nan
    arguments = costs, positions, 0.7, 2.0, 0.3, circle
    assert np.array_equal(loops.cheapest_path(*arguments), cheapest_path(*arguments))
