import pytest
from scipy import stats

from romvox_builder.evaluation.comparison import ClipScores, Comparison, summarise
from romvox_builder.evaluation.inputs import Item


def summary_of(first, second, measure="pesq"):
    results = [
        ClipScores(Item(str(number), ""), engine, 1.5, {} if score is None else {measure: score})
        for engine, scores in (("a", first), ("b", second))
        for number, score in enumerate(scores)
    ]
    return summarise(Comparison(["a", "b"], [1.5], {}, results))[-1]


def test_pairing_finds_a_small_steady_difference_among_unlike_items():
    first, second = [1.0, 2.0, 3.0, 4.0], [1.1, 2.12, 3.09, 4.1]
    summary = summary_of([*first, None], [*second, 9.0])
    expected = stats.ttest_rel(second, first).confidence_interval()
    assert (summary.difference.low, summary.difference.high) == pytest.approx(expected)
    assert (summary.difference.count, summary.verdict) == (4, "better")
    assert summary_of(first, second, "envelope_db").verdict == "worse"


@pytest.mark.parametrize(("first", "second"), [([1.0], [4.0]), ([1, 2, 3], [2, 1, 4]), ([1, 2], [1, 2])])
def test_one_item_scatter_or_a_tie_gives_no_verdict(first, second):
    assert summary_of(first, second).verdict is None
