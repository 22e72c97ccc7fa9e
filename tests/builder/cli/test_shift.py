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


def test_the_channels_and_the_depth_are_kept_on_request(cli):
    soundfile.write("deep.wav", np.column_stack([vowel(150), -0.25 * vowel(150)]), RATE, "PCM_24")
    assert cli("shift", "deep.wav", "-o", "out.flac", "--pitch", 1.2, "--keep-format").status == 0
    left, right = soundfile.read("out.flac")[0].T
    assert soundfile.info("out.flac").subtype == "PCM_24"
    assert pitch_hz(middle(right)) == pytest.approx(180, rel=0.02)
    assert right.std() / left.std() == pytest.approx(0.25, rel=0.05)


@pytest.mark.parametrize(("flag", "f0_hz"), [("--pitch=0,8", 120), ("--pitch -3st", 126.1)])
def test_standard_input_a_decimal_comma_and_semitones_are_accepted(cli, tmp_path, flag, f0_hz):
    assert (
        cli("shift", "-", "-o", "out.wav", *flag.split(), stdin=(tmp_path / "in.flac").read_bytes()).status
        == 0
    )
    assert pitch_hz(middle(soundfile.read("out.wav")[0])) == pytest.approx(f0_hz, rel=0.02)


def test_a_whisper_is_warned_of(cli):
    soundfile.write("whisper.wav", np.random.default_rng(0).normal(0, 0.05, RATE), RATE)
    assert "no pitch to change" in cli("shift", "whisper.wav", "-o", "out.wav", "--pitch", 1.5).stderr


def test_a_recording_of_many_pieces_keeps_its_length_and_gets_one_pitch(cli):
    soundfile.write("long.wav", np.tile(np.pad(vowel(150), (0, RATE // 2)), 90), RATE)
    assert cli("shift", "long.wav", "-o", "out.wav", "--pitch", 1.2, "--duration", 1.5).status == 0
    vowels = soundfile.read("out.wav")[0].reshape(90, -1)[:, : RATE * 3 // 4]
    assert [pitch_hz(middle(each)) for each in vowels] == pytest.approx([180] * 90, rel=0.02)
