import numpy as np

from romvox_builder.voice.clean import ShortTime, remove_noise, remove_rumble
from spoken_corpus import SENTENCES, spoken


def snr_db(clean, other):
    return 10 * np.log10(np.sum(clean**2) / np.sum((clean - other) ** 2))


def test_hum_rumble_and_hiss_go_and_the_speech_stays():
    speech, rate, _ = spoken(SENTENCES[1])
    times_s = np.arange(len(speech)) / rate
    hum = sum(0.01 * np.sin(2 * np.pi * hz * times_s) for hz in (20, 50, 100, 150))
    noisy = speech + hum + 0.05 + np.random.default_rng(0).normal(0, 0.005, len(speech))
    cleaned = remove_noise(remove_rumble(noisy, rate), rate)
    pause = slice(-int(0.15 * rate), -int(0.05 * rate))
    assert cleaned[pause].std() < noisy[pause].std() / 8
    assert snr_db(speech, cleaned) > snr_db(speech, noisy - 0.05) + 6


def test_clean_speech_is_left_nearly_as_it_was():
    speech, rate, _ = spoken(SENTENCES[1])
    assert snr_db(speech, remove_noise(speech, rate)) > 35


def test_digital_silence_around_a_take_does_not_hide_its_noise():
    speech, rate, _ = spoken(SENTENCES[1])
    noisy = speech + np.random.default_rng(0).normal(0, 0.005, len(speech))
    cleaned = remove_noise(np.pad(noisy, rate), rate)[rate:-rate]
    assert cleaned[-int(0.15 * rate) : -int(0.05 * rate)].std() < 0.001


def test_unit_gains_give_the_samples_back():
    samples = np.random.default_rng(0).normal(size=1234)
    assert snr_db(samples, ShortTime(samples, 16000).filtered(np.float32(1))) > 100


def test_a_take_whose_pauses_were_gated_to_silence_keeps_its_speech():
    times_s = np.arange(8000) / 16000
    vowel = sum(np.sin(2 * np.pi * hz * times_s) for hz in (200, 400, 600)) * (0.1 + 0.1 * times_s)
    gated = np.pad(vowel, 4000)
    assert snr_db(gated, remove_noise(gated, 16000)) > 35
