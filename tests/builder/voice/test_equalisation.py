import numpy as np
import pytest

from romvox.dsp.spectra import BANDS
from romvox_builder.voice.equalisation import Equaliser, phone_gains_db
from speech import RATE, hiss


@pytest.mark.parametrize(
    ("rows", "error_db"),
    [
        (slice(6, 12), np.full(BANDS, 6.0)),
        (slice(8, 9), np.full(BANDS, 6.0)),
        (slice(6, 18), np.linspace(-15, 15, BANDS)),
    ],
    ids=["loud take", "loud phone", "another microphone"],
)
def test_what_strays_from_the_usual_is_pulled_back(tokens, phones, rows, error_db):
    tokens.take[12:] -= 1
    tokens.spectrum_db[rows] += error_db
    gains_db = phone_gains_db(tokens, phones)
    assert np.std(error_db + gains_db[8]) <= 0.7 * np.std(error_db) + 1e-3
    assert np.linalg.norm(error_db + gains_db[8]) < 0.8 * np.linalg.norm(error_db)
    assert np.abs(gains_db[18:]).max() < 0.01


@pytest.mark.parametrize("rows", [slice(6, 12), slice(8, 9)], ids=["take", "phone"])
def test_an_ordinary_difference_of_timbre_is_left_alone(tokens, phones, rows):
    tokens.spectrum_db[rows] += np.linspace(-4, 4, BANDS)
    assert phone_gains_db(tokens, phones).std(axis=1).max() < 1e-3


def test_an_equaliser_applies_its_gains_and_fades_its_silences():
    gains_db, silences_s = np.full((1, BANDS), 6.02, np.float32), np.array([[0.6, 1.0]])
    samples = hiss(1.0)
    output = Equaliser(0.0, np.array([0.5]), gains_db, silences_s, 100.0, -1.0).apply(samples, RATE)
    assert output[1000:9000] == pytest.approx(-2 * samples[1000:9000], abs=1e-3)
    assert output[12_000:13_600].std() < 0.01 * samples.std()
