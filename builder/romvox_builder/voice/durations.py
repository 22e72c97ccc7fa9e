"""Learn duration weights from aligned speech, by ridge regression towards the language's own.

Corpora are often slow captions or single words. So each recording's tempo is taken out before the
fit, and the result is scaled until running speech is nearly as fast as the language's table makes it.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from romvox.dsp.arrays import Doubles, Indices
from romvox.packs import pack_or_common
from romvox.prosody.durations import (
    SILENCE,
    Context,
    DurationModel,
    conditions,
    edge_class,
    subjects,
    word_contexts,
)
from romvox.prosody.tables import load_prosody
from romvox.text.word import Pronunciation, Sentence

# A ridge penalty is the number of phones that it takes to move a weight half-way to the data.
PHONE_PENALTY = 15.0
CONTEXT_PENALTY = 150.0
# In single words every word's edge is a phrase's edge too. The low penalty gives the phrase the
# credit, so that words inside a sentence are not drawn out.
EDGE_PENALTY = 3.0
EDGE_CONDITIONS = frozenset({"phrase_final", "nuclear", "before_pause", "after_pause"})
# A reader of captions drawls their ends. No weight strays further than this from the table's.
LARGEST_CHANGE = 0.35
LARGEST_EDGE_CHANGE = 0.1
# How much of the reader's tempo is kept. Units squeezed far from their own length join less cleanly.
LARGEST_TEMPO_CHANGE = 0.1
OUTLIER = 0.4  # log error past which a phone counts less, since it is probably misaligned
REWEIGHTINGS = 3  # rounds of finding such phones; more change the weights little
MOST_PHONES = 60_000  # more would cost memory and change nothing


def fit_durations(examples: Iterable[tuple[Sentence, Sequence[float]]], language: str) -> dict[str, float]:
    """Learn a speaker's rhythm, near the ordinary reading speed of the language with the code `language`.

    An example is a pronounced sentence and the measured seconds of each phone of each word. A word that
    a pause was heard after has `pause_s` set. Returns every weight of the fitted model, as
    `Speaker.durations`, so that a later table cannot change the voice.
    """
    defaults = load_prosody(pack_or_common(language)).durations
    contexts: list[Context] = []
    running: list[Context] = []
    measured: list[float] = []
    recordings: list[int] = []
    for number, (sentence, durations_s) in enumerate(examples):
        spoken = [
            (word.pronunciation, bool(word.pause_s))
            for word in sentence
            if word.pronunciation and word.pronunciation.phones
        ]
        for context, duration_s in zip(_contexts(spoken, SILENCE), durations_s, strict=True):
            if 0 < duration_s < math.inf and _is_measurable(context):
                contexts.append(context)
                measured.append(math.log(duration_s))
                recordings.append(number)
        running += _contexts([(pronunciation, False) for pronunciation, _ in spoken], "unstressed_vowel")
        if len(contexts) >= MOST_PHONES:
            break
    weights = dict(defaults)
    if not contexts:
        return weights

    table = DurationModel(defaults)
    errors = np.array(measured) - [table.log_duration(context) for context in contexts]
    tempo = float(np.clip(errors.mean(), -LARGEST_TEMPO_CHANGE, LARGEST_TEMPO_CHANGE))
    for name, change in _regress(contexts, errors, np.array(recordings)).items():
        weights[name] = weights.get(name, 0.0) + change
    to_table = math.log(_total_s(table, running) / _total_s(DurationModel(weights), running))
    weights["any:always"] += to_table + tempo
    return {name: round(weight, 4) for name, weight in sorted(weights.items())}


def _is_measurable(context: Context) -> bool:
    """A stop's closure cannot be told from the pause before it."""
    _, own_class, before, _, _ = context
    return not (own_class.endswith("_stop") and before == SILENCE)


def _contexts(spoken: list[tuple[Pronunciation, bool]], beyond: str) -> list[Context]:
    """Describe the phones of words, each paired with whether a pause follows it."""
    contexts = []
    before = beyond
    for index, (word, paused) in enumerate(spoken):
        if index + 1 == len(spoken):
            after = beyond
        else:
            after = SILENCE if paused else edge_class(spoken[index + 1][0], 0)
        contexts += word_contexts(word.phones, word.stress, word.weak, before, after, False)
        before = SILENCE if paused else edge_class(word, len(word.phones) - 1)
    return contexts


def _total_s(model: DurationModel, contexts: list[Context]) -> float:
    return sum(math.exp(model.log_duration(context)) for context in contexts)


def _learned_factors(context: Context) -> list[str]:
    _, broad, _, symbol = subjects(context)
    return [f"{symbol}:always", *[f"{broad}:{condition}" for condition in conditions(context)]]


def _regress(contexts: list[Context], errors: Doubles, recordings: Indices) -> dict[str, float]:
    """Return the changes to the weights that best explain the table's log `errors`."""
    columns: dict[str, int] = {}
    rows = [
        [columns.setdefault(name, len(columns)) for name in _learned_factors(context)] for context in contexts
    ]
    design = np.zeros((len(rows), len(columns)))
    for row, active in zip(design, rows, strict=True):
        row[active] = 1.0
    _, starts, counts = np.unique(recordings, return_index=True, return_counts=True)
    for start, count in zip(starts, counts, strict=True):
        design[start : start + count] -= design[start : start + count].mean(axis=0)
        errors[start : start + count] -= errors[start : start + count].mean()

    kinds = [name.partition(":")[2] for name in columns]
    edge = np.array([kind in EDGE_CONDITIONS for kind in kinds])
    inherent = np.array([kind == "always" for kind in kinds])
    penalty = np.diag(np.select([edge, inherent], [EDGE_PENALTY, PHONE_PENALTY], CONTEXT_PENALTY))
    changes = np.zeros(len(columns))
    for _ in range(REWEIGHTINGS):
        trust = OUTLIER / np.maximum(np.abs(errors - design @ changes), OUTLIER)
        weighted = design.T * trust
        changes = np.linalg.solve(weighted @ design + penalty, weighted @ errors)
    limit = np.where(edge, LARGEST_EDGE_CHANGE, LARGEST_CHANGE)
    return dict(zip(columns, np.clip(changes, -limit, limit).tolist(), strict=True))
