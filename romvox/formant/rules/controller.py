"""Synthesis by rule: lay a language's targets out in time, and join them into frames."""

from array import array
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from operator import ne, sub
from typing import NamedTuple

import numpy as np

from romvox.compiled import compiled
from romvox.dsp.arrays import Floats, Int64s
from romvox.engine import Cues, Performance
from romvox.errors import RomvoxError
from romvox.formant.control import (
    CACHED_CONTEXTS,
    FiredRule,
    FrameExplanation,
    PhaseSpan,
    fired_rule,
    phase_lengths,
    phone_edges,
)
from romvox.formant.klatt.frames import DEFAULTS, FULL_DB, HIGHS, LOWS, ROWS, STEP_S, Frames, level, span
from romvox.formant.rules.coarticulation import PhoneContext
from romvox.formant.rules.tables import FORMANT_GROUPS, GROUPS, JUMP, FuzzyInference, RuleTables
from romvox.formant.tables import PhaseName
from romvox.phones import PAUSE
from romvox.utterance import Utterance

# A stop's mouth is already opening in these phases, so their formants belong to the next phone.
OPENING = ("burst", "release")
SOURCES = span("AV", "AF")  # these move as amplitudes: a ramp in dB from silence would be a step

_GROUP_OF = {name: index for index, group in enumerate(GROUPS.values()) for name in group}
_ALL_GROUPS = np.array([_GROUP_OF.get(name, 0) for name in ROWS], np.int64)
# Formants and sources are drawn apart, since they change at different boundaries. -1 leaves a row out.
_FORMANT_TIER = np.where(len(FORMANT_GROUPS) > _ALL_GROUPS, _ALL_GROUPS, -1)
_SOURCE_TIER = np.where(_FORMANT_TIER < 0, _ALL_GROUPS, -1)
_DEFAULTS = array("f", DEFAULTS.tobytes())


class _PackedPhone(NamedTuple):
    """A phone in its context, packed for speed."""

    names: list[PhaseName]
    ms: tuple[float, ...]
    targets: bytes  # float32, a row of all parameters for each phase


class RuleController:
    """A `Controller` that speaks by targets, coarticulation rules and transitions."""

    def __init__(self, tables: RuleTables) -> None:
        self.tables = tables
        self.performer: Callable[[Cues], Performance] | None = None
        self._packed_by_key: dict[Hashable, _PackedPhone] = {}
        self._packed = lru_cache(CACHED_CONTEXTS)(self._find_packed)
        self._join = lru_cache(CACHED_CONTEXTS)(self._pack_join)

    @property
    def phones(self) -> frozenset[str]:
        return self.tables.phones

    def frames(self, utterance: Utterance) -> Frames:
        if not utterance.phones:
            return Frames.steady(0)
        phone_names, ms, rows = zip(*map(self._packed, _contexts(utterance)), strict=True)
        names: list[PhaseName] = list(chain.from_iterable(phone_names))
        starts = phone_edges(utterance)
        lengths = chain.from_iterable(map(phase_lengths, ms, map(sub, starts[1:], starts)))
        edges = np.fromiter(accumulate(lengths, initial=0), np.int64, len(names) + 1)
        targets = np.frombuffer(b"".join(rows), np.float32).reshape(len(names), -1)
        values = np.empty((len(ROWS), edges[-1]), np.float32)
        _draw_tracks(values, _SOURCE_TIER, edges, targets, self._joins(names))

        kept = _holding_formants(names)
        edges = edges[[0, *[index + 1 for index in kept[:-1]], -1]]
        names = [names[index] for index in kept]
        self._draw_formants(values, utterance, names, edges, targets[kept], self._joins(names))
        values[SOURCES] = level(values[SOURCES])
        # Rounding can carry a track a hair past a target that lies on its limit.
        np.maximum(values, LOWS[:, None], out=values)
        np.minimum(values, HIGHS[:, None], out=values)
        return Frames(values)

    def explain(self, utterance: Utterance) -> FrameExplanation:
        frames, edges = self.frames(utterance), phone_edges(utterance)
        segments, firings, names = [], [], []
        for index, context in enumerate(_contexts(utterance)):
            resolved, packed = self.tables.resolve(PhoneContext(*context)), self._packed(context)
            firings += [FiredRule(index, "fuzzy", _describe(inference)) for inference in resolved.inferences]
            firings += [fired_rule(index, "coarticulation", rule.line) for rule in resolved.rules]
            lengths = phase_lengths(packed.ms, edges[index + 1] - edges[index])
            times = [frame * STEP_S for frame in accumulate(lengths, initial=edges[index])]
            for name, (start_s, end_s) in zip(packed.names, pairwise(times), strict=True):
                segments.append(PhaseSpan(index, ".".join(filter(None, name)), start_s, end_s))
            names += packed.names
        formants = len(FORMANT_GROUPS)
        tiers = ((_holding_formants(names), slice(formants)), (range(len(names)), slice(formants, None)))
        for indices, groups in tiers:
            for left, right in pairwise(indices):
                rows = self.tables.transitions_between(names[left], names[right])[groups]
                firings += [fired_rule(segments[right].phone, "transition", row.line) for row in rows if row]
        in_order = sorted(dict.fromkeys(firings), key=lambda firing: firing.phone)
        return FrameExplanation(frames, tuple(segments), tuple(in_order))

    def _draw_formants(
        self,
        values: Floats,
        utterance: Utterance,
        names: list[PhaseName],
        edges: Int64s,
        targets: Floats,
        joins: Floats,
    ) -> None:
        """Fill in F1 to F4, given the phases that have formants of their own."""
        _draw_tracks(values, _FORMANT_TIER, edges, targets, joins)

    def _joins(self, names: list[PhaseName]) -> Floats:
        """Return (boundaries, GROUPS, 4): the `Join` of each group from each of `names` to the next."""
        packed = b"".join(map(self._join, names, names[1:]))
        return np.frombuffer(packed, np.float32).reshape(-1, len(GROUPS), len(JUMP))

    def _pack_join(self, left: PhaseName, right: PhaseName) -> bytes:
        joins = [row.join if row else JUMP for row in self.tables.transitions_between(left, right)]
        return array("f", chain.from_iterable(joins)).tobytes()

    def _find_packed(self, context: tuple[str, str, str, bool, bool, bool]) -> _PackedPhone:
        if not self.tables.phones.issuperset(context[:3]):
            unknown = next(symbol for symbol in context[:3] if symbol not in self.tables.phones)
            raise RomvoxError(f"the formant tables have no phone {unknown!r}")
        key = self.tables.cache_key(context)
        if key not in self._packed_by_key:  # a language has few enough of these to keep them all
            self._packed_by_key[key] = self._pack(PhoneContext(*context))
        return self._packed_by_key[key]

    def _pack(self, context: PhoneContext) -> _PackedPhone:
        resolved = self.tables.resolve(context)
        packed = b""
        for target in resolved.phases:
            row = _DEFAULTS[:]
            for name, value in target.values.items():
                row[ROWS[name]] = value
            for index in range(SOURCES.start, SOURCES.stop):
                row[index] = row[index] and 10 ** ((row[index] - FULL_DB) / 20)
            packed += row.tobytes()
        names = [(resolved.name, target.phase) for target in resolved.phases]
        return _PackedPhone(names, tuple([target.ms for target in resolved.phases]), packed)


