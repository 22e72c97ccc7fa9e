import numpy as np
import pytest

from romvox.dsp.spectra import BANDS
from romvox_builder.voice.equalisation import Equaliser, phone_gains_db
from speech import RATE, hiss


@pytest.mark.parametrize("rows", [slice(6, 12), slice(8, 9)], ids=["take", "phone"])
@pytest.mark.parametrize("error_db", [np.full(BANDS, 6.0), np.linspace(-4, 4, BANDS)], ids=["level", "tilt"])
def test_what_strays_from_the_usual_is_pulled_back(tokens, phones, rows, error_db):
    tokens.spectrum_db[rows] += error_db
    gains_db = phone_gains_db(tokens, phones)
    assert np.linalg.norm(error_db + gains_db[8]) < 0.7 * np.linalg.norm(error_db)
    assert np.abs(gains_db[12:]).max() < 0.01


def test_an_equaliser_applies_its_gains_and_fades_its_silences():
    gains_db, silences_s = np.full((1, BANDS), 6.02, np.float32), np.array([[0.6, 1.0]])
    samples = hiss(1.0)
    output = Equaliser(0.0, np.array([0.5]), gains_db, silences_s, 100.0, -1.0).apply(samples, RATE)
    assert output[1000:9000] == pytest.approx(-2 * samples[1000:9000], abs=1e-3)
    assert output[12_000:13_600].std() < 0.01 * samples.std()
