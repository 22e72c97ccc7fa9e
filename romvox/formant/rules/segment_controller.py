"""A rule controller that draws each segment's formants alone, and then concatenates the segments."""

import dataclasses
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from romvox.compiled import compiled
from romvox.formant.control import Explanation, Firing
from romvox.formant.klatt.frames import Floats, span
from romvox.formant.rules import concatenation
from romvox.formant.rules.concatenation import Method
from romvox.formant.rules.controller import OPENING, Name, RuleController, firing_of
from romvox.formant.rules.language import Tables
from romvox.formant.rules.segments import CV, Case, Thesaurus, Unit, V
from romvox.formant.rules.transitions import FORMANT_GROUPS
from romvox.utterance import Utterance

_smooth = compiled("romvox.formant.rules._concatenation", concatenation.smooth)
_TRACKS = span("F1", "F4")
_GROUPS = [group for group, names in enumerate(FORMANT_GROUPS.values()) for _ in names]  # of each track


class SegmentController(RuleController):
    """Where no case applies, as at a pause or between two consonants, `transitions.txt` makes the join."""

    def __init__(self, tables: Tables, thesaurus: Thesaurus) -> None:
        super().__init__(tables)
        self.thesaurus = thesaurus
        # The first phase of each phone that has formants of its own.
        self._openers = {
            (name, next((phase for phase in entry.phases if phase not in OPENING), ""))
            for name, entry in tables.entries.items()
        }

    def explain(self, utterance: Utterance) -> Explanation:
        explanation = super().explain(utterance)
        symbols = [phone.symbol for phone in utterance.phones]
        firings = list(explanation.firings)
        for left, right, case, method in self._boundaries(utterance):
            rule = firing_of(right.start, "concatenation", case.line)
            names = " + ".join("".join(symbols[unit.start : unit.end]) for unit in (left, right))
            note = ", the third of three vowels" if method is Method.THIRD_VOWEL else ""
            firings.append(Firing(rule.phone, rule.kind, f"{names}: {rule.text}{note}", rule.origin))
        return dataclasses.replace(explanation, firings=tuple(sorted(firings, key=lambda f: f.phone)))

    def _boundaries(self, utterance: Utterance) -> Iterator[tuple[Unit, Unit, Case, Method]]:
        follows_vowel = False
        for left, right in pairwise(self.thesaurus.divide([phone.symbol for phone in utterance.phones])):
            if case := self.thesaurus.case(left.kind, right.kind):
                is_third = follows_vowel and right.kind == V
                yield left, right, case, Method.THIRD_VOWEL if is_third else case.method
            follows_vowel = left.kind in (V, CV) and right.kind == V

    def _draw_formants(
        self,
        values: Floats,
        utterance: Utterance,
        names: list[Name],
        edges: NDArray[np.int64],
        targets: Floats,
        joins: Floats,
    ) -> None:
        firsts = [index for index, name in enumerate(names) if name in self._openers] + [len(names)]
        boundaries = list(self._boundaries(utterance)) if len(firsts) == len(utterance.phones) + 1 else []
        if not boundaries:
            super()._draw_formants(values, utterance, names, edges, targets, joins)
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
        places[:, 1:] = edges[places[:, 1:]]
        ranges = np.array([case.ranges for _, _, case, _ in boundaries], np.float32)
        _smooth(values[_TRACKS], places, ranges, shares)
