import numpy as np
import pytest
from scipy import signal

from romvox.diphone.techniques import TECHNIQUES
from romvox.dsp.filters import without_rumble
from romvox.errors import RomvoxError
from romvox_builder.shift import PitchContour, shift
from speech import RATE, harmonics_db, hiss, middle, pitch_hz, snr_db, syllables, vowel


@pytest.mark.parametrize("engine", TECHNIQUES)
@pytest.mark.parametrize(("pitch", "duration"), [(0.4, 4), (0.66, 1), (1.5, 0.6), (2.5, 1)])
def test_pitch_and_length_change_independently_and_loudness_stays(engine, pitch, duration):
    samples = vowel(130)
    output = shift(samples, RATE, pitch=pitch, duration=duration, engine=engine)
    assert len(output) == round(duration * len(samples))
    assert pitch_hz(middle(output)) == pytest.approx(130 * pitch, rel=0.02)
    assert 0.5 < middle(output).std() / middle(samples).std() < 2


@pytest.mark.parametrize("engine", ["romvox", "td-psola"])
def test_factors_of_one_give_the_recording_back(engine):
    assert snr_db(without_rumble(syllables(), RATE), shift(syllables(), RATE, engine=engine)) > 50


@pytest.mark.parametrize("pitch", [0.66, 1.5])
def test_new_harmonics_lie_nearer_the_true_envelope_than_td_psolas(pitch):
    true = harmonics_db(vowel(140 * pitch), 140 * pitch)
    ours, theirs = (
        np.std(harmonics_db(shift(vowel(140), RATE, pitch=pitch, engine=engine), 140 * pitch) - true)
        for engine in ("romvox", "td-psola")
    )
    assert ours < min(1.5, theirs)


def test_a_contour_replaces_the_pitch():
    contour = PitchContour(np.array([0.29, 0.31]), np.array([100, 180]))
    output = shift(vowel((110, 150), 0.6), RATE, pitch=contour, duration=2)
    assert pitch_hz(output[3200:8000]) == pytest.approx(100, rel=0.02)
    assert pitch_hz(output[11200:16000]) == pytest.approx(180, rel=0.02)


def test_a_contour_too_far_from_the_voice_is_refused():
    with pytest.raises(RomvoxError, match="times the recording's pitch"):
        shift(vowel(120), RATE, pitch=PitchContour(np.zeros(1), np.array([500])))


@pytest.mark.parametrize("voicing", [0, 0.15])
@pytest.mark.parametrize("duration", [2, 4])
def test_a_stretched_fricative_does_not_buzz(voicing, duration):
    murmur = np.sin(2 * np.pi * 128 * np.arange(3200) / RATE)
    output = shift(hiss() + voicing * murmur, RATE, duration=duration)
    noise = signal.sosfilt(signal.butter(6, 2800, "highpass", fs=RATE, output="sos"), middle(output))
    correlations = signal.correlate(noise, noise)[len(noise) - 1 :]
    assert correlations[30:400].max() < 0.2 * correlations[0]
    assert noise.std() == pytest.approx(hiss().std(), rel=0.15)


def test_a_stretched_burst_is_heard_once():
    samples = 0.01 * hiss()
    samples[1600:1640] *= 300
    loud = np.flatnonzero(np.abs(shift(samples, RATE, duration=4)) > 0.02)
    assert np.ptp(loud) < 50


@pytest.mark.parametrize("rate", [8000, 96_000])
def test_an_inverted_clipped_recording_with_an_offset_shifts(rate):
    samples = np.clip(-2 * vowel(150, 0.4, rate), -0.5, 0.5) + 0.3
    output = middle(shift(samples, rate, pitch=0.7))
    assert pitch_hz(output, rate) == pytest.approx(105, rel=0.02)
    assert abs(output.mean()) < 0.02


@pytest.mark.parametrize("engine", TECHNIQUES)
@pytest.mark.parametrize("duration", [0.25, 4])
def test_silence_and_scraps_keep_their_length(engine, duration):
    assert not shift(np.zeros(2000), RATE, duration=duration, engine=engine).any()
    for length in (0, 1, 2, 7, 170, 600):
        output = shift(vowel(200)[2000 : 2000 + length], RATE, pitch=0.4, duration=duration, engine=engine)
        assert len(output) == round(length * duration) and np.isfinite(output).all()
