"""Read the phones of one dictionary row: IPA, apart or run together, or CMUdict's ARPAbet."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox.phones import LONG, MARKS, NON_SYLLABIC, PRENASALS, RHOTIC, STRESS, VOICELESS, is_vowel, sound_of
from romvox.text.ipa import MAX_PHONES

ARPABET = {
    "AA": "ɑ", "AE": "æ", "AH": "ʌ", "AH0": "ə", "AO": "ɔ", "AW": "aʊ", "AX": "ə", "AXR": "ɚ", "AY": "aɪ",
    "EH": "ɛ", "ER": "ɝ", "ER0": "ɚ", "EY": "eɪ", "IH": "ɪ", "IX": "ɨ", "IY": "i", "OW": "oʊ", "OY": "ɔɪ",
    "UH": "ʊ", "UW": "u", "CH": "tʃ", "DH": "ð", "DX": "ɾ", "HH": "h", "JH": "dʒ", "NG": "ŋ", "R": "ɹ",
    "SH": "ʃ", "TH": "θ", "Y": "j", "ZH": "ʒ", **{letter: letter.lower() for letter in "BDFGKLMNPSTVWZ"},
}  # fmt: skip
LINK = "‿"  # at the end of a variant, it is the one said before a vowel
_TIE = "\u0361"
_SAME = str.maketrans(
    {"ɡ": "g", "ʦ": "t͡s", "ʣ": "d͡z", "ʧ": "t͡ʃ", "ʤ": "d͡ʒ", "ʨ": "t͡ɕ", "ʥ": "d͡ʑ", "\u035c": _TIE, "'": STRESS,
     ":": LONG, "\u030a": VOICELESS, "\u030d": "\u0329", "\u0311": NON_SYLLABIC, "’": "ʼ", "ǝ": "ə", "ε": "ɛ"}
)  # fmt: skip
_TONE_ACCENTS = "\u0300\u0301\u0302\u0304\u030b\u030c\u030f\u1dc4\u1dc5"
_TONES = frozenset(_TONE_ACCENTS + "˥˦˧˨˩⁰¹²³⁴⁵⁶ꜜꜛ↓↑12345")
_SEPARATORS = frozenset(" .ˌ-‿|‖()⁽⁾/[]ˑ⁻·‧")
# Pairs that are one phone even with no tie bar. A t before an s need not be.
_ALWAYS_JOINED = re.compile("tʃ|dʒ|tɕ|dʑ|ʈʂ|ɖʐ|[aeoɔɑəɛæɐʌ][ɪʊʏ]")
_USUAL = {"i̯": "j", "u̯": "w", "y̯": "ɥ", "ə˞": "ɚ", "ɜ˞": "ɝ"}


class Transcription(NamedTuple):
    """What one row says."""

    marked: tuple[str, ...]  # the phones, with ˈ before each vowel that has the main stress
    links: bool = False
    has_tones: bool = False


def is_arpabet(text: str) -> bool:
    """Tell whether a row's phones are CMUdict's, in either case."""
    return all(token.upper().rstrip("012") in ARPABET for token in text.split())


def read_arpabet(text: str) -> Transcription:
    """Return phones such as "T AH0 M EY1 T OW2" in IPA. Raise RomvoxError for one that is unknown."""
    marked = []
    for token in text.upper().split():
        if not (phone := ARPABET.get(token) or ARPABET.get(token.rstrip("012"))):
            raise RomvoxError(f"unknown phone {token[:20]!r}")
        marked.append(STRESS * (token[-1] == "1" and is_vowel(phone)) + phone)
    return Transcription(_checked(marked))


def read_ipa(text: str, apart: bool) -> Transcription:
    """Return the phones of IPA, without fine detail. If `apart`, spaces alone tell where each phone ends.

    In a row with no stress mark, a single accent of tone counts as one.
    """
    phones: list[str] = []
    stressed: list[int] = []
    accented: list[int] = []
    waiting = tones = False
    for token in text.split() if apart else [text]:
        for piece in _pieces(token, apart):
            if piece == STRESS:
                waiting = True
            elif piece in _TONES:
                tones = True
                accented += [len(phones) - 1] * (piece in _TONE_ACCENTS)
            elif piece[0] in MARKS and phones:  # written apart from its letter
                phones[-1] = _symbol(phones[-1] + piece) or phones[-1]
            elif apart and phones and _is_diphthong(phones[-1], piece):
                phones[-1] += piece[0]
            elif piece[0] not in MARKS:
                if waiting and is_vowel(piece):
                    stressed, waiting = [*stressed, len(phones)], False
                phones.append(piece)
    if not stressed and len(accented) == 1:
        stressed = accented
    marked = [STRESS * (index in stressed and is_vowel(phone)) + phone for index, phone in enumerate(phones)]
    return Transcription(_checked(marked), text.rstrip("/] ").endswith(LINK), tones)


def _is_diphthong(first: str, second: str) -> bool:
    return is_vowel(first) and bool(_ALWAYS_JOINED.fullmatch(first + second.removesuffix(NON_SYLLABIC)))


def _checked(marked: list[str]) -> tuple[str, ...]:
    if not 0 < len(marked) <= MAX_PHONES:
        raise RomvoxError(f"a pronunciation has 1 to {MAX_PHONES} phones")
    return tuple(marked)


@lru_cache(maxsize=4096)
def _pieces(token: str, apart: bool) -> list[str]:
    """Return the phones, stress marks and tone marks of IPA with no spaces between its phones."""
    letters: list[str] = []  # each with its diacritics; a tone follows its letter's
    tones: dict[int, str] = {}
    joins = False
    for character in unicodedata.normalize("NFD", token).translate(_SAME).replace("c\u0327", "ç"):
        open_letter = bool(letters) and letters[-1] not in ("", STRESS)
        if character == _TIE:
            joins = open_letter
        elif character in _TONES:
            tones[len(letters) - 1] = character
        elif character in MARKS:
            letters[-1:] = [letters[-1] + character] if open_letter else [*letters[-1:], character]
        elif character in _SEPARATORS or character == STRESS:
            letters.append(character if character == STRESS else "")
        elif character in PRENASALS and not open_letter:
            letters.append(character)
            joins = True
        elif sound_of(character) and character != "_":
            if (
                open_letter
                and (joins or apart or _ALWAYS_JOINED.fullmatch(letters[-1] + character))
                and _symbol(letters[-1] + character)
            ):
                letters[-1] += character
            else:
                letters.append(character)
            joins = False
        elif unicodedata.category(character) not in ("Mn", "Lm", "Sk"):  # those are finer detail
            raise RomvoxError(f"unknown phone {character!r}")
    pieces: list[str] = []
    for index, written in enumerate(letters):
        is_phone = written != STRESS and written[:1] not in MARKS
        pieces += filter(None, [_symbol(written) if is_phone else written, tones.get(index)])
    return [*filter(None, [tones.get(-1)]), *pieces]


@lru_cache(maxsize=4096)
def _symbol(written: str) -> str:
    """Return the one way in which a phone is written here, or "" if it is none."""
    written = unicodedata.normalize("NFD", written).replace("c\u0327", "ç")
    letters = "".join(each for each in written if each not in MARKS)
    is_diphthong = len(letters) > 1 and is_vowel(letters)
    marks = "".join(mark for mark in MARKS if mark in written and not (is_diphthong and mark == NON_SYLLABIC))
    symbol = unicodedata.normalize("NFC", letters + marks.replace(RHOTIC, RHOTIC * is_vowel(letters)))
    return _USUAL.get(symbol, symbol) if sound_of(symbol) else ""
