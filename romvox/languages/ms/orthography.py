"""What Malay's tables cannot say about its writing: which runs of capitals can be said."""

from romvox.text.orthography import Orthography
from romvox.text.reading import Place, among_capitals, compile_once

_CONSONANT = "(?:ng|ny|sy|kh|gh|[^aeiou])"
_SAYABLE = f"(?:(?:{_CONSONANT}|[bfgkpt][lr]|s[kpt])?[aeiou]{{1,2}}{_CONSONANT}?){{1,12}}s?"


class Malay(Orthography):
    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        word = capitals.lower()
        if not compile_once(_SAYABLE).fullmatch(word):
            return len(word) > 6
        if len(word) > 3 or word in self.word_sets.words("said in capitals"):
            return True
        is_closed_syllable = len(word) == 3 and word[1] in self.vowels
        return is_closed_syllable and among_capitals(place, place.start + len(word))


ORTHOGRAPHY = Malay
