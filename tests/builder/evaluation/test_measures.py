import numpy as np
import pytest

from romvox_builder.evaluation import measures
from romvox_builder.evaluation.measures import loudness_db, match_loudness

TIME = np.arange(measures.RATE) / measures.RATE


def vowel(f0_hz, formants_hz=(600, 1200, 2600)):
    harmonics = np.arange(f0_hz, 7000, f0_hz)
    gains = sum(1 / (1 + ((harmonics - centre) / 150) ** 2) for centre in formants_hz)
    return 0.05 * gains @ np.cos(2 * np.pi * harmonics[:, None] * TIME)


def level(f0_hz):
    return np.pad(np.full(160, float(f0_hz)), 20)


@pytest.mark.parametrize("factor", [0.66, 1.5])
def test_envelope_distortion_sees_moved_formants_but_not_pitch_or_level(factor):
    def distortion(samples):
        return measures.envelope_distortion(samples, vowel(130), level(130 * factor), factor)

    assert distortion(3 * vowel(130 * factor)) < 1
    assert distortion(vowel(130 * factor, (690, 1380, 2990))) > 2


@pytest.mark.parametrize("f0_hz", [70, 233])
@pytest.mark.parametrize("ratio_db", [5, 15, 25])
def test_hnr_is_the_ratio_at_which_noise_was_added(f0_hz, ratio_db):
    clean = vowel(f0_hz)
    noise = np.random.default_rng(0).standard_normal(len(clean)) * clean.std() * 10 ** (-ratio_db / 20)
    assert measures.harmonics_to_noise(clean + noise, level(f0_hz * 1.01)) == pytest.approx(ratio_db, abs=1.5)


def test_a_frame_that_lost_its_voicing_is_off_pitch():
    semitone = 2 ** (1 / 12)
    error, on_pitch = measures.pitch_errors(
        np.array([100, 100 * semitone, 0, 90]), np.array([100, 100, 100, 0, 100])
    )
    assert (error, on_pitch) == (pytest.approx(50), 25)


def test_silence_has_no_scores():
    assert measures.pitch_errors(np.zeros(3), np.zeros(3)) == (None, None)
    assert measures.harmonics_to_noise(TIME * 0, np.zeros(200)) is None
    assert measures.envelope_distortion(TIME * 0, TIME * 0, np.zeros(200), 1.5) is None


def test_pesq_falls_with_noise_and_passes_over_silence():
    pytest.importorskip("pesq")
    speech = np.pad(vowel(130) * np.sin(2 * np.pi * TIME) ** 2, 4000)
    noisy = speech + 0.02 * np.random.default_rng(0).standard_normal(len(speech))
    assert measures.pesq_score(speech, speech) > 4.5 > 3 > measures.pesq_score(noisy, speech)
    assert measures.pesq_score(0 * speech, speech) is None


def test_matched_sounds_are_equally_loud_whatever_their_pauses_and_do_not_clip():
    click = 0.01 * vowel(100)
    click[500] = 0.2
    sounds = match_loudness(
        [(samples, 16000) for samples in (9 * vowel(100), np.pad(vowel(100), 16000), click)]
    )
    assert np.ptp([loudness_db(samples, 16000) for samples in sounds]) < 0.01
    assert np.abs(sounds[0]).max() == pytest.approx(np.abs(sounds[1]).max(), rel=0.02)
    assert max(np.abs(samples).max() for samples in sounds) < 1
