import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.io.audio.read import read_audio
from romvox_builder.analysis.decomposition import decompose
from romvox_builder.voice.cutting import excerpt, joined, margin
from speech import snr_db
from spoken_corpus import SENTENCES, spoken


@pytest.fixture(scope="module")
def recording():
    samples, rate, _ = spoken(SENTENCES[2])
    return samples, decompose(samples, rate)


@given(st.lists(st.tuples(st.integers(0, 35_000), st.integers(100, 6000)), min_size=1, max_size=3))
def test_stored_excerpts_rebuild_their_stretch_of_the_recording(recording, spans):
    samples, speech = recording
    whole, origins = joined([excerpt(speech, start, start + length) for start, length in spans])
    assert (np.diff(whole.closures) > 0).all()
    for (start, length), origin in zip(spans, origins + margin(speech.sample_rate), strict=True):
        assert snr_db(samples[start : start + length], whole.waveform(origin, origin + length)) > 60


def test_real_recordings_survive_decomposition_and_storage(shared_data):
    samples, rate = read_audio(min((shared_data / "recordings" / "rss" / "audio").iterdir()))
    speech = decompose(samples, rate)
    assert snr_db(samples, speech.waveform()) > 90
    assert (
        snr_db(samples, excerpt(speech, 0, len(samples)).waveform(margin(rate), margin(rate) + len(samples)))
        > 60
    )
