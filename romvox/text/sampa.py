"""A language's SAMPA symbols, as .pho files write them."""

from functools import lru_cache
from typing import NamedTuple

from romvox.packs import pack_or_common

TABLE_NAME = "sampa.txt"


class Sampa(NamedTuple):
    written: dict[str, str]  # by IPA symbol
    read: dict[str, str]  # by SAMPA symbol
    variants: dict[tuple[str, str], str]  # what a phone is read as, by itself and the next phone


@lru_cache(maxsize=16)
def load_sampa(language: str) -> Sampa:
    sampa = Sampa({}, {}, {})
    for path in pack_or_common(language).layers(TABLE_NAME):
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
