import dataclasses
import itertools
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile

import romvox
from romvox import RomvoxError, RomvoxWarning, Synthesizer, VoiceQuality
from romvox.engines import ENGINES
from romvox.folders import voices_folder
from user_tables import write_table

TEXT = "Bună ziua, lume! Ce mai faci?"


@pytest.fixture(scope="module")
def synthesizer():
    return Synthesizer()


def median_f0(utterances):
    return np.median([f0_hz for utterance in utterances for _, f0_hz in utterance.pitch])


def test_importing_the_package_loads_nothing_heavy():
    code = "import romvox, sys; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_every_public_name_exists_and_no_other():
    assert all(getattr(romvox, name) for name in romvox.__all__)
    assert not hasattr(romvox, "Synthesiser")


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_speaks(synthesizer, engine):
    speaking = synthesizer.replace(engine=engine)
    samples = speaking.speak(TEXT)
    assert samples.dtype == np.float32
    assert 1 < len(samples) / speaking.sample_rate < 5
    assert 0.05 < np.abs(samples).max() <= 1


def test_chunks_follow_one_another_and_make_up_the_whole(synthesizer):
    chunks = list(synthesizer.synthesize(TEXT))
    assert len(chunks) > 1
    for before, after in itertools.pairwise(chunks):
        assert after.start_s == pytest.approx(before.start_s + before.duration_s)
    assert np.array_equal(np.concatenate([chunk.samples for chunk in chunks]), synthesizer.speak(TEXT))
    assert np.frombuffer(chunks[0].pcm16(), "<i2") / 32768 == pytest.approx(chunks[0].samples, abs=1e-4)


def test_text_is_spoken_as_it_comes(synthesizer):
    lines = iter(["Ana are mere.\n"] * 100)
    chunk = next(synthesizer.synthesize(lines))
    assert len(list(lines)) > 97
    assert [word.text for word in chunk.utterance.words] == ["ana", "are", "mere"]


def test_a_loaded_voice_a_name_and_a_path_sound_the_same(synthesizer):
    name, path = next(iter(romvox.installed_voices().items()))
    for voice in (romvox.load_voice(), name, path):
        assert np.array_equal(Synthesizer(voice).replace(rate=1).speak("Da."), synthesizer.speak("Da."))


def test_rate_and_pitch_are_independent(synthesizer):
    plain, fast, high = (
        list(synthesizer.replace(**change).utterances(TEXT)) for change in ({}, {"rate": 2}, {"pitch": 1.5})
    )
    plain_s, fast_s, high_s = (sum(each.duration_s for each in whole) for whole in (plain, fast, high))
    assert (fast_s, high_s) == (pytest.approx(plain_s / 2, rel=0.15), pytest.approx(plain_s))
    assert median_f0(high) == pytest.approx(1.5 * median_f0(plain))
    assert median_f0(fast) == pytest.approx(median_f0(plain), rel=0.05)


def test_another_sample_rate_keeps_the_length(synthesizer):
    seconds = len(synthesizer.speak(TEXT)) / synthesizer.sample_rate
    assert len(synthesizer.replace(sample_rate=8000).speak(TEXT)) / 8000 == pytest.approx(seconds, abs=1e-3)


def test_volume_multiplies_that_of_ssml_and_never_passes_full_scale(synthesizer):
    ssml = "<speak><prosody volume='-6dB'>Bună ziua.</prosody></speak>"
    quiet = synthesizer.replace(volume=0.5).speak(ssml, markup="ssml")
    assert quiet == pytest.approx(0.25 * synthesizer.speak("Bună ziua."), abs=2e-3)
    assert np.abs(synthesizer.replace(volume=4).speak(TEXT)).max() == 1


