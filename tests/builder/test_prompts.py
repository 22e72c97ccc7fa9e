import re
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.packs import load_pack
from romvox.text.language import load_language
from romvox.text.word import diphones_of
from romvox.voices import load_voice
from romvox_builder.prompts import (
    CARRIERS,
    DIPHONES,
    SENTENCES,
    SPELLING,
    CarrierWords,
    Prompt,
    best_first,
    diphone_shares,
    own_sentences,
    prompts_in,
    respell,
)
from user_tables import write_table

ROMANIAN = load_language("ro")
SHARES = diphone_shares(load_pack("ro"))
SHIPPED = Path(__file__).parents[2] / "corpora/script-ro.csv"


def lines(script):
    return [line.split("|")[1] for line in script.splitlines()]


def diphones_in(texts):
    return {d for text in texts for sentence in ROMANIAN.sentences(text) for d in diphones_of(sentence)}


def coverage(texts):
    return sum(SHARES.get(diphone, 0) for diphone in diphones_in(texts))


def test_a_chosen_script_covers_more_than_the_first_sentences_of_its_text(cli):
    run = cli("prompts", "-n", 20)
    assert len(set(lines(run.text))) == 20
    assert (
        coverage(lines(run.text)) > coverage(line.text for line in own_sentences(load_pack("ro"))[:20]) + 0.02
    )
    assert f"{coverage(lines(run.text)):.1%}" in run.stderr


def test_the_shipped_script_covers_99_percent_of_running_text():
    assert coverage(lines(SHIPPED.read_text("utf-8"))) > 0.99


def test_the_frequency_table_is_in_the_front_ends_phones():
    assert {phone for diphone in SHARES for phone in diphone} == {*ROMANIAN.phones, "_"}


def test_new_and_common_diphones_come_before_repeats_and_rare_ones():
    common, again, rare = Prompt("1", (("a", "b"),)), Prompt("2", (("a", "b"),)), Prompt("3", (("c", "d"),))
    useless = Prompt("4", (("x", "y"),))
    order = best_first([useless, rare, common, again], {("a", "b"): 0.8, ("c", "d"): 0.2})
    assert list(order) == [common, rare, again]


def test_only_lines_with_one_reading_are_offered():
    text = "„Vii şi tu?”\nAm 12 mere. Stă pe str. Morii.\nUn rând fără punct\nAltul, rupt\nîn două."
    expected = ["Vii și tu?", "Un rând fără punct.", "Altul, rupt în două."]
    assert [prompt.text for prompt in prompts_in(text, ROMANIAN)] == expected


def test_a_long_sentence_is_offered_clause_by_clause():
    clause = "vine toamna peste dealuri și peste toate satele din vale"
    assert [p.text for p in prompts_in(f"{clause}, {clause}!", ROMANIAN)] == [
        clause.capitalize() + mark for mark in ".!"
    ]


@pytest.mark.parametrize(
    "diphone", ["_ f", "a p", "o̯ a", "tʃ e", "c i", "ʃ t", "p ʲ", "ʲ s", "i _", "m m", "ə _", "dʒ p"]
)
def test_a_carrier_word_is_read_with_its_diphone(diphone):
    pair = tuple(diphone.split())
    assert pair in diphones_in([CarrierWords(ROMANIAN).word_for(pair).text])


def test_carriers_begin_with_the_commonest_diphones(cli):
    assert diphones_in(lines(cli("prompts", "--carriers", "-n", 30).text)) >= set(list(SHARES)[:30])


def test_every_line_for_a_voice_fills_a_gap(cli):
    held = set(load_voice().diphones())
    for line in lines(cli("prompts", "--voice", "tabbytha").text):
        assert diphones_in([line]) & set(SHARES) - held, line
        held |= diphones_in([line])
    assert sum(SHARES.get(diphone, 0) for diphone in held) > 0.999


def test_a_length_in_minutes_is_kept_and_a_short_text_is_owned_up_to(cli, tmp_path):
    assert re.search(r"about 1\.[01] minutes", cli("prompts", "--minutes", 1).stderr)
    run = cli("prompts", "-", "-n", 5, "-o", tmp_path / "metadata.csv", stdin="Ana are mere.")
    assert (tmp_path / "metadata.csv").read_text() == "ro_0001|Ana are mere.\n"
    assert "there are no more" in run.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-n", 0], "--count"),
        (["-"], "no sentence"),
        (["--carriers", "-"], "no text"),
        (["gone.txt"], "gone.txt"),
    ],
)
def test_a_bad_request_is_refused(cli, arguments, cause):
    cli("prompts", *arguments, stdin="12 34").assert_refused(cause)


