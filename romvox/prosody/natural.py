"""The default intonation: rising accents on a falling line, and a tune at each group's end."""

from romvox.phones import VOWELS
from romvox.prosody.phrasing import Group
from romvox.prosody.tables import Tables, Tune
from romvox.prosody.timeline import Timeline

Contour = list[tuple[float, float]]  # (time_s, factor of the median pitch)

LOWEST, HIGHEST = 0.7, 1.42
STEEPEST_PER_S = 3.0  # about 50 semitones a second, near the fastest that a voice moves
CLOSEST_S = 0.02  # a target this soon after another is left out
LATER_GROUP = 0.96  # a sentence's later groups start this much lower than its first
QUESTION_EMPHASIS = 0.5  # what a question word has with no markup
EMPHASIS_RISE = 0.11  # added to an accent's peak for each step of emphasis


def natural_contour(
    groups: list[Group], timeline: Timeline, tables: Tables, rate: float, opens_sentence: bool
) -> Contour:
    """Return the pitch targets of one phrase."""
    targets: Contour = []
    first = 0
    for group in groups:
        register = 1.0 if opens_sentence and not first else LATER_GROUP
        targets += _group_targets(group, first, timeline, tables, register)
        first += len(group.words)
    return _smooth(targets, rate)


def _accents(group: Group, first: int, timeline: Timeline) -> list[tuple[int, float]]:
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


def _group_targets(group: Group, first: int, timeline: Timeline, tables: Tables, register: float) -> Contour:
    tune, times_s, symbols = tables.tunes[group.tune], timeline.times_s, timeline.symbols
    start, end = timeline.starts[first], timeline.starts[first + len(group.words)]
    vowels = [index for index in range(start, end) if symbols[index] in VOWELS]
    if not vowels:
        return [(times_s[start], tune.start * register), (times_s[end], tune.last)]
    accents = _accents(group, first, timeline) or [(vowels[-1], 0.0)]
    nucleus, nuclear_emphasis = accents.pop()
    if nucleus not in vowels:
        nucleus = vowels[-1]

    # Inside a phrase, the glide from the last group's end takes the first half of a vowel.
    opening_s = times_s[vowels[0]] if first else times_s[start]
    targets = [(opening_s, tune.start * register)] if not first or vowels[0] != nucleus else []
    delay, decay, floor = tables.accents["delay"], tables.accents["decay"], tables.accents["floor"]
    top, share = tune.first * register, 1.0
    for number, (vowel, emphasis) in enumerate(accents):
        origin_s = times_s[accents[0][0]]
        line = top + (tune.last - top) * (times_s[vowel] - origin_s) / (times_s[nucleus] - origin_s)
        peak_s = times_s[vowel + 1]
        next_accent = accents[number + 1][0] if number + 1 < len(accents) else nucleus
        following = vowel + 1
        while following < next_accent and symbols[following] not in VOWELS:
            following += 1
        if following < next_accent and not emphasis:
            peak_s += delay * ((times_s[following] + times_s[following + 1]) / 2 - peak_s)
        targets.append((times_s[vowel], line))
        targets.append((peak_s, line + tune.rise * share + EMPHASIS_RISE * emphasis))
        share = max(share * decay, floor)
    if nuclear_emphasis and not accents and group.question_word >= 0:
        nuclear_emphasis += 1.5  # a question word on its own is both the peak and the fall
    return targets + _nuclear_targets(tune, vowels, vowels.index(nucleus), nuclear_emphasis, times_s, targets)


def _nuclear_targets(
    tune: Tune, vowels: list[int], place: int, emphasis: float, times_s: list[float], earlier: Contour
) -> Contour:
    """Return the tune around `vowels[place]`, to the end of the last vowel."""
    nucleus = vowels[place]
    targets = []
    if place:
        lead_s = (times_s[vowels[place - 1]] + times_s[vowels[place - 1] + 1]) / 2
        if not earlier or lead_s > earlier[-1][0] + 0.08:  # leave an accent time to come down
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
