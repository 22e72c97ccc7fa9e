"""Find the words of a text in a long reading of it, where either may hold stretches that the other lacks.

The text is a chain of states, one for each phone and one for the space after each word. A Viterbi search
runs along it, a few minutes at a time. Between two clauses the path may linger over speech that is not
written, or leap over clauses that were not read. No model is supplied: the first search knows only what any
vowel, stop or fricative sounds like, and each later one uses Gaussians fitted to what the last one found.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import soxr
from numpy.typing import NDArray
from scipy import ndimage, special

from romvox.dsp.arrays import Floats, Int32s, Int64s, Mask
from romvox.dsp.spectra import BANDS, HOP_S, level_db, mel_spectra_db
from romvox.io.audio.read import AudioStream, mono
from romvox.phones import PAUSE, known_sounds
from romvox_builder.alignment import GaussianMixtures, broad_features, expected_sound, features, moments

# Hearing.
SAMPLE_RATE = 16_000
STEP = 3  # the aligner's frames in one of ours: more is faster, and loses the shortest phones
FRAME_S = 2 * HOP_S * STEP
BLOCK_FRAMES = 2000  # that are analysed at a time
LEVEL_FRAMES = 1000  # the level of the speech is followed over this many
MAX_BOOST_DB = 15.0  # a stretch that is quieter still is a long pause, not soft speech
QUIET_SHARE = 0.5  # of the way from the background to the vowels, in dB: a frame under it holds no speech
QUIETEST_DB = -50.0  # the background counts as no lower, so that breaths are quiet too

# Searching. Scores are in nats.
WINDOW_FRAMES = 5000
KEPT_SHARE = 0.8  # of a window; the rest lacks the evidence of what follows
NEAR_STATES, FAR_STATES = 4000, 48_000  # of the text in reach, usually and when the place has been lost
PROBE_FRAMES, PROBES = 1400, 3  # of a search that far, whose table takes a byte for each frame and state
FAR_LEAP = -40.0  # so costly that such a search follows one stretch of text, and picks no scraps
LOST_SHARE = 0.25  # of a window's speech; with less found, the place may be lost
MAX_SCORE = 4.0  # of one frame, either way
ADVANCE, WORD_PAUSE, LEAP, UNWRITTEN = -0.3, -3.0, -12.0, -6.0  # for taking that step
UNWRITTEN_SHARE = 0.6  # unwritten speech scores this share of what written speech usually does

# Training.
TRAINING_FRAMES = 16_000
WEIGHTS = (0.08, 0.12, 0.16, 0.2, 0.2)  # of the sound in each round; low weights keep early guesses soft
BROAD_WEIGHT = 1.0
TIED_ROUNDS = 2
ROUNDS = len(WEIGHTS)


@dataclass(frozen=True, slots=True)
class Hearing:
    """A long recording, as much as the search needs of it."""

    spectra_db: NDArray[np.float16]  # (STEP * frames, BANDS), with the speech level at 0 dB
    speech: Mask  # of each frame

    def __len__(self) -> int:
        return len(self.speech)

    def features(self, start: int, stop: int) -> tuple[Floats, Floats]:
        """Return the aligner's features of some frames, and its broad ones."""
        spectra_db = self.spectra_db[STEP * start : STEP * stop].astype(np.float32).repeat(2, axis=0)
        fine = features(spectra_db)
        return _means(fine, STEP), _means(broad_features(spectra_db, fine), STEP)


