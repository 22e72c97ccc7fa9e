import gc
import importlib.util
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

from romvox.errors import RomvoxError
from romvox.io.audio.read import audio_length, open_audio, read_audio, read_spans

pytestmark = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not on PATH")
PICTURE = "-f", "lavfi", "-i", "color=s=16x16:d=1"


@pytest.fixture
def tone(tmp_path):
    soundfile.write(tmp_path / "tone.wav", 0.3 * np.sin(2 * np.pi * 440 * np.arange(48000) / 48000), 48000)
    return tmp_path / "tone.wav"


def hide_pyav(monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name, *rest: None if name == "av" else find(name, *rest)
    )


@pytest.fixture(params=["PyAV", "ffmpeg"])
def _decoder(request, monkeypatch):
    if request.param == "ffmpeg":
        hide_pyav(monkeypatch)
    else:
        pytest.importorskip("av")


def convert(name, *inputs):
    subprocess.run(["ffmpeg", "-v", "error", *inputs, name], check=True)
    return name


@pytest.mark.usefixtures("_decoder")
@pytest.mark.parametrize("suffix", [".m4a", ".aac", ".webm", ".opus", ".wma", ".mp4", ".mkv"])
def test_compressed_audio_and_the_sound_of_a_video_are_read(tone, suffix):
    picture = PICTURE if suffix in (".mp4", ".mkv") else ()
    samples, rate = read_audio(convert(tone.with_name(f"-a: b{suffix}"), *picture, "-i", tone, "-ac", "2"))
    assert len(samples) / rate == pytest.approx(1, abs=0.06)
    assert np.abs(np.fft.rfft(samples, rate)).argmax() == 440


@pytest.mark.usefixtures("_decoder")
@pytest.mark.parametrize(
    "content",
    [
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\ntone.wav\n#EXT-X-ENDLIST\n",
        "ffconcat version 1.0\nfile tone.wav\n",
    ],
)
def test_a_playlist_that_poses_as_audio_is_refused(tone, content):
    tone.with_name("a.m4a").write_text(content)
    with pytest.raises(RomvoxError, match=r"a\.m4a: a playlist"):
        read_audio(tone.with_name("a.m4a"))


@pytest.mark.usefixtures("_decoder")
def test_a_silent_film_and_a_file_cut_short_are_named(tone):
    with pytest.raises(RomvoxError, match="holds no sound"):
        read_audio(convert(tone.with_name("film.mp4"), *PICTURE))
    whole = convert(tone.with_name("a.m4a"), "-i", tone)
    whole.write_bytes(whole.read_bytes()[:2000])
    with pytest.raises(RomvoxError, match=r"a\.m4a: not readable"):
        audio_length(whole)


def test_with_no_decoder_one_line_says_what_to_install(tone, monkeypatch):
    memo = convert(tone.with_name("a.m4a"), "-i", tone)
    hide_pyav(monkeypatch)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(RomvoxError, match="install ffmpeg"):
        read_audio(memo)


def test_spans_may_overlap_and_run_past_the_end(tmp_path):
    ramp = np.arange(200_000) / 2**18
    soundfile.write(tmp_path / "a.wav", ramp, 10_000, "FLOAT")
    with open_audio(tmp_path / "a.wav") as audio:
        parts = list(read_spans(audio, [(1, 8), (7, 7.5), (19, 30)]))
    assert all(map(np.array_equal, parts, [ramp[10_000:80_000], ramp[70_000:75_000], ramp[190_000:]]))


@pytest.mark.parametrize("codec", ["alac", "pcm_u8", "pcm_s16le", "pcm_s24le"])
def test_pyav_gives_every_sample_format_its_true_level(tone, codec):
    pytest.importorskip("av")
    samples, _ = read_audio(convert(tone.with_name("a.mkv"), "-i", tone, "-c:a", codec))
    assert np.allclose(samples, read_audio(tone)[0], atol=0.01)


@pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="counts threads as Linux lists them")
def test_pyav_leaves_no_thread_for_a_forked_worker_to_wait_on(tone):
    pytest.importorskip("av")
    path = convert(tone.with_name("a.m4a"), "-i", tone)
    read_audio(path)
    gc.disable()
    try:
        before = set(Path("/proc/self/task").iterdir())
        read_audio(path)
        assert set(Path("/proc/self/task").iterdir()) <= before
    finally:
        gc.enable()
