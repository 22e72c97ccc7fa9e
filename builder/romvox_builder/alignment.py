"""Forced alignment: find where each phone of a transcript lies in its recording.

Each phone is a hidden Markov model of three states, and each state is a mixture of Gaussians over MFCCs.
No model is supplied. They start from what any vowel, stop or fricative sounds like, and are trained on the
corpus itself by Baum-Welch. A phone's duration is its expected number of frames, so the boundaries are
finer than the frames. `forward_backward` has a compiled twin in `_alignment.pyx`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from romvox.compiled import compiled
from romvox.dsp.arrays import Doubles, Floats, Int32s, Int64s
from romvox.dsp.spectra import HOP_S, cepstra, deltas, level_db
from romvox.phones import PAUSE, Manner, Sound, known_sounds

# Features.
FRAME_S = 2 * HOP_S
CEPSTRA = 18
FLOOR_DB = -60.0  # below the speech level; quieter detail is noise, and would only distract

# Gaussians.
PRIOR_FRAMES = 12.0  # a rare state's variance leans on the pooled one by this much evidence
MEAN_PRIOR_FRAMES = 0.5  # keeps the mean of a state that was never visited at the corpus's
VARIANCE_FLOOR = 0.15  # of the pooled variance; lower lets a state fit a few frames too closely
SPLIT_DEVIATIONS = 0.2  # how far the two halves of a split Gaussian start from its mean
MIN_COMPONENT_FRAMES = 60.0  # with fewer, a second Gaussian would learn a wrong transcript by heart

# States.
STATES_PER_PHONE = 3
PAUSE_MODEL = 0  # a pause has one state, the first
PAUSE_STAY = 0.95  # the chance that a pause lasts another frame
MAX_WIDTH = 900  # states within reach of a frame; the bound keeps the cost linear in a recording's length
TINY = 1e-290  # a smaller probability counts as none

# Training. The weight of the sound against the transitions starts low, which keeps early guesses soft.
SCHEDULE = (0.04, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.2, 0.25, 0.25, 0.3, 0.3)
FIRST_WEIGHT = 0.5  # the same for a round before those, which hears only level and tilt
ROUNDS = len(SCHEDULE) + 1
LATER_ROUNDS = 2
TIED_ROUNDS = 4  # all states share one variance at first, so that none swallows its neighbours
SPLIT_ROUNDS = (7, 10)  # each doubles the Gaussians of a state
MAX_SURPRISE = 12.0  # nats that one frame can cost, so that a click cannot derail a path
MAX_TRAINING_FRAMES = 120_000  # more changes the models little, and costs time
MIN_PAUSE_S = 0.06  # a shorter pause that the transcript does not demand goes to its neighbours


@dataclass(frozen=True, slots=True)
class Slot:
    """A phone of a transcript, or a place where the speaker may have paused."""

    symbol: str
    chance: float = 1.0  # that it was said; below 1 only for pauses


@dataclass(frozen=True, slots=True)
class Alignment:
    """Where the slots of one transcript lie, end to end from the start of the recording."""

    durations_s: Doubles  # of each slot; 0 for a pause that was not made
    misfit: Doubles  # of each slot: nats a frame by which other models fit better


# What is heard in each frame, and how likely each state is to sound like it.


def features(spectra_db: Floats) -> Floats:
    """Return (frames, 3 * CEPSTRA) features at `FRAME_S`: level and cepstra, deltas, and their deltas.

    `spectra_db` are mel spectra at `HOP_S`, with the speech level at 0 dB.
    """
    static = cepstra(np.maximum(spectra_db, FLOOR_DB), CEPSTRA)
    static[:, 0] = np.maximum(level_db(spectra_db), FLOOR_DB)
    static = np.pad(static, ((0, len(static) % 2), (0, 0)), mode="edge")
    static = (static[::2] + static[1::2]) / 2
    # Changes are taken over two frames, which keeps their variances clear of the floor under them all.
    slope = 2 * deltas(static)
    return np.hstack([static, slope, 2 * deltas(slope)])


def moments(features: Floats) -> Floats:
    """Return each frame's features, their squares and a one. Log-likelihoods are linear in these."""
    return np.hstack([features, features**2, np.ones((len(features), 1), np.float32)])


