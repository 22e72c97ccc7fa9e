"""What may be assumed about the symbols of a voice or a corpus, whose phone set need not be IPA."""

from collections.abc import Collection, Mapping

from romvox.phones import SOUNDS, Sound, has_closure

# Most ASCII letters name much the same sound in every phone set. These do not: in Festival's sets and in
# ARPAbet, y is the glide of "yes" and not a vowel, and q is a glottal stop or something else again.
AMBIGUOUS = frozenset({"y", "q", "pf"})
MIN_IPA_SHARE = 0.8  # of the symbols; a higher share would take an IPA set with a few typos for another


def is_ipa(phones: Collection[str]) -> bool:
    """Return whether nearly all the symbols of a phone set are IPA."""
    doubted = AMBIGUOUS if all(symbol.isascii() for symbol in phones) else ()
    return sum(symbol in SOUNDS and symbol not in doubted for symbol in phones) > MIN_IPA_SHARE * len(phones)


def known_sounds(phones: Collection[str]) -> Mapping[str, Sound]:
    """Return the part of the IPA chart that can be trusted for a voice or a corpus with these `phones`."""
    if is_ipa(phones) and not all(symbol.isascii() for symbol in phones):
        return SOUNDS
    return {symbol: sound for symbol, sound in SOUNDS.items() if symbol not in AMBIGUOUS}


def known_stops(phones: Collection[str]) -> frozenset[str]:
    """Return the symbols of `known_sounds(phones)` that are a silence and then a burst."""
    return frozenset(filter(has_closure, known_sounds(phones)))
