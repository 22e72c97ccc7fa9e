"""The blind ABX and preference test in a comparison's page, which listening.js runs, and its scoring."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scipy import special

from romvox_builder.evaluation.answers import answers_header
from romvox_builder.evaluation.comparison import ClipScores
from romvox_builder.pages import Markup, tag

SCRIPT = Path(__file__).with_name("listening.js")
USUAL_TRIALS = 16  # of each kind: enough for 12 right to be significant, and over in five minutes
TESTS = ("abx", "preference")
SIGNIFICANCE = 0.05


@dataclass(frozen=True, slots=True)
class PairAnswer:
    """A listener's answer to one trial."""

    test: str
    engines: tuple[str, str]  # in alphabetical order
    hit: bool | None  # X was named rightly, or the first engine was preferred; None for no preference


@dataclass(frozen=True, slots=True)
class PairScore:
    """All the answers to one kind of trial, for one pair of engines."""

    test: str
    engines: tuple[str, str]
    hits: int
    trials: int  # less the ties
    ties: int
    p: float
    adjusted_p: float  # by Holm's method, for the number of engine pairs in this kind of test


def listening_data(playable: Sequence[ClipScores], engines: Sequence[str]) -> dict[str, object]:
    """Return the pairs to be heard: the first engine against each other one, on every item and pitch."""
    numbers = {(result.item.id, result.pitch, result.engine): n for n, result in enumerate(playable)}
    pairs = [
        {
            "item": result.item.id,
            "pitch": result.pitch,
            "sides": [
                {"engine": engine, "sound": f"sound-{numbers[result.item.id, result.pitch, engine]}"}
                for engine in (engines[0], result.engine)
            ],
        }
        for result in playable
        if result.engine in engines[1:]
    ]
    return answers_header("".join(f"{result.engine}{result.sound}" for result in playable)) | {"pairs": pairs}


def listening_markup() -> list[Markup]:
    """Return the forms and buttons that listening.js drives."""
    start = tag(
        "form",
        tag(
            "p",
            "Use headphones in a quiet room. In the first part you say whether X is the same as A or as B. "
            "In the second you say which of A and B sounds more natural. The order is random, the sounds are "
            "equally loud, and no engine is named until the end.",
        ),
        tag(
            "div",
            tag("label", "Your name (optional) ", tag("input", id="listener", maxlength=80)),
            tag(
                "label",
                "Trials in each part ",
                tag("input", id="count", type="number", min=1, max=500, value=USUAL_TRIALS, required=True),
            ),
            tag("button", "Start", id="start", class_="primary"),
            class_="row",
        ),
        id="setup",
    )
    trial = tag(
        "div",
        tag("p", id="progress", class_="note"),
        tag("h3", id="question", aria_live="polite"),
        tag("div", (tag("button", f"Play {side.upper()}", data_play=side) for side in "abx"), class_="row"),
        tag("div", (tag("button", data_choice=choice) for choice in ("a", "b", "none")), class_="row"),
        tag("p", "You can answer once you have played every sound.", class_="note"),
        id="trial",
        class_="panel",
    )
    command = tag("code", "romvox compare --score FILE...")
    end = tag(
        "div",
        tag("h2", "Thank you"),
        tag("ul", id="tally"),
        tag(
            "p",
            "Save your answers. ",
            command,
            " pools any number of such files and tests their significance.",
        ),
        id="end",
    )
    buttons = (
        tag("button", "Save answers", id="save"),
        tag("button", "Start again", id="again"),
    )
    return [start, trial, end, tag("div", buttons, id="keep", class_="row")]


def pair_answer(row: Any) -> PairAnswer | None:
    """Return a row of a listener's saved answers, unless it is no answer to this test."""
    match row:
        case {"test": "preference", "a": str(a), "b": str(b), "choice": "a" | "b" | "none" as choice}:
            hit = None if choice == "none" else row[choice] == min(a, b)
            return PairAnswer("preference", (min(a, b), max(a, b)), hit)
        case {"test": "abx", "a": str(a), "b": str(b), "choice": "a" | "b" as choice, "x": "a" | "b" as x}:
            return PairAnswer("abx", (min(a, b), max(a, b)), choice == x)
    return None


def _p_value(test: str, hits: int, misses: int) -> float:
    """Return the exact binomial probability of so uneven a count: one-sided for ABX, else two-sided."""
    if test == "abx":
        return float(special.bdtr(misses, hits + misses, 0.5))
    return min(2 * float(special.bdtr(min(hits, misses), hits + misses, 0.5)), 1.0)


def score_answers(answers: Sequence[PairAnswer]) -> Iterator[PairScore]:
    """Yield a score for each kind of test and each pair of engines, the most significant first."""
    for test in TESTS:
        counts: dict[tuple[str, str], Counter[bool | None]] = defaultdict(Counter)
        for answer in answers:
            if answer.test == test:
                counts[answer.engines][answer.hit] += 1
        p_values = {engines: _p_value(test, count[True], count[False]) for engines, count in counts.items()}
        adjusted = 0.0
        for rank, engines in enumerate(sorted(p_values, key=p_values.__getitem__)):
            count, p = counts[engines], p_values[engines]
            adjusted = min(max(adjusted, (len(p_values) - rank) * p), 1.0)
            yield PairScore(test, engines, count[True], count[True] + count[False], count[None], p, adjusted)


def score_line(score: PairScore) -> str:
    """Return a score, and what it shows, in words."""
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
