"""Words to phones, stress, syllables and word classes: the one pipeline that every language shares.

    word -> standard spelling -> respelled for the rules -> letter rules -> stress -> syllables -> class

A language's tables drive every step. Where no table can say what a step must do, the `pronounce.py` of a
bundled language subclasses `Pronouncer` and overrides that step.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

from romvox.errors import RomvoxError
from romvox.io.tables import Items, Line, read_lists
from romvox.packs import Pack
from romvox.phones import PAUSE, STRESS, is_vowel, sound_of
from romvox.text.rules import Firing, RuleSet
from romvox.text.syllables import split_stress, syllable_starts
from romvox.text.word import Pronunciation, Sentence, WordClass

RULES_TABLE = "letters.rules"
STRESS_RULES = ("first", "last", "penultimate")  # the vowel that is stressed if no rule marks one
CONTENT = (WordClass.CONTENT, False)  # the class of any word that is not listed, and that it is not weak
LONGEST_WORD = 64  # letters; anything longer is no word, and is kept out of the cache
# The labels of `word_sets.txt` that every language may use. `Orthography` says what each one is for.
WORD_SETS = (
    "letter words", "vowelless words", "special words", "linking words", "opening words", "elided words",
    "clitics", "endings",
)  # fmt: skip
_CACHED_WORDS = 1 << 14  # about 8 MB when full
_MOST_OPENERS = 3  # prepositions and conjunctions before a question word: "and from whom"


@lru_cache(maxsize=16)
def load_pronouncer(pack: Pack) -> "Pronouncer":
    """Return the pronouncer of a language that has letter rules: its `PRONOUNCER` class, or the plain one."""
    kind: type[Pronouncer] = getattr(pack.module("pronounce"), "PRONOUNCER", Pronouncer)
    return kind(pack)


class Pronouncer:
    """Pronounces the words of one language. It keeps nothing but caches, so threads may share one."""

    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self.rules = RuleSet.of_pack(pack, RULES_TABLE)
        self.phones = self.given_phones() | frozenset(
            _listed_phones(pack, "phones", pack.setting("phones", ""))
        )
        self.function_words = _function_words(pack)
        self._clusters = _clusters(pack)
        self._stress_rule = pack.setting("stress", STRESS_RULES[0])
        if self._stress_rule not in STRESS_RULES:
            raise pack.error("stress", f"stress must be one of {', '.join(STRESS_RULES)}")
        # What is said for a word whose letters are all silent, since a word is never dropped.
        self._filler = next(
            vowel for vowel in ("ə", "e", *sorted(filter(is_vowel, self.phones))) if vowel in self.phones
        )
        self._cached = lru_cache(_CACHED_WORDS)(self._pronunciations)

    def given_phones(self) -> frozenset[str]:
        """Return the phones that words can be given, among which is a vowel."""
        if not self.rules.letters:
            raise RomvoxError(
                f"{self.pack.folders[-1] / RULES_TABLE}: a language needs letter rules in this file"
            )
        phones = _phones_of(self.rules)
        if not any(map(is_vowel, [*phones, *self.pack.setting("phones", "").split()])):
            raise RomvoxError(f"{self.pack.table(RULES_TABLE)}: no rule gives a vowel")
        return phones

    def pronounce(self, sentence: Sentence) -> None:
        """Fill in the pronunciation of each word that has none."""
        for index, word in enumerate(sentence):
            if word.pronunciation is None:
                chosen = self.choose(sentence, index)
                if chosen.word_class is not WordClass.CONTENT:
                    chosen = self.in_context(chosen, sentence, index)
                word.pronunciation = chosen

    def pronunciations(self, word: str) -> tuple[Pronunciation, ...]:
        """Return a word's only pronunciation, or one for each of its respellings if they differ."""
        return self._cached(word) if len(word) <= LONGEST_WORD else self._pronunciations(word)

    def explain(self, word: str, pronunciation: Pronunciation | None = None) -> list[Firing]:
        """Return the letter rules that give `word` its phones when it stands alone, in order.

        The rules read the word as respelled, and `Firing.start` counts in that. Of a homograph's
        respellings this takes the one that gives `pronunciation`, or else the usual one.
        """
        spellings = self.respell(self.standardise(word))
        wanted = pronunciation and (pronunciation.phones, pronunciation.stress)
        spelling = next((each for each in spellings if self._sounds(each) == wanted), spellings[0])
        firings: list[Firing] = []
        offset = 0
        for part in spelling.split(" "):
            firings += [Firing(offset + start, rule) for start, rule in self.rules.explain(part)]
            offset += len(part) + 1
        return firings

    def _pronunciations(self, text: str) -> tuple[Pronunciation, ...]:
        word = self.standardise(text)
        spellings = self.respell(word)
        word_class, weak = self.classify(word)
        found = {}
        for spelling in set(spellings):
            phones, stress = self._sounds(spelling)
            found[spelling] = Pronunciation(phones, stress, self.syllables(phones), word_class, weak)
        return tuple([found[spelling] for spelling in spellings] if len(found) > 1 else found.values())

    def _sounds(self, spelling: str) -> tuple[tuple[str, ...], int]:
        """Return the phones of a respelled word, and the index of the stressed one."""
        marked: list[str] = []
        last_part = 0
        for part in spelling.split(" "):
            sounds = self.rules.apply(part)
            if marked and any(map(is_vowel, sounds)):
                last_part = len(marked)
            marked += sounds
        phones, stress = split_stress(marked or [self._filler])
        if marked and stress >= 0 and marked[stress][0] != STRESS:
            stress = self.stress(phones, last_part)
        return phones, stress

    # The steps that a language's code may override, in the order in which they are taken.

    def standardise(self, word: str) -> str:
        """Return a word in today's spelling."""
        return word

    def respell(self, word: str) -> Sequence[str]:
        """Return each way in which the letter rules may read a word, the usual one first.

        The rules take a space for the edge of a word, so one parts the halves of a compound.
        """
        return [word.replace("-", " ")]

    def stress(self, phones: tuple[str, ...], last_part: int) -> int:
        """Return the index of the stressed vowel of a word in which no rule marked one.

        `last_part` is the index at which the last part with a vowel starts: 0, unless it is a compound.
        """
        start = 0 if self._stress_rule == "first" else last_part
        vowels = [index for index in range(start, len(phones)) if is_vowel(phones[index])]
        return {"first": vowels[0], "last": vowels[-1], "penultimate": vowels[-2:][0]}[self._stress_rule]

    def syllables(self, phones: Sequence[str]) -> tuple[int, ...]:
        """Return the index of each syllable's first phone."""
        return syllable_starts(phones, self._clusters)

    def classify(self, word: str) -> tuple[WordClass, bool]:
        """Return a word's usual class, and whether it is weak."""
        return self.function_words.get(word, CONTENT)

    def choose(self, sentence: Sentence, index: int) -> Pronunciation:
        """Return the one of its `pronunciations` that `sentence[index]` has in this sentence."""
        return self.pronunciations(sentence[index].text)[0]

    def in_context(self, usual: Pronunciation, sentence: Sentence, index: int) -> Pronunciation:
        """Return a function word's `usual` pronunciation with the class and stress that it has here."""
        word = sentence[index]
        is_last = index == len(sentence) - 1
        if usual.word_class is WordClass.QUESTION:
            if is_last or (sentence[-1].punctuation in ("?", "!") and self._opens_clause(sentence, index)):
                return recast(usual, WordClass.QUESTION, False)
            return recast(usual, WordClass.SUBORDINATOR, usual.weak and not word.punctuation)
        if usual.weak and (is_last or word.punctuation):  # nothing follows for it to lean on
            joins = usual.word_class in (WordClass.CONJUNCTION, WordClass.SUBORDINATOR)
            return recast(usual, usual.word_class if joins else WordClass.CONTENT, False)
        return usual

    def _opens_clause(self, sentence: Sentence, index: int) -> bool:
        for word in reversed(sentence[max(0, index - _MOST_OPENERS) : index]):
            if word.punctuation:
                return True
            if self.function_words.get(word.text, CONTENT)[0] not in (
                WordClass.PREPOSITION,
                WordClass.CONJUNCTION,
            ):
                return False
        return index <= _MOST_OPENERS


