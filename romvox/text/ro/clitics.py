"""Words written with hyphens: clitics lean on their host with no pause and no added syllable."""

import re
from collections.abc import Callable

from romvox.text.ro.homographs import Expected
from romvox.text.ro.spelling import VOWEL_LETTERS, stress_index, unmarked, unstressed, with_stress
from romvox.text.ro.stress import Readings

# Weak pronouns, auxiliaries and particles in the shapes that they take beside a hyphen.
CLITICS = frozenset(
    "m mă mi te ți l i o s se și ne ni v vă vi le li n c a ai am ar aș ați au oi om or un "
    "e să că ca de pe ce nu cu la într dintr printr".split()
)
# Articles and other endings after a loan, a letter or a number: site-ul, x-ului, al n-lea.
_ENDINGS = frozenset("ul ului uri urile urilor lui lor lea ist iști".split())
_VOWELS = frozenset(VOWEL_LETTERS + "î")
_NEVER_GLIDES = frozenset({"un", "ul", "ului", "uri", "urile", "urilor"})
_ELIDED_I = re.compile("[mn][^aeiouăâî]")  # "să-nceapă", "se-mparte": the host has lost its î
_GERUND = re.compile("[âi]ndu$")


def host_index(parts: list[str]) -> int:
    """Return which part carries the stress: the last full word, or failing that the last with a vowel."""
    hosts = [i for i, part in enumerate(parts) if part not in CLITICS and part not in _ENDINGS]
    if hosts:
        return hosts[-1]
    if parts[0] in ("nu", "ce") and parts[1][0] not in "aoe":
        return 0
    vocal = [
        i for i, part in enumerate(parts) if _VOWELS & set(part) and not (i and part[-1] == "i" != part[0])
    ]
    vocal = [i for i in vocal if i == 0 or parts[i] != "i"]
    return vocal[-1] if vocal else next((i for i, part in enumerate(parts) if "a" in part), 0)


def join(parts: list[str], mark: Callable[[str], Readings], expected: Expected) -> str:
    """Return the parts as one spelling for `letters.rules`, where `mark` stresses a single word.

    A space stays between two full words, each of which keeps its acute.
    """
    host = host_index(parts)
    joined = ""
    for index, part in enumerate(parts):
        previous = parts[index - 1] if index else ""
        leans = part in CLITICS or part in _ENDINGS
        if leans and index != host:
            piece = part
        elif leans:
            piece = _stress_first_vowel(part)
        elif _GERUND.search(part) and stress_index(part) < 0:
            piece = mark(part[:-1]).usual + "u"
        elif previous[-1:] in _VOWELS and _ELIDED_I.match(part):
            piece = mark("î" + part)[expected][1:]
        else:
            piece = mark(part)[expected]
        if not joined:
            joined = piece
        elif leans or previous in CLITICS or _ELIDED_I.match(part):
            joined = _attach(joined, piece, previous)
        else:
            joined += " " + piece
    return joined


def _stress_first_vowel(part: str) -> str:
    at = next((i for i, letter in enumerate(part) if letter in _VOWELS), -1)
    return with_stress(part, at) if at >= 0 else part


def _attach(left: str, right: str, previous: str) -> str:
    last, first = left[-1], unmarked(right[0])
    alone = previous in CLITICS
    if alone and stress_index(right) >= 0:
        left = left[: -len(previous)] + unstressed(left[-len(previous) :])
        last = left[-1]
    if right == "i" and last == "i":
        return left[:-1] + "ìĭ"  # și-i, dați-i
    if first in _VOWELS and right != "i":
        if last == "i" and left[-3:-1] not in ("tr", "pl", "fl", "br", "cr"):
            return left[:-1] + "ĭ" + right  # mi-a, luați-o
        if last == "e" and first in "aou" and right not in _NEVER_GLIDES:
            return left[:-1] + "ĕ" + right  # ne-a, pune-o
        if last == "u" and first == "o" and not alone and left[-2:-1] == "d":
            return left[:-1] + "ŭ" + right  # adu-o
        if right in _NEVER_GLIDES and unmarked(last) in _VOWELS:
            return left + "ù" + right[1:]  # party-ul
    elif last == "i" and unmarked(left[-2:-1]) not in _VOWELS:
        return left[:-1] + "ì" + right  # duceți-vă, și-ți
    return left + right
