"""Put back the diacritics that a writer left out, and leave all other text alone.

The dictionary gives the words that a spelling could stand for. A network that reads the whole sentence
chooses among them, helped by their frequencies and a few rules of grammar. Words are settled from left to
right. A sentence changes only if it would be very unlikely as it was typed.
"""

import math
import re
from collections.abc import Callable
from functools import cache, cached_property, lru_cache

import numpy as np

from romvox.dsp.arrays import Floats
from romvox.io.tables import Items, read_words
from romvox.languages.ro.candidates import LONGEST, UNLISTED_ZIPF, Candidates
from romvox.languages.ro.leanings import NATS, leanings
from romvox.languages.ro.network import load_network
from romvox.languages.ro.origins import ENGLISH, is_carrier, is_native, origins_of
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.stress import load_stress_rules
from romvox.packs import Pack
from romvox.text.pronouncer import load_word_sets
from romvox.text.word import Sentence

# How unlikely a sentence must be as typed, in nats, before it is restored. Less spoils correct text.
BARE_NATS = 5.0  # in all, if it has none of the letters below
MIXED_NATS = 5.0  # for each word, if it has some
SURE_NATS = 1.0  # for each word, once another in the sentence has been found to lack its diacritics
# A spelling that is no word may still be a name, a foreign word or a slip. These are its chances, as
# frequencies on the Zipf scale, against which the word with diacritics is held.
STRAY_ZIPF, OPENER_ZIPF, NAME_ZIPF = 0.0, 1.2, 2.2
SHORT_STRAY_ZIPF = 1.0  # more for each letter that it has fewer than `_SHORT`
SELDOM_NATS = 1.5  # against each word that `word_sets.txt` lists as seldom without diacritics
NETWORK_SHARE = 0.75  # of the network's scores, which are too sure of text that is unlike its own
ZIPF_SHARE = 0.4  # nats for a word that is ten times commoner than another
_SHORT = 5
_TYPED_WITH_CARE = re.compile("[ășț]")  # â and î are on keyboards that lack these three
_NATIVE_NAME = re.compile("(?:escu|[ei]anu|esti|eni|oiu|aru)$")  # no other unlisted name is guessed at
_WORD = Items("[a-zăâîșț-]+", "a word in lower case")


