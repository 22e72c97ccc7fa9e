import numpy as np
from scipy.signal import fftconvolve

from romvox.dsp.spectra import mel_spectra_db
from romvox_builder.voice.echo import echo_strength, remove_echo

RATE = 16000
SOUNDING = np.arange(16 * RATE) % 3200 < 1920  # syllables of 120 ms, 80 ms apart
DRY = np.random.default_rng(0).normal(size=len(SOUNDING)) * SOUNDING
ROOM = np.append(1, np.random.default_rng(1).normal(0, 0.03, 6000) * np.exp(-np.arange(6000) / 900))
LIVE = fftconvolve(DRY, ROOM)[: len(DRY)]


def contrast_db(samples):
    return 20 * np.log10(samples[SOUNDING].std() / samples[~SOUNDING].std())


def test_a_dry_corpus_is_left_alone():
    assert echo_strength([mel_spectra_db(DRY, RATE)]) == 0


def test_the_gaps_between_syllables_come_back_in_a_live_room():
    strength = echo_strength([mel_spectra_db(LIVE, RATE)])
    assert contrast_db(remove_echo(LIVE, RATE, strength)) > contrast_db(LIVE) + 4
