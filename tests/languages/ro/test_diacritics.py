import re

import pytest

from romvox.languages.ro.diacritics import DiacriticRestorer
from romvox.languages.ro.spelling import bare
from romvox.packs import load_pack
from romvox.text.language import load_language
from romvox.text.word import Pronunciation, Word

restore = DiacriticRestorer(load_pack("ro")).restore


def words_of(text):
    return [Word(found[1], 0, 0, found[2]) for found in re.finditer(r"([\w-]+)([,.?!]?)", text)]


def restored(text):
    sentence = words_of(text)
    restore(sentence)
    return " ".join(word.text + word.punctuation for word in sentence)


@pytest.mark.parametrize(
    "text",
    [
        "mulțumesc",
        "bună ziua",
        "mâine plec în românia și mă întorc după două săptămâni",
        "nu știu dacă poți să vii",
        "cred că nu e târziu",
        "părinții copiilor se joacă",
        "va cânta într-o zi",
        "o mașină nouă",
        "casa sa este în oraș",
        "vă rog să așteptați",
        "lasă-mă în pace",
        "această informație este greșită",
        "cred că e o problemă foarte gravă",
        "viața e frumoasă",
        "această măsură este importantă pentru țară",
        "ea lucrează și cântă în fiecare seară",
        "trebuie să meargă la școală mâine",
        "va pleca cu mașina fără apă",
        "mama și sora sa au plecat",
        "te aștept în fața casei",
        "guvernul anunță că economia românească crește",
        "mi-a zis că nu-ți dă banii",
        "lucrăm în limba română",
        "cererea a fost aprobată în luna martie",
        "este de o importanță majoră",
        "se recomandă o pauză",
        "vă doresc o zi bună",
        "camera este mică și curată",
        "fata de la etaj știe",
        "bateria ține două zile",
        "producția crește față de anul trecut",
        "plecăm cu trenul sau pe jos în oraș",
        "rolul său este să ajute",
        "vine ca ea să plece în europa",
        "a vândut locuința sa din oraș",
        "își dădea seama că greșește",
        "navele așteaptă să intre în port",
        "studiul arată că pe drumuri circulă mai multe mașini",
        "statul român plătește",
        "bateria ține garantat o săptămână",
    ],
)
def test_bare_typing_gets_its_diacritics_back(text):
    assert restored(bare(text)) == text


@pytest.mark.parametrize(
    "text",
    [
        "casa sa este mare",
        "ulei de in presat",
        "nota si",
        "fata trece peste pod",
        "marta și anca citesc un roman",
        "un site cool",
        "o lua la vale",
        "aplicam",
        "comuna",
        "o saluta din mers",
        "neutra",
        "va tot veni",
        "e mare ca tine",
        "vin cu tine sau cu el",
    ],
)
def test_correct_text_is_left_alone(text):
    assert restored(text) == text


@pytest.mark.xfail(strict=True, reason="a rare form gives way to a common one that fits as well")
@pytest.mark.parametrize("text", ["eu lucram în zona gării"])
def test_rare_forms_are_kept(text):
    assert restored(bare(text)) == text


def test_text_that_is_partly_accented_is_restored():
    assert restored("mă duc si eu dupa pâine") == "mă duc și eu după pâine"


def test_english_words_get_no_diacritics():
    sentence = next(load_language("ro").sentences("Am vazut The Black Cat si mi-a placut."))
    assert " ".join(word.text for word in sentence) == "am văzut the black cat și mi-a plăcut"


def test_a_measure_has_no_article():
    sentence = next(load_language("ro").sentences("O femeie in varsta de 57 de ani a ramas acasa."))
    assert sentence[3].text == "vârstă"


def test_an_unlisted_name_is_not_guessed_at():
    sentence = next(load_language("ro").sentences("Maine o intalnim si pe Letizia."))
    assert [word.text for word in sentence[-3:]] == ["și", "pe", "letizia"]


def test_partly_typed_diacritics_are_kept():
    assert restored("în romania invatam") == "în românia învățăm"


def test_a_word_that_already_has_its_sounds_keeps_its_spelling():
    sentence = words_of("multumesc si tie")
    sentence[1].pronunciation = Pronunciation(("s", "i"), 1)
    restore(sentence)
    assert [word.text for word in sentence[:2]] == ["mulțumesc", "si"]


def test_published_sentences_are_almost_never_changed(shared_data):
    lines = (
        (shared_data / "sentences" / "ro_common_voice.txt").read_text(encoding="utf-8").lower().splitlines()
    )
    lines = [line.replace("ş", "ș").replace("ţ", "ț") for line in lines[::3]]
    pairs = [pair for line in lines for pair in zip(words_of(line), words_of(restored(line)), strict=True)]
    changed = [(typed.text, read.text) for typed, read in pairs if typed.text != read.text]
    assert len(changed) < len(pairs) / 2000, changed
