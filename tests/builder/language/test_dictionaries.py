import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.phones import STRESS, sound_of
from romvox_builder.language.dictionaries import read_dictionary
from romvox_builder.language.transcriptions import read_ipa


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path, reports = tmp_path / "words.txt", []
        path.write_bytes(text.encode(encoding))
        entries = read_dictionary(path, reports.append).entries
        return {w: [" ".join(v.marked) + v.flags for v in each] for w, each in entries.items()}, reports

    return read


@pytest.mark.parametrize(
    "text",
    [
        "chin\tt͡ʃ ˈɪ n\nmine\tm ˈa ɪ n\nmine\tm ˈi n\n",
        "chin\t/ˈtʃɪn/\nmine\t/ˈmaɪn/, /ˈmin/\n",
        "chin\t0.99\t0.2\t1.0\t1.0\ttʃ ˈɪ n\nmine\t0.1\t0.2\t1.0\t1.0\tm ˈi n\n"
        "mine\t0.9\t0.2\t1.0\t1.0\tm ˈaɪ n\n",
        "chin tʃ ˈɪ n\nmine 1.0 m ˈaɪ n\nmine 0.5 m ˈi n\n",
        ";;; a note\nCHIN  CH IH1 N\nMINE  M AY1 N\nMINE(1)  M IY1 N\n",
        "chin CH IH1 N # a comment\nmine M AY1 N\nmine(2) M IY1 N\n",
        "word,ipa\r\n\r\nchin,ˈʧɪn\r\nmine,ˈmaɪn\r\nmine,[ˈmin]\r\n",
    ],
    ids=["WikiPron", "ipa-dict", "MFA", "MFA 1", "CMUdict 0.7b", "cmudict.dict", "a spreadsheet"],
)
def test_every_published_layout_gives_the_same_words(read, text):
    assert read(text) == ({"chin": ["tʃ ˈɪ n"], "mine": ["m ˈaɪ n", "m ˈi n"]}, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_way_it_was_saved_makes_no_difference(read, encoding):
    text = "bébé\tb e b e\nçà\ts ã\nl’eau\tl o\n"
    assert read(unicodedata.normalize("NFD", text), encoding) == read(text)
    assert read(text)[0] == {"bébé": ["b e b e"], "çà": ["s ã"], "l'eau": ["l o"]}


@pytest.mark.parametrize(
    ("text", "apart", "phones"),
    [
        ("ˈt͡saːl.tʰɐ", False, "ts ˈaː l tʰ ɐ"),
        ("kæts", False, "k æ t s"),
        ("k aj tʲ ɑ̃ː", True, "k aj tʲ ɑ̃ː"),
        ("n̪ e̞ ɡ i̯ a", True, "n e g j a"),
        ("ˈbʌtn̩", False, "b ˈʌ t n̩"),
        ("ᵐb a k͡p ɓ", True, "ᵐb a kp ɓ"),
        ("v ô d a", True, "v ˈo d a"),
        ("ˌre.ɡəˈtor", False, "r e g ə t ˈo r"),
        ("ɪç", False, "ɪ ç"),
    ],
)
def test_ipa_is_divided_into_phones(text, apart, phones):
    assert " ".join(read_ipa(text, apart).marked) == phones


@given(st.text("atʃsɪnɚˈː.̯̃̍͡ʰⁿ˞ ‿˥́*_~", max_size=12), st.booleans())
def test_any_row_gives_known_phones_or_is_refused(text, apart):
    try:
        marked = read_ipa(text, apart).marked
    except RomvoxError:
        return
    assert all(sound_of(phone.removeprefix(STRESS)) for phone in marked)


def test_a_bad_row_is_named_and_skipped(read):
    words, reports = read("un\tœ̃ n ə\ndeux\td Ø 7\ntrois\nsix\ts i s\nsept\ts ɛ t\nà la\ta l a\n")
    assert list(words) == ["un", "six", "sept"]
    assert "words.txt:2: skipped: unknown phone 'Ø'" in reports[0]
    assert "words.txt:3: skipped: expected a word and its phones" in reports[1]
    assert "left out 1 rows" in reports[2]


def test_a_file_that_is_no_dictionary_is_refused(read):
    with pytest.raises(RomvoxError, match=r"words.txt:1: .*a word and its phones"):
        read("a1|Bonjour!\na2|Merci!\n")


def test_a_linking_form_is_kept_for_before_a_vowel_and_an_elision_is_not(read):
    words, _ = read("les\tl e\nles\tl e z ‿\nle\tl ə\nle\tl ‿\n")
    assert words == {"les": ["l e", "l e z+"], "le": ["l ə", "l"]}


def test_tones_are_warned_of(read):
    words, reports = read("ma\tm a ˧˥\nba\tb a ˨˩\nla\tl a ˥\n")
    assert words["ma"] == ["m a"]
    assert "tones are left out" in reports[0]


def test_a_phone_of_one_foreign_word_joins_its_nearest(read):
    rows = [
        f"{a}{b}{c}\t{a} a {b} i {c} ɑ̃\n"
        for a in "pbtdkgfvszmnl"
        for b in "pbtdkgfvszmnl"
        for c in "pbtdkgfvszmnl"
    ]
    assert read("".join(rows) + "odd\tʂ ã\n")[0]["odd"] == ["s ɑ̃"]
