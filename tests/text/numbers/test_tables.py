import re
import shutil
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.packs import BUNDLED_FOLDER, Pack, language_codes, load_pack
from romvox.text.language import load_language
from romvox.text.numbers.reader import NumberReader
from romvox.text.numbers.tables import LISTS, PHRASES, SETTINGS, TEMPLATES, NumberTables
from romvox.text.orthography import Orthography, load_orthography
from romvox.text.reading import Place
from user_tables import write_table

GUIDE = (Path(__file__).parents[3] / "docs" / "numbers.md").read_text("utf-8")
EXAMPLE = GUIDE.partition("## A whole example")[2].partition("\n## ")[0]
TABLES = ("numerals.txt", "numbers.txt", "units.tsv")
DOCUMENTED = dict(zip(TABLES, re.findall(r"```\w+\n(.*?)```", EXAMPLE, re.DOTALL), strict=True))
DIGITS = ["nul", "unu", "du", "tri", "kvar", "kvin", "ses", "sep", "ok", "naŭ"]
SOUNDS = {letter: letter for letter in "abdefgijklmnoprstuvz"} | {"c": "ts", "h": "h", "ĝ": "dʒ", "ŭ": "w"}


def esperanto(tables):
    """Return a reader for a user's language that has these tables and no code."""
    write_table("eo", "language.toml", 'name = "Esperanto"\n')
    rules = "".join(f"[{letter}]\n{letter} -> {phone}\n" for letter, phone in SOUNDS.items())
    write_table("eo", "letters.rules", rules)
    for name, text in tables.items():
        write_table("eo", name, text)
    return reader_of("eo")


def reader_of(code):
    language = load_language(code)

    def said(text, report=pytest.fail):
        return " ".join(
            word.text for sentence in language.sentences(text, report=report) for word in sentence
        )

    return said


@pytest.mark.parametrize(("written", "spoken"), re.findall(r"\| `(.*)` \| (.*) \|", EXAMPLE))
def test_the_guides_example_reads_as_the_guide_says(written, spoken):
    assert esperanto(DOCUMENTED)(written) == spoken


def test_the_guide_describes_every_name():
    assert [name for name in (*SETTINGS, *TEMPLATES, *PHRASES, *LISTS) if f"`{name}`" not in GUIDE] == []


@pytest.mark.parametrize(
    "tables",
    [
        {"numerals.txt": "[cardinal]\n" + "\n".join(f"{n}: {name}" for n, name in enumerate(DIGITS))},
        {"characters.tsv": "\n".join(f"{n}\t{name}" for n, name in enumerate(DIGITS))},
    ],
    ids=["as rules", "as characters"],
)
def test_ten_names_are_enough_to_read_every_digit(tables):
    said = esperanto(tables)
    for text in (
        "1908",
        "3.14",
        "12:30:05",
        "04.07.2012",
        "1,000,000",
        "+40 721 234 567",
        "2/3",
        "7-9",
        "007",
    ):
        assert said(text, report=len).split() == [DIGITS[int(digit)] for digit in re.findall("[0-9]", text)]


def test_digits_with_no_names_are_warned_of():
    reports = []
    assert esperanto({})("tri 42", report=reports.append) == "tri"
    assert "DIGIT FOUR" in reports[0]


def test_a_language_may_put_the_month_first_and_have_more_plurals():
    said = esperanto(
        {
            "numerals.txt": DOCUMENTED["numerals.txt"] + "[plural] one: 1; few: 2-4",
            "numbers.txt": DOCUMENTED["numbers.txt"] + "[settings]\ndate order: mdy\n",
            "units.tsv": "m\t-\tmetro\tmetri|metroj",
        }
    )
    assert said("3/4/2001") == "la kvara de marto du mil unu"
    assert said("1 m, 3 m, 5 m") == "unu metro tri metri kvin metroj"


def test_a_user_adds_to_a_bundled_languages_tables():
    write_table("ro", "numerals.txt", "[cardinal] 7: șepte")
    write_table("ro", "numbers.txt", "[phrases]\npercent: {number} procente\n[words]\nlabels: raftul")
    write_table("ro", "units.tsv", "lm\tm\tlumen\tlumeni")
    said = reader_of("ro")
    assert said("27%, 20 lm, 2 km") == "douăzeci și șepte procente douăzeci de lumeni doi kilometri"
    assert said("raftul 2 cărți, camera 2 cărți") == "raftul doi cărți camera doi cărți"


