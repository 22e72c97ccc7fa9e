"""Words written with hyphens: clitics lean on their host with no pause and no added syllable."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from romvox.languages.ro.spelling import VOWEL_LETTERS, unmarked, with_stress
from romvox.languages.ro.stress import Readings

# Weak pronouns, auxiliaries and particles in the shapes that they take beside a hyphen.
_BEFORE = "m mă mi te ți l i o s se și ne ni v vă vi le li n c a să că ca de pe ce nu cu la într dintr printr"
_AFTER = "ai am ar aș ați au oi om or un e sa ta su tu mea meu"
# Articles and other endings after a loan, a letter or a number: site-ul, x-ului, al n-lea.
_ENDINGS = "ul ului uri urile urilor lui lor lea ist iști"
CLITICS = frozenset(f"{_BEFORE} {_AFTER} {_ENDINGS}".split())

_VOWELS = frozenset(VOWEL_LETTERS + "î")
_SYLLABIC = re.compile("[aeouăâî]")  # a clitic's lone i is a syllable only where it comes first
_ELIDED_I = re.compile("[mn][^aeiouăâî]")  # "să-nceapă", "se-mparte": the host has lost its î
_GERUND = re.compile("[âi]ndu$")
# letters.rules gives these their glide only as whole words.
_WITH_ONSET = {"e": "ĭé", "el": "ĭél", "ei": "ĭéi", "eu": "ĭéu", "ea": "ĭá", "era": "ĭerá", "este": "ĭéste"}
_FULL_I = re.compile("[bcdfgptv][lr]i$")


def join(parts: list[str], mark: Callable[[str], Readings]) -> Readings:
    """Return the parts as one spelling for `letters.rules`, where `mark` stresses a single word.

    A space stays between two full words, each of which keeps its acute.
    """
    stressed_clitic = _stressed_clitic(parts)
    pieces: list[Sequence[str]] = []  # of each part, its four readings
    for index, (previous, part) in enumerate(pairwise(["", *parts])):
        if index == 0 and part in _WITH_ONSET:
            pieces.append([_WITH_ONSET[part]] * 4)
        elif part in CLITICS:
            letters = part.replace("î", "â")
            pieces.append([_stress_first_vowel(letters) if index == stressed_clitic else letters] * 4)
        elif _GERUND.search(part):
            pieces.append([mark(part[:-1]).usual + "u"] * 4)
        elif _is_elided(previous, part):
            pieces.append([reading[1:] for reading in mark("î" + part)])
        else:
            pieces.append(mark(part))
    rows = list(zip(*pieces, strict=True))
    joined = {row: _joined(parts, row) for row in set(rows)}
    return Readings(*(joined[row] for row in rows))


def _joined(parts: list[str], pieces: Sequence[str]) -> str:
    joined = pieces[0]
    for (previous, part), piece in zip(pairwise(parts), pieces[1:], strict=True):
        if part in CLITICS or previous in CLITICS or _is_elided(previous, part):
            joined = _attach(joined, piece, previous)
        else:
            joined += " " + piece
    return joined


def _is_elided(previous: str, part: str) -> bool:
    return previous[-1:] in _VOWELS and _ELIDED_I.match(part) is not None


def _stressed_clitic(parts: list[str]) -> int:
    """Return which part takes the stress where none is a full word, or else -1."""
    if not CLITICS.issuperset(parts):
        return -1
    return max((index for index, part in enumerate(parts) if _SYLLABIC.search(part)), default=0)


def _stress_first_vowel(part: str) -> str:
    at = next((index for index, letter in enumerate(part) if letter in _VOWELS), -1)
    return with_stress(part, at) if at >= 0 else part


def _attach(left: str, right: str, previous: str) -> str:
    """Join two spellings, and settle which of the vowels that meet keeps its syllable."""
    last, first = left[-1], unmarked(right[0])
    if right == "i":
        return left[:-1] + "ìĭ" if last == "i" and previous[-2:-1] not in _VOWELS else left + "ĭ"
    if first not in _VOWELS:
        full = last == "i" and previous[-2:-1] not in _VOWELS
        return left[:-1] + "ì" + right if full else left + right  # duceți-vă, și-ți
    if right.startswith(("ul", "uri")):
        return left + "ù" + right[1:]  # party-ul
    if last == "i" and not _FULL_I.search(left):
        return left[:-1] + "ĭ" + right  # mi-a, luați-o
    if last == "e" and first in "aou":
        return left[:-1] + "ĕ" + right  # ne-a, pune-o
    if last == "u" and first == "o" and previous not in CLITICS:
        return left[:-1] + "ŭ" + right  # adu-o
    return left + right
