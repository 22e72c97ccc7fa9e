"""What is asked of each half-phone: the features of units, and their prediction from a phrase's cues.

The prediction is a sum. It starts from the rule's pitch and duration, and adds what the speaker was
found to do in each of the phone's places, with that phone, and beside its two neighbours.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.arrays import Doubles, Floats, Int32s, Mask
from romvox.engine import PLACE_CODES, Cues
from romvox.errors import RomvoxError
from romvox_inventory.schema import POSITIONS
from romvox_inventory.voice import FIRST_HALF, SECOND_HALF, Units

CEPSTRA = 8  # that are predicted, the level among them: finer detail does not follow from the context
# The columns of a table of features. Lengths and pitches are natural logarithms, of seconds and of
# factors of the median. Those from LENGTH on are predicted.
COST, STRESS, TO_PAUSE, FROM_PAUSE, WORD_EDGE, LENGTH, START_PITCH, END_PITCH, LEVEL = range(9)
FEATURES = LEVEL + CEPSTRA
POSITION = slice(TO_PAUSE, LENGTH)
PITCH = slice(START_PITCH, LEVEL)
PREDICTED = slice(LENGTH, FEATURES)
FARTHEST_SYLLABLES = 2  # a pause that is further away no longer colours a sound
LARGEST_EFFECT = 1.5  # on a length or a pitch; no speaker's is larger


class Effects(NamedTuple):
    """What a speaker adds to the predicted features. The axes before the last end with the half."""

    mean: Floats  # (2, k)
    place: Floats  # (PLACE_CODES, 2, k)
    phone: Floats  # (phones, 2, 2, k) unstressed and stressed
    partner: Floats  # (phones, 2, k) of the neighbour across the diphone's boundary
    beyond: Floats  # (phones, 2, k) of the neighbour on the other side


def effect_shapes(phones: int) -> dict[str, tuple[int, ...]]:
    """Return the shape of each of `Effects`, for a voice with so many phones."""
    rows = (), (PLACE_CODES,), (phones, 2), (phones,), (phones,)
    return {name: (*row, 2, FEATURES - LENGTH) for name, row in zip(Effects._fields, rows, strict=True)}


def learned_array(learned: Mapping[str, Floats], name: str, shape: tuple[int, ...], voice: str) -> Floats:
    """Return one of a voice's `learned` arrays, or raise RomvoxError if it is not what it should be."""
    if name not in learned or learned[name].shape != shape:
        raise RomvoxError(f"{voice}: not a valid voice: learned/{name} is missing or of the wrong shape")
    return learned[name]


def unit_features(units: Units, sample_rate: int, f0_hz: float) -> Floats:
    """Return the (FEATURES, units) features of `units`, whose speaker has the median pitch `f0_hz`."""
    features = np.zeros((FEATURES, len(units)), np.float32)
    features[COST], features[STRESS], features[POSITION] = units.cost, units.stressed, units.position.T
    features[LENGTH] = np.log(np.maximum(units.end - units.start, 1) / sample_rate)
    features[PITCH] = np.log(np.where(units.edge_f0_hz > 0, units.edge_f0_hz / f0_hz, 1)).T
    spectra = (units.edges[:, 0, :CEPSTRA] + units.edges[:, 1, :CEPSTRA]).T / 2
    features[LEVEL : LEVEL + len(spectra)] = spectra
    return features


def positions(vowel: Mask, pause: Mask, word_edges: Mask) -> NDArray[np.int8]:
    """Return the (n, 2, POSITIONS) vowels until and since a pause, and whether a half is at a word's edge.

    The ends of the n phones count as pauses.
    """
    counts = np.cumsum(vowel)
    since = counts - vowel - np.maximum.accumulate(counts * pause)
    until = np.minimum.accumulate(np.where(pause, counts, counts[-1])[::-1])[::-1] - counts
    result = np.empty((len(vowel), 2, POSITIONS), np.int8)
    result[..., 0] = np.minimum(until, FARTHEST_SYLLABLES)[:, None]
    result[..., 1] = np.minimum(since, FARTHEST_SYLLABLES)[:, None]
    result[..., 2] = word_edges
    return result


def neighbours(phones: Int32s, pause: int) -> Int32s:
    """Return the (n, 2) partner of each half. Reversed, they are the phones beyond."""
    partners = np.full((len(phones), 2), pause, np.int32)
    partners[1:, FIRST_HALF], partners[:-1, SECOND_HALF] = phones[:-1], phones[1:]
    return partners


def ruled(cues: Cues) -> Floats:
    """Return the (n, 2, FEATURES) features that the rules alone ask for."""
    features = np.zeros((len(cues.symbols), 2, FEATURES), np.float32)
    features[..., STRESS] = cues.stressed[:, None]
    features[..., LENGTH] = np.log(cues.durations_s / 2)[:, None]
    features[..., START_PITCH] = cues.log_pitch[:-1].reshape(-1, 2)
    features[..., END_PITCH] = cues.log_pitch[1:].reshape(-1, 2)
    return features


def predict(cues: Cues, phones: Int32s, vowel: Mask, pause: int, effects: Effects) -> Floats:
    """Return the (n, 2, FEATURES) features wanted of the halves of `phones`, which index the voice's."""
    partners, halves = neighbours(phones, pause), [FIRST_HALF, SECOND_HALF]
    added = effects.place[cues.places].sum(axis=1)
    added += effects.phone[phones, cues.stressed.view(np.int8)]
    added += effects.partner[partners, halves] + effects.beyond[partners[:, ::-1], halves]
    free: Doubles = 1 - cues.firmness[:, None, None]
    added[..., START_PITCH - LENGTH : LEVEL - LENGTH] *= free
    added += effects.mean
    prosodic = added[..., : LEVEL - LENGTH]
    prosodic.clip(-LARGEST_EFFECT, LARGEST_EFFECT, out=prosodic)
    features = ruled(cues)
    features[..., PREDICTED] += added
    features[..., POSITION] = positions(vowel, phones == pause, cues.word_edges)
    return features
