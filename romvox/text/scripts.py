"""Notice text that is in another script than its language, which a wrong --lang is the usual cause of."""

import re
import unicodedata
from collections import Counter

from romvox.text.orthography import Orthography
from romvox.text.reading import compile_once

# What is written in each script that ROMVOX reads, and a pattern for its letters.
_SCRIPTS = {
    "Latin": ("--lang ro for Romanian or --lang ms for Malay", "a-zA-Z\u00c0-\u024f"),
    "Greek": ("--lang el", "\u0370-\u03ff\u1f00-\u1fff"),
}
_SAMPLE = 400  # characters of a passage that are looked at
_FEWEST_LETTERS = 3  # fewer are symbols, as in "2πr"
_OWN_SHARE = 0.15  # with more of its own letters, a passage merely quotes names or terms


def script_of(letter: str) -> str:
    return unicodedata.name(letter, "unknown").split()[0].partition("-")[0].title()


class ScriptCheck:
    def __init__(self, orthography: Orthography) -> None:
        self._language, self._script = orthography.name, script_of(orthography.letters[0])
        letters = orthography.letters + orthography.letters.upper()
        self._own = _SCRIPTS[self._script][1] if self._script in _SCRIPTS else letters

    def complaint(self, passage: str) -> str | None:
        """Say what is wrong with a passage that has hardly a letter of the language's script."""
        sample = passage[:_SAMPLE]
        if self._script == "Latin" and sample.isascii():
            return None
        foreign = compile_once(rf"[^\W\d_{self._own}]").findall(sample)
        if len(foreign) < _FEWEST_LETTERS or re.fullmatch(r"\s*\S+[.@]\w\S+\s*", sample):  # an address
            return None
        scripts = Counter(script_of(letter) for letter in foreign if letter.isalpha())
        script, count = scripts.most_common(1)[0] if scripts else ("", 0)
        own = len(compile_once(f"[{self._own}]").findall(sample))
        own += sum(map(str.isdigit, sample))  # "120 km/h" is at home in any language
        if count < _FEWEST_LETTERS or own > _OWN_SHARE * (own + count):
            return None
        cause = (
            f"the text is in the {script} script, but {self._language} is written in {self._script} letters"
        )
        return f"{cause}: use {_SCRIPTS[script][0]}" if script in _SCRIPTS else cause
