"""librosa is the independent reference. It takes seconds to import, so only this file uses it."""

import numpy as np
import pytest
from scipy.fft import next_fast_len

from romvox.dsp.spectra import (
    BANDS,
    HOP_S,
    OVERLAP,
    WINDOW_S,
    StftFilter,
    band_edges_hz,
    cepstra,
    deltas,
    level_db,
    mel_spectra_db,
)
from speech import RATE, hiss, snr_db, vowel

librosa = pytest.importorskip("librosa")


def speech(rate):
    """A gliding vowel over a little noise, so that no band is empty."""
    samples = vowel((110, 220), 0.4, rate)
    return samples + np.random.default_rng(0).normal(0, 0.003, len(samples))


def reference_mel_db(samples, rate):
    width = round(WINDOW_S * rate)
    size, window = next_fast_len(width, real=True), np.hanning(width)
    padded = np.pad(samples, size)
    # Our frames are centred between hops, and at 22,050 Hz a hop is not a whole number of samples.
    centres = np.rint((np.arange(int(len(samples) / rate / HOP_S)) + 0.5) * HOP_S * rate).astype(int)
    starts = centres + size - width // 2 - (size - width) // 2
    power = librosa.feature.melspectrogram(
        y=np.concatenate([padded[start : start + size] for start in starts]),
        sr=rate,
        n_fft=size,
        hop_length=size,
        win_length=width,
        window=window,
        center=False,
        n_mels=BANDS,
        fmin=80,
        fmax=min(10_000, rate / 2),
        htk=True,
        norm=None,
    )
    return librosa.power_to_db(power, ref=size * (window @ window) / 2, amin=1e-30, top_db=None).T


@pytest.mark.parametrize("rate", [8000, 22_050, 48_000])
def test_the_bands_lie_on_librosas_mel_scale(rate):
    wanted = librosa.mel_frequencies(BANDS + 2, fmin=80, fmax=min(10_000, rate / 2), htk=True)
    assert band_edges_hz(rate) == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize("rate", [8000, 16_000, 22_050, 44_100])
def test_mel_spectra_are_librosas(rate):
    assert np.abs(mel_spectra_db(speech(rate), rate) - reference_mel_db(speech(rate), rate)).max() < 1e-3


def test_cepstra_are_librosas_mfccs():
    wanted = librosa.feature.mfcc(S=reference_mel_db(speech(RATE), RATE).T, n_mfcc=18).T / np.sqrt(BANDS)
    assert np.abs(cepstra(mel_spectra_db(speech(RATE), RATE), 18) - wanted).max() < 1e-4


def test_deltas_are_librosas():
    features = cepstra(mel_spectra_db(speech(RATE), RATE), 18)
    wanted = librosa.feature.delta(features.astype(float), width=5, axis=0, mode="nearest")
    assert np.abs(deltas(features) - wanted).max() < 1e-5


@pytest.mark.parametrize("rate", [16_000, 22_050])
def test_the_stft_and_its_inverse_are_librosas(rate):
    samples = speech(rate)
    ours = StftFilter(samples, rate)
    size = 2 * (len(ours.frequencies_hz) - 1)
    hop = size // OVERLAP
    theirs = librosa.stft(samples, n_fft=size, hop_length=hop, pad_mode="reflect")
    # Ours has further frames beyond either end.
    shared = slice(OVERLAP // 2, OVERLAP // 2 + theirs.shape[1])
    assert np.abs(ours.spectra[shared] - theirs.T).max() < 1e-6 * np.abs(theirs).max()
    assert ours.frequencies_hz == pytest.approx(librosa.fft_frequencies(sr=rate, n_fft=size))
    assert ours.times_s[shared] == pytest.approx(librosa.times_like(theirs, sr=rate, hop_length=hop))

    gains = np.random.default_rng(1).random(ours.spectra.shape, np.float32)
    wanted = librosa.istft(theirs * gains[shared].T, hop_length=hop, length=len(samples))
    assert snr_db(wanted[size:-size], ours.filtered(gains)[size:-size]) > 120


def test_unit_gains_give_the_samples_back():
    samples = np.random.default_rng(0).normal(size=1234)
    assert snr_db(samples, StftFilter(samples, 16000).filtered(np.float32(1))) > 100


def test_the_bands_sum_to_the_mean_square():
    samples = hiss(2.0)
    power = np.mean(10 ** (level_db(mel_spectra_db(samples, RATE)) / 10))
    assert power == pytest.approx(np.mean(samples**2), rel=0.02)