def test_ssml_changes_voice_and_each_keeps_its_own_pitch(synthesizer):
    ssml = "<speak>Bună ziua. <voice name='klatt'>Ce faci?</voice></speak>"
    first, second = synthesizer.synthesize(ssml, markup="ssml")
    klatt = Synthesizer(engine="klatt", sample_rate=synthesizer.sample_rate)
    assert np.array_equal(first.samples, synthesizer.speak("Bună ziua."))
    (alone,) = klatt.render([dataclasses.replace(second.utterance, voice=None)])
    assert np.array_equal(second.samples, alone.samples)
    assert median_f0([second.utterance]) == pytest.approx(median_f0(klatt.utterances("Ce faci?")), rel=0.02)


def test_ssml_names_installed_voices_and_never_files(synthesizer):
    path = next(iter(romvox.installed_voices().values()))
    voices_folder().mkdir(parents=True)
    (voices_folder() / "ana.h5").symlink_to(path)
    ssml = f"<speak><voice name='ana'>Da.</voice> <voice name='{path}'>Nu.</voice></speak>"
    with pytest.warns(RomvoxWarning, match="kept the main voice"):
        chunks = list(synthesizer.synthesize(ssml, markup="ssml"))
    assert [chunk.utterance.voice for chunk in chunks] == ["ana", None]


def test_a_synthesiser_keeps_the_tables_that_it_started_with():
    running = Synthesizer(engine="klatt")
    before = list(running.utterances(TEXT))
    write_table("ro", "prosody.txt", "[pauses]\n, 2\n")
    assert list(running.utterances(TEXT)) == before
    assert list(Synthesizer(engine="klatt").utterances(TEXT)) != before


def test_an_edited_utterance_can_be_rendered(synthesizer):
    (utterance,) = synthesizer.utterances("Da.")
    longer = tuple(dataclasses.replace(phone, duration_s=0.25) for phone in utterance.phones)
    (chunk,) = synthesizer.render([dataclasses.replace(utterance, phones=longer)])
    assert chunk.duration_s == pytest.approx(0.25 * len(longer), abs=1e-3)


def test_threads_may_share_one(synthesizer):
    texts = [f"Am {count} de mere." for count in range(20, 44)]
    with ThreadPoolExecutor(4) as pool:
        spoken = list(pool.map(synthesizer.speak, texts))
    assert all(np.array_equal(got, synthesizer.speak(text)) for got, text in zip(spoken, texts, strict=True))


def test_save_writes_the_sound_and_its_times(synthesizer, tmp_path):
    seconds = synthesizer.save(TEXT, tmp_path / "a.flac", timings=tmp_path / "a.json")
    assert soundfile.info(tmp_path / "a.flac").duration == pytest.approx(seconds)
    assert "lume" in json.dumps(json.loads((tmp_path / "a.json").read_text()))


def test_nothing_to_pronounce_gives_no_samples_and_no_file(synthesizer, tmp_path):
    assert len(synthesizer.speak("")) == 0
    with pytest.raises(RomvoxError, match="nothing to pronounce"):
        synthesizer.save(" ", tmp_path / "a.wav")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"rate": 0}, "rate must be from 0.25 to 4"),
        ({"pitch": float("nan")}, "pitch must be from"),
        ({"sample_rate": 100}, "sample rate must be from"),
        ({"sample_rate": 8000.5}, "must be an integer"),
        ({"intonation": "sung"}, "intonation must be one of"),
        ({"engine": "vocoder"}, "no engine called 'vocoder'"),
        ({"voice": "nobody"}, "no voice is named 'nobody'"),
        ({"lang": "xx"}, "'xx'"),
        ({"engine": "romvox", "lang": "el"}, "recorded in the language 'ro' and cannot speak 'el'"),
        ({"engine": "klatt", "voice": "tabbytha"}, "takes no voice"),
        ({"quality": VoiceQuality(whisper=True)}, "for the formant engines"),
    ],
)
def test_choices_that_cannot_work_are_refused_at_once(arguments, cause):
    with pytest.raises(RomvoxError, match=cause):
        Synthesizer(**arguments)
