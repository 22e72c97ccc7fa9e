import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from browser import chromium, find, find_all, page_errors, wait_for
from romvox.errors import RomvoxError
from romvox.phones import VOWELS
from romvox_builder.evaluation.rhyme import PLACES, RHYMES, Response, RhymeTest, confusion_table, score_lines
from user_tables import write_table

ROMANIAN = RhymeTest("ro")


@pytest.mark.parametrize("words", ROMANIAN.sets)
def test_the_words_of_a_set_differ_in_one_consonant(words):
    phones = [list(ROMANIAN.phones_of(word)) for word in words]
    tested = {each.pop(PLACES[ROMANIAN.place_of(words)]) for each in phones}
    assert len(tested - VOWELS) == 6
    assert all(each == phones[0] for each in phones)


def test_answers_are_judged_by_sound_and_tabled_by_consonant():
    pairs = [("car", "Kar"), ("par", "bar"), ("par", "ar"), ("par", ""), ("bar", "bal")]
    responses = [Response("ro", "rhyme-open", "lpc", "initial", *pair) for pair in pairs]
    assert [ROMANIAN.is_right(response) for response in responses] == [True, False, False, False, False]
    assert [" ".join(line.split()) for line in confusion_table(ROMANIAN, responses)] == [
        "said\\heard p b k -",
        "p . 1 . 2",
        "b . 1 . .",
        "k . . 1 .",
    ]
    summary = list(score_lines(ROMANIAN, responses, "listeners"))[1]
    assert "lpc, open response, listeners: 80.0% errors in 5 words (95% interval 28.4% to 99.5%" in summary


def test_a_recognisers_scores_are_labelled_as_such(cli, tmp_path, monkeypatch):
    class FirstChoice:
        def __init__(self, model, language):
            self.name = model

        def hear_word(self, samples, sample_rate, carrier, choices):
            return choices[0], "nimic"

    monkeypatch.setattr("romvox_builder.cli.compare.Recogniser", FirstChoice)
    run = cli("compare", "--rhyme", "--engines", "klatt", "-n", 1, "--recogniser", "-o", tmp_path)
    assert "not listeners'" in run.text
    assert "klatt, closed response, recogniser: 83.3% errors in 6 words" in run.text
    assert "klatt, open response, recogniser: 100.0% errors" in run.text
    assert len(json.loads((tmp_path / "rhyme.json").read_text("utf-8"))["responses"]) == 12


def test_the_rhyme_test_takes_no_text(cli):
    cli("compare", "--rhyme", "Bună").assert_refused("its own Romanian words")


def test_a_listener_answers_on_the_page_and_is_scored(cli, tmp_path):
    assert cli("compare", "--rhyme", "--engines", "features", "-n", 1, "-o", tmp_path).status == 0
    with chromium(tmp_path) as browser:
        browser.get((tmp_path / "rhyme.html").as_uri())
        find(browser, "#start").click()
        assert not find(browser, "#next").is_enabled()
        find(browser, "#play").click()
        wait_for(browser, find(browser, "#next").is_enabled)
        assert not find(browser, "#play").is_enabled()
        find(browser, "[data-letter=ș]").click()
        find(browser, "#word").send_keys("oc\n")
        browser.refresh()
        assert find(browser, "#progress").text == "Trial 2 of 2"
        find(browser, "#play").click()
        choices = wait_for(browser, lambda: find_all(browser, "#closed button:enabled"))
        said = browser.execute_script("return DATA.sounds[currentTrial().sound].said")
        next(choice for choice in choices if choice.text == said).click()
        find(browser, "#save").click()
        (saved,) = wait_for(browser, lambda: list(tmp_path.glob("answers-*.json")))
        assert not page_errors(browser)
    sitting = json.loads(saved.read_text("utf-8"))
    assert (sitting["language"], sitting["answers"][0]["heard"]) == ("ro", "șoc")
    scores = cli("compare", "--score", saved).text
    assert "features, closed response, listeners: 0.0% errors" in scores
    assert "features, open response, listeners: 100.0% errors" in scores


MALAY = "carrier: Sebut\nletters: é\nset: cari jari mari\n"


def saved_answers(path, answers, **more):
    header = {"format": "romvox-listening", "format_version": 1, "report": "r", "sitting": path.stem}
    rows = [
        {"test": "rhyme-open", "engine": "klatt", "place": "initial", "said": a, "heard": b}
        for a, b in answers
    ]
    path.write_text(json.dumps(header | {"answers": rows} | more))
    return path


def test_any_language_gets_the_test_by_having_the_table(cli, tmp_path):
    cli("compare", "--rhyme", "--lang", "ms", "-o", tmp_path).assert_refused("Malay", RHYMES)
    write_table("ms", RHYMES, MALAY)
    assert cli("compare", "--rhyme", "--lang", "ms", "-o", tmp_path).status == 0
    page = (tmp_path / "rhyme.html").read_text("utf-8")
    assert "“Sebut …” and one Malay word" in page and 'data-letter="é"' in page and '"language":"ms"' in page
    assert page.count("data:audio") == 3 * 2


def test_answers_are_judged_in_the_language_that_they_name_or_else_the_default(cli, tmp_path):
    write_table("ms", RHYMES, MALAY)
    answers = [("cal", "kal")]  # c is /k/ in Romanian, and /tʃ/ in Malay; "kal" is not read as English
    files = (
        saved_answers(tmp_path / "a.json", answers),
        saved_answers(tmp_path / "b.json", answers, language="ms"),
    )
    scores = cli("compare", "--score", *files).text
    assert "listeners to Romanian: 0.0% errors" in scores and "listeners to Malay: 100.0% errors" in scores
    cli("compare", "--score", saved_answers(tmp_path / "c.json", answers, language="zz")).assert_refused(
        "c.json", "zz"
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (MALAY + "set: cari\n", ":4: a set needs"),
        (MALAY + "set: cari cari\n", ":4: a set needs"),
        (MALAY + "set: cari ...\n", ":4: '...' is not a word"),
        (MALAY + "carrier: Kata\n", ":4: a second"),
        (MALAY + "cari jari\n", ":4: expected"),
        ("set: cari jari\n", ": needs a `carrier:`"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(cli, table, cause):
    path = write_table("ms", RHYMES, table)
    cli("compare", "--rhyme", "--lang", "ms").assert_refused(f"{path}{cause}")


WORDS = st.lists(st.sampled_from(["par", "bar", "3", "?", "ж", "#", "a:"]), max_size=3).map(" ".join)


@given(
    st.lists(st.tuples(st.sampled_from(["set:", "set:", "letters:", "carrier:", ""]), WORDS), max_size=2),
    WORDS,
)
def test_any_table_gives_sets_that_can_be_scored_or_is_refused(rows, carrier):
    path = write_table(
        "ro", RHYMES, "\n".join(map(" ".join, [("carrier:", carrier), ("set:", "pin vin"), *rows]))
    )
    try:
        test = RhymeTest("ro")
    except RomvoxError as error:
        assert str(error).startswith(f"{path}:")
    else:
        assert all(test.place_of(words) in PLACES for words in test.sets)
