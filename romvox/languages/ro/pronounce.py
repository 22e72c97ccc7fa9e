"""What Romanian adds to the shared pronouncer: old spellings, stress, homographs, clitics and foreign words.

A clitic is written with a hyphen, and leans on its host with no pause and no added syllable.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from types import MappingProxyType

from romvox.languages.ro.origins import ENGLISH, ORIGINS, PLAIN, Origin, could_be, origins_of
from romvox.languages.ro.spelling import VOWEL_LETTERS, stress_index, unmarked, unstressed, with_stress
from romvox.languages.ro.stress import Respellings, load_homographs, load_stress_rules
from romvox.packs import Pack
from romvox.text.pronouncer import CONTENT, LONGEST_WORD, Pronouncer, load_word_sets, recast
from romvox.text.reading import compile_once
from romvox.text.word import Pronunciation, Sentence, WordClass

_PLAIN = re.compile("[a-zăâîșț-]*")
_DRAWN_OUT = re.compile(r"([aeouăâ])\1{2,}|(i)i{3,}")  # "daaa", but "copiii"
# Few texts need the patterns from here on, so they are compiled at first use.
_OLD_I = "(?<=[^-])î(?=[^-])"
_OLD_TO_BE = r"\bsânt(?=(?:em|eți)?\b)"
_VOWELS = frozenset(VOWEL_LETTERS + "î")
_SYLLABIC = "[aeouăâî]"  # a clitic's lone i is a syllable only where it comes first
_ELIDED_I = "[mn][^aeiouăâî]"  # "să-nceapă", "se-mparte": the host has lost its î
_GERUND = "[âi]ndu$"
_FULL_I = "[bcdfgptv][lr]i$"


class RomanianPronouncer(Pronouncer):
    def __init__(self, pack: Pack) -> None:
        super().__init__(pack)
        self._stress_rules, self._homographs = load_stress_rules(pack), load_homographs(pack)
        self._sets = sets = load_word_sets(pack)
        self._kept = frozenset(pack.setting("letters", "") + "-")
        self._foreign = {ord(letter[0]): own for letter, own in sets.pairs("foreign letters").items()}
        self._prefixed_i = f"^({'|'.join(map(re.escape, sets.listed('prefixes before î')))})â(?=[mn].)"
        self._clitics = sets.words("hyphenated clitics")
        self._with_onset, self._full_forms = sets.pairs("with an onset"), sets.pairs("full forms")
        self._borrowed = lru_cache(4096)(self._borrow)

    def standardise(self, word: str) -> str:
        """Return a word in Romanian letters and today's spelling, with any acute kept."""
        text = word
        if not _PLAIN.fullmatch(text):
            text = unicodedata.normalize("NFC", text.lower().replace("î\u0301", "ấ")).translate(self._foreign)
            text = "".join(c if c in self._kept else unicodedata.normalize("NFKD", c)[0] for c in text)
            text = "".join(c for c in text if c in self._kept)
        text = _DRAWN_OUT.sub(r"\1\2", text)
        if "î" in text:
            text = compile_once(self._prefixed_i).sub(r"\1î", compile_once(_OLD_I).sub("â", text))
        return compile_once(_OLD_TO_BE).sub("sunt", text) if "sânt" in text else text

    def respell(self, word: str) -> Respellings:
        """Return the word with its stress, and its glides where the lists know them, marked for the rules."""
        if "-" not in word:
            return self._mark(word)
        parts = [part for part in word.split("-") if part]
        if len(parts) < 2 or word.startswith("e-mail"):
            return self._mark("".join(parts))
        if len(word) > LONGEST_WORD:
            return Respellings(*[" ".join(self._mark(part).usual for part in parts)] * 4)
        return self._join(parts)

    def classify(self, word: str) -> tuple[WordClass, bool]:
        """Give a hyphenated word the class of its first part, if all its parts are function words."""
        if "-" not in word:
            return self.function_words.get(word, CONTENT)
        parts = [self._full_forms.get(part, part) for part in word.split("-") if part]
        if not parts or not all(part in self.function_words for part in parts):
            return CONTENT
        if parts[0] == "și" and parts[-1] in ("a", "au", "ar", "o", "l"):
            return WordClass.PRONOUN, True
        word_class, _ = self.function_words[parts[0]]
        return word_class, all(self.function_words[part][1] for part in parts)

    def pronounce(self, sentence: Sentence) -> None:
        """Say the foreign words first. Markup may give a word's language, whatever it looks like."""
        origins = origins_of(sentence, self._stress_rules, self._stress_rules.loans)
        for index, word in enumerate(sentence):
            origin, written = origins.get(index), word.written or word.text
            if word.style.language and word.written:
                origin = Origin(word.style.language) if word.style.language in ORIGINS[1:] else None
            if origin and word.pronunciation is None and len(written) <= LONGEST_WORD:
                word.pronunciation = self._borrowed(written, origin, bool(word.style.language))
        super().pronounce(sentence)

    def choose(self, sentence: Sentence, index: int) -> Pronunciation:
        text, homographs = sentence[index].text, self._homographs
        choices = self.pronunciations(
            homographs.by_cues(sentence, index) if text in homographs.cued else text
        )
        return choices[homographs.expected(sentence, index)] if len(choices) > 1 else choices[0]

    def in_context(self, usual: Pronunciation, sentence: Sentence, index: int) -> Pronunciation:
        """Also tell the verb "to have" from the auxiliary."""
        settled = super().in_context(usual, sentence, index)
        if settled.weak and sentence[index].text in self._sets.words("to have"):
            following = sentence[index + 1].text
            is_verb = following.endswith(self._sets.listed("verb endings"))
            if not is_verb and following not in self._sets.words("after an auxiliary"):
                return recast(usual, *CONTENT)  # "am o carte"
        return settled

    def _borrow(self, written: str, origin: Origin, is_marked: bool) -> Pronunciation:
        """Return the pronunciation of a foreign word, which may have Romanian parts and endings."""
        from romvox.languages.ro.borrowing import respell_foreign

        typed = written[: len(written) - len(origin.ending)].split("-")
        parts, foreign = [], {}
        for part in filter(None, typed):
            parts.append(text := self.standardise(part))
            is_foreign = (
                len(typed) == 1 or is_marked or could_be(origin.language, part, not written.islower())
            )
            is_clitic = text in self._clitics and part == typed[-1] and len(typed) > 1
            if text in self._stress_rules.loans and (origin.language == ENGLISH or not is_marked):
                foreign[text] = self._stress_rules.loans[text]
            elif is_foreign and not is_clitic and (is_marked or text not in self._stress_rules):
                foreign[text] = respell_foreign(part, origin.language, self.pack) or text
        spelling = self._join([part for part in parts if part] or ["ă"], foreign).usual + origin.ending
        phones, stress = self._sounds(spelling)
        is_weak = origin.language != PLAIN and written.lower() in self._sets.words("weak foreign words")
        word_class = WordClass.PREPOSITION if is_weak else WordClass.CONTENT
        return Pronunciation(phones, stress, self.syllables(phones), word_class, is_weak)

    def _mark(self, word: str) -> Respellings:
        if (at := stress_index(word)) >= 0:
            plain = unmarked(word)
            known = next(
                (r for r in self._mark(plain) if len(r) == len(word) and stress_index(r) == at), None
            )
            return Respellings(*[known or with_stress(unstressed(word).replace("î", "â"), at)] * 4)
        return self._stress_rules.respell(word)

    def _join(self, parts: list[str], foreign: Mapping[str, str] = MappingProxyType({})) -> Respellings:
        """Return the parts as one spelling for `letters.rules`.

        A space stays between two full words, each of which keeps its acute. `foreign` parts are respelled
        already.
        """
        stressed_clitic = self._stressed_clitic(parts)
        pieces: list[Sequence[str]] = []  # of each part, its four respellings
        for index, (previous, part) in enumerate(pairwise(["", *parts])):
            if part in foreign:
                pieces.append([foreign[part]] * 4)
            elif index == 0 and part in self._with_onset:
                pieces.append([self._with_onset[part]] * 4)
            elif part in self._clitics:
                letters = part.replace("î", "â")
                pieces.append([_stress_first_vowel(letters) if index == stressed_clitic else letters] * 4)
            elif compile_once(_GERUND).search(part):
                pieces.append([self._mark(part[:-1]).usual + "u"] * 4)
            elif _is_elided(previous, part):
                pieces.append([spelling[1:] for spelling in self._mark("î" + part)])
            else:
                pieces.append(self._mark(part))
        rows = list(zip(*pieces, strict=True))
        joined = {row: self._joined(parts, row) for row in set(rows)}
        return Respellings(*(joined[row] for row in rows))

    def _joined(self, parts: list[str], pieces: Sequence[str]) -> str:
        joined = pieces[0]
        for (previous, part), piece in zip(pairwise(parts), pieces[1:], strict=True):
            if part in self._clitics or previous in self._clitics or _is_elided(previous, part):
                joined = self._attach(joined, piece, previous)
            else:
                joined += " " + piece
        return joined

    def _stressed_clitic(self, parts: list[str]) -> int:
        """Return which part takes the stress where none is a full word, or else -1."""
        if not self._clitics.issuperset(parts):
            return -1
        return max(
            (index for index, part in enumerate(parts) if compile_once(_SYLLABIC).search(part)), default=0
        )

    def _attach(self, left: str, right: str, previous: str) -> str:
        """Join two spellings, and settle which of the vowels that meet keeps its syllable."""
        last, first = left[-1], unmarked(right[0])
        if right == "i":
            return left[:-1] + "ìĭ" if last == "i" and previous[-2:-1] not in _VOWELS else left + "ĭ"
        if first not in _VOWELS:
            full = last == "i" and previous[-2:-1] not in _VOWELS
            return left[:-1] + "ì" + right if full else left + right  # duceți-vă, și-ți
        if right.startswith(("ul", "uri")):
            return left + "ù" + right[1:]  # party-ul
        if last == "i" and not compile_once(_FULL_I).search(left):
            return left[:-1] + "ĭ" + right  # mi-a, luați-o
        if last == "e" and first in "aou":
            return left[:-1] + "ĕ" + right  # ne-a, pune-o
        if last == "u" and first == "o" and previous not in self._clitics:
            return left[:-1] + "ŭ" + right  # adu-o
        return left + right


def _is_elided(previous: str, part: str) -> bool:
    return previous[-1:] in _VOWELS and compile_once(_ELIDED_I).match(part) is not None


def _stress_first_vowel(part: str) -> str:
    at = next((index for index, letter in enumerate(part) if letter in _VOWELS), -1)
    return with_stress(part, at) if at >= 0 else part


PRONOUNCER = RomanianPronouncer
