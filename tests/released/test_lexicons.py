"""Lexicons of format 1, and .pho files."""

import pytest

from released.surface import STORED
from romvox import Synthesizer

LEXICONS = STORED / "lexicons"
READINGS = {
    "o fact. mare": "o factura mare",
    "la UTCN": "la universitatea tehnică din cluj",
    "un tbx și un QZX": "un masă și un scaun",
    "o cmt": "o carte",
    "nota C#": "nota do diez",
    "apasă tasta #": "apasă diez",
    "o a=b": "o egalitate",
    "zum zum și zum": "albină și unu",
    "un dbl": "un nou",
    "pe str. mare": "pe strună mare",
    "vezi lot. 5": "vezi lotul cinci",
    "un lot. mare": "un lot mare",
    "la mst. Manole": "la meșterul manole",
    "mere șcl. aici": "mere și celelalte aici",
    "la ultm": "la sfârșit",
}


def test_every_form_of_entry_and_every_section_is_read(run):
    said = run("text", "--lexicon", LEXICONS / "ro.txt", "\n".join(READINGS)).out.splitlines()
    assert dict(zip(READINGS, said, strict=True)) == READINGS


def test_an_entry_sets_stress_and_phones(run):
    said = run("text", "--lexicon", LEXICONS / "ro.txt", "--show", "ipa", "Renault\nPeugeot\nCoca Cola").out
    assert said.splitlines() == ["reˈno", "pəˈʒo", "ˈkoka ˈkula"]


@pytest.mark.parametrize("name", ["windows-1250.txt", "utf-16.txt", "utf-8-bom.txt"])
def test_a_lexicon_with_no_version_is_read_however_it_was_saved(run, name):
    assert run("text", "--lexicon", LEXICONS / name, "țrș ultm").out == "țară și pădure sfârșit\n"


@pytest.mark.parametrize(("lang", "said"), [("el", "τέλος"), ("ms", "tamat")])
def test_each_language_has_its_own_lexicon(run, put, lang, said):
    for code in ("ro", "el", "ms"):
        put(f"lexicons/{code}.txt", f"config/romvox/lexicons/{code}.txt")
    assert run("text", "--lang", lang, "ultm").out == f"{said}\n"


def test_a_named_lexicon_is_laid_over_the_users_own(put):
    put("lexicons/ro.txt", "config/romvox/lexicons/ro.txt")
    voice = Synthesizer(engine="klatt", lexicons=[LEXICONS / "utf-16.txt", LEXICONS / "ms.txt"])
    (utterance,) = voice.utterances("cmt ultm")
    assert [word.text for word in utterance.words] == ["carte", "tamat"]


def test_a_written_pho_file_gives_back_its_utterance():
    voice = Synthesizer(engine="klatt")
    (utterance,) = voice.utterances((STORED / "written.pho").read_text("utf-8"), markup="pho")
    phones = utterance.phones
    assert "".join("ˈ" * phone.stressed + phone.symbol for phone in phones) == "_bˈunəzˈiwa_"
    assert [round(phone.duration_s * 1000) for phone in phones] == [40, 78, 77, 61, 84, 107, 81, 67, 118, 380]
    assert [(word.text, word.start, word.end) for word in utterance.words] == [("bună", 0, 4), ("ziua", 5, 9)]
    assert utterance.pitch[-1] == pytest.approx((0.713, 171.63))