def _contexts(utterance: Utterance) -> Iterator[tuple[str, str, str, bool, bool, bool]]:
    """Return the fields of each phone's `PhoneContext`, as plain tuples, which are far quicker to make."""
    symbols = [PAUSE, *[phone.symbol for phone in utterance.phones], PAUSE]
    words = [-1, *[phone.word for phone in utterance.phones], -1]
    stresses, breaks = [phone.stressed for phone in utterance.phones], list(map(ne, words, words[1:]))
    return zip(symbols, symbols[1:], symbols[2:], stresses, breaks, breaks[1:], strict=False)


def _holding_formants(names: list[PhaseName]) -> list[int]:
    """Return the segments that have formant targets of their own."""
    return [index for index, name in enumerate(names) if name[1] not in OPENING] or [0]


def _describe(inference: FuzzyInference) -> str:
    system, values, output = inference
    inputs = ", ".join(f"{name} = {value:g}" for name, value in zip(system.inputs, values, strict=True))
    truths = enumerate(system.truths(values), 1)
    rules = ", ".join(f"rule {number} ({truth:.2f})" for number, truth in truths if truth)
    return f"{system.name}: {inputs}; {rules} -> {system.output} = {output:.0f}"


def draw_tracks(out: Floats, groups: Int64s, edges: Int64s, targets: Floats, joins: Floats) -> None:
    """Fill each row of `out`, (parameters, frames), whose group is not -1. `_controller.pyx` compiles this.

    Segment `s` covers the frames from `edges[s]` to `edges[s + 1]` and aims at `targets[s]`.
    `joins[s, group]` leads on to the next: each side's share of the way, and its length in frames.
    A track is quickest at a boundary and settles along a parabola. In a short segment the two
    transitions overlap, and it falls short of its target.
    """
    rows = np.flatnonzero(groups >= 0)
    for s in range(len(targets)):
        length = edges[s + 1] - edges[s]
        since = np.arange(length) + 0.5
        track = np.repeat(targets[s, rows, None].astype(np.float64), length, axis=1)
        for other, join, side, distance in ((s - 1, s - 1, 2, since), (s + 1, s, 0, length - since)):
            if length and 0 <= other < len(targets):
                share, frames = joins[join, groups[rows], side : side + 2].T
                left = 1 - distance / np.clip(frames, 1e-3, length)[:, None]
                pull = share * (targets[other, rows] - targets[s, rows])
                track += pull[:, None] * np.maximum(left, 0) ** 2
        out[rows, edges[s] : edges[s + 1]] = track


_draw_tracks = compiled("romvox.formant.rules._controller", draw_tracks)
