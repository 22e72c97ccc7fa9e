"""Find each [i] that loses its syllable before a vowel."""

import re
from functools import cache

from romvox.languages.el.spelling import ACCENTED, FOLDER, NUCLEUS, VOWELS, bare, has_tonos, is_one_syllable
from romvox.text.tables import read_rows

GLIDE = "j"  # as letters.rules knows it
_SPELLINGS = ("ι", "υ", "ει", "οι")
_FURTHEST_STRESS = 3  # syllables from the end
_REACH = 12  # letters of an item on either side of its vowel
_AFTER_CLUSTER = re.compile(f"[^{VOWELS}ρ]ρ$")


@cache
def _items() -> dict[str, bool]:
    rows = read_rows(FOLDER / "synizesis.txt")
    return {item: label == "glide" for label, items in rows.items() for item in items}


def mark_glides(word: str) -> str:
    """Return the word with `GLIDE` for the letters of each such vowel. Its tonos must be in place."""
    nuclei = list(NUCLEUS.finditer(word))
    places = [
        index
        for index, nucleus in enumerate(nuclei[:-1])
        if nucleus[0] in _SPELLINGS
        and nucleus.end() == nuclei[index + 1].start()
        and word[nucleus.start() - 1 : nucleus.start()] not in tuple(VOWELS)
    ]
    if not places:
        return word
    stress = next((index for index, nucleus in enumerate(nuclei) if has_tonos(nucleus[0])), None)
    if stress is None:  # so it is said in one syllable
        glides = places
    else:
        glides = [index for index in places if _is_glide(word, nuclei[index], nuclei[index + 1])]
        for index in reversed(places):
            too_far = len(nuclei) - stress - sum(glide > stress for glide in glides) > _FURTHEST_STRESS
            if too_far and index > stress and index not in glides:
                glides.append(index)
    for index in sorted(glides, reverse=True):
        word = word[: nuclei[index].start()] + GLIDE + word[nuclei[index].end() :]
    return word


def _is_glide(word: str, nucleus: re.Match[str], following: re.Match[str]) -> bool:
    if _AFTER_CLUSTER.search(word[: nucleus.start()][-2:]):
        return False
    if is_one_syllable(word):
        return True
    items, text = _items(), f"#{word.replace('ς', 'σ')}#"
    plain, at = bare(text), nucleus.end()  # the edge mark moves `at` onto the vowel's last letter
    starts, ends = range(max(0, at - _REACH), at + 1), range(at + 1, min(len(text), at + _REACH) + 1)
    fitting = [
        (end - start, exact, items[piece])
        for start in starts
        for end in ends
        for exact, piece in enumerate((plain[start:end], text[start:end]))
        if piece in items
    ]
    if fitting:
        return max(fitting)[2]
    return nucleus[0] != "υ" and following[0][-1] in ACCENTED and bare(following[0])[-1] not in "ηι"
