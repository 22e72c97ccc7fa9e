"""A comparison's results as JSON, as CSV, for the terminal and as a page."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby

from romvox_builder.evaluation import listening
from romvox_builder.evaluation.clips import ORIGINAL
from romvox_builder.evaluation.comparison import CONFIDENCE, ClipScores, Comparison, Estimate, Summary
from romvox_builder.evaluation.measures import MEASURES
from romvox_builder.pages import SPECTROGRAM_TOP_HZ, Markup, definitions, page, table, tag

FORMAT, FORMAT_VERSION = "romvox-comparison", 1
DIRECTIONS = {1: "higher is better", -1: "lower is better", 0: "neither is better"}
PRELOADED = 100  # players that show their length at once; a browser allows only so many
CAPTIONS = {
    "envelope_db": "envelope {:.2f} dB",
    "pitch_error_cents": "{:.0f} cents off",
    "hnr_db": "HNR {:.1f} dB",
    "pesq": "PESQ {:.2f}",
}

EngineRows = list[tuple[str, list[Summary | None]]]  # each engine, with a cell for each measure


def _rows(comparison: Comparison) -> list[dict[str, object]]:
    return [
        {"item": result.item.id, "engine": result.engine, "pitch": result.pitch}
        | {name: round(result.scores[name], 4) if name in result.scores else None for name in MEASURES}
        | {"text": result.item.text, "heard": result.heard}
        for result in comparison.results
    ]


def as_json(comparison: Comparison, summaries: Sequence[Summary]) -> str:
    """Return the whole comparison but its sounds, as a JSON document."""
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "about": comparison.about,
        "engines": comparison.engines,
        "pitches": comparison.pitches,
        "confidence": CONFIDENCE,
        "summary": [asdict(summary) | {"verdict": summary.verdict} for summary in summaries],
        "results": _rows(comparison),
        "skipped": comparison.skipped,
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def as_csv(comparison: Comparison) -> str:
    """Return a CSV table with a row for each item, engine and pitch factor."""
    rows, stream = _rows(comparison), io.StringIO()
    csv.writer(stream).writerows([list(rows[0]), *(map(_inert, row.values()) for row in rows)])
    return stream.getvalue().encode(errors="replace").decode()


def _inert(cell: object) -> object:
    """Keep a spreadsheet from taking text for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def _tables(
    comparison: Comparison, summaries: Sequence[Summary]
) -> Iterator[tuple[float, list[str], EngineRows]]:
    """Yield each pitch factor with the measures taken at it and its table."""
    found = {(summary.pitch, summary.engine, summary.measure): summary for summary in summaries}
    for pitch in comparison.pitches:
        taken = {measure for at, engine, measure in found if at == pitch and engine != ORIGINAL}
        names = [name for name in MEASURES if name in taken]
        rows = [
            (engine, [found.get((pitch, engine, name)) for name in names]) for engine in comparison.engines
        ]
        original = [found.get((1.0, ORIGINAL, name)) for name in names]
        yield pitch, names, [*rows, (ORIGINAL, original)] if any(original) else rows


def _difference_text(gap: Estimate) -> str:
    return f"{gap.mean:+.2f}" + ("" if gap.low is None else f" [{gap.low:+.2f}, {gap.high:+.2f}]")


def as_lines(comparison: Comparison, summaries: Sequence[Summary]) -> Iterator[str]:
    """Yield each mean, and beside it the paired difference from the first engine."""
    yield f"Means, then differences from {comparison.engines[0]} with {CONFIDENCE:.0%} confidence intervals"
    for pitch, names, rows in _tables(comparison, summaries):
        yield from ("", f"Pitch x {pitch:g}")
        for column, name in enumerate(names):
            label = MEASURES[name].label
            for engine, cells in rows:
                if (cell := cells[column]) is not None:
                    gap = (
                        f"{_difference_text(cell.difference)} {cell.verdict or ''}" if cell.difference else ""
                    )
                    yield f"  {label:26}{engine:10}{cell.score.mean:8.2f}  {gap}".rstrip()
                    label = ""


def as_page(comparison: Comparison, summaries: Sequence[Summary]) -> str:
    """Return one HTML page with the tables, players, spectrograms and the listening test."""
    playable = [result for result in comparison.results if result.sound]
    names = [name for name in MEASURES if any(summary.measure == name for summary in summaries)]
    results = (
        definitions({key.capitalize(): fact for key, fact in comparison.about.items()}),
        tag("h2", "Scores"),
        _scores(comparison, summaries),
        tag("h3", "The measures"),
        definitions({MEASURES[name].label: MEASURES[name].meaning for name in names}),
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
    for pitch, names, rows in _tables(comparison, summaries):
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
        tag("small", _difference_text(gap)) if gap else None,
        tag("small", f"on {count} of {items} items") if count < items else None,
    )


def _sounds(playable: Sequence[ClipScores]) -> Iterator[Markup]:
    top_khz = SPECTROGRAM_TOP_HZ / 1000
    yield tag(
        "p", f"All versions of an item are equally loud. The spectrograms run from 0 to {top_khz:g} kHz."
    )
    for item, versions in groupby(enumerate(playable), lambda numbered: numbered[1].item):
        yield tag("h3", item.id, f": {item.text}" if item.text else None)
        for _, row in groupby(versions, lambda numbered: (numbered[1].engine == ORIGINAL, numbered[1].pitch)):
            yield tag("div", (_player(number, result) for number, result in row), class_="clips")


def _player(number: int, result: ClipScores) -> Markup:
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
