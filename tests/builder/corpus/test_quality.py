import numpy as np
import pytest

from romvox_builder.corpus.quality import check_audio

RATE = 16000
TIME = np.arange(2 * RATE) / RATE
NOISE = np.random.default_rng(0).standard_normal(len(TIME))
SYLLABLES = np.maximum(np.sin(2 * np.pi * 2 * TIME), 0)
SPEECH = 0.1 * SYLLABLES * sum(np.sin(2 * np.pi * 131 * k * TIME) / k for k in range(1, 9)) + 1e-4 * NOISE


@pytest.mark.parametrize(
    "samples", [SPEECH, SPEECH + 0.3, SPEECH / np.abs(SPEECH).max(), SPEECH[1000:1500] / 500]
)
def test_clean_speech_passes_with_an_offset_at_full_scale_or_cut_short(samples):
    assert check_audio(samples, RATE) == []


@pytest.mark.parametrize(
    ("samples", "cause", "skipped"),
    [
        (SPEECH[:0], "too short", True),
        (np.tile(SPEECH, 61), "too long", True),
        (np.full(RATE, 0.2), "silent", True),
        (0.1 * NOISE, "no speech", True),
        (SPEECH + 0.02 * NOISE, "noisy", False),
        (SPEECH / 40, "very quiet", False),
        (SPEECH.clip(-0.12, 0.12), "clipping", False),
        ((100 * SPEECH).clip(-1, 1), "clipping", True),
    ],
)
def test_a_fault_is_named_and_only_a_grave_one_costs_the_recording(samples, cause, skipped):
    assert [(cause in text, lost) for text, lost in check_audio(samples, RATE)] == [(True, skipped)]
