"""Describe a phrase to a recorded speaker, and time it by the speaker's performance.

A phone's places say where it stands in its word, its group and its phrase. A voice stores what its
speaker does in each, by the place's code, so the codes belong to the voice format and none may change.
"""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from romvox.dsp.arrays import Doubles
from romvox.engine import Cues, Performance
from romvox.phones import PAUSE, is_vowel
from romvox.prosody.intonation import EMPHASIS_RISE, accents_of, natural_contour
from romvox.prosody.phrasing import Group
from romvox.prosody.tables import ProsodyTable
from romvox.prosody.timeline import LEAD_S, Contour, Timeline, retimed
from romvox.text.word import PLAIN

TUNES = (
    "statement",
    "exclamation",
    "yes_no",
    "question_word",
    "continuation",
    "group",
    "announcement",
    "aside",
    "unfinished",
)
WORD_CLASSES = (
    "content",
    "determiner",
    "preposition",
    "conjunction",
    "subordinator",
    "pronoun",
    "enclitic",
    "auxiliary",
    "negation",
    "question",
)
# How many values each place of a syllable has. A phone's code also tells onset, vowel and coda apart.
SYLLABLE_PLACES = {
    "tune and distance from the nucleus": len(TUNES) * 6,
    "distance from the nucleus, and whether a pause follows the group": 6 * 2,
    "beside or under an accent, and which accent": 4 * 3,
    "word class and stress": len(WORD_CLASSES) * 2,
    "syllables since the group began, and whether it opens the sentence": 6 * 2,
    "syllables until the group ends, and whether a pause follows": 8 * 2,
    "place in the word, and stress": 4 * 2,
    "progress through the phrase": 6,
    "length of the phrase, and syllables until it ends": 4 * 4,
    "stress": 3,
}
PARTS = ONSET, VOWEL, CODA = range(3)
_FIRST_CODES = np.array([0, *accumulate(SYLLABLE_PLACES.values())][:-1], np.int32)

# How firmly a tune's end is held to the rule. A corpus of statements cannot teach a question, and a unit
# from a question or a list must not make a statement rise.
TUNE_FIRMNESS = {
    "statement": 0.4,
    "exclamation": 0.3,
    "question_word": 0.4,
    "yes_no": 1.0,
    "continuation": 0.5,
    "announcement": 0.3,
    "unfinished": 0.3,
}
# The share of an emphasis at each half's edge, from the phone before its vowel to the phone after.
EMPHASIS_SHAPE = np.array([0.15, 0.5, 0.85, 1.0, 1.0, 0.6, 0.25])


def make_cues(groups: list[Group], timeline: Timeline, table: ProsodyTable, opens_sentence: bool) -> Cues:
    """Return the cues of the phrase that `groups` make up. No rate, and no marked-up pitch, changes them."""
    plain = retimed(timeline, timeline.plain_s, LEAD_S)
    if timeline.styled:
        groups = [replace(g, words=[(replace(w, style=PLAIN), said) for w, said in g.words]) for g in groups]
    count = len(plain.symbols) + 2
    durations_s = np.array([LEAD_S, *plain.plain_s, LEAD_S])
    edges_s = np.append(0, np.cumsum(np.repeat(durations_s / 2, 2)))
    times_s, factors = zip(*natural_contour(groups, plain, table, 1.0, opens_sentence), strict=True)
    stressed, word_edges = np.zeros(count, bool), np.zeros((count, 2), bool)
    stressed[[index + 1 for index in plain.stresses if index >= 0]] = True
    word_edges[np.array(plain.starts[:-1]) + 1, 0] = word_edges[plain.starts[1:], 1] = True
    syllables, parts = _syllables(plain)
    places, firmness = _places(groups, plain, syllables, opens_sentence)
    owners = [0, *syllables, syllables[-1]]
    codes = (np.array(places, np.int32) + _FIRST_CODES)[owners] * len(PARTS)
    codes += np.array([ONSET, *parts, CODA], np.int32)[:, None]
    log_pitch = np.log(np.maximum(np.interp(edges_s, times_s, factors), 0.1))
    symbols = [PAUSE, *plain.symbols, PAUSE]
    return Cues(symbols, stressed, word_edges, durations_s, log_pitch, codes, np.array(firmness)[owners])


