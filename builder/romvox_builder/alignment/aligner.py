"""Train phone models from a flat start by Baum-Welch, and read the boundaries off them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from romvox.phones import PAUSE, SOUNDS, Manner
from romvox_builder.alignment.acoustics import Gaussians, moments
from romvox_builder.alignment.chain import PAUSE_MODEL, PAUSE_STAY, STATES_PER_PHONE, Chain, Slot, by_group
from romvox_builder.building.spectra import FLOOR_DB, HOP_S, Frames, cepstra, level_db

FRAME_S = 2 * HOP_S
CEPSTRA = 13
# The weight of the sound against the transitions, round by round. Starting low keeps early guesses soft.
SCHEDULE = (0.04, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.2, 0.25, 0.25, 0.3, 0.3)
ROUNDS = len(SCHEDULE) + 1
TIED_ROUNDS = 8
MAX_SURPRISE = 12.0  # nats that one frame can cost, so that a click cannot derail a path
MAX_TRAINING_FRAMES = 120_000  # more changes the models little, and costs time
MIN_PAUSE_S = 0.06


@dataclass(frozen=True, slots=True)
class Alignment:
    durations_s: NDArray[np.float64]  # of each slot; 0 for a pause that was not made
    misfit: NDArray[np.float64]  # of each slot: nats a frame by which other models fit better


def features(spectra_db: Frames) -> Frames:
    """Return cepstra and their first two differences, from spectra with the speech level at 0 dB."""
    static = cepstra(np.maximum(spectra_db, FLOOR_DB + 15), CEPSTRA)
    static = np.pad(static, ((0, len(static) % 2), (0, 0)), mode="edge")
    static = (static[::2] + static[1::2]) / 2
    padded = np.pad(static, ((2, 2), (0, 0)), mode="edge")
    slope = padded[3:-1] - padded[1:-3]
    bend = padded[4:] + padded[:-4] - 2 * static
    return np.hstack([static, slope, bend])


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
    level = level_db(np.maximum(spectra_db, FLOOR_DB + 15))[::2]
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
        self._gaussians = Gaussians.of(expected[:, ::2], expected[:, 1::2] ** 2)
        self._stays = np.full(len(expected), 0.65)
        self._stays[PAUSE_MODEL] = PAUSE_STAY
        self._centre = np.zeros(3 * CEPSTRA, np.float32)
        self._rotation = np.eye(3 * CEPSTRA, dtype=np.float32)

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
            self._reestimate(chains, seen, raw, weight, tied=index < TIED_ROUNDS)
            seen = [self._moments(frames) for frames in raw]
            on_round()

    def align(self, spectra_db: Frames, slots: Sequence[Slot]) -> Alignment | None:
        """Return where the slots lie, or None if the recording cannot hold them."""
        chain = Chain.of(slots, self._first)
        surprise = self._surprise(self._moments(features(spectra_db)), SCHEDULE[-1])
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
        return moments((frames - self._centre) @ self._rotation)

    def _surprise(self, seen: Frames, weight: float) -> Frames:
        scores = self._gaussians.log_likelihoods(seen)
        return np.minimum((scores.max(axis=1, keepdims=True) - scores) * np.float32(weight), MAX_SURPRISE)

    def _reestimate(
        self, chains: list[Chain], seen: list[Frames], raw: list[Frames], weight: float, tied: bool
    ) -> None:
        count = len(self._stays)
        totals, visits = np.zeros((count, 2 * raw[0].shape[1] + 1)), np.zeros(count)
        for chain, old, frames in zip(chains, seen, raw, strict=True):
            found = chain.occupancy(np.exp(-self._surprise(old, weight)), self._stays)
            if found is not None:
                totals += by_group(*found, chain.models, count).T @ self._moments(frames)
                visits += np.bincount(chain.models, minlength=count)
        self._gaussians = Gaussians.estimate(totals, tied)
        self._stays = np.clip(1 - (visits + 3) / (totals[:, -1] + 9), 0.2, 0.85)
        self._stays[PAUSE_MODEL] = PAUSE_STAY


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
