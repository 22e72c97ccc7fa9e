"""Saved answers of listening tests and rhyme tests. They are scored with no other file."""

from released.surface import STORED

ANSWERS = STORED / "answers"


def test_every_abx_and_preference_answer_is_counted(run):
    scores = run("compare", "--score", ANSWERS / "listening-1.json", ANSWERS / "listening-2.json").out
    assert "romvox and td-psola: 3 of 4 right; p = 0.312" in scores
    assert "romvox 3 : 1 td-psola, 1 tie" in scores


def test_a_sitting_that_was_saved_twice_counts_once(run, put):
    again = put("answers/listening-1.json", "again.json")
    assert "2 of 3 right" in run("compare", "--score", ANSWERS / "listening-1.json", again).out


def test_every_rhyme_answer_is_scored_by_its_phones(run):
    lines = run("compare", "--score", ANSWERS / "rhyme.json").out.splitlines()
    (typed,) = [line for line in lines if line.startswith("features, open")]
    (chosen,) = [line for line in lines if line.startswith("klatt, closed")]
    assert "50.0% errors in 4 words" in typed and "1 initial, 1 final" in typed
    assert "50.0% errors in 2 words" in chosen and "0 initial, 1 final" in chosen
