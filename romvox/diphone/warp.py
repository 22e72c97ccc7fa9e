"""Fit the chosen units to the durations wanted: which recorded instant each output instant plays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.phones import PAUSE, has_closure

Values = NDArray[np.float64]

# The share of each half, at its phone's edge, that keeps its recorded speed. The rest takes the change.
STEADY = 0.3
RELEASE = 0.9  # a stop's burst must not be repeated or lost
MAX_RELEASE_SHARE = 0.7  # of a stop's duration


class Warp(NamedTuple):
    """Two pieces a half. Output samples `bounds[i]` to `bounds[i + 1]` play `starts[i]` to `ends[i]`."""

    bounds: Values
    starts: Values
    ends: Values  # equal to `starts` in a piece that is silent


def timing_rules(symbols: tuple[str, ...]) -> Values:
    """Return a row for each phone.

    It holds the share of either half that keeps its speed, the most that a release may take of the
    phone (0 if it has none), and whether it is a pause.
    """

    def rule(symbol: str) -> tuple[float, float, float, float]:
        if symbol == PAUSE:
            return 1, 1, 0, True
        return (
            (STEADY, RELEASE, MAX_RELEASE_SHARE, False) if has_closure(symbol) else (STEADY, STEADY, 0, False)
        )

    return np.array([rule(symbol) for symbol in symbols], np.float64)


def warp_units(bounds: Values, rules: Values, starts: Values, ends: Values) -> Warp:
    """`bounds` are the phones' edges in the output; `starts` and `ends` the (phones, 2) recorded halves."""
    wanted, recorded = np.diff(bounds), ends - starts
    release, pause = rules[:, 2], rules[:, 3] > 0
    in_proportion = recorded[:, 1] / recorded.sum(axis=1) * wanted
    second = np.where(release > 0, np.minimum(recorded[:, 1], release * wanted), in_proportion)
    # A pause plays a half only beside a sound.
    plays = np.column_stack([np.append(False, ~pause[:-1]), np.append(~pause[1:], False)]) | ~pause[:, None]
    second = np.where(plays[:, 0], second * plays[:, 1], wanted)
    kept = rules[:, :2] * np.minimum(recorded, np.column_stack([wanted - second, second])) * plays
    inner_start, inner_end = starts[:, 0] + kept[:, 0], ends[:, 1] - kept[:, 1]
    opens = [bounds[:-1], bounds[:-1] + kept[:, 0], bounds[1:] - second, bounds[1:] - kept[:, 1]]
    plays_from = [starts[:, 0], inner_start, np.where(pause, inner_end, starts[:, 1]), inner_end]
    plays_to = [inner_start, np.where(pause, inner_start, ends[:, 0]), inner_end, ends[:, 1]]
    return Warp(
        np.maximum.accumulate(np.append(np.column_stack(opens), bounds[-1])),
        np.column_stack(plays_from).ravel(),
        np.column_stack(plays_to).ravel(),
    )
