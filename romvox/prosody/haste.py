"""Speak fast as people do: pauses give up most of their time, then vowels, and consonants least."""

import numpy as np

from romvox.phones import is_vowel
from romvox.prosody.timeline import Contour, Timeline, retimed

# Up to the first rate everything shrinks alike, which is as clear, and by the second all of this applies.
FROM_RATE, FULL_RATE = 1.75, 2.0
PAUSE_SHARE = 0.35  # of its time that a pause keeps, after the rate has shortened it
SHORTEST_PAUSE_S = 0.04
# The seconds of a phone that no rate takes away (Klatt 1979), at the full effect.
CONSONANT_S, STRESSED_S, UNSTRESSED_S = 0.014, 0.012, 0.006


def hastened(
    timeline: Timeline, contour: Contour, pause_s: float, rate: float, keep_pause: bool
) -> tuple[Timeline, Contour, float]:
    """Share out the time of a phrase and its closing pause anew. Their sum stays, so the rate is true."""
    effect = min((rate - FROM_RATE) / (FULL_RATE - FROM_RATE), 1)
    spare_s = 0 if keep_pause else effect * max(pause_s - max(PAUSE_SHARE * pause_s, SHORTEST_PAUSE_S), 0)
    durations_s = np.array(timeline.durations_s)
    spare_s = min(spare_s, 0.5 * float(durations_s.sum()))  # a lone word must not become slow
    least_s = np.array([UNSTRESSED_S if is_vowel(symbol) else CONSONANT_S for symbol in timeline.symbols])
    least_s[[index for index in timeline.stresses if index >= 0]] = STRESSED_S
    total_s = durations_s.sum() + spare_s
    least_s *= effect * min(1, 0.7 * total_s / least_s.sum())
    shared = retimed(
        timeline,
        (least_s + durations_s * (total_s - least_s.sum()) / durations_s.sum()).tolist(),
        timeline.times_s[0],
    )
    times_s = np.interp([time_s for time_s, _ in contour], [0, *timeline.times_s], [0, *shared.times_s])
    return (
        shared,
        list(zip(times_s.tolist(), (factor for _, factor in contour), strict=True)),
        pause_s - spare_s,
    )