@dataclass(slots=True)
class GaussianMixtures:
    """Diagonal Gaussians, the same number for each state."""

    means: Doubles  # (components, states, features)
    variances: Doubles
    counts: Doubles  # (components, states) frames that each was estimated from
    _weights: Floats = field(init=False)

    def __post_init__(self) -> None:
        shares = (self.counts + 1e-9) / (self.counts + 1e-9).sum(axis=0)
        constant = np.log(shares) - 0.5 * (self.means**2 / self.variances + np.log(self.variances)).sum(
            axis=2
        )
        weights = np.concatenate(
            [self.means / self.variances, -0.5 / self.variances, constant[..., None]], axis=2
        )
        self._weights = weights.transpose(0, 2, 1).astype(np.float32)

    @classmethod
    def estimate(cls, totals: Doubles, tied: bool) -> "GaussianMixtures":
        """Fit to the (components, states) sums of `moments`. `tied` gives all one variance."""
        counts = totals[..., -1:]
        sums, squares = np.split(totals[..., :-1], 2, axis=2)
        means = sums / (counts + MEAN_PRIOR_FRAMES)
        scatter = np.maximum(squares - 2 * means * sums + counts * means**2, 0)
        pooled = scatter.sum(axis=(0, 1)) / max(counts.sum(), 1) + 1e-3
        own = np.maximum((scatter + PRIOR_FRAMES * pooled) / (counts + PRIOR_FRAMES), VARIANCE_FLOOR * pooled)
        return cls(means, np.broadcast_to(pooled, means.shape) if tied else own, counts[..., 0])

    def split(self) -> "GaussianMixtures":
        """Return twice the components. Those of rare states stay where they are, and so stay alike."""
        shift = (
            SPLIT_DEVIATIONS * np.sqrt(self.variances) * (self.counts >= 2 * MIN_COMPONENT_FRAMES)[..., None]
        )
        means = np.concatenate([self.means + shift, self.means - shift])
        return GaussianMixtures(means, np.tile(self.variances, (2, 1, 1)), np.tile(self.counts / 2, (2, 1)))

    def score(self, moments: Floats) -> tuple[Floats, Floats]:
        """Return the (frames, states) log-likelihoods, and each component's share of them."""
        parts = moments @ self._weights
        best = parts.max(axis=0)
        shares = np.exp(np.maximum(parts - best, -30))
        total = shares.sum(axis=0)
        return best + np.log(total), shares / total


# How likely each frame is to be in each state of the transcript.


@dataclass(frozen=True, slots=True)
class StateChain:
    """A transcript as a left-to-right chain of hidden Markov states."""

    models: Int32s  # of each state
    slots: Int32s  # of each state
    skipped: Doubles  # the chance that the state after this one is left out

    @classmethod
    def of(cls, slots: Sequence[Slot], first_models: Mapping[str, int]) -> "StateChain":
        """Return the chain of `slots`, given the model of each symbol's first state.

        They hold no two pauses in a row. A path may leave out the first state, and the last.
        """
        states = [
            (first_models[slot.symbol] + state, index, 1 - slot.chance)
            for index, slot in enumerate(slots)
            for state in range(1 if slot.symbol == PAUSE else STATES_PER_PHONE)
        ]
        models, indices, absent = zip(*states, strict=True)
        return cls(np.array(models, np.int32), np.array(indices, np.int32), np.array([*absent[1:], 0.0]))

    def occupancy(self, likelihoods: Floats, stays: Doubles) -> tuple[Doubles, Int64s] | None:
        """Return (frames, width) state probabilities and each frame's first state, if a path fits.

        `likelihoods` is (frames, models), and `stays` is each model's chance of lasting another frame.
        """
        frames, states = len(likelihoods), len(self.models)
        width = min(states, MAX_WIDTH)
        lows = np.clip(np.linspace(0, states, frames) - width / 2, 0, states - width).astype(np.int64)
        if frames < 2:
            return None
        stay = stays[self.models]
        step, leap = (1 - stay) * (1 - self.skipped), (1 - stay) * self.skipped
        found = _forward_backward(likelihoods, self.models, stay, step, leap, lows, width)
        return None if found is None else (found, lows)


