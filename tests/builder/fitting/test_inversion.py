from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
import soxr

from romvox import Synthesizer
from romvox.formant.features.controller import FeatureEngine
from romvox.formant.features.tables import BACK, FRICATED, HIGH, STRIDENT, VOICED
from romvox.formant.klatt.frames import STEP_S
from romvox.formant.quality import PRESETS
from romvox.io.audio.read import read_audio
from romvox.voices import load_voice
from romvox_builder.fitting.formants import track_recording
from romvox_builder.fitting.inversion import MAX_SPEED, HeardFormants, find_movements, invert, model_logs

MAPPING = load_voice(kind="mapping")
RATE = 16_000
WHISPER = replace(MAPPING.quality, whisper=True)
NOISE = np.random.default_rng(1).normal(0, 0.1, RATE)


@pytest.mark.parametrize("quality", [MAPPING.quality, PRESETS["male"]])
def test_high_and_back_are_recovered_from_our_own_vowels_and_glides(quality):
    engine = FeatureEngine("ro", MAPPING, quality=quality)
    (utterance,) = Synthesizer(engine="features", quality=quality).utterances("Ei iau o oaie a ei.")
    true = engine.controller.articulator.tracks(utterance)
    found = invert(engine.render(utterance), RATE, MAPPING).trajectories
    voiced = np.flatnonzero(true[VOICED] > 0.5)
    for feature in (HIGH, BACK):
        assert np.corrcoef(true[feature, voiced], found.tracks[feature, voiced])[0, 1] > 0.95
    assert found.formant_scale == pytest.approx(quality.formant_scale, abs=0.04)


def test_a_brief_tracking_error_is_ignored_and_a_jump_is_slowed():
    true = np.repeat([[0.7, 0.05, 0], [0.2, 0.6, 0]], 60, axis=0)
    logs = model_logs(true, MAPPING)
    logs[20:22, 1] -= 0.7
    found = find_movements(HeardFormants(logs, np.ones(120)), MAPPING, 1.0)
    assert np.abs(found - true)[np.r_[:45, 75:120], :2].max() < 0.1  # to follow the error would take 0.7
    assert np.abs(np.diff(found, axis=0)).max() <= MAX_SPEED * STEP_S + 1e-6


def test_unvoiced_stretches_are_copied_as_noise():
    synthesizer = Synthesizer(engine="features")
    found = invert(synthesizer.speak("_ 50\na 150\ns 200\na 150\n_ 50", markup="pho"), RATE, MAPPING)
    assert found.trajectories.tracks[[VOICED, FRICATED, STRIDENT], 60].tolist() == [0, 1, 1]


def test_a_copy_of_natural_speech_keeps_its_formants_with_fewer_jumps(shared_data):
    samples, rate = read_audio(min((shared_data / "recordings/rss/audio").iterdir()))
    copy = invert(samples, rate, MAPPING).trajectories.speak(MAPPING)
    heard, again = (
        track_recording(*sound).frequencies_hz[:, :2] for sound in ((samples, rate), (copy, RATE))
    )
    count = min(len(heard), len(again))
    assert np.nanmedian(np.abs(again[:count] / heard[:count] - 1), axis=0).max() < 0.1
    before, after = ((np.abs(np.diff(np.log(tracks), axis=0)) > 0.1).sum() for tracks in (heard, again))
    assert after < before


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        (np.zeros(RATE), "silent"),
        (np.full(RATE, 0.3), "silent"),
        (np.zeros(0), "silent"),
        (NOISE, "no voiced speech"),
        (np.sin(2 * np.pi * 50 * np.arange(RATE) / RATE) / 10 + NOISE / 100, "no voiced speech"),
        (np.sin(2 * np.pi * 440 * np.arange(RATE) / RATE) / 2, "no voiced speech"),
        (Synthesizer(engine="features").speak("s 500\nʃ 500\nh 300", markup="pho"), "no voiced speech"),
        (Synthesizer(engine="features", quality=WHISPER).speak("Oaia e a lui Ion."), "no voiced speech"),
        (NOISE[:20], "no voiced speech"),
        (Synthesizer(engine="klatt", quality=PRESETS["whisper"]).speak("Ana are mere."), "no voiced speech"),
    ],
)
def test_silent_or_unvoiced_input_is_refused_and_nothing_is_written(cli, tmp_path, samples, cause):
    soundfile.write(tmp_path / "in.wav", samples, RATE)
    cli("invert", tmp_path / "in.wav", "-o", tmp_path / "out").assert_refused("in.wav", cause)
    assert not (tmp_path / "out").exists()


def test_the_command_writes_trajectories_that_give_its_copy_again(cli, tmp_path):
    recording, table = tmp_path / "a<b.wav", tmp_path / "a<b-features.tsv"
    soundfile.write(recording, soxr.resample(Synthesizer(engine="klatt").speak("Aia."), RATE, 8000), 8000)
    assert cli("invert", recording, "-o", tmp_path).status == 0
    assert "a<b.wav" in "".join(ElementTree.parse(table.with_suffix(".svg")).getroot().itertext())
    assert cli("features", "render", table, "-o", tmp_path / "again.wav").status == 0
    copy, again = (soundfile.read(path)[0] for path in (table.with_suffix(".wav"), tmp_path / "again.wav"))
    assert np.corrcoef(copy, again)[0, 1] > 0.99
    cli("invert", recording, "-o", tmp_path).assert_refused("may have been edited")
    cli("invert", recording, "-o", recording).assert_refused("would overwrite the recording")


@pytest.mark.parametrize(
    ("name", "start", "others"),
    [("x.png", b"\x89PNG", "tsv wav"), ("x.flac", b"fLaC", "svg tsv"), ("x.csv", b"FORMAT,1", "svg wav")],
)
def test_the_extension_chooses_the_format_of_one_of_the_three_files(cli, tmp_path, name, start, others):
    Synthesizer(engine="klatt").save("Aia.", tmp_path / "in.wav")
    assert cli("invert", tmp_path / "in.wav", "-o", tmp_path / name).status == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    assert {path.name for path in tmp_path.glob("x.*")} == {name, *(f"x.{end}" for end in others.split())}
