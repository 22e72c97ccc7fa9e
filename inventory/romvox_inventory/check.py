"""What must hold of a voice. The compiled loops rely on it, and check no index themselves."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from romvox_inventory import schema
from romvox_inventory.decomposition import Decomposition, Pieces
from romvox_inventory.errors import RomvoxError
from romvox_inventory.voice import FIRST_HALF, SECOND_HALF, Voice

# Each is what must hold, and whether it does. Later ones may assume the earlier.
Conditions = Iterator[tuple[str, object]]
LARGE = 1e4  # no scale, cost, feature or weight comes near this


def check_voice(voice: Voice, name: str) -> None:
    """Raise `RomvoxError` for the first thing that is wrong with `voice`."""
    for conditions in (_description(voice), _speech(voice.speech), _units(voice)):
        for requirement, holds in conditions:
            if not holds:
                raise RomvoxError(f"{name}: not a valid voice: {requirement}")


def _within(values: NDArray[Any], low: float, high: float) -> bool:
    return not values.size or bool(low <= values.min() and values.max() <= high)


def _description(voice: Voice) -> Conditions:
    low, high = schema.MIN_SAMPLE_RATE, schema.MAX_SAMPLE_RATE
    yield f"the sample rate must be from {low} to {high} Hz", low <= voice.sample_rate <= high
    yield "f0_hz must be a pitch of speech", schema.MIN_F0_HZ <= voice.f0_hz <= schema.MAX_F0_HZ
    yield f"there must be 2 to {schema.MAX_PHONES} phones", 2 <= len(voice.phones) <= schema.MAX_PHONES
    yield "phones must be distinct", len(set(voice.phones)) == len(voice.phones)
    yield "phones must include the pause, _", "_" in voice.phones
    yield (
        "duration weights must be numbers",
        all(isinstance(weight, int | float) and abs(weight) < LARGE for weight in voice.durations.values()),
    )
    shapes = {name: values.ndim for name, values in voice.front_end.items()}
    yield (
        "front_end must hold its five rows of numbers",
        shapes in ({}, dict.fromkeys(schema.FRONT_END_COLUMNS, 1)),
    )
    yield "there are too many learned arrays", len(voice.learned) <= schema.MAX_LEARNED_ARRAYS
    for name, values in voice.learned.items():
        yield "a learned array must be named in letters, digits and _", name.isascii() and name.isidentifier()
        yield f"learned/{name} is out of range", values.ndim > 0 and _within(values, -LARGE, LARGE)


def _speech(speech: Decomposition) -> Conditions:
    rate, count = speech.sample_rate, speech.closures.size
    yield "the timeline's length is out of range", 0 < speech.length < schema.MAX_BYTES
    yield "there must be glottal cycles", count > 0
    for name in schema.CYCLE_COLUMNS:
        yield f"cycles/{name} must have one value a cycle", getattr(speech, name).shape == (count,)
    yield "cycles/closures must lie on the timeline", _within(speech.closures, -rate, speech.length + rate)
    yield "cycles/closures must increase", (np.diff(speech.closures) > 0).all()
    yield "cycles/stretches must not decrease", (speech.stretches[1:] >= speech.stretches[:-1]).all()
    yield (
        "cycles/periods must be pitch periods",
        _within(speech.periods, rate / schema.MAX_F0_HZ, rate / schema.MIN_F0_HZ),
    )
    for name in schema.PIECE_GROUPS:
        yield from _pieces(name, getattr(speech, name), speech)
    yield "there must be one response a cycle", len(speech.responses) == count
    longest = schema.MAX_RESPONSE_S * rate
    yield "a response is too long", _within(np.diff(speech.responses.offsets), 0, longest)
    yield (
        "a response must start near its closure",
        _within(speech.closures - speech.responses.starts, -longest, longest),
    )
    ends = speech.remainder.starts + np.diff(speech.remainder.offsets)
    yield "pieces of the remainder must not overlap", (ends[:-1] <= speech.remainder.starts[1:]).all()


def _pieces(name: str, pieces: Pieces, speech: Decomposition) -> Conditions:
    count, offsets, rate = pieces.starts.size, pieces.offsets, speech.sample_rate
    shapes = pieces.samples.ndim, offsets.shape, pieces.starts.shape, pieces.scales.shape
    yield f"the arrays of {name} must agree in length", shapes == (1, (count + 1,), (count,), (count,))
    yield (
        f"{name}/offsets must rise from 0 to the number of samples",
        offsets[0] == 0 and offsets[-1] == len(pieces.samples) and (offsets[1:] >= offsets[:-1]).all(),
    )
    yield f"{name}/starts must lie on the timeline", _within(pieces.starts, -rate, speech.length + rate)
    yield f"{name}/starts must not decrease", (np.diff(pieces.starts) >= 0).all()
    yield f"{name}/scales are out of range", _within(pieces.scales, -LARGE, LARGE)


def _units(voice: Voice) -> Conditions:
    units, count = voice.units, voice.units.phone.size
    for name in schema.UNIT_COLUMNS:
        shape = getattr(units, name).shape
        widths = {
            "edges": (2, shape[-1]),
            "edge_f0_hz": (2,),
            "edge_db": (2,),
            "position": (schema.POSITIONS,),
        }
        yield f"units/{name} must have one row a unit", shape == (count, *widths.get(name, ()))
    yield "units/edges has the wrong width", 1 <= units.edges.shape[2] <= schema.MAX_EDGE_FEATURES
    last_phone = len(voice.phones) - 1
    ranges = {
        "phone": (0, last_phone),
        "half": (FIRST_HALF, SECOND_HALF),
        "before": (0, last_phone),
        "after": (0, last_phone),
        "stressed": (0, 1),
        "start": (0, voice.speech.length),
        "end": (0, voice.speech.length),
        "f0_hz": (0, schema.MAX_F0_HZ),
        "cost": (0, LARGE),
        "edges": (-LARGE, LARGE),
        "recording": (0, len(voice.recordings) - 1),
        "recording_start_s": (0, LARGE),
        "edge_f0_hz": (0, schema.MAX_F0_HZ),
        "edge_db": (-LARGE, LARGE),
        "position": (0, 127),
    }
    for name, (low, high) in ranges.items():
        yield f"units/{name} is out of range", _within(getattr(units, name), low, high)
    longest = schema.MAX_UNIT_S * voice.sample_rate
    yield "a unit is empty or too long", _within(units.end - units.start, 1, longest)
    yield "units must be in timeline order", (units.start[1:] >= units.end[:-1]).all()
    recorded = {voice.phones[number] for number in np.flatnonzero(np.bincount(units.phone))}
    yield "every phone but the pause must have a unit", recorded >= set(voice.phones) - {"_"}
