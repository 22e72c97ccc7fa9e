import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acoustics import RATE, band_db, noise_share, slope_db, spectrum, utterance
from romvox.errors import RomvoxError
from romvox.formant.engine import KlattEngine
from romvox.formant.klatt import synthesiser
from romvox.formant.klatt.frames import PARAMETERS, Frames, amplitude
from romvox.formant.klatt.sources import LF_CLOSURE
from romvox.formant.klatt.synthesiser import KlattSettings, closures_s, fluttered_f0, synthesise
from romvox.formant.quality import PRESETS, SOURCES, UPDATES


def steady(settings=synthesiser.DEFAULT_SETTINGS, **values):
    return synthesise(Frames.steady(0.5, **values), settings)


def test_default_frames_are_silent_and_last_as_long_as_asked():
    assert steady().tolist() == [0] * (RATE // 2)
    assert len(synthesise(Frames.steady(0.5, AV=60), KlattSettings(sample_rate=11_025), length=123)) == 123


@pytest.mark.parametrize("source", ["AV", "AH", "AF"])
def test_levels_are_in_decibels(source):
    loud, soft = (steady(AB=60, **{source: level}).std() for level in (60, 50))
    assert 20 * np.log10(loud / soft) == pytest.approx(10, abs=0.01)


def test_voicing_is_periodic_and_noise_is_not():
    assert noise_share(steady(AV=60)) < 1e-6
    assert noise_share(steady(AH=60)) > 0.8


@pytest.mark.parametrize("number", range(2, 7))
def test_each_parallel_resonator_puts_the_noise_at_its_formant(number):
    hz, power = spectrum(steady(AF=60, **{f"A{number}F": 60, f"B{number}F": 100}))
    assert hz[power.argmax()] == pytest.approx(PARAMETERS[f"F{number}"].default, abs=80)


def test_the_bypass_is_flat():
    noise = steady(AF=60, AB=60)
    assert band_db(noise, 500, 2500) == pytest.approx(band_db(noise, 5000, 7000), abs=1)


def test_the_nasal_zero_cuts_a_notch_and_its_pole_adds_a_peak():
    oral, nasal = steady(AV=60), steady(AV=60, FNP=900, FNZ=1100)
    assert band_db(nasal, 1080, 1120) < band_db(oral, 1080, 1120) - 10
    assert band_db(nasal, 880, 920) > band_db(oral, 880, 920) + 6


def test_parallel_voicing_sets_each_formants_level():
    weak, strong = (steady(AV=60, A1V=60, A3V=level) for level in (48, 60))
    assert band_db(strong, 2450, 2550) - band_db(weak, 2450, 2550) == pytest.approx(12, abs=1)
    assert band_db(strong, 450, 550) == pytest.approx(band_db(weak, 450, 550), abs=1)


def test_tilt_is_the_loss_at_three_kilohertz():
    loss = band_db(steady(AV=60), 2980, 3020) - band_db(steady(AV=60, TL=20), 2980, 3020)
    assert loss == pytest.approx(20, abs=0.3)


def test_the_sources_differ_in_shape_but_little_in_loudness():
    sounds = [steady(KlattSettings(source=source), AV=60) for source in SOURCES if source != "mixed"]
    assert np.ptp([20 * np.log10(sound.std()) for sound in sounds]) < 8
    assert (np.corrcoef(sounds)[np.triu_indices(len(sounds), 1)] < 0.99).all()


def glottal_slope(source="klglott88", **values):
    """The source alone, at 50 Hz: 320 samples a cycle, of which 160 are open."""
    frames = Frames.steady(0.08, **{"AV": 60, "F0": 50, "OQ": 50} | values)
    samples = np.zeros(1280, np.float32)
    synthesiser._add_voicing(samples, frames, amplitude(frames["AV"]), KlattSettings(source=source))
    return samples


def test_half_diplophonia_delays_every_other_pulse_by_a_quarter_period_and_halves_it():
    plain, doubled = glottal_slope(), glottal_slope(DI=50)
    pair = np.r_[plain[:320], np.zeros(80), plain[:240] / 2]
    assert doubled == pytest.approx(np.tile(pair, 2), abs=1e-6)


def test_full_diplophonia_leaves_every_other_pulse():
    assert glottal_slope(DI=100) == pytest.approx(np.tile(np.r_[glottal_slope()[:320], np.zeros(320)], 2))


@pytest.mark.parametrize("quotient", [100, 200, 500])
def test_the_speed_quotient_is_the_rise_of_the_lf_pulse_over_its_fall(quotient):
    slope = glottal_slope("lf", SQ=quotient)[:320]
    rise, closure = slope.cumsum().argmax() + 1, LF_CLOSURE * 160
    assert 100 * rise / (closure - rise) == pytest.approx(quotient, rel=0.04)
    assert abs(slope.sum()) < 1e-4 and slope.cumsum().min() > -0.01


def test_the_speed_quotient_may_change_from_cycle_to_cycle():
    changing = glottal_slope("lf", SQ=[150] * 8 + [400] * 8)
    assert (changing[:640] == glottal_slope("lf", SQ=150)[:640]).all()
    assert (changing[640:] == glottal_slope("lf", SQ=400)[640:]).all()


def test_the_mixed_source_is_klglott88_with_breath_and_the_impulse_without():
    mixed = glottal_slope("mixed", AH=[40] * 8 + [0] * 8)
    assert (mixed == np.r_[glottal_slope()[:640], glottal_slope("impulse")[640:]]).all()


def test_atv_sets_the_level_of_a_peak_at_the_tracheal_pole():
    none, weak, strong = (steady(AV=60, A1V=50, FTP=2100 if db else 550, ATV=db) for db in (0, 48, 60))
    assert band_db(weak, 2050, 2150) > band_db(none, 2050, 2150) + 15
    assert band_db(strong, 2050, 2150) - band_db(weak, 2050, 2150) == pytest.approx(12, abs=1)
    hz, power = spectrum(steady(AV=60, FTP=2100, ATV=60))
    assert hz[power.argmax()] == 2100


@pytest.mark.parametrize("levels", [{"A1V": 50}, {"ANV": 50, "ATV": 50}])
def test_parallel_voicing_warns_of_exactly_the_parameters_that_it_leaves_out(levels):
    usual = {"AV": 55, "AF": 40, **dict.fromkeys(["A2F", "A3F", "A4F", "A5F", "A6F"], 40)}
    usual |= dict.fromkeys(["A1V", "A2V", "A3V", "A4V"], 50) | levels
    plain = synthesise(Frames.steady(0.03, **usual))
    for name, parameter in PARAMETERS.items():
        warnings = []
        frames = Frames.steady(0.03, **usual | {name: parameter.default + 20})
        is_ignored = (synthesise(frames, report=warnings.append) == plain).all()
        assert [name in warning for warning in warnings] == [True] * int(is_ignored), name


def test_flutter_follows_the_malay_papers_equation():
    frames = Frames.steady(1, F0=120, FL=50)
    t = np.arange(len(frames)) * 0.005
    drift = (50 / 50) * (120 / 100) * sum(np.sin(2 * np.pi * hz * t) for hz in (12.7, 7.1, 4.7))
    assert fluttered_f0(frames) == pytest.approx(120 + drift, abs=1e-3)


def test_periods_are_not_rounded_to_whole_samples():
    assert np.diff(closures_s(Frames.steady(0.2, AV=60, F0=233))) == pytest.approx(1 / 233)


def test_a_pulse_finishes_past_the_end_of_its_segment_with_its_own_formants():
    frames = Frames.steady(0.1, AV=60, F0=80)
    plain = synthesise(frames)
    frames["F2"][8:] = 2200  # at 40 ms, in the cycle from 37.5 to 50 ms
    for updates, changes_at in (("pitch", 800), ("fixed", 640)):
        assert np.flatnonzero(synthesise(frames, KlattSettings(updates=updates)) != plain)[0] == changes_at


@pytest.mark.parametrize("rate", [11_025, 22_050, 48_000])
def test_the_spectrum_keeps_its_balance_at_any_sample_rate(rate):
    assert slope_db(steady(KlattSettings(sample_rate=rate), AV=60), rate) == pytest.approx(
        slope_db(steady(AV=60)), abs=3
    )


@pytest.mark.parametrize("updates", UPDATES)
def test_moving_formants_make_no_blast_at_a_high_sample_rate(updates):
    frames = KlattEngine().frames(utterance("m a l u i j a z u"))
    low, high = (
        synthesise(frames, KlattSettings(sample_rate=rate, updates=updates)) for rate in (RATE, 48_000)
    )
    assert np.abs(high).max() < 1.3 * np.abs(low).max() < 0.9


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("AV", 200, "AV must be from 0 to 80, not 200"),
        ("B1", 0, "B1 must be from 30"),
        ("F0", np.nan, "F0 must be from 20 to 2000, not nan"),
        ("F5", 0, "F5 must be from 100"),
        ("F3", 8000, "F3 is 8000 Hz, but must be below half the sample rate"),
        ("FNZ", 9000, "FNZ is 9000 Hz"),
    ],
)
def test_a_bad_value_is_refused_with_its_frame(name, value, cause):
    frames = Frames.steady(0.1, AV=60)
    frames[name][3] = value
    with pytest.raises(RomvoxError, match=rf"frame 4 \(at 0.015 s\): {cause}"):
        synthesise(frames)


