"""A voice in a language that has no folder, from a corpus and a dictionary."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from fastapi.testclient import TestClient
from hypothesis import given
from hypothesis import strategies as st

import romvox
from made_up_words import write_dictionary
from romvox.folders import voices_folder
from romvox.packs import voice_pack
from romvox.server.app import create_app
from romvox.server.policy import Policy
from romvox.speechd.config import read_config
from romvox.speechd.speaker import MessageSpeaker
from romvox.text.language import language_of, load_language
from romvox_builder import build_voice
from romvox_builder.corpus.read import read_corpus
from romvox_builder.prompts import own_sentences
from romvox_inventory import read_voice, write_voice
from spoken_corpus import SENTENCES, write_corpus

ROMANIAN = load_language("ro")
EXTRA = "Marea este mare.", "Casa mare are mere.", "Un lac mare doarme."


@pytest.fixture(scope="module")
def voice_file(tmp_path_factory):
    """The recordings are Romanian, but the builder is told that they are Italian, and not of the stress."""
    folder = tmp_path_factory.mktemp("unknown")
    lines = [line.text for line in own_sentences(ROMANIAN.pack)]
    texts = (*SENTENCES, *EXTRA, *lines[:30])
    said = {w.text: w.pronunciation for text in (*texts, *lines) for s in ROMANIAN.sentences(text) for w in s}
    entries = [(word, " ".join(each.phones).replace(" ʲ", "")) for word, each in said.items()]
    dictionary = write_dictionary(
        folder / "words.tsv", [("mare", "s u ʃ i"), ("mare", "ʃ o s o"), *entries, ("zzz", "z ɑ̃ z")]
    )
    corpus = replace(
        read_corpus(write_corpus(folder / "corpus", texts)), language="it", dictionary=dictionary
    )
    write_voice(build_voice(corpus, cache=False, jobs=1, report=lambda _: None), folder / "it.h5")
    dictionary.unlink()
    return folder / "it.h5"


def phones(synthesizer, text, **options):
    return "".join(p.symbol for u in synthesizer.utterances(text, **options) for p in u.phones).strip("_")


def test_the_recordings_decide_among_variants(voice_file):
    assert phones(romvox.Synthesizer(voice_file), "mare") == "mare"


def test_stress_that_the_dictionary_lacks_is_heard(voice_file):
    (sentence,) = language_of(voice_pack(read_voice(voice_file))).sentences("terasă pădure")
    assert [word.pronunciation.stress for word in sentence] == [3, 3]


def test_the_voice_reads_new_words_numbers_markup_and_lexicons_with_nothing_else(voice_file, tmp_path):
    (tmp_path / "own.txt").write_text("Xy = /ˈθaʁa/\n", encoding="utf-8")
    synthesizer = romvox.Synthesizer(voice_file, lexicons=[tmp_path / "own.txt"])
    assert phones(synthesizer, "Tolumina 3") == "toluminatre"
    assert phones(synthesizer, "Xy")[:2] in ("sa", "fa")
    assert phones(synthesizer, '<speak><phoneme ph="ˈmi.lo">a</phoneme></speak>', markup="ssml") == "milo"
    assert np.abs(synthesizer.speak("Tolumina 3")).max() > 0.05


def test_a_phone_that_was_never_recorded_is_not_silence(voice_file):
    (chunk,) = romvox.Synthesizer(voice_file).synthesize("zzz")
    ends = np.cumsum([phone.duration_s for phone in chunk.utterance.phones]) * chunk.sample_rate
    assert chunk.utterance.phones[2].symbol == "ɑ̃"
    assert chunk.samples[int(ends[1]) : int(ends[2])].std() > 0.02


def test_the_commands_work_in_its_language(voice_file, cli, tmp_path):
    (tmp_path / "rows.txt").write_text("a|Luna 2.\n", encoding="utf-8")
    assert cli("batch", tmp_path / "rows.txt", "-o", tmp_path / "out", "--voice", voice_file).status == 0
    assert cli("text", "--voice", voice_file, "21").text == "vent-uno\n"
    (tmp_path / "a.pho").write_text(cli("text", "--voice", voice_file, "--show", "pho", "zzz").text, "utf-8")
    assert cli("say", "--voice", voice_file, "-f", tmp_path / "a.pho", "-o", tmp_path / "a.wav").status == 0
    assert "Commonest missing diphones" in cli("inspect", voice_file).text
    assert cli("prompts", "--voice", voice_file, "-n", "3").text.startswith("it_")
    compared = cli(
        "compare", "--voice", voice_file, "--limit", "2", "--pitch", "1", "-o", tmp_path / "report"
    )
    assert compared.status == 0, compared.stderr


def test_the_server_and_the_screen_reader_offer_it(voice_file):
    voices_folder().mkdir(parents=True)
    shutil.copy(voice_file, voices_folder() / "mio.h5")
    with TestClient(create_app(Policy()), base_url="http://localhost") as client:
        assert "it" in client.get("/voices").json()["languages"]
        assert client.post("/synthesize", json={"text": "Luna 2.", "voice": "mio"}).content[:4] == b"RIFF"
    speaker = MessageSpeaker(read_config(None))
    assert speaker.synthesizer({"language": "it-CH"}).lang == "it"
    assert speaker.synthesizer({"language": "en"}).lang == "ro"
    assert list(speaker.pieces("CHAR", "b", {"language": "it"}))


def test_a_dictionary_needs_its_language(voice_file, cli, tmp_path):
    run = cli("build", voice_file.parent / "corpus", "--dictionary", "words.tsv", "-o", tmp_path / "v.h5")
    run.assert_refused("words.tsv", "--lang")


@pytest.fixture(scope="module")
def voice(voice_file):
    return read_voice(voice_file)


@given(
    st.sampled_from(["about", "words", "keys", "costs"]),
    st.integers(0, 10**6),
    st.integers(0, 255),
    st.booleans(),
)
def test_a_hostile_front_end_is_refused_or_harmless(voice, name, place, value, cut):
    array = voice.front_end[name].copy()
    array[place % len(array)] = value
    pack = voice_pack(
        replace(voice, front_end={**voice.front_end, name: array[: place % len(array)] if cut else array})
    )
    try:
        (sentence,) = language_of(pack).sentences("Tolumina mare 23 km", report=lambda _: None)
    except romvox.RomvoxError:
        return
    assert all(word.pronunciation.phones for word in sentence)


def test_a_later_format_asks_for_an_upgrade(voice):
    about = json.loads(voice.front_end["about"].tobytes()) | {"format": 2}
    later = replace(
        voice, front_end={**voice.front_end, "about": np.frombuffer(json.dumps(about).encode(), "u1")}
    )
    with pytest.raises(romvox.RomvoxError, match="upgrade"):
        romvox.Synthesizer(later)
