"""Phone durations from a log-linear model: each is the product of the named factors that fit the phone.

A factor is `SUBJECT:CONDITION`. The subject is a phone's symbol, its context class, "vowel",
"consonant" or "any". The condition is "always", one of `PLACES`, or "before_" or "after_" and a
neighbour: a context class, "vowel", "consonant" or "pause". Voice files store these names, so none
may change.
"""

import math
from collections.abc import Mapping
from functools import lru_cache

from romvox.phones import PAUSE, Manner, is_vowel, sound_of
from romvox.text.word import Pronunciation

# No product of factors, however odd a voice's weights, leaves this range at rate 1.
SHORTEST_S = 0.028
LONGEST_S = 0.30
CACHED_PHONES = 1 << 13
CACHED_WORDS = 1 << 12

# The nine classes of Yiourgalis and Kokkinakis. Affricates count as stops.
CONTEXT_CLASSES = (
    "stressed_vowel",
    "unstressed_vowel",
    "nasal",
    "liquid",
    "glide",
    "voiced_fricative",
    "unvoiced_fricative",
    "voiced_stop",
    "unvoiced_stop",
)
PLACES = (
    "stressed",  # the stressed vowel, and the consonant just before it
    "weak",  # in a function word said without stress
    "word_initial",
    "word_medial",
    "word_final",
    "first_syllable",  # these three are true of vowels, in words of two syllables or more
    "middle_syllable",
    "last_syllable",
    "short_word",  # a stressed word of one syllable
    "long_word",  # four syllables or more
    "cluster",  # a consonant beside another, glides aside
    "nuclear",  # "stressed", in the last word before a pause
    "phrase_final",  # from the last vowel before a pause onwards
    "group_final",  # the same, at a boundary with no pause
)
(
    _STRESSED,
    _WEAK,
    _WORD_INITIAL,
    _WORD_MEDIAL,
    _WORD_FINAL,
    _FIRST_SYLLABLE,
    _MIDDLE_SYLLABLE,
    _LAST_SYLLABLE,
    _SHORT_WORD,
    _LONG_WORD,
    _CLUSTER,
    _NUCLEAR,
    _PHRASE_FINAL,
    _GROUP_FINAL,
) = (1 << bit for bit in range(len(PLACES)))
LONG_WORD_SYLLABLES = 4
SILENCE = "pause"  # the class of what lies beyond a phrase

# A phone's symbol, its class, the classes before and after it, and a bit for each of `PLACES`.
Context = tuple[str, str, str, str, int]


@lru_cache(maxsize=4096)
def _unstressed_class(symbol: str) -> str:
    sound = sound_of(symbol)
    if sound is None:
        raise KeyError(symbol)
    voicing = "voiced" if sound.voiced else "unvoiced"
    return {
        Manner.VOWEL: "unstressed_vowel",
        Manner.FRICATIVE: f"{voicing}_fricative",
        Manner.AFFRICATE: f"{voicing}_stop",
        Manner.STOP: f"{voicing}_stop",
    }.get(sound.manner, sound.manner.value)


_CLUSTERING = frozenset(CONTEXT_CLASSES[2:]) - {"glide"}
_BROAD = {name: "vowel" if name.endswith("vowel") else "consonant" for name in CONTEXT_CLASSES}
_SUBJECTS = frozenset({"any", "vowel", "consonant", *CONTEXT_CLASSES})
_CONDITIONS = frozenset({"always", *PLACES}) | {
    f"{side}_{neighbour}"
    for side in ("before", "after")
    for neighbour in (*CONTEXT_CLASSES, "vowel", "consonant", SILENCE)
}


def is_factor(name: str) -> bool:
    """Tell whether `name` is a `SUBJECT:CONDITION` that the model knows."""
    subject, _, condition = name.partition(":")
    is_phone = subject != PAUSE and sound_of(subject) is not None
    return (is_phone or subject in _SUBJECTS) and condition in _CONDITIONS


def context_class(symbol: str, stressed: bool = False) -> str:
    """Return one of `CONTEXT_CLASSES`, or "pause"."""
    return "stressed_vowel" if stressed and is_vowel(symbol) else _unstressed_class(symbol)


def edge_class(pronunciation: Pronunciation, index: int) -> str:
    """Return the class of a word's phone, as the next or previous word meets it."""
    if index == pronunciation.stress and not pronunciation.weak:
        return "stressed_vowel"
    return _unstressed_class(pronunciation.phones[index])