def forward_backward(
    likelihoods: Floats,
    models: Int32s,
    stay: Doubles,
    step: Doubles,
    leap: Doubles,
    lows: Int64s,
    width: int,
) -> Doubles | None:
    """Return how likely each frame is to be in each state, or None if no path fits.

    `likelihoods` is (frames, models). State `s` sounds like `models[s]`, and moves on by 0, 1 or 2
    states with the chances `stay[s]`, `step[s]` and `leap[s]`. A path starts in one of the first two
    states and ends in one of the last two. Frame `t` considers only the `width` states from `lows[t]`,
    and so does the result; `lows` must rise from 0 to `len(models) - width`.
    """
    frames, states = len(likelihoods), len(models)
    result = np.zeros((frames, width))
    reach = np.zeros(states + 2)
    reach[:2] = 1
    for frame, low in enumerate(lows):
        band = slice(low, low + width)
        forward = reach[band] * likelihoods[frame, models[band]]
        if not forward.sum() > TINY:
            return None
        result[frame] = forward = forward / forward.sum()
        reach[:] = 0
        for moved, chances in enumerate((stay, step, leap)):
            reach[low + moved : low + moved + width] += forward * chances[band]
    backward = np.zeros(width)
    backward[-2:] = 1
    for frame in reversed(range(frames)):
        low = lows[frame]
        band = slice(low, low + width)
        if frame < frames - 1:
            backward = sum(
                (
                    reach[low + moved : low + moved + width] * chances[band]
                    for moved, chances in enumerate((stay, step, leap))
                ),
                np.zeros(width),
            )
        backward /= backward.sum() + TINY
        result[frame] *= backward
        if not result[frame].sum() > TINY:
            return None
        result[frame] /= result[frame].sum()
        reach[:] = 0
        reach[band] = backward * likelihoods[frame, models[band]]
    return result


_forward_backward = compiled("romvox_builder._alignment", forward_backward)


def by_group(occupancy: Doubles, lows: Int64s, groups: Int32s, count: int) -> Floats:
    """Sum state probabilities into (frames, count), where state `s` belongs to `groups[s]`."""
    frames, places = np.nonzero(occupancy > 1e-4)
    cells = frames * count + groups[lows[frames] + places]
    total = np.bincount(cells, occupancy[frames, places], len(occupancy) * count)
    return total.astype(np.float32).reshape(len(occupancy), count)


# Training and aligning.


