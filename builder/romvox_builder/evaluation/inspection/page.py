"""A voice as one page: its facts, a map of its diphones, and their sound."""

from pathlib import Path

import numpy as np

from romvox.phones import SOUNDS
from romvox_builder.evaluation.inspection.survey import LISTED, Survey, Take
from romvox_builder.pages.markup import Markup, page, table, tag
from romvox_builder.pages.media import audio_url
from romvox_builder.prompts.diphones import Diphone, diphone_name

SCRIPT = Path(__file__).with_name("inspect.js")
TAKES_PLAYABLE = 5  # of each diphone; all of them would make the page as large as the voice
LONGEST_TAKE_S = 0.5
MAX_SOUND_S = 1200
MAX_MAP_PHONES = 150
COMMON_SHARE = 0.0002  # about once in a hundred sentences
MANY = 5
KEY = {"one": "1 take", "few": f"2 to {MANY - 1}", "many": f"{MANY} or more"}
GAP_KEY = {"gap": "missing", "common-gap": "missing and common"}


def survey_page(survey: Survey) -> str:
    numbers = {diphone: number for number, diphone in enumerate(survey.takes)}
    key = KEY | GAP_KEY if survey.shares else KEY
    weakest = [
        (tag("button", diphone_name(t.diphone), data_diphone=numbers[t.diphone]), f"{t.cost:.2f}", t.source)
        for t in survey.weakest()
    ]
    return page(
        f"The voice {survey.voice.name}",
        tag("dl", ((tag("dt", label), tag("dd", fact)) for label, fact in survey.facts().items())),
        tag("h2", "Coverage"),
        tag("p", "Rows are the first phone and columns the second. Choose a cell to hear its best take."),
        tag("p", (tag("span", meaning, class_=f"key {name}") for name, meaning in key.items())),
        tag(
            "div", _map(survey, numbers), tag("div", id="takes", class_="panel", hidden=True), class_="beside"
        ),
        tag("h2", "Weakest units"),
        tag("p", "The diphones whose best take is poorest. A cost of 0 is best, and 1 is doubtful."),
        table(("Diphone", "Cost", "Recording"), weakest, id="weakest"),
        _gaps(survey),
        script=SCRIPT,
        data=_sounds(survey),
    )


def _map(survey: Survey, numbers: dict[Diphone, int]) -> Markup:
    order = {symbol: place for place, symbol in enumerate(SOUNDS)}  # like sounds together
    symbols = {*survey.voice.phones, *(phone for diphone in survey.shares for phone in diphone)}
    if len(symbols) > MAX_MAP_PHONES:
        return tag("p", f"There is no map for more than {MAX_MAP_PHONES} phones.")
    phones = sorted(symbols, key=lambda symbol: (order.get(symbol, len(order)), symbol))

    def cell(diphone: Diphone) -> Markup:
        name, share = diphone_name(diphone), survey.shares.get(diphone, 0)
        if count := len(survey.takes.get(diphone, ())):
            shade = "one" if count == 1 else "few" if count < MANY else "many"
            return tag("td", tag("button", count, class_=shade, title=name, data_diphone=numbers[diphone]))
        if share:
            shade = "common-gap" if share >= COMMON_SHARE else "gap"
            return tag("td", "×", class_=shade, title=f"{name} is missing: {share:.3%} of running text")
        return tag("td")

    top = tag("tr", tag("th"), (tag("th", phone, scope="col") for phone in phones))
    rows = (tag("tr", tag("th", a, scope="row"), [cell((a, b)) for b in phones]) for a in phones)
    return tag("div", tag("table", top, rows, class_="map"), class_="scroll")


def _gaps(survey: Survey) -> list[Markup]:
    rows = [(diphone_name(diphone), f"{survey.shares[diphone]:.3%}") for diphone in survey.gaps()[:LISTED]]
    if not rows:
        return []
    advice = (
        "These are made from half-phones. ",
        tag("code", "romvox prompts --voice"),
        " lists what to record.",
    )
    return [
        tag("h2", "Commonest missing diphones"),
        tag("p", advice),
        table(("Diphone", "Share of text"), rows),
    ]


def _sounds(survey: Survey) -> dict[str, object]:
    """Return all the playable takes as one sound, and where each lies in it."""
    speech = survey.voice.speech
    rate, pieces, position = speech.sample_rate, [np.zeros(1)], 1
    room = MAX_SOUND_S * rate // max(len(survey.takes), 1)

    def described(take: Take, limit: int) -> dict[str, object]:
        nonlocal position
        excess = max(take.end - take.start - limit, 0) // 2
        pieces.append(speech.waveform(take.start + excess, take.end - excess))
        position += len(pieces[-1])
        pitch = f"{take.f0_hz:.0f} Hz" if take.f0_hz else "unvoiced"
        return {
            "start": (position - len(pieces[-1])) / rate,
            "duration": len(pieces[-1]) / rate,
            "text": f"{(take.end - take.start) / rate * 1000:.0f} ms, {pitch}, cost {take.cost:.2f}",
            "source": take.source,
        }

    longest = min(round(LONGEST_TAKE_S * rate), room)
    playable = int(np.clip(2 * room // max(longest, 1), 1, TAKES_PLAYABLE))
    diphones = [
        {"name": diphone_name(diphone), "takes": [described(take, longest) for take in takes[:playable]]}
        for diphone, takes in survey.takes.items()
    ]
    sound = np.concatenate(pieces)
    return {"diphones": diphones, "sound": audio_url(0.9 * sound / max(np.abs(sound).max(), 1e-9), rate)}
