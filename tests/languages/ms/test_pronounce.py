import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.packs import load_pack
from romvox.text.ipa import format_ipa
from romvox.text.orthography import load_orthography
from romvox.text.word import Word, WordClass

MALAY = load_orthography(load_pack("ms"))
KINDS = {
    "digraphs": "tangan taŋan, tangga taŋga, nyanyi ɲaɲi, syarikat ʃarikat, akhir axir, ghaib ɣaip",
    "diphthongs": "pantai pantaj, pulau pulaw, amboi amboj, saudara sawdara, baik baiʔ, laut laut",
    "diphthongs under affixes": "pakaian pakajan, disampaikan disampajkan, kebaikan kəbaikan, lautan lautan, "
    "mempunyai məmpuɲai, memakai məmakaj",
    "glottal stop": "anak anaʔ, rakyat raʔjat, masukkan masuʔkan, anaknya anaʔɲa, kedudukan kədudukan, "
    "maaf maʔaf, seorang səʔoraŋ, waktu waktu, muzik muzik, elektrik elektrik",
    "final stops": "sebab səbap, murid murit, beg bek, sebabnya səbapɲa",
    "listed e": "meja medʒa, mereka məreka, merah merah, kereta kəreta",
    "guessed e": "besar bəsar, empat əmpat, esok esoʔ, leceh letʃeh, printer printər, vektor vektor",
    "e under affixes": "kemerdekaan kəmərdekaʔan, menyewa məɲewa, menembak mənembaʔ, perbezaan pərbezaʔan, "
    "mengecek məŋətʃeʔ, bolehkah bolehkah",
    "false affixes": "tekan təkan, menekan mənəkan, setelah sətəlah, sekolah səkolah, kesenian kəsənian",
    "reduplication": "kanak-kanak kanaʔkanaʔ, meja-meja medʒamedʒa, menembak-nembak mənembaʔnembaʔ",
    "the writer's accent": "perang pəraŋ, pérang peraŋ",
}


def said(text, punctuation="."):
    sentence = [Word(word, 0, 1) for word in text.split()]
    sentence[-1].punctuation = punctuation
    MALAY.pronounce(sentence)
    return [word.pronunciation for word in sentence]


@pytest.mark.parametrize("kind", KINDS)
def test_words_get_their_phones(kind):
    expected = dict(pair.split() for pair in KINDS[kind].split(","))
    assert {word: "".join(said(word)[0].phones) for word in expected} == expected


def test_stress_is_on_the_last_syllable_but_one_unless_that_has_a_schwa():
    words = said("makan makanan besar rakyat buku-buku")
    assert list(map(format_ipa, words)) == ["ˈmakan", "maˈkanan", "bəˈsar", "ˈraʔjat", "bukuˈbuku"]


def test_a_question_word_asks_only_in_a_question():
    assert said("di mana dia", "?")[1].word_class is WordClass.QUESTION
    assert said("saya tahu di mana dia")[3].word_class is WordClass.SUBORDINATOR


@given(
    st.text(MALAY.letters, min_size=1, max_size=12)
    | st.from_regex(r"me[mn][a-u]{2,5}-[a-u]{2,6}", fullmatch=True)
)
def test_the_rules_that_fire_account_for_every_phone(word):
    (pronunciation,) = said(word)
    assert MALAY.phones.issuperset(pronunciation.phones)
    assert (
        tuple(phone for firing in MALAY.explain(word) for phone in firing.rule.phones) == pronunciation.phones
    )