def _means(rows: Floats, count: int) -> Floats:
    return rows[: len(rows) // count * count].reshape(-1, count, rows.shape[1]).mean(axis=1)


def hear(audio: AudioStream) -> Hearing:
    """Analyse a whole recording, in memory that grows by 23 MB an hour."""
    size = round(BLOCK_FRAMES * FRAME_S * SAMPLE_RATE)
    resampler = soxr.ResampleStream(audio.sample_rate, SAMPLE_RATE, 1, dtype="float64", quality="LQ")
    blocks, levels, held = [], [], [np.zeros(0)]

    def analyse(samples: NDArray[np.float64]) -> None:
        frames = round(len(samples) / SAMPLE_RATE / FRAME_S - 0.49)
        spectra_db = _means(mel_spectra_db(np.pad(samples, (0, SAMPLE_RATE // 10)), SAMPLE_RATE), 2)[
            : STEP * frames
        ]
        blocks.append(spectra_db.astype(np.float16))
        levels.append(_means(level_db(spectra_db)[:, None], STEP)[:, 0])

    for block in audio.blocks:
        held.append(resampler.resample_chunk(mono(block)))
        while sum(map(len, held)) >= size:
            samples = np.concatenate(held)
            analyse(samples[:size])
            held = [samples[size:]]
    analyse(np.concatenate(held))
    spectra_db, levels_db = np.concatenate(blocks).reshape(-1, BANDS), np.concatenate(levels)
    if not len(levels_db):
        return Hearing(spectra_db, np.zeros(0, bool))
    pieces = np.array_split(levels_db, max(len(levels_db) // LEVEL_FRAMES, 1))
    quiet_db, loud_db = np.array([np.percentile(piece, [5, 90]) for piece in pieces]).T
    loud_db = np.maximum(loud_db, np.percentile(loud_db, 75) - MAX_BOOST_DB)
    quiet_db = np.clip(quiet_db - loud_db, QUIETEST_DB, -MAX_BOOST_DB)
    ends = np.cumsum([len(piece) for piece in pieces])
    quiet_db, loud_db = (
        np.interp(np.arange(len(levels_db)), ends - len(pieces[0]) / 2, each) for each in (quiet_db, loud_db)
    )
    spectra_db -= loud_db.astype(np.float16).repeat(STEP)[:, None]
    return Hearing(spectra_db, levels_db - loud_db > (1 - QUIET_SHARE) * quiet_db)


class Written(NamedTuple):
    """A word of the text."""

    phones: Sequence[str]
    ends_clause: bool  # the reader may leave the text after it


@dataclass(frozen=True, slots=True)
class _Chain:
    models: Int32s  # of each state; a space has that of the pause
    words: Int32s  # of each phone; -1 for a space
    gaps: Int64s  # the spaces between clauses, which include the first state and the last

    @classmethod
    def of(cls, text: Sequence[Written], numbers: dict[str, int]) -> "_Chain":
        models, words, gaps = [0], [-1], [0]
        for index, word in enumerate(text):
            models += [*(numbers[symbol] for symbol in word.phones), 0]
            words += [index] * len(word.phones) + [-1]
            if word.ends_clause or index == len(text) - 1:
                gaps.append(len(models) - 1)
        return cls(np.array(models, np.int32), np.array(words, np.int32), np.array(gaps))

    def ahead(self, state: int, count: int) -> "_Chain":
        """Return the whole clauses that take up about `count` states from the gap `state`."""
        first, last = np.searchsorted(self.gaps, [state, state + count])
        gaps = self.gaps[first : last + 1]
        return _Chain(self.models[state : gaps[-1] + 1], self.words[state : gaps[-1] + 1], gaps - state)


def best_path(scores: Floats, unwritten: Floats, chain: _Chain, leap: float = LEAP) -> Int64s:
    """Return the state of each frame on the best path from the chain's first state.

    `scores` is (frames, models). `unwritten` is each frame's score as speech that is not in the text.
    """
    frames, states, gaps = len(scores), len(chain.models), chain.gaps
    is_space = chain.words < 0
    step = np.where(is_space, WORD_PAUSE, ADVANCE).astype(np.float32)
    step[gaps] = ADVANCE
    step, over = step[1:], np.where(is_space[1:-1], ADVANCE, -np.inf).astype(np.float32)  # over a space
    moves = np.zeros((frames, states), np.int8)  # how many states back the best way in starts
    origins = np.zeros((frames, len(gaps)), np.int32)  # for a gap that was leapt to, from which; else -1
    strays = np.zeros((2, frames, len(gaps)), bool)  # whether unwritten speech ended, and whether it began
    best = np.full(states, -np.inf, np.float32)
    best[0] = 0
    astray = np.full(len(gaps), -np.inf, np.float32)
    order = np.arange(len(gaps), dtype=np.int32)
    for frame in range(frames):
        at_gaps = best[gaps]
        ended = np.greater(astray, at_gaps, out=strays[0, frame])
        best[gaps] = at_gaps = np.where(ended, astray, at_gaps)
        leader = np.maximum.accumulate(at_gaps)
        leapt = leader + leap > at_gaps
        origins[frame] = np.where(leapt, np.maximum.accumulate(np.where(at_gaps == leader, order, 0)), -1)
        best[gaps] = at_gaps = np.where(leapt, leader + leap, at_gaps)
        began = np.greater(at_gaps + UNWRITTEN, astray, out=strays[1, frame])
        astray = np.where(began, at_gaps + UNWRITTEN, astray) + unwritten[frame]
        by_one, by_two = best[:-1] + step, best[:-2] + over
        row = moves[frame]
        np.greater(by_one, best[1:], out=row[1:].view(bool))
        np.maximum(by_one, best[1:], out=best[1:])
        np.maximum(row[2:], (by_two > best[2:]).view(np.int8) * np.int8(2), out=row[2:])
        np.maximum(by_two, best[2:], out=best[2:])
        best += scores[frame].take(chain.models)

    gap_at = {state: index for index, state in enumerate(gaps.tolist())}
    is_astray = bool(astray.max() > best.max())
    state = int(gaps[astray.argmax()] if is_astray else best.argmax())
    path = np.zeros(frames, np.int64)
    for frame in reversed(range(frames)):
        path[frame] = state
        if is_astray and not strays[1, frame, gap_at[state]]:
            continue
        state -= 0 if is_astray else int(moves[frame, state])
        is_astray = False
        if (gap := gap_at.get(state)) is not None:
            gap = gap if origins[frame, gap] < 0 else int(origins[frame, gap])
            state, is_astray = int(gaps[gap]), bool(strays[0, frame, gap])
    return path


class Spotter:
    """Models of one reader's phones, learned from the openings of `readings`."""

    def __init__(
        self,
        readings: Sequence[tuple[Hearing, Sequence[Written]]],
        on_round: Callable[[], object] = lambda: None,
    ) -> None:
        symbols = sorted(
            {symbol for _, text in readings for word in text for symbol in word.phones} - {PAUSE}
        )
        self._numbers = {symbol: number for number, symbol in enumerate([PAUSE, *symbols])}
        sounds = known_sounds(self._numbers)
        expected = np.array([expected_sound(sounds.get(symbol), 1) for symbol in self._numbers])
        self._mixtures = GaussianMixtures(
            expected[None, :, ::2], expected[None, :, 1::2] ** 2, np.ones((1, len(expected)))
        )
        self._is_broad, self._weight, self._unwritten = True, BROAD_WEIGHT, 0.0
        lessons = list(_openings(((hearing, _Chain.of(text, self._numbers)) for hearing, text in readings)))
        counts = sum(
            np.bincount(chain.models[chain.words >= 0], minlength=len(expected)) for _, chain, _ in lessons
        )
        self._shares = np.append(0.1, 0.9 * (np.asarray(counts)[1:] + 1) / np.sum(counts + 1))
        places = [self._place(hearing, chain, 0, 0) for hearing, chain, _ in lessons]
        for index, weight in enumerate(WEIGHTS):
            self._learn(lessons, places, weight, tied=index < TIED_ROUNDS)
            on_round()

    def find(self, hearing: Hearing, text: Sequence[Written], on_frames: Callable[[int], object]) -> Int32s:
        """Return the index of the word that each frame is part of, or -1. Only whole clauses are found."""
        chain = _Chain.of(text, self._numbers)
        words = np.full(len(hearing), -1, np.int32)
        for start, states in self._follow(hearing, chain, self._place(hearing, chain, 0, 0), len(hearing)):
            words[start : start + len(states)] = chain.words[states]
            on_frames(len(states))
        return words

    def _scores(self, hearing: Hearing, start: int, stop: int) -> tuple[Floats, Floats]:
        """Return the (frames, models) log odds of the models against any speech, and of unwritten speech."""
        frames = hearing.features(start, stop)[self._is_broad]
        scores = self._weight * self._mixtures.score(moments(frames))[0]
        scores -= special.logsumexp(scores, axis=1, b=self._shares, keepdims=True)
        scores[~hearing.speech[start:stop], 0] = scores[~hearing.speech[start:stop]].max(axis=1)
        scores = scores.clip(-MAX_SCORE, MAX_SCORE).astype(np.float32)
        return scores, np.where(hearing.speech[start:stop], self._unwritten, scores[:, 0]).astype(np.float32)

    def _place(self, hearing: Hearing, chain: _Chain, start: int, state: int) -> int:
        """Return a gap a little before the reader's place at the frame `start`, at `state` or far past it."""
        if state + NEAR_STATES >= len(chain.models):
            return state
        far, guesses = chain.ahead(state, FAR_STATES), []
        for first in range(start, min(start + PROBES * PROBE_FRAMES, len(hearing)), PROBE_FRAMES):
            path = best_path(*self._scores(hearing, first, first + PROBE_FRAMES), far, FAR_LEAP)
            heard = np.flatnonzero(far.words[path] >= 0)
            if len(heard) > 2 * LOST_SHARE * hearing.speech[first : first + PROBE_FRAMES].sum():
                middle = heard[len(heard) // 2]
                guesses.append(path[middle] - (first + middle - start) * len(set(path.tolist())) / len(path))
        agreed = [low for low, high in pairwise(sorted(guesses)) if high - low < NEAR_STATES / 8]
        wanted = state + max(agreed[0] - NEAR_STATES / 8, 0) if agreed else state
        return int(chain.gaps[np.searchsorted(chain.gaps, wanted, "right") - 1])

    def _follow(self, hearing: Hearing, chain: _Chain, state: int, end: int) -> Iterator[tuple[int, Int64s]]:
        """Yield the first frame of each stretch of the recording up to `end`, and its frames' states."""
        start, has_searched = 0, False
        while start < end:
            stop = min(start + WINDOW_FRAMES, len(hearing))
            near = chain.ahead(state, NEAR_STATES)
            path = _whole_clauses(*self._scores(hearing, start, stop), near, stop == len(hearing))
            heard = np.flatnonzero(near.words[path] >= 0)
            # A few words among much that is not written are more likely chance than the reader's place.
            is_lost = len(heard) <= LOST_SHARE * hearing.speech[start : start + len(path)].sum()
            if is_lost and not has_searched and (place := self._place(hearing, chain, start, state)) > state:
                state, has_searched = place, True
                continue
            yield start, state + path
            if not is_lost:
                state = int(chain.gaps[np.searchsorted(chain.gaps, state + path[heard[-1]])])
            start, has_searched = start + len(path), False

    def _learn(
        self, lessons: list[tuple[Hearing, _Chain, int]], places: list[int], weight: float, tied: bool
    ) -> None:
        rows, models, is_speech = [], [], []
        for (hearing, chain, end), state in zip(lessons, places, strict=True):
            for start, states in self._follow(hearing, chain, state, end):
                speech = hearing.speech[start : start + len(states)]
                known = (chain.words[states] >= 0) | ~speech
                rows.append(moments(hearing.features(start, start + len(states))[0][known]))
                models.append(chain.models[states][known])
                is_speech.append(speech[known])
        seen, found, speech = np.concatenate(rows), np.concatenate(models), np.concatenate(is_speech)
        if not speech.any():
            return
        totals = np.eye(len(self._numbers))[found].T @ seen
        totals += seen[speech].mean(axis=0)  # a phone that was never found sounds like speech in general
        self._mixtures = GaussianMixtures.estimate(totals[None], tied)
        self._is_broad, self._weight = False, weight
        scores = weight * self._mixtures.score(seen[speech])[0]
        odds = scores[np.arange(len(scores)), found[speech]] - special.logsumexp(
            scores, axis=1, b=self._shares
        )
        self._unwritten = UNWRITTEN_SHARE * float(odds.clip(-MAX_SCORE, MAX_SCORE).mean())


def _openings(readings: Iterable[tuple[Hearing, _Chain]]) -> Iterator[tuple[Hearing, _Chain, int]]:
    left = TRAINING_FRAMES
    for hearing, chain in readings:
        if left > 0 and len(hearing):
            yield hearing, chain, min(left, len(hearing))
            left -= len(hearing)


def _whole_clauses(scores: Floats, unwritten: Floats, chain: _Chain, is_last: bool) -> Int64s:
    """Return the best path as far as it can be trusted, which is to the end of a clause."""
    path = best_path(scores, unwritten, chain)
    in_gap = np.isin(path, chain.gaps)
    # A clause may follow another with no frame between them.
    ends = np.flatnonzero(in_gap | (np.diff(np.searchsorted(chain.gaps, path), append=0) > 0)) + 1
    limit = len(path) if is_last else int(KEPT_SHARE * len(path))
    ends = ends[ends <= limit]
    if len(ends) and not is_last and ends[-1] > limit // 4:
        return path[: ends[-1]]
    if path[-1] + 1 not in chain.gaps or not is_last:  # the recording may end with the clause's last phone
        done = ends[-1] if len(ends) else 0
        path[done:] = chain.gaps[np.searchsorted(chain.gaps, path[done : done + 1].sum(), "right") - 1]
    return path[:limit]


def stretches(mask: Mask, bridged: int = 0) -> Int64s:
    """Return the (n, 2) start and stop of each run of true frames, with up to `bridged` false ones inside."""
    padded = np.pad(mask, bridged + 1)
    if bridged:
        padded = ndimage.binary_closing(padded, np.ones(bridged + 1, bool))
    return (np.flatnonzero(np.diff(padded)) - bridged).reshape(-1, 2)
