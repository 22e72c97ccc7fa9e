"""Concatenation of formant segments (Yiourgalis et al.).

`segments.txt` lists a language's C, V, CV and CCV segments. Each one's formant contours are drawn alone,
moved to its own if `contours.txt` has them, and then smoothed where two segments meet, by a method that
depends on their kinds. The names conc1, conc2, dif1, aveder, Fa and Fc are the paper's.
"""

import dataclasses
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from romvox.compiled import compiled
from romvox.dsp.arrays import Floats, Int64s
from romvox.engine import Cues, Performance
from romvox.formant.control import FiredRule, FrameExplanation, fired_rule, phone_edges
from romvox.formant.klatt.frames import span
from romvox.formant.rules.contours import LEAD_FRAMES, Segment, SegmentData, contour_offsets, parse_contours
from romvox.formant.rules.controller import OPENING, RuleController
from romvox.formant.rules.tables import FORMANT_GROUPS, RuleTables
from romvox.formant.tables import PhaseName, duration_frames
from romvox.io.tables import Line
from romvox.phones import PAUSE, SOUNDS, VOWELS, Manner
from romvox.utterance import Utterance

REACH = 0.6  # the most of a phone that smoothing may take, so that its target is still approached
LEVEL_HZ = 1.0  # a contour that moves less in a frame has a derivative of zero
_TRACKS = span("F1", "F4")
_GROUPS = [group for group, names in enumerate(FORMANT_GROUPS.values()) for _ in names]  # of each track


class Smoothing(IntEnum):
    """How a boundary is smoothed, with the paper's numbers for the cases."""

    LINEAR = 0  # cases 1 and 2
    THIRD_VOWEL = 1  # the same, when the first vowel has been joined to one before it
    SETTLED = 2  # cases 4 and 5
    FILTERED = 3  # cases 3, 6 and 7


LONGEST = 3  # phones in a segment
V, SEMIVOWEL, CV, C = "V", "Semivowel", "CV", "C"  # a CCV segment joins as a CV does
# In the paper's order.
CASES = {
    (V, V): Smoothing.LINEAR,
    (V, SEMIVOWEL): Smoothing.LINEAR,
    (V, CV): Smoothing.FILTERED,
    (CV, V): Smoothing.SETTLED,
    (CV, SEMIVOWEL): Smoothing.SETTLED,
    (SEMIVOWEL, CV): Smoothing.FILTERED,
    (CV, CV): Smoothing.FILTERED,
}
_SEMIVOWELS = (Manner.GLIDE, Manner.LIQUID, Manner.NASAL)


class BoundaryCase(NamedTuple):
    """A `join` row of the table: how two kinds of segment are joined."""

    line: Line
    method: Smoothing
    ranges: tuple[float, float, float]  # conc1 and conc2 in frames, and their growth for a hertz of dif1


class SegmentSpan(NamedTuple):
    """A segment in an utterance."""

    start: int  # index of its first phone
    end: int
    kind: str  # V, SEMIVOWEL, CV, C, or PAUSE


