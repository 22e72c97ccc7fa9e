"""The sentence contours of Ferencz et al., section 2.5.

A statement's first word goes from 100% to 140% and back to 125%. Pitch then sinks until the last
word, where it falls to 70% and stays. A question word goes from 100% to 160% and back to 100%.
The paper gives no figures for other questions: here they end in a rise, as is conventional.
"""

from romvox.phones import SOUNDS, Manner
from romvox.prosody.natural import Contour
from romvox.prosody.phrasing import Group
from romvox.prosody.timeline import Timeline

FIRST_WORD = (1.0, 1.4, 1.25)
BEFORE_LAST_WORD = 1.0
LAST_WORD = 0.7
QUESTION_WORD = (1.0, 1.6, 1.0)
YES_NO_END = 1.4
HOLD_S = 0.025  # a word's first and last levels last this long, or they would never be heard
FALL_SHARE = 0.3  # the part of the last word's voicing that the fall takes
SONORANTS = frozenset(
    symbol
    for symbol, sound in SOUNDS.items()
    if sound.voiced and sound.manner in (Manner.VOWEL, Manner.GLIDE, Manner.LIQUID, Manner.NASAL)
)


def paper_contour(sentence: list[Group], first: int, timeline: Timeline) -> Contour:
    """Return the part of a sentence's contour that falls on the phrase starting at its word `first`."""
    count = sum(len(group.words) for group in sentence)
    here = range(first, first + len(timeline.words))
    level = [(timeline.times_s[0], 1.0)]
    if (asking := _question_word(sentence)) >= 0:
        return _arch(timeline, asking - first, QUESTION_WORD) if asking in here else level
    if sentence[-1].tune == "yes_no":
        if count - 1 not in here:
            return level
        start_s, _, end_s = _voicing(timeline, count - 1 - first)
        return [(start_s, 1.0), (end_s, YES_NO_END)]
    if count == 1:
        start_s, _, end_s = _voicing(timeline, 0)
        shape = zip((0, 0.25, 0.45, 0.8, 1), (*FIRST_WORD, LAST_WORD, LAST_WORD), strict=True)
        return [(start_s + share * (end_s - start_s), factor) for share, factor in shape]

    def sinking(word: int) -> float:
        """The pitch where a word starts."""
        return FIRST_WORD[-1] + (BEFORE_LAST_WORD - FIRST_WORD[-1]) * (word - 1) / max(count - 2, 1)

    contour = [] if first else _arch(timeline, 0, FIRST_WORD)
    if 0 < first < count - 1:
        contour.append((timeline.times_s[0], sinking(first)))
    if count - 1 in here:
        start_s, _, end_s = _voicing(timeline, count - 1 - first)
        if not contour or start_s > contour[-1][0]:
            contour.append((start_s, sinking(count - 1)))
        contour += [(start_s + FALL_SHARE * (end_s - start_s), LAST_WORD), (end_s, LAST_WORD)]
    elif here.stop > 1:
        contour.append((timeline.times_s[-1], sinking(here.stop)))
    return contour


def _question_word(sentence: list[Group]) -> int:
    """Return the index in the sentence of the last word that asks a question, or -1."""
    found, first = -1, 0
    for group in sentence:
        if group.question_word >= 0:
            found = first + group.question_word
        first += len(group.words)
    return found


def _voicing(timeline: Timeline, word: int) -> tuple[float, float, float]:
    """Return when a word's audible pitch starts, when its stress peaks, and when the pitch ends."""
    phones = range(timeline.starts[word], timeline.starts[word + 1])
    voiced = [index for index in phones if timeline.symbols[index] in SONORANTS] or phones
    start_s, end_s = timeline.times_s[voiced[0]], timeline.times_s[voiced[-1] + 1]
    stress = timeline.words[word][1].stress
    vowel = phones[stress] if stress >= 0 else voiced[0]
    # As near the middle of the voicing as the stressed vowel allows, so that neither slope is a jump.
    early_s, late_s = timeline.times_s[vowel], timeline.times_s[vowel + 1]
    margin_s = (late_s - early_s) / 4
    return start_s, min(max((start_s + end_s) / 2, early_s + margin_s), late_s - margin_s), end_s


def _arch(timeline: Timeline, word: int, factors: tuple[float, float, float]) -> Contour:
    start_s, peak_s, end_s = _voicing(timeline, word)
    rising_s = start_s + min(HOLD_S, (peak_s - start_s) / 3)
    fallen_s = end_s - min(HOLD_S, (end_s - peak_s) / 3)
    return [*zip((rising_s, peak_s, fallen_s), factors, strict=True), (end_s, factors[-1])]
