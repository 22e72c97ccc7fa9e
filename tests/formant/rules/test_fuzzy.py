import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox import Synthesizer, VoiceQuality
from romvox.errors import RomvoxError
from romvox.formant.control import phone_edges
from romvox.formant.engine import KlattEngine
from romvox.formant.rules.coarticulation import PhoneContext
from romvox.formant.rules.fuzzy import format_system, parse_systems
from romvox.formant.rules.tables import RuleTables
from romvox.formant.tables import table_folders
from romvox.io.tables import parse_table
from romvox.packs import load_pack
from romvox.settings import choose_quality

HEAD = "system s sets B1 edges word\ninput x = next F1\nset low = - - 1 2\n"


def parse(text):
    return parse_systems(parse_table(text, "fuzzy.txt"))


@pytest.fixture
def l_between():
    tables = KlattEngine("ro", quality=VoiceQuality(jitca=True)).controller.tables

    def formants(previous, coming, **edges):
        values = tables.resolve(PhoneContext(previous, "l", coming, **edges)).phases[0].values
        return round(values["F1"]), round(values["F2"])

    return formants


def test_spoken_la_le_li_has_the_papers_formants():
    said = next(Synthesizer(engine="klatt", rate=0.25).utterances("la-le-li"))
    edges = np.array(phone_edges(said))
    middles = ((edges[:-1] + edges[1:]) // 2)[[phone.symbol != "_" for phone in said.phones]]

    def formants(**quality):
        frames = KlattEngine("ro", quality=VoiceQuality(**quality)).frames(said)
        return np.array([frames["F1"][middles], frames["F2"][middles]])

    paper = formants(jitca=True)
    assert paper[:, ::2] == pytest.approx(np.array([[450, 450, 350], [1250, 1456, 1725]]), abs=1)
    assert paper[1, 1::2] == pytest.approx([1250, 1800, 2000], abs=1)
    assert np.abs(formants() - paper)[0, 0] > 50


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"lang": "el"}, "rules for Romanian"),
        ({"engine": "features"}, "for the klatt engine"),
        ({"engine": "romvox"}, "for the formant engines"),
    ],
)
def test_the_papers_rules_are_refused_where_they_would_do_nothing(choices, cause):
    with pytest.raises(RomvoxError, match=cause):
        Synthesizer(quality=choose_quality(None, {"jitca": True}), **choices)


def test_li_lo_lu_gives_the_papers_values(l_between):
    assert [l_between(*pair)[1] for pair in ("_i", "io", "ou")] == [1600, 1425, 1200]


def test_f1_in_li_lo_lu_follows_the_papers_tables_and_not_its_example(l_between):
    assert [l_between(*pair)[0] for pair in ("_i", "io", "ou")] == [350, 350, 409]


def test_at_a_words_edge_the_other_neighbour_stands_in(l_between):
    assert l_between("u", "i", starts_word=True) == l_between("i", "u", ends_word=True) == l_between("i", "i")
    assert l_between("u", "i") != l_between("i", "i")


def test_with_no_neighbour_the_fixed_target_stands(l_between):
    assert l_between("_", "_") == (340, 1450)


def test_a_system_may_have_any_inputs_and_may_not_cover_them():
    system = parse(HEAD + "input y = previous F3\nif x is low then 2 x - 0.5*y + 7")["s"]
    assert system.infer([1.5, 4]) == 8
    assert system.infer([2, 4]) is None


def test_a_written_system_reads_back():
    for system in RuleTables([*table_folders(load_pack("ro"))]).systems.values():
        assert parse(format_system(system)) == {system.name: system}


@pytest.mark.parametrize(
    "line", ["if z is low then 1", "if x is low then", "if x is low then 2 z", "set high = 3 2 1 0", "x"]
)
def test_a_bad_line_is_named(line):
    with pytest.raises(RomvoxError, match=r"^fuzzy\.txt:4: "):
        parse(HEAD + line)


@given(st.lists(st.sampled_from(["if", "x", "is", "low", "and", "then", "1", "-", "+", "set", "=", "\n"])))
def test_any_words_parse_or_get_a_message(words):
    try:
        assert "s" in parse(HEAD + " ".join(words))
    except RomvoxError as error:
        assert str(error).startswith("fuzzy.txt:")
