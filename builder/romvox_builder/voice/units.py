"""Describe every recorded half as a unit, before any is cut out or left out."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from romvox.diphone.targets import positions
from romvox.dsp.arrays import Doubles, Floats, Indices, Mask
from romvox.dsp.spectra import cepstra, level_db
from romvox.phones import PAUSE, Manner, known_sounds
from romvox_builder.voice.measurement import PhoneTokens
from romvox_builder.voice.pruning import usable_halves
from romvox_inventory import schema
from romvox_inventory.decomposition import Decomposition, Pieces
from romvox_inventory.voice import Units

EDGE_CEPSTRA = 16  # that describe a unit's edge: more tell finer steps apart, and slow unit selection
EDGE_FLOOR_DB = -50.0  # a join between sounds quieter than this is not heard
EDGE_SCALE = 0.1  # join cost for a dB of difference
UNUSABLE_COST = 50.0  # of a half that will not be kept


def describe_units(
    tokens: PhoneTokens,
    phones: Sequence[str],
    word_edges: Mask,
    gains_db: Floats,
    costs: Doubles,
    sample_rate: int,
) -> Units:
    """Return two rows for each token, with the takes a second apart on a timeline that holds no sound.

    `word_edges` is as in `Cues`, `gains_db` is each token's equalisation, and `costs` are its grades.
    """
    spans = np.rint(tokens.times_s * sample_rate).astype(np.int64)
    lengths = np.zeros(tokens.take.max() + 1, np.int64)
    np.maximum.at(lengths, tokens.take, spans[:, 1, 1] + sample_rate)
    spans += (np.cumsum(lengths) - lengths)[tokens.take, None, None]
    edges_db = np.maximum(_equalised_edges_db(tokens, gains_db), EDGE_FLOOR_DB)
    by_token: dict[str, NDArray[Any]] = {
        "phone": tokens.phone,
        "before": tokens.before,
        "after": tokens.after,
        "stressed": tokens.stressed,
        "recording": tokens.take,
    }
    by_half = {
        "half": np.tile([0, 1], (len(tokens), 1)),
        "start": spans[..., 0],
        "end": spans[..., 1],
        "f0_hz": np.where(tokens.voiced >= 0.5, tokens.f0_hz, 0),
        "cost": np.where(usable_halves(tokens), costs, UNUSABLE_COST),
        "edges": EDGE_SCALE * cepstra(edges_db, EDGE_CEPSTRA),
        "recording_start_s": tokens.times_s[..., 0],
        "edge_f0_hz": tokens.edge_f0_hz,
        "edge_db": level_db(edges_db),
        "position": _positions(tokens, phones, word_edges),
    }
    columns = {name: np.repeat(values, 2) for name, values in by_token.items()}
    columns |= {name: values.reshape(-1, *values.shape[2:]) for name, values in by_half.items()}
    return Units(**{name: columns[name].astype(kind) for name, kind in schema.UNIT_COLUMNS.items()})


def no_speech(sample_rate: int) -> Decomposition:
    """Return the speech of a draft voice, whose units are chosen but never heard."""
    nothing = Pieces(
        np.zeros(0, np.int16), np.zeros(1, np.int64), np.zeros(0, np.int64), np.zeros(0, np.float32)
    )
    return Decomposition(sample_rate, 0, np.zeros(0), nothing.scales, np.zeros(0, np.int32), nothing, nothing)


def some_units(units: Units, rows: Indices | Mask) -> Units:
    """Return those `rows` of `units`."""
    return Units(*(getattr(units, field.name)[rows] for field in fields(Units)))


def without_unused_phones(phones: Sequence[str], units: Units) -> tuple[tuple[str, ...], Units]:
    """Return the `phones` that have a unit, and `units` renumbered to index those.

    As a neighbour, a phone that is left out counts as a pause.
    """
    kept = np.union1d(units.phone, [phones.index(PAUSE)])
    numbers = np.full(len(phones), np.searchsorted(kept, phones.index(PAUSE)), np.int16)
    numbers[kept] = np.arange(len(kept))
    renumbered = replace(
        units, phone=numbers[units.phone], before=numbers[units.before], after=numbers[units.after]
    )
    return tuple(phones[number] for number in kept), renumbered


def _positions(tokens: PhoneTokens, phones: Sequence[str], word_edges: Mask) -> NDArray[np.int8]:
    sounds = known_sounds(phones)
    vowel = np.array([symbol in sounds and sounds[symbol].manner is Manner.VOWEL for symbol in phones])
    takes = np.split(np.arange(len(tokens)), np.flatnonzero(np.diff(tokens.take)) + 1)
    pause = tokens.phone == phones.index(PAUSE)
    return np.concatenate([positions(vowel[tokens.phone[own]], pause[own], word_edges[own]) for own in takes])


def _equalised_edges_db(tokens: PhoneTokens, gains_db: Floats) -> Floats:
    """Return `tokens.edges_db` with the gains, which between two phones are halfway between theirs."""
    same_take = tokens.take[1:] == tokens.take[:-1]
    between = np.where(same_take[:, None], (gains_db[1:] - gains_db[:-1]) / 2, 0)
    edges_db = tokens.edges_db + gains_db[:, None, None]
    edges_db[1:, 0, 0] -= between
    edges_db[:-1, 1, 1] += between
    return edges_db