class DiacriticRestorer:
    """Restores diacritics. The network is read when a sentence first needs it."""

    def __init__(self, pack: Pack) -> None:
        self._pack, self._sets, self.candidates = pack, load_word_sets(pack), Candidates(pack)
        self._vector = lru_cache(20_000)(lambda traits: load_network("diacritics").vector(traits))
        self._is_suspect = lru_cache(20_000)(self._suspect)

    @cached_property
    def _preferred(self) -> dict[str, str]:
        return {bare(word): word for word in read_words(self._pack, "diacritics.txt", _WORD)}

    def restore(self, sentence: Sentence) -> None:
        """Respell the words of a sentence that lack their diacritics."""
        is_mixed = any(_TYPED_WITH_CARE.search(word.text) for word in sentence)
        free = [i for i, w in enumerate(sentence) if w.pronunciation is None and len(w.text) <= LONGEST]
        typed = [word.text for word in sentence]
        if (is_mixed and not any(self._is_suspect(typed[index]) for index in free)) or is_carrier(sentence):
            return
        kept, seldom = self._kept(sentence), self._sets.words("seldom without diacritics")
        free = [index for index in free if index not in kept]
        doubts, unlisted, against = {}, [], 0.0
        wanted = cache(lambda: self._read(sentence))
        for index in free:
            listed = self.candidates.spellings(typed[index])
            if listed.keys() - {typed[index]}:
                sentence[index].text, doubts[index], log_chance = self._choose(sentence, index, wanted)
                against += SELDOM_NATS * (typed[index] in seldom) - log_chance
            elif not listed:
                unlisted.append(index)
        if is_mixed:
            is_lacking = any(nats > MIXED_NATS and self._is_suspect(typed[i]) for i, nats in doubts.items())
            least = SURE_NATS if is_lacking else math.inf
        else:
            least = -math.inf if against > BARE_NATS else math.inf
        for index, nats in doubts.items():
            if nats <= least:
                sentence[index].text = typed[index]
        for index in unlisted if least < 0 else ():
            is_name = index > 0 and sentence[index].written[:1].isupper()
            is_guessed = _NATIVE_NAME.search(typed[index]) if is_name else is_native(typed[index])
            if is_guessed and self.candidates.choice(typed[index]).forms:
                sentence[index].text = self._choose(sentence, index, wanted)[0]

    def word_traits(self, sentence: Sentence) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
        """Return what the network is told of each word's spelling, and of its place."""
        found = []
        for index, word in enumerate(sentence):
            is_last = index + 1 == len(sentence)
            place = ["first"] if index == 0 else ["capital"] if word.written[:1].isupper() else []
            if word.punctuation or is_last:
                place.append("end" if is_last and word.punctuation != "?" else word.punctuation)
            if not is_last and sentence[index + 1].start - word.end > len(", „"):
                place.append("gap")
            found.append((self.candidates.word_traits(bare(word.text[:LONGEST])), tuple(place)))
        return found

    def _kept(self, sentence: Sentence) -> set[int]:
        """Return which words stay as typed: foreign ones, listed names, and a sound word on its own."""
        typed = [word.text for word in sentence]
        if (
            len(typed) == 1
            and typed[0] not in self._preferred
            and typed[0] in self.candidates.spellings(typed[0])
        ):
            return {0}
        foreign = origins_of(sentence)
        kept = {at for at in foreign if foreign[at].language == ENGLISH or not self._is_suspect(typed[at])}
        pairs, names = self._sets.words("right as typed"), load_stress_rules(self._pack)
        for at in range(1, len(typed)):
            is_name = sentence[at].written.istitle() and typed[at] in names  # "Putin"
            if is_name or f"{typed[at - 1]}_{typed[at]}" in pairs:
                kept.add(at)
        return kept

    def _read(self, sentence: Sentence) -> Floats:
        """Return what the network wants of each word's candidates."""
        words = [
            self._vector(spelling) + self._vector(place) for spelling, place in self.word_traits(sentence)
        ]
        return load_network("diacritics").read(words)

    def _choose(
        self, sentence: Sentence, index: int, wanted: Callable[[], Floats]
    ) -> tuple[str, float, float]:
        """Return a word's likeliest form, the nats by which it beats the typed one, and that one's chance."""
        text = sentence[index].text
        if text in self._preferred:
            return self._preferred[text], MIXED_NATS, -BARE_NATS / 2
        forms, traits, zipfs, _ = self.candidates.choice(text)
        chances = [0.0]
        if len(forms) > 1:
            scores = NETWORK_SHARE * (np.array([self._vector(each) for each in traits]) @ wanted()[index])
            scores += ZIPF_SHARE * np.array(zipfs)
            scores += [sum(map(NATS.__getitem__, leanings(sentence, index, f, self._sets))) for f in forms]
            chances = (scores - np.logaddexp.reduce(scores)).tolist()
        best = chances.index(max(chances))
        if text in forms:
            as_typed = chances[forms.index(text)]
        else:
            is_capital = sentence[index].written[:1].isupper()
            stray = STRAY_ZIPF if not is_capital else NAME_ZIPF if index else OPENER_ZIPF
            stray += SHORT_STRAY_ZIPF * max(0, _SHORT - len(text))
            as_typed = -math.log1p(10 ** (max(zipfs[best], UNLISTED_ZIPF) - stray))
        return forms[best], chances[best] - as_typed, as_typed

    def _suspect(self, text: str) -> bool:
        """Tell whether a word is, as typed, no word or a very rare one."""
        forms = self.candidates.spellings(text)
        return bool(forms) and (text not in forms or text in self._sets.words("seldom without diacritics"))
