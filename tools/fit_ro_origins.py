"""Fit the model that tells which language a word in Romanian text comes from, and list the words that
Romanian shares with English.

    pip install wordfreq
    python tools/fit_ro_origins.py

A word belongs to the language in which it is clearly commonest. Words that every language uses about as
much, which are mostly names, teach nothing about letters. They are English if no language uses them
clearly more, and are otherwise judged by their letters.
"""

import math
import statistics
import textwrap
from collections import defaultdict
from functools import cache

import numpy as np
from fitting import Examples, save
from wordfreq import get_frequency_dict

from romvox.languages.ro.dictionary import Kind, spelled_like
from romvox.languages.ro.english import is_in_dictionary
from romvox.languages.ro.origins import ALONE, BESIDE, BETWEEN, ORIGINS, PLAIN, SHARED_WORDS, letter_cues
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.weights import keys_of, load_weights

OTHERS = "tr", "id", "fi", "sh", "pl", "nl", "pt"
RAREST_ZIPF, UNSEEN_ZIPF = 2.6, 2.0
MOST_WORDS = {"ro": 40_000, "en": 30_000, PLAIN: 18_000}  # and 14,000 of each other language
SHARED_ZIPF = 0.15  # by which a name may be commoner in another language, and still be English
PENALTY, FEWEST = 1.5, 3
CREDIT = """\
# Words that the Romanian dictionary shares with English, by where they are read in English. Written by
# tools/fit_ro_origins.py from the frequencies in Robyn Speer's wordfreq (CC BY-SA 4.0).
"""


@cache
def zipfs(language: str) -> dict[str, float]:
    shares: dict[str, float] = defaultdict(float)
    for word, share in get_frequency_dict(language).items():
        shares[bare(word) if language == "ro" else word] += share
    return {word: math.log10(share) + 9 for word, share in shares.items() if word.isalpha()}


def zipf(word: str, language: str) -> float:
    return max(UNSEEN_ZIPF, zipfs(language).get(word, 0))


def leak(word: str) -> float:
    """Return how common a word is in languages that only borrow it."""
    return statistics.median(zipf(word, language) for language in ("de", "hu", "tr", "fi", "pl", "nl", "id"))


def origin_of(word: str) -> str | None:
    each = {language: zipf(word, language) for language in (*ORIGINS[:-1], *OTHERS)}
    first, second, *_ = sorted(each, key=each.__getitem__, reverse=True)
    is_common_word = any(entry.kind is not Kind.NAME for entry in spelled_like(word))
    if each["ro"] > leak(word) + 0.7 and (first == "ro" or (is_common_word and each["en"] < each["ro"] + 1)):
        return "ro"
    if first == "en" and each["en"] > max(leak(word) + 0.35, each["ro"] + 0.2):
        return "en"
    if each[first] > each[second] + 0.45 and each[first] > each["en"] + 0.35 and first != "ro":
        return first if first in ORIGINS else PLAIN
    return None


def is_english_name(word: str) -> bool:
    """Tell whether a word that many languages use is at home in English: "Gordon", "Champions"."""
    is_common_word = any(entry.kind is not Kind.NAME for entry in spelled_like(word))
    is_common_word |= word.endswith("ule")  # "molecule": the dictionary drops these with the vocatives
    rivals = max(zipf(word, language) for language in ORIGINS[:-1])
    is_rivalled = rivals > zipf(word, "en") + SHARED_ZIPF
    return len(word) > 3 and not is_common_word and not is_rivalled and is_in_dictionary(word)


def labelled() -> dict[str, str]:
    words: dict[str, dict[str, float]] = defaultdict(dict)
    for language in (*ORIGINS[:-1], *OTHERS):
        for word, often in zipfs(language).items():
            is_usable = often > RAREST_ZIPF and 1 < len(word) < 16 and max(word) < "\u0250"
            if is_usable and (language not in OTHERS or word.isascii()) and (origin := origin_of(word)):
                words[origin][word] = max(often, words[origin].get(word, 0))
    return {
        word: origin
        for origin, found in words.items()
        for word in sorted(found, key=lambda word: (-found[word], word))[: MOST_WORDS.get(origin, 14_000)]
    }


def save_model() -> None:
    """Fit the runs of letters. Then give a weight of its own to each common word that they get wrong."""
    examples, words = Examples(), labelled()
    for word, origin in words.items():
        examples.add([[each] for each in ORIGINS], letter_cues(word)[1:], ORIGINS.index(origin))
    keys, nats = examples.fit(PENALTY, FEWEST, 120)
    save("origins", keys, nats, 2)
    model, more = load_weights("origins"), {}
    names = {word: "en" for word in zipfs("ro") if is_english_name(word)}
    for word, origin in (words | names).items():
        scores = model.nats(ORIGINS, letter_cues(word))
        lack = np.delete(scores, ORIGINS.index(origin)).max() + 3.5 - scores[ORIGINS.index(origin)]
        if lack > 0.5 and (origin == "en" or word in zipfs("ro")):
            more[int(keys_of([origin], letter_cues(word)[:1])[0, 0])] = lack
    save("origins", [*keys, *more], [*nats, *more.values()], 2)
    load_weights.cache_clear()
    print(f"{len(words):,} words, {len(more):,} of them kept whole")


def where_english(word: str) -> str | None:
    english, romanian = zipf(word, "en"), zipf(word, "ro")
    own = romanian - leak(word)  # how much more Romanians use it than other borrowers do
    as_romanian, as_english = load_weights("origins").nats(("ro", "en"), letter_cues(word)[1:])
    if english - romanian >= 1 and own < 0.4 and english > 3.6 and as_english > as_romanian:
        return ALONE
    if english < 3.4 or (romanian - english > 1.6 and word not in ("a", "in")):
        return None
    return BESIDE if own < 0.9 and english > romanian else BETWEEN


def save_shared_words() -> None:
    shared = defaultdict(list)
    for word in sorted(zipfs("en")):
        is_shared = any(entry.kind is not Kind.NAME for entry in spelled_like(word)) and is_in_dictionary(
            word
        )
        if is_shared and (label := where_english(word)):
            shared[label].append(word)
    lines = [
        textwrap.fill(
            " ".join(shared[label]), 110, initial_indent=f"{label}: ", subsequent_indent=f"{label}: "
        )
        for label in (ALONE, BESIDE, BETWEEN)
    ]
    SHARED_WORDS.write_text(CREDIT + "\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    save_model()
    save_shared_words()
