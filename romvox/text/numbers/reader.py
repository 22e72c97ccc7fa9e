"""The one reader of numbers, dates, quantities and signs, which a language's tables drive."""

from collections.abc import Mapping
from typing import Any, Protocol

from romvox.packs import load_pack
from romvox.text.reading import Place, Reading

_ONLY_PAUSES = frozenset(",;.!?…)[]\"'„“”«»—_")
_ORDINARY = (
    r"(?![ivxIVX]+-?(?:lea|a)\b|lei/)[A-ZĂÂÎȘȚ]?[a-zșț]{0,3}[aeiouăâî]|[AEO] |[-–:(] ?[A-Za-zĂÎȘȚîșț]{2}"
)


class Alphabet(Protocol):
    """What the reader needs of an orthography."""

    @property
    def code(self) -> str: ...

    @property
    def names(self) -> Mapping[str, tuple[str, str]]:
        """Each character's name, and its reading in an acronym or in running text."""


class NumberReader:
    """Reads what is written with digits or signs. Words are returned in the form of `Reading.spoken`."""

    def __init__(self, orthography: Alphabet) -> None:
        self._orthography = orthography
        self._pack = load_pack(orthography.code)

    def _module(self, name: str) -> Any:
        return self._pack.module(name)

    def number(self, digits: str) -> str:
        """Say up to 15 digits as a bare cardinal."""
        return str(self._module("numerals").cardinal(int(digits)))

    def read(self, place: Place) -> Reading | None:
        """Read any token that is not a plain word, or return None to leave it to the caller."""
        first, code = place.text[place.start], self._pack.code
        if first in _ONLY_PAUSES or (code == "ro" and place.match(_ORDINARY)):
            return None
        readers = self._module("readers")
        reading: Reading | None
        if code == "ms":
            reading = readers.read(place)
        elif "0" <= first <= "9":
            reading = readers.read_number(place)
        elif code == "el":
            is_numeral = place.match(r"[^\W\d_]{1,3}'")
            reading = (self._module("ordinals").read_greek_numeral if is_numeral else readers.read_sign)(
                place
            )
        elif first.isalpha() and first not in "ºⁿ":
            reading = readers.read_letters(place, self._orthography)
        else:
            reading = readers.read_sign(place, self._orthography)
        return reading

    def say_as(self, text: str, interpret_as: str, format: str | None) -> str | None:
        """Say text as SSML's say-as asks, or return None to have it read as usual."""
        module = self._module("say_as") or self._module("readers")
        spoken: str | None = module.say_as(text, interpret_as, format)
        return spoken
