"""Fit the models that correct Romanian stress and glides, on pronouncing dictionaries of `word<TAB>IPA` rows.

    python tools/fit_ro_stress.py WIKTIONARY.tsv RECOAPY.tsv

A quarter of the words is set aside for `benchmarks/pronunciation.py`. `--check` sets aside another and scores
on that, for choosing settings. Each dictionary after the first counts for less, as it has more errors.
"""

import argparse
import itertools
import re
import zlib
from collections import Counter, defaultdict
from pathlib import Path

from fitting import Examples, save

from romvox.languages.ro.dictionary import look_up
from romvox.languages.ro.spelling import VOWEL_LETTERS, stress_index, unmarked, with_stress
from romvox.languages.ro.stress import StressRules, carry_marks
from romvox.languages.ro.stress_model import doubtful_vowels, glide_options, restressed, stress_options
from romvox.languages.ro.weights import load_weights
from romvox.packs import load_pack
from romvox.text.pronouncer import load_pronouncer

LATER_WEIGHT = 0.4
STRESS_PENALTY, GLIDE_PENALTY = 0.5, 1.0
PACK = load_pack("ro")
# Dictionaries differ in how narrowly they write these, and none of it is for the models to learn.
SAME_SOUND = {
    "[.\u0361ˌ ]": "", "[ɡɟ]": "g", "c": "k", "ŋ": "n", "iː": "ij", "[ei]\u032f": "j", "[ou]\u032f": "w",
    "(?<=[kg])ʲ(?=[ei])": "", "(?<=[kg])ʲ(?=[aou])": "j", "(?:(?<=tʃ)|(?<=dʒ))[jʲ]": "",
    "(?<=i)(ˈ?)j(?=[aeou])": r"\1", "(?<=u)(ˈ?)w(?=[aeə])": r"\1", "(?<=[^aeiouəɨ])j$": "ʲ",
}  # fmt: skip


def sounds(ipa: str) -> str:
    """Return IPA in one notation, with the stress mark on its vowel."""
    for pattern, same in SAME_SOUND.items():
        ipa = re.sub(pattern, same, ipa)
    ipa = re.sub("ˈ([^aeiouəɨ]*)", r"\1ˈ", ipa)
    return ipa if len(re.findall("[aeiouəɨ]", ipa)) > 1 else ipa.replace("ˈ", "")


def said(marked: str) -> str:
    return sounds("".join(load_pronouncer(PACK).rules.apply(marked)))


def marking(word: str, wanted: set[str], usual: str) -> str | None:
    """Return the spelling with the fewest marks that gives a dictionary's sounds, if there is one."""
    word = word.replace("î", "â")
    places = sorted((at for at, c in enumerate(word) if c in VOWEL_LETTERS), key=stress_index(usual).__ne__)
    stressed = [with_stress(word, at) for at in places]
    changed = ((each, at) for each in stressed for at in doubtful_vowels(each))
    marked = (spelling for each, at in changed for spelling in glide_options(each, at).spellings[1:])
    return next((each for each in itertools.chain(stressed, marked) if said(each) in wanted), None)


class Asking(StressRules):
    """Notes what the stress model is asked. It answers only about headwords, once they have been fitted."""

    with_glides = staticmethod(str)

    def __init__(self, is_fitted: bool) -> None:
        super().__init__(PACK)
        self._cached_headword, self._is_fitted, self.asked = self._headword, is_fitted, []

    def listed_words(self) -> list[tuple[str, str, int]]:
        """The lists hold the exceptions. Without them, the model would learn that the endings never fail."""
        listed, self._words = self._words, {}
        kinds = {
            word: [e.kind for e in look_up(word) if e.headword == word and e.kind in "nax"] for word in listed
        }
        found = [
            (self._by_ending(w, kind), kind, stress_index(listed[w])) for w in listed for kind in kinds[w][:1]
        ]
        self._words = listed
        return found

    def restressed(self, marked: str, kind: str) -> str:
        self.asked.append((marked, kind))
        return restressed(marked, kind) if self._is_fitted and kind in "nap" else marked


def stress_examples(words: dict[str, tuple[str, float]], is_fitted: bool) -> Examples:
    """A headword is one example, with the stress that most of its forms show."""
    rules, votes = Asking(is_fitted), defaultdict(Counter)
    for word, (right, weight) in words.items():
        rules.asked = []
        found = rules.respell(word)
        asked = [each for each in rules.asked if each[1] not in "nap"][-1:] or rules.asked
        is_verb_too = stress_index(found.infinitive) == stress_index(right) and found.infinitive != found.noun
        for marked, kind in [] if is_verb_too else asked:
            options = stress_options(marked, kind).spellings
            form = word.replace("î", "â")
            fits = [
                at
                for at, each in enumerate(options)
                if stress_index(carry_marks(form, each)) == stress_index(right)
            ]
            if fits and len(options) > 1 and (len(asked) == 1 or (kind != "p" and unmarked(marked) == form)):
                votes[marked, kind][fits[0]] += weight
    for marked, kind, right in rules.listed_words():
        places = [stress_index(each) for each in stress_options(marked, kind).spellings]
        if right in places and len(places) > 1:
            votes[marked, kind][places.index(right)] += 1
    examples = Examples()
    for (marked, kind), counts in votes.items():
        [(right, weight)] = counts.most_common(1)
        examples.add(stress_options(marked, kind).traits, [""], right, min(1.5, 2 * weight - counts.total()))
    return examples


def glide_examples(words: dict[str, tuple[str, float]]) -> Examples:
    examples = Examples()
    for right, weight in words.values():
        plain = with_stress(unmarked(right), stress_index(right))
        for at in doubtful_vowels(plain):
            options = glide_options(plain, at)
            chosen = [spelling[at] for spelling in options.spellings].index(right[at])
            examples.add(options.traits, [""], chosen, weight**2)
    return examples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("dictionaries", type=Path, nargs="+")
    parser.add_argument("--check", action="store_true")
    args = parser.parse_args()
    rules, words, checked = Asking(False), {}, {}
    for number, path in enumerate(args.dictionaries):
        rows = defaultdict(set)
        for word, ipa in (line.split("\t") for line in path.read_text("utf-8").splitlines()):
            rows[word].add(sounds(ipa))
        for word, wanted in rows.items():
            key = zlib.crc32(word.encode())
            if args.check and key % 8 == 1:
                checked |= {} if number else {word: wanted}
            elif (
                key % 4 and word not in words and (right := marking(word, wanted, rules.respell(word).usual))
            ):
                words[word] = right, LATER_WEIGHT if number else 1.0
    for is_fitted in (False, True):  # a form's guess starts from its headword's fitted stress
        save("stress", *stress_examples(words, is_fitted).fit(STRESS_PENALTY, 1), 1)
        load_weights.cache_clear()
    save("glides", *glide_examples(words).fit(GLIDE_PENALTY, 2), 1)
    if checked:
        fitted = StressRules(PACK)
        right = sum(said(fitted.respell(word).usual) in wanted for word, wanted in checked.items())
        print(f"{right / len(checked):.1%} of {len(checked)} checked words are right")


if __name__ == "__main__":
    main()
