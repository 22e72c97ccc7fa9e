from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from acoustics import RATE, band_db, utterance
from romvox.errors import RomvoxError
from romvox.formant.engine import KlattEngine
from romvox.formant.features.controller import FeatureEngine
from romvox.formant.klatt import synthesiser
from romvox.formant.klatt.synthesiser import synthesise
from romvox.formant.quality import PRESETS
from romvox.text.language import load_language
from romvox.utterance import Phone, Utterance
from romvox.voices import load_voice

ENGINE = KlattEngine()


@pytest.mark.parametrize(("preset", "ceiling_hz"), [("male", 5000), ("female", 5500)])
@pytest.mark.parametrize("vowel", "aeiouəɨ")
def test_praat_finds_steady_vowels_within_five_per_cent_of_their_targets(vowel, preset, ceiling_hz):
    parselmouth = pytest.importorskip("parselmouth")
    quality = PRESETS[preset]
    # At a woman's pitch Praat follows a harmonic, so her formants are sounded at a man's.
    samples = KlattEngine(quality=quality).render(utterance(f"_ ˈ{vowel} _", 0.3, PRESETS["male"].f0_hz))
    track = parselmouth.Sound(samples.astype(float), RATE).to_formant_burg(maximum_formant=ceiling_hz)
    for number in (1, 2):
        measured = np.median([track.get_value_at_time(number, t) for t in np.linspace(0.38, 0.5, 13)])
        target = ENGINE.controller.tables.targets[vowel].value(f"F{number}") * quality.formant_scale
        assert measured == pytest.approx(target, rel=0.05)


def test_every_phone_of_the_language_is_audible_between_pauses():
    phones = load_language("ro").phones
    assert phones <= ENGINE.speaker.phones
    for phone in phones - {"_"}:
        assert 0.005 < np.abs(ENGINE.render(utterance(f"_ {phone} _"))).max() < 0.9, phone


def voice_onset_time_s(stop):
    explained = ENGINE.explain(utterance(f"_ {stop} ˈa"))
    burst = next(segment for segment in explained.segments if segment.label.endswith("burst"))
    return np.argmax(explained.frames["AV"] > 0) * explained.frames.step_s - burst.start_s


def test_voice_onset_time_grows_towards_the_back_and_voiced_stops_lead():
    p, t, k = map(voice_onset_time_s, "ptk")
    assert 0.005 < p < t < k < 0.05
    assert all(voice_onset_time_s(stop) < -0.05 for stop in "bdg")


def test_a_stop_is_silence_and_then_a_burst_whose_spectrum_tells_its_place():
    def highness(stop):
        samples = ENGINE.render(utterance(f"_ {stop} _ _"))
        assert not samples[: round(0.19 * RATE)].any()
        return band_db(samples, 3000, 7000) - band_db(samples, 500, 2200)

    assert highness("t") > max(highness("p"), highness("k")) + 4


@pytest.mark.parametrize(("text", "closures"), [("ˈa r ˈa", 1), ("_ r ˈa", 2), ("ˈa r _", 2)])
def test_r_is_a_tap_between_vowels_and_a_trill_beside_a_pause(text, closures):
    level = ENGINE.frames(utterance(text))["AV"][24:48]
    dips = (level[1:-1] < level.max() - 8) & (level[1:-1] > 0)
    assert np.count_nonzero(np.diff(dips.astype(int)) == 1) == closures


@pytest.mark.parametrize("duration_s", [0, 0.0001, 0.003, 0.0123, 3])
def test_phones_of_any_length_give_exactly_that_many_samples(duration_s):
    said = utterance("k r ˈa tʃ ʲ t", duration_s)
    samples = ENGINE.render(said)
    assert samples.dtype == np.float32 and len(samples) == round(said.duration_s * RATE)


def test_an_empty_utterance_and_a_lone_pause_are_silent():
    assert len(ENGINE.render(Utterance("ro", (), ()))) == 0
    assert not ENGINE.render(Utterance("ro", (Phone("_", 0.5),), ())).any()


def test_the_pitch_follows_the_utterance():
    said = Utterance("ro", (Phone("a", 1.0),), ((0.0, 100.0), (1.0, 200.0)))
    marks = ENGINE.closures_s(said)
    assert 1 / np.diff(marks) == pytest.approx(100 + 100 * marks[:-1], rel=0.02)


def test_threads_get_the_same_samples():
    engine, said = KlattEngine(), utterance("_ s a l ˈu t | r o m ˈɨ n e _")
    with ThreadPoolExecutor(4) as pool:
        assert all((samples == ENGINE.render(said)).all() for samples in pool.map(engine.render, [said] * 8))


def test_explain_gives_the_frames_that_are_spoken_and_the_rules_behind_them():
    said = utterance("k ˈu l i")
    explained = ENGINE.explain(said)
    assert (synthesise(explained.frames, ENGINE.settings) == ENGINE.render(said)).all()
    assert [s.label for s in explained.segments] == ["k.closure", "k.burst", "k.release", "u", "l", "i"]
    fired = {(firing.phone, firing.kind) for firing in explained.firings}
    assert {(0, "coarticulation"), (1, "transition"), (2, "fuzzy")} <= fired and (1, "fuzzy") not in fired


def test_what_cannot_be_spoken_is_named():
    with pytest.raises(RomvoxError, match="no phone 'Q'"):
        ENGINE.render(utterance("a Q"))
    with pytest.raises(RomvoxError, match="duration"):
        ENGINE.render(utterance("a", -1))
    with pytest.raises(RomvoxError, match="unknown language 'xx'"):
        KlattEngine("xx")


@pytest.mark.parametrize("plain_loop", [None, "cut_spans"])
def test_every_controller_speaks_the_same_where_indices_have_32_bits(monkeypatch, plain_loop):
    quality, said = PRESETS["breathy"], utterance("_ s t r ˈa | h o n i _")
    engines = [KlattEngine(code, quality=quality) for code in ("ro", "el")]
    engines.append(FeatureEngine("ro", load_voice(kind="mapping"), precision=0.7, quality=quality))
    wide = [engine.render(said) for engine in engines]

    def narrowed(function):
        return lambda *args, **options: np.asarray(function(*args, **options)).astype(np.int32)

    for name in ("searchsorted", "argsort", "argmax", "argmin", "flatnonzero"):
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))
    monkeypatch.setattr(np, "nonzero", lambda a, found=np.nonzero: tuple(np.int32(found(a))))
    monkeypatch.setattr(np, "intp", np.int32)
    if plain_loop:
        monkeypatch.setattr(synthesiser, f"_{plain_loop}", getattr(synthesiser, plain_loop))
    for engine, samples in zip(engines, wide, strict=True):
        assert engine.render(said) == pytest.approx(samples, abs=1e-5)
