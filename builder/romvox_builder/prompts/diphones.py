"""The diphones of a sentence, and how common each is in its language."""

import functools
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

from romvox.io.textfile import read_lines
from romvox.phones import PAUSE
from romvox.text.word import Sentence

Diphone = tuple[str, str]


def diphones_of(sentence: Sentence) -> list[Diphone]:
    """Return the diphones of a pronounced sentence, with a pause at both ends and at its punctuation."""
    phones = [PAUSE]
    for word in sentence:
        phones += word.pronunciation.phones if word.pronunciation else ()
        if (word.punctuation or word is sentence[-1]) and phones[-1] != PAUSE:
            phones.append(PAUSE)
    return list(pairwise(phones))


def diphone_name(diphone: Diphone) -> str:
    return "-".join(diphone)


@functools.cache
def diphone_shares(language: str) -> Mapping[Diphone, float]:
    """Return each diphone's share of running text, commonest first; none for a language with no table."""
    tables = {path.name: path for path in Path(__file__).parent.glob("*_diphones.tsv")}
    if (path := tables.get(f"{language}_diphones.tsv")) is None:
        return {}
    rows = [line.split() for line in read_lines(path) if not line.startswith("#")]
    total = sum(int(count) for _, _, count in rows)
    return {(left, right): int(count) / total for left, right, count in rows}
