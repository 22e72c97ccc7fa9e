"""Cut stretches out of decomposed recordings, and lay them on one timeline."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from romvox_inventory.decomposition import Decomposition, Pieces, Samples
from romvox_inventory.write import quantised

MARGIN_S = 0.06  # of timeline on either side of an excerpt, where responses may ring
REMAINDER_MARGIN_S = 0.004  # of remainder on either side, for cross-fades
RING_OUT_PERIODS = 0.7  # of exact waveform past the next closure, for the baselines' windows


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
    return round(MARGIN_S * sample_rate)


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
            np.cumsum([0, *(len(samples) for _, samples in pieces)]),
            np.array([start + shift for start, _ in pieces], np.int64),
            np.ones(len(pieces), np.float32),
        )
    )


def joined(parts: Sequence[Decomposition]) -> tuple[Decomposition, NDArray[np.int64]]:
    """Return the parts end to end, and the sample at which each begins."""
    origins = np.cumsum([0, *(part.length for part in parts)])
    stretches = np.cumsum([0, *(part.stretches.max(initial=-1) + 1 for part in parts)])

    def pieces(all_pieces: list[Pieces]) -> Pieces:
        return Pieces(
            np.concatenate([each.samples for each in all_pieces], dtype=np.int16),
            np.append(0, np.cumsum(np.concatenate([np.diff(each.offsets) for each in all_pieces]))),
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
