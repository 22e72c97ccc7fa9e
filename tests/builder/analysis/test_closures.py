import numpy as np
import pytest

from romvox.io.audio.read import read_audio
from romvox_builder.analysis.closures import find_closures
from speech import RATE, closure_times, syllables, vowel


@pytest.mark.parametrize(("f0_hz", "rate"), [((80, 120), 16_000), ((240, 170), 44_100), (130, 8000)])
@pytest.mark.parametrize("polarity", [1, -1])
def test_each_closure_is_found_within_a_tenth_of_a_period(f0_hz, rate, polarity):
    found = find_closures(polarity * vowel(f0_hz, rate=rate) + 0.2, rate).closures / rate
    true = closure_times(f0_hz, 0.5)
    inside = found[(found > true[0] - 0.002) & (found < true[-1] + 0.002)]
    assert inside == pytest.approx(true, abs=0.1 / np.min(f0_hz))


def test_unvoiced_sound_parts_the_stretches():
    assert set(find_closures(syllables(), RATE).stretches) == {0, 1}


@pytest.mark.parametrize("name", ["jmk_arctic_a0002", "ksp_arctic_a0002"])
def test_real_cycles_hold_one_closure_each(shared_data, name):
    samples, rate = read_audio(shared_data / f"recordings/arctic/{name}.flac")
    marks = np.loadtxt(shared_data / f"recordings/arctic/{name}.gci")
    held = np.diff(
        np.searchsorted(find_closures(samples, rate).closures / rate, (marks[1:] + marks[:-1]) / 2)
    )
    assert np.mean(held[marks[2:] - marks[:-2] < 0.03] == 1) >= 0.97