def test_a_loud_result_is_turned_down_and_a_blast_is_refused():
    assert np.abs(steady(AV=76)).max() == pytest.approx(synthesiser.CEILING)
    with pytest.raises(RomvoxError, match="too loud"):
        steady(AV=60, F1=3000, F2=3000, F3=3000, F4=3000)


@given(st.integers(0, 2**32 - 1), st.sampled_from([8000, RATE, 48_000]), st.sampled_from(UPDATES))
def test_any_frames_in_range_give_bounded_samples_or_an_error(seed, rate, updates):
    random = np.random.default_rng(seed)
    frames = Frames.steady(0.05, AV=60, F4=3500, F5=0, F6=0)
    for name in random.choice(list(PARAMETERS), 6):
        frames[name] = random.uniform(PARAMETERS[name].low, min(PARAMETERS[name].high, rate / 2), len(frames))
    try:
        samples = synthesise(frames, KlattSettings(sample_rate=rate, updates=updates), report=[].append)
    except RomvoxError as error:
        assert "too loud" in str(error)
    else:
        assert np.abs(samples).max() <= 1


@pytest.mark.parametrize(
    ("preset", "rate", "parallel", "source"),
    [("male", RATE, 0, "klglott88"), ("breathy", 11_025, 0, "lf"), ("male", RATE, 55, "mixed")],
)
@pytest.mark.parametrize("updates", UPDATES)
def test_the_compiled_loops_match_their_references(monkeypatch, preset, rate, parallel, source, updates):
    pytest.importorskip("romvox.formant.klatt._synthesiser")
    engine = KlattEngine(quality=PRESETS[preset], sample_rate=rate)
    frames = engine.frames(utterance("_ z a m k i _", 0.06, 137))
    frames["A1V"] = frames["A2V"] = frames["ATV"] = parallel
    if source != "klglott88":
        frames["DI"] = np.linspace(0, 100, len(frames))
    if source == "lf":
        frames["SQ"] = np.linspace(100, 500, len(frames))
    settings = KlattSettings(sample_rate=rate, source=source, updates=updates)
    fast = synthesise(frames, settings)
    for name in ("glottal_pulses", "cut_spans", "add_noise", "cascade", "parallel"):
        assert getattr(synthesiser, f"_{name}") is not getattr(synthesiser, name)
        monkeypatch.setattr(synthesiser, f"_{name}", getattr(synthesiser, name))
    assert np.abs(synthesise(frames, settings) - fast).max() < 1e-4 * np.abs(fast).max()
