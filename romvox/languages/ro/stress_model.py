"""Two fitted models that correct the rules: which vowel is stressed, and which vowels are glides.

Each weighs the letters around a vowel, and the stress model also weighs what `stress_endings.txt` chose.
The dictionaries that they were fitted to have errors, while the rules were checked on the common words. So
the models leave common words alone, and overrule the rules only by a margin.
"""

import re
from typing import NamedTuple

from romvox.languages.ro.spelling import VOWEL_LETTERS, stress_index, unmarked, with_stress
from romvox.languages.ro.weights import load_weights

LONGEST = 30  # letters
_MOST_VOWELS = 5  # from the end, among which the stress falls
_COMMON_ZIPF = 3.3  # two uses in a million words
_MARGIN_NATS = 0.7
_VOWEL = re.compile(f"[{VOWEL_LETTERS}]")
_ANY = "[aeiouăâáéíóúắấ]"
# A vowel that could be a glide, or a final i that could be whispered.
_DOUBTFUL = re.compile(f"(?!i?il(?:e|or)$)(?:(?<={_ANY})[iu]|[iue](?={_ANY})|o(?=[aá])|i$)")
_MARKS = {"i": "iìĭ", "u": "uùŭ", "e": "eè", "o": "oò"}  # left to the letter rules, full, and a glide


class Options(NamedTuple):
    """Spellings to choose from, the rules' own first, each with its traits."""

    spellings: list[str]
    traits: list[list[str]]


def stress_options(marked: str, kind: str) -> Options:
    """Return a word with its stress on each vowel that might have it."""
    word, ruled = unmarked(marked), stress_index(marked)
    places = [found.start() for found in _VOWEL.finditer(word)][::-1][:_MOST_VOWELS]
    if ruled not in places or len(word) > LONGEST:
        return Options([marked], [[]])
    spellings, traits = [], []
    for at in sorted(places, key=lambda place: place != ruled):
        head, tail, rank = f"<{word[:at]}", f"{word[at:]}>", places.index(at)
        step, shape = rank - places.index(ruled), re.sub("[^aeiouăâ>]", "C", tail)
        ends = [f"{head[-size:]}'{tail}" for size in range(1, 7)]
        around = [
            f"{head[-left:]}'{tail[:right]}~" for left, right in ((1, 2), (2, 2), (2, 3), (3, 3), (4, 2))
        ]
        whole = [
            f"{step}",
            f"{step}{tail}",
            tail,
            f"{rank}{shape}",
            f"{step}{tail[-3:]}",
            f"{head[-1]}'{tail}",
        ]
        starts = [
            f"{head}'{tail[:2]}",
            f"{head}'{tail[:3]}",
            f"{len(places)}{rank}{tail[-3:]}",
            f"'{tail[:3]}",
        ]
        spellings.append(marked if at == ruled else with_stress(word, at))
        traits.append([*ends, *around, *whole[:-1], *starts, *(f"{kind}:{each}" for each in whole)])
    return Options(spellings, traits)


def glide_options(marked: str, at: int) -> Options:
    """Return a stressed word with each mark that its vowel at `at` could have."""
    head, tail = f"<{marked[:at]}", f"{marked[at:]}>"
    plain_head, plain_tail = unmarked(head), unmarked(tail)
    cues = [
        f"{head[-left:]}_{tail[:right]}" for left, right in ((1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (3, 2))
    ]
    windows = (2, 1), (3, 1), (4, 1), (5, 2), (4, 2), (3, 3), (2, 4), (1, 4), (1, 6), (4, 4), (9, 2)
    cues += [f"{plain_head[-left:]}={plain_tail[:right]}" for left, right in windows]
    marks = _MARKS[marked[at]]
    spellings = [marked[:at] + mark + marked[at + 1 :] for mark in marks]
    return Options(spellings, [[""], *([mark + cue for cue in ("", *cues)] for mark in marks[1:])])


def doubtful_vowels(marked: str) -> list[int]:
    """Return where a stressed word has vowels that may or may not make a syllable."""
    is_usable = len(marked) <= LONGEST and stress_index(marked) >= 0
    return [found.start() for found in _DOUBTFUL.finditer(marked)] if is_usable else []


def restressed(marked: str, kind: str) -> str:
    """Return a word with its likeliest stress, given the one that the rules marked."""
    return marked if _is_common(marked) else _best(stress_options(marked, kind), "stress")


def with_glides(marked: str) -> str:
    """Mark a stressed word where the letter rules would take a glide for a vowel, or the reverse."""
    for at in () if _is_common(marked) else doubtful_vowels(marked):
        marked = marked[:at] + _best(glide_options(marked, at), "glides")[at] + marked[at + 1 :]
    return marked


def _is_common(marked: str) -> bool:
    word = re.sub("^â|â$", "î", unmarked(marked))
    return bool(load_weights("frequencies").nats([word])[0] >= _COMMON_ZIPF)


def _best(options: Options, model: str) -> str:
    if len(options.spellings) == 1:
        return options.spellings[0]
    chances = load_weights(model).log_chances(options.traits)
    chances[0] += _MARGIN_NATS
    return options.spellings[chances.index(max(chances))]