@lru_cache(maxsize=1024)
def recast(usual: Pronunciation, word_class: WordClass, weak: bool) -> Pronunciation:
    """Return the same phones as a word of another class, or with or without their stress."""
    return replace(usual, word_class=word_class, weak=weak)


class WordSets:
    """The labelled lists of a language's `word_sets.txt`. A label that it lacks has no items.

    `listed` returns the items under a label in order, `words` returns them as a set, and `pairs` as a
    dictionary, for items such as `a=b`.
    """

    def __init__(self, pack: Pack) -> None:
        items = Items(r"[^,]+", "items with spaces between them")
        self._lines = read_lists(pack, "word_sets.txt", WORD_SETS, items)
        self.listed, self.words, self.pairs = cache(self._listed), cache(self._words), cache(self._pairs)

    def lines(self, label: str) -> list[Line]:
        """Return the lines that have a label."""
        return [line for line in self._lines if line.words[0][:-1] == label]

    def _listed(self, label: str) -> tuple[str, ...]:
        return tuple(item for line in self.lines(label) for item in line.words[1:])

    def _words(self, label: str) -> frozenset[str]:
        return frozenset(self.listed(label))

    def _pairs(self, label: str) -> dict[str, str]:
        pairs = {}
        for line in self.lines(label):
            for item in line.words[1:]:
                key, equals, value = item.partition("=")
                if not key or not equals:
                    raise line.error(f"expected items like a=b, not {item[:40]!r}")
                pairs[key] = value
        return pairs


