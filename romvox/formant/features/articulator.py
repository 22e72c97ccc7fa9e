"""The articulator: from timed phones to 5 ms frames of features (Iles and Edmondson).

A feature moves between its targets along half a cosine, at a speed that the rate of speech does not
change. So quick or careless speech falls short of its targets.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from romvox.dsp.arrays import Doubles, Floats, Indices
from romvox.errors import RomvoxError, check_range
from romvox.formant.control import CACHED_CONTEXTS, phase_lengths, phone_edges
from romvox.formant.features.tables import (
    AT_REST,
    BACK,
    CONTINUOUS,
    FRICATED,
    HIGH,
    LABIAL,
    ROUND,
    TENSE,
    TONGUE_AND_LIPS,
    FeatureTables,
    feature_tables,
)
from romvox.formant.tables import PhaseName
from romvox.phones import PAUSE, SOUNDS, VOWELS, Manner
from romvox.utterance import Utterance

LAX = 0.5  # TENSE in an unstressed vowel
UNSTRESSED_POWER = 1.5  # on the precision: a careless speaker neglects unstressed vowels most
COMING_SHARE = 0.75  # of the pull on a consonant between two vowels, that of the second
VOCOIDS = VOWELS | {symbol for symbol, sound in SOUNDS.items() if sound.manner is Manner.GLIDE}
TRACT = slice(len(TONGUE_AND_LIPS))  # the features that move slowly
SOURCES = slice(len(TONGUE_AND_LIPS), len(CONTINUOUS))  # those that move quickly


class GesturalScore(NamedTuple):
    """An utterance as a row of segments with constant features."""

    names: list[PhaseName]
    phones: list[int]  # each segment's index into the utterance's phones
    edges: list[int]  # in frames
    targets: Doubles  # (segments, features)


class Articulator:
    """Moves the features through an utterance.

    `precision`, from 0 to 1, is the share of the way to each target that the tongue and lips have time for.
    """

    def __init__(self, precision: float = 1.0, tables: FeatureTables | None = None) -> None:
        check_range("precision", precision, 0, 1)
        self.precision = precision
        self.tables = tables or feature_tables()
        self.targets = lru_cache(CACHED_CONTEXTS)(self._targets)
        self._timing = lru_cache(CACHED_CONTEXTS)(self._pack_timing)

    def tracks(self, utterance: Utterance) -> Floats:
        """Return (features, frames) values that cover the utterance."""
        if not utterance.phones:
            return np.array(AT_REST, np.float32)[:, None]
        score = self.score(utterance)
        edges, targets = np.array(score.edges), score.targets[:, : len(CONTINUOUS)].copy()
        timings = np.frombuffer(b"".join(map(self._timing, score.names, score.names[1:])))
        before, after = timings.reshape(-1, len(CONTINUOUS), 2).transpose(2, 0, 1).copy()
        if self.precision < 1:
            # Less of the way in as much less time: the speed stays as it was.
            weak = np.array([phone.symbol in VOWELS and not phone.stressed for phone in utterance.phones])
            shares = self.precision ** np.where(weak[score.phones], UNSTRESSED_POWER, 1)
            targets[:, TRACT] = undershoot(targets[:, TRACT], shares, score.phones)
            before[:, TRACT] *= shares[1:, None]
            after[:, TRACT] *= shares[1:, None]
        # The larynx and the velum keep to their own segments, or a burst would be smeared away.
        lengths = np.diff(edges)[:, None]
        before[:, SOURCES] = np.minimum(before[:, SOURCES], lengths[:-1])
        after[:, SOURCES] = np.minimum(after[:, SOURCES], lengths[1:])
        # No movement may start or end before the one that it follows.
        moving = np.diff(targets, axis=0) != 0
        starts = np.where(moving, edges[1:-1, None] - before, np.inf)
        ends = np.where(moving, edges[1:-1, None] + after, -np.inf)
        starts, ends = np.minimum.accumulate(starts[::-1])[::-1], np.maximum.accumulate(ends)
        binary = np.repeat(score.targets[:, len(CONTINUOUS) :].T, lengths[:, 0], axis=1)
        return np.concatenate([cosine_tracks(targets, starts, ends, edges[-1]), binary], dtype=np.float32)

    def score(self, utterance: Utterance) -> GesturalScore:
        """Return the utterance's phases with their times and targets, before any movement between them."""
        names, phones, rows = [], [], []
        lengths: list[int] = []
        symbols = [phone.symbol for phone in utterance.phones]
        spans = pairwise(phone_edges(utterance))
        for index, (phone, around, (start, end)) in enumerate(
            zip(utterance.phones, vocoids_around(symbols), spans, strict=True)
        ):
            rows.append(self.targets(phone.symbol, phone.stressed, *around))
            phases = self.tables.phones[phone.symbol]
            names += [(phone.symbol, phase.name) for phase in phases]
            phones += [index] * len(phases)
            lengths += phase_lengths(tuple([phase.ms for phase in phases]), end - start)
        targets = np.concatenate(rows)
        _rest_in_pauses(names, targets)
        return GesturalScore(names, phones, [0, *accumulate(lengths)], targets)

    def noisiest(self, symbol: str, stressed: bool, last: str | None, coming: str | None) -> Doubles:
        """Return the (features,) by which a phone is measured: those of its burst, if it has one.

        `last` and `coming` are the vowels or glides around it, as `vocoids_around` gives them.
        """
        phases = self.targets(symbol, stressed, last, coming)
        return phases[phases[:, FRICATED].argmax()]

    def _targets(self, symbol: str, stressed: bool, last: str | None, coming: str | None) -> Doubles:
        """Return (phases, features) for a phone between two vowels or glides."""
        if symbol not in self.tables.phones:
            raise RomvoxError(f"the feature table has no phone {symbol!r}")
        phases = self.tables.phones[symbol]
        targets = np.array([phase.features for phase in phases])
        if symbol in VOWELS and not stressed:
            targets[:, TENSE] *= LAX
        if vowels := [np.array(self.tables.phones[side][0].features) for side in (last, coming) if side]:
            around = (1 - COMING_SHARE) * vowels[0] + COMING_SHARE * vowels[-1]
            for target, phase in zip(targets, phases, strict=True):
                free = [BACK] if target[LABIAL] else [BACK, ROUND]
                free += [HIGH, TENSE] if phase.give == 1 else []
                target[free] += phase.give * (around[free] - target[free])
        return targets

    def _pack_timing(self, left: PhaseName, right: PhaseName) -> bytes:
        rows = self.tables.transitions_between(left, right)
        return np.array([row.frames if row else (0.0, 0.0) for row in rows]).tobytes()


