"""A comparison as one page: tables, players, spectrograms and the listening test."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from romvox_builder.evaluation import listening
from romvox_builder.evaluation.clips import ORIGINAL
from romvox_builder.evaluation.comparison import Comparison, Result
from romvox_builder.evaluation.export import difference_text, tables
from romvox_builder.evaluation.measures import MEASURES
from romvox_builder.evaluation.statistics import CONFIDENCE, Summary
from romvox_builder.pages.markup import Markup, page, table, tag
from romvox_builder.pages.media import SPECTROGRAM_TOP_HZ

DIRECTIONS = {1: "higher is better", -1: "lower is better", 0: "neither is better"}
PRELOADED = 100  # players that show their length at once; a browser allows only so many
CAPTIONS = {
    "envelope_db": "envelope {:.2f} dB",
    "pitch_error_cents": "{:.0f} cents off",
    "hnr_db": "HNR {:.1f} dB",
    "pesq": "PESQ {:.2f}",
}


def report_page(comparison: Comparison, summaries: Sequence[Summary]) -> str:
    playable = [result for result in comparison.results if result.sound]
    names = [name for name in MEASURES if any(summary.measure == name for summary in summaries)]
    results = (
        tag("dl", ((tag("dt", key.capitalize()), tag("dd", fact)) for key, fact in comparison.about.items())),
        tag("h2", "Scores"),
        _scores(comparison, summaries),
        tag("h3", "The measures"),
        tag("dl", ((tag("dt", MEASURES[name].label), tag("dd", MEASURES[name].meaning)) for name in names)),
        (tag("h2", "Skipped"), tag("ul", (tag("li", why) for why in comparison.skipped)))
        if comparison.skipped
        else None,
        tag("h2", "Sounds"),
        _sounds(playable),
    )
    return page(
        "A comparison of speech engines",
        tag("nav", tag("a", "Results", href="#results"), tag("a", "Listening test", href="#listen")),
        tag("section", results, id="results-view", hidden=True),
        tag("section", listening.listening_markup(), id="listen-view", hidden=True),
        tag(
            "noscript",
            "This page needs JavaScript. Its figures are also in the JSON and CSV files beside it.",
        ),
        script=listening.SCRIPT,
        data=listening.listening_data(playable, comparison.engines),
    )


def _scores(comparison: Comparison, summaries: Sequence[Summary]) -> Iterator[Markup]:
    first = comparison.engines[0]
    yield tag(
        "p",
        f"Each cell is a mean over the items. Under it is the mean difference from {first} on the same "
        f"items, with its {CONFIDENCE:.0%} confidence interval. It is called better or worse only when that "
        "interval leaves out zero, which one in twenty will do by chance.",
    )
    if all(summary.score.count < 2 for summary in summaries):
        yield tag("p", "One item gives no confidence intervals: compare on more.", class_="worse")
    count = len({result.item.id for result in comparison.results})
    for pitch, names, rows in tables(comparison, summaries):
        headings = [
            (MEASURES[name].label, tag("br"), tag("small", DIRECTIONS[MEASURES[name].better]))
            for name in names
        ]
        yield tag("h3", f"Pitch × {pitch:g}")
        cells = ([engine, *(_cell(summary, count) for summary in row)] for engine, row in rows)
        yield table(["Engine", *headings], cells, class_="scores")


def _cell(summary: Summary | None, items: int) -> object:
    if summary is None:
        return "–"
    gap, count = summary.difference, summary.score.count
    return (
        f"{summary.score.mean:.2f} ",
        tag("span", summary.verdict, class_=summary.verdict) if summary.verdict else None,
        tag("small", difference_text(gap)) if gap else None,
        tag("small", f"on {count} of {items} items") if count < items else None,
    )


def _sounds(playable: Sequence[Result]) -> Iterator[Markup]:
    top_khz = SPECTROGRAM_TOP_HZ / 1000
    yield tag(
        "p", f"All versions of an item are equally loud. The spectrograms run from 0 to {top_khz:g} kHz."
    )
    for item, versions in groupby(enumerate(playable), lambda numbered: numbered[1].item):
        yield tag("h3", item.id, f": {item.text}" if item.text else None)
        for _, row in groupby(versions, lambda numbered: (numbered[1].engine == ORIGINAL, numbered[1].pitch)):
            yield tag("div", (_figure(number, result) for number, result in row), class_="clips")


def _figure(number: int, result: Result) -> Markup:
    name = ORIGINAL if result.engine == ORIGINAL else f"{result.engine} × {result.pitch:g}"
    scores = ", ".join(
        text.format(result.scores[key]) for key, text in CAPTIONS.items() if key in result.scores
    )
    heard = None if result.heard is None else tag("small", f"The recogniser heard: {result.heard}")
    return tag(
        "figure",
        tag("img", src=result.picture, alt=f"Spectrogram of {name}"),
        tag(
            "audio",
            src=result.sound,
            id=f"sound-{number}",
            controls=True,
            preload="metadata" if number < PRELOADED else "none",
        ),
        tag("figcaption", tag("b", name), tag("small", scores), heard),
    )
