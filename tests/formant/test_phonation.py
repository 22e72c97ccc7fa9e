import dataclasses

import numpy as np
import pytest

from acoustics import RATE, band_db, h1_h2_db, noise_share, slope_db, utterance
from romvox.errors import RomvoxError
from romvox.formant.engine import FormantEngine, KlattEngine
from romvox.formant.quality import PRESETS, RANGES, SOURCES, VoiceQuality

RULES = KlattEngine().controller


def engine(**quality):
    return FormantEngine(RULES, "ro", quality=VoiceQuality(**{"flutter": 0} | quality))


def vowel(symbol="ˈa", **quality):
    return engine(**quality).render(utterance(symbol, 0.6))


def rising(values):
    return (np.diff(values) > 0).all()


@pytest.mark.parametrize("source", SOURCES)
def test_a_longer_open_phase_strengthens_the_first_harmonic(source):
    assert rising([h1_h2_db(vowel(source=source, open_quotient=quotient)) for quotient in (30, 50, 70)])


def test_breathiness_adds_noise_and_strengthens_the_first_harmonic():
    sounds = [vowel(breathiness=amount) for amount in (0, 10, 30, 50, 90, 100)]
    shares = [noise_share(sound) for sound in sounds]
    assert rising(shares) and shares[0] < 1e-6 and shares[-1] > 0.4
    assert h1_h2_db(sounds[3]) > h1_h2_db(sounds[0]) + 3


def test_breath_noise_flattens_the_top_of_the_spectrum():
    assert rising([slope_db(vowel(breathiness=amount)) for amount in (30, 60, 100)])


def test_whisper_has_no_pitch_but_keeps_the_vowel():
    assert noise_share(vowel(whisper=True)) > 0.8
    i, u = vowel("ˈi", whisper=True), vowel("ˈu", whisper=True)
    assert slope_db(i) > slope_db(u) + 15
    assert 0.2 < vowel(whisper=True).std() / vowel().std() < 1


def test_diplophonia_doubles_the_period():
    doubled = vowel(diplophonia=30)
    assert noise_share(doubled) > 0.1 and noise_share(doubled, 50) < 1e-6


def test_a_higher_speed_quotient_brightens_the_lf_source_and_is_refused_for_another():
    assert rising([slope_db(vowel(source="lf", speed_quotient=quotient)) for quotient in (120, 200, 400)])
    with pytest.raises(RomvoxError, match="only the lf source"):
        VoiceQuality(speed_quotient=200)


def test_tilt_steepens_the_spectrum():
    assert rising([-slope_db(vowel(tilt_db=tilt)) for tilt in (0, 6, 12, 24)])


def test_flutter_makes_the_pitch_drift_in_proportion():
    drifts = [np.std(1 / np.diff(engine(flutter=f).closures_s(utterance("ˈa", 2)))) for f in (0, 50, 100)]
    assert drifts == pytest.approx([0, 1.5**0.5, 2 * 1.5**0.5], rel=0.06, abs=1e-3)


@pytest.mark.parametrize(("pole_hz", "zero_hz"), [(500, 600), (1300, 1400), (2100, 2300)])
def test_each_tracheal_pair_adds_a_peak_and_a_dip(pole_hz, zero_hz):
    plain, coupled = vowel(), vowel(tracheal=True)
    gains = [
        band_db(coupled, hz - 20, hz + 20) - band_db(plain, hz - 20, hz + 20) for hz in (pole_hz, zero_hz)
    ]
    assert gains[0] > gains[1] + 1.5


def test_the_open_phase_raises_and_damps_the_first_formant():
    frames = engine(open_phase=True).frames(utterance("ˈa"))
    assert frames["DF1"] == pytest.approx(frames["F1"] / 10) and (frames["DB1"] == 400).all()

    def late_ringing(on):
        """What still rings 2.5 to 5 ms after the glottis opens, without the slow swell of the flow."""
        late = vowel("ˈe", open_phase=on, tilt_db=24).reshape(-1, RATE // 100)[30, 40:80]
        return (late - np.polynomial.Polynomial.fit(range(40), late, 2)(np.arange(40))).std()

    assert late_ringing(True) < 0.5 * late_ringing(False)


def test_a_vowel_starts_breathily_after_h_and_then_clears():
    def roughness(samples, start_s):
        return noise_share(samples[round((start_s - 0.1) * RATE) :][: round(0.13 * RATE)])

    breathy, plain = (engine(breathy_onset=on).render(utterance("h ˈa", 0.3)) for on in (True, False))
    assert roughness(breathy, 0.325) > 2 * roughness(plain, 0.325)
    assert roughness(breathy, 0.42) < 1e-4
    assert (engine().render(utterance("s a")) == engine(breathy_onset=False).render(utterance("s a"))).all()


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("rate", [8000, 11_025, 44_100])
def test_the_extremes_of_every_control_speak_at_any_rate(end, rate):
    extreme = VoiceQuality(
        source="lf", tracheal=True, open_phase=True, **{name: ends[end] for name, ends in RANGES.items()}
    )
    for quality in (extreme, dataclasses.replace(extreme, whisper=True), *PRESETS.values()):
        for f0_hz in (10, 900):
            said = utterance("_ s a ʃ i h u m z e c o _", 0.05, f0_hz)
            samples = FormantEngine(RULES, "ro", quality=quality, sample_rate=rate).render(said)
            assert 0.01 < np.abs(samples).max() <= 1


@pytest.mark.parametrize(
    "bad", [{"breathiness": 101}, {"flutter": np.nan}, {"source": "saw"}, {"updates": "x"}]
)
def test_a_control_out_of_range_is_refused(bad):
    with pytest.raises(RomvoxError, match=f"{next(iter(bad))} must be"):
        VoiceQuality(**bad)