load_word_sets = lru_cache(maxsize=16)(WordSets)


def _phones_of(rules: RuleSet) -> frozenset[str]:
    """Return the phones that the rules give, and refuse a rule that could not work."""
    phones = set()
    for rule in rules:
        if rule.letters != rule.letters.lower():
            raise RomvoxError(f"{rule.origin}: words reach the rules in lower case, so this one cannot fire")
        for marked in rule.phones:
            phone = marked.removeprefix(STRESS)
            if not sound_of(phone) or phone == PAUSE:
                raise RomvoxError(f"{rule.origin}: {_unknown_phone(phone)}")
            if marked != phone and not is_vowel(phone):
                raise RomvoxError(f"{rule.origin}: {STRESS} goes on a vowel, not on {phone}")
            phones.add(phone)
    return frozenset(phones)


def _unknown_phone(phone: str) -> str:
    if "ɡ" in phone:
        return "write the phone ɡ as a plain g"
    return f"unknown phone {phone[:40]!r}: write IPA symbols, with spaces between them"


def _listed_phones(pack: Pack, key: str, text: str) -> list[str]:
    for phone in text.split():
        if not sound_of(phone) or phone == PAUSE:
            raise pack.error(key, _unknown_phone(phone))
    return text.split()


def _clusters(pack: Pack) -> set[tuple[str, str]]:
    """Return the pairs of consonants that may open a syllable, from "p t + l r, s + p"."""
    clusters = set()
    for group in filter(str.strip, pack.setting("clusters", "").split(",")):
        sides = [_listed_phones(pack, "clusters", side) for side in group.split("+")]
        if len(sides) != 2 or not all(sides):
            raise pack.error("clusters", 'clusters must be like "p t k + l r, s + p t k"')
        clusters |= {(first, second) for first in sides[0] for second in sides[1]}
    return clusters


def _function_words(pack: Pack) -> dict[str, tuple[WordClass, bool]]:
    """Return each listed word's class, and whether it is weak: it is, unless an apostrophe leads it."""
    classes = {word_class.value: word_class for word_class in WordClass}
    words = Items(
        r"'?[^A-Z',.’]+(?:'[^A-Z',.’]*)?", "a word in lower case, with ' before it if it is stressed"
    )
    return {
        word.lstrip("'"): (classes[line.words[0][:-1]], word[0] != "'")
        for line in read_lists(pack, "function_words.txt", classes, words)
        for word in line.words[1:]
    }
