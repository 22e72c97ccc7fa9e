import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.text.ipa import format_ipa, parse_ipa
from romvox.text.language import load_language

PHONES = load_language("ro").phones


@pytest.mark.parametrize(
    ("text", "phones", "stress", "syllables"),
    [
        ("/ˈflo̯a.re/", "f l o̯ a r e", 3, (0, 4)),
        ("t͡ʃeˈt͡sos", "tʃ e ts o s", 3, (0, 2)),
        ("ɡai̯ka", "g a j k a", 1, (0, 3)),
        ("ˈlupʲ", "l u p ʲ", 1, (0,)),
        ("pst", "p s t", -1, (0,)),
    ],
)
def test_dictionary_notation_is_read(text, phones, stress, syllables):
    found = parse_ipa(text, PHONES)
    assert (found.phones, found.stress, found.syllables) == (tuple(phones.split()), stress, syllables)


@pytest.mark.parametrize(("text", "cause"), [("aθ", "'θ'"), ("//", "no phones"), ("a" * 999, "at most")])
def test_bad_ipa_is_refused(text, cause):
    with pytest.raises(RomvoxError, match=cause):
        parse_ipa(text, PHONES)


@given(st.text("aeuptrjˈ.", min_size=1).filter(lambda text: text.strip("ˈ.")))
def test_writing_keeps_phones_and_stress(text):
    first = parse_ipa(text, PHONES)
    second = parse_ipa(format_ipa(first), PHONES)
    assert (second.phones, second.stress) == (first.phones, first.stress)
