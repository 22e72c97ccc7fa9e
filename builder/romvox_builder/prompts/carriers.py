"""Classic carrier words: nonsense such as "tapata", which holds one diphone in neutral surroundings."""

import re
from collections.abc import Iterator
from itertools import product

from romvox.phones import PAUSE, VOWELS
from romvox.text.language import Language
from romvox_builder.prompts.candidates import Prompt
from romvox_builder.prompts.diphones import Diphone, diphones_of

# Ways to write a Romanian phone, where that is not its own symbol.
SPELLINGS = {
    PAUSE: ("",),
    "ə": ("ă",),
    "ɨ": ("â",),
    "j": ("i",),
    "ʲ": ("i", "ți"),
    "w": ("u",),
    "e̯": ("e",),
    "o̯": ("o",),
    "k": ("c",),
    "c": ("ch", "che", "chi"),
    "ɟ": ("gh", "ghe", "ghi"),
    "tʃ": ("c", "ce", "ci"),
    "dʒ": ("g", "ge", "gi"),
    "ts": ("ț",),
    "ʃ": ("ș",),
    "ʒ": ("j",),
}


def carrier(diphone: Diphone, language: Language) -> Prompt | None:
    """Return the plainest spelling in which the front end finds `diphone`, if there is one."""
    for text in _spellings(*diphone):
        sentences = list(language.sentences(text, report=lambda _: None))
        if len(sentences) == 1 and " ".join(word.text for word in sentences[0]) == text:
            diphones = diphones_of(sentences[0])
            if diphone in diphones:
                return Prompt(f"{text.capitalize()}.", tuple(diphones))
    return None


def _spellings(left: str, right: str) -> Iterator[str]:
    """Yield words, then pairs of words, since many diphones arise only where two words meet."""
    starts = ("",) if left == PAUSE else ("tat", "tap", "z") if left in VOWELS else ("ta", "tap", "")
    ends = ("",) if right == PAUSE else ("ta", "pa", "") if right in VOWELS else ("ata", "ta", "eta", "")
    lefts, rights = SPELLINGS.get(left, (left,)), SPELLINGS.get(right, (right,))
    for gap, end, start, first, second in product(("", " "), ends, starts, lefts, rights):
        if not gap or (first and second):
            yield re.sub(r"\bâ|â\b", "î", f"{start}{first}{gap}{second}{end}")
