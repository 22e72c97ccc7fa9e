"""Text, SSML, lexicons and .pho files as other programs write and read them."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox import RomvoxError, Synthesizer
from romvox.packs import load_pack
from romvox.prosody.pho import format_pho
from romvox.speechd.numbers import rejoined
from romvox.text.pls import parse_pls
from romvox_builder.prompts import own_sentences


@pytest.fixture(scope="module")
def voice():
    return Synthesizer()


def words(voice, text, **options):
    return " ".join(word.text for each in voice.utterances(text, **options) for word in each.words)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Ai **2** mere. Este al **3**-lea.", "ai două mere este al treilea"),
        ("Are *1* casă și 2*3*4 mere.", "are o casă și doi ori trei ori patru mere"),
        ("Afară sunt 18 ºC.", "afară sunt optsprezece grade celsius"),
        (
            "Avea 20 de ani³. E vechi.[3] Da,¹² are 5 m³.",
            "avea douăzeci de ani e vechi da are cinci metri cubi",
        ),
        ("a[3]", "a trei"),
        (r"Aria este $\pi r^2$.", "aria este pi er la pătrat"),
        (r"Deci \(x \le \frac{1}{2}\).", "deci ics mai mic sau egal cu o doime"),
        ("Între $5 și $6.", "între cinci dolari și șase dolari"),
        ("🅻🅰🅿🆃🅴 ᴄᴀʟᴅ", "lapte cald"),
    ],
)
def test_notation_in_plain_text_is_read_as_it_is_meant(voice, text, said):
    assert words(voice, text) == said


def test_a_breath_comes_before_a_gerund_and_not_inside_a_de_phrase(voice):
    text = "Evenimentul are ca scop facilitarea schimbului de idei "
    text += "privind viitorul securității energetice în aceste zone."
    assert [each.words[0].text for each in voice.utterances(text)] == ["evenimentul", "privind"]


def test_azures_neutral_prosody_changes_nothing_and_a_clipped_value_is_warned_of(voice):
    assert np.array_equal(
        voice.speak('<prosody rate="0%" pitch="0%">Da.</prosody>', markup="ssml"), voice.speak("Da.")
    )
    assert not voice.speak('<prosody volume="0%">Da.</prosody>', markup="ssml").any()
    warnings = []
    voice.speak('<prosody rate="5%">Da.</prosody>', markup="ssml", report=warnings.append)
    assert "out of reach" in warnings[0]


@pytest.mark.parametrize(
    ("ssml", "said"),
    [
        ('<say-as interpret-as="duration" format="h:m">5:30</say-as>', "cinci ore și treizeci de minute"),
        ('<say-as interpret-as="date">20240312</say-as>', "doisprezece martie două mii douăzeci și patru"),
        (
            '<say-as interpret-as="date" format="ddmmyyyy">12032024</say-as>',
            "doisprezece martie două mii douăzeci și patru",
        ),
        ('<!DOCTYPE speak PUBLIC "-//W3C//DTD SYNTHESIS 1.0//EN" "synthesis.dtd"><speak>Da</speak>', "da"),
    ],
)
def test_other_services_ssml_is_read(voice, ssml, said):
    assert words(voice, ssml, markup="ssml") == said


def test_an_expletive_is_a_bleep(voice):
    chunks = list(voice.synthesize('Ce <say-as interpret-as="expletive">naiba</say-as> faci?', markup="ssml"))
    assert [[word.text for word in chunk.utterance.words] for chunk in chunks] == [["ce"], [], ["faci"]]
    assert np.abs(np.fft.rfft(chunks[1].samples, voice.sample_rate)).argmax() == 1000


def test_azures_bookmark_and_silence_are_a_mark_and_a_pause(voice):
    ssml = '<mstts:silence type="Sentenceboundary-exact" value="2s"/>Da. <bookmark mark="x"/>Nu.'
    first, second = voice.utterances(ssml, markup="ssml")
    assert (
        first.phones[-1].duration_s + second.phones[0].duration_s == pytest.approx(2)
        and second.marks[0][1] == "x"
    )
    assert not voice.speak('<mstts:silence type="Leading" value="500ms"/>Da.', markup="ssml")[:11000].any()


PLS = """<?xml version="1.0"?>
<lexicon version="1.0" xmlns="http://www.w3.org/2005/01/pronunciation-lexicon" alphabet="ipa" xml:lang="ro">
<lexeme><grapheme>W3C</grapheme><grapheme>WWWC</grapheme><alias>consorțiul</alias></lexeme>
<lexeme><grapheme>Newton</grapheme><phoneme>ˈnevton</phoneme><phoneme prefer="true">ˈnjuton</phoneme></lexeme>
</lexicon>"""


def test_a_pls_lexicon_gives_its_aliases_and_phonemes(cli, tmp_path):
    (tmp_path / "x.pls").write_text(PLS, encoding="utf-16")
    run = cli("text", "--show", "ipa", "--lexicon", tmp_path / "x.pls", "WWWC Newton")
    assert run.text.replace(".", "") == "konˈsortsjul ˈnjuton\n"
    (tmp_path / "x.pls").write_text(PLS.replace('"ipa"', '"x-sampa"'), encoding="utf-8")
    cli("text", "--lexicon", tmp_path / "x.pls", "Da").assert_refused("x.pls:4", "IPA")


@given(st.integers(0, len(PLS)), st.integers(0, 40))
def test_no_damage_crashes_the_reader_of_pls(start, length):
    with contextlib.suppress(RomvoxError):
        assert all(spoken for _, _, spoken in parse_pls(PLS[:start] + PLS[start + length :], "x"))


def test_a_pitch_point_of_a_few_hertz_in_a_pause_is_skipped(voice):
    (utterance,) = voice.utterances("_ 70 27 6\na 100 50 200\n", markup="pho")
    assert [hz for _, hz in utterance.pitch] == [200]


def test_pho_files_hold_no_diphone_that_mbrolas_ro1_lacks_and_read_back_whole(voice):
    for utterance in voice.utterances(
        "\n".join(line.text for line in own_sentences(load_pack("ro"))) + "\nAerul, meci."
    ):
        pho = format_pho(utterance)
        symbols = "".join(line[0] for line in pho.splitlines() if line[0] not in ";#")
        assert not any(pair in symbols for pair in ("C_", "G_", "ae", "sI")) and symbols.count(
            "I"
        ) == symbols.count("I_")
        again = [phone.symbol for each in voice.utterances(pho, markup="pho") for phone in each.phones]
        assert again == [phone.symbol for phone in utterance.phones]


@pytest.mark.parametrize(
    ("sent", "written"),
    [
        (
            "3 ,50 lei, 1 punct 234 punct 567 ,89  euro , 50 procent , 5  grade C",
            "3,50 lei, 1.234.567,89€, 50%, 5°C",
        ),
        (" dollar 5 comma,234 .56, 12 colon 30", "$5,234.56, 12:30"),
        ("pe 12 03 2024, al 3 cratimă lea", "pe 12.03.2024, al 3-lea"),
        ("are 5 euro și 1 punct, 3 , 4", "are 5 euro și 1 punct, 3 , 4"),
    ],
)
def test_numbers_that_speech_dispatcher_took_apart_are_rejoined(sent, written):
    assert rejoined(sent) == written
