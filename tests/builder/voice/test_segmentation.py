import numpy as np
import pytest

from romvox_builder.voice.segmentation import BEFORE_VOICING_S, Segmentation, from_voicing


@pytest.mark.parametrize(
    ("symbol", "voiced_s", "start_s"),
    [
        ("u", 0.15, 0.15 - BEFORE_VOICING_S),
        ("u", 0.05, 0.1),
        ("u", 0.28, 0.1),
        ("s", 0.15, 0.1),
    ],
    ids=["late voicing", "early voicing", "whispered", "voiceless"],
)
def test_a_vowel_after_a_pause_starts_with_its_voicing(symbol, voiced_s, start_s):
    found = Segmentation(("_", symbol), (False, False), np.array([0, 0.1, 0.3]), np.zeros(2))
    assert from_voicing(found, np.arange(voiced_s, 0.3, 0.005)).bounds_s == pytest.approx([0, start_s, 0.3])
