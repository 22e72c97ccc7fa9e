"""Learn how a speaker's pitch, timing and timbre depart from the language's rules, by ridge regression.

An effect that few phones show stays near nothing, so a small corpus falls back on the rules.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from romvox.diphone import targets
from romvox.diphone.targets import Effects, effect_shapes, neighbours, ruled
from romvox.dsp.arrays import Doubles, Floats, Indices, Mask
from romvox.engine import Cues
from romvox.packs import Pack
from romvox.phones import PAUSE
from romvox.prosody.cues import make_cues
from romvox.prosody.phrasing import Group, split_groups
from romvox.prosody.tables import duration_model, load_prosody
from romvox.prosody.timeline import LEAD_S, lay_out
from romvox.text.word import Sentence
from romvox_builder.voice.segmentation import Segmentation, find_words
from romvox_inventory.voice import Units

# A ridge penalty is the number of halves that it takes to move an effect half-way to the data.
LENGTH_PENALTY, PITCH_PENALTY, SPECTRUM_PENALTY = 60.0, 60.0, 10.0
PLACE_SPECTRUM_PENALTY = 60.0  # a place says less of the timbre than the phone and its neighbours do
TAKE_PENALTY = 20.0  # each take has its own tempo and register, which are not learned
OUTLIERS = 0.5, 0.2  # log errors of length and of pitch past which a half counts less
REWEIGHTINGS = 2
LARGEST_TEMPO_CHANGE = 0.15  # a natural log: a voice made of slow captions must still read at a usable pace


class Phrase(NamedTuple):
    """A recorded phrase."""

    cues: Cues
    first: int  # the token of its first phone after the opening pause

    def rows(self) -> range:
        """Return the rows of its halves among the corpus's units, without the pauses."""
        return range(2 * self.first, 2 * (self.first + len(self.cues.symbols) - 2))


def find_phrases(
    texts: Sequence[list[Sentence]],
    segmentations: Sequence[Segmentation],
    pack: Pack,
    durations: Mapping[str, float],
) -> list[Phrase]:
    """Return the phrases of every sentence that was found whole, divided at the pauses that were heard."""
    table, model = load_prosody(pack), duration_model(pack, durations)
    phrases, origin = [], 0
    for sentences, found in zip(texts, segmentations, strict=True):
        symbols = (*found.symbols, PAUSE)
        for sentence, spans in zip(sentences, find_words(sentences, found), strict=True):
            if not spans or not all(spans):
                continue
            heard = [symbols[span.stop] == PAUSE for span in spans if span]
            words = [replace(word, pause_s=float(pause)) for word, pause in zip(sentence, heard, strict=True)]
            groups = split_groups(words, table)
            if sum(len(group.words) for group in groups) != len(words):
                continue
            phrase: list[Group] = []
            first = end = 0
            for group in groups:
                phrase.append(group)
                end += len(group.words)
                if heard[end - 1] or group is groups[-1]:
                    cues = make_cues(phrase, lay_out(phrase, model, 1.0, LEAD_S), table, not first)
                    opening = spans[first]
                    assert opening is not None
                    phrases.append(Phrase(cues, origin + opening.start))
                    phrase, first = [], end
                elif group.pause:
                    group.tune, group.pause = "group", ""
        origin += len(found.symbols)
    return phrases


def word_edges(phrases: Sequence[Phrase], tokens: int) -> Mask:
    """Return for each of so many tokens whether it opens a word, and whether it closes one."""
    edges = np.zeros((tokens, 2), bool)
    for cues, first in phrases:
        edges[first : first + len(cues.symbols) - 2] = cues.word_edges[1:-1]
    return edges


