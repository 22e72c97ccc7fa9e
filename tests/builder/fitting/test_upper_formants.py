import numpy as np
import pytest

from romvox.formant.klatt.frames import Frames
from romvox.formant.klatt.synthesiser import KlattSettings, synthesise
from romvox_builder.fitting.upper_formants import phone_spectra_db, upper_formants

RATE, SCALE = 22_050, 1.25
# A woman's vowels, F1 to F6. F4 and F5 lie closer than in a uniform tube, as they do in real voices.
VOWELS = np.array(
    [
        (900, 1550, 3100, 4000, 4900, 7900),
        (400, 2700, 3300, 4300, 5000, 7700),
        (600, 1050, 3250, 3900, 4700, 7500),
    ]
)


def mean_spectrum_db(formants):
    frames = Frames.steady(0.6, AV=40, **{f"F{number}": hz for number, hz in enumerate(formants, 1)})
    frames["F0"] = np.linspace(190, 290, len(frames))
    samples = synthesise(frames, KlattSettings(sample_rate=RATE))
    return phone_spectra_db(samples, RATE, np.linspace(0, 0.6, 13)).mean(axis=0)


@pytest.fixture(scope="module")
def spectra_db():
    return [mean_spectrum_db(vowel) for vowel in VOWELS]


def test_the_crowded_upper_formants_of_a_high_voice_are_told_apart(spectra_db):
    found = upper_formants(spectra_db, VOWELS[:, 1], SCALE, RATE / 2)
    assert found[:, 0] == pytest.approx(VOWELS[:, 2:], rel=0.03)


def test_formants_above_the_recordings_band_are_not_found(spectra_db):
    found = upper_formants(spectra_db, VOWELS[:, 1], SCALE, 4000)
    assert found[:, 0, 0] == pytest.approx(VOWELS[:, 2], rel=0.05)
    assert np.isnan(found[:, :, 1:]).all()