def vocoids_around(symbols: list[str]) -> Iterator[tuple[str | None, str | None]]:
    """Yield the vowel or glide on each side of each consonant, unless a pause comes between."""

    def nearest(ordered: list[str]) -> list[str | None]:
        found: list[str | None] = [None]
        for symbol in ordered[:-1]:
            found.append(symbol if symbol in VOCOIDS else None if symbol == PAUSE else found[-1])
        return found

    for symbol, last, coming in zip(symbols, nearest(symbols), nearest(symbols[::-1])[::-1], strict=False):
        yield (None, None) if symbol in VOCOIDS else (last, coming)


def _rest_in_pauses(names: list[PhaseName], targets: Doubles) -> None:
    """In a pause the mouth takes up the sound to come, or else stays as it was."""
    for index, name in enumerate(names):
        if name[0] == PAUSE and len(names) > 1:
            targets[index, TRACT] = targets[index + 1 if index + 1 < len(names) else index - 1, TRACT]


def undershoot(targets: Doubles, shares: Doubles, phones: list[int]) -> Doubles:
    """Return where an articulator gets to if it covers only a share of the way to each of its targets.

    `targets` is (segments, features). Each phone's movement sets out from where the last was cut off
    (Iles and Edmondson, figure 1), and all its segments fall short alike.
    """
    reached, shortfall = targets.copy(), np.zeros(targets.shape[1])
    for index in range(1, len(targets)):
        if phones[index] != phones[index - 1]:
            shortfall = (1 - shares[index]) * (reached[index - 1] - targets[index])
        reached[index] += shortfall
    return reached


def cosine_tracks(targets: Doubles, starts: Doubles, ends: Doubles, count: int) -> Floats:
    """Return (features, `count`) tracks through (segments, features) `targets`.

    The movement out of segment `s` lasts from frame `starts[s]` to `ends[s]`. Where movements overlap
    they add up, so the next begins before the last has arrived, and a short segment falls short. Both
    times must rise with `s`, which keeps a track between its targets.
    """
    width = targets.shape[1]
    steps = np.diff(targets, axis=0)
    moving = np.nonzero(steps)
    steps, starts, ends = steps[moving], starts[moving], ends[moving]
    firsts = np.floor(starts).astype(np.intp)
    lengths = np.ceil(ends).astype(np.intp) - firsts + 1
    movement: Indices = np.repeat(np.arange(len(steps)), lengths)
    openings = np.cumsum(lengths) - lengths
    frames = np.arange(len(movement)) + (firsts - openings)[movement]
    elapsed = (frames + 0.5 - starts[movement]) / np.maximum(ends - starts, 1e-6)[movement]
    done = 0.5 - 0.5 * np.cos(np.pi * elapsed.clip(0, 1))
    gained = np.diff(done, prepend=0.0)
    gained[openings] = done[openings]
    places = moving[1][movement] * (count + 1) + frames.clip(0, count)
    changes = np.bincount(places, gained * steps[movement], width * (count + 1)).reshape(width, -1)
    tracks = targets[0][:, None] + changes[:, :count].cumsum(axis=1)
    # The sum leaves dust where a source should be exactly off.
    return tracks.round(6).clip(0, 1).astype(np.float32)
