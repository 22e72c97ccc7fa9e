"""What Greek adds to the shared pronouncer: synizesis, enclitics, and sounds that change between words.

In synizesis an unstressed [i] loses its syllable before a vowel. Spelling does not show it.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import pairwise

from romvox.io.tables import read_lists
from romvox.languages.el.spelling import (
    ACCENTED,
    NUCLEUS,
    PIECES,
    VOWELS,
    bare,
    has_tonos,
    is_one_syllable,
    load_tonos_rules,
)
from romvox.packs import Pack
from romvox.phones import VOWELS as VOWEL_PHONES
from romvox.text.pronouncer import CONTENT, Pronouncer, load_word_sets, recast
from romvox.text.word import Pronunciation, Sentence, Word, WordClass

GLIDE = "j"  # as letters.rules knows it
_SPELLINGS = ("ι", "υ", "ει", "οι")  # of [i]
_FURTHEST_STRESS = 3  # syllables from the end
_REACH = 12  # letters of an item on either side of its vowel
_AFTER_CLUSTER = re.compile(f"[^{VOWELS}ρ]ρ$")
_NOUN_OPENERS = (WordClass.DETERMINER, WordClass.PREPOSITION)
# What a final ν and the stop after it become, and the sounds that voice a final [s].
_NASAL_AND_STOP = {"p": ("m", "b"), "t": ("n", "d"), "ts": ("n", "dz"), "k": ("ŋ", "g"), "c": ("ŋ", "ɟ")}
_VOICING_S = frozenset({"b", "d", "g", "ɟ", "v", "ð", "ɣ", "ʝ", "z", "m", "n", "ɲ", "l", "ʎ", "r"})


class GreekPronouncer(Pronouncer):
    def __init__(self, pack: Pack) -> None:
        super().__init__(pack)
        self._tonos = load_tonos_rules(pack)
        self._sets = sets = load_word_sets(pack)
        self._possessives, self._objects = sets.words("possessives"), sets.words("objects")
        self._verb_endings = sets.listed("verb endings")
        self._assimilating, self._elided = sets.words("assimilating"), sets.pairs("elided to a glide")

    @cached_property
    def _synizesis(self) -> dict[str, bool]:
        """Whether each listed piece of a word has the glide."""
        lines = read_lists(self.pack, "synizesis.txt", (), PIECES, edges=True)
        return {piece: line.words[0] == "glide:" for line in lines for piece in line.words[1:]}

    def pronounce(self, sentence: Sentence) -> None:
        """Also join each two neighbours, unless a pause parts them or one came with its pronunciation."""
        is_own = [word.pronunciation is None for word in sentence]
        super().pronounce(sentence)
        for index, (word, following) in enumerate(pairwise(sentence)):
            if is_own[index] and is_own[index + 1] and not word.punctuation and not word.pause_s:
                self._join(word, following)

    def respell(self, word: str) -> Sequence[str]:
        parts = [self._mark_glides(self._tonos.restore(part)) for part in word.split("-")]
        return [" ".join(parts).replace("ς", "σ")]

    def classify(self, word: str) -> tuple[WordClass, bool]:
        """Return a word's usual class, and whether it is weak. Old spellings accent even "τό" and "νά"."""
        listed = self.function_words
        return listed.get(word) or (listed.get(bare(word), CONTENT) if is_one_syllable(word) else CONTENT)

    def in_context(self, usual: Pronunciation, sentence: Sentence, index: int) -> Pronunciation:
        """Also tell articles from pronouns before a verb, and from possessives after a noun.

        Only the last lean backwards, so a phrase may end after one and never before it.
        """
        word = sentence[index]
        if self._leans_back(sentence, index):
            return recast(usual, WordClass.ENCLITIC, True)
        following = "" if word.punctuation or index + 1 == len(sentence) else sentence[index + 1].text
        if usual.word_class in _NOUN_OPENERS and following.endswith(self._verb_endings):
            is_object = word.text in self._objects or word.text in self._possessives
            return recast(usual, WordClass.PRONOUN, True) if is_object else usual
        return super().in_context(usual, sentence, index)

    def _leans_back(self, sentence: Sentence, index: int) -> bool:
        word = sentence[index]
        if not index or (word.text not in self._possessives and word.text not in self._objects):
            return False
        host = sentence[index - 1]
        if host.punctuation or not host.pronunciation:
            return False
        is_last = bool(word.punctuation) or index + 1 == len(sentence)
        if host.pronunciation.word_class is not WordClass.CONTENT:
            return is_last and host.pronunciation.word_class is WordClass.ENCLITIC  # "δώσε μου το"
        if is_last or sum(map(ACCENTED.__contains__, host.text)) > 1:  # "ο δάσκαλός μας"
            return True
        if word.text in self._objects:
            return False
        following = sentence[index + 1].text
        if self.classify(following)[0] is not WordClass.CONTENT:
            return True
        if following.endswith(self._verb_endings):
            # A noun's article makes "ο αδελφός της είπε" likelier to be "her brother said".
            return index > 1 and self.classify(sentence[index - 2].text)[0] in _NOUN_OPENERS
        return not following.endswith(self._sets.listed(f"after {word.text}"))

    def _join(self, word: Word, following: Word) -> None:
        """Make the changes that sounds undergo across the edge between two words."""
        left, right = word.pronunciation, following.pronunciation
        assert left
        assert right
        last, first = left.phones[-1], right.phones[0]
        if last == "s" and first in _VOICING_S:
            word.pronunciation = _with_phone(left, -1, "z")
        elif word.text in self._assimilating and first in _NASAL_AND_STOP:
            nasal, stop = _NASAL_AND_STOP[first]
            word.pronunciation = _with_phone(left, -1, nasal)
            following.pronunciation = _with_phone(right, 0, stop)
        elif word.text in self._elided and first in VOWEL_PHONES:
            word.pronunciation = replace(
                left, phones=tuple(self.rules.apply(self._elided[word.text])), stress=-1
            )

    def _mark_glides(self, word: str) -> str:
        """Return a word, which has its tonos, with `GLIDE` for each [i] that loses its syllable."""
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
            glides = [index for index in places if self._is_glide(word, nuclei[index], nuclei[index + 1])]
            for index in reversed(places):
                too_far = len(nuclei) - stress - sum(glide > stress for glide in glides) > _FURTHEST_STRESS
                if too_far and index > stress and index not in glides:
                    glides.append(index)
        for index in sorted(glides, reverse=True):
            word = word[: nuclei[index].start()] + GLIDE + word[nuclei[index].end() :]
        return word

    def _is_glide(self, word: str, nucleus: re.Match[str], following: re.Match[str]) -> bool:
        if _AFTER_CLUSTER.search(word[: nucleus.start()][-2:]):
            return False
        if is_one_syllable(word):
            return True
        items, text = self._synizesis, f"#{word.replace('ς', 'σ')}#"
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


@lru_cache(maxsize=4096)
def _with_phone(pronunciation: Pronunciation, index: int, phone: str) -> Pronunciation:
    phones = list(pronunciation.phones)
    phones[index] = phone
    return replace(pronunciation, phones=tuple(phones))


PRONOUNCER = GreekPronouncer
