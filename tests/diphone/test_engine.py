from dataclasses import fields, replace

import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st

import romvox
from romvox.diphone import search, selection, superposition
from romvox.diphone.engine import DiphoneEngine
from romvox.phones import SOUNDS
from romvox.utterance import Phone, Utterance

TEXT = "Mâine dimineață mergem la munte cu trenul, dacă nu plouă. Unde ai lăsat umbrela galbenă?"


@pytest.fixture(scope="module")
def voice():
    return romvox.load_voice()


@pytest.fixture(scope="module")
def engine(voice):
    return DiphoneEngine(voice)


def utterance(symbols, duration_s=0.1, f0_hz=220.0):
    return Utterance("ro", tuple(Phone(symbol, duration_s) for symbol in symbols), ((0.0, f0_hz),))


UTTERANCES = st.builds(
    Utterance,
    st.just("ro"),
    st.lists(
        st.builds(
            Phone, st.sampled_from(sorted(SOUNDS)), st.sampled_from([0, 1e-4, 0.02, 0.07, 0.4]), st.booleans()
        ),
        max_size=8,
    ).map(tuple),
    st.lists(st.tuples(st.floats(-1, 2), st.floats(1, 900)), max_size=4).map(sorted).map(tuple),
)


@pytest.mark.parametrize("factor", [0.66, 1, 1.5])
def test_measured_pitch_follows_the_contour_without_clipping(voice, factor):
    cents = []
    for chunk in romvox.Synthesizer(voice, pitch=factor).synthesize(TEXT):
        assert np.abs(chunk.samples).max() < 0.99
        track = parselmouth.Sound(chunk.samples, chunk.sample_rate).to_pitch(0.01, 75, 600)
        measured, wanted = (
            track.selected_array["frequency"],
            np.interp(track.xs(), *np.transpose(chunk.utterance.pitch)),
        )
        cents += list(1200 * np.log2(measured[measured > 0] / wanted[measured > 0]))
    assert len(cents) > 250
    assert np.mean(np.abs(cents) < 50) >= 0.95


def test_pitch_and_rate_are_independent(voice):
    def spoken(**options):
        samples = romvox.Synthesizer(voice, **options).speak(TEXT)
        f0_hz = parselmouth.Sound(samples, voice.sample_rate).to_pitch().selected_array["frequency"]
        return len(samples), np.median(f0_hz[f0_hz > 0])

    length, f0_hz = spoken()
    assert spoken(pitch=1.3) == pytest.approx((length, 1.3 * f0_hz), rel=0.03)
    assert spoken(rate=2) == pytest.approx((length / 2, f0_hz), rel=0.03)


def test_no_pair_of_sounds_is_ever_silence(engine):
    sounds = sorted(set(SOUNDS) - {"_"})
    rate = engine.sample_rate
    for first in sounds:
        samples = engine.render(utterance([symbol for second in sounds for symbol in (first, second)]))
        peaks = np.abs(samples[: len(sounds) * (rate // 5)]).reshape(2 * len(sounds), -1).max(axis=1)
        assert peaks.min() > 1e-3, (first, sounds[peaks.argmin() // 2])


def test_recorded_diphones_are_mostly_used_whole(engine, voice):
    phrases = romvox.Synthesizer(voice).utterances(TEXT)
    rows = np.concatenate([engine.explain(said).units.ravel()[3:-3].reshape(-1, 2) for said in phrases])
    assert np.mean((rows[:, 0] + 1 == rows[:, 1]) & voice.units.continues()[rows[:, 1]]) > 0.8


def test_a_long_pause_is_silent_in_its_middle(engine):
    samples = engine.render(utterance("a_a", 0.5))
    assert not samples[int(0.6 * engine.sample_rate) : int(0.9 * engine.sample_rate)].any()


def test_a_voice_with_no_recorded_pause_still_pauses(voice):
    sounding = voice.units.phone != voice.phones.index("_")
    units = type(voice.units)(*(getattr(voice.units, field.name)[sounding] for field in fields(voice.units)))
    samples = DiphoneEngine(replace(voice, units=units)).render(utterance("_a_"))
    assert samples[2205:4410].any()
    assert not samples[:2000].any()
    assert not samples[4900:].any()


def test_a_stretched_fricative_does_not_buzz(engine):
    samples = engine.render(utterance("_ʃ_", 1.0))[
        int(1.15 * engine.sample_rate) : int(1.85 * engine.sample_rate)
    ]
    correlation = np.correlate(samples, samples[:-600], "valid")
    assert correlation[40:].max() < 0.25 * correlation[0]


def test_blending_smooths_the_joins(voice, engine, monkeypatch):
    def roughness():
        chunks = list(
            romvox.Synthesizer(voice, intonation="flat", pitch=220.5 / voice.f0_hz).synthesize(TEXT)
        )
        samples = np.concatenate([chunk.samples for chunk in chunks])
        return np.sum((samples[100:] - samples[:-100]) ** 2)

    blended = roughness()
    monkeypatch.setattr(superposition, "BLEND_S", 1e-9)
    assert blended < 0.8 * roughness()


@given(UTTERANCES)
def test_any_utterance_gives_its_length_in_bounded_samples(engine, said):
    samples = engine.render(said)
    assert len(samples) == round(said.duration_s * engine.sample_rate)
    assert (np.abs(samples) < 1).all()


@given(UTTERANCES)
def test_the_compiled_loops_agree_with_their_references(engine, said):
    pytest.importorskip("romvox.diphone._superposition")
    fast = engine.explain(said)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(selection, "search", search.viterbi)
        for name in ("warp_units", "place_cycles", "place_noise"):
            patch.setattr(superposition, f"_{name}", getattr(superposition, name))
        slow = engine.explain(said)
    assert fast.units.tolist() == slow.units.tolist()
    assert fast.plan.grains.spans.tolist() == slow.plan.grains.spans.tolist()
    for column in ("times", "periods", "cycles", "weights"):
        assert getattr(fast.plan.pulses, column) == pytest.approx(getattr(slow.plan.pulses, column), abs=1e-4)


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        (utterance(["zz"]), "no phone 'zz'"),
        (utterance("ma", -0.1), "durations"),
        (utterance("ma", float("nan")), "durations"),
        (utterance("ma", 1e9), "durations"),
        (replace(utterance("ma"), pitch=((0.0, float("nan")),)), "pitch"),
    ],
)
def test_an_impossible_utterance_is_refused(engine, said, cause):
    with pytest.raises(romvox.RomvoxError, match=cause):
        engine.render(said)
