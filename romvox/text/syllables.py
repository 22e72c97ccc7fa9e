"""From a row of phones to a word's syllables, in any language."""

from collections.abc import Container, Sequence

from romvox.phones import STRESS, is_vowel

RISING_GLIDES = frozenset({"j", "w", "e̯", "o̯", "ɥ"})


def split_stress(marked: Sequence[str]) -> tuple[tuple[str, ...], int]:
    """Return phones without the ˈ that rules put on them, and the index of the last that had one.

    With no mark, the index is that of the first vowel, or -1.
    """
    phones, stress = list(marked), -1
    for index, phone in enumerate(phones):
        if phone[0] == STRESS:
            phones[index], stress = phone[1:], index
    if stress < 0:
        stress = next((index for index, phone in enumerate(phones) if is_vowel(phone)), -1)
    return tuple(phones), stress


def syllable_starts(phones: Sequence[str], clusters: Container[tuple[str, str]]) -> tuple[int, ...]:
    """Return the index of each syllable's first phone.

    A syllable opens with the glides before its vowel and with one consonant before those, or with
    two that are listed in `clusters`.
    """
    starts = [0]
    previous = -1
    for index, phone in enumerate(phones):
        if not is_vowel(phone):
            continue
        if previous >= 0:
            start, first = index, previous + 1
            while start > first and phones[start - 1] in RISING_GLIDES:
                start -= 1
            if start > first and phones[start - 1] != "ʲ":
                start -= 1
                if start > first and (phones[start - 1], phones[start]) in clusters:
                    start -= 1
            starts.append(start)
        previous = index
    return tuple(starts)
