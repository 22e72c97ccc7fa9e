"""How a language is written, as far as its dictionary shows it."""

from functools import cached_property, lru_cache

from romvox.packs import Pack
from romvox.text.dictionary.pronouncer import DictionaryPronouncer
from romvox.text.ipa import parse_ipa
from romvox.text.orthography import Orthography, is_letter
from romvox.text.reading import Place, among_capitals
from romvox.text.word import Pronunciation

HANGUL = "".join(map(chr, range(ord("가"), ord("힣") + 1)))
SHORTEST_ACRONYM = 3  # letters; a shorter run of capitals is spelled even if it is a word, as US is


@lru_cache(maxsize=16)
def load_dictionary_orthography(pack: Pack) -> "DictionaryOrthography":
    """Return the orthography of a pack that has a front end."""
    return DictionaryOrthography(pack)


class DictionaryOrthography(Orthography):
    keeps_apostrophes = True

    @cached_property
    def pronouncer(self) -> DictionaryPronouncer:
        kind = getattr(self.pack.module("pronounce"), "PRONOUNCER", DictionaryPronouncer)
        return (kind if issubclass(kind, DictionaryPronouncer) else DictionaryPronouncer)(self.pack)

    @cached_property
    def letters(self) -> str:
        """Those of the dictionary and of the manifest."""
        front_end = self.pronouncer.front_end
        listed = self.pack.setting("letters", "") + front_end.about.settings.get("letters", "")
        if not (letters := "".join(dict.fromkeys(filter(is_letter, listed)))):
            raise front_end.damaged("it has no letters")
        return letters + HANGUL * ("ᄀ" in letters)

    @cached_property
    def vowels(self) -> str:
        """All the letters, in a script that need not write its vowels."""
        listed = self.pack.setting("vowels", "") or self.pronouncer.front_end.about.settings.get("vowels", "")
        return "".join(filter(self.letters.__contains__, listed)) or self.letters

    def read_ipa(self, text: str) -> Pronunciation:
        """Nobody chose this language's phones, so any other is taken for the nearest of them."""
        return parse_ipa(text, self.phones, lambda _: None)

    def is_listed(self, word: str) -> bool | None:
        return bool(self.pronouncer.look_up(word))

    def is_vowelless_word(self, word: str) -> bool:
        return word in self.vowelless_words or word.endswith("'") or bool(self.pronouncer.look_up(word))

    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        is_listed = len(capitals) >= SHORTEST_ACRONYM and self.pronouncer.look_up(capitals.lower())
        return bool(is_listed) or len(capitals) > 4 or among_capitals(place, place.start + len(capitals))
