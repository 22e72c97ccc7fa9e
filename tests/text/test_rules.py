import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.text.rules import RuleSet

TOY = """
V = a e i          ; vowels
C = c h n s t
Front = e i
[a]
a -> ə / _ #
a -> A / # C* _
a -> a
[c]
c -> s / _ Front   ; soft
ch -> x
chs -> k s
c -> k
[e]
e -> / V C _ s? #
e -> e
[h]
h -> h
[i]
i -> j / st|n _ V
i -> i
[n]
n -> n
[s]
s -> z / V _ V
s -> s
[t]
t -> t
"""
RULES = RuleSet(TOY, "toy.rules")


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("chs", "k s"),  # the longest letters win, wherever the rule is written
        ("ch", "x"),
        ("ci", "s i"),
        ("isi", "i z i"),
        ("ia", "i ə"),  # of two rules that fit, the first
        ("stan", "s t A n"),
        ("itan", "i t a n"),
        ("ite", "i t"),
        ("ites", "i t s"),
        ("iten", "i t e n"),
        ("stie", "s t j e"),
        ("nie", "n j e"),
        ("tie", "t i e"),
        ("t?t", "t t"),
        ("", ""),
    ],
)
def test_rules_fire_by_length_order_and_context(word, phones):
    assert RULES.apply(word) == phones.split()


def test_explain_names_each_rule_its_line_and_its_letters():
    firings = RULES.explain("cichs")
    assert [(f.start, f.rule.letters, f.rule.phones) for f in firings] == [
        (0, "c", ("s",)),
        (1, "i", ("i",)),
        (2, "chs", ("k", "s")),
    ]
    assert firings[0].rule.text == "c -> s / _ Front ; soft"
    assert firings[0].rule.origin == "toy.rules:10"


@given(st.text("acehinst", max_size=30))
def test_explain_covers_the_word_and_agrees_with_apply(word):
    firings = RULES.explain(word)
    assert "".join(firing.rule.letters for firing in firings) == word
    assert all(word.startswith(firing.rule.letters, firing.start) for firing in firings)
    assert [phone for firing in firings for phone in firing.rule.phones] == RULES.apply(word)
    assert RuleSet(TOY).apply(word) == RULES.apply(word)


def test_a_repeat_looks_no_further_than_eight_letters():
    assert RULES.apply("t" * 8 + "an")[-2] == "A"
    assert RULES.apply("t" * 9 + "an")[-2] == "a"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[a]\nb -> b", "x:2: this rule belongs in the block [b]"),
        ("[a]\na -> a\n[a]", "x:3: a second block"),
        ("[a]\na -> e / _ #", "x:1: the block must end with a alone"),
        ("[a]", "x:1: the block must end with a alone"),
        ("[a]\na -> a / V _", "x:2: no class is named V"),
        ("[a]\na -> a / b", "x:2: a context needs one _"),
        ("[a]\n-> a", "x:2: expected one run of letters"),
        ("[a]\na -> a / b| _", "x:2: an empty choice"),
        ("hello", "x:1: expected a class"),
    ],
)
def test_a_faulty_rule_file_is_refused_with_its_line(text, message):
    with pytest.raises(RomvoxError) as caught:
        RuleSet(text, "x")
    assert message in str(caught.value)


@given(st.lists(st.text("ab[]->/_#|?*V= ;", max_size=12), max_size=4))
def test_any_text_is_either_rules_or_refused(lines):
    try:
        rules = RuleSet("\n".join(["[a]", *lines, "a -> a"]))
    except RomvoxError as error:
        assert str(error).startswith("rules:")
    else:
        assert rules.explain("a")[0].rule.letters == "a"
