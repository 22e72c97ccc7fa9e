"""The words of a dictionary, as sorted lines that are searched where they lie.

A line is a word and its variants, with tabs between them. A variant is any of the two flags below, and then
one character for each phone: `FIRST_CODE` and the phone's number among the symbols.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from romvox.front_end import FrontEnd

BEFORE_VOWEL, BEFORE_PAUSE = "+", "."  # the variant that is said there, in place of the first
FIRST_CODE = 48
MAX_VARIANTS = 12
LONGEST_LINE = 4000  # bytes


class Variant(NamedTuple):
    """One way to say a word."""

    marked: tuple[str, ...]  # its phones, with ˈ before the stressed vowel if that is known
    flags: str = ""


def encode(marked: Iterable[str], numbers: Mapping[str, int]) -> str:
    """Return phones as codes, given the number of each symbol."""
    return "".join([chr(FIRST_CODE + numbers[phone]) for phone in marked])


def pack_entries(entries: Mapping[str, Sequence[Variant]], symbols: Sequence[str]) -> bytes:
    """Return the lines of a dictionary."""
    numbers = {symbol: number for number, symbol in enumerate(symbols)}
    lines = [
        "\t".join(
            [word, *[flags + encode(marked, numbers) for marked, flags in variants[:MAX_VARIANTS]]]
        ).encode()
        for word, variants in entries.items()
    ]
    return b"\n".join([b"", *sorted(line for line in lines if len(line) < LONGEST_LINE), b""])


def with_entries(front_end: FrontEnd, changed: Mapping[str, Sequence[Variant]]) -> FrontEnd:
    """Return a front end in which some words have other variants."""
    symbols = list(front_end.about.symbols)
    symbols += sorted(
        {phone for each in changed.values() for marked, _ in each for phone in marked} - set(symbols)
    )
    replaced = {word.encode() for word in changed}
    lines = [
        line
        for line in front_end.arrays["words"].tobytes().split(b"\n")
        if line.partition(b"\t")[0] not in replaced
    ]
    lines = sorted(filter(None, lines + pack_entries(changed, symbols).split(b"\n")))
    arrays = {**front_end.arrays, "words": np.frombuffer(b"\n".join([b"", *lines, b""]), np.uint8)}
    return FrontEnd(arrays, front_end.origin).with_about(front_end.about._replace(symbols=symbols))


class Entries:
    """Looks words up in a front end."""

    def __init__(self, front_end: FrontEnd) -> None:
        self._front_end, self._data = front_end, front_end.arrays["words"].tobytes()
        self._symbols = {
            chr(FIRST_CODE + number): each for number, each in enumerate(front_end.about.symbols)
        }
        if not self._data.startswith(b"\n") or not self._data.endswith(b"\n"):
            raise front_end.damaged("its words are not whole lines")

    def get(self, word: str) -> list[Variant]:
        """Return the variants of a word in lower case, the usual one first. Empty if it is not listed."""
        data, key = self._data, f"{word}\t".encode(errors="replace")
        low, high = 0, len(data) - 1  # line ends, with the word's line between them
        while low < high:
            middle = (low + high - 1) // 2
            start = data.rfind(b"\n", max(low, middle - LONGEST_LINE), middle + 1)
            end = data.find(b"\n", middle + 1, middle + 1 + LONGEST_LINE)
            if min(start, end) < 0:
                raise self._front_end.damaged("a line of its words is too long")
            line = data[start + 1 : end]
            if line.startswith(key):
                return self._parse(line)
            low, high = (end, high) if line < key else (low, start)
        return []

    def words(self) -> list[str]:
        """Return all the words, in order."""
        return [line.partition("\t")[0] for line in self._data.decode(errors="replace").split("\n") if line]

    def decode(self, codes: str) -> tuple[str, ...]:
        """Return the phones that `codes` stand for."""
        try:
            return tuple([self._symbols[code] for code in codes])
        except KeyError:
            raise self._front_end.damaged("it uses a phone that it does not list") from None

    def _parse(self, line: bytes) -> list[Variant]:
        _, *cells = line.decode(errors="replace").split("\t")
        variants = []
        for cell in cells[:MAX_VARIANTS]:
            codes = cell.lstrip(BEFORE_VOWEL + BEFORE_PAUSE)
            variants += [Variant(self.decode(codes), cell[: -len(codes)])] if codes else []
        return variants
