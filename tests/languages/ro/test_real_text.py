"""Faults found in real sentences. The readings are model-labelled, and a few are still missed."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.text.ipa import is_vowel
from romvox.text.language import load_language
from romvox.text.ssml import read_ssml

ROMANIAN = load_language("ro")
MISSED = {
    "Mai am 21 mesaj(e).",
    "Anexele I și II se abrogă.",
    "raul trece prin oras",
    "pe atunci luam masa impreuna",
    "am mancat peste si cartofi",
}


def cases(name):
    rows = [line.split("\t") for line in Path(__file__).with_name(name).read_text("utf-8").splitlines()[1:]]
    marks = {True: pytest.mark.xfail(strict=True), False: ()}
    return [pytest.param(text, wanted, marks=marks[text in MISSED]) for text, wanted, _ in rows]


def words_of(text):
    return [word for sentence in ROMANIAN.sentences(text) for word in sentence]


def ipa_of(words):
    """The stress mark stands on its vowel."""
    said = [word.pronunciation for word in words]
    marked = [
        ["ˈ" * (at == p.stress and not p.weak) + phone for at, phone in enumerate(p.phones)] for p in said
    ]
    return " ".join(map("".join, marked))


def on_vowel(ipa):
    return re.sub("ˈ((?:[eo]\u032f|[^aeiouəɨ])*)", r"\1ˈ", ipa)


@pytest.mark.parametrize(("text", "wanted"), cases("real_text.tsv"))
def test_words(text, wanted):
    assert " ".join(word.text for word in words_of(text)) in wanted.split(" | ")


@pytest.mark.parametrize(("text", "wanted"), cases("real_words.tsv"))
def test_sounds(text, wanted):
    assert ipa_of(words_of(text)) == on_vowel(wanted)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Save", "ˈsejv"),
        ("Settings", "ˈsetings"),
        ("Teams", "ˈtims"),
        ("tweet-uri", "ˈtwiturʲ"),
        ("smartwatchul", "ˈsmartwotʃul"),
        ("PlayStation", "ˈplejstejʃən"),
        ("Tournier", "turˈnje"),
        ("Bertolucci", "bertoˈlutʃi"),
        ("Szabolcs", "ˈsaboltʃ"),
        ("Wehrmacht", "ˈvermaht"),
        ("Petrova", "peˈtrova"),
        ("o mare care are date fine", "o ˈmare kare ˈare ˈdate ˈfine"),
        ("se reduce", "se reˈdutʃe"),
        ("consum", "konˈsum"),
        ("alegere", "aˈledʒere"),
        ("condițiile", "konˈditsiile"),
        ("regiunea", "redʒiˈune̯a"),
        ("adevărul", "adeˈvərul"),
        ("firmware-ul", "ˈfərmwerul"),
        ("Nepal", "neˈpal"),
        ("Pakistan", "paciˈstan"),
        ("monoaxial", "monoaksiˈal"),
        ("glicemice", "gliˈtʃemitʃe"),
        ("instructoare", "instrukˈto̯are"),
        ("timpuri", "ˈtimpurʲ"),
        ("turnurile", "ˈturnurile"),
        ("flăcările", "ˈfləkərile"),
        ("perdele", "perˈdele"),
        ("nevoia", "neˈvoja"),
        ("descriu", "desˈkriw"),
        ("duduie", "ˈduduje"),
        ("hiperinsulinemia", "hiperinsulineˈmia"),
        ("insulinoindependent", "insulinoindepenˈdent"),
        ("anti-reflexie", "antireˈfleksie"),
        ("Gabi", "ˈgabi"),
        ("Luiza", "luˈiza"),
        ("Vilnius", "ˈvilnius"),
        ("Gordon", "ˈgordon"),
        ("molecule", "moleˈkule"),
        ("va stenta", "va stenˈta"),
        ("trombi", "ˈtrombʲ"),
        ("Wang", "ˈwang"),
        ("Kovačević", "kovaˈtʃevitʃ"),
        ("Eddie", "ˈedi"),
        ("Michelle", "miˈʃel"),
    ],
)
def test_words_of_other_kinds(text, wanted):
    assert ipa_of(words_of(text)) == on_vowel(wanted)


def test_a_verb_with_a_prefix_stays_romanian_beside_english():
    assert ipa_of(words_of("recomand invisible protection")).split()[0] == "rekomˈand"


def test_a_romanian_word_is_english_among_english_words():
    assert ipa_of(words_of("Windows Defender Game Pass")).split()[2] == "gˈejm"
    assert ipa_of(words_of("iPhone are Bluetooth")).split()[1] == "ˈare"
    assert ipa_of(words_of("cântă game")).split()[1] == "gˈame"


@pytest.mark.parametrize(
    ("language", "word", "wanted"),
    [("en-US", "date", "ˈdejt"), ("fr", "chat", "ˈʃa"), ("de", "Stein", "ˈʃtajn"), ("ro", "Save", "ˈsave")],
)
def test_markup_gives_a_word_its_language(language, word, wanted):
    told = []
    text = f'<speak xml:lang="ro-RO">Teams și <lang xml:lang="{language}">{word}</lang></speak>'
    [sentence] = read_ssml(text, ROMANIAN, report=told.append)
    assert ipa_of(sentence) == on_vowel(f"ˈtims ʃi {wanted}")
    assert not told


@given(
    st.text("abcdeghiklnorstuwyzAGHS-'éöüñ", min_size=1, max_size=14), st.sampled_from(["", "en", "fr", "hu"])
)
def test_any_foreign_word_gets_romanian_phones(word, language):
    text = f'<speak><lang xml:lang="{language}">{word}</lang> Smith</speak>'
    for said in (w.pronunciation for each in read_ssml(text, ROMANIAN, report=[].append) for w in each):
        assert said.phones
        assert set(said.phones) <= ROMANIAN.phones
        assert said.stress < 0 or is_vowel(said.phones[said.stress])


@pytest.mark.parametrize(("text", "wanted"), [("Tahvata.", "tahvata"), ("Tapgi bata.", "tapdʒ bata")])
def test_the_nonsense_of_recording_prompts_is_read_as_spelled(text, wanted):
    assert " ".join("".join(word.pronunciation.phones) for word in words_of(text)) == wanted
