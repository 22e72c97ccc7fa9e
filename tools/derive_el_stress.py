#!/usr/bin/env python3
"""Derive romvox/languages/el/stress.txt from the Greek word list of Debian's hunspell-el.

It keeps each ending that places the tonos better than the shorter ending within it does.
"""

import argparse
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from romvox.languages.el.spelling import LETTERS, NUCLEUS, USUAL_PLACE, bare, has_tonos
from romvox.packs import BUNDLED_FOLDER
from romvox.text.rules import EDGE
from romvox_inventory.atomic import write_text

CREDIT = """\
; Endings, by the vowel from the end that takes the tonos. # is the start of the word.
; Derived by tools/derive_el_stress.py from the Greek Hunspell word list. Do not edit.
; Copyright (C) 2002 Evripidis Papakostas, 2006 Steve Stavropoulos. Licence: GPL 2.0, LGPL 2.1 or
; MPL 1.1, at your choice. It is used here under LGPL 2.1, whose section 3 allows distribution under GPL 3.
"""
# The list has no frequencies. Short words are the common ones, so each letter less counts this much more.
SHORTER = 2.2
PLAIN_LENGTH = 9  # of a word that counts once
LEAST_GAIN = 4.0  # in words put right, for an ending to be kept: trades the table's size for accuracy

Example = tuple[str, int, float]  # the word with no tonos, the tonos's vowel from the end, a weight


def examples(path: Path) -> Iterator[Example]:
    for line in path.read_text(encoding="iso8859-7").split()[1:]:
        word = line.partition("/")[0].lower()
        places = [n for n, vowel in enumerate(reversed(NUCLEUS.findall(word)), 1) if has_tonos(vowel)]
        if len(places) == 1 and set(word) <= set(LETTERS):
            weight = SHORTER ** max(PLAIN_LENGTH - len(word), -1)
            yield EDGE + bare(word), places[0], weight * (1 if line[0].islower() else 0.5)


def endings(words: list[Example], length: int, inherited: int) -> Iterator[tuple[str, int]]:
    """Yield the endings worth keeping among words that share their last `length` letters."""
    votes: Counter[int] = Counter()
    for _, place, weight in words:
        votes[place] += weight  # type: ignore[assignment]
    place, weight = votes.most_common(1)[0]
    if length and weight - votes[inherited] >= LEAST_GAIN:
        yield words[0][0][-length:], place
        inherited = place
    if sum(votes.values()) - votes[inherited] >= LEAST_GAIN:
        groups = defaultdict(list)
        for word in words:
            if len(word[0]) > length:
                groups[word[0][-length - 1]].append(word)
        for group in groups.values():
            yield from endings(group, length + 1, inherited)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", type=Path, nargs="?", default=Path("/usr/share/hunspell/el_GR.dic"))
    by_place = defaultdict(list)
    for ending, place in endings(list(examples(parser.parse_args().words)), 0, USUAL_PLACE):
        by_place[place].append(ending)
    lines = [
        f"{place}: {line}\n"
        for place, found in sorted(by_place.items())
        for line in textwrap.wrap(" ".join(sorted(found, key=lambda ending: ending[::-1])), 100)
    ]
    write_text(BUNDLED_FOLDER / "el" / "stress.txt", CREDIT + "".join(lines))


if __name__ == "__main__":
    main()
