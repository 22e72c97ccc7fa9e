import io
import os
import wave

import numpy as np
import pytest
import soundfile

from romvox import RomvoxError
from romvox.io.audio import wav
from romvox.io.audio.formats import FORMATS
from romvox.io.audio.pcm import to_pcm16
from romvox.io.audio.write import write_audio, write_blocks

RATE = 22050
TONE = (0.5 * np.sin(2 * np.pi * 440 * np.arange(RATE) / RATE)).astype(np.float32)


def peak_hz(samples, sample_rate):
    return np.abs(np.fft.rfft(samples)).argmax() * sample_rate / len(samples)


@pytest.mark.parametrize(
    ("name", "format", "subtype", "sample_rate"),
    [
        ("a.wav", None, "PCM_16", RATE),
        ("a.FLAC", None, "PCM_16", RATE),
        ("a.ogg", None, "VORBIS", RATE),
        ("a.opus", None, "OPUS", 24000),
        ("a.mp3", None, "MPEG_LAYER_III", RATE),
        ("a.wav", "wav-ulaw", "ULAW", 8000),
    ],
)
def test_each_format_holds_the_sound_and_always_the_same_bytes(tmp_path, name, format, subtype, sample_rate):
    path = tmp_path / name
    write_audio(path, TONE, RATE, format=format)
    first = path.read_bytes()
    write_audio(path, TONE, RATE, format=format)
    assert path.read_bytes() == first
    samples, rate = soundfile.read(path)
    assert (soundfile.info(path).subtype, rate) == (subtype, sample_rate)
    assert len(samples) / rate == pytest.approx(1, abs=0.01)
    assert peak_hz(samples, rate) == pytest.approx(440, abs=2)
    assert samples.std() == pytest.approx(TONE.std(), rel=0.1)


def test_a_wav_file_is_what_the_standard_library_writes(tmp_path):
    expected = io.BytesIO()
    with wave.open(expected, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(to_pcm16(TONE).tobytes())
    write_audio(tmp_path / "a.wav", TONE, RATE)
    assert (tmp_path / "a.wav").read_bytes() == expected.getvalue()


def test_an_odd_number_of_ulaw_samples_is_padded_but_not_counted(tmp_path):
    write_audio(tmp_path / "a.wav", TONE[:101], 8000, format="wav-ulaw")
    data = (tmp_path / "a.wav").read_bytes()
    assert len(data) == int.from_bytes(data[4:8], "little") + 8 == 58 + 102
    assert int.from_bytes(data[54:58], "little") == 101


def test_a_pipe_gets_each_block_before_the_next_is_made():
    reading, writing = os.pipe()
    received = []

    def blocks():
        for block in TONE[:300].reshape(3, 100):
            yield block
            received.append(os.read(reading, 1000))

    os.set_blocking(reading, False)
    with os.fdopen(writing, "wb") as stream:
        assert write_blocks(stream, blocks(), RATE, FORMATS["wav"]) == 300
    os.close(reading)
    assert [len(data) for data in received] == [244, 200, 200]
    assert np.array_equal(
        soundfile.read(io.BytesIO(b"".join(received)), dtype="int16")[0], to_pcm16(TONE[:300])
    )


@pytest.mark.parametrize("format", ["wav", "wav-ulaw"])
def test_audio_too_long_for_wav_becomes_rf64(tmp_path, monkeypatch, format):
    write_audio(tmp_path / "short.wav", TONE, 8000, format=format)
    monkeypatch.setattr(wav, "MAX_DATA_BYTES", 1000)
    monkeypatch.setattr(wav, "_MOVE_BYTES", 999)
    write_audio(tmp_path / "long.wav", TONE, 8000, format=format)
    assert soundfile.info(tmp_path / "long.wav").format == "RF64"
    assert np.array_equal(soundfile.read(tmp_path / "long.wav")[0], soundfile.read(tmp_path / "short.wav")[0])


def test_an_unknown_extension_is_refused_with_the_known_ones(tmp_path):
    with pytest.raises(RomvoxError, match=r"a\.m4a: cannot write \.m4a audio.*\.flac"):
        write_audio(tmp_path / "a.m4a", TONE, RATE)
    assert not list(tmp_path.iterdir())


def test_a_rate_that_a_format_cannot_hold_is_refused():
    with pytest.raises(RomvoxError, match="end in 0"):
        write_blocks(io.BytesIO(), [TONE], 99991, FORMATS["flac"])
    with pytest.raises(RomvoxError, match=r"10000 Hz, only 8000, 11025"):
        write_blocks(io.BytesIO(), [TONE], 10000, FORMATS["mp3"])
