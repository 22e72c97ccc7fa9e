import numpy as np
import pytest
import soundfile

from romvox.io.praat import format_pitch_tier
from speech import RATE, middle, pitch_hz, vowel


@pytest.fixture(autouse=True)
def _recording(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("in.flac", np.column_stack([2.4 * vowel(150)] * 2), RATE)


def test_a_loud_stereo_file_is_shifted_without_clipping(cli):
    run = cli("shift", "in.flac", "-o", "out.wav", "--pitch", 0.5, "--duration", 2)
    output, rate = soundfile.read("out.wav")
    assert (run.status, rate, len(output)) == (0, RATE, RATE)
    assert pitch_hz(middle(output)) == pytest.approx(75, rel=0.02)
    assert np.abs(output).max() < 0.995 and "quieter" in run.stderr


def test_a_pitch_tier_is_followed(cli, tmp_path):
    (tmp_path / "tier").write_text(format_pitch_tier([0.2], [190], 0.5), encoding="utf-16")
    assert cli("shift", "in.flac", "-o", "out.wav", "--pitch-tier", "tier", "--hard-cut").status == 0
    assert pitch_hz(middle(soundfile.read("out.wav")[0])) == pytest.approx(190, rel=0.02)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--pitch 2.6", "0.4 to 2.5"),
        ("--pitch nan", "0.4 to 2.5"),
        ("--duration 0.2", "0.25 to 4"),
        ("--engine klatt", "td-psola"),
        ("--pitch-tier absent", "absent"),
        ("--hard-cut --engine lpc", "romvox engine"),
        ("-o absent/out.wav", "absent/out.wav"),
    ],
)
def test_a_bad_request_is_refused(cli, tmp_path, options, cause):
    cli("shift", "in.flac", "-o", "out.wav", *options.split()).assert_refused(cause)
    assert not (tmp_path / "out.wav").exists()
