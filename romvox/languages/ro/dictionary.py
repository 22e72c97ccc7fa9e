"""Which forms are Romanian words, and which headwords they belong to.

`dictionary.txt` has four parts, set apart by blank lines: its credit; every ending without
diacritics; the paradigms, each a kind and its endings, the headword's first; and the stems, sorted by
their spelling without diacritics, each with the numbers of its paradigms. The stems are searched in
place, because parsing them all would take longer than speaking a sentence.
"""

from bisect import bisect_right
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

from romvox.languages.ro.spelling import bare, unmarked

TABLE = Path(__file__).with_name("dictionary.txt")
FORMAT = "# format 1"
_PAGE_BYTES = 1500  # smaller pages are quicker to search and slower to index


class Kind(StrEnum):
    """A part of speech, as far as stress needs it."""

    NOUN = "n"
    ADJECTIVE = "a"
    VERB = "v"  # a verb form that is stressed on its ending
    PRESENT = "p"  # a verb form that is stressed on its root
    NAME = "N"
    OTHER = "x"  # listed with no paradigm


class WordForm(NamedTuple):
    """One analysis of a spelling."""

    form: str  # with its diacritics
    kind: Kind
    headword: str  # for a VERB, the form itself with its stress marked


class _Paradigm(NamedTuple):
    kind: Kind
    head: str
    endings: dict[str, list[tuple[str, str]]]  # without diacritics -> as spelled, and a verb's as marked


class _Dictionary:
    def __init__(self, data: bytes) -> None:
        endings_at = data.index(b"\n\n") + 2
        paradigms_at = data.index(b"\n\n", endings_at) + 2
        stems_at = data.index(b"\n\n", paradigms_at) + 1
        endings = ["", *data[endings_at:paradigms_at].decode().split()]
        # Every tail of an ending, and whether it is a whole ending.
        self.tails = {ending[at:]: False for ending in endings for at in range(1, len(ending))}
        self.tails.update(dict.fromkeys(endings, True))
        self._paradigm_lines = data[paradigms_at:stems_at].splitlines()
        self.paradigms: dict[str, _Paradigm] = {}
        self._data = data
        self._pages = [data.index(b"\n", at) for at in range(stems_at, len(data) - 200, _PAGE_BYTES)]
        self._keys = [data[at : data.index(b" ", at) + 1] for at in self._pages]
        self._pages.append(len(data))

    def stems(self, key: str) -> list[str]:
        line = f"\n{key} ".encode()
        page = bisect_right(self._keys, line) - 1
        at = self._data.find(line, self._pages[page], self._pages[page + 1])
        if at < 0:
            return []
        at += len(line)
        return self._data[at : self._data.index(b"\n", at)].decode().split()

    def parse_paradigm(self, number: str) -> _Paradigm:
        letter, _, line = self._paradigm_lines[int(number)].decode().replace("-", "").partition(" ")
        kind = Kind(letter)
        plain = unmarked(line).replace("\u0301", "")
        marked = line.replace("î\u0301", "ấ").split(" ")
        endings: dict[str, list[tuple[str, str]]] = {}
        for key, spelled, mark in zip(bare(plain).split(" "), plain.split(" "), marked, strict=True):
            endings.setdefault(key, []).append((spelled, mark if kind is Kind.VERB else ""))
        self.paradigms[number] = _Paradigm(kind, marked[0], endings)
        return self.paradigms[number]


@cache
def _table() -> _Dictionary:
    return _Dictionary(TABLE.read_bytes().replace(b"\r", b""))  # git may check the file out with CRLF


def spelled_like(key: str) -> list[WordForm]:
    """Return the entries that are spelled `key` once their diacritics are gone, shortest ending first."""
    table = _table()
    entries = []
    for cut in range(len(key), 0, -1):
        ending = key[cut:]
        is_whole = table.tails.get(ending)
        if is_whole is None:
            break
        for item in table.stems(key[:cut]) if is_whole else ():
            stem, _, number = item.rpartition(":")
            kind, head, endings = table.paradigms.get(number) or table.parse_paradigm(number)
            if ending in endings:
                stem = stem or key[:cut]
                for spelled, marked in endings[ending]:
                    entries.append(WordForm(stem + spelled, kind, stem + (marked or head)))
    return entries


def look_up(word: str) -> list[WordForm]:
    """Return the entries for `word`, which is in today's spelling."""
    return [entry for entry in spelled_like(bare(word)) if entry.form == word]