def test_units_may_come_from_a_spreadsheet_that_quotes_and_pads_its_cells():
    write_table("ro", "units.tsv", '"# light"\t""\n"lm"\t"m"\t"lumen"\t "lumeni" \t""\t\n""\t""\n')
    assert reader_of("ro")("20 lm") == "douăzeci de lumeni"


@pytest.mark.parametrize("code", language_codes())
def test_the_bundled_tables_pass_the_checks_of_a_users(code, tmp_path):
    for table in TABLES:
        shutil.copy(BUNDLED_FOLDER / code / table, tmp_path)
    orthography = type(load_orthography(load_pack(code)))(Pack(code, (*load_pack(code).folders, tmp_path)))
    tables = NumberTables(orthography)
    assert len(tables.months) == 12
    assert "km" in tables.units
    assert tables.grammar.spell(10**15 - 1, "cardinal")


@pytest.mark.parametrize(
    ("table", "text", "cause"),
    [
        ("numbers.txt", "\ndecimal: komo", "[section]"),
        ("numbers.txt", "\n[phrase]", "did you mean 'phrases'"),
        ("numbers.txt", "[phrases]\ndecimal komo", "NAME: VALUE"),
        ("numbers.txt", "[phrases]\ndecimol: komo", "did you mean 'decimal'"),
        ("numbers.txt", "[phrases]\npercent: {amount}", "only these blanks: number"),
        ("numbers.txt", "[phrases]\npercent: {number.real}", "lower-case letters"),
        ("numbers.txt", "[phrases]\ndecimal: Komo", "lower-case letters"),
        ("numbers.txt", "[phrases]\ndecimal: komo/k0mo", "0"),
        ("numbers.txt", "[settings]\ndecimal mark: ;", "must be . or ,"),
        ("numbers.txt", "[words]\nshort dates: yyyy", "a shape"),
        ("numbers.txt", "[words]\ncodes: (#+)+", "digits, # and marks"),
        ("numbers.txt", "[words]\nrates: a*b*c*", "more than two"),
        ("numbers.txt", "[words]\nlabels: " + "a " * 2001, "2,000 items"),
        ("numbers.txt", "[months]\njanuaro: jan", "12 lines"),
        ("numbers.txt", "[ordinals]\nrank: #a", "no rule set [rank]"),
        ("numbers.txt", "[ordinals]\nordinal: th", "a form such as"),
        ("numerals.txt", "[cardinal]\n1: 1", "lower-case letters"),
        ("units.tsv", "\nkm", "expected a name"),
        ("units.tsv", "\nkm\tM\tmetro\tmetroj", "gender"),
        ("units.tsv", "\nkm\t|", "empty"),
        ("units.tsv", "\nmetroj\tmetro\t-\tm", "empty"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_table_is_refused_with_its_line(table, text, cause):
    with pytest.raises(RomvoxError, match=f"{table}:2: .*{re.escape(cause)}"):
        esperanto(DOCUMENTED | {table: text})("5 km")


NAMES = [*SETTINGS, *TEMPLATES, *PHRASES, *LISTS, "ordinal", "1/2", "per metro"]
VALUES = [
    "yes",
    "3",
    ",",
    ".",
    "h",
    "-",
    "km",
    "la",
    "la_*",
    "#a",
    "d/m",
    "{unit}",
    "{",
    "(",
    "[1]#",
    "€",
    "\\",
]
SECTIONS = {**dict.fromkeys(NAMES, "phrases"), **dict.fromkeys(SETTINGS, "settings")}
SECTIONS |= {**dict.fromkeys(LISTS, "words"), "ordinal": "ordinals"}
TEXTS = ["3a", "1/2 km", "€5-€6/km", "1 jan", "3/4", "8:30:05-9", "0721 234 567", "XIV", "2,5%", "1e-5", "<3"]


@given(st.lists(st.tuples(st.sampled_from(NAMES), st.lists(st.sampled_from(VALUES), max_size=2)), max_size=3))
def test_any_table_is_refused_or_reads_without_a_crash(tmp_path_factory, lines):
    folder = tmp_path_factory.mktemp("eo")
    added = "".join(f"[{SECTIONS[name]}]\n{name}: {' '.join(values)}\n" for name, values in lines)
    for table, text in DOCUMENTED.items():
        (folder / table).write_text(text + added * (table == "numbers.txt"), "utf-8")
    orthography = Orthography(Pack("eo", (folder,)))
    orthography.letters = "".join(SOUNDS)
    reader = NumberReader(orthography)
    with suppress(RomvoxError):
        for text in TEXTS:
            reading = reader.read(Place(text, 0, []))
            assert reading is None or 0 < reading.end <= len(text)
