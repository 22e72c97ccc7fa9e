"""Let the recordings decide among a word's variants, and keep the speaker's choices in the dictionary."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from romvox.phones import is_vowel
from romvox.text.dictionary.entries import BEFORE_PAUSE, BEFORE_VOWEL, Variant
from romvox.text.dictionary.pronouncer import DictionaryPronouncer
from romvox.text.word import Pronunciation, Sentence, Word

Said = tuple[str, ...]

HEAD_START = 1.5  # hearings by which another variant must lead the one that the dictionary puts there


class Variants:
    """The ways in which the words of a corpus may have been said."""

    def __init__(self, pronouncer: DictionaryPronouncer, sentences: Iterable[Sentence]) -> None:
        self.pronouncer = pronouncer
        unlisted = {
            word.text for sentence in sentences for word in sentence if not pronouncer.look_up(word.text)
        }
        # Transcripts are often typed without their accents.
        self.accented: defaultdict[str, list[str]] = defaultdict(list)
        for listed in pronouncer.entries.words():
            if not listed.isascii() and (bare := _without_accents(listed)) in unlisted:
                self.accented[bare].append(listed)

    def of(self, word: Word) -> list[Pronunciation]:
        """Return the pronunciations of a word that differ in their phones, its present one first."""
        present, own = word.pronunciation, self.pronouncer.pronunciations(word.text)
        assert present is not None
        if all(present.phones != each.phones for each in own):  # a lexicon or a table has given it
            return [present]
        twins = [
            each for twin in self.accented.get(word.text, ()) for each in self.pronouncer.pronunciations(twin)
        ]
        found: dict[Said, Pronunciation] = {present.phones: present}
        for each in reversed(twins):
            found[each.phones] = each
        for each in own:
            found.setdefault(each.phones, each)
        return [replace(each, word_class=present.word_class, weak=present.weak) for each in found.values()]

    def preferred(self, sentences: Iterable[Sentence]) -> dict[str, list[Variant]]:
        """Return the entries that change, given `sentences` as they were said, with their pauses."""
        heard: defaultdict[str, defaultdict[str, Counter[Said]]] = defaultdict(lambda: defaultdict(Counter))
        for sentence in sentences:
            for word, following in zip(sentence, [*sentence[1:], None], strict=True):
                assert word.pronunciation is not None
                heard[word.text][_context(word, following)][word.pronunciation.phones] += 1
        changed = {}
        for text, counts in heard.items():
            listed = self.pronouncer.entries.get(text)
            if len(listed) > 1 and (ranked := self._ranked(text, listed, counts)) != listed:
                changed[text] = ranked
        return changed

    def _ranked(
        self, text: str, listed: Sequence[Variant], counts: defaultdict[str, Counter[Said]]
    ) -> list[Variant]:
        phones = [self.pronouncer.said(text, variant.marked).phones for variant in listed]

        def winner(context: str, present: int) -> int:
            # A variant with no vowel may fit a hurried take, but would not be understood in new text.
            choices = [n for n, said in enumerate(phones) if n == present or any(map(is_vowel, said))]
            return max(choices, key=lambda n: counts[context][phones[n]] + HEAD_START * (n == present))

        usual = winner("", 0)
        flags = [""] * len(listed)
        for flag in (BEFORE_VOWEL, BEFORE_PAUSE):
            best = winner(flag, next((n for n, variant in enumerate(listed) if flag in variant.flags), usual))
            flags[best] += flag * (best != usual)
        order = [usual, *(n for n in range(len(listed)) if n != usual)]
        return [Variant(listed[n].marked, flags[n]) for n in order]


def _context(word: Word, following: Word | None) -> str:
    if following is None or word.pause_s or word.punctuation:
        return BEFORE_PAUSE
    assert following.pronunciation is not None
    return BEFORE_VOWEL * is_vowel(following.pronunciation.phones[0])


def _without_accents(word: str) -> str:
    return "".join([each for each in unicodedata.normalize("NFD", word) if not "\u0300" <= each <= "\u036f"])
