"""How alike two sounds are: as stand-ins for each other, and as neighbours of a third."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from romvox.dsp.arrays import Floats
from romvox.phones import LONG, MARKS, NASAL, OTHER, PAUSE, RHOTIC, SOUNDS, Manner, Sound, sound_of

UNKNOWN = 0.7  # the difference between symbols of a voice's own phone set, of which nothing is known
# Manners in order of openness. Near ones sound alike.
OPENNESS = {
    Manner.PAUSE: -0.4,
    Manner.STOP: 0.0,
    Manner.AFFRICATE: 0.15,
    Manner.FRICATIVE: 0.3,
    Manner.NASAL: 0.6,
    Manner.LIQUID: 0.75,
    Manner.GLIDE: 1.05,
    Manner.VOWEL: 1.2,
}
MARK_DIFFERENCES = dict.fromkeys(MARKS + OTHER, 0.1) | {NASAL: 0.3, RHOTIC: 0.3, LONG: 0.05}


def phone_differences(symbols: Sequence[str], count: int, sounds: Mapping[str, Sound]) -> Floats:
    """Return the (len(symbols), count) differences of each symbol from each of the first `count`.

    They are 0 for the same sound, about 0.3 for near ones, and 1 or more for unrelated ones. `sounds`
    describes the symbols, and may lack some.
    """
    described = [sounds.get(symbol, sounds[PAUSE]) for symbol in symbols]
    back, high, rounded, openness, voiced, nasal = _steps(described, count)
    if any(sound.parts for sound in described):  # a diphthong is compared at both of its ends
        ends = [SOUNDS[sound.parts[-1]] if len(sound.parts) > 1 else sound for sound in described]
        back, high, rounded = (np.array([back, high, rounded]) + _steps(ends, count)[:3]) / 2
    vocalic = np.array([sound.manner in (Manner.VOWEL, Manner.GLIDE) for sound in described])
    both_vocalic = vocalic[:, None] & vocalic[:count]
    # The place matters most, since it sets where the neighbour's formants come from.
    differences = (
        0.1
        + np.where(both_vocalic, 2.0, 1.5) * np.minimum(back, 0.4)
        + np.where(both_vocalic, 0.8, 0.3) * high
        + 0.25 * rounded
        + 0.6 * openness
        + 0.2 * voiced
        + 0.2 * nasal
    )
    for mark in sorted({mark for sound in described for mark in sound.marks}):
        marked = np.array([mark in sound.marks for sound in described])
        differences += MARK_DIFFERENCES[mark] * (marked[:, None] != marked[:count])
    known = np.array([symbol in sounds for symbol in symbols])
    pause = np.array([symbol == PAUSE for symbol in symbols])
    guesses = np.where(pause[:, None] | pause[:count], 1.0, UNKNOWN)
    differences = np.where(known[:, None] & known[:count], differences, guesses)
    np.fill_diagonal(differences[:count], 0)
    return differences.astype(np.float32)


def nearest_phone(symbol: str, phones: Collection[str]) -> str | None:
    """Return the one of `phones` that is most like `symbol`, or None if that is no IPA phone."""
    choices = sorted(phone for phone in phones if phone not in (PAUSE, symbol) and sound_of(phone))
    sounds = {each: sound for each in (*choices, symbol, PAUSE) if (sound := sound_of(each))}
    if symbol not in sounds or not choices:
        return None
    return choices[int(phone_differences([*choices, symbol], len(choices), sounds)[-1].argmin())]


def _steps(sounds: Sequence[Sound], count: int) -> Floats:
    rows = [
        (s.back, s.high, s.rounded, OPENNESS[s.manner], s.voiced, s.manner is Manner.NASAL) for s in sounds
    ]
    table = np.array(rows).T
    return np.abs(table[:, :, None] - table[:, None, :count])
