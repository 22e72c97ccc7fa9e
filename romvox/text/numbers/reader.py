"""The one reader of numbers, dates, quantities and signs, which a language's tables drive.

This is the package's only door. It answers most tokens without loading a table or another module.
"""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from romvox.text.reading import LETTER, Place, Reading

if TYPE_CHECKING:
    from romvox.text.numbers.tables import Alphabet, NumberTables

_ONLY_PAUSES = frozenset(",;.!?…)[]\"'„“”«»—_")
# Operators that start with a pause mark. A language may type its semicolon as the dot of a product.
_OPERATOR = r"!=(?!=)|(?:(?<=[0-9a-z)]);|(?<=[0-9a-z)] ); )-?(?:[0-9(]|[a-z]\b)"
# What no reader would take: a word with a vowel, unless it may be a Roman numeral or leads to a number;
# a capital on its own that is no numeral; and a dash, colon or bracket before a word.
_ORDINARY = (
    rf"(?![ivxIVX]{{2}}|[IVX]-?[a-z]{{1,3}}\b)(?=[A-Z]?[a-z]{{0,3}}(?:[aeiou]|[^\0-¿]))"
    rf"{LETTER}{{2,40}}+(?![0-9²/']|[-–] ?[0-9IVXLC]|\.? [0-9])"
    rf"|[AEO] [^0-9]|[-–:(] ?{LETTER}{{2,40}}+(?![$0-9])"
)


class NumberReader:
    """Reads what is written with digits or signs. Words are returned in the form of `Reading.spoken`."""

    def __init__(self, orthography: "Alphabet") -> None:
        self._orthography = orthography

    @cached_property
    def _tables(self) -> "NumberTables":
        from romvox.text.numbers.tables import NumberTables

        return NumberTables(self._orthography)

    def check_tables(self) -> None:
        """Read every table now, and raise `RomvoxError` for the first mistake."""
        _ = self._tables.grammar, self._tables.units

    def number(self, digits: str) -> str:
        """Say up to 15 digits as a bare cardinal. The answer is blank if no digit has a name."""
        return self._tables.say(int(digits)).strip()

    def read(self, place: Place) -> Reading | None:
        """Read any token that is not a plain word, or return None to leave it to the caller."""
        first = place.text[place.start]
        if first in _ONLY_PAUSES:
            if first not in "!;" or not place.match(_OPERATOR):
                return None
        elif not first.isdigit() and place.match(_ORDINARY):
            return None
        return self._read(place, self._tables) if self._has_digits else None

    def say_as(self, text: str, interpret_as: str, format: str | None) -> str | None:
        """Say text as SSML's say-as asks, or return None to have it read as usual."""
        from romvox.text.numbers import dispatch

        return dispatch.say_as(text, interpret_as, format, self._tables) if self._has_digits else None

    @cached_property
    def _read(self) -> Callable[[Place, "NumberTables"], Reading | None]:
        from romvox.text.numbers.dispatch import read

        return read

    @cached_property
    def _has_digits(self) -> bool:
        """Without all ten, a reading would have gaps that nobody is told of."""
        return all(self._tables.digits(digit) for digit in "0123456789")
