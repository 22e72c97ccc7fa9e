"""Hear where a language stresses its words, when its dictionary does not say.

A vowel is prominent if it is longer and louder than that vowel usually is. The rule is the place in the word
whose vowels are most prominent: the first, the last, or one of the two before it. A word's last letter may
have a rule of its own, as in Spanish.
"""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from romvox.dsp.arrays import Doubles
from romvox.dsp.spectra import BANDS, HOP_S, level_db
from romvox.phones import PAUSE, STRESS, is_vowel
from romvox.text.dictionary.pronouncer import DictionaryPronouncer, ruled_stress
from romvox_builder.voice.checking import CheckedRecording
from romvox_builder.voice.segmentation import Segmentation, find_words

POSITIONS = -1, -2, 0, -3  # of equals, the earlier wins
LEAST_EVIDENCE = 1.5  # for a letter's own rule: its gain in prominence, times the root of its number of words
FITTING_ROUNDS = 4
LOUDNESS_WEIGHT = 0.5  # against length, which tells more
LOUDNESS_BANDS = slice(BANDS // 4, None)  # effort raises the upper bands most


def hear_stress(
    pronouncer: DictionaryPronouncer,
    recordings: Sequence[CheckedRecording],
    segmentations: Sequence[Segmentation],
    settled: Container[str],
) -> dict[str, int]:
    """Return the rule for words whose stress is not marked, as `About.stress`, bar those `settled`."""
    by_word: defaultdict[str, list[list[float]]] = defaultdict(list)
    for checked, found, prominence in zip(
        recordings, segmentations, _prominences(recordings, segmentations), strict=True
    ):
        for sentence, spans in zip(checked.sentences, find_words(checked.sentences, found), strict=True):
            for word, span in zip(sentence, spans, strict=True):
                if span and word.text not in settled and _is_unmarked(pronouncer, word.text):
                    phones, own = found.symbols[span.start : span.stop], prominence[span.start : span.stop]
                    vowels = np.array(list(map(is_vowel, phones)))
                    if vowels.sum() > 1:
                        by_word[word.text].append(
                            [own[ruled_stress(phones, at)] - own[vowels].mean() for at in POSITIONS]
                        )
    by_letter: defaultdict[str, list[Doubles]] = defaultdict(list)
    for text, tokens in by_word.items():
        by_letter[text[-1]].append(np.mean(tokens, axis=0))
    if not by_letter:
        return {}
    usual = np.concatenate(list(by_letter.values())).mean(axis=0).argmax()
    rule = {"": POSITIONS[usual]}
    for letter, words in sorted(by_letter.items()):
        means = np.mean(words, axis=0)
        if len(words) > 1 and (means.max() - means[usual]) * np.sqrt(len(words)) > LEAST_EVIDENCE:
            rule[letter] = POSITIONS[means.argmax()]
    return rule


def restressed(
    pronouncer: DictionaryPronouncer, checked: CheckedRecording, found: Segmentation, settled: Container[str]
) -> Segmentation:
    """Give a recording's words the stress that `pronouncer` rules, and return its segmentation to match."""
    stressed = list(found.stressed)
    for sentence, spans in zip(checked.sentences, find_words(checked.sentences, found), strict=True):
        for word, span in zip(sentence, spans, strict=True):
            said = word.pronunciation
            assert said is not None
            ruled = next(
                (each for each in pronouncer.pronunciations(word.text) if each.phones == said.phones), said
            )
            if (
                ruled.stress != said.stress
                and _is_unmarked(pronouncer, word.text)
                and word.text not in settled
            ):
                word.pronunciation = replace(said, stress=ruled.stress)
                for index, place in enumerate(span or ()):
                    stressed[place] = index == ruled.stress and not said.weak
    return replace(found, stressed=tuple(stressed))


def _is_unmarked(pronouncer: DictionaryPronouncer, word: str) -> bool:
    return all(phone[0] != STRESS for phone in pronouncer.variants(word)[0].marked)


def _prominences(
    recordings: Sequence[CheckedRecording], segmentations: Sequence[Segmentation]
) -> list[Doubles]:
    """Return each phone's prominence, which means something only for vowels."""
    symbols = np.array([symbol for found in segmentations for symbol in found.symbols])
    measures, places = [], []
    for checked, found in zip(recordings, segmentations, strict=True):
        totals = np.append(0, np.cumsum(level_db(checked.take.spectra_db[:, LOUDNESS_BANDS])))
        ends = np.rint(found.bounds_s / HOP_S).astype(int).clip(0, len(totals) - 1)
        levels = np.diff(totals[ends]) / np.maximum(np.diff(ends), 1)
        measures.append(np.column_stack([np.log(np.diff(found.bounds_s) + 1e-3), levels]))
        places += _places(found.symbols)
    vowels = np.array(list(map(is_vowel, symbols)))
    causes = symbols, np.roll(symbols, 1), np.roll(symbols, -1), np.array(places) @ [1, 2, 4]
    kinds = [np.unique(cause[vowels], return_inverse=True)[1] for cause in causes]
    values = np.concatenate(measures)[vowels]
    for _ in range(FITTING_ROUNDS):  # take out what the vowel, its neighbours and its place explain
        for groups in kinds:
            totals = np.column_stack([np.bincount(groups, column) for column in values.T])
            values -= (totals / (np.bincount(groups)[:, None] + 1))[groups]
    result = np.zeros(len(symbols))
    result[vowels] = (values / (values.std(axis=0) + 1e-9)).clip(-2.5, 2.5) @ [1, LOUDNESS_WEIGHT]
    return np.split(result, np.cumsum([len(found.symbols) for found in segmentations])[:-1])


def _places(symbols: Sequence[str]) -> list[tuple[bool, bool, bool]]:
    """Return what lengthens or quietens each vowel without stressing it: the edges of a phrase."""
    peaks = [index for index, symbol in enumerate(symbols) if symbol == PAUSE or is_vowel(symbol)]
    places = [(False, False, False)] * len(symbols)
    for before, index, after in zip([-1, *peaks], peaks, [*peaks[1:], -1], strict=False):
        is_last = after < 0 or symbols[after] == PAUSE
        places[index] = is_last, is_last and after == index + 1, before < 0 or symbols[before] == PAUSE
    return places
