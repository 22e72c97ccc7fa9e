"""Bring the many ways of typing the same text to one, and remember where each character came from."""

import re
import unicodedata
from bisect import bisect_right
from contextlib import suppress
from functools import cached_property

from romvox.text import notation
from romvox.text.orthography import Orthography
from romvox.text.reading import compile_once

_TYPOGRAPHY = "„“”«»–—…"
_SAME = {"‐": "-", "‑": "-", "‒": "–", "―": "—", "’": "'", "‘": "'", "ʼ": "'", "´": "'", "⁄": "/", "˚": "°"}
_KEPT = "²³¹⁰⁴⁵⁶⁷⁸⁹⁻ⁿ¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞™№µºª"  # NFKC would lose their meaning
_BLANK = "\u115f\u1160\u3164\uffa0"  # invisible, though classed as letters
_TERMINAL_COLOUR = r"\x1b\[[0-9;]{0,24}[A-Za-z]"
_DECORATED = r"NEGATIVE (?:SQUARED|CIRCLED) LATIN CAPITAL LETTER (\w)|LATIN LETTER SMALL CAPITAL (\w)"
_MARKS = r"[\u0300-\u036f]"


class Cleaned:
    """Cleaned text, and the way back from its positions to the original's."""

    __slots__ = ("positions", "shifts", "text")

    def __init__(self, text: str) -> None:
        self.text = text
        self.positions = [0]  # from each of these on, the original is ahead by the matching shift
        self.shifts = [0]

    def source(self, position: int) -> int:
        """Return the position in the original text of a position in the cleaned one."""
        return position + self.shifts[bisect_right(self.positions, position) - 1]


class Cleaner:
    """Levels the typing of one language: variant letters, misdecoded UTF-8, wrapped words and controls."""

    def __init__(self, orthography: Orthography) -> None:
        self._orthography = orthography
        self._letters = orthography.letters + orthography.letters.upper()
        own = "".join(c for c in self._letters + _TYPOGRAPHY if not c.isascii())
        ascii_typed = "".join(c for c in orthography.variants if c.isascii())
        self._unusual = rf"[^\n -~{own}]" + (f"|[{re.escape(ascii_typed)}]" if ascii_typed else "")
        self._needs_work = re.compile(rf"{self._unusual}|- ?\n|{notation.MAY_HOLD}|[$\\]")

    def clean(self, text: str) -> Cleaned:
        """Return `text` in the characters that the scanner expects."""
        cleaned = Cleaned(text)
        if not self._needs_work.search(text):
            return cleaned
        if "*" in text or "[" in text:
            text = notation.without_marks(text)
        pieces: list[str] = []
        done = shift = 0
        for found in self._pattern.finditer(text):
            start, end = found.span()
            replacement = self._replace(found)
            pieces += (text[done:start], replacement)
            done = end
            if len(replacement) != end - start:
                # A longer replacement must not point past what it replaced.
                for extra in range(end - start, len(replacement)):
                    cleaned.positions.append(start - shift + extra)
                    cleaned.shifts.append(shift + end - start - extra - 1)
                shift += end - start - len(replacement)
                cleaned.positions.append(end - shift)
                cleaned.shifts.append(shift)
        cleaned.text = "".join(pieces) + text[done:]
        return cleaned

    @cached_property
    def _misdecoded(self) -> dict[str, str]:
        """The language's characters as they look when UTF-8 is read in a code page."""
        table = {}
        for character in self._letters + "".join(self._orthography.variants) + _TYPOGRAPHY + "€’°":
            for page in ("cp1252", "cp1250", "latin-1"):
                with suppress(UnicodeDecodeError):
                    table[character.encode().decode(page)] = character
        return {
            wrong: right for wrong, right in table.items() if len(wrong) > 1 and not self._is_sound(wrong)
        }

    def _is_sound(self, text: str) -> bool:
        """Tell whether sound text may hold it too, as MAMĂ“ holds what a misdecoded Ó looks like."""
        usual = self._letters + _TYPOGRAPHY + "\xad"
        return all(c in usual or c in self._orthography.variants for c in text) and text[0] in self._letters

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        misdecoded = "|".join(map(re.escape, self._misdecoded))
        return re.compile(
            rf"(?P<wrapped>[-\xad] ?\r?\n *)|(?P<colour>{_TERMINAL_COLOUR})|(?P<misdecoded>{misdecoded})"
            rf"|(?P<formula>{notation.FORMULA})|\w{_MARKS}{{1,8}}|{self._unusual}"
        )

    def _replace(self, found: re.Match[str]) -> str:
        piece, text = found[0], found.string
        start, end = found.span()
        if found.lastgroup == "wrapped":
            return self._rejoin(text, start, end)
        if found.lastgroup == "colour":
            return ""
        if found.lastgroup == "formula":
            piece = notation.plain_formula(piece)
        elif found.lastgroup == "misdecoded":
            piece = self._misdecoded[piece]
        elif piece in self._orthography.variants_in_words:
            before, after = text[max(0, start - 1) : start], text[end : end + 1]
            is_degree = (
                piece == "º" and not before.isalpha() and re.match(r"[CFK](?![^\W\d_])", text[end : end + 2])
            )
            if not before.isdigit() and not is_degree and (before.isalpha() or after.isalpha()):
                return self._orthography.variants_in_words[piece]
        return "".join(map(self._character, unicodedata.normalize("NFC", piece)))

    def _rejoin(self, text: str, start: int, end: int) -> str:
        """A hyphen at a line's end splits a word, or belongs to it, or is a dash."""
        left = compile_once(r"\w+\Z").search(text, max(0, start - 12), start)
        right = compile_once(r"\w{1,12}").match(text, end)
        if not left or not right:
            return "\n" if text[start] == "\xad" else "-\n"
        first, second = ("".join(map(self._character, part[0])) for part in (left, right))
        own = first.lower() in self._orthography.elided_words or second in self._orthography.clitics
        split = first.isalpha() and second.islower() and not own
        return "" if split or text[start] == "\xad" else "-"

    def _character(self, character: str) -> str:
        if (same := self._orthography.variants.get(character, _SAME.get(character))) is not None:
            return same
        if character in self._letters or character in _KEPT or character in _TYPOGRAPHY:
            return character
        if character.isspace():
            return " "
        category = unicodedata.category(character)
        if category in ("Cc", "Cf", "Mn", "Me") or character in _BLANK:
            return ""
        if category == "Nd":
            return str(unicodedata.digit(character))
        plain = unicodedata.normalize("NFKC", character)
        if plain == character and (letter := re.fullmatch(_DECORATED, unicodedata.name(character, ""))):
            return letter[1] or letter[2].lower()
        return character if plain == character else "".join(map(self._character, plain))
