"""Score the saved answers of listening tests."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from scipy import special

from romvox.errors import Report, RomvoxError
from romvox.io.jsonfile import read_json
from romvox_builder.evaluation.rhyme.scoring import Response, saved_response

FORMAT, FORMAT_VERSION = "romvox-listening", 1
CHOICES = {"abx": ("a", "b"), "preference": ("a", "b", "none")}
SIGNIFICANCE = 0.05
MAX_CHARACTERS = 10_000_000


@dataclass(frozen=True, slots=True)
class Answer:
    test: str
    engines: tuple[str, str]  # in alphabetical order
    hit: bool | None  # X was named rightly, or the first engine was preferred; None for no preference


@dataclass(frozen=True, slots=True)
class Score:
    test: str
    engines: tuple[str, str]
    hits: int
    trials: int  # less the ties
    ties: int
    p: float
    adjusted_p: float  # by Holm's method, for the number of engine pairs in this kind of test


def read_answers(paths: Sequence[str], report: Report) -> list[list[Answer | Response]]:
    """Return each sitting's answers. A sitting that was saved more than once counts once."""
    sittings: dict[str, list[Answer | Response]] = {}
    reports = set()
    for path in paths:
        saved = _document(path)
        answers = [
            saved_response(row) or _answer(row, f"{path}: answer {n}")
            for n, row in enumerate(saved["answers"], 1)
        ]
        if saved["sitting"] in sittings:
            report(f"{path}: the same sitting as an earlier file; only the longer counts")
        sittings[saved["sitting"]] = max(sittings.get(saved["sitting"], []), answers, key=len)
        reports.add(saved["report"])
    if len(reports) > 1:
        report(f"pooling answers to {len(reports)} different reports")
    if not any(sittings.values()):
        raise RomvoxError(f"{', '.join(paths)}: no answers")
    return list(sittings.values())


def _document(path: str) -> dict[str, Any]:
    saved = read_json(path, MAX_CHARACTERS)
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise RomvoxError(f"{path}: not the saved answers of a listening test")
    for key, kind in {"format_version": int, "report": str, "sitting": str, "answers": list}.items():
        if not isinstance(saved.get(key), kind):
            raise RomvoxError(f"{path}: {key} is missing or of the wrong type")
        if saved["format_version"] > FORMAT_VERSION:
            raise RomvoxError(f"{path}: saved by a newer ROMVOX: upgrade")
    return saved


def _answer(row: Any, origin: str) -> Answer:
    match row:
        case {"test": str(test), "a": str(a), "b": str(b), "choice": choice} if choice in CHOICES.get(
            test, ()
        ):
            engines = (a, b) if a < b else (b, a)
            if test == "preference":
                return Answer(test, engines, None if choice == "none" else row[choice] == engines[0])
            if row.get("x") in CHOICES[test]:
                return Answer(test, engines, choice == row["x"])
    raise RomvoxError(f"{origin} is neither an ABX nor a preference answer")


def _p_value(test: str, hits: int, misses: int) -> float:
    """Return the exact binomial probability of so uneven a count: one-sided for ABX, else two-sided."""
    if test == "abx":
        return float(special.bdtr(misses, hits + misses, 0.5))
    return min(2 * float(special.bdtr(min(hits, misses), hits + misses, 0.5)), 1.0)


def score_answers(answers: Sequence[Answer]) -> Iterator[Score]:
    """Yield a score for each kind of test and each pair of engines, the most significant first."""
    for test in CHOICES:
        counts: dict[tuple[str, str], Counter[bool | None]] = defaultdict(Counter)
        for answer in answers:
            if answer.test == test:
                counts[answer.engines][answer.hit] += 1
        p_values = {engines: _p_value(test, count[True], count[False]) for engines, count in counts.items()}
        adjusted = 0.0
        for rank, engines in enumerate(sorted(p_values, key=p_values.__getitem__)):
            count, p = counts[engines], p_values[engines]
            adjusted = min(max(adjusted, (len(p_values) - rank) * p), 1.0)
            yield Score(test, engines, count[True], count[True] + count[False], count[None], p, adjusted)


def score_line(score: Score) -> str:
    first, second = score.engines
    if score.test == "abx":
        line = f"ABX, {first} and {second}: {score.hits} of {score.trials} right"
        finding = "the difference is audible"
    else:
        line = f"Preference, {first} {score.hits} : {score.trials - score.hits} {second}, {score.ties} ties"
        finding = f"{first if 2 * score.hits > score.trials else second} is preferred"
    adjusted = f" ({score.adjusted_p:.3g} after Holm's correction)" if score.adjusted_p != score.p else ""
    verdict = finding if score.adjusted_p < SIGNIFICANCE else "not significant"
    return f"{line}; p = {score.p:.3g}{adjusted}: {verdict}"
