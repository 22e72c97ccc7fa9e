"""How Malay is written. The readers of numbers and signs are loaded when a text first needs them."""

from pathlib import Path

from romvox.languages.ms.pronounce import PHONES, pronounce
from romvox.text.orthography import Orthography, among_capitals, words
from romvox.text.reading import Place, compile_once
from romvox.text.word import Sentence

_CONSONANT = "(?:ng|ny|sy|kh|gh|[^aeiou])"
_SAYABLE = f"(?:(?:{_CONSONANT}|[bfgkpt][lr]|s[kpt])?[aeiou]{{1,2}}{_CONSONANT}?){{1,12}}s?"
_SHORT_WORDS = words("di ke ya dan ini itu ada apa dia tak air ibu isi api dua mei mac jun sen jam")


class Malay(Orthography):
    code = "ms"
    name = "Malay"
    folder = Path(__file__).parent
    phones = PHONES
    letters = "abcdefghijklmnopqrstuvwxyzé"  # dictionaries write é for /e/, and a writer may too
    vowels = "aeiouyé"

    endings = {"nya": "ɲa", "lah": "lah", "kah": "kah", "ku": "ku", "mu": "mu"}  # noqa: RUF012 (never changed)
    vowelless_words = words("hm hmm hmmm mmm psst")
    linking_words = words("dan atau yang di ke dari daripada pada kepada untuk dengan dalam oleh bagi serta")
    opening_words = words(
        "ini itu dia ia beliau mereka kami kita saya namun tetapi selain oleh pada dalam di jika apabila"
    )

    def pronounce(self, sentence: Sentence) -> None:
        pronounce(sentence)

    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        word = capitals.lower()
        if not compile_once(_SAYABLE).fullmatch(word):
            return len(word) > 6
        if len(word) > 3 or word in _SHORT_WORDS:
            return True
        is_closed_syllable = len(word) == 3 and word[1] in self.vowels
        return is_closed_syllable and among_capitals(place, place.start + len(word))


ORTHOGRAPHY = Malay()
