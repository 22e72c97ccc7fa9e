"""A language's SAMPA symbols, as .pho files write them."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

TABLE_NAME = "sampa.txt"


class Sampa(NamedTuple):
    written: dict[str, str]  # by IPA symbol
    read: dict[str, str]  # by SAMPA symbol
    variants: dict[tuple[str, str], str]  # what a phone is read as, by itself and the next phone


@lru_cache(maxsize=16)
def load_sampa(language: str) -> Sampa:
    shared = Path(__file__).with_name(TABLE_NAME)
    own = shared.parent / language / TABLE_NAME
    sampa = Sampa({}, {}, {})
    for path in (shared, own) if language.isalpha() and own.is_file() else (shared,):
        for line in path.read_text("utf-8").splitlines():
            if fields := line.partition("#")[0].split():
                phone, symbol, *following = fields
                sampa.written[phone] = symbol
                if following:
                    plain = sampa.read.get(symbol, symbol)
                    sampa.variants.update({(plain, after): phone for after in following})
                else:
                    sampa.read[symbol] = phone
    return sampa
