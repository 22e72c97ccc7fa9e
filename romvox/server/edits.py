"""Change the duration or pitch of single phones in planned speech."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field

from romvox.utterance import Utterance

# The new pitch holds over this middle part of a phone, and is reached from its neighbours' middles.
HELD = (0.1, 0.9)
F0_RANGE_HZ = (30, 1500)


class Edit(BaseModel):
    model_config = ConfigDict(extra="forbid")

    duration_s: float | None = Field(None, ge=0.005, le=5)
    pitch: float = Field(1.0, ge=0.1, le=10)  # a factor, so that it suits two speakers at once


def edited(utterances: Iterable[Utterance], edits: Mapping[int, Edit]) -> Iterator[Utterance]:
    """Apply `edits`, whose keys count phones from the start of the first utterance."""
    first = 0
    for utterance in utterances:
        own = {
            index: edits[first + index] for index in range(len(utterance.phones)) if first + index in edits
        }
        first += len(utterance.phones)
        yield _retuned(_retimed(utterance, own), own) if own else utterance


def phone_bounds_s(utterance: Utterance) -> NDArray[np.float64]:
    return np.cumsum([0.0, *[phone.duration_s for phone in utterance.phones]])


def _retimed(utterance: Utterance, edits: Mapping[int, Edit]) -> Utterance:
    """Pitch points and marks keep their places within their phones."""
    phones = list(utterance.phones)
    for index, edit in edits.items():
        phones[index] = dataclasses.replace(
            phones[index], duration_s=edit.duration_s or phones[index].duration_s
        )
    result = dataclasses.replace(utterance, phones=tuple(phones))
    old, new = phone_bounds_s(utterance), phone_bounds_s(result)
    pitch = list(utterance.pitch)
    if pitch:  # pin the contour at the edited phones' edges, or a slope across one would move its neighbours
        edges_s = old[sorted({index + side for index in edits for side in (0, 1)})]
        pitch += zip(edges_s.tolist(), np.interp(edges_s, *np.array(pitch).T).tolist(), strict=True)
        pitch.sort(key=lambda point: point[0])
    return dataclasses.replace(
        result,
        pitch=tuple((float(np.interp(time_s, old, new)), f0_hz) for time_s, f0_hz in pitch),
        marks=tuple((float(np.interp(time_s, old, new)), name) for time_s, name in utterance.marks),
    )


def _retuned(utterance: Utterance, edits: Mapping[int, Edit]) -> Utterance:
    factors = {index: edit.pitch for index, edit in edits.items() if edit.pitch != 1}
    if not factors or not utterance.pitch:
        return utterance
    bounds = phone_bounds_s(utterance)
    knots = [
        (bounds[index] + share * phone.duration_s, factors.get(index, 1.0))
        for index, phone in enumerate(utterance.phones)
        if factors.keys() & {index - 1, index, index + 1}
        for share in (HELD if index in factors else (0.5,))
    ]
    contour, gains = np.array(utterance.pitch).T, np.array(knots).T
    times_s = np.union1d(contour[0], gains[0])
    f0_hz = (np.interp(times_s, *contour) * np.interp(times_s, *gains)).clip(*F0_RANGE_HZ)
    return dataclasses.replace(utterance, pitch=tuple(zip(times_s.tolist(), f0_hz.tolist(), strict=True)))
