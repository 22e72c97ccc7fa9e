"""How alike two sounds are: as stand-ins for each other, and as neighbours of a third."""

from romvox.phones import PAUSE, SOUNDS, Manner

UNKNOWN = 0.7  # between symbols of a voice's own phone set, of which nothing is known
VOCALIC = (Manner.VOWEL, Manner.GLIDE)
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


def difference(first: str, second: str) -> float:
    """Return 0 for the same sound, about 0.3 for near ones, and 1 or more for unrelated ones."""
    if first == second:
        return 0.0
    if first not in SOUNDS or second not in SOUNDS:
        return 1.0 if PAUSE in (first, second) else UNKNOWN
    a, b = SOUNDS[first], SOUNDS[second]
    both_vocalic = a.manner in VOCALIC and b.manner in VOCALIC
    # The place matters most, since it sets where the neighbour's formants come from.
    return (
        0.1
        + (2.0 if both_vocalic else 1.5) * min(abs(a.back - b.back), 0.4)
        + (0.8 if both_vocalic else 0.3) * abs(a.high - b.high)
        + 0.25 * (a.rounded != b.rounded)
        + 0.6 * abs(OPENNESS[a.manner] - OPENNESS[b.manner])
        + 0.2 * (a.voiced != b.voiced)
        + 0.2 * ((a.manner is Manner.NASAL) != (b.manner is Manner.NASAL))
    )
