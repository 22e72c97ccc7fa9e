"""The names of emoji, from a language's `emoji.tsv`."""

import re
from functools import lru_cache

from romvox.io.tables import read_layers, tabbed
from romvox.packs import Pack

TABLE = "emoji.tsv"
LONGEST = 4  # characters, once joiners and selectors are gone
_SKIN_TONES = re.compile("[\U0001f3fb-\U0001f3ff]")


@lru_cache(maxsize=8)
def _names(pack: Pack) -> dict[str, str]:
    return {line.words[0]: line.words[-1] for line in read_layers(pack, TABLE, tabbed)}


def emoji_at(text: str, start: int, pack: Pack) -> tuple[str, int] | None:
    """Return the name of the emoji at `start`, and where it ends with its skin tone and its repetitions."""
    names, ahead = _names(pack), text[start : start + 2 * LONGEST]
    for length in range(len(ahead), 0, -1):
        if name := names.get(_SKIN_TONES.sub("", ahead[:length])):
            end = start + length
            while text.startswith(ahead[:length], end):
                end += length
            return name, end
    return None
