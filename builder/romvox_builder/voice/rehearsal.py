"""Let a voice speak before it is cut: to fit its weights, and to see which units running text uses.

Only units are chosen, and no sound is made. A recorded phrase is always said without its own recording.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from romvox.diphone import targets
from romvox.diphone.performer import OWN, Performer
from romvox.diphone.selection import CostWeights, Selector
from romvox.dsp.arrays import Doubles, Floats, Int32s, Int64s
from romvox.engine import Cues
from romvox.packs import Pack
from romvox.prosody.cues import make_cues
from romvox.prosody.phrasing import phrases_of, split_groups
from romvox.prosody.tables import duration_model, load_prosody
from romvox.prosody.timeline import LEAD_S, lay_out
from romvox.text.word import Sentence
from romvox_builder.voice.delivery import Phrase
from romvox_inventory.voice import Voice

HELD_OUT_PHONES = 3000  # that the weights are fitted on: more give a steadier fit, and take longer
FEWEST_PHONES = 500  # with fewer, a fit would follow chance
# The weights that are fitted, in groups that move together.
FITTED = (
    ("length",),
    ("pitch",),
    ("level", "spectrum"),
    ("to_pause", "from_pause", "word_edge", "stress"),
    ("partner",),
    ("join", "join_level"),
    ("join_pitch", "join_slope"),
)
FACTORS = 1.5, 1 / 1.5
LEAST_GAIN = 0.002  # of the distance; a weight that gains less stays where it is
# A phrase's distance from its recording adds these, for each natural log, to that of the spectra.
PITCH_DISTANCE, LENGTH_DISTANCE = 2.0, 0.5
JOIN_DISTANCE = 1.0  # for the steps at joins: more gives smoother voices that are harder to understand

REHEARSED_PHONES = 60_000  # of made-up text: more rank the rarer units better, and take longer
SENTENCE_WORDS = 3, 12
COMMA_SHARE, QUESTION_SHARE = 0.06, 0.1


class Rehearsal:
    """A `draft` voice, which has every half of the corpus as a unit and needs no speech."""

    def __init__(self, draft: Voice) -> None:
        self._units = draft.units
        self._selector = Selector(draft)
        self._performer = Performer(draft, self._selector)

    def fit_weights(self, phrases: Sequence[Phrase]) -> CostWeights:
        """Return the weights with which the longest of `phrases` come out most like their recordings."""
        longest = sorted(phrases, key=lambda phrase: -len(phrase.rows()))
        counts = np.cumsum([len(phrase.rows()) // 2 for phrase in longest])
        if counts[-1] < FEWEST_PHONES:
            return OWN
        held_out = longest[: np.searchsorted(counts, HELD_OUT_PHONES) + 1]
        trials = [(phrase, *self._performer.targets(phrase.cues)) for phrase in held_out]

        def distance(weights: CostWeights) -> float:
            columns = weights.columns()
            return sum(self._distance(*trial, columns) for trial in trials)

        best, least = OWN, distance(OWN)
        for names in FITTED:
            start = best
            for factor in FACTORS:
                weights = start._replace(**{name: getattr(start, name) * factor for name in names})
                if (found := distance(weights)) < least * (1 - LEAST_GAIN):
                    best, least = weights, found
                    break
        return best

    def count_uses(self, text: Iterator[Cues], weights: CostWeights) -> Int64s:
        """Return how often each unit is chosen for the phrases of `text`."""
        uses, columns = np.zeros(len(self._units), np.int64), weights.columns()
        for cues in text:
            np.add.at(uses, self._performer.choose(*self._performer.targets(cues), cues.firmness, columns), 1)
        return uses

    def _distance(self, phrase: Phrase, phones: Int32s, wanted: Floats, weights: Floats) -> float:
        units, features, true = self._units, self._selector.features, np.array(phrase.rows())
        take = units.recording[true[0]]
        avoided = range(*np.searchsorted(units.recording, [take, take + 1]).tolist())
        chosen = self._performer.choose(phones, wanted, phrase.cues.firmness, weights, avoided)[1:-1].ravel()
        voiced = units.f0_hz[true] > 0
        gaps = np.abs(features[:, chosen] - features[:, true])
        unlike: Doubles = (
            np.linalg.norm(units.edges[chosen] - units.edges[true], axis=2).mean(axis=1)
            + PITCH_DISTANCE * gaps[targets.PITCH].mean(axis=0) * voiced
            + LENGTH_DISTANCE * gaps[targets.LENGTH]
        )
        before, after = chosen[:-1], chosen[1:]
        pitch_steps = np.abs(features[targets.END_PITCH, before] - features[targets.START_PITCH, after])
        steps = np.linalg.norm(units.edges[before, 1] - units.edges[after, 0], axis=1)
        return float(unlike.sum() + JOIN_DISTANCE * (steps + PITCH_DISTANCE * pitch_steps * voiced[1:]).sum())


def running_text(
    draft: Voice, written: list[Sentence], recorded: list[Sentence], pack: Pack
) -> Iterator[Cues]:
    """Yield the phrases of the `written` sentences, then of new ones drawn from all the words given.

    The `recorded` sentences themselves would only choose their own recordings.
    """
    table, model = load_prosody(pack), duration_model(pack, draft.durations)
    phones = 0
    for sentence in _sentences(written, recorded):
        for number, phrase in enumerate(phrases_of(split_groups(sentence, table))):
            cues = make_cues(phrase, lay_out(phrase, model, 1.0, LEAD_S), table, not number)
            phones += len(cues.symbols)
            yield cues
        if phones >= REHEARSED_PHONES:
            return


def _sentences(written: list[Sentence], recorded: list[Sentence]) -> Iterator[Sentence]:
    def said(sentences: list[Sentence]) -> list[Sentence]:
        return [[w for w in words if w.pronunciation and w.pronunciation.phones] for words in sentences]

    yield from said(written)
    # A corpus of captions has few function words, so half of the words come from the written sentences.
    sources = [[word for words in said(each) for word in words] for each in (written, recorded)]
    sources = [source for source in sources if source]
    chance = random.Random(0)
    while sources:
        words = [chance.choice(chance.choice(sources)) for _ in range(chance.randint(*SENTENCE_WORDS))]
        marks = ["," * (chance.random() < COMMA_SHARE) for _ in words[1:]]
        marks.append("?" if chance.random() < QUESTION_SHARE else ".")
        yield [replace(word, punctuation=mark, pause_s=None) for word, mark in zip(words, marks, strict=True)]
