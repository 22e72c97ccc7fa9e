"""Tell the user what a language cannot read: text in another script, and characters with no name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from romvox.errors import Report, RomvoxError
from romvox.packs import language_codes, load_pack
from romvox.text.orthography import Orthography
from romvox.text.reading import compile_once

# The letters of scripts in which a language also meets its neighbours' letters, as ranges for a pattern.
_RANGES = {"Latin": "a-zA-Z\u00c0-\u024f", "Greek": "\u0370-\u03ff\u1f00-\u1fff"}
_MAX_REPORTS = 10  # kinds of unspeakable character named for one text
_SAMPLE = 400  # characters of a passage that are looked at
_FEWEST_LETTERS = 3  # fewer are symbols, as in "2πr"
_OWN_SHARE = 0.15  # with more of its own letters, a passage merely quotes names or terms


def script_of(letter: str) -> str:
    """Return the name of a letter's script, such as "Cyrillic"."""
    return unicodedata.name(letter, "unknown").split()[0].partition("-")[0].title()


class ScriptCheck:
    """Notices text in another script than its language's, of which a wrong --lang is the usual cause."""

    def __init__(self, orthography: Orthography) -> None:
        self._language, self._script = orthography.name, script_of(orthography.letters[0])
        letters = orthography.letters + orthography.letters.upper()
        self._own = _RANGES.get(self._script, "") + "".join(filter(str.isalpha, letters))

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
        if count < _FEWEST_LETTERS or script == self._script or own > _OWN_SHARE * (own + count):
            return None
        cause = (
            f"the text is in the {script} script, but {self._language} is written in {self._script} letters"
        )
        return cause + _advice(script)


def _advice(script: str) -> str:
    """Name the installed languages that are written in a script."""
    names = {}
    for code in language_codes():
        with suppress(RomvoxError):  # a faulty folder is reported when its own language is used
            pack = load_pack(code)
            if script_of((pack.setting("letters", "").strip() or Orthography(pack).letters)[0]) == script:
                names[code] = pack.name
    choices = [f"--lang {code}" + (f" for {name}" if len(names) > 1 else "") for code, name in names.items()]
    return f": use {' or '.join(choices)}" if choices else ""


def report_skipped(report: Report) -> Callable[[str], None]:
    """Return a function to call with each character that is left out. It reports each sign or script once."""
    seen: set[str] = set()

    def skipped(character: str) -> None:
        if len(seen) > _MAX_REPORTS:
            return
        name = unicodedata.name(character, "")
        if character.isalpha() and name and not name.startswith("MODIFIER"):
            kind = f"letters of the {name.split()[0].partition('-')[0]} script"
        else:
            kind = f"U+{ord(character):04X} {name}".rstrip() + (f" ({character})" if name else "")
        if kind not in seen:
            seen.add(kind)
            report(f"cannot speak {kind if len(seen) <= _MAX_REPORTS else 'further characters'}: left out")

    return skipped
