"""Readers, for any language, of all that is not a plain word: capitals, initials, addresses and signs."""

import re
import unicodedata
from collections.abc import Callable

from romvox.phones import STRESS
from romvox.text.lexicon import OFTEN_LAST, Lexicon
from romvox.text.orthography import Orthography
from romvox.text.reading import LETTER, Place, Reading, among_capitals, compile_once
from romvox.text.spelling import name, native, spell

MAX_NUMBER_DIGITS = 15  # longer runs are read digit by digit
_PAUSES = {
    **{mark: mark for mark in ",;:.!?…()—"},
    **dict.fromkeys("[{", "("),
    **dict.fromkeys("]}", ")"),
    **dict.fromkeys("–•◦▪●■‣·|→←⇒", "—"),
    "、": ",",
    "。": ".",
}
_SILENT = "\"'„“”‟‚«»‹›`_¿¡"
_SPOKEN_PUNCTUATION = "%‰&@#§"  # punctuation to Unicode, but words to a reader
_PART = rf"{LETTER}{{1,40}}"
_DOMAINS = "ro|md|com|org|net|eu|edu|gov|info|io|gr|my|uk|fr|it|hu"
_FILES = "pdf|docx?|xlsx?|txt|html?|jpe?g|png|zip|exe|wav|mp[34]|csv"
_ADDRESS = (
    r"(?:(?:(?i:https?|ftp)://|(?i:www)\.|[\w.+-]{1,64}@(?=[\w-]{1,64}\.\w))[^\s<>\"„“”«»]{1,2000}"
    rf"|(?:[\w-]{{1,64}}\.){{1,5}}(?:{_DOMAINS}|{_FILES})\b(?!-)(?:/[^\s<>\"„“”«»]{{0,2000}})?)"
    r"(?<![.,;:!?)\]'…])"
)


