"""`contours.txt`: the formant contours and the lengths that segments hold as their own (Yiourgalis et al.).

A contour is kept as its distance from what the tables draw for the segment alone. So coarticulation rules,
and the targets and transitions of later folders, still move it.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from romvox.dsp.arrays import Doubles, Floats
from romvox.formant.klatt.frames import FORMANTS, STEP_S
from romvox.formant.rules.controller import RuleController
from romvox.formant.tables import parameter_value
from romvox.io.tables import Line
from romvox.utterance import Phone, Utterance

TRACKS = FORMANTS[:4]
FIRST_S, EVERY_S = 0.01, 0.02  # where a contour's values lie in the segment's last phone
MAX_VALUES = 25
LEAD_FRAMES = 6  # of the consonant, in which the formants set out for the contour's first value
RETURN_S = 0.04  # after its last value, until the formant is back on the tables' track
LENGTHS = (25, 400)  # in per cent
ALONE_S = 0.6  # for each phone of a segment that is drawn alone: longer than any contour

Segment = tuple[str, ...]


class SegmentData(NamedTuple):
    """A row of the table."""

    line: Line
    lengths: tuple[float, ...]  # a factor on each phone's duration, or none
    contours_hz: dict[str, list[float]]  # by formant


def parse_contours(lines: Iterable[Line], segments: Collection[Segment]) -> dict[Segment, SegmentData]:
    """Return the rows `SEGMENT [length PERCENT...] [F1 HZ...]...`. A later row replaces an earlier one."""
    rows = {}
    for line in lines:
        name, *words = line.words
        if (segment := tuple(name.split("-"))) not in segments:
            raise line.error(f"segments.txt has no segment {name!r}")
        cells: dict[str, list[float]] = {}
        key = ""
        for word in words:
            if word in cells:
                raise line.error(f"{word} is given twice")
            if word in ("length", *TRACKS):
                cells[key := word] = []
            elif not key:
                raise line.error(f"expected length or one of {', '.join(TRACKS)} after {name}, not {word!r}")
            elif key == "length":
                cells[key].append(line.number(word, "a length in per cent", *LENGTHS) / 100)
            else:
                cells[key].append(parameter_value(line, word, key))
        lengths = cells.pop("length", None)
        if lengths is not None and len(lengths) != len(segment):
            raise line.error(f"length needs one value for each phone of {name}")
        for key, values in cells.items():
            if not 1 <= len(values) <= MAX_VALUES:
                raise line.error(f"{key} needs from 1 to {MAX_VALUES} values")
        rows[segment] = SegmentData(line, tuple(lengths or ()), cells)
    return rows


def contour_times_s(count: int) -> Doubles:
    """Return when each of `count` values of a contour is due, from the start of the segment's last phone."""
    return FIRST_S + EVERY_S * np.arange(count)


def drawn_alone(rules: RuleController, segment: Segment, times_s: Doubles) -> Doubles:
    """Return (TRACKS, times) in Hz: what `rules` draw for a stressed `segment`, within its last phone."""
    frames = rules.frames(Utterance("", tuple(Phone(symbol, ALONE_S, True, 0) for symbol in segment), ()))
    start_s = ALONE_S * (len(segment) - 1)
    return np.array([np.interp(start_s + times_s, frames.times_s, frames[name]) for name in TRACKS])


def contour_offsets(
    rules: RuleController, segment: Segment, contours_hz: Mapping[str, Sequence[float]]
) -> Floats:
    """Return the (TRACKS, frames) to add to the tracks of `rules`, from LEAD_FRAMES before the last phone."""
    times_s = contour_times_s(max(map(len, contours_hz.values())))
    drawn = drawn_alone(rules, segment, times_s)
    frames_s = (np.arange(-LEAD_FRAMES, round((times_s[-1] + RETURN_S) / STEP_S)) + 0.5) * STEP_S
    offsets = np.zeros((len(TRACKS), len(frames_s)), np.float32)
    for name, values in contours_hz.items():
        row, own_s = TRACKS.index(name), times_s[: len(values)]
        knots_s = [-LEAD_FRAMES * STEP_S, *own_s, own_s[-1] + RETURN_S]
        offsets[row] = np.interp(frames_s, knots_s, [0, *(values - drawn[row, : len(values)]), 0])
    return offsets