def fit_effects(phrases: Sequence[Phrase], units: Units, features: Floats, phones: Sequence[str]) -> Effects:
    """Return the effects that best predict the `features` of the corpus's `units` from the phrases' cues."""
    shapes = effect_shapes(len(phones))
    sizes = [int(np.prod(shape[:-1])) for shape in shapes.values()]
    origins = np.cumsum([0, *sizes])
    rows = np.concatenate([phrase.rows() for phrase in phrases])
    design = _design(phrases, units, phones.index(PAUSE), origins)
    rule = np.concatenate([ruled(cues)[1:-1].reshape(-1, targets.FEATURES) for cues, _ in phrases])
    errors = (features[:, rows].T - rule)[:, targets.PREDICTED].astype(np.float64)
    takes = np.unique(units.recording[rows], return_inverse=True)[1]
    trust = 1 / (1 + units.cost[rows].astype(np.float64) ** 2)

    def fit(outputs: Doubles, weights: Doubles, place: float, sound: float, outlier: float) -> Doubles:
        penalties = np.repeat([1e-3, place, sound, sound, sound], sizes)
        return _ridge(design, takes, outputs, weights, penalties, outlier)

    voiced = units.f0_hz[rows] > 0
    fitted = np.hstack(
        [
            fit(errors[:, :1], trust, LENGTH_PENALTY, LENGTH_PENALTY, OUTLIERS[0]),
            fit(errors[:, 1:3], trust * np.where(voiced, 1, 0.2), PITCH_PENALTY, PITCH_PENALTY, OUTLIERS[1]),
            fit(errors[:, 3:], trust, PLACE_SPECTRUM_PENALTY, SPECTRUM_PENALTY, np.inf),
        ]
    ).astype(np.float32)
    tempo = fitted[: sizes[0], 0].mean()
    fitted[: sizes[0], 0] -= tempo - np.clip(tempo, -LARGEST_TEMPO_CHANGE, LARGEST_TEMPO_CHANGE)
    parts = np.split(fitted, origins[1:-1])
    return Effects(*(part.reshape(shape) for part, shape in zip(parts, shapes.values(), strict=True)))


def _design(phrases: Sequence[Phrase], units: Units, pause: int, origins: Indices) -> sparse.csr_array:
    """Return which effects apply to each half: a row for each, and a column for each row of `Effects`."""
    parts = []
    for phrase in phrases:
        cues, own = phrase.cues, units.phone[phrase.rows()][::2].astype(np.int32)
        partners = neighbours(own, pause)
        sounds = [np.repeat(2 * own + cues.stressed[1:-1], 2), partners.ravel(), partners[:, ::-1].ravel()]
        places = np.repeat(cues.places[1:-1], 2, axis=0)
        columns = np.column_stack(
            [np.zeros(len(places), int), origins[1] + 2 * places, origins[2:5] + 2 * np.column_stack(sounds)]
        )
        parts.append(columns + np.tile([0, 1], len(own))[:, None])
    table = np.concatenate(parts)
    starts = np.arange(len(table) + 1) * table.shape[1]
    return sparse.csr_array((np.ones(table.size), table.ravel(), starts), (len(table), origins[-1]))


def _ridge(
    design: sparse.csr_array,
    takes: Indices,
    outputs: Doubles,
    trust: Doubles,
    penalties: Doubles,
    outlier: float,
) -> Doubles:
    """Return the effects that explain `outputs`, beside an offset for each of the `takes`."""
    by_take = sparse.csr_array((np.ones(len(takes)), takes, np.arange(len(takes) + 1)))
    weights = trust
    for _ in range(1 if outlier == np.inf else REWEIGHTINGS):
        weighted = design.multiply(weights[:, None]).tocsr()
        # The takes' offsets are eliminated first, so that the system does not grow with the corpus.
        shrink = 1 / (by_take.T @ weights + TAKE_PENALTY)[:, None]
        shared, totals = by_take.T @ weighted, by_take.T @ (outputs * weights[:, None])
        normal = (design.T @ weighted - shared.T @ shared.multiply(shrink)).toarray() + np.diag(penalties)
        effects = linalg.solve(normal, weighted.T @ outputs - shared.T @ (totals * shrink), assume_a="pos")
        misses = outputs - design @ effects - by_take @ ((totals - shared @ effects) * shrink)
        weights = trust / np.maximum(np.abs(misses).mean(axis=1) / outlier, 1)
    return effects