class Thesaurus:
    """The segments and cases in the `lines` of `segments.txt`, for a language that has `phones`.

    The segments' contours come from the language's targets, coarticulation rules and transitions, until
    `add_contours` gives them their own.
    """

    def __init__(self, lines: Iterable[Line], phones: Collection[str]) -> None:
        self.segments: set[tuple[str, ...]] = set()
        self.cases: dict[tuple[str, str], BoundaryCase] = {}
        for line in lines:
            if line.words[0] == "join":
                self._add_case(line)
            else:
                self._add_segments(line, phones)
        self._kinds = {phone: _kind(phone) for phone in phones}
        self.data: dict[Segment, SegmentData] = {}
        self._rules: dict[Segment, RuleController] = {}
        self._offsets: dict[Segment, Floats | None] = {}

    def add_contours(self, lines: Iterable[Line], tables: RuleTables) -> None:
        """Take in the `lines` of one folder's `contours.txt`. `tables` are those up to that folder."""
        rows = parse_contours(lines, self.segments)
        self.data |= rows
        self._rules |= dict.fromkeys(rows, RuleController(tables))
        self._offsets.clear()

    def offsets(self, segment: Segment) -> Floats | None:
        """Return the `contour_offsets` of a segment, or None if it has no contour of its own."""
        if segment not in self._offsets:
            contours_hz = self.data[segment].contours_hz if segment in self.data else None
            self._offsets[segment] = (
                contour_offsets(self._rules[segment], segment, contours_hz) if contours_hz else None
            )
        return self._offsets[segment]

    def timed(self, cues: Cues) -> Performance:
        """A `Speaker.performer` that gives each segment its own lengths, and keeps the rules' pitch."""
        factors = [1.0] * len(cues.symbols)
        for start, end, _ in self.divide(cues.symbols):
            if (own := self.data.get(tuple(cues.symbols[start:end]))) and own.lengths:
                factors[start:end] = own.lengths
        halves_s = np.round(cues.durations_s * factors, 3) / 2  # whole milliseconds, as the rules give
        return Performance(np.column_stack([halves_s, halves_s]), cues.log_pitch, 0, [])

    def _add_case(self, line: Line) -> None:
        left, _, right = line.words[1].partition("-") if len(line.words) == 5 else ("", "", "")
        if (left, right) not in CASES:
            raise line.error(
                f"expected: join CASE MS MS MS, with a case of {', '.join(map('-'.join, CASES))}"
            )
        conc1, conc2, growth = (duration_frames(line, word) for word in line.words[2:])
        self.cases[left, right] = BoundaryCase(line, CASES[left, right], (conc1, conc2, growth / 1000))

    def _add_segments(self, line: Line, phones: Collection[str]) -> None:
        kind, *names = line.words
        if kind not in ("C", "V", "CV", "CCV"):
            raise line.error("expected C, V, CV, CCV or join")
        for name in names:
            segment = tuple(name.split("-"))
            for phone in segment:
                if phone not in phones or phone == PAUSE:
                    raise line.error(f"the formant tables have no phone {phone!r}")
            if "".join("V" if phone in VOWELS else "C" for phone in segment) != kind:
                raise line.error(f"{name} is not of the type {kind}")
            self.segments.add(segment)

    def divide(self, symbols: Sequence[str]) -> list[SegmentSpan]:
        """Return the longest segment at each place in `symbols`, across words. A phone in none is alone."""
        phones, units, start = tuple(symbols), [], 0
        while start < len(phones):
            end = min(start + LONGEST, len(phones))
            while end > start + 1 and phones[start:end] not in self.segments:
                end -= 1
            units.append(
                SegmentSpan(start, end, CV if end > start + 1 else self._kinds.get(phones[start], C))
            )
            start = end
        return units

    def case(self, left: str, right: str) -> BoundaryCase | None:
        """Return the case for a segment of the kind `left` before one of the kind `right`, if any.

        The paper has no case for a lone obstruent, so it is approached as that of a CV is.
        """
        return self.cases.get((left, CV if right == C else right))


def _kind(phone: str) -> str:
    manner = SOUNDS[phone].manner
    return PAUSE if phone == PAUSE else V if phone in VOWELS else SEMIVOWEL if manner in _SEMIVOWELS else C


class SegmentController(RuleController):
    """A rule controller that draws each segment's formants alone, and then concatenates the segments.

    Where no case applies, as at a pause or between two consonants, `transitions.txt` makes the join.
    """

    def __init__(self, tables: RuleTables, thesaurus: Thesaurus) -> None:
        super().__init__(tables)
        self.thesaurus = thesaurus
        if any(own.lengths for own in thesaurus.data.values()):
            self.performer = thesaurus.timed
        # The first phase of each phone that has formants of its own.
        self._openers = {
            (name, next((phase for phase in own.phases if phase not in OPENING), ""))
            for name, own in tables.targets.items()
        }

    def explain(self, utterance: Utterance) -> FrameExplanation:
        explanation = super().explain(utterance)
        symbols = [phone.symbol for phone in utterance.phones]
        firings = list(explanation.firings)
        units = self.thesaurus.divide(symbols)
        for start, end, _ in units:
            if own := self.thesaurus.data.get(tuple(symbols[start:end])):
                firings.append(fired_rule(end - 1, "segment", own.line))
        for left, right, case, method in self._boundaries(units):
            rule = fired_rule(right.start, "concatenation", case.line)
            names = " + ".join("".join(symbols[unit.start : unit.end]) for unit in (left, right))
            note = ", the third of three vowels" if method is Smoothing.THIRD_VOWEL else ""
            firings.append(FiredRule(rule.phone, rule.kind, f"{names}: {rule.text}{note}", rule.origin))
        return dataclasses.replace(explanation, firings=tuple(sorted(firings, key=lambda f: f.phone)))

    def _boundaries(
        self, units: list[SegmentSpan]
    ) -> Iterator[tuple[SegmentSpan, SegmentSpan, BoundaryCase, Smoothing]]:
        follows_vowel = False
        for left, right in pairwise(units):
            if case := self.thesaurus.case(left.kind, right.kind):
                is_third = follows_vowel and right.kind == V
                yield left, right, case, Smoothing.THIRD_VOWEL if is_third else case.method
            follows_vowel = left.kind in (V, CV) and right.kind == V

    def _draw_formants(
        self,
        values: Floats,
        utterance: Utterance,
        names: list[PhaseName],
        edges: Int64s,
        targets: Floats,
        joins: Floats,
    ) -> None:
        firsts = [index for index, name in enumerate(names) if name in self._openers] + [len(names)]
        symbols = tuple([phone.symbol for phone in utterance.phones])
        units = self.thesaurus.divide(symbols)
        boundaries = list(self._boundaries(units)) if len(firsts) == len(utterance.phones) + 1 else []
        if not boundaries:
            super()._draw_formants(values, utterance, names, edges, targets, joins)
            self._add_contours(values[_TRACKS], utterance, symbols, units)
            return
        places = np.array(
            [
                (method, (at := firsts[right.start]) - 1, at, at + 1, firsts[right.end])
                for _, right, _, method in boundaries
            ],
            np.int64,
        )
        cut = places[:, 1].copy()
        shares = np.ascontiguousarray(joins[cut][:, _GROUPS, ::2])
        abutted = joins.copy()
        abutted[cut] = 0
        super()._draw_formants(values, utterance, names, edges, targets, abutted)
        self._add_contours(values[_TRACKS], utterance, symbols, units)
        places[:, 1:] = edges[places[:, 1:]]
        ranges = np.array([case.ranges for _, _, case, _ in boundaries], np.float32)
        _smooth(values[_TRACKS], places, ranges, shares)

    def _add_contours(
        self, tracks: Floats, utterance: Utterance, symbols: Segment, units: list[SegmentSpan]
    ) -> None:
        """Move the `tracks` of each segment that has a contour of its own, without leaving its frames."""
        if not self.thesaurus.data:
            return
        edges = phone_edges(utterance)
        for start, end, _ in units:
            if (offsets := self.thesaurus.offsets(symbols[start:end])) is not None:
                origin = edges[end - 1] - LEAD_FRAMES
                first, last = max(origin, edges[start]), min(origin + offsets.shape[1], edges[end])
                tracks[:, first:last] += offsets[:, first - origin : last - origin]


