import io

import numpy as np
import soundfile

from romvox.io.audio.pcm import quantise, to_pcm16, to_ulaw


def test_samples_round_to_the_nearest_level_and_clip():
    samples = [0, 0.5, -0.5, 1, -1, 7, -7, 0.6 / 32768, -0.6 / 32768, 0.4 / 32768, np.inf]
    assert to_pcm16(samples).tolist() == [0, 16384, -16384, 32767, -32768, 32767, -32768, 1, -1, 0, 32767]


def test_the_compiled_loop_agrees_with_its_reference():
    halves = np.arange(-50, 50) / 65536
    samples = np.concatenate([np.random.default_rng(0).normal(0, 0.6, 10_001), halves]).astype(np.float32)
    expected = np.empty(len(samples), np.int16)
    quantise(samples, expected)
    assert np.array_equal(to_pcm16(samples), expected)


def test_ulaw_codes_are_those_of_libsndfile():
    levels = np.arange(-32767, 32768).astype(np.int16)
    reference = io.BytesIO()
    soundfile.write(reference, levels, 8000, "ULAW", format="RAW")
    assert to_ulaw(levels / 32768).tobytes() == reference.getvalue()
