import numpy as np
import pytest

from romvox.dsp.spectra import BANDS
from romvox_builder.voice.measurement import PROBES, PhoneTokens


@pytest.fixture
def phones():
    return ("_", "a", "m", "s")


@pytest.fixture
def tokens():
    """Twelve takes of "_ s a m a _", all alike and faultless. Token 8 is an "a", and token 9 an "m"."""
    phone = np.tile(np.array([0, 3, 1, 2, 1, 0], np.int16), 12)
    count, bands = len(phone), np.arange(BANDS)
    spectra_db = np.array([0 * bands - 60, bands * -0.8 - 5, bands * -1.3 - 8, bands - 50], np.float32)[phone]
    voiced = np.repeat(np.isin(phone, [1, 2])[:, None], 2, axis=1).astype(float)
    return PhoneTokens(
        take=np.arange(count, dtype=np.int32) // 6,
        phone=phone,
        before=np.roll(phone, 1),
        after=np.roll(phone, -1),
        stressed=np.zeros(count, np.int8),
        times_s=0.1 * (np.arange(count) % 6)[:, None, None] + np.array([[0, 0.05], [0.05, 0.1]]),
        duration_s=np.full(count, 0.1),
        misfit=np.full(count, 0.4),
        spectrum_db=spectra_db,
        probes_db=np.repeat(spectra_db[:, None], len(PROBES), axis=1),
        edges_db=np.tile(spectra_db[:, None, None], (1, 2, 2, 1)),
        f0_hz=200 * voiced,
        voiced=voiced,
        irregularity=np.zeros((count, 2)),
        edge_f0_hz=np.full((count, 2, 2), 200.0),
    )