class TokenReader:
    """Asks the lexicon, then the language, then its own readers. It always moves on."""

    def __init__(
        self, orthography: Orthography, lexicon: Lexicon, emoji: Callable[[Place], Reading | None]
    ) -> None:
        self._orthography, self._lexicon, self.emoji = orthography, lexicon, emoji
        self._letters = frozenset(orthography.letters + "-" + "'" * orthography.keeps_apostrophes)
        self._vowels = frozenset(orthography.vowels)
        # Some scripts write vowels as combining marks, which are no letters to a pattern.
        marks = "".join(letter for letter in orthography.letters if not letter.isalpha())
        self._part = rf"(?:{LETTER}|[{marks}]){{1,40}}" if marks else _PART

    def read(self, place: Place, skipped: Callable[[str], None]) -> Reading:
        """Read the token at `place`. `skipped` is told each character that cannot be spoken."""
        first = place.text[place.start]
        reading = self._address(place, skipped) or self._listed(place) or self._orthography.read(place)
        if reading is None:
            if first.isascii() and first.isdigit():
                reading = self._digits(place, skipped)
            elif first.isalpha() and place.match(LETTER):
                reading = self._initials(place) or self._word(place, skipped)
            else:
                return self._sign(place, skipped)
        return self._with_ending(reading, place)

    def _listed(self, place: Place) -> Reading | None:
        found = self._lexicon.find(place)
        if found is None:
            return None
        entry, end = found
        if entry.written.endswith("."):
            end = self._orthography.past_period(place, end, often_last=entry.section == OFTEN_LAST)
        return Reading(self._orthography.inflect(entry.spoken, place), end)

    def _with_ending(self, reading: Reading, place: Place) -> Reading:
        """Join an article or the like to the last word: "CFR-ul"."""
        spoken, end, written = reading
        joints = ("-", "'") if self._orthography.keeps_apostrophes else "-"
        found = place.text.startswith(joints, end) and place.match(rf"[-']({_PART})", end)
        if not found or not spoken.strip() or (ending := found[1].lower()) not in self._orthography.endings:
            return reading
        head, _, last = spoken.rstrip().rpartition(" ")
        text, _, ipa = last.partition("/")
        if not text[0].isalpha():
            return reading
        sounds = f"/{'' if STRESS in ipa else STRESS}{ipa}{self._orthography.endings[ending]}" if ipa else ""
        return Reading(f"{head} {text}{found[0][0]}{ending}{sounds}", found.end(), written)

    def _digits(self, place: Place, skipped: Callable[[str], None]) -> Reading:
        found = place.match(r"[0-9]{1,30}")
        assert found
        runs_on = place.start > 0 and place.text[place.start - 1].isdigit()
        spoken = self._number(found[0], 0 if runs_on else MAX_NUMBER_DIGITS)
        if not spoken.strip():  # the language has no numerals
            skipped(found[0][0])
        return Reading(spoken, found.end())

    def _number(self, digits: str, longest: int) -> str:
        if len(digits) > longest or digits[0] == "0":
            return spell(digits, self._orthography)
        return self._orthography.number(digits)

    def _address(self, place: Place, skipped: Callable[[str], None]) -> Reading | None:
        """A web or e-mail address, or a file's name, with every sign in it named."""
        inside = place.text[place.start : place.start + 70].partition(" ")[0].rstrip(".\n")
        if not ("." in inside or "@" in inside or "://" in inside) or not inside[0].isalnum():
            return None
        if not (found := place.match(_ADDRESS)):
            return None
        spoken = []
        for piece in compile_once(rf"{_PART}|[0-9]+|.").findall(found[0]):
            if piece.isascii() and piece.isdigit():
                spoken.append(self._number(piece, 4))
            elif len(piece) > 1 and (listed := self._lexicon.find(Place(piece, 0, []))):
                spoken.append(listed[0].spoken)
            elif len(piece) > 1:
                spoken.append(self._orthography.foreign_word(piece) or self._letters_or_word(piece, skipped))
            elif said := name(piece, self._orthography):
                spoken.append(said)
            else:
                skipped(piece)
        return Reading(" ".join(spoken), found.end())

    def _initials(self, place: Place) -> Reading | None:
        """Capitals with periods: "S.R.L.", "I. Creangă"."""
        if not place.text.startswith(".", place.start + 1):
            return None
        found = place.match(rf"{LETTER}(?:\.{LETTER}(?!{LETTER})){{0,11}}")
        assert found
        letters = found[0].replace(".", "")
        if not letters.isupper() and len(letters) == 1:
            return None
        listed = self._lexicon.find(Place(letters, 0, [])) if len(letters) > 2 else None
        spoken = (
            listed[0].spoken if listed else spell(letters, self._orthography, in_acronym=len(letters) > 1)
        )
        if len(spoken.split()) < len(letters) and not listed:
            return None
        return Reading(spoken, self._orthography.past_period(place, found.end()))

    def _word(self, place: Place, skipped: Callable[[str], None]) -> Reading:
        found = place.match(rf"{self._part}(?:[-']{self._part}){{0,3}}")
        assert found
        orthography = self._orthography
        parts = re.split("[-']", found[0])
        if len(parts) > 1 and self._is_one_word(parts, place, found.end()):
            joint = "-" if "-" in found[0] or parts[0].lower() in orthography.elided_words else ""
            word = found[0] if orthography.keeps_apostrophes else joint.join(parts)
            return Reading(self._letters_or_word(word, skipped), found.end(), True)
        word = parts[0]
        is_elided = found[0].startswith("'", len(word)) and (len(word) == 1 or word[1:].islower())
        if orthography.keeps_apostrophes and is_elided and len(word) < 3:  # "l'ONU"
            return Reading(self._speakable(f"{word}'", skipped), place.start + len(word) + 1)
        if not _is_one_case(word) and any(map(str.isupper, pieces := _split_at_capitals(word))):
            is_whole = (len(pieces[0]) == 1 and pieces[1].istitle()) or orthography.is_one_name(pieces)
            word = word if is_whole else pieces[0]
        end = place.start + len(word)
        if len(word) == 1:
            spoken = "" if self._is_letter_word(word, place) else name(word, orthography)
        elif word.isupper() and not self._is_said(word, place):
            self._speakable(word, skipped)
            return Reading(orthography.spelled(word) or spell(word, orthography, in_acronym=True), end)
        else:
            spoken = ""
        if spoken:
            return Reading(spoken, end)
        if self._vowels.isdisjoint(native(word, orthography)) and place.match(r"\. ?[a-z0-9,]", end):
            end += 1  # an abbreviation that no lexicon lists
        return Reading(self._letters_or_word(word, skipped), end, True)

    def _is_one_word(self, parts: list[str], place: Place, end: int) -> bool:
        """Whether hyphens join ordinary words ("MI-A", "Cluj-Napoca") and no acronym ("ex-URSS")."""
        lower = [part.lower() for part in parts]
        if not all(part.isupper() for part in parts):
            return not any(len(part) > 1 and part.isupper() for part in parts)
        if lower[0] in self._orthography.elided_words or lower[-1] in self._orthography.clitics:
            return not self._vowels.isdisjoint("".join(lower)) and (
                lower[0] in self._orthography.elided_words or self._is_said(parts[0], place)
            )
        return among_capitals(place, end) and all(len(p) > 1 and self._is_said(p, place) for p in parts)

    def _is_letter_word(self, letter: str, place: Place) -> bool:
        if letter.lower() not in self._orthography.letter_words:
            return False
        after = place.text[place.start + 1 : place.start + 2]
        if after.isdigit() or after == ")" or place.behind(r"\d"):
            return False
        opens = not place.before or bool(place.before[-1].punctuation) or place.behind('["„“«]')
        return letter.islower() or bool(opens) or among_capitals(place, place.start + 1)

    def _is_said(self, capitals: str, place: Place) -> bool:
        word = native(capitals, self._orthography)
        if len(word) > 2 and self._orthography.is_vowelless_word(word):
            return True
        return not self._vowels.isdisjoint(word) and self._orthography.is_said_as_word(capitals, place)

    def _speakable(self, word: str, skipped: Callable[[str], None]) -> str:
        respelled = native(word, self._orthography)
        if self._letters.issuperset(respelled):
            return respelled.strip("-")
        for letter in respelled:
            if letter not in self._letters:
                skipped(letter)
        return "".join(filter(self._letters.__contains__, respelled)).strip("-")

    def _letters_or_word(self, word: str, skipped: Callable[[str], None]) -> str:
        word = self._speakable(word, skipped)
        if self._vowels.isdisjoint(word) and not self._orthography.is_vowelless_word(word):
            letters = re.sub("[-']", "", word)
            return self._orthography.spelled(letters) or spell(letters, self._orthography, in_acronym=True)
        return word

    def _sign(self, place: Place, skipped: Callable[[str], None]) -> Reading:
        text, start = place.text, place.start
        sign, end = text[start], start + 1
        names = self._orthography.names
        if sign in names and sign not in _PAUSES and sign not in _SILENT and sign != "-":
            spoken = names[sign][1]
            if not spoken or not text.startswith(2 * sign, end):
                return Reading(spoken, end)
        if sign not in names and sign not in _PAUSES and sign > "\u2100" and (named := self.emoji(place)):
            return named
        while text.startswith(sign, end):
            end += 1
        # The number reader has passed over it, which for these means that the language has no word for it.
        is_operator = sign in "*/" or (sign == "-" and not text[start - 1 : start].isalnum())
        if is_operator and sign not in names and text[end : end + 1].isdigit():
            skipped(sign)
        if sign == "." and end - start > 1:
            return Reading("…", end)
        if sign == "-":
            inside = start > 0 and text[start - 1].isalnum() and text[end : end + 1].isalnum()
            return Reading("" if inside and end - start == 1 else "—", end)
        if sign in _PAUSES or sign in _SILENT:
            return Reading(_PAUSES.get(sign, ""), end)
        if sign in names:  # three or more, which draw a rule
            return Reading("—", end)
        is_frame = "─" <= sign <= "◿"  # or a bullet
        if sign in _SPOKEN_PUNCTUATION or (unicodedata.category(sign)[0] != "P" and not is_frame):
            skipped(sign)
        return Reading("", end)


def _is_one_case(word: str) -> bool:
    return word.isupper() or word[1:] == word[1:].lower()


def _split_at_capitals(word: str) -> list[str]:
    """Split "CaCO" into "Ca", "CO", and "XMLParser" into "XML", "Parser"."""
    shape = "".join("A" if letter.isupper() else "a" for letter in word)
    return [word[slice(*found.span())] for found in re.finditer(r"A{2,}(?=a$)|A?a+|A+(?!a)", shape)]
