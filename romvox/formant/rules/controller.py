"""Lay a language's targets out in time and join them into frames."""

from array import array
from collections.abc import Hashable, Iterator
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from operator import ne, sub
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled
from romvox.errors import RomvoxError
from romvox.formant.control import Explanation, Firing, Segment, phone_edges
from romvox.formant.klatt.frames import (
    DEFAULTS,
    FULL_DB,
    HIGHS,
    LOWS,
    ROWS,
    STEP_S,
    Floats,
    Frames,
    level,
    span,
)
from romvox.formant.rules import tracks
from romvox.formant.rules.coarticulation import Context
from romvox.formant.rules.language import Inference, Tables
from romvox.formant.rules.lines import Line
from romvox.formant.rules.transitions import FORMANT_GROUPS, GROUPS, JUMP
from romvox.phones import PAUSE
from romvox.utterance import Utterance

_draw = compiled("romvox.formant.rules._tracks", tracks.draw)

# A stop's mouth is already opening in these phases, so their formants belong to the next phone.
OPENING = ("burst", "release")
MAX_TIMED = 0.7  # timed phases are shortened to leave the others the rest of a brief phone
CACHED_CONTEXTS = 20_000
SOURCES = span("AV", "AF")  # these move as amplitudes: a ramp in dB from silence would be a step

_GROUP_OF = {name: index for index, group in enumerate(GROUPS.values()) for name in group}
_ALL_GROUPS = np.array([_GROUP_OF.get(name, 0) for name in ROWS], np.int64)
_FORMANT_TIER = np.where(len(FORMANT_GROUPS) > _ALL_GROUPS, _ALL_GROUPS, -1)
_SOURCE_TIER = np.where(_FORMANT_TIER < 0, _ALL_GROUPS, -1)
_DEFAULTS = array("f", DEFAULTS.tobytes())

Name = tuple[str, str]  # of a segment: its entry in the tables, and its phase


class _Shape(NamedTuple):
    """A phone in its context, packed for speed."""

    names: list[Name]
    ms: tuple[float, ...]
    targets: bytes  # float32, a row of all parameters for each phase


