import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.folders import config_folder
from romvox.text.ipa import format_ipa
from romvox.text.language import load_language
from romvox.text.lexicon import parse_lexicon


@pytest.fixture
def read(tmp_path):
    def read(lexicon, text, encoding="utf-8"):
        path = tmp_path / "mine.txt"
        path.write_bytes(lexicon.encode(encoding))
        return list(load_language("ro", lexicons=[path]).sentences(text))

    return read


@pytest.mark.parametrize(
    ("lexicon", "text", "reading"),
    [
        ("fact. = factura", "Fact. Mare e un fact", "factura mare e un fact"),
        ("UTCN\tUniversitatea Tehnică", "la UTCN, nu utcn", "la universitatea tehnică nu utcn"),
        ("Ion = ionel", "Ion are un ion", "ionel are un ion"),
        ("New York = niu iorc", "New York e new", "niu iorc e new"),
        ("dl. = dealul", "dl. Mare", "dealul mare"),
        ("C# = ce diez\n:) = zâmbet", "C# :)", "ce diez zâmbet"),
        ("A1 = autostrada 1", "pe A1 și A12", "pe autostrada unu și a doisprezece"),
        ("fact. = factura  # din contabilitate", "fact. 2", "factura doi"),
        ("tasta # = diez", "tasta #", "diez"),
        ("ana = ana maria", "ana", "ana maria"),
        ("[before a number]\nlot. = lotul", "lot. 2 e un lot.", "lotul doi e un lot"),
        ("romvox-lexicon 1\r\n# notă\r\n\r\nşef = director\r\n", "șef", "director"),
    ],
)
def test_entries_replace_what_they_match(read, lexicon, text, reading):
    found = " ".join(word.text for sentence in read(lexicon, text) for word in sentence)
    assert found == reading


def test_an_abbreviations_period_does_not_end_the_sentence(read):
    assert len(read("ref. = referent", "Vine ref. Pop.")) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_ipa_sets_the_pronunciation_of_a_word_and_its_articled_form(read, encoding):
    [words] = read("Peugeot = /pəˈʒo/", "Peugeot, Peugeot-ul", encoding)
    assert [format_ipa(word.pronunciation) for word in words] == ["pəˈʒo", "pəˈʒoul"]


def test_the_config_folder_is_read_and_a_named_file_overrides_it(read):
    (config_folder() / "lexicons").mkdir(parents=True)
    (config_folder() / "lexicons" / "ro.txt").write_text("unu = mere\ndoi = pere\n")
    assert [word.text for word in read("doi = prune", "unu doi")[0]] == ["mere", "prune"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("cuvânt", "expected WRITTEN = SPOKEN"),
        ("x = /θa/", "unknown phone 'θ'"),
        ("x = ...", "nothing to speak"),
        ("x = 😀", "cannot speak"),
        ("romvox-lexicon 2", "version 1"),
        ("[altundeva]", "unknown section"),
        ("x" * 200 + " = y", "at most"),
    ],
)
def test_a_bad_line_is_named(read, line, cause):
    with pytest.raises(RomvoxError, match=rf"mine\.txt:2: .*{cause}"):
        read(f"a = b\n{line}", "")


@given(st.text("ab =\t[]#./\n"))
def test_any_file_gives_whole_entries_or_a_clear_error(text):
    try:
        entries = [entry for _, entry in parse_lexicon(text, "name")]
    except RomvoxError as error:
        assert str(error).startswith("name:")
    else:
        assert all(entry.written and entry.spoken for entry in entries)
