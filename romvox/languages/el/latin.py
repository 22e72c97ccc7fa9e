"""Words in Latin letters inside Greek text."""

import unicodedata
from functools import lru_cache

from romvox.languages.el.spelling import FOLDER
from romvox.phones import VOWELS
from romvox.text.rules import RuleSet

_RULES = RuleSet.load(FOLDER / "latin.rules")
_UNDECOMPOSED = str.maketrans(
    {"ß": "ss", "ø": "o", "æ": "e", "œ": "e", "ł": "l", "đ": "d", "ð": "d", "þ": "th"}
)


@lru_cache(maxsize=4096)
def latin_word(word: str) -> str | None:
    """Return a word with its pronunciation, as in `Reading.spoken`, or None if it has no vowel to say."""
    plain = unicodedata.normalize("NFD", word.lower().translate(_UNDECOMPOSED))
    is_french = word.endswith("é")  # that e is said, and stressed
    phones = _RULES.apply("".join(filter(_RULES.letters.__contains__, plain[:-2] if is_french else plain)))
    phones += ["e"] * is_french
    syllables = [
        at
        for at, phone in enumerate(phones)
        if phone in VOWELS and not (phone == "u" and _is_glide(phones, at))
    ]
    if not syllables:
        return None
    # English puts the stress early; a final a, i or o suggests a language that puts it last but one.
    late = plain.endswith(("a", "i", "o", "tion", "sion", "ic", "ics"))
    stress = syllables[-1 if is_french else -2 if late else -3 :][0]
    if stress and phones[stress - 1] not in VOWELS:
        stress -= 1  # the mark stands before the syllable
    return f"{word.lower()}/{''.join(phones[:stress])}ˈ{''.join(phones[stress:])}"


def _is_glide(phones: list[str], at: int) -> bool:
    """Whether a [u] stands for the w of "west" or "show"."""
    before, after = phones[max(at - 1, 0)], phones[at + 1 : at + 2]
    return before in ("a", "o") or (bool(after) and after[0] in VOWELS)
