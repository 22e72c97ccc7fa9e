import itertools
import textwrap
import unicodedata
from types import MappingProxyType

import pytest

from romvox.errors import RomvoxError
from romvox.text.language import Language, load_language
from romvox.text.orthography import Orthography
from romvox.text.scanner import MAX_SENTENCE_WORDS


@pytest.fixture(scope="module")
def romanian():
    return load_language("ro")


def shown(sentences):
    return [" ".join(word.text + word.punctuation for word in sentence) for sentence in sentences]


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("Vii? Da, vin! Bine.", ["vii?", "da, vin!", "bine."]),
        ("„Chiar?!” zise el.", ["chiar?", "zise el."]),
        ("— Ana (sora mea) vine — poate.", ["ana( sora mea) vine— poate."]),
        ("Dl. Pop stă la nr. 5. Vino.", ["domnul pop stă la numărul cinci.", "vino."]),
        (
            "Mere etc. sunt bune. Pere etc. Ana vine.",
            ["mere etcetera sunt bune.", "pere etcetera.", "ana vine."],
        ),
        ("Scrie I. L. Caragiale.", ["scrie i el caragiale."]),
        ("Ia vitamina C. Apoi dormi.", ["ia vitamina ce.", "apoi dormi."]),
        ("Are 5 kg. Ana are 2 buc. mari.", ["are cinci kilograme.", "ana are două bucăți mari."]),
        ("Vezi anat. umană.", ["vezi anat umană."]),
        ("vin acum. tu stai", ["vin acum.", "tu stai"]),
        ("Eu... nu știu... Poate.", ["eu… nu știu…", "poate."]),
        ("2. Se spală.", ["doi, se spală."]),
        ("Titlu\nPrimul rând\nAl doilea", ["titlu", "primul rând", "al doilea"]),
        ("mere\npere\nprune", ["mere", "pere", "prune"]),
        ("Vine dl.\nPop cu\nAna,\nAzi.", ["vine domnul pop cu ana, azi."]),
        ("Un cu-\nvânt s-\na rupt.", ["un cuvânt s-a rupt."]),
        (
            "Cumpără de la piață următoarele lucruri\n- mere\n- pere",
            ["cumpără de la piață următoarele lucruri", "mere", "pere"],
        ),
        ("", []),
        ("... !", []),
    ],
)
def test_sentences_end_where_a_reader_would_end_them(romanian, text, sentences):
    assert shown(romanian.normalise(text)) == sentences


PARAGRAPH = (
    "Într-o dimineață de toamnă, bătrânul morar Gheorghe Munteanu a plecat spre Brașov cu 22 de saci. "
    "Drumul trecea prin satele Bran, Moieciu și Fundata, unde îl aștepta vărul său Vasile Pop. Era frig."
)


@pytest.mark.parametrize("width", range(40, 100, 7))
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_wrapping_a_paragraph_changes_nothing(romanian, width, newline):
    wrapped = newline.join(textwrap.wrap(PARAGRAPH, width))
    assert shown(romanian.normalise(wrapped)) == shown(romanian.normalise(PARAGRAPH))


def test_text_in_pieces_gives_the_same_words_and_offsets(romanian):
    text = textwrap.fill(PARAGRAPH, 50) + "\n\nSfârșit"
    pieces = [text[at : at + 7] for at in range(0, len(text), 7)]
    assert list(romanian.sentences(pieces)) == list(romanian.sentences(text))


def test_offsets_point_into_the_text_as_it_was_typed(romanian):
    text = unicodedata.normalize("NFD", "Țară.\nȘi ﬁ\u200bne 21 mere")
    found = [text[word.start : word.end] for sentence in romanian.sentences(text) for word in sentence]
    assert [unicodedata.normalize("NFC", piece) for piece in found] == (
        ["Țară", "Și", "ﬁ\u200bne", *["21"] * 4, "mere"]
    )


@pytest.mark.parametrize("line", ["O frază întreagă.\n", "bună ziua\n"])
def test_a_finished_line_is_given_out_before_the_next_is_read(romanian, line):
    lines = iter([line, "Alta.\n"])
    next(romanian.sentences(lines))
    assert list(lines) == ["Alta.\n"]


def test_an_endless_text_with_no_full_stop_still_yields_sentences(romanian):
    sentences = romanian.normalise(itertools.repeat("și apoi a venit iar la noi cu mere și\n"))
    assert len(next(sentences)) <= MAX_SENTENCE_WORDS


@pytest.mark.parametrize(
    ("text", "count"), [("mere pere " * 100_000, 200_000), ("7" * 10_000, 10_000)], ids=["words", "digits"]
)
def test_a_huge_line_is_cut_into_short_sentences_and_loses_nothing(romanian, text, count):
    sizes = [len(sentence) for sentence in romanian.normalise(text)]
    assert sum(sizes) == count
    assert max(sizes) <= MAX_SENTENCE_WORDS


@pytest.mark.parametrize(
    ("text", "name"),
    [("b", "be"), ("Ş\n", "șe"), (",", "virgulă"), (" ? ", "semnul întrebării"), ("7", "șapte")],
)
def test_a_text_of_one_character_is_spoken_by_name(romanian, text, name):
    assert shown(romanian.sentences(text)) == [name]


def test_a_sign_on_its_own_line_is_not_named(romanian):
    assert shown(romanian.sentences("*\nDa.\n—\n")) == ["da."]


def test_what_cannot_be_spoken_is_reported_once(romanian):
    reports = []
    assert shown(romanian.sentences("Da 😀 你好.\nNu 😀 世界.", report=reports.append)) == ["da.", "nu."]
    assert len(reports) == 2
    assert "U+1F600" in reports[0]
    assert "CJK" in reports[1]


def test_an_unknown_language_is_refused():
    with pytest.raises(RomvoxError, match=r"'xx'.*ro"):
        load_language("xx")


def test_the_core_serves_another_alphabet(tmp_path):
    (tmp_path / "characters.tsv").write_text("κ\tκάπα\nτ\tταυ\n", encoding="utf-8")
    (tmp_path / "foreign.tsv").write_text("n\tν\na\tα\n", encoding="utf-8")
    (tmp_path / "abbreviations.txt").write_text("π.χ. = ας πούμε\n", encoding="utf-8")

    class Toy(Orthography):
        name = "Toy"
        code, folder, phones = "xx", tmp_path, frozenset()
        letters, vowels = "αάεέηιίοόυύκλμνπςστχ", "αάεέηιίοόυύ"
        variants = MappingProxyType({";": "?"})

        def pronounce(self, sentence):
            pass

        def number(self, digits):
            return "πολλά"

    sentences = Language(Toy()).normalise("Τι, π.χ. ΚΤ 12; Καλὰ Anna.")
    assert shown(sentences) == ["τι, ας πούμε κάπα ταυ πολλά?", "καλα αννα."]
