"""The blind listening test that a report holds. listening.js runs it, and answers.py scores it."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from romvox_builder.evaluation.answers import FORMAT, FORMAT_VERSION
from romvox_builder.evaluation.comparison import Result
from romvox_builder.pages.markup import Markup, tag

SCRIPT = Path(__file__).with_name("listening.js")
USUAL_TRIALS = 16  # of each kind: enough for 12 right to be significant, and over in five minutes


def listening_data(playable: Sequence[Result], engines: Sequence[str]) -> dict[str, object]:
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
    digest = hashlib.sha256("".join(f"{result.engine}{result.sound}" for result in playable).encode())
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "report": digest.hexdigest()[:16],
        "pairs": pairs,
    }


def listening_markup() -> list[Markup]:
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
