import re

import pytest
from unicode_rbnf import RbnfEngine

from romvox.io.tables import parse_table
from romvox.text.language import language_of
from romvox.text.numbers.grammar import RuleGrammar
from romvox_builder.language.cldr import number_tables
from romvox_builder.language.packs import pack_for

NUMBERS = (*range(1, 130), 200, 201, 300, 999, 1000, 1001, 1999, 2024, 21_000, 22_000, 123_456, 2_000_000)
ALPHABETS = "abcdefghijklmnopqrstuvwxyz äöüß éèû áíóú ąćęłńśźż абвгдеёжзийклмнопрстуфхцчшщъыьэюя"


@pytest.mark.parametrize(
    "code",
    [
        "ar",
        "bg",
        "ca",
        "cs",
        "cy",
        "da",
        "de",
        "fi",
        "fr",
        "hi",
        "hu",
        "it",
        "nl",
        "pl",
        "pt",
        "ru",
        "sv",
        "tr",
        "uk",
    ],
)
def test_the_table_spells_numbers_as_the_library_does(code):
    grammar = RuleGrammar(parse_table(number_tables(code, lambda _: True)["numerals.txt"], "numerals.txt"))
    engine = RbnfEngine.for_language(code)
    for number in NUMBERS:
        ours, theirs = grammar.spell(number, "cardinal"), engine.format_number(number).text.lower()
        assert re.sub(r"[\W ʼ]", "", ours) == re.sub(r"[\W ʼ]", "", theirs)


@pytest.mark.parametrize(
    ("code", "text", "words"),
    [
        ("fr", "1 234,5", "mille deux cent trente-quatre virgule cinq"),
        ("fr", "-3 km, 80%", "moins trois kilomètres quatre-vingts pour cent"),
        ("de", "2.000 €", "zwei-tausend euro"),
        ("es", "12/05/1999", "doce de mayo de mil novecientos noventa y nueve"),
        ("es-MX", "1,200.5", "mil doscientos coma cinco"),
        ("pl", "1 kg, 3 kg, 12 kg", "jeden kilogram trzy kilogramy dwanaście kilogramów"),
        ("ru", "3.04.2001", "три апреля две тысячи первого"),
    ],
)
def test_separators_units_and_dates_are_the_locales(code, text, words):
    language = language_of(pack_for(code, None, [ALPHABETS], lambda _: None, lambda _: None))
    assert " ".join(word.text for sentence in language.sentences(text) for word in sentence) == words
