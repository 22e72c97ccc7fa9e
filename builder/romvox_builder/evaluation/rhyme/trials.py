"""Speak the rhyme test, and put it to listeners on a page or to a recogniser."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from romvox.synthesizer import Synthesizer
from romvox_builder.evaluation.answers import FORMAT, FORMAT_VERSION
from romvox_builder.evaluation.loudness import matched
from romvox_builder.evaluation.rhyme.machine import RhymeRecogniser
from romvox_builder.evaluation.rhyme.scoring import MAX_ANSWER, Response, place_of
from romvox_builder.evaluation.rhyme.sets import CARRIER, sentence
from romvox_builder.pages.markup import page, tag
from romvox_builder.pages.media import audio_url
from romvox_inventory.decomposition import Samples

SCRIPT = Path(__file__).with_name("rhyme.js")
RECOGNISER_FORMAT, RECOGNISER_VERSION = "romvox-rhyme-recogniser", 1


@dataclass(frozen=True, slots=True)
class Trial:
    engine: str
    said: str
    choices: tuple[str, ...]
    samples: Samples
    sample_rate: int


def speak_trials(synthesizers: Mapping[str, Synthesizer], sets: Sequence[tuple[str, ...]]) -> list[Trial]:
    """Return every word from every engine, all equally loud."""
    cases = [(engine, word, words) for words in sets for word in words for engine in synthesizers]
    sounds = [
        (synthesizers[engine].speak(sentence(word)), synthesizers[engine].sample_rate)
        for engine, word, _ in cases
    ]
    return [
        Trial(*case, samples, rate)
        for case, samples, (_, rate) in zip(cases, matched(sounds), sounds, strict=True)
    ]


def recognise(trials: Iterable[Trial], recogniser: RhymeRecogniser) -> list[Response]:
    responses = []
    for trial in trials:
        answers = recogniser.respond(trial.samples, trial.sample_rate, trial.choices)
        for test, heard in zip(("rhyme-closed", "rhyme-open"), answers, strict=True):
            responses.append(Response(test, trial.engine, place_of(trial.choices), trial.said, heard))
    return responses


def recogniser_json(responses: Sequence[Response], model: str) -> str:
    rows = [asdict(response) | {"right": response.right} for response in responses]
    about = {"format": RECOGNISER_FORMAT, "format_version": RECOGNISER_VERSION, "recogniser": model}
    return json.dumps(about | {"responses": rows}, ensure_ascii=False, indent=1) + "\n"


def listening_page(trials: Sequence[Trial]) -> str:
    """Return the page for listeners. rhyme.js runs it, and `compare --score` reads what it saves."""
    sounds = [
        {
            "engine": trial.engine,
            "said": trial.said,
            "choices": trial.choices,
            "place": place_of(trial.choices),
            "url": audio_url(trial.samples, trial.sample_rate),
        }
        for trial in trials
    ]
    report = hashlib.sha256(json.dumps(sounds).encode()).hexdigest()[:16]
    setup = tag(
        "form",
        tag(
            "p",
            f"Use headphones in a quiet room. Each trial says “{CARRIER} …” and one Romanian word, once. "
            "In the first part, type the word, with its diacritics. In the second, choose it from six. "
            "Guess if you are unsure.",
        ),
        tag("label", "Your name (optional) ", tag("input", id="listener", maxlength=80)),
        tag("button", "Start", id="start", class_="primary"),
        id="setup",
        class_="row",
    )
    word = tag("input", id="word", lang="ro", maxlength=MAX_ANSWER, autocomplete="off", spellcheck="false")
    letters = (tag("button", letter, type="button", data_letter=letter) for letter in "ăâîșț")
    trial = tag(
        "div",
        tag("p", id="progress", class_="note", aria_live="polite"),
        tag("div", tag("button", "Play", id="play", class_="primary"), class_="row"),
        tag(
            "form",
            tag("label", "The word ", word),
            letters,
            tag("button", "Next", id="next"),
            id="open",
            class_="row",
        ),
        tag("div", id="closed", lang="ro", class_="row"),
        id="trial",
        class_="panel",
    )
    command = tag("code", "romvox compare --score FILE...")
    end = tag("p", "Thank you. Save your answers: ", command, " gives the errors and confusions.", id="end")
    buttons = tag("button", "Save answers", id="save"), tag("button", "Start again", id="again")
    data = {"format": FORMAT, "format_version": FORMAT_VERSION, "report": report, "sounds": sounds}
    return page(
        "Rhyme test",
        setup,
        trial,
        end,
        tag("div", buttons, id="keep", class_="row"),
        script=SCRIPT,
        data=data,
    )
