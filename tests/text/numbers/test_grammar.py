import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.io.tables import parse_table
from romvox.text.numbers.grammar import MAX_RULES, RuleGrammar

ENGLISH = """
[cardinal]  # a comment
0: zero; 1: one; 2: two; 3: three; 4: four; 5: five; 6: six; 7: seven; 8: eight; 9: nine
10: ten; 11: eleven; 12: twelve; 13: thirteen; 14: >>teen; 15: fifteen; 18: eighteen
20: twenty[->>]
60: <<ty[->>]
100: << hundred[ and >>]
1,000: << thousand[ >>]
[ordinal] 1: first; 2: second; 4-19: =cardinal=th; 20: twent[y->>|ieth]
"""


def grammar(text):
    rules = RuleGrammar(parse_table(text, "numerals.txt"))
    rules.check(lambda line, words: None)
    return rules


@pytest.mark.parametrize(
    ("number", "rule_set", "spoken"),
    [
        (0, "cardinal", "zero"),
        (16, "cardinal", "sixteen"),  # past the exception for 15
        (20, "cardinal", "twenty"),
        (67, "cardinal", "sixty-seven"),
        (900_121, "cardinal", "nine hundred thousand one hundred and twenty-one"),
        (20, "ordinal", "twentieth"),
        (22, "ordinal", "twenty-second"),
        (16, "ordinal", "sixteenth"),
    ],
)
def test_rules_spell_a_number_from_its_quotient_and_remainder(number, rule_set, spoken):
    assert grammar(ENGLISH).spell(number, rule_set) == spoken


@pytest.mark.parametrize(
    ("number", "rule_set"),
    [(35, "cardinal"), (135, "cardinal"), (10**6, "cardinal"), (3, "ordinal"), (30, "ordinal"), (1, "day")],
)
def test_a_number_that_no_rule_reaches_gets_no_wrong_name(number, rule_set):
    assert grammar(ENGLISH).spell(number, rule_set) is None


def test_a_divisor_need_not_be_a_power_of_ten():
    danish = grammar("[cardinal] 1: en; 2: to; 3: tre\n40/20: << snese[ >>]")
    assert [danish.spell(n, "cardinal") for n in (40, 63)] == ["to snese", "tre snese tre"]


def test_features_pass_down_unless_a_substitution_names_its_own():
    rules = grammar(
        "[cardinal] 1: a; 2: b; 10: <cardinal m< ten[ >>]\n[cardinal f] 1: fa\n[cardinal f genitive] 2: gb"
    )
    assert rules.spell(11, "cardinal f") == "a ten fa"
    assert rules.spell(12, "cardinal genitive f") == "a ten gb"
    assert rules.spell(12, "cardinal genitive") == "a ten b"


def test_plural_forms_follow_the_last_digits():
    russian = grammar("[plural] one: *1 except *11; few: *2-4 except *12-14\n[noun] 0-999: {god|goda|let}")
    forms = {n: russian.spell(n, "noun") for n in (0, 1, 3, 5, 11, 12, 21, 104, 112)}
    assert [n for n in forms if forms[n] == "god"] == [1, 21]
    assert [n for n in forms if forms[n] == "goda"] == [3, 104]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1: one", "rule set"),
        ("[Cardinal]", "rule set"),
        ("[cardinal] one", "NUMBER: WORDS"),
        ("[cardinal] 2: two; 1: one", "must come before"),
        ("[cardinal] 9-5: x", "backwards"),
        ("[cardinal] 10/0: <<", "divisor of 0"),
        ("[cardinal] 20: twenty[ >>", "not closed"),
        ("[cardinal] 20: twenty >", "not closed"),
        ("[cardinal] 20: [a][b]", "second"),
        ("[cardinal] 20: =tens=", r"no rule set \[tens\]"),
        ("[plural] few", "category"),
        ("[plural] few: 2..4", "last digits"),
        ("[cardinal] 1: " + "x" * 300, "limit"),
        ("[cardinal] " + "1: a;" * (MAX_RULES + 1), "limit"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_rule_is_refused_with_its_line(text, cause):
    with pytest.raises(RomvoxError, match=f"^numerals.txt:2: .*{cause}"):
        grammar("\n" + text)


def test_rules_in_a_circle_are_refused():
    with pytest.raises(RomvoxError, match=r"numerals.txt:\d: .*circle"):
        grammar("[a] 0: =b=\n[b] 0: =a=").spell(7, "a")


def test_rules_that_multiply_the_work_are_refused():
    doubling = "".join(f"[{'s' * n}] 0: {f'={chr(115) * (n + 1)}= ' * 2}\n" for n in range(1, 25))
    with pytest.raises(RomvoxError, match="too long"):
        grammar(f"{doubling}[{'s' * 25}] 0: x").spell(0, "s")


PIECES = ["[a]", "[a f]", "[plural]", "\n", ";", "0: ", "1: ", "10: ", "5-9: ", "20/20: ", "<<", ">>", "=a="]
PIECES += ["<a f<", "[", "]", "|", "{", "}", "x", " ", "*1", "=", "<"]


@given(st.lists(st.sampled_from(PIECES), max_size=16), st.integers(0, 120))
def test_any_table_is_refused_or_gives_plain_words(pieces, number):
    try:
        spoken = grammar("[a] " + "".join(pieces)).spell(number, "a f")
    except RomvoxError as error:
        assert str(error).startswith("numerals.txt:")
    else:
        assert not set(spoken or "") & set("<>=[]{}|")
