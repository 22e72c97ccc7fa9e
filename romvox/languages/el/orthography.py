"""What Greek's tables cannot say about its writing: the tonos, elision, old spellings and Latin letters."""

import unicodedata
from functools import cached_property, lru_cache

from romvox.errors import RomvoxError
from romvox.languages.el.spelling import (
    NUCLEUS,
    VOWELS,
    bare,
    from_look_alikes,
    has_tonos,
    is_one_syllable,
    load_tonos_rules,
    monotonic,
    with_tonos,
)
from romvox.packs import Pack
from romvox.phones import VOWELS as VOWEL_PHONES
from romvox.text.numbers.notation import roman_value
from romvox.text.orthography import Orthography
from romvox.text.reading import LETTER, Place, Reading, among_capitals, compile_once
from romvox.text.rules import RuleSet
from romvox.text.spelling import spell
from romvox.text.word import Sentence

_GREEK, _LATIN = "[\u0386-\u03ce\u1f00-\u1ffc]", "[a-zA-ZÀ-ÖØ-öø-\u024f]"
_POLYTONIC = "[\u1f00-\u1ffc]"
# What may open a word. A few capitals that open with other consonants are spelled.
_ONSET = f"[^{VOWELS}]|[πτκβδγφθχ][ρλν]|σ[πτκφχβμθ]ρ?|μπ|ντ|γκ|τ[σζ]|[πκφχ]τ"
_SAYABLE = f"(?:{_ONSET})?[{VOWELS}].*"
# The labels in word_sets.txt of the forms that an abbreviated noun takes after an article.
_CASES = (
    "masculine genitive",
    "masculine accusative",
    "feminine nominative",
    "feminine genitive",
    "feminine accusative",
)


class Greek(Orthography):
    def __init__(self, pack: Pack) -> None:
        super().__init__(pack)
        self._tonos = load_tonos_rules(pack)
        self._cached_latin_word = lru_cache(4096)(self._latin_word)

    @cached_property
    def _latin_rules(self) -> RuleSet:
        rules = RuleSet.of_pack(self.pack, "latin.rules")
        for rule in rules:
            if not self.phones.issuperset(rule.phones):
                raise RomvoxError(f"{rule.origin}: this rule gives a phone that Greek does not have")
        return rules

    def restore(self, written: Sentence) -> None:
        for word in written:
            if not has_tonos(word.text) and word.pronunciation is None and "-" not in word.text:
                word.text = self._tonos.restore(word.text)

    def read(self, place: Place) -> Reading | None:
        if found := place.match(rf"(?!x ?[0-9]){LETTER}{{1,40}}"):
            return self._letters(place, found[0], found.end())
        return super().read(place)

    def _letters(self, place: Place, word: str, end: int) -> Reading | None:
        if compile_once(_LATIN).search(word):
            return self._with_latin(place, word, end)
        if found := place.match(r"(?i:[όοὅ],τι)(?!\w)"):
            return Reading("ό,τι/ˈoti", found.end())
        if word == "Ν" and place.match(r"\. ?[0-9]{1,4}/", end):  # a law's number and year, and no initial
            return Reading(self.inflect("νόμος", place), end + 1)
        lower = word.lower()
        if compile_once(_POLYTONIC).search(word):
            lower = monotonic(lower)
        elif word.istitle() and lower[0] in VOWELS and place.behind(r"(?<!\w)'") and not has_tonos(lower):
            vowel = NUCLEUS.match(lower)  # the tonos was typed before its capital: ΄Ενας
            lower = with_tonos(lower, vowel) if vowel and not is_one_syllable(lower) else lower
        if place.text.startswith("'", end):
            if numeral := super().read(place):
                return numeral
            if lower in self.word_sets.words("elided with no vowel") or NUCLEUS.search(lower):
                return Reading(_elided(lower), end + 1)
        is_own = lower != word.lower() and set(lower) <= set(self.letters) and NUCLEUS.search(lower)
        return Reading(lower, end, True) if is_own else None

    def _with_latin(self, place: Place, word: str, end: int) -> Reading | None:
        greek = from_look_alikes(word).lower()
        is_article = word in ("O", "H", "o") and place.match(rf" {_GREEK}", end)
        if is_article or (compile_once(_GREEK).search(word) and set(greek) <= set(self.letters)):
            return Reading(greek, end, True) if NUCLEUS.search(greek) else None
        if len(word) > 1 and set(word) <= set("IVX") and (value := roman_value(word)):
            return Reading(self.number(str(value)), end)
        found = place.match(rf"(?:[A-Z]?[a-zß-öø-\u024f]{{2,40}}|{_LATIN}{{2,40}})(?:'[a-z]{{1,2}}\b)?")
        if not found or (found[0].isupper() and len(found[0]) <= 4):
            return None
        spoken = self.foreign_word(found[0].replace("'", ""))
        return Reading(spoken, found.end()) if spoken else None

    def foreign_word(self, word: str) -> str | None:
        is_latin = compile_once(f"{_LATIN}+").fullmatch(word)
        return (self._cached_latin_word(word) or spell(word, self)) if is_latin else None

    def _latin_word(self, word: str) -> str | None:
        """Return a word in Latin letters with its pronunciation, or None if it has no vowel to say."""
        plain_letters = {ord(c[0]): own for c, own in self.word_sets.pairs("plain Latin letters").items()}
        plain = unicodedata.normalize("NFD", word.lower().translate(plain_letters))
        is_french = word.endswith("é")  # that e is said, and stressed
        phones = self._latin_rules.apply(
            "".join(filter(self._latin_rules.letters.__contains__, plain[:-2] if is_french else plain))
        )
        phones += ["e"] * is_french
        syllables = [
            at
            for at, phone in enumerate(phones)
            if phone in VOWEL_PHONES and not (phone == "u" and _is_glide(phones, at))
        ]
        if not syllables:
            return None
        late = plain.endswith(self.word_sets.listed("late stress in Latin letters"))
        stress = syllables[-1 if is_french else -2 if late else -3 :][0]
        if stress and phones[stress - 1] not in VOWEL_PHONES:
            stress -= 1  # the mark stands before the syllable
        return f"{word.lower()}/{''.join(phones[:stress])}ˈ{''.join(phones[stress:])}"

    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        """Greek says most acronyms that it can: ΔΕΗ and ΟΤΕ, but not ΦΠΑ."""
        if capitals.isascii():
            return False
        in_text = among_capitals(place, place.start + len(capitals))
        return in_text or len(capitals) > 4 or bool(compile_once(_SAYABLE).fullmatch(bare(capitals)))

    def inflect(self, expansion: str, place: Place) -> str:
        for case in _CASES:
            if place.previous() in self.word_sets.words(f"{case} articles"):
                return self.word_sets.pairs(case).get(expansion, expansion)
        return expansion


def _elided(word: str) -> str:
    """What is left of a word keeps its stress, which is on the last vowel if no tonos says otherwise."""
    vowels = list(NUCLEUS.finditer(word))
    return (
        word if has_tonos(word) or len(vowels) < 2 or is_one_syllable(word) else with_tonos(word, vowels[-1])
    )


def _is_glide(phones: list[str], at: int) -> bool:
    """Tell whether a [u] stands for the w of "west" or "show"."""
    before, after = phones[max(at - 1, 0)], phones[at + 1 : at + 2]
    return before in ("a", "o") or (bool(after) and after[0] in VOWEL_PHONES)


ORTHOGRAPHY = Greek