def performed(timeline: Timeline, performance: Performance) -> tuple[Timeline, Contour]:
    """Return the timeline and the contour of a performance, at the rate that `timeline` was laid out for.

    Emphasis raises the performance's own pitch, so that it is heard whatever the speaker did there.
    """
    halves_s = performance.halves_s[1:-1] * (np.array(timeline.durations_s) / timeline.plain_s)[:, None]
    start_s = timeline.times_s[0]
    times_s = start_s + np.append(0, np.cumsum(halves_s))
    factors = np.exp(performance.log_pitch)
    for (word, _), vowel in zip(timeline.words, timeline.stresses, strict=True) if timeline.styled else ():
        if vowel >= 0:
            factors[2 * vowel : 2 * vowel + len(EMPHASIS_SHAPE)] *= (
                1 + EMPHASIS_RISE * word.style.emphasis * EMPHASIS_SHAPE
            )
    factors = factors[2:-2]
    if performance.bows is not None:
        times_s, factors = _bowed(times_s, factors, performance.bows[2:-2])
    contour = list(zip(times_s.tolist(), factors.tolist(), strict=True))
    return retimed(timeline, halves_s.sum(axis=1).tolist(), start_s), contour


def _bowed(edges_s: Doubles, factors: Doubles, bows: Doubles) -> tuple[Doubles, Doubles]:
    """Add points between the edges of a contour, each raised off its straight line by a natural log."""
    steps = np.arange(bows.size + len(edges_s)) / (bows.shape[1] + 1)
    times_s, points = (np.interp(steps, np.arange(len(edges_s)), each) for each in (edges_s, factors))
    is_kept = np.ones(len(steps), bool)  # a half with no bow, such as a voiceless one, needs only its edges
    is_kept[:-1].reshape(len(bows), -1)[:, 1:] = bows != 0
    points[:-1].reshape(len(bows), -1)[:, 1:] *= np.exp(bows)
    return times_s[is_kept], points[is_kept]


def _syllables(timeline: Timeline) -> tuple[list[int], list[int]]:
    """Return the number in the phrase of each phone's syllable, and which of `PARTS` the phone is."""
    numbers, parts, number = [], [], -1
    for _, pronunciation in timeline.words:
        part = ONSET
        for index, symbol in enumerate(pronunciation.phones):
            vowel = is_vowel(symbol)
            if not index or index in pronunciation.syllables or (vowel and part == CODA):
                number, part = number + 1, ONSET
            numbers.append(number)
            parts.append(VOWEL if vowel else part)
            part = CODA if vowel else part
    return numbers, parts


def _places(
    groups: list[Group], timeline: Timeline, syllables: list[int], opens_sentence: bool
) -> tuple[list[tuple[int, ...]], list[float]]:
    """Return each syllable's value for each of `SYLLABLE_PLACES`, and its firmness."""
    total = syllables[-1] + 1
    word_starts = [*(syllables[start] for start in timeline.starts[:-1]), total]
    length = (total > 3) + (total > 6) + (total > 12)
    places: list[tuple[int, ...]] = []
    firmness: list[float] = []
    first = 0
    for group in groups:
        start, end = word_starts[first], word_starts[first + len(group.words)]
        accented = {syllables[vowel] for vowel, _ in accents_of(group, first, timeline)}
        nucleus = max(accented, default=end - 1)
        tune, paused, opening = TUNES.index(group.tune), bool(group.pause), opens_sentence and not first
        accents = 0
        for number, (_, pronunciation) in enumerate(group.words, first):
            word_class = WORD_CLASSES.index(pronunciation.word_class.value)
            vowel = timeline.stresses[number]
            stress = syllables[vowel] if vowel >= 0 else -1
            opens, closes = word_starts[number], word_starts[number + 1] - 1
            asks = number - first == group.question_word
            for at in range(opens, closes + 1):
                near = min(max(at - nucleus, -3), 2) + 3
                accent = 1 if at in accented else 2 if at + 1 in accented else 3 * (at - 1 in accented)
                places.append(
                    (
                        tune * 6 + near,
                        near * 2 + paused,
                        accent * 3 + min(max(accents - (accent == 3), 0), 2),
                        word_class * 2 + (at == stress),
                        min(at - start, 5) * 2 + opening,
                        min(end - 1 - at, 7) * 2 + paused,
                        ((at > opens) * 2 + (at < closes)) * 2 + (at == stress),
                        6 * at // total,
                        length * 4 + min(total - 1 - at, 3),
                        0 if stress < 0 else 1 + (at == stress),
                    )
                )
                accents += at in accented
                ending = TUNE_FIRMNESS.get(group.tune, 0.0) if at >= nucleus - 1 else 0.0
                firmness.append(1.0 if asks else ending)
        first += len(group.words)
    return places, firmness
