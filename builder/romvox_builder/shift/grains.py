"""Stretching the unvoiced remainder without making it buzz.

Noise that repeats at a steady interval has a pitch, so the grains have random lengths. A burst must
be heard once, so only one grain may cover it.
"""

import itertools

import numpy as np

from romvox.diphone.plan import Grains
from romvox_inventory.decomposition import Pieces, Samples

GRAIN_S = (0.004, 0.016)  # longer grains echo; shorter ones blur the spectrum
FADE_S = 0.001  # unrelated noises lose power while they overlap, so they overlap briefly
SCATTER_S = 0.008  # how far a grain may stray from its place in the source
BURST_S = 0.008  # how much of a burst is never repeated
BURST_RISE = 12.0  # a burst has this many times the power of any moment just before it
BLOCK_S, CALM_BLOCKS = 0.002, 8


def plan_grains(remainder: Pieces, rate: int, duration: float) -> Grains:
    """Cover the remainder's new length with copies of it."""
    if duration == 1:
        whole = np.zeros((len(remainder), 5), np.int64)
        whole[:, 0] = whole[:, 1] = remainder.starts
        whole[:, 2] = np.diff(remainder.offsets)
        return Grains(whole, np.ones(len(whole), np.float32))
    random = np.random.default_rng(0)
    spans = []
    for index, start in enumerate(remainder.starts.tolist()):
        piece = remainder.piece(index)
        for low, high in itertools.pairwise([0, *_bursts(piece, rate), len(piece)]):
            spans += _cover(start + low, start + high, duration, rate, random)
    return Grains(np.array(spans, np.int64).reshape(-1, 5), np.ones(len(spans), np.float32))


def _bursts(piece: Samples, rate: int) -> list[int]:
    """Return the sample just before each sudden rise in power."""
    block = round(BLOCK_S * rate)
    count = (len(piece) - 1) // block
    if count <= CALM_BLOCKS:
        return []
    powers = (np.diff(piece)[: count * block].reshape(count, block) ** 2).sum(axis=1)
    before = np.lib.stride_tricks.sliding_window_view(powers[:-1], CALM_BLOCKS).max(axis=1)
    rising = np.flatnonzero(powers[CALM_BLOCKS:] > BURST_RISE * before) + CALM_BLOCKS
    return ((rising[np.diff(rising, prepend=-CALM_BLOCKS) >= CALM_BLOCKS] - 1) * block).tolist()


def _cover(start: int, stop: int, duration: float, rate: int, random: np.random.Generator) -> list[list[int]]:
    """Return grains from one section of the source. The first begins where the section does."""
    fade = min(round(FADE_S * rate), (stop - start) // 8)
    held = min(round(BURST_S * rate), (stop - start) // 2)
    scatter = SCATTER_S * rate * np.clip(duration - 1, 0, 1)
    at, end = round(start * duration), round(stop * duration)
    spans: list[list[int]] = []
    while at < end:
        hop = min(round(random.uniform(*GRAIN_S) * rate), stop - start - held - fade, end - at)
        if spans:
            source = round((at + hop / 2) / duration - hop / 2 + random.uniform(-scatter, scatter))
            source = min(max(source, start + held), stop - hop - fade)
        else:
            source = start
        spans.append([at, source, hop + fade, fade, fade])
        at += hop
    return spans
