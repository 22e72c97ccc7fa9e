import numpy as np
import pytest

from romvox.dsp import formants
from romvox.formant.klatt.frames import Frames
from romvox.formant.klatt.synthesiser import KlattSettings, synthesise
from romvox_builder.fitting.formants import track_recording


def glide(rate, f0_hz=110):
    frames = Frames.steady(0.6, AV=60, F0=f0_hz, F5=4450 * (rate > 9000), F6=5500 * (rate > 11_000))
    for name, ends in {"F1": (700, 320), "F2": (1100, 2200), "F3": (2400, 2900)}.items():
        frames[name] = np.linspace(*ends, len(frames))
    return frames, synthesise(frames, KlattSettings(sample_rate=rate))


@pytest.mark.parametrize(("rate", "f0_hz"), [(8000, 110), (16_000, 110), (44_100, 190)])
def test_a_glide_is_followed(rate, f0_hz):
    frames, samples = glide(rate, f0_hz)
    truth = np.column_stack([frames[name] for name in ("F1", "F2", "F3")])[10:110]
    errors = np.abs(track_recording(samples, rate).frequencies_hz[10:110] / truth - 1)
    assert (np.median(errors, axis=0) < 0.06).all() and errors.max() < 0.2


def test_the_pitch_track_sets_the_frames_and_where_formants_are_sought():
    frames, samples = glide(16_000)
    f0_hz = np.repeat([110.0, 0.0], 15)
    found = formants.track_formants(samples, 16_000, f0_hz, step_s=0.02).frequencies_hz
    assert found[2:15, 1] == pytest.approx(frames["F2"][8:60:4], rel=0.05)
    assert found.shape == (30, 3) and np.isnan(found[15:]).all()


def test_the_path_passes_over_a_stray_root():
    roots = np.tile([500.0, 1500, 2500, 3500, np.nan], (9, 1))
    roots[4] = 500, 950, 1500, 2500, 3500
    chosen = formants._viterbi(roots, np.where(np.isnan(roots), np.nan, 100), formants.NEUTRAL_HZ)
    assert (np.take_along_axis(roots, chosen, axis=1) == [500, 1500, 2500]).all()


@pytest.mark.parametrize(
    "samples", [np.zeros(0), np.zeros(3), np.zeros(8000), np.random.default_rng(1).normal(size=8000)]
)
def test_silence_and_noise_have_no_formants(samples):
    tracks = track_recording(samples, 16_000)
    assert np.isnan(tracks.frequencies_hz).all() and np.isfinite(tracks.level_db).all()
