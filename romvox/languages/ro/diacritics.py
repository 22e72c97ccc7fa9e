"""Put back the diacritics that a writer left out, and leave all other text alone.

The dictionary gives the words that a spelling could stand for, and a fitted model chooses among them by
their neighbours. Words are settled from left to right: those before have their diacritics, and those after
do not. A sentence changes only if it would be very unlikely as it was typed.
"""

import math
import re
from functools import cached_property, lru_cache

import numpy as np

from romvox.io.tables import Items, read_words
from romvox.languages.ro.candidates import LONGEST, Candidates
from romvox.languages.ro.dictionary import Kind, look_up
from romvox.languages.ro.origins import ENGLISH, is_carrier, is_native, origins_of
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.stress import load_stress_rules
from romvox.languages.ro.weights import load_weights
from romvox.packs import Pack
from romvox.text.pronouncer import load_word_sets
from romvox.text.word import Sentence

# How unlikely a sentence must be as typed, in nats, before it is restored. Less spoils correct text.
BARE_NATS = 5.0  # in all, if it has none of the letters below
MIXED_NATS = 5.0  # for each word, if it has some
SURE_NATS = 1.0  # for each word, once another in the sentence has been found to lack its diacritics
# A spelling that is no word may still be a name, a foreign word or a slip. These are its chances, as
# frequencies on the Zipf scale, against which the word with diacritics is held.
STRAY_ZIPF, NAME_ZIPF = 0.3, 2.2
SHORT_STRAY_ZIPF = 1.0  # more for each letter that it has fewer than `_SHORT`
PROSE_NATS = 1.5  # for the words that `word_sets.txt` lists as commoner in prose
ARTICLE_NATS = 2.5  # for the article on a noun that opens a sentence or a name
_SHORT = 5
_TYPED_WITH_CARE = re.compile("[ășț]")  # â and î are on keyboards that lack these three
_REACH = 6  # words between "ca" and its "să"
_WORD = Items("[a-zăâîșț-]+", "a word in lower case")


class DiacriticRestorer:
    """Restores diacritics. The model is read when a sentence first needs it."""

    def __init__(self, pack: Pack) -> None:
        self._pack, self._sets, self.candidates = pack, load_word_sets(pack), Candidates(pack)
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
        for index in free:
            listed = self.candidates.spellings(typed[index])
            if listed.keys() - {typed[index]}:
                sentence[index].text, doubts[index], log_chance = self._choose(sentence, index)
                against += PROSE_NATS * (typed[index] in seldom) - log_chance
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
            if self.candidates.choice(typed[index]).forms and is_native(typed[index]):
                sentence[index].text = self._choose(sentence, index)[0]

    def cues(self, sentence: Sentence, index: int) -> list[str]:
        """Return what the model is told of a word's surroundings."""
        p2, p1, n1, n2 = (_neighbour(sentence, index, step) for step in (-2, -1, 1, 2))
        n1, n2 = bare(n1), bare(n2)
        was2, was1 = map(self.candidates.word_class, (p2, p1))
        is1, is2 = (self.candidates.choice(word).classes for word in (n1, n2))
        ahead = any(word.text in ("sa", "să") for word in sentence[index + 1 : index + _REACH])
        ahead = ahead and sentence[index].text in ("ca", "că")
        capital = index > 0 and sentence[index].written.istitle()
        capitals = capital, n1[:1].isalpha() and sentence[index + 1].written[:1].isupper()
        saying = self._sets.listed("verbs of saying")
        said = [bare(word.text).startswith(saying) for word in sentence[max(0, index - _REACH) : index]]
        cues = (
            "", p1, n1, p2, n2, was1, is1, was2, is2, p1[-2:], p1[-3:], n1[-2:], n1[-3:], n1[-4:],
            p1.rpartition("-")[2], n1.partition("-")[0], p1[:4], capitals, (capitals, was1), (ahead, is1),
            (said[-1:], any(said), ahead), (any(said), p1 == ",", n1), (n1[-2:], is2), (was1, n1[-2:]),
            (p2, p1), (n1, n2), (p1, n1), (was1, is1), (was2, was1), (is1, is2), (p1, is1), (was1, n1),
            (p2, was1), (was2, p1), (n1, is2), (p1, n1[-2:]), (was2, was1, is1), (p1, n1, is2),
        )  # fmt: skip
        return [f"{number}{cue}" for number, cue in enumerate(cues)]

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

    def _choose(self, sentence: Sentence, index: int) -> tuple[str, float, float]:
        """Return a word's likeliest form, the nats by which it beats the typed one, and that one's chance."""
        text = sentence[index].text
        if text in self._preferred:
            return self._preferred[text], MIXED_NATS, -BARE_NATS / 2
        forms, traits, zipfs, _ = self.candidates.choice(text)
        chances = [0.0]
        if len(forms) > 1:
            chances = load_weights("diacritics").log_chances(traits, self.cues(sentence, index))
            scores = np.add(chances, [self._leaning(sentence, index, form) for form in forms])
            chances = (scores - np.logaddexp.reduce(scores)).tolist()
        best = chances.index(max(chances))
        if text in forms:
            as_typed = chances[forms.index(text)]
        else:
            stray = NAME_ZIPF if sentence[index].written[:1].isupper() else STRAY_ZIPF
            stray += SHORT_STRAY_ZIPF * max(0, _SHORT - len(text))
            as_typed = -math.log1p(10 ** (zipfs[best] - stray))
        return forms[best], chances[best] - as_typed, as_typed

    def _leaning(self, sentence: Sentence, index: int, form: str) -> float:
        """Return nats for what prose has more of than the manuals that the model was mostly fitted to."""
        if form in (common := self._sets.words("commoner in prose")) or f"{form[:-1]}ă" in common:
            return PROSE_NATS * (form in common)
        opens = not index or (sentence[index].written.istitle() and not sentence[index - 1].written.istitle())
        kinds = {entry.kind for entry in look_up(form)} if opens and form[-1] == "a" else set()
        return ARTICLE_NATS * (Kind.NOUN in kinds and Kind.ADJECTIVE not in kinds)

    def _suspect(self, text: str) -> bool:
        """Tell whether a word is, as typed, no word or a very rare one."""
        forms = self.candidates.spellings(text)
        return bool(forms) and (text not in forms or text in self._sets.words("seldom without diacritics"))


def _neighbour(sentence: Sentence, index: int, step: int) -> str:
    """Return the word `step` places away, or else the punctuation that comes first, or "" at an edge."""
    if not 0 <= index + step < len(sentence):
        return ""
    for at in range(index, index + step) if step > 0 else range(index - 1, index + step - 1, -1):
        if sentence[at].punctuation:
            return "" if sentence[at].punctuation in ".!?" else ","
        if sentence[at + 1].start - sentence[at].end > len(" „"):  # a number or an abbreviation is between
            return "0"
    return sentence[index + step].text[:LONGEST]
