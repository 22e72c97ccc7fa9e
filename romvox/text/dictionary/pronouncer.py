"""Words to phones by a dictionary: a word's entry, those of its parts, or else the learned rules."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from romvox.errors import RomvoxError
from romvox.front_end import DICTIONARY_FILE, FrontEnd
from romvox.packs import Pack
from romvox.phones import PAUSE, STRESS, is_vowel, sound_of
from romvox.text.dictionary.entries import BEFORE_PAUSE, BEFORE_VOWEL, Entries, Variant
from romvox.text.dictionary.letter_to_sound import LetterToSound
from romvox.text.pronouncer import LONGEST_WORD, Pronouncer
from romvox.text.rules import Firing
from romvox.text.syllables import split_stress
from romvox.text.word import Pronunciation, Sentence
from romvox_inventory.schema import FRONT_END_COLUMNS, MAX_PHONES

REDUCED = ("ə", "ɚ")  # a rule of stress passes over these, to the vowel before
SHORTEST_STEM = 3  # letters before an apostrophe; fewer are an elided word, as in "l'eau"
MAX_FILE_BYTES = 200 << 20
_CACHED_WORDS = 1 << 14


@lru_cache(maxsize=4)
def read_front_end(path: Path) -> FrontEnd:
    """Open the `dictionary.npz` of a language's folder."""
    import zipfile

    try:
        with np.load(path, allow_pickle=False) as file:
            if sum(member.file_size for member in file.zip.infolist()) > MAX_FILE_BYTES:
                raise ValueError
            arrays = {name: file[name] for name in FRONT_END_COLUMNS}
        if any(
            arrays[name].dtype != kind or arrays[name].ndim != 1 for name, kind in FRONT_END_COLUMNS.items()
        ):
            raise ValueError
    except (OSError, ValueError, KeyError, TypeError, EOFError, MemoryError, zipfile.BadZipFile) as error:
        raise RomvoxError(f"{path}: not a dictionary that ROMVOX compiled") from error
    return FrontEnd(arrays, str(path))


def front_end_of(pack: Pack) -> FrontEnd | None:
    """Return the front end that a pack's voice carries, or else that of its folder, if it has one."""
    path = None if pack.carried else pack.table(DICTIONARY_FILE)
    return read_front_end(path) if path else pack.carried


def ruled_stress(phones: Sequence[str], position: int) -> int:
    """Return the index of the vowel at `position`: 0 is the first, and -1 the last."""
    vowels = [index for index, phone in enumerate(phones) if is_vowel(phone)]
    if not vowels:
        return -1
    place = min(max(position, -len(vowels)), len(vowels) - 1) % len(vowels)
    nearest_first = vowels[place::-1] + vowels[place + 1 :]
    return next((index for index in nearest_first if phones[index] not in REDUCED), vowels[place])


class DictionaryPronouncer(Pronouncer):
    """The pronouncer of a pack that has a front end. A bundled language's subclass may override `look_up`."""

    def __init__(self, pack: Pack) -> None:
        front_end = front_end_of(pack)
        assert front_end is not None
        self.front_end, self.entries = front_end, Entries(front_end)
        self.variants = lru_cache(_CACHED_WORDS)(self._variants)
        super().__init__(pack)

    @cached_property
    def model(self) -> LetterToSound:
        return LetterToSound(self.front_end, self.entries)

    def given_phones(self) -> frozenset[str]:
        phones = frozenset(symbol.removeprefix(STRESS) for symbol in self.front_end.about.symbols)
        if len(phones) > MAX_PHONES or PAUSE in phones or not all(map(sound_of, phones)):
            raise self.front_end.damaged("its phones are not IPA")
        if not any(map(is_vowel, phones)):
            raise self.front_end.damaged("it has no vowel")
        return phones

    def explain(self, word: str, pronunciation: Pronunciation | None = None) -> list[Firing]:
        """No rule that could be shown fires."""
        return []

    def look_up(self, word: str) -> list[Variant]:
        """Return the listed variants of a word, or none."""
        return self.entries.get(word)

    def choose(self, sentence: Sentence, index: int) -> Pronunciation:
        word = sentence[index]
        choices = self.pronunciations(word.text)
        if len(choices) == 1:
            return choices[0]
        wanted = BEFORE_PAUSE
        if index + 1 < len(sentence) and not word.punctuation:
            following = sentence[index + 1].pronunciation or self.pronunciations(sentence[index + 1].text)[0]
            if not following.phones or not is_vowel(following.phones[0]):
                return choices[0]
            wanted = BEFORE_VOWEL
        flagged = (
            said
            for said, (_, flags) in zip(choices, self.variants(word.text), strict=True)
            if wanted in flags
        )
        return next(flagged, choices[0])

    def said(self, word: str, marked: Sequence[str]) -> Pronunciation:
        """Return a variant of `word` as a pronunciation, with its stress by rule if it has no mark."""
        phones, stress = split_stress(marked)
        if stress >= 0 and marked[stress][0] != STRESS:
            rule = self.front_end.about.stress
            stress = ruled_stress(phones, rule.get(word[-1:], rule.get("", -1)))
        return Pronunciation(phones, stress, self.syllables(phones), *self.classify(word))

    def _pronunciations(self, text: str) -> tuple[Pronunciation, ...]:
        variants = self.variants(text) if len(text) <= LONGEST_WORD else self._variants(text)
        return tuple([self.said(text, variant.marked) for variant in variants])

    def _variants(self, word: str) -> list[Variant]:
        if found := self.look_up(word) or ("-" in word and self.look_up(word.replace("-", ""))):
            return found
        head, hyphen, tail = word.strip("-").rpartition("-")
        if hyphen:
            tails = self.variants(tail)
            parts = [part for part in head.split("-") if part]
            start: tuple[str, ...] = ()
            for part, following in zip(parts, [*parts[1:], tail], strict=True):
                start += self._linked(part, self.variants(following)[0])
            return _joined(start, tails)
        head, apostrophe, tail = word.partition("'")
        is_elided = apostrophe and (self.look_up(head + apostrophe) or len(head) < SHORTEST_STEM)
        if is_elided and tail and "'" not in tail:
            return _joined(self.variants(head + apostrophe)[0].marked, self.variants(tail))
        marked = next((phones for phones, _ in self.model.readings(word) if phones), (self._filler,))
        return [Variant(marked)]

    def _linked(self, word: str, following: Variant) -> tuple[str, ...]:
        """Return a part of a compound. A consonant on its own is a link, as in "a-t-il", and no name."""
        variants = self.variants(word)
        if len(word) == 1 and not is_vowel((first := variants[0].marked[0]).removeprefix(STRESS)):
            return (first,) if is_vowel(following.marked[0].removeprefix(STRESS)) else variants[0].marked
        is_vowel_next = is_vowel(following.marked[0].removeprefix(STRESS))
        return next(
            (each for each in variants if is_vowel_next and BEFORE_VOWEL in each.flags), variants[0]
        ).marked


def _joined(start: tuple[str, ...], tails: list[Variant]) -> list[Variant]:
    return [Variant(start + marked, flags) for marked, flags in tails]
