"""Learn where a speaker pauses and for how long, staying near the table where there are few examples."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from romvox.engine import Phrasing
from romvox.prosody.habits import ROWS
from romvox.prosody.phrasing import split_groups
from romvox.prosody.tables import ProsodyTable
from romvox.text.word import Sentence, Word

SHORTEST_PAUSE_S = 0.1  # a shorter silence between words is a closure or a glottal stop
PRIOR_PAUSES = 20.0  # this many examples move a number half-way from the table's to the speaker's
# No number strays further than this factor from the table's: a comma must be heard, and a reader of
# captions waits for the picture.
LARGEST_FACTOR = 1.5
BOUNDARY_SCALE = 0.5  # of a boundary's score, for a natural log of how much likelier a pause is there


def fit_phrasing(recordings: Sequence[list[Sentence]], table: ProsodyTable) -> Phrasing:
    """Return the habits heard in each recording's sentences, whose words have their true `pause_s`."""
    lengths_s: defaultdict[str, list[float]] = defaultdict(list)
    gaps: Counter[str] = Counter()
    breaths: Counter[str] = Counter()
    ruled_breaths = 0
    for sentences in recordings:
        for word, following in pairwise(word for sentence in sentences for word in sentence):
            paused = (word.pause_s or 0) >= SHORTEST_PAUSE_S
            if paused:
                lengths_s[word.punctuation or "breath"].append(word.pause_s or 0)
            if not word.punctuation:
                gaps[_word_class(following)] += 1
                breaths[_word_class(following)] += paused
        for sentence in sentences:
            groups = split_groups([replace(word, pause_s=None) for word in sentence], table)
            ruled_breaths += sum(group.pause == "breath" for group in groups)

    def pause_s(mark: str, ruled_s: float) -> float:
        heard_s = lengths_s[mark]
        mean_s = (float(np.median(heard_s or 0)) * len(heard_s) + ruled_s * PRIOR_PAUSES) / (
            len(heard_s) + PRIOR_PAUSES
        )
        return min(max(mean_s, ruled_s / LARGEST_FACTOR), ruled_s * LARGEST_FACTOR)

    def boundary(word_class: str, ruled: float) -> float:
        expected = gaps[word_class] * breaths.total() / max(gaps.total(), 1)
        return ruled + BOUNDARY_SCALE * math.log(_ratio(breaths[word_class], expected))

    def breath_syllables(_: str, ruled: float) -> float:
        return ruled * _ratio(ruled_breaths, breaths.total())

    arrays = []
    for (section, names, _), learn in zip(ROWS.values(), (pause_s, boundary, breath_syllables), strict=True):
        rows = getattr(table, section)
        arrays.append(
            np.array([(rows[name], learn(name, rows[name])) for name in names], np.float32).T.copy()
        )
    return Phrasing(*arrays)


def _word_class(word: Word) -> str:
    assert word.pronunciation is not None
    return word.pronunciation.word_class.value


def _ratio(count: float, other: float) -> float:
    return min(max((count + PRIOR_PAUSES) / (other + PRIOR_PAUSES), 1 / LARGEST_FACTOR), LARGEST_FACTOR)
