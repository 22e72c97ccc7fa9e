import csv
import io
import json
import sys
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox import RomvoxError
from romvox.batch.rows import Row, check_ids, read_rows

PLAIN = [("a", "Bună, lume!"), ("b", "Ce faci?")]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rows")

    def read(name, content, notes=None, **options):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        report = ([] if notes is None else notes).append
        return read_rows(str(folder / name), language="ro", report=report, **options)

    return read


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "a|Bună, lume!\nb|Ce faci?"),
        ("metadata.csv", "a|Bună, lume!\nb|Ce faci?\n"),
        ("a.txt", "ID | Text\r\n\r\n a | Bună, lume! \r\n|\r\nb|Ce faci?|\r\n".encode("utf-16")),
        ("a.txt", "a|Bună, lume!\nb|Ce faci?".encode("cp1250")),
        ("metadata.csv", "a|BUNĂ|Bună, lume!\nb|CE|Ce faci?"),
        ("a.txt", "a|Bună, lume!|ok\nb|Ce faci?|nou"),
        ("a.csv", 'a,"Bună, lume!"\nb,Ce faci?'),
        ("a.csv", '\ufeff"text","id"\n"Bună, lume!","a"\n,\n"Ce faci?","b"'),
        ("a.csv", "a;Bună, lume!\nb;Ce faci?"),
        ("a.csv", "sep=;\nLista mea;;\n\nid;text;note\na;Bună, lume!;x\nb;Ce faci?;"),
        ("a.txt", 'id,text\na,"Bună, lume!"\nb,Ce faci?'),
        ("a.tsv", 'a\t"Bună, lume!"\nb\tCe faci?'),
        ("a.txt", "a\tBună, lume!\nb\tCe faci?"),
        ("a.jsonl", '{"id": "a", "text": "Bună, lume!"}\n\n{"id": "b", "text": "Ce faci?", "pitch": null}'),
        ("list", '{"id": "a", "text": "Bună, lume!"}\n{"id": "b", "text": "Ce faci?"}'),
    ],
)
def test_every_layout_gives_the_same_rows(read, name, content):
    assert [(row.id, row.text, row.options, row.error) for row in read(name, content)] == [
        (*row, (), None) for row in PLAIN
    ]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "Bună, lume!\n\n\tDa, vin; acum."),
        ("a.csv", '"Bună, lume!"\n\n"Da, vin; acum."'),
    ],
)
def test_plain_lines_are_named_by_their_numbers(read, name, content):
    assert [(row.id, row.text) for row in read(name, content)] == [
        ("00001", "Bună, lume!"),
        ("00003", "Da, vin; acum."),
    ]


def test_a_layout_can_be_forced(read):
    assert read("a.txt", "a|b", layout="lines")[0].text == "a|b"
    assert [(row.id, row.text) for row in read("a.txt", "a,b", layout="csv")] == [("a", "b")]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "a|Da|engine=lpc|pitch=1.5"),
        ("a.txt", "id|text|engine|pitch|rate\na|Da|lpc|1.5|"),
        ("a.csv", "id;Pitch;text;engine\na;1,5;Da;lpc"),
        ("a.jsonl", '{"id": "a", "text": "Da", "pitch": 1.5, "engine": "lpc"}'),
    ],
)
def test_a_row_may_set_its_own_options(read, name, content):
    (row,) = read(name, content)
    assert (row.id, row.text, row.options) == ("a", "Da", (("engine", "lpc"), ("pitch", 1.5)))


def test_bars_and_stray_quotes_stay_in_the_text(read):
    rows = read("a.txt", 'a|"Vino\nb|unu | doi\nc|aici", zise el.')
    assert [row.text for row in rows] == ['"Vino', "unu | doi", 'aici", zise el.']