def smooth(tracks: Floats, places: Int64s, ranges: Floats, shares: Floats) -> None:
    """Smooth each row of `tracks`, (formants, frames), in place. `_concatenation.pyx` compiles this.

    Boundaries are taken from left to right, so each finds the one before it already smoothed.
    A row of `places` is a `Smoothing` and four frames: the start of the phone before the boundary, the
    boundary, the end of the phone after it and the end of that phone's segment. `ranges` holds conc1
    and conc2 in frames, and what each gains for a hertz of dif1. `shares[boundary, track]` says how
    far each side has gone towards the other at the boundary, which places Fc.
    """
    for (method, first, edge, last, end), (left, right, growth), pairs in zip(
        places.tolist(), ranges.tolist(), shares.tolist(), strict=True
    ):
        if first == edge or edge == last:
            continue
        for track, (left_share, right_share) in zip(tracks, pairs, strict=True):
            room = int(REACH * (edge - first))
            dif1 = abs(float(track[edge] - track[edge - 1]))
            if method == Smoothing.THIRD_VOWEL:
                room = (edge - first) // 2
                dif1 = abs(float(track[edge] - track[edge - 1 - room]))
            elif method == Smoothing.SETTLED:
                room = min(room, max(edge - 1 - _first_level(track, first, edge), (edge - first) // 3))
            conc1 = min(int(left + growth * dif1 + 0.5), room)
            conc2 = min(int(right + growth * dif1 + 0.5), int(REACH * (last - edge)))
            if method == Smoothing.FILTERED:
                _hand_over(track, edge, end, conc1, min(conc2, conc1), left_share, right_share)
            else:
                start, stop = edge - conc1 - 1, edge + conc2
                track[start : stop + 1] = np.linspace(track[start], track[stop], stop - start + 1)


def _first_level(track: Floats, first: int, edge: int) -> int:
    """Where the vowel has finished its transition from the consonant: Fa of cases 4 and 5."""
    level = np.flatnonzero(np.abs(np.diff(track[first:edge])) < LEVEL_HZ)
    return first + int(level[0]) if len(level) else edge - 1


def _hand_over(
    track: Floats, edge: int, end: int, conc1: int, conc2: int, left_share: float, right_share: float
) -> None:
    """A straight line from Fa to Fc, and then equation 1, which hands over to the consonant's contour."""
    before, after, start = float(track[edge - 1]), float(track[edge]), edge - conc1 - 1
    f_a, f_c = float(track[start]), before + left_share * (after - before)
    aveder0 = abs(f_c - f_a) / (conc1 + 1) + LEVEL_HZ
    aveder1 = float(np.abs(np.diff(track[edge:end])).sum()) / (end - edge) + LEVEL_HZ
    track[start:edge] = np.linspace(f_a, f_c, conc1 + 2)[:-1]
    carried = after + right_share * (before - after)  # Fc again, unless the table asks for a jump
    sample = np.arange(conc2)
    first_weight, second_weight = (conc1 - sample) * aveder0, (sample + 1) ** 1.5 * aveder1
    own = track[edge : edge + conc2]
    own[:] = (carried * first_weight + own * second_weight) / (first_weight + second_weight)


_smooth = compiled("romvox.formant.rules._concatenation", smooth)