def test_rows_of_a_list_do_not_run_on_as_lines_of_prose_do(cli):
    assert set(lines(cli("prompts", "-", stdin="a1|Vine luna\na2|peste deal").text)) == {
        "Vine luna.",
        "Peste deal.",
    }
    assert lines(cli("prompts", "-", stdin="Vine luna\npeste deal").text) == ["Vine luna peste deal."]


def test_a_tsv_script_has_tabs(cli, tmp_path):
    cli("prompts", "-", "-o", tmp_path / "script.tsv", stdin="Ana are mere.")
    assert (tmp_path / "script.tsv").read_text() == "ro_0001\tAna are mere.\n"


def test_any_language_gets_scripts_by_having_the_tables(cli):
    cli("prompts", "--lang", "ms").assert_refused("Malay", SENTENCES)
    cli("prompts", "--lang", "ms", "--carriers").assert_refused("Malay", CARRIERS)
    write_table("ms", CARRIERS, "before consonant ba\nafter vowel ba\nspell tʃ c\n")
    cli("prompts", "--lang", "ms", "--carriers").assert_refused("Malay", DIPHONES)
    write_table("ms", SENTENCES, "# Two sentences\nsaya cuci\nibu masak\n")
    assert set(lines(cli("prompts", "--lang", "ms").text)) == {"Saya cuci.", "Ibu masak."}
    assert "Bacuba." in lines(cli("prompts", "--lang", "ms", "--carriers").text)
    write_table("ms", DIPHONES, "b\tu\t1\ntʃ\ti\t9\n")
    assert cli("prompts", "--lang", "ms", "--carriers").text == "ms_0001|Baciba.\nms_0002|Babuba.\n"


def test_respelling_takes_one_pass_with_the_longest_letters_first():
    assert respell("a.ab b", {"a": "b", "ab": "c", "b": "a", ".": "\\1"}) == "b\\1c a"


@pytest.mark.parametrize(
    ("table", "row", "cause"),
    [
        (DIPHONES, "a t", "PHONE PHONE COUNT"),
        (DIPHONES, "a t 0", "the count"),
        (DIPHONES, "a t 1\na t 2", "twice"),
        (CARRIERS, "spell ж zh", "not a phone"),
        (CARRIERS, "before vowel a b c d e f g", "6 choices"),
        (CARRIERS, "beside vowel t", "expected"),
        (SPELLING, "a", "LETTERS REPLACEMENT"),
        (SPELLING, "a b\na c", "twice"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(cli, table, row, cause):
    path = write_table("ro", table, f"# mine\n{row}\n")
    cli("prompts", "--voice", "tabbytha").assert_refused(f"{path}:{2 + row.count(chr(10))}", cause)


WORDS = [
    "before",
    "after",
    "vowel",
    "consonant",
    "spell",
    "edge",
    "a",
    "t",
    "_",
    "-",
    "7",
    "nan",
    "(",
    "\\",
    "{0}",
]


@given(
    st.sampled_from([DIPHONES, CARRIERS, SPELLING]),
    st.lists(st.lists(st.sampled_from(WORDS), max_size=4), max_size=3),
)
@example(CARRIERS, [["edge", "(", "\\"], ["edge", "{0}", "-"], ["spell", "t", "-"]])
def test_any_table_is_used_or_refused_with_its_line(table, rows):
    path = write_table("ro", table, "\n".join(map(" ".join, rows)))
    try:
        shares = diphone_shares(load_pack("ro"))
        word = CarrierWords(ROMANIAN).word_for(("t", "a"))
        offered = list(prompts_in("Ana are mere.", ROMANIAN))
    except RomvoxError as error:
        assert re.match(rf"{re.escape(str(path))}:\d: ", str(error))
    else:
        assert not shares or sum(shares.values()) == pytest.approx(1)
        assert len(offered) == 1 and (word is None or ("t", "a") in word.diphones)
    finally:
        path.unlink()


def test_lines_for_a_voice_share_no_id_with_a_script_that_is_partly_recorded(cli):
    first, added = (cli("prompts", *flags).text.splitlines() for flags in ([], ["--voice", "tabbytha"]))
    assert len({line.partition("|")[0] for line in first + added}) == len(first + added)
