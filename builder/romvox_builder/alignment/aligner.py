"""Train phone models from a flat start by Baum-Welch, and read the boundaries off them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.spectra import HOP_S, Frames, cepstra, level_db
from romvox.phones import PAUSE, SOUNDS, Manner
from romvox_builder.alignment.acoustics import Mixtures, moments
from romvox_builder.alignment.chain import PAUSE_MODEL, PAUSE_STAY, STATES_PER_PHONE, Chain, Slot, by_group

FRAME_S = 2 * HOP_S
CEPSTRA = 18
FLOOR_DB = -60.0  # below the speech level; quieter detail is noise, and would only distract
# The weight of the sound against the transitions, round by round. Starting low keeps early guesses soft.
SCHEDULE = (0.04, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.2, 0.25, 0.25, 0.3, 0.3)
ROUNDS = len(SCHEDULE) + 1
TIED_ROUNDS = 4  # all states share one variance at first, so that none swallows its neighbours
SPLIT_ROUNDS = (7, 10)  # each doubles the Gaussians of a state
MAX_SURPRISE = 12.0  # nats that one frame can cost, so that a click cannot derail a path
MAX_TRAINING_FRAMES = 120_000  # more changes the models little, and costs time
MIN_PAUSE_S = 0.06


@dataclass(frozen=True, slots=True)
class Alignment:
    durations_s: NDArray[np.float64]  # of each slot; 0 for a pause that was not made
    misfit: NDArray[np.float64]  # of each slot: nats a frame by which other models fit better


def features(spectra_db: Frames) -> Frames:
    """Return level, cepstra and their first two differences, from spectra with the speech level at 0 dB."""
    static = cepstra(np.maximum(spectra_db, FLOOR_DB), CEPSTRA)
    static[:, 0] = np.maximum(level_db(spectra_db), FLOOR_DB)
    static = np.pad(static, ((0, len(static) % 2), (0, 0)), mode="edge")
    static = (static[::2] + static[1::2]) / 2
    slope = _slope(static)
    return np.hstack([static, slope, _slope(slope)])


def _slope(frames: Frames) -> Frames:
    padded = np.pad(frames, ((2, 2), (0, 0)), mode="edge")
    return (padded[3:-1] - padded[1:-3] + 2 * (padded[4:] - padded[:-4])) / 5


def _first_models(symbols: Iterable[str]) -> dict[str, int]:
    speech = sorted(set(symbols) - {PAUSE})
    return {PAUSE: PAUSE_MODEL} | {symbol: 1 + STATES_PER_PHONE * i for i, symbol in enumerate(speech)}


def _expected_sound(symbol: str, state: int) -> tuple[float, float, float, float]:
    """Return level and spectral tilt, each with its spread, as any speaker would have them.

    Level runs from 0 in the pauses to 1 in the vowels; tilt is in deviations from the speaker's mean.
    """
    sound = SOUNDS.get(symbol)
    if sound is None:
        return 0.75, 0.3, 0.0, 1.2
    if sound.manner is Manner.PAUSE:
        return 0.0, 0.2, -0.3, 1.0
    if sound.manner is Manner.VOWEL:
        return 0.95, 0.15, 0.5, 0.7
    closed = sound.manner is Manner.STOP or (sound.manner is Manner.AFFRICATE and state == 0)
    if closed:
        return (0.65, 0.25, 0.7, 0.9) if sound.voiced else (0.4, 0.3, -0.3, 1.0)
    if sound.manner in (Manner.FRICATIVE, Manner.AFFRICATE):
        return (0.7, 0.2, -0.3, 1.1) if sound.voiced else (0.6, 0.25, -1.5, 0.9)
    return (0.85, 0.18, 0.7, 0.7) if sound.voiced else (0.6, 0.3, -0.5, 1.2)


def _broad_features(spectra_db: Frames, frames: Frames) -> Frames:
    level = level_db(np.maximum(spectra_db, FLOOR_DB))[::2]
    quiet, loud = np.percentile(level, [3, 90])
    tilt = frames[:, 1]
    return np.column_stack(
        [(level - quiet) / max(loud - quiet, 1), (tilt - tilt.mean()) / (tilt.std() + 1e-3)]
    ).astype(np.float32)


class Aligner:
    """Three-state monophone models of one speaker."""

    def __init__(self, symbols: Iterable[str]) -> None:
        self._first = _first_models(symbols)
        expected = np.array(
            [
                _expected_sound(symbol, state)
                for symbol in self._first
                for state in range(1 if symbol == PAUSE else STATES_PER_PHONE)
            ]
        )
        self._mixtures = Mixtures(
            expected[None, :, ::2], expected[None, :, 1::2] ** 2, np.ones((1, len(expected)))
        )
        self._stays = np.full(len(expected), 0.65)
        self._stays[PAUSE_MODEL] = PAUSE_STAY
        self._centre = np.zeros(3 * CEPSTRA, np.float32)

    def train(
        self, examples: Sequence[tuple[Frames, Sequence[Slot]]], on_round: Callable[[], object] = lambda: None
    ) -> None:
        """Learn from recordings, each given as its spectra and what was said."""
        examples = _spread_sample(examples)
        chains = [Chain.of(slots, self._first) for _, slots in examples]
        raw = [features(spectra) for spectra, _ in examples]
        self._centre = np.concatenate(raw).mean(axis=0)
        seen = [
            moments(_broad_features(spectra, frames))
            for (spectra, _), frames in zip(examples, raw, strict=True)
        ]
        for index, weight in enumerate((0.5, *SCHEDULE)):
            if index in SPLIT_ROUNDS:
                self._mixtures = self._mixtures.split()
            self._reestimate(chains, seen, raw, weight, tied=index < TIED_ROUNDS)
            seen = [self._moments(frames) for frames in raw]
            on_round()

    def align(self, spectra_db: Frames, slots: Sequence[Slot]) -> Alignment | None:
        """Return where the slots lie, or None if the recording cannot hold them."""
        chain = Chain.of(slots, self._first)
        scores, _ = self._mixtures.score(self._moments(features(spectra_db)))
        surprise = _surprise(scores, SCHEDULE[-1])
        found = chain.occupancy(np.exp(-surprise), self._stays)
        if found is None:
            return None
        occupancy, lows = found
        frames, places = np.nonzero(occupancy > 1e-4)
        states, shares = lows[frames] + places, occupancy[frames, places]
        counts = np.bincount(chain.slots[states], shares, len(slots))
        costs = np.bincount(chain.slots[states], shares * surprise[frames, chain.models[states]], len(slots))
        durations_s = counts * (len(spectra_db) * HOP_S / counts.sum())
        for index in range(1, len(slots) - 1):
            if slots[index].chance < 1 and durations_s[index] < MIN_PAUSE_S:
                durations_s[index - 1 : index + 2] += durations_s[index] * np.array([0.5, -1, 0.5])
        return Alignment(durations_s, costs / np.maximum(counts, 1e-9))

    def _moments(self, frames: Frames) -> Frames:
        return moments(frames - self._centre)

    def _reestimate(
        self, chains: list[Chain], seen: list[Frames], raw: list[Frames], weight: float, tied: bool
    ) -> None:
        components, count = self._mixtures.counts.shape
        totals, visits = np.zeros((components, count, 2 * raw[0].shape[1] + 1)), np.zeros(count)
        for chain, old, frames in zip(chains, seen, raw, strict=True):
            scores, shares = self._mixtures.score(old)
            found = chain.occupancy(np.exp(-_surprise(scores, weight)), self._stays)
            if found is not None:
                shares *= by_group(*found, chain.models, count)
                totals += shares.transpose(0, 2, 1) @ self._moments(frames)
                visits += np.bincount(chain.models, minlength=count)
        self._mixtures = Mixtures.estimate(totals, tied)
        self._stays = np.clip(1 - (visits + 3) / (totals[..., -1].sum(axis=0) + 9), 0.2, 0.85)
        self._stays[PAUSE_MODEL] = PAUSE_STAY


def _surprise(scores: Frames, weight: float) -> Frames:
    return np.minimum((scores.max(axis=1, keepdims=True) - scores) * np.float32(weight), MAX_SURPRISE)


def _spread_sample(examples: Sequence[tuple[Frames, Sequence[Slot]]]) -> list[tuple[Frames, Sequence[Slot]]]:
    """Return up to `MAX_TRAINING_FRAMES` from all over the corpus, and every phone at least thrice."""
    total = sum(len(spectra) for spectra, _ in examples) * HOP_S / FRAME_S
    share, chosen = MAX_TRAINING_FRAMES / total, []
    met: dict[str, int] = {}
    for index, (spectra, slots) in enumerate(examples):
        symbols = {slot.symbol for slot in slots}
        if int((index + 1) * share) > int(index * share) or any(met.get(symbol, 0) < 3 for symbol in symbols):
            chosen.append((spectra, slots))
            met |= {symbol: met.get(symbol, 0) + 1 for symbol in symbols}
    return chosen
