"""Decompose the equalised takes, and cut the best halves out of them as a voice's speech and units.

Halves that were recorded in a row are kept as one excerpt. The excerpts lie on one timeline.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from romvox.dsp.arrays import Doubles, Int64s, Mask, Samples
from romvox_builder.analysis.decomposition import DecompositionSettings, decompose
from romvox_builder.voice.equalisation import Equaliser
from romvox_builder.voice.measurement import PhoneTokens
from romvox_builder.voice.pruning import most_candidates, prune
from romvox_builder.voice.takes import Take
from romvox_builder.voice.units import EDGE_CEPSTRA, some_units
from romvox_builder.voice.workers import Workers
from romvox_inventory.decomposition import Decomposition, Pieces
from romvox_inventory.voice import Units
from romvox_inventory.write import quantised

BYTES_PER_UNIT = 69 + 8 * EDGE_CEPSTRA
BYTES_PER_CYCLE = 36
BYTES_PER_TAKE = 40
FILE_OVERHEAD_BYTES = 120_000  # with the learned arrays
TRIAL_TAKES = 8  # decomposed beforehand, to learn how large a second of voiced speech comes out

MARGIN_S = 0.06  # of timeline on either side of an excerpt, where responses may ring
REMAINDER_MARGIN_S = 0.004  # of remainder on either side, for cross-fades
RING_OUT_PERIODS = 0.7  # of exact waveform past the next closure, for the other techniques' windows


@dataclass(frozen=True, slots=True)
class EqualisedTake:
    """All that a worker needs to decompose one take."""

    take: Take
    equaliser: Equaliser
    sample_rate: int
    settings: DecompositionSettings

    def decomposed(self) -> Decomposition:
        """Read, equalise and decompose the take."""
        samples = self.equaliser.apply(self.take.samples(), self.sample_rate)
        return decompose(samples, self.sample_rate, self.settings, cycles=self.take.cycles)


class Cutter:
    """Cuts units from `takes`. `units` describes both halves of each of their `tokens`.

    `uses` counts how often running text uses each of those. It is slow, and called only if some must go.
    """

    def __init__(
        self, takes: Sequence[EqualisedTake], tokens: PhoneTokens, units: Units, uses: Callable[[], Int64s]
    ) -> None:
        self._takes, self._tokens, self._units = takes, tokens, units
        self._uses = functools.cache(lambda: uses().reshape(-1, 2))
        self._sample_rate = takes[0].sample_rate
        self._spans = np.rint(tokens.times_s * self._sample_rate).astype(np.int64)

    def cut(self, max_size_mb: float, max_candidates: int, workers: Workers) -> tuple[Decomposition, Units]:
        """Return the speech and the units of as many of the best halves as the two limits allow."""
        limit = max_size_mb * 1e6 - FILE_OVERHEAD_BYTES - BYTES_PER_TAKE * len(self._takes)
        sizes, room = self._estimated_bytes(), 0.98 * limit
        costs = self._units.cost.reshape(-1, 2).astype(np.float64)
        # The true size is known only after cutting, so a voice that comes out too large is cut again.
        while True:
            uses = (
                self._uses() if sizes.sum() > room or max_candidates < most_candidates(self._tokens) else None
            )
            kept = prune(self._tokens, costs, sizes, room, max_candidates, uses)
            speech, units = self._cut(kept, workers)
            size = _stored_bytes(speech, units)
            if size <= limit or room < 0.1 * limit:
                return speech, units
            room = 0.98 * min(room, sizes[kept].sum()) * limit / size

    def _estimated_bytes(self) -> Doubles:
        """Return about how much room each of the (tokens, 2) halves would take."""
        tried = np.unique(np.linspace(0, len(self._takes) - 1, TRIAL_TAKES).astype(int)).tolist()
        trials = [self._takes[take].decomposed() for take in tried]
        stored = sum(
            2 * len(trial.responses.samples) + BYTES_PER_CYCLE * len(trial.closures) for trial in trials
        )
        per_sample = stored / max(sum(float(trial.periods.sum()) for trial in trials), 1)
        lengths, voiced = np.diff(self._spans)[..., 0], self._tokens.voiced
        ringing = 0.6 * self._sample_rate / self._tokens.median_f0_hz()
        return BYTES_PER_UNIT + voiced * (lengths + ringing) * per_sample + 2 * (1 - voiced) * lengths

    def _cut(self, kept: Mask, workers: Workers) -> tuple[Decomposition, Units]:
        tokens = self._tokens
        token, half = np.nonzero(kept)
        take, (start, end) = tokens.take[token], self._spans[token, half].T
        opens = np.append(True, (take[1:] != take[:-1]) | (start[1:] != end[:-1]))
        spans = np.column_stack([start[opens], end[np.append(opens[1:], True)]])
        jobs = [(self._takes[each], spans[take[opens] == each]) for each in np.unique(take).tolist()]
        speech, origins = joined(
            [part for parts in workers.map(_excerpts, jobs, "Cutting") for part in parts]
        )
        shift = (origins + margin(self._sample_rate) - spans[:, 0])[np.cumsum(opens) - 1]
        return speech, replace(some_units(self._units, kept.ravel()), start=start + shift, end=end + shift)


def _stored_bytes(speech: Decomposition, units: Units) -> int:
    samples = speech.responses.samples.nbytes + speech.remainder.samples.nbytes
    return (
        samples
        + BYTES_PER_CYCLE * (len(speech.responses) + len(speech.remainder))
        + BYTES_PER_UNIT * len(units)
    )


def _excerpts(job: tuple[EqualisedTake, Int64s]) -> list[Decomposition]:
    take, spans = job
    speech = take.decomposed()
    return [excerpt(speech, start, end) for start, end in spans.tolist()]


def excerpt(speech: Decomposition, start: int, end: int) -> Decomposition:
    """Return samples `start` to `end` as a 16-bit decomposition, with `margin(sample_rate)` on either side.

    The responses that ring into it are summed into one, which stands for the cycle before, and so are
    those that follow. The waveform is thus whole at a small part of the cost of keeping them all.
    """
    shift = margin(speech.sample_rate) - start
    responses = speech.responses
    first, stop = np.searchsorted(speech.closures, [start, end]).tolist()
    cycles = list(range(first, stop))
    pieces: list[tuple[int, Samples]] = [
        (int(responses.starts[cycle]), responses.piece(cycle)) for cycle in cycles
    ]
    ends = responses.starts + np.diff(responses.offsets)
    if first and ends[first - 1] > start and speech.closures[first - 1] > -shift:
        begin = int(responses.starts[first - 1])
        cycles.insert(0, first - 1)
        pieces.insert(0, (begin, _part(responses, 0, first).summed(begin, int(ends[:first].max()))))
    if stop < len(responses) and responses.starts[stop] < end + speech.periods[stop]:
        begin = int(responses.starts[stop])
        until = max(end, int(speech.closures[stop] + RING_OUT_PERIODS * speech.periods[stop]), begin + 1)
        if speech.closures[stop] < end + margin(speech.sample_rate):
            cycles.append(stop)
            pieces.append((begin, _part(responses, stop, len(responses)).summed(begin, until)))
    return Decomposition(
        speech.sample_rate,
        end - start + 2 * margin(speech.sample_rate),
        speech.closures[cycles] + shift,
        speech.periods[cycles],
        speech.stretches[cycles] - speech.stretches[cycles[:1]].sum(dtype=np.int32),
        _packed(pieces, shift),
        _packed(_remainder(speech, start, end), shift),
    )


def margin(sample_rate: int) -> int:
    """Return how many samples of timeline an excerpt has on either side."""
    return round(MARGIN_S * sample_rate)


def joined(parts: Sequence[Decomposition]) -> tuple[Decomposition, Int64s]:
    """Return the excerpts `parts` end to end, and the sample at which each begins."""
    origins = np.cumsum([0, *(part.length for part in parts)], dtype=np.int64)
    stretches = np.cumsum([0, *(part.stretches.max(initial=-1) + 1 for part in parts)])

    def pieces(all_pieces: list[Pieces]) -> Pieces:
        lengths = np.concatenate([np.diff(each.offsets) for each in all_pieces])
        return Pieces(
            np.concatenate([each.samples for each in all_pieces], dtype=np.int16),
            np.append(0, np.cumsum(lengths, dtype=np.int64)),
            np.concatenate([each.starts + origin for each, origin in zip(all_pieces, origins, strict=False)]),
            np.concatenate([each.scales for each in all_pieces]),
        )

    whole = Decomposition(
        parts[0].sample_rate,
        int(origins[-1]),
        np.concatenate([part.closures + origin for part, origin in zip(parts, origins, strict=False)]),
        np.concatenate([part.periods for part in parts]),
        np.concatenate(
            [part.stretches + first for part, first in zip(parts, stretches, strict=False)]
        ).astype(np.int32),
        pieces([part.responses for part in parts]),
        pieces([part.remainder for part in parts]),
    )
    return whole, origins[:-1]


def _part(pieces: Pieces, first: int, stop: int) -> Pieces:
    rows = slice(first, stop)
    return replace(
        pieces,
        offsets=pieces.offsets[first : stop + 1],
        starts=pieces.starts[rows],
        scales=pieces.scales[rows],
    )


def _remainder(speech: Decomposition, start: int, end: int) -> list[tuple[int, Samples]]:
    reach, remainder = round(REMAINDER_MARGIN_S * speech.sample_rate), speech.remainder
    lows = np.maximum(remainder.starts, start - reach)
    highs = np.minimum(remainder.starts + np.diff(remainder.offsets), end + reach)
    return [
        (low, remainder.summed(low, high))
        for low, high in zip(lows.tolist(), highs.tolist(), strict=True)
        if high > low
    ]


def _packed(pieces: Sequence[tuple[int, Samples]], shift: int) -> Pieces:
    return quantised(
        Pieces(
            np.concatenate([np.zeros(0), *(samples for _, samples in pieces)], dtype=np.float32),
            np.cumsum([0, *(len(samples) for _, samples in pieces)], dtype=np.int64),
            np.array([start + shift for start, _ in pieces], np.int64),
            np.ones(len(pieces), np.float32),
        )
    )
