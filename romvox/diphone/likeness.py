"""How alike two sounds are: as stand-ins for each other, and as neighbours of a third."""

from collections.abc import Mapping, Sequence

import numpy as np

from romvox.dsp.arrays import Floats
from romvox.phones import PAUSE, Manner, Sound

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


def phone_differences(symbols: Sequence[str], count: int, sounds: Mapping[str, Sound]) -> Floats:
    """Return the (len(symbols), count) differences of each symbol from each of the first `count`.

    They are 0 for the same sound, about 0.3 for near ones, and 1 or more for unrelated ones. `sounds`
    describes the symbols, and may lack some.
    """
    described = [sounds.get(symbol, sounds[PAUSE]) for symbol in symbols]
    table = np.array(
        [
            (s.back, s.high, s.rounded, OPENNESS[s.manner], s.voiced, s.manner is Manner.NASAL)
            for s in described
        ]
    ).T
    back, high, rounded, openness, voiced, nasal = np.abs(table[:, :, None] - table[:, None, :count])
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
    known = np.array([symbol in sounds for symbol in symbols])
    pause = np.array([symbol == PAUSE for symbol in symbols])
    guesses = np.where(pause[:, None] | pause[:count], 1.0, UNKNOWN)
    differences = np.where(known[:, None] & known[:count], differences, guesses)
    np.fill_diagonal(differences[:count], 0)
    return differences.astype(np.float32)
