"""The pitch contour of a phrase, by either of two models.

The natural one has rising accents on a falling line, and a tune from `prosody.txt` at each group's end.

The other is that of Ferencz et al., section 2.5. A statement's first word goes from 100% to 140% and back
to 125%. Pitch then sinks until the last word, where it falls to 70% and stays. A question word goes from
100% to 160% and back to 100%. The paper gives no figures for other questions: here they end in a rise.
"""

from romvox.phones import Manner, is_vowel, sound_of
from romvox.prosody.phrasing import Group
from romvox.prosody.tables import ProsodyTable, Tune
from romvox.prosody.timeline import Contour, Timeline

LOWEST, HIGHEST = 0.7, 1.42  # factors of the median that no target passes
STEEPEST_PER_S = 3.0  # about 50 semitones a second, near the fastest that a voice moves
CLOSEST_S = 0.02  # a target this soon after another is left out
LATER_GROUP = 0.96  # a sentence's later groups start this much lower than its first
QUESTION_EMPHASIS = 0.5  # what a question word has with no markup
EMPHASIS_RISE = 0.11  # added to an accent's peak for each step of emphasis
LONE_QUESTION_EMPHASIS = 1.5  # added for a question word on its own, which is both the peak and the fall
ACCENT_FALL_S = 0.08  # the time that an accent is left to come down before the tune starts

# The paper's contours, as factors of the median.
FIRST_WORD = (1.0, 1.4, 1.25)
BEFORE_LAST_WORD = 1.0
LAST_WORD = 0.7
QUESTION_WORD = (1.0, 1.6, 1.0)
YES_NO_END = 1.4
HOLD_S = 0.025  # a word's first and last levels last this long, or they would never be heard
FALL_SHARE = 0.3  # the part of the last word's voicing that the fall takes
SONORANTS = Manner.VOWEL, Manner.GLIDE, Manner.LIQUID, Manner.NASAL


def natural_contour(
    groups: list[Group], timeline: Timeline, table: ProsodyTable, rate: float, opens_sentence: bool
) -> Contour:
    """Return the pitch targets of the phrase that `groups` make up. At a higher `rate` it may move faster."""
    targets: Contour = []
    first = 0
    for group in groups:
        register = 1.0 if opens_sentence and not first else LATER_GROUP
        targets += _group_targets(group, first, timeline, table, register)
        first += len(group.words)
    return _smooth(targets, rate)


def accents_of(group: Group, first: int, timeline: Timeline) -> list[tuple[int, float]]:
    """Return the phone index and the emphasis of each accented vowel."""
    accents = []
    for index, (word, pronunciation) in enumerate(group.words):
        vowel, emphasis = timeline.stresses[first + index], word.style.emphasis
        if index == group.question_word and pronunciation.stress >= 0:
            accents.append(
                (timeline.starts[first + index] + pronunciation.stress, max(emphasis, QUESTION_EMPHASIS))
            )
        elif vowel >= 0 and emphasis >= 0:
            accents.append((vowel, emphasis))
    return accents


def _group_targets(
    group: Group, first: int, timeline: Timeline, table: ProsodyTable, register: float
) -> Contour:
    tune, times_s, symbols = table.tunes[group.tune], timeline.times_s, timeline.symbols
    start, end = timeline.starts[first], timeline.starts[first + len(group.words)]
    vowels = [index for index in range(start, end) if is_vowel(symbols[index])]
    if not vowels:
        return [(times_s[start], tune.start * register), (times_s[end], tune.last)]
    accents = accents_of(group, first, timeline) or [(vowels[-1], 0.0)]
    nucleus, nuclear_emphasis = accents.pop()
    if nucleus not in vowels:
        nucleus = vowels[-1]

    # Inside a phrase, the glide from the last group's end takes the first half of a vowel.
    opening_s = times_s[vowels[0]] if first else times_s[start]
    targets = [(opening_s, tune.start * register)] if not first or vowels[0] != nucleus else []
    delay, decay, floor = table.accents["delay"], table.accents["decay"], table.accents["floor"]
    top, share = tune.first * register, 1.0
    for number, (vowel, emphasis) in enumerate(accents):
        origin_s = times_s[accents[0][0]]
        line = top + (tune.last - top) * (times_s[vowel] - origin_s) / (times_s[nucleus] - origin_s)
        peak_s = times_s[vowel + 1]
        next_accent = accents[number + 1][0] if number + 1 < len(accents) else nucleus
        following = vowel + 1
        while following < next_accent and not is_vowel(symbols[following]):
            following += 1
        if following < next_accent and not emphasis:
            peak_s += delay * ((times_s[following] + times_s[following + 1]) / 2 - peak_s)
        targets.append((times_s[vowel], line))
        targets.append((peak_s, line + tune.rise * share + EMPHASIS_RISE * emphasis))
        share = max(share * decay, floor)
    if nuclear_emphasis and not accents and group.question_word >= 0:
        nuclear_emphasis += LONE_QUESTION_EMPHASIS
    return targets + _nuclear_targets(tune, vowels, vowels.index(nucleus), nuclear_emphasis, times_s, targets)


