import dataclasses

import numpy as np
import pytest

from romvox.diphone.plan import Grains, Plan, Pulses
from romvox.diphone.techniques import TECHNIQUES, load_technique
from romvox.dsp.lpc import cycle_filters
from romvox.errors import RomvoxError
from romvox_builder.analysis.decompose import decompose
from speech import FORMANTS, RATE, middle, pitch_hz, snr_db, syllables, vowel


@pytest.mark.parametrize("name", TECHNIQUES)
def test_distant_stored_cycles_render_at_the_planned_pitch(name):
    parts = decompose(syllables(), RATE)
    responses = dataclasses.replace(
        parts.responses,
        samples=np.rint(parts.responses.samples * 2**15).astype(np.int16),
        scales=parts.responses.scales / 2**15,
    )
    cycles = np.tile(np.array([10, len(responses) - 10, -1], np.int32), (40, 1))
    weights = np.tile(np.array([0.7, 0.3, 0], np.float32), (40, 1))
    pulses = Pulses(np.arange(40) * 100.0, np.full(40, 100, np.float32), cycles, weights)
    plan = Plan(4000, pulses, Grains(np.zeros((0, 5), np.int64), np.zeros(0, np.float32)))
    stored = load_technique(name, dataclasses.replace(parts, responses=responses))(plan)
    assert pitch_hz(middle(stored)) == pytest.approx(160)
    assert snr_db(load_technique(name, parts)(plan), stored) > 25


def test_an_unknown_technique_is_refused():
    with pytest.raises(RomvoxError, match="td-psola"):
        load_technique("wsola", decompose(np.zeros(1), RATE))


def test_a_cycles_filter_is_stable_and_has_the_formants():
    poles = np.roots(cycle_filters(vowel(110), np.array([4000.0]), np.array([RATE / 110]), 18)[0])
    assert np.abs(poles).max() < 1
    for centre_hz, _ in FORMANTS[:3]:
        assert np.abs(np.angle(poles) * RATE / (2 * np.pi) - centre_hz).min() < 40
