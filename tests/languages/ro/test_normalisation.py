import re
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.packs import load_pack
from romvox.text.language import load_language
from romvox.text.numbers.tables import NumberTables
from romvox.text.orthography import load_orthography

spell = NumberTables(load_orthography(load_pack("ro"))).say
LINES = Path(__file__).with_name("cases.tsv").read_text(encoding="utf-8").splitlines()
CASES = [line.split("\t") for line in LINES if not line.startswith("# ")]
SPOKEN = re.compile("[a-zăâîșțáéíóúắấ]+(?:-[a-zăâîșțáéíóúắấ]+)*")


@pytest.fixture(scope="module")
def romanian():
    return load_language("ro")


def words_of(language, text):
    return [word for sentence in language.sentences(text, report=lambda _: None) for word in sentence]


@pytest.mark.parametrize(("text", "readings"), CASES, ids=[case[0] for case in CASES])
def test_text_is_read_as_a_romanian_would(romanian, text, readings):
    assert " ".join(word.text for word in words_of(romanian, text)) in readings.split(" | ")


CLEAN = "Ștefan și Țara își țin cărțile în mână."


@pytest.mark.parametrize(
    "typed",
    [
        "Ştefan şi Ţara îşi ţin cărţile în mână.",
        unicodedata.normalize("NFD", CLEAN),
        unicodedata.normalize("NFD", "Ştefan şi Ţara îşi ţin cărţile în mână."),
        "ªtefan ºi Þara îºi þin cãrþile în mânã.",
        CLEAN.encode().decode("cp1252"),
        CLEAN.replace("â", "î"),
        CLEAN.upper(),
        "Ște\u00adfan și\u00a0Ța\u200bra \ufeffîși ți\u200dn \x1b[1mcărțile\x1b[0m în\tmână.",
    ],
    ids=["cedillas", "NFD", "NFD cedillas", "code page", "UTF-8", "old spelling", "capitals", "invisible"],
)
def test_every_way_of_typing_gives_the_same_phones(romanian, typed):
    def phones(text):
        return [word.pronunciation.phones for word in words_of(romanian, text)]

    assert phones(typed) == phones(CLEAN)


def test_a_capital_before_a_closing_quote_is_not_taken_for_misdecoded_text(romanian):
    assert [word.text for word in words_of(romanian, "„MAMĂ“\u00a0zise")] == ["mamă", "zise"]


@pytest.mark.parametrize(("text", "count"), [("La 8:00 p.m. vine.", 1), ("Vine pe 2 dec. Apoi pleacă.", 2)])
def test_the_period_of_a_time_or_month_ends_a_sentence_only_before_a_capital(romanian, text, count):
    assert len(list(romanian.sentences(text))) == count


def test_a_spelled_letter_is_not_a_weak_word(romanian):
    ell, _ = words_of(romanian, "L de")
    assert (ell.pronunciation.phones, ell.pronunciation.weak) == (("e", "l"), False)


@given(st.integers(0, 10**15 - 1), st.integers(0, 10**15 - 1))
def test_different_numbers_have_different_names(first, second):
    assert (spell(first) == spell(second)) == (first == second)


PIECES = [
    *"0123456789.,:/-+%°²½€$()x=^ '\nAIVXaș",
    "ora ",
    " lei",
    " km",
    "-lea",
    "al ",
    " mai",
    "nr. ",
    "00",
]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(), max_size=20))
def test_any_text_gives_speakable_words_in_source_order(romanian, texts):
    for text in texts:
        words = words_of(romanian, text)
        for word in words:
            assert SPOKEN.fullmatch(word.text), text
            assert set(word.pronunciation.phones) <= romanian.phones
            assert 0 <= word.start < word.end <= len(text)
        assert [word.start for word in words] == sorted(word.start for word in words)


@pytest.mark.parametrize("name", ["sentences/ro_ud_rrt.txt", "prose/slavici_mara.txt"])
def test_real_text_loses_no_word_and_keeps_no_digit(romanian, shared_data, name):
    text = (shared_data / name).read_text(encoding="utf-8")
    reports, unread = [], list(text)
    for sentence in romanian.normalise(text, report=reports.append):
        for word in sentence:
            assert SPOKEN.fullmatch(word.text)
            unread[word.start : word.end] = " " * (word.end - word.start)
    assert re.findall(r"[^\W_]+", "".join(unread)) == []
    assert reports == []


@pytest.mark.parametrize(
    ("text", "kind", "format", "reading"),
    [
        ("Cal 12?", "characters", None, "ce a el unu doi semnul întrebării"),
        (" ", "characters", None, "spațiu"),
        ("120", "digits", None, "unu doi zero"),
        ("1.200", "cardinal", None, "o mie două sute"),
        ("XIV", "cardinal", None, "paisprezece"),
        ("1", "ordinal", None, "primul"),
        ("2", "ordinal", "feminine", "a doua"),
        ("2", "ordinal", "neuter", "al doilea"),
        ("2", "cardinal", "neuter", "două"),
        ("03/04/2020", "date", "mdy", "patru martie două mii douăzeci"),
        ("2.05", "time", None, "două și cinci"),
        ("1:02:00", "duration", None, "o oră și două minute"),
        ("9821", "telephone", None, "nouă opt doi unu"),
        ("mâine", "date", None, "mâine"),
    ],
)
def test_say_as_reads_text_as_its_kind(romanian, text, kind, format, reading):
    assert " ".join(word.text for word in romanian.say_as(text, kind, format)) == reading


def test_say_as_refuses_an_unknown_kind(romanian):
    with pytest.raises(RomvoxError, match="colour"):
        romanian.say_as("12", "colour")
