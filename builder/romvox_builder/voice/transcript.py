"""What a recording is meant to say, and when it was found to say it."""

from dataclasses import dataclass, replace
from difflib import SequenceMatcher

import numpy as np
from numpy.typing import NDArray

from romvox.io.praat import Interval
from romvox.phones import PAUSE
from romvox.text.word import Sentence, Word
from romvox_builder.alignment.chain import Slot

STRESS_MARK = "ˈ"
PAUSE_AT_PUNCTUATION, PAUSE_BETWEEN_WORDS = 0.6, 0.03  # chances


@dataclass(frozen=True, slots=True)
class Segmentation:
    """A recording's phones in time. No two pauses are neighbours."""

    symbols: tuple[str, ...]
    stressed: tuple[bool, ...]
    bounds_s: NDArray[np.float64]  # one more than there are phones
    misfit: NDArray[np.float64]  # of each phone to its model; 0 where labels were given
    halves: bool = False  # it runs from the middle of its first phone to the middle of its last

    def intervals(self) -> list[Interval]:
        rows = zip(self.bounds_s, self.bounds_s[1:], self.symbols, self.stressed, strict=False)
        return [
            Interval(float(a), float(b), STRESS_MARK * stressed + symbol) for a, b, symbol, stressed in rows
        ]


def _phones(word: Word) -> list[tuple[str, bool]]:
    said = word.pronunciation
    assert said is not None
    return [(symbol, index == said.stress and not said.weak) for index, symbol in enumerate(said.phones)]


def expected_slots(sentences: list[Sentence]) -> tuple[list[Slot], list[bool]]:
    """Return the phones of a text with a possible pause after each word, and which are stressed."""
    slots, stressed = [Slot(PAUSE, 0.5)], [False]
    for word in (word for sentence in sentences for word in sentence if _phones(word)):
        slots += [Slot(symbol) for symbol, _ in _phones(word)]
        slots.append(Slot(PAUSE, PAUSE_AT_PUNCTUATION if word.punctuation else PAUSE_BETWEEN_WORDS))
        stressed += [stress for _, stress in _phones(word)] + [False]
    return slots, stressed


def labelled(labels: tuple[Interval, ...], halves: bool) -> Segmentation:
    """Return the segmentation that a label file gives."""
    kept = [
        label
        for before, label in zip((None, *labels), labels, strict=False)
        if not (before and before.label == label.label == PAUSE)
    ]
    return Segmentation(
        tuple(label.label.removeprefix(STRESS_MARK) or label.label for label in kept),
        tuple(label.label.startswith(STRESS_MARK) for label in kept),
        np.array([label.start_s for label in kept] + [labels[-1].end_s]),
        np.zeros(len(kept)),
        halves,
    )


def labelled_slots(segmentation: Segmentation) -> tuple[list[Slot], list[bool]]:
    """Return a segmentation's phones without their times, with room for a pause at either end."""
    rows = list(zip(map(Slot, segmentation.symbols), segmentation.stressed, strict=True))
    edge = [(Slot(PAUSE, 0.5), False)]
    rows = edge * (rows[0][0].symbol != PAUSE) + rows + edge * (rows[-1][0].symbol != PAUSE)
    return [slot for slot, _ in rows], [stressed for _, stressed in rows]


def find_words(sentences: list[Sentence], segmentation: Segmentation) -> list[list[range | None]]:
    """Return which phones of the segmentation each word is, or None where the labels differ from it."""
    expected = [symbol for sentence in sentences for word in sentence for symbol, _ in _phones(word)]
    spoken = [index for index, symbol in enumerate(segmentation.symbols) if symbol != PAUSE]
    heard = [segmentation.symbols[index] for index in spoken]
    blocks = SequenceMatcher(None, expected, heard, autojunk=False).get_matching_blocks()
    places = {a + step: spoken[b + step] for a, b, size in blocks for step in range(size)}
    found: list[list[range | None]] = []
    done = 0
    for sentence in sentences:
        found.append([])
        for word in sentence:
            count, first = len(_phones(word)), places.get(done, -1)
            whole = count and all(places.get(done + step) == first + step for step in range(count))
            found[-1].append(range(first, first + count) if whole else None)
            done += count
    return found


def word_intervals(sentences: list[Sentence], segmentation: Segmentation) -> list[Interval]:
    bounds = segmentation.bounds_s
    return [
        Interval(float(bounds[span.start]), float(bounds[span.stop]), word.text)
        for sentence, spans in zip(sentences, find_words(sentences, segmentation), strict=True)
        for word, span in zip(sentence, spans, strict=True)
        if span
    ]


def timed_sentences(
    sentences: list[Sentence], segmentation: Segmentation
) -> list[tuple[Sentence, list[float]]]:
    """Return each sentence that was found whole, with its phones' durations and the pauses heard."""
    durations_s = np.diff(segmentation.bounds_s).tolist()
    pauses_s = {i: durations_s[i] for i, symbol in enumerate(segmentation.symbols) if symbol == PAUSE}
    timed = []
    for sentence, spans in zip(sentences, find_words(sentences, segmentation), strict=True):
        found = [span for span in spans if span]
        if len(found) == len(sentence):
            words = [
                replace(word, pause_s=pauses_s.get(span.stop))
                for word, span in zip(sentence, found, strict=True)
            ]
            timed.append((words, [durations_s[index] for span in found for index in span]))
    return timed