class Aligner:
    """Monophone models of one speaker, for the phones `symbols`. Call `train`, and then `align`."""

    def __init__(self, symbols: Iterable[str]) -> None:
        self._first = _first_models(symbols)
        sounds = known_sounds(self._first)
        expected = np.array(
            [
                expected_sound(sounds.get(symbol), state)
                for symbol in self._first
                for state in range(1 if symbol == PAUSE else STATES_PER_PHONE)
            ]
        )
        self._mixtures = GaussianMixtures(
            expected[None, :, ::2], expected[None, :, 1::2] ** 2, np.ones((1, len(expected)))
        )
        self._stays = np.full(len(expected), 0.65)
        self._stays[PAUSE_MODEL] = PAUSE_STAY
        self._centre = np.zeros(3 * CEPSTRA, np.float32)

    def train(
        self, examples: Sequence[tuple[Floats, Sequence[Slot]]], on_round: Callable[[], object] = lambda: None
    ) -> None:
        """Learn from recordings, each given as `align` takes it. `on_round` is called `ROUNDS` times."""
        examples = _training_sample(examples)
        chains = [StateChain.of(slots, self._first) for _, slots in examples]
        raw = [features(spectra) for spectra, _ in examples]
        self._centre = np.concatenate(raw).mean(axis=0)
        seen = [
            moments(broad_features(spectra, frames))
            for (spectra, _), frames in zip(examples, raw, strict=True)
        ]
        for index, weight in enumerate((FIRST_WEIGHT, *SCHEDULE)):
            if index in SPLIT_ROUNDS:
                self._mixtures = self._mixtures.split()
            self._reestimate(chains, seen, raw, weight, tied=index < TIED_ROUNDS)
            seen = [self._moments(frames) for frames in raw]
            on_round()

    def retrain(self, examples: Sequence[tuple[Floats, Sequence[Slot]]]) -> None:
        """Go on learning for a few rounds, from transcripts that have been corrected."""
        examples = _training_sample(examples)
        chains = [StateChain.of(slots, self._first) for _, slots in examples]
        raw = [features(spectra) for spectra, _ in examples]
        seen = [self._moments(frames) for frames in raw]
        for _ in range(LATER_ROUNDS):
            self._reestimate(chains, seen, raw, SCHEDULE[-1], tied=False)

    def surprise(self, spectra_db: Floats) -> Floats:
        """Return the (frames, models) nats by which each state fits each frame worse than the best does."""
        return _surprise(self._mixtures.score(self._moments(features(spectra_db)))[0], SCHEDULE[-1])

    def cost(self, surprise: Floats, slots: Sequence[Slot]) -> float:
        """Return how badly `slots` fit some frames of `surprise`, in nats. Infinite if they cannot."""
        chain = StateChain.of(slots, self._first)
        found = chain.occupancy(np.exp(-surprise), self._stays)
        if found is None:
            return np.inf
        return float((by_group(*found, chain.models, surprise.shape[1]) * surprise).sum())

    def align(self, spectra_db: Floats, slots: Sequence[Slot]) -> Alignment | None:
        """Return where the `slots` lie, or None if the recording cannot hold them.

        `spectra_db` are its (frames, BANDS) mel spectra, with the speech level at 0 dB.
        """
        chain = StateChain.of(slots, self._first)
        surprise = self.surprise(spectra_db)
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

    def _moments(self, frames: Floats) -> Floats:
        return moments(frames - self._centre)

    def _reestimate(
        self, chains: list[StateChain], seen: list[Floats], raw: list[Floats], weight: float, tied: bool
    ) -> None:
        """Run one round of Baum-Welch: align by the moments `seen`, and fit to the features `raw`."""
        components, count = self._mixtures.counts.shape
        totals, visits = np.zeros((components, count, 2 * raw[0].shape[1] + 1)), np.zeros(count)
        for chain, old, frames in zip(chains, seen, raw, strict=True):
            scores, shares = self._mixtures.score(old)
            found = chain.occupancy(np.exp(-_surprise(scores, weight)), self._stays)
            if found is not None:
                shares *= by_group(*found, chain.models, count)
                totals += shares.transpose(0, 2, 1) @ self._moments(frames)
                visits += np.bincount(chain.models, minlength=count)
        self._mixtures = GaussianMixtures.estimate(totals, tied)
        self._stays = np.clip(1 - (visits + 3) / (totals[..., -1].sum(axis=0) + 9), 0.2, 0.85)
        self._stays[PAUSE_MODEL] = PAUSE_STAY


def _first_models(symbols: Iterable[str]) -> dict[str, int]:
    speech = sorted(set(symbols) - {PAUSE})
    return {PAUSE: PAUSE_MODEL} | {symbol: 1 + STATES_PER_PHONE * i for i, symbol in enumerate(speech)}


def expected_sound(sound: Sound | None, state: int) -> tuple[float, float, float, float]:
    """Return level and spectral tilt, each with its spread, as any speaker would have them.

    Level runs from 0 in the pauses to 1 in the vowels; tilt is in deviations from the speaker's mean.
    """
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


def broad_features(spectra_db: Floats, frames: Floats) -> Floats:
    """Return each frame's level and tilt, on the scales of `expected_sound`."""
    level = level_db(np.maximum(spectra_db, FLOOR_DB))[::2]
    quiet, loud = np.percentile(level, [3, 90])
    tilt = frames[:, 1]
    return np.column_stack(
        [(level - quiet) / max(loud - quiet, 1), (tilt - tilt.mean()) / (tilt.std() + 1e-3)]
    ).astype(np.float32)


def _surprise(scores: Floats, weight: float) -> Floats:
    """Return the weighted nats by which each model fits each frame worse than the best model does."""
    return np.minimum((scores.max(axis=1, keepdims=True) - scores) * np.float32(weight), MAX_SURPRISE)


def _training_sample(
    examples: Sequence[tuple[Floats, Sequence[Slot]]],
) -> list[tuple[Floats, Sequence[Slot]]]:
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