@pytest.mark.parametrize(
    ("name", "bad", "cause"),
    [
        ("a.txt", "fără bară", "expected '|'"),
        ("a.txt", "x|Da|rate=fast", "rate must be a number, not 'fast'"),
        ("a.csv", "x,Bună, lume", "3 cells where 2 were expected"),
        ("a.csv", 'x,"Bună', "quoted cell"),
        ("a.jsonl", '{"id": "x"', "not valid JSON"),
        ("a.jsonl", "[" * 100_000, "too deep"),
        ("a.jsonl", "3", "expected an object"),
        ("a.jsonl", '{"id": "x"}', "no text"),
        ("a.jsonl", '{"id": [], "text": "Da"}', "the id must be"),
        ("a.jsonl", '{"text": "Da", "voice": 3}', "voice must be a name"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_row_is_named_by_its_line_and_spoils_no_other(read, name, bad, cause):
    good = {"a.txt": "a|Da", "a.csv": "a,Da", "a.jsonl": '{"id": "a", "text": "Da"}'}[name]
    first, middle, last = read(name, f"{good}\n{bad}\n{good}")
    assert (first.error, last.error, last.text) == (None, None, "Da")
    assert middle.origin.endswith(f"{name}:2")
    assert cause in middle.error


def test_what_is_not_spoken_is_reported(read):
    notes = []
    read("a.csv", "Titlu\nid,text,pich\na,Da,2", notes)
    read("a.jsonl", '{"text": "Da", "pich": 2}\n{"text": "Nu", "pich": 2}', notes)
    assert read("a.csv", "id,sentence,text\na,b,c", notes)[0].text == "c"
    assert notes.pop().endswith("a.csv:1: ignoring sentence")
    read("a.tsv", "Bună ziua\tr1", notes)
    assert "if those are the ids" in notes.pop()
    assert [note.split("a.")[-1] for note in notes] == [
        "csv:1: ignoring this line above the header",
        "csv:2: ignoring pich",
        "jsonl:1: ignoring pich",
    ]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.txt", "\n \n", "no text to speak"),
        ("a.csv", "id,text\n", "no text to speak"),
        ("a.csv", "id,pitch\na,1", "no column called text"),
        ("a.json", '[{"text": "Da"}]', "expected JSON Lines"),
    ],
)
def test_a_file_that_gives_no_rows_is_refused(read, name, content, cause):
    with pytest.raises(RomvoxError, match=cause):
        read(name, content)


def test_a_folder_gives_a_row_for_each_text(tmp_path):
    (tmp_path / unicodedata.normalize("NFD", "ză.TXT")).write_text("Da.\nNu.", "utf-16")
    (tmp_path / "b.ssml").write_text("<speak>Da</speak>")
    (tmp_path / "c.txt").write_bytes(b"%PDF-1.4")
    (tmp_path / "cover.jpg").write_bytes(b"")
    b, c, z = read_rows(str(tmp_path), language="ro", report=pytest.fail)
    assert (b.id, b.markup, z.id, z.text) == ("b", "ssml", "ză", "Da.\nNu.")
    assert "PDF" in c.error


@pytest.mark.parametrize(
    "identifier",
    [
        "",
        "..",
        "../a",
        "a/../../b",
        "/tmp/a",
        "..\\b",
        "C:\\b",
        "a//b",
        "a/",
        ".romvox/x",
        "a/" * 17 + "b",
        ".romvox",
        "a\0",
        "a\nb",
        "ă" * 121,
    ],
)
def test_an_id_that_is_no_path_inside_the_folder_is_refused(read, identifier):
    (row,) = read("a.jsonl", json.dumps({"id": identifier, "text": "Da"}))
    assert row.error is None
    assert next(check_ids([row], {}, fold_case=False)).error


@pytest.mark.parametrize("stem", ["CON", "nul.txt", "wavs/com1", "AUX/a", "ce?", "a:b"])
def test_a_name_that_windows_cannot_hold_is_refused_there_alone(monkeypatch, stem):
    rows = [Row("f:1", stem, stem), Row("f:2", "console", "console")]
    errors = {}
    for platform in ("linux", "win32"):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", platform)
            errors[platform] = [row.error for row in check_ids(rows, {}, fold_case=False)]
    assert errors["linux"] == [None, None]
    assert "Windows allows no" in errors["win32"][0] and errors["win32"][1] is None


@pytest.mark.parametrize(
    ("cell", "meant"),
    [("pich=1.2", "pitch"), ("rtae=2", "rate"), ("volum = 2", "volume"), ("voce=x", "voice")],
)
def test_a_mistyped_option_is_named_and_not_spoken(read, cell, meant):
    notes = []
    (row,) = read("a.txt", f"a|Bună|{cell}|engine=lpc", notes)
    assert (row.text, row.options) == ("Bună", (("engine", "lpc"),))
    assert len(notes) == 1 and "a.txt:1" in notes[0] and cell in notes[0] and f"is it {meant}?" in notes[0]


@pytest.mark.parametrize("cell", ["x=2", "date=2020", "E = mc2", "rata = cinci la sută"])
def test_an_equation_after_a_bar_is_spoken(read, cell):
    notes = []
    assert [row.text for row in read("a.txt", f"a|Formula|{cell}", notes)] == [f"Formula | {cell}"]
    assert not notes


@pytest.mark.parametrize("fold_case", [False, True])
def test_a_repeated_id_names_its_first_use(fold_case):
    rows = check_ids(
        [Row("f:1", "a", "a"), Row("f:2", "a", "a"), Row("f:3", "A", "A")], {}, fold_case=fold_case
    )
    used = "the id is already used by f:1"
    assert [row.error for row in rows] == [None, used, used if fold_case else None]


@given(st.lists(st.text('aă ,;"|\t\n', min_size=1).map(str.strip).filter(bool), min_size=1, max_size=5))
def test_any_text_survives_csv_and_json(read, texts):
    table = io.StringIO()
    csv.writer(table).writerows([("id", "text"), *enumerate(texts)])
    assert [row.text for row in read("a.csv", table.getvalue())] == texts
    assert [row.text for row in read("a.jsonl", "\n".join(json.dumps({"text": t}) for t in texts))] == texts


@given(
    st.lists(st.sampled_from([*'a,;|\t\n" ={', "id", "text", "sep=", "rate"])),
    st.sampled_from([".txt", ".csv"]),
)
def test_any_file_gives_rows_or_a_message(read, pieces, extension):
    try:
        rows = read(f"a{extension}", "".join(pieces))
    except RomvoxError as error:
        assert f"a{extension}" in str(error)
    else:
        assert all(row.error or row.text for row in rows if row.id.startswith("0"))
