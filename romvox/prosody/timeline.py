"""Lay the phones between two pauses out in time."""

from dataclasses import dataclass
from itertools import accumulate

from romvox.prosody.durations import DurationModel
from romvox.prosody.factors import SILENCE, edge_class
from romvox.prosody.phrasing import Group, Spoken
from romvox.text.word import PLAIN

SLOWEST, FASTEST = 0.1, 10.0  # the caller's rate and the markup's together
EMPHASIS_STRETCH = 0.12  # how much longer a word is for each step of emphasis


@dataclass(slots=True)
class Timeline:
    words: list[Spoken]
    symbols: list[str]
    durations_s: list[float]
    times_s: list[float]  # the start of each phone, then the end of the last
    starts: list[int]  # the index of each word's first phone, then the number of phones
    stresses: list[int]  # the index of each word's stressed vowel, or -1 if it is said without stress
    styled: bool  # whether markup touched any word


def lay_out(groups: list[Group], model: DurationModel, rate: float, start_s: float) -> Timeline:
    """Time the groups of one phrase, whose first phone starts at `start_s`."""
    words = [spoken for group in groups for spoken in group.words]
    group_ends = set(accumulate([len(group.words) for group in groups]))
    following = [edge_class(pronunciation, 0) for _, pronunciation in words[1:]]
    following.append(SILENCE)
    symbols: list[str] = []
    durations_s: list[float] = []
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
        durations_s += plain_s if speed == 1 else [duration_s / speed for duration_s in plain_s]
        stresses.append(-1 if weak or stress < 0 else len(symbols) + stress)
        symbols += phones
        starts.append(len(symbols))
        before = edge_class(pronunciation, len(phones) - 1)
    times_s = list(accumulate(durations_s, initial=start_s))
    return Timeline(words, symbols, durations_s, times_s, starts, stresses, styled)