class RuleController:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._shapes: dict[Hashable, _Shape] = {}
        self._shape = lru_cache(CACHED_CONTEXTS)(self._find_shape)
        self._join = lru_cache(CACHED_CONTEXTS)(self._pack_join)

    @property
    def phones(self) -> frozenset[str]:
        return self.tables.phones

    def frames(self, utterance: Utterance) -> Frames:
        if not utterance.phones:
            return Frames.steady(0)
        phone_names, ms, rows = zip(*map(self._shape, _contexts(utterance)), strict=True)
        names: list[Name] = list(chain.from_iterable(phone_names))
        starts = phone_edges(utterance)
        lengths = chain.from_iterable(map(share_out, ms, map(sub, starts[1:], starts)))
        edges = np.fromiter(accumulate(lengths, initial=0), np.int64, len(names) + 1)
        targets = np.frombuffer(b"".join(rows), np.float32).reshape(len(names), -1)
        values = np.empty((len(ROWS), edges[-1]), np.float32)
        _draw(values, _SOURCE_TIER, edges, targets, self._joins(names))

        kept = _holding_formants(names)
        edges = edges[[0, *[index + 1 for index in kept[:-1]], -1]]
        names = [names[index] for index in kept]
        self._draw_formants(values, utterance, names, edges, targets[kept], self._joins(names))
        values[SOURCES] = level(values[SOURCES])
        # Rounding can carry a track a hair past a target that lies on its limit.
        np.maximum(values, LOWS[:, None], out=values)
        np.minimum(values, HIGHS[:, None], out=values)
        return Frames(values)

    def explain(self, utterance: Utterance) -> Explanation:
        frames, edges = self.frames(utterance), phone_edges(utterance)
        segments, firings, names = [], [], []
        for index, context in enumerate(_contexts(utterance)):
            resolved, shape = self.tables.resolve(Context(*context)), self._shape(context)
            firings += [Firing(index, "fuzzy", _describe(inference)) for inference in resolved.inferences]
            firings += [firing_of(index, "coarticulation", rule.line) for rule in resolved.rules]
            lengths = share_out(shape.ms, edges[index + 1] - edges[index])
            times = [frame * STEP_S for frame in accumulate(lengths, initial=edges[index])]
            for name, (start_s, end_s) in zip(shape.names, pairwise(times), strict=True):
                segments.append(Segment(index, ".".join(filter(None, name)), start_s, end_s))
            names += shape.names
        formants = len(FORMANT_GROUPS)
        tiers = ((_holding_formants(names), slice(formants)), (range(len(names)), slice(formants, None)))
        for indices, groups in tiers:
            for left, right in pairwise(indices):
                rows = self.tables.joining(names[left], names[right])[groups]
                firings += [firing_of(segments[right].phone, "transition", row.line) for row in rows if row]
        in_order = sorted(dict.fromkeys(firings), key=lambda firing: firing.phone)
        return Explanation(frames, tuple(segments), tuple(in_order))

    def _draw_formants(
        self,
        values: Floats,
        utterance: Utterance,
        names: list[Name],
        edges: NDArray[np.int64],
        targets: Floats,
        joins: Floats,
    ) -> None:
        """Fill in F1 to F4, given the phases that have formants of their own."""
        _draw(values, _FORMANT_TIER, edges, targets, joins)

    def _joins(self, names: list[Name]) -> np.ndarray:
        packed = b"".join(map(self._join, names, names[1:]))
        return np.frombuffer(packed, np.float32).reshape(-1, len(GROUPS), len(JUMP))

    def _pack_join(self, left: Name, right: Name) -> bytes:
        joins = [row.join if row else JUMP for row in self.tables.joining(left, right)]
        return array("f", chain.from_iterable(joins)).tobytes()

    def _find_shape(self, context: tuple[str, str, str, bool, bool, bool]) -> _Shape:
        if not self.tables.phones.issuperset(context[:3]):
            unknown = next(symbol for symbol in context[:3] if symbol not in self.tables.phones)
            raise RomvoxError(f"the formant tables have no phone {unknown!r}")
        key = self.tables.essence(context)
        if key not in self._shapes:  # a language has few enough of these to keep them all
            self._shapes[key] = self._pack_shape(Context(*context))
        return self._shapes[key]

    def _pack_shape(self, context: Context) -> _Shape:
        resolved = self.tables.resolve(context)
        packed = b""
        for target in resolved.targets:
            row = _DEFAULTS[:]
            for name, value in target.values.items():
                row[ROWS[name]] = value
            for index in range(SOURCES.start, SOURCES.stop):
                row[index] = row[index] and 10 ** ((row[index] - FULL_DB) / 20)
            packed += row.tobytes()
        names = [(resolved.entry, target.phase) for target in resolved.targets]
        return _Shape(names, tuple([target.ms for target in resolved.targets]), packed)


def _contexts(utterance: Utterance) -> Iterator[tuple[str, str, str, bool, bool, bool]]:
    """Return the fields of each phone's `Context`, as plain tuples since these are far quicker to make."""
    symbols = [PAUSE, *[phone.symbol for phone in utterance.phones], PAUSE]
    words = [-1, *[phone.word for phone in utterance.phones], -1]
    stresses, breaks = [phone.stressed for phone in utterance.phones], list(map(ne, words, words[1:]))
    return zip(symbols, symbols[1:], symbols[2:], stresses, breaks, breaks[1:], strict=False)


def _holding_formants(names: list[Name]) -> list[int]:
    """Return the segments that have formant targets of their own."""
    return [index for index, name in enumerate(names) if name[1] not in OPENING] or [0]


@lru_cache(CACHED_CONTEXTS)
def share_out(ms: tuple[float, ...], frames: int) -> tuple[int, ...]:
    """Return how many of a phone's frames each of its phases gets."""
    timed, free = sum(ms) / 1000 / STEP_S, ms.count(0)
    taken = min(timed, MAX_TIMED * frames) if free else frames
    lengths = [taken * part / sum(ms) if part else (frames - taken) / free for part in ms]
    ends = [int(end + 0.4999) for end in accumulate(lengths, initial=0.0)]
    return tuple(end - start for start, end in pairwise(ends))


def firing_of(phone: int, kind: str, line: Line) -> Firing:
    return Firing(phone, kind, " ".join(line.words), "/".join(Path(line.origin).parts[-2:]))


def _describe(inference: Inference) -> str:
    system, values, output = inference
    inputs = ", ".join(f"{name} = {value:g}" for name, value in zip(system.inputs, values, strict=True))
    truths = enumerate(system.truths(values), 1)
    rules = ", ".join(f"rule {number} ({truth:.2f})" for number, truth in truths if truth)
    return f"{system.name}: {inputs}; {rules} -> {system.output} = {output:.0f}"
