"""The Python examples in release 1's manual still run, and do what it says."""

import numpy as np
import pytest
import soundfile

import romvox
from released.surface import STORED, imported
from romvox_builder import DecompositionSettings, decompose
from romvox_builder.shift import PitchContour, shift
from romvox_inventory import read_voice


def example(name, **names):
    exec(compile((STORED / "examples" / f"{name}.txt").read_text("utf-8"), name, "exec"), names)
    return names


def test_the_readme_example_saves_speech():
    example("readme-1")
    assert soundfile.read("train.wav")[0].std() > 0.005


def test_the_first_api_example_saves_speaks_and_streams(capsys):
    names = example("python-1")
    assert soundfile.info("hello.wav").samplerate == names["voice"].sample_rate
    assert (names["samples"].dtype, names["samples"].ndim) == (np.float32, 1)
    assert names["chunk"].start_s > 0
    assert len(names["chunk"].pcm16()) == 2 * len(names["chunk"].samples)
    assert capsys.readouterr().out.endswith("['a', 'doua', 'frază']\n")


def test_an_edited_utterance_is_rendered():
    names = example("python-2")
    assert names["chunk"].utterance.pitch == names["rising"].pitch
    assert names["chunk"].duration_s == pytest.approx(names["utterance"].duration_s, abs=0.001)


def test_a_loaded_voice_and_a_voice_quality_both_speak():
    names = example("python-3")
    assert names["recorded"].speak("Da.").any() and names["whispering"].speak("Da.").any()


def test_replace_takes_every_argument_of_the_synthesizer():
    arguments = {"voice": None, "engine": "features", "lang": "ro", "rate": 2, "pitch": 0.8, "volume": 0.5}
    arguments |= {"intonation": "flat", "sample_rate": 8000, "lexicons": [STORED / "lexicons/ro.txt"]}
    arguments |= {"quality": romvox.VoiceQuality(tilt_db=6), "precision": 0.7}
    replaced = romvox.Synthesizer(engine="klatt").replace(**arguments)
    assert np.array_equal(replaced.speak("ultm"), romvox.Synthesizer(**arguments).speak("ultm"))


def test_bad_input_raises_and_skipped_input_warns():
    with pytest.raises(romvox.RomvoxError):
        read_voice(STORED / "mapping.json")
    with pytest.warns(romvox.RomvoxWarning):
        romvox.Synthesizer(engine="klatt").speak("Da 😀")


def test_explain_lists_the_rules_that_read_a_word(capsys):
    firings = example("pronunciation-1")["explain"]("examen")
    assert len(capsys.readouterr().out.splitlines()) == len(firings)
    assert [phone.lstrip("ˈ") for firing in firings for phone in firing.rule.phones] == list("egzamen")
    assert [firing.start for firing in firings] == sorted({firing.start for firing in firings})
    assert all(firing.rule.letters and firing.rule.origin.rpartition(":")[2].isdigit() for firing in firings)


def test_the_example_language_pronounces_by_its_letter_rules(folder):
    rules = "V = a e i o u ; a class\n[a]\na -> a\n[e]\ne -> ˈe\n[x]\nx -> g z / # e _ V ; voiced\nx -> k s\n"
    (folder / "letters.rules").write_text(rules, "utf-8")
    orthography = example("languages-1", __file__=str(folder / "orthography.py"))["ORTHOGRAPHY"]
    word = imported("romvox.text.word:Sentence").__args__[0]
    sentence = [word("exa", 0, 3), word("axe", 4, 7)]
    orthography.pronounce(sentence)
    said = [(each.pronunciation.phones, each.pronunciation.stress) for each in sentence]
    assert said == [(tuple("egza"), 0), (tuple("akse"), 3)]
    assert sentence[0].pronunciation.syllables == (0, 2)
    assert orthography.number("12") == "unu du"


def test_plain_h5py_reads_a_response_of_the_bundled_voice():
    assert example("voice-format-1")["response"].any()


def test_plain_h5py_finds_what_read_voice_gives_for_a_stored_voice(put):
    voice = read_voice(put("voice.h5", "data/romvox/voices/tabbytha.h5"))
    source = (STORED / "examples/voice-format-1.txt").read_text("utf-8")
    exec(source.replace("100", "10").replace("102", "12"), names := {})  # it has only 20 responses
    assert names["response"] == pytest.approx(voice.speech.responses.piece(10))


def test_a_recording_is_shifted_and_decomposed():
    romvox.Synthesizer(engine="klatt").save("Oaia.", "mono.wav")
    names = example("shifting-1")
    samples, rate = names["samples"], names["rate"]
    assert soundfile.info("lower.wav").frames == pytest.approx(1.2 * len(samples), abs=2)
    contour = PitchContour(np.array([0.0, 1.0]), np.array([120.0, 140.0]))
    assert len(shift(samples, rate, pitch=contour)) == len(samples)
    assert decompose(samples, rate, DecompositionSettings()).waveform() == pytest.approx(samples, abs=0.02)


def test_a_voice_is_built_with_all_that_corpus_toml_says_and_cached(corpus, folder):
    example("building-1")
    voice = read_voice("me.h5")
    about = voice.name, voice.language, voice.credit, voice.licence
    assert about == ("studio", "ro", "Sinteză prin formanți", "CC0-1.0")
    assert sorted(voice.recordings) == ["s1", "s2", "s3", "s4"]
    assert any((folder / "cache/romvox/takes").iterdir())
