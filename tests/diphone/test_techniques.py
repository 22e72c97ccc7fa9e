import dataclasses
import functools
from itertools import combinations

import numpy as np
import pytest

from romvox.diphone.plan import Grains, Plan, Pulses
from romvox.diphone.techniques import TECHNIQUES, load_technique
from romvox.errors import RomvoxError
from romvox_builder.analysis.decomposition import decompose
from romvox_builder.shift import plan_shift
from speech import RATE, harmonics_db, middle, pitch_hz, snr_db, syllables, vowel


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


@functools.cache
def lowered_vowel():
    parts = decompose(vowel(140), RATE)
    return parts, plan_shift(parts, 0.66)


def render(name, parts, plan):
    return load_technique(name, parts)(plan)


@pytest.mark.parametrize(("first", "second"), list(combinations(TECHNIQUES, 2)))
def test_no_two_techniques_give_the_same_samples(first, second):
    assert snr_db(render(first, *lowered_vowel()), render(second, *lowered_vowel())) < 40


def test_only_superposition_plays_the_stored_response_itself():
    parts, _ = lowered_vowel()
    pulse = Pulses(parts.closures[[30]], parts.periods[[30]], np.array([[30]]), np.ones((1, 1), "f"))
    plan = Plan(parts.length, pulse, Grains(np.zeros((0, 5), np.int64), np.zeros(0, "f")))
    response, start = parts.responses.piece(30), parts.responses.starts[30]
    wanted = np.pad(response, (start, parts.length - start - len(response)))
    assert [name for name in TECHNIQUES if snr_db(wanted, render(name, parts, plan)) > 60] == ["romvox"]


def test_lp_psola_keeps_the_formants_better_than_td_psola_and_that_than_concatenation():
    true = harmonics_db(vowel(140 * 0.66), 140 * 0.66)
    lp, td, raw = (
        np.std(harmonics_db(render(name, *lowered_vowel()), 140 * 0.66) - true)
        for name in ("lp-psola", "td-psola", "concat")
    )
    assert lp < td < raw


def test_only_the_vocoder_discards_the_recorded_noise():
    parts = decompose(syllables(), RATE)
    recorded, plan = syllables()[200:1400], plan_shift(parts)
    assert [name for name in TECHNIQUES if snr_db(recorded, render(name, parts, plan)[200:1400]) < 0] == [
        "lpc"
    ]
