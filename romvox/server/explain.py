"""Why a phone sounds as it does: the rules that fired, and the units and responses that were used."""

import base64
import difflib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from romvox.diphone.engine import DiphoneEngine
from romvox.engine import Engine
from romvox.formant.engine import FormantEngine
from romvox.io.audio.pcm import to_pcm16
from romvox.packs import pack_or_common
from romvox.phones import STRESS
from romvox.server.edits import phone_bounds_s
from romvox.text.orthography import load_orthography
from romvox.text.pronouncer import RULES_TABLE
from romvox.text.word import Pronunciation
from romvox.utterance import Utterance

Json = dict[str, Any]

MAX_RESPONSES = 40  # shown for one half of a phone
SHOWN_PARAMETERS = ("F1", "F2", "F3", "B1", "B2", "B3", "AV", "AH", "AF")


def encoded(samples: ArrayLike) -> str:
    return base64.b64encode(to_pcm16(samples).tobytes()).decode()


def pitch_marks_s(engine: Engine, utterance: Utterance) -> NDArray[np.float64]:
    """Return the times at which the engine puts its glottal closures."""
    if isinstance(engine, DiphoneEngine):
        return engine.explain(utterance).plan.pulses.times / engine.sample_rate
    assert isinstance(engine, FormantEngine)
    return engine.closures_s(utterance)


def explain_phone(engine: Engine, utterance: Utterance, index: int) -> Json:
    found = {"letter_rules": _letter_rules(engine, utterance, index)}
    if isinstance(engine, DiphoneEngine):
        return found | {"sample_rate": engine.sample_rate, "units": _units(engine, utterance, index)}
    assert isinstance(engine, FormantEngine)
    return found | _formant_rules(engine, utterance, index)


def _letter_rules(engine: Engine, utterance: Utterance, index: int) -> list[Json]:
    """List the rules that read the phone's word, and mark the one that gave the phone."""
    word = utterance.phones[index].word
    pack = engine.speaker.pack or pack_or_common(utterance.language)
    if word < 0 or pack.carried or not pack.table(RULES_TABLE):
        return []
    explain = load_orthography(pack).explain
    members = [number for number, phone in enumerate(utterance.phones) if phone.word == word]
    said = tuple(utterance.phones[number].symbol for number in members)
    stress = next((place for place, number in enumerate(members) if utterance.phones[number].stressed), -1)
    rules = [firing.rule for firing in explain(utterance.words[word].text, Pronunciation(said, stress))]
    # A lexicon or markup may have overruled the rules, so the two rows of phones need not be the same.
    given = [
        (phone.removeprefix(STRESS), number) for number, rule in enumerate(rules) for phone in rule.phones
    ]
    matcher = difflib.SequenceMatcher(None, said, [phone for phone, _ in given], autojunk=False)
    place, source = members.index(index), None
    for start, given_start, size in matcher.get_matching_blocks():
        if start <= place < start + size:
            source = given[given_start + place - start][1]
    return [
        {"text": " ".join(rule.text.split()), "origin": rule.origin, "gave": number == source}
        for number, rule in enumerate(rules)
    ]


def _units(engine: DiphoneEngine, utterance: Utterance, index: int) -> list[Json]:
    explanation, voice = engine.explain(utterance), engine.voice
    units, pulses, rate = voice.units, explanation.plan.pulses, voice.sample_rate
    halves = []
    for half, row in enumerate(explanation.units[index].tolist()):
        bounds = explanation.half_bounds_s[2 * index + half : 2 * index + half + 2] * rate
        inside = slice(*np.searchsorted(pulses.times, bounds))
        used = pulses.weights[inside] > 0
        cycles, which = np.unique(pulses.cycles[inside][used], return_inverse=True)
        weights = np.bincount(which, pulses.weights[inside][used], len(cycles))
        start, end = int(units.start[row]), int(units.end[row])
        halves.append(
            {
                "row": row,
                "context": [voice.phones[column[row]] for column in (units.before, units.phone, units.after)],
                "recording": voice.recordings[units.recording[row]],
                "recording_start_s": float(units.recording_start_s[row]),
                "duration_s": (end - start) / rate,
                "f0_hz": float(units.f0_hz[row]),
                "samples": encoded(voice.speech.waveform(start, end)),
                "responses": [
                    {
                        "cycle": cycle,
                        "weight": weight,
                        "samples": encoded(voice.speech.responses.piece(cycle)),
                    }
                    for cycle, weight in zip(cycles.tolist()[:MAX_RESPONSES], weights.tolist(), strict=False)
                ],
            }
        )
    return halves


def _formant_rules(engine: FormantEngine, utterance: Utterance, index: int) -> Json:
    explanation = engine.explain(utterance)
    frames = explanation.frames
    spans = [(part.label, part.start_s, part.end_s) for part in explanation.segments if part.phone == index]
    segments = []
    bounds_s = phone_bounds_s(utterance)
    whole = utterance.phones[index].symbol, bounds_s[index], bounds_s[index + 1]
    for label, start_s, end_s in spans or [whole]:
        middle = min(int((start_s + end_s) / 2 / frames.step_s), len(frames) - 1)
        values = {name: round(float(frames[name][middle])) for name in SHOWN_PARAMETERS}
        segments.append({"label": label, "duration_s": float(end_s - start_s), "parameters": values})
    rules = [
        {"text": f"{firing.kind}: {firing.text}", "origin": firing.origin}
        for firing in explanation.firings
        if firing.phone == index
    ]
    return {"segments": segments, "formant_rules": rules}
