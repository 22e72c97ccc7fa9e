import numpy as np
from scipy.signal import fftconvolve

from romvox.dsp.denoise import echo_strength, remove_echo, remove_noise
from romvox.dsp.filters import rumble
from romvox.dsp.spectra import mel_spectra_db
from speech import RATE, snr_db
from spoken_corpus import SENTENCES, spoken

SOUNDING = np.arange(16 * RATE) % 3200 < 1920  # syllables of 120 ms, 80 ms apart
DRY = np.random.default_rng(0).normal(size=len(SOUNDING)) * SOUNDING
ROOM = np.append(1, np.random.default_rng(1).normal(0, 0.03, 6000) * np.exp(-np.arange(6000) / 900))
LIVE = fftconvolve(DRY, ROOM)[: len(DRY)]


def test_hum_rumble_and_hiss_go_and_the_speech_stays():
    speech, rate, _ = spoken(SENTENCES[1])
    times_s = np.arange(len(speech)) / rate
    hum = sum(0.01 * np.sin(2 * np.pi * hz * times_s) for hz in (20, 50, 100, 150))
    noisy = speech + hum + 0.05 + np.random.default_rng(0).normal(0, 0.005, len(speech))
    cleaned = remove_noise(noisy - rumble(noisy, rate, 55, "mean"), rate)
    pause = slice(-int(0.15 * rate), -int(0.05 * rate))
    assert cleaned[pause].std() < noisy[pause].std() / 7
    assert snr_db(speech, cleaned) > snr_db(speech, noisy - 0.05) + 6


def test_speech_whose_noise_is_too_faint_to_hear_is_left_as_it_was():
    speech, rate, _ = spoken(SENTENCES[1])
    faint = speech + np.random.default_rng(0).normal(0, 0.0003, len(speech))
    assert np.array_equal(faint, remove_noise(faint, rate))


def test_digital_silence_around_a_take_does_not_hide_its_noise():
    speech, rate, _ = spoken(SENTENCES[1])
    noisy = speech + np.random.default_rng(0).normal(0, 0.005, len(speech))
    cleaned = remove_noise(np.pad(noisy, rate), rate)[rate:-rate]
    assert cleaned[-int(0.15 * rate) : -int(0.05 * rate)].std() < 0.002


def test_a_take_whose_pauses_were_gated_to_silence_keeps_its_speech():
    times_s = np.arange(8000) / 16000
    vowel = sum(np.sin(2 * np.pi * hz * times_s) for hz in (200, 400, 600)) * (0.1 + 0.1 * times_s)
    gated = np.pad(vowel, 4000)
    assert snr_db(gated, remove_noise(gated, 16000)) > 35


def contrast_db(samples):
    return 20 * np.log10(samples[SOUNDING].std() / samples[~SOUNDING].std())


def test_a_dry_corpus_is_left_alone():
    assert echo_strength([mel_spectra_db(DRY, RATE)]) == 0


def test_the_gaps_between_syllables_come_back_in_a_live_room():
    strength = echo_strength([mel_spectra_db(LIVE, RATE)])
    assert contrast_db(remove_echo(LIVE, RATE, strength)) > contrast_db(LIVE) + 4