def word_contexts(
    phones: tuple[str, ...], stress: int, weak: bool, before: str, after: str, ends_group: bool
) -> list[Context]:
    """Describe each phone of a word that stands between sounds of the classes `before` and `after`.

    `stress` is the index of its stressed vowel or -1, `weak` is true if it is said without that stress, and
    `ends_group` is true if a boundary with no pause follows it.
    """
    classes = [_unstressed_class(symbol) for symbol in phones]
    vowels = [index for index, symbol in enumerate(phones) if is_vowel(symbol)]
    whole_word = _WEAK if weak else _SHORT_WORD if len(vowels) == 1 else 0
    if len(vowels) >= LONG_WORD_SYLLABLES:
        whole_word |= _LONG_WORD
    places = [whole_word | _WORD_MEDIAL] * len(phones)
    places[0] = places[-1] = whole_word
    places[0] |= _WORD_INITIAL
    places[-1] |= _WORD_FINAL
    if len(vowels) > 1:
        places[vowels[0]] |= _FIRST_SYLLABLE
        places[vowels[-1]] |= _LAST_SYLLABLE
        for index in vowels[1:-1]:
            places[index] |= _MIDDLE_SYLLABLE
    if stress >= 0 and not weak:
        classes[stress] = "stressed_vowel"
        prominence = _STRESSED | _NUCLEAR if after == SILENCE else _STRESSED
        places[stress] |= prominence
        if stress and not is_vowel(phones[stress - 1]):
            places[stress - 1] |= prominence
    if ends_group or after == SILENCE:
        for index in range(vowels[-1] if vowels else 0, len(phones)):
            places[index] |= _PHRASE_FINAL if after == SILENCE else _GROUP_FINAL
    return list(zip(phones, classes, [before, *classes], [*classes[1:], after], places, strict=False))


def subjects(context: Context) -> tuple[str, str, str, str]:
    """Return the subjects that fit a phone, from the broadest to its own symbol."""
    symbol, own_class = context[:2]
    return "any", _BROAD[own_class], own_class, symbol


def conditions(context: Context) -> list[str]:
    """Return every condition that holds for a phone."""
    _, own_class, before, after, places = context
    if own_class in _CLUSTERING and (before in _CLUSTERING or after in _CLUSTERING):
        places |= _CLUSTER
    found = ["always", f"after_{before}", f"before_{after}"]
    if before != SILENCE:
        found.append(f"after_{_BROAD[before]}")
    if after != SILENCE:
        found.append(f"before_{_BROAD[after]}")
    return found + [name for bit, name in enumerate(PLACES) if places >> bit & 1]


class DurationModel:
    """Gives durations in seconds at rate 1. `weights` are natural logarithms, by the factor's name.

    `phone` takes a `Context`. `word` takes the arguments of `word_contexts`, and times each phone.
    """

    def __init__(self, weights: Mapping[str, float]) -> None:
        self._by_subject: dict[str, dict[str, float]] = {}
        for name, weight in weights.items():
            subject, _, condition = name.partition(":")
            self._by_subject.setdefault(subject, {})[condition] = weight
        self._by_phone: dict[tuple[str, ...], dict[str, float]] = {}
        self.phone = lru_cache(CACHED_PHONES)(self._phone)
        self.word = lru_cache(CACHED_WORDS)(self._word)

    def log_duration(self, context: Context) -> float:
        """Return the sum of the weights that fit a phone: the logarithm of its seconds, unclipped."""
        names = subjects(context)
        weights = self._by_phone.get(names)
        if weights is None:
            weights = {}
            for subject in names:
                for condition, weight in self._by_subject.get(subject, {}).items():
                    weights[condition] = weights.get(condition, 0.0) + weight
            self._by_phone[names] = weights
        return sum([weights.get(condition, 0.0) for condition in conditions(context)])

    def _phone(self, context: Context) -> float:
        duration_s = math.exp(min(self.log_duration(context), 0.0))
        return round(min(max(duration_s, SHORTEST_S), LONGEST_S), 3)

    def _word(
        self, phones: tuple[str, ...], stress: int, weak: bool, before: str, after: str, ends_group: bool
    ) -> tuple[float, ...]:
        return tuple(map(self.phone, word_contexts(phones, stress, weak, before, after, ends_group)))
