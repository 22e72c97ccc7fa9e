"""Lay the phones between two pauses out in time, and make utterances of them and their pitch contour."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from romvox.engine import Performance
from romvox.phones import PAUSE
from romvox.prosody.durations import SILENCE, DurationModel, edge_class
from romvox.prosody.phrasing import Group, Spoken
from romvox.text.word import PLAIN
from romvox.utterance import Phone, Rendition, SpokenWord, Utterance, checksum

Contour = list[tuple[float, float]]  # (time_s, factor of the median pitch)

SLOWEST, FASTEST = 0.1, 10.0  # the caller's rate and the markup's together
EMPHASIS_STRETCH = 0.12  # how much longer a word is for each step of emphasis
LOWEST_HZ, HIGHEST_HZ = 30.0, 1200.0
LONGEST_S = 15.0  # of speech in one utterance, which bounds an engine's memory and delay
SEAM_S = 0.005  # the pause on each side of a cut that should not be heard
LEAD_S = 0.04  # the part of each pause that opens the next utterance, so that its first sound can build up
SAME_TIME_S = 1e-4  # pitch points closer than this are one point
GLIDE_SHARE = 0.4  # of the phones on each side of a change of marked-up pitch, spent on the way

# The same few thousand phones recur, and finding one is several times faster than making it.
_phone = lru_cache(1 << 12)(Phone)


class Timeline(NamedTuple):
    """The words and phones of one phrase, with their times."""

    words: list[Spoken]
    symbols: list[str]
    durations_s: list[float]
    plain_s: list[float]  # the durations at rate 1, without markup
    times_s: list[float]  # the start of each phone, then the end of the last
    starts: list[int]  # the index of each word's first phone, then the number of phones
    stresses: list[int]  # the index of each word's stressed vowel, or -1 if it is said without stress
    styled: bool  # whether markup touched any word


def lay_out(groups: list[Group], model: DurationModel, rate: float, start_s: float) -> Timeline:
    """Time the groups of one phrase, whose first phone starts at `start_s`. `rate` divides the durations."""
    words = [spoken for group in groups for spoken in group.words]
    group_ends = set(accumulate([len(group.words) for group in groups]))
    following = [edge_class(pronunciation, 0) for _, pronunciation in words[1:]]
    following.append(SILENCE)
    symbols: list[str] = []
    durations_s: list[float] = []
    all_plain_s: list[float] = []
    starts = [0]
    stresses = []
    before, styled = SILENCE, False
    for (word, pronunciation), after in zip(words, following, strict=True):
        phones, stress, weak, speed = pronunciation.phones, pronunciation.stress, pronunciation.weak, rate
        if word.style is not PLAIN:
            styled = True
            speed = min(max(rate * word.style.rate, SLOWEST), FASTEST)
            speed /= 1 + EMPHASIS_STRETCH * word.style.emphasis
            weak = weak and word.style.emphasis <= 0
        plain_s = model.word(phones, stress, weak, before, after, len(starts) in group_ends)
        all_plain_s += plain_s
        durations_s += plain_s if speed == 1 else [duration_s / speed for duration_s in plain_s]
        stresses.append(-1 if weak or stress < 0 else len(symbols) + stress)
        symbols += phones
        starts.append(len(symbols))
        before = edge_class(pronunciation, len(phones) - 1)
    times_s = list(accumulate(durations_s, initial=start_s))
    return Timeline(words, symbols, durations_s, all_plain_s, times_s, starts, stresses, styled)


def retimed(timeline: Timeline, durations_s: list[float], start_s: float) -> Timeline:
    """Return `timeline` with other durations, and its first phone at `start_s`."""
    return timeline._replace(durations_s=durations_s, times_s=list(accumulate(durations_s, initial=start_s)))


def assemble(
    language: str,
    timeline: Timeline,
    contour: Contour,
    f0_hz: float,
    closing_s: float,
    performance: Performance | None = None,
) -> list[Utterance]:
    """Return one utterance, or several if the phrase is very slow or changes volume or voice.

    `contour` holds factors of `f0_hz`, and `closing_s` is the pause after the last phone. If the durations
    and the contour come from a `performance`, the utterances name its units.
    """
    times_s, starts, count = timeline.times_s, timeline.starts, len(timeline.words)
    cuts, styled = [0, count], timeline.styled
    if styled or times_s[-1] > LONGEST_S:
        contour, cuts = _apply_styles(timeline, contour), _cuts(timeline)
    pitch = [(time_s, factor * f0_hz) for time_s, factor in contour]
    if styled or not 2 * LOWEST_HZ <= f0_hz <= HIGHEST_HZ / 2:  # a plain contour keeps within an octave
        pitch = [(time_s, min(max(hz, LOWEST_HZ), HIGHEST_HZ)) for time_s, hz in pitch]

    utterances = []
    for first, last in pairwise(cuts):
        start, end = starts[first], starts[last]
        opening_s = SEAM_S if first else times_s[0]
        shift_s = times_s[start] - opening_s
        stressed = [False] * (end - start)
        owners: list[int] = []
        words = []
        marks = []
        for index in range(first, last):
            word = timeline.words[index][0]
            owners += [index - first] * (starts[index + 1] - starts[index])
            if timeline.stresses[index] >= 0:
                stressed[timeline.stresses[index] - start] = True
            words.append(SpokenWord(word.text, word.start, word.end))
            if word.marks:
                marks += [(times_s[starts[index]] - shift_s, name) for name in word.marks]
        phones = (
            _phone(PAUSE, opening_s),
            *map(_phone, timeline.symbols[start:end], timeline.durations_s[start:end], stressed, owners),
            _phone(PAUSE, closing_s if last == count else SEAM_S),
        )
        points = pitch
        if len(cuts) > 2:
            points = [(time_s - shift_s, hz) for time_s, hz in between(pitch, times_s[start], times_s[end])]
        style = timeline.words[first][0].style
        said, rendition = (phones, tuple(points)), None
        if performance and performance.units:
            units = performance.units
            own = (*units[:2], *units[2 * start + 2 : 2 * end + 2], *units[-2:])
            rendition = Rendition(performance.voice, own, checksum(*said))
        utterances.append(
            Utterance(language, *said, tuple(words), tuple(marks), style.volume, style.voice, rendition)
        )
    return utterances


def value_at(points: Sequence[tuple[float, float]], time_s: float) -> float:
    """Read a contour whose points are joined by straight lines, and which is level beyond them."""
    index = bisect_right(points, time_s, key=lambda point: point[0])
    if index in (0, len(points)):
        return points[max(index - 1, 0)][1]
    (early_s, early), (late_s, late) = points[index - 1], points[index]
    return early + (late - early) * (time_s - early_s) / (late_s - early_s)


def between(points: Sequence[tuple[float, float]], start_s: float, end_s: float) -> Contour:
    """Return the part of a contour from `start_s` to `end_s`, with a point at each end."""
    first = bisect_right(points, start_s + SAME_TIME_S, key=lambda point: point[0])
    last = bisect_left(points, end_s - SAME_TIME_S, key=lambda point: point[0])
    return [(start_s, value_at(points, start_s)), *points[first:last], (end_s, value_at(points, end_s))]


def _apply_styles(timeline: Timeline, contour: Contour) -> Contour:
    """Multiply a contour by each word's marked-up pitch."""
    factors = [word.style.pitch for word, _ in timeline.words]
    steps = [(timeline.times_s[0], factors[0])]
    for start, (before, after) in zip(timeline.starts[1:], pairwise(factors), strict=False):
        if before != after:
            edge_s = timeline.times_s[start]
            steps.append((edge_s - GLIDE_SHARE * timeline.durations_s[start - 1], before))
            steps.append((edge_s + GLIDE_SHARE * timeline.durations_s[start], after))
    times_s = sorted({time_s for time_s, _ in contour + steps[1:]})
    return [(time_s, value_at(contour, time_s) * value_at(steps, time_s)) for time_s in times_s]


def _cuts(timeline: Timeline) -> list[int]:
    """Return the index of each utterance's first word, then the number of words."""
    cuts = [0]
    styles = [(word.style.volume, word.style.voice) for word, _ in timeline.words]
    for index in range(1, len(styles)):
        length_s = timeline.times_s[timeline.starts[index + 1]] - timeline.times_s[timeline.starts[cuts[-1]]]
        if styles[index] != styles[index - 1] or length_s > LONGEST_S:
            cuts.append(index)
    return [*cuts, len(styles)]
