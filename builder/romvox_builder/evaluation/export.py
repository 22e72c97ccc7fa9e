"""A comparison's figures as JSON, as CSV and for the terminal."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from romvox_builder.evaluation.clips import ORIGINAL
from romvox_builder.evaluation.comparison import Comparison
from romvox_builder.evaluation.measures import MEASURES
from romvox_builder.evaluation.statistics import CONFIDENCE, Estimate, Summary

FORMAT, FORMAT_VERSION = "romvox-comparison", 1
Table = list[tuple[str, list[Summary | None]]]  # each engine, with a cell for each measure


def _rows(comparison: Comparison) -> list[dict[str, object]]:
    return [
        {"item": result.item.id, "engine": result.engine, "pitch": result.pitch}
        | {name: round(result.scores[name], 4) if name in result.scores else None for name in MEASURES}
        | {"text": result.item.text, "heard": result.heard}
        for result in comparison.results
    ]


def as_json(comparison: Comparison, summaries: Sequence[Summary]) -> str:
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
    rows, stream = _rows(comparison), io.StringIO()
    csv.writer(stream).writerows([list(rows[0]), *(map(_inert, row.values()) for row in rows)])
    return stream.getvalue().encode(errors="replace").decode()


def _inert(cell: object) -> object:
    """Keep a spreadsheet from taking text for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def tables(comparison: Comparison, summaries: Sequence[Summary]) -> Iterator[tuple[float, list[str], Table]]:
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


def difference_text(gap: Estimate) -> str:
    return f"{gap.mean:+.2f}" + ("" if gap.low is None else f" [{gap.low:+.2f}, {gap.high:+.2f}]")


def as_lines(comparison: Comparison, summaries: Sequence[Summary]) -> Iterator[str]:
    """Yield each mean, and beside it the paired difference from the first engine."""
    yield f"Means, then differences from {comparison.engines[0]} with {CONFIDENCE:.0%} confidence intervals"
    for pitch, names, rows in tables(comparison, summaries):
        yield from ("", f"Pitch x {pitch:g}")
        for column, name in enumerate(names):
            label = MEASURES[name].label
            for engine, cells in rows:
                if (cell := cells[column]) is not None:
                    gap = (
                        f"{difference_text(cell.difference)} {cell.verdict or ''}" if cell.difference else ""
                    )
                    yield f"  {label:26}{engine:10}{cell.score.mean:8.2f}  {gap}".rstrip()
                    label = ""
