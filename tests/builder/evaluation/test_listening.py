import json

import pytest


def abx(right, wrong, rival="td-psola"):
    row = {"test": "abx", "a": "romvox", "b": rival, "x": "b"}
    return [row | {"choice": "b"}] * right + [row | {"choice": "a"}] * wrong


def saved(path, answers, **changes):
    header = {"format": "romvox-listening", "format_version": 1, "report": "r", "sitting": path.stem}
    path.write_text(json.dumps(header | {"answers": answers} | changes))
    return path


@pytest.mark.parametrize(
    ("right", "expected"),
    [(12, "p = 0.0384: the difference is audible"), (11, "p = 0.105: not significant"), (0, "p = 1: not")],
)
def test_abx_gets_a_one_sided_binomial_test(cli, tmp_path, right, expected):
    assert expected in cli("compare", "--score", saved(tmp_path / "a.json", abx(right, 16 - right))).text


def test_preference_follows_the_engine_to_either_side_and_sets_ties_aside(cli, tmp_path):
    left = {"test": "preference", "a": "world", "b": "lpc", "choice": "a"}
    right = {"test": "preference", "a": "lpc", "b": "world", "choice": "b"}
    answers = [left] * 5 + [right] * 4 + [left | {"choice": "b"}] + [left | {"choice": "none"}] * 2
    text = cli("compare", "--score", saved(tmp_path / "a.json", answers)).text
    assert "lpc 1 : 9 world, 2 ties; p = 0.0215: world is preferred" in text


def test_testing_several_pairs_raises_the_bar(cli, tmp_path):
    text = cli("compare", "--score", saved(tmp_path / "a.json", abx(12, 4) + abx(8, 8, "lpc"))).text
    assert "p = 0.0384 (0.0768 after Holm's correction): not significant" in text


def test_listeners_are_pooled_but_a_sitting_saved_twice_counts_once(cli, tmp_path):
    files = saved(tmp_path / "a.json", abx(3, 1)), saved(tmp_path / "b.json", abx(2, 0))
    run = cli("compare", "--score", *files, saved(tmp_path / "early.json", abx(1, 0), sitting="a"))
    assert "5 of 6 right" in run.text and "early.json" in run.stderr


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": "other"}, "not the saved answers"),
        ({"format_version": 2}, "newer"),
        ({"sitting": []}, "sitting"),
        ({"answers": []}, "no answers"),
        ({"answers": [*abx(1, 0), abx(1, 0)[0] | {"x": None}]}, "answer 2"),
    ],
)
def test_a_wrong_file_is_refused(cli, tmp_path, changes, cause):
    path = saved(tmp_path / "a.json", **{"answers": abx(1, 0)} | changes)
    cli("compare", "--score", path).assert_refused(path, cause)


@pytest.mark.parametrize(("text", "line"), [("{\n\n?", 3), ("[" * 100_000, 1)], ids=["broken", "deep"])
def test_broken_json_is_refused_with_its_line(cli, tmp_path, text, line):
    (tmp_path / "a.json").write_text(text)
    cli("compare", "--score", tmp_path / "a.json").assert_refused(f"a.json:{line}")