def _nuclear_targets(
    tune: Tune, vowels: list[int], place: int, emphasis: float, times_s: list[float], earlier: Contour
) -> Contour:
    """Return the tune around `vowels[place]`, to the end of the last vowel."""
    nucleus = vowels[place]
    targets = []
    if place:
        lead_s = (times_s[vowels[place - 1]] + times_s[vowels[place - 1] + 1]) / 2
        if not earlier or lead_s > earlier[-1][0] + ACCENT_FALL_S:
            targets.append((lead_s, tune.lead))
    onset_s, offset_s = times_s[nucleus], times_s[nucleus + 1]
    targets.append((onset_s, tune.onset))
    if emphasis:
        targets.append((0.6 * onset_s + 0.4 * offset_s, max(tune.onset, 1.0) + EMPHASIS_RISE * emphasis))
    if place + 1 == len(vowels):
        return [*targets, (offset_s, tune.cut)]
    tail = vowels[place + 1]
    return [
        *targets,
        (offset_s, tune.offset + EMPHASIS_RISE * emphasis / 2),
        ((times_s[tail] + times_s[tail + 1]) / 2, tune.tail),
        (times_s[vowels[-1] + 1], tune.end),
    ]


def _smooth(targets: Contour, rate: float) -> Contour:
    """Undershoot the targets that a voice could not reach in time."""
    steepest, closest_s = STEEPEST_PER_S * rate, CLOSEST_S / rate
    last_s, last = targets[0]
    contour = [targets[0]]
    for time_s, factor in targets:
        gap_s = time_s - last_s
        if gap_s < closest_s:
            continue
        reach = steepest * gap_s
        if abs(factor - last) > reach or not LOWEST <= factor <= HIGHEST:
            factor = min(max(factor, last - reach, LOWEST), last + reach, HIGHEST)
        last_s, last = time_s, factor
        contour.append((time_s, last))
    return contour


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
    voiced = [index for index in phones if _carries_pitch(timeline.symbols[index])] or phones
    start_s, end_s = timeline.times_s[voiced[0]], timeline.times_s[voiced[-1] + 1]
    stress = timeline.words[word][1].stress
    vowel = phones[stress] if stress >= 0 else voiced[0]
    # As near the middle of the voicing as the stressed vowel allows, so that neither slope is a jump.
    early_s, late_s = timeline.times_s[vowel], timeline.times_s[vowel + 1]
    margin_s = (late_s - early_s) / 4
    return start_s, min(max((start_s + end_s) / 2, early_s + margin_s), late_s - margin_s), end_s


def _carries_pitch(symbol: str) -> bool:
    return (sound := sound_of(symbol)) is not None and sound.voiced and sound.manner in SONORANTS


def _arch(timeline: Timeline, word: int, factors: tuple[float, float, float]) -> Contour:
    start_s, peak_s, end_s = _voicing(timeline, word)
    rising_s = start_s + min(HOLD_S, (peak_s - start_s) / 3)
    fallen_s = end_s - min(HOLD_S, (end_s - peak_s) / 3)
    return [*zip((rising_s, peak_s, fallen_s), factors, strict=True), (end_s, factors[-1])]
