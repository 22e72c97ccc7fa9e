import numpy as np
import pytest

from romvox.diphone import superposition
from romvox.diphone.blending import mix_level_pulses
from romvox.diphone.plan import Grains, Pulses
from romvox.diphone.superposition import (
    delay_filters,
    end_to_end,
    mix_pulses,
    render_grains,
    timing_rules,
    warp_units,
)
from speech import snr_db


def stored_pieces(dtype):
    """Return samples, offsets, starts and scales, read-only as in a voice. One piece is empty, one long."""
    offsets = np.cumsum([0, 90, 0, 5000, 33])
    samples = np.random.default_rng(0).normal(0, 3000, offsets[-1]).astype(dtype)
    arrays = samples, offsets, np.array([-20, 100, 150, 5200]), np.full(4, 1e-4, np.float32)
    for array in arrays:
        array.flags.writeable = False
    return arrays


def one_pulse(time, period, weights):
    return Pulses(
        np.array([time]), np.array([period], "f"), np.arange(len(weights))[None], np.array([weights], "f")
    )


@pytest.mark.parametrize(("dtype", "taps"), [(np.int16, 8), (np.float32, 32)])
def test_the_compiled_loops_agree_with_their_references_past_both_ends(dtype, taps):
    kernel = pytest.importorskip("romvox.diphone._superposition")
    random = np.random.default_rng(1)
    cycles = random.integers(0, 4, (40, 2), np.int32)
    weights = random.random((40, 2), np.float32)
    cycles[::3, 1], weights[::3, 1] = -1, 0
    recorded = np.array([0.3, 100, 170.8, 5210.5]), np.full(4, 80, np.float32)
    pulses = np.sort(random.uniform(-300, 3300, 40)), random.uniform(40, 200, 40).astype("f"), cycles, weights
    spans = np.column_stack([random.integers(-200, high, 60) for high in (3200, 5400, 600, 400, 400)])
    for name, arguments in (
        ("add_pulses", (*recorded, *pulses, delay_filters(taps))),
        ("add_grains", (spans, random.random(60, np.float32))),
    ):
        fast, plain = np.zeros((2, 3000), np.float32)
        getattr(kernel, name)(fast, *stored_pieces(dtype), *arguments)
        getattr(superposition, name)(plain, *stored_pieces(dtype), *arguments)
        assert snr_db(plain, fast) > 100


@pytest.mark.parametrize("mix", [mix_pulses, mix_level_pulses])
def test_a_response_lands_between_samples_and_keeps_its_power_at_a_new_period(mix):
    def ring(centre):
        distances = np.arange(200) - centre
        return np.exp(-((distances / 12) ** 2)) * np.cos(distances)

    output = np.zeros(200, np.float32)
    responses = end_to_end(ring(60.5), np.array([200]))
    mix(output, responses, np.array([60.5]), np.array([50], "f"), one_pulse(110.25, 200, [1]))
    assert snr_db(2 * ring(110.25), output) > 50


def test_a_level_blend_keeps_the_power_that_a_plain_one_cancels():
    noises = np.random.default_rng(0).normal(size=1000)
    responses = end_to_end(noises, np.array([500, 500]))
    plain, level = np.zeros((2, 1500), np.float32)
    for mix, output in ((mix_pulses, plain), (mix_level_pulses, level)):
        mix(output, responses, np.zeros(2), np.full(2, 100, "f"), one_pulse(500.0, 100, [0.5, 0.5]))
    assert np.sum(plain**2) / np.sum(noises**2) == pytest.approx(0.25, rel=0.15)
    assert np.sum(level**2) / np.sum(noises**2) == pytest.approx(0.5, rel=0.15)


def test_a_cycle_that_does_not_exist_is_an_error():
    responses = end_to_end(np.ones(9), np.array([9]))
    with pytest.raises(IndexError):
        mix_pulses(np.zeros(50, "f"), responses, np.zeros(1), np.ones(1, "f"), one_pulse(9.0, 9, [1, 1]))


def test_overlapping_fades_sum_to_one():
    grains = Grains(np.array([[0, 0, 60, 0, 20], [40, 10, 60, 20, 0]]), np.ones(2, "f"))
    assert render_grains(end_to_end(np.ones(100), np.array([100])), grains, 100) == pytest.approx(1)


def warped(symbol, wanted):
    """Fit a phone whose recorded halves are samples 0 to 30 and 100 to 190."""
    starts, ends = np.array([[0.0, 100.0]]), np.array([[30.0, 190.0]])
    return warp_units(np.array([0.0, wanted]), timing_rules((symbol,), {"t"}), starts, ends)


def test_a_stop_keeps_its_release_at_its_own_speed():
    bounds, starts, ends = warped("t", 140)
    assert (starts[2], ends[3]) == (100, 190)
    assert (ends - starts)[2:] == pytest.approx(np.diff(bounds)[2:])


def test_a_lengthened_stop_lengthens_only_its_closure():
    assert np.diff(warped("t", 400)[0][::2]) == pytest.approx([310, 90])


def test_a_vowel_changes_length_in_its_middle():
    bounds, starts, ends = warped("a", 240)
    speeds = (ends - starts) / np.diff(bounds)
    assert speeds[[0, 3]] == pytest.approx(1)
    assert (speeds[1:3] < 0.5).all()
