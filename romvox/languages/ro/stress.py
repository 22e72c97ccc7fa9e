"""Where a Romanian word is stressed.

A verb is stressed on its ending or on its root, as its form decides. Every other word keeps the stress
of its headword, which is in `stress_words.txt` or follows from `stress_endings.txt` and a fitted model.
Where one spelling has several stresses, the words before it choose among them.
"""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from romvox.io.tables import Items, by_label, read_lists, read_words
from romvox.languages.ro.dictionary import Kind, WordForm, look_up
from romvox.languages.ro.spelling import (
    STRESSED_LETTERS,
    VOWEL_LETTERS,
    stress_index,
    unmarked,
    unstressed,
    with_stress,
)
from romvox.languages.ro.stress_model import restressed, with_glides
from romvox.languages.ro.weights import load_weights
from romvox.packs import Pack
from romvox.text.pronouncer import load_word_sets
from romvox.text.word import Sentence

_LETTER = "[a-zăâîșțèìòùĕĭŏŭčǧġħ]"
_MARKED = f"{_LETTER}*[{STRESSED_LETTERS}]{_LETTER}*"
_MARKED_WORD = Items(_MARKED, "a word in lower case with one acute")
_LOAN = Items(
    f"{_LETTER}+=(?:{_LETTER}|[{STRESSED_LETTERS}])+", "a word, = and its respelling, in lower case"
)
_ENDING = Items(f"'{_LETTER}+|{_MARKED}", "an ending that starts with ' or holds an acute")
_ANY_WORD = Items(r"[\w-]+", "a word")
# The label in stress_endings.txt of the endings that are tried first for each kind of word.
_GROUPS = {Kind.ADJECTIVE: "adjectives", Kind.PRESENT: "verbs", Kind.NOUN: "nouns", Kind.OTHER: "forms"}
_SHORT_LOAN = 3  # letters; with an ending, so short a loan is more often a native word
_SOFTENED = {"ț": "t", "z": "d", "ș": "s"}  # the last consonant before -i, and in the headword
_LAST_SYLLABLE = re.compile("(?:[iuy](?=[aeoăâ])|i(?=u))?([aeiouăây])")  # matched backwards
_LATIN_NAME = re.compile("[aeiou][^aeiou]+i(?:o|us)$")  # "Antonio", "Flavius"
# One syllable and an i that is said in full: "Gabi", "Cristi". The nonsense of prompts starts with "ta".
_SHORT_NAME = re.compile("(?!ta)[^aeiou]+[aeiou][bcdfghklmnprstv]{1,2}i")
_WEAK_SUFFIX = re.compile("(?:ic|bil)(?:[aăei]|ii|ei|ul|ului|ele|[ei]lor)$")
_FULL_VOWELS = {"i": "ì", "u": "ù"}
_VERB_VOWELS = ("a", "i", "î")  # that end an infinitive which could be another word
_SHORTEST_HALF, _LONGEST_COMPOUND = 5, 30  # letters: "post" and "sarcina"
_VERB_ZIPF = 0.4  # by which a participle must be commoner than a noun, for "dura" to be the verb
_RARER_ZIPF = 1.2  # by which a headword must be rarer than another, for its analysis to be dropped
_REACH = 4  # words before a homograph that are looked at


class Respellings(NamedTuple):
    """A word with its stress marked: alone, and where the sentence calls for each part of speech."""

    usual: str
    noun: str  # or adjective
    present: str
    infinitive: str  # or any verb form that is stressed on its ending


class Expected(IntEnum):
    """What the words before call for. The values index `Respellings`."""

    ANYTHING = 0
    NOUN = 1
    PRESENT = 2
    INFINITIVE = 3


class StressRules:
    """Marks the stress of single words, by the dictionary and a pack's lists."""

    restressed, with_glides = staticmethod(restressed), staticmethod(with_glides)  # fitting replaces them

    def __init__(self, pack: Pack) -> None:
        self.loans = dict(item.split("=") for item in read_words(pack, "loans.txt", _LOAN))
        prefixes = load_word_sets(pack).listed("stress-neutral prefixes")
        self.prefix = re.compile(f"(?:{'|'.join(map(re.escape, prefixes))})(?=.{{4}})")
        self._words = _by_plain_spelling(" ".join(read_words(pack, "stress_words.txt", _MARKED_WORD)))
        inflections = by_label(read_lists(pack, "inflections.txt", _ANY_WORD, _ANY_WORD))
        self._inflections = {ending: [item.strip("-") for item in row] for ending, row in inflections.items()}
        self._longest_inflection = max(map(len, inflections))
        endings = by_label(read_lists(pack, "stress_endings.txt", (), _ENDING))
        self._endings = {label: _by_last_letters(items) for label, items in endings.items()}
        self._cached_headword = lru_cache(4096)(self._headword)

    def __contains__(self, word: object) -> bool:
        """Tell whether a list gives the word's sounds."""
        return word in self._words or word in self.loans

    def respell(self, word: str) -> Respellings:
        """Return `word`, in today's spelling with no hyphen, marked for `letters.rules`."""
        entries = look_up(word)
        exact = self.loans.get(word) or self._words.get(word)
        prefix = None if entries or exact else self.prefix.match(word)
        if prefix and look_up(rest := word[prefix.end() :]):
            return Respellings(*(prefix.group() + spelling for spelling in self.respell(rest)))

        letters = word.replace("î", "â")
        verb = present = None
        nominals = []
        for entry in entries:
            if entry.kind is Kind.VERB:
                verb = max(verb or "", entry.headword.replace("î", "â"), key=stress_index)  # not "repárăm"
            elif entry.kind is Kind.PRESENT:
                present = carry_marks(letters, self._cached_headword(entry.headword, Kind.PRESENT))
            elif entry.kind is Kind.NOUN or entry.kind is Kind.ADJECTIVE:
                nominals.append(entry)
        if present and not verb and word.startswith("re") and word[-1] == "i":
            verb = "re" + self.respell(word[2:]).infinitive  # the dictionary has "a referi" only as re + feri
        if len(nominals) > 1:
            nominals = sorted(self._without_rare(nominals), key=self._unlikeliness)
        nominal = nominals[0] if nominals else None

        listed = self._from_listed_headword(word, nominal, is_verb=verb is not None)
        noun = listed or (
            nominal and carry_marks(letters, self._cached_headword(nominal.headword, nominal.kind))
        )
        if verb and nominal and _verb_is_likelier(word, nominals):
            usual = exact or listed or present or verb
        else:
            usual = exact or listed or present or noun or verb or self._guess(letters)
        if exact and exact != verb:
            return Respellings(usual, usual, usual, verb or usual)
        if (
            not (verb or noun) and word.endswith("a") and (not entries or look_up(word + "t"))
        ):  # "va demultiplexa"
            verb = with_stress(letters, len(letters) - 1)
        found = usual, noun or usual, listed or present or usual, verb or usual
        settled = {each: each if each in (exact, listed) else self.with_glides(each) for each in set(found)}
        return Respellings(*map(settled.__getitem__, found))

    def _without_rare(self, nominals: list[WordForm]) -> list[WordForm]:
        """Drop the analyses with far rarer headwords: "timpuri" is from "timp", and not from "timpuriu"."""
        zipfs = load_weights("frequencies").nats(entry.headword for entry in nominals)
        pairs = list(zip(nominals, zipfs, strict=True))
        least = max(zipf * (entry.headword != entry.form) for entry, zipf in pairs) - _RARER_ZIPF
        return [entry for entry, zipf in pairs if zipf >= least or entry.headword in self._words]

    def _unlikeliness(self, entry: WordForm) -> tuple[int, ...]:
        """Return a key by which the likeliest analysis of a noun or adjective sorts first."""
        headword = entry.headword
        return (
            headword not in self._words,
            headword[-1] == "a",  # "casa" is from "casă"
            headword.endswith("ie") and entry.form.endswith("ii"),  # "studenții" is from "student"
            headword == entry.form and headword.endswith("ul"),  # "locul" is from "loc"
            entry.form.endswith(("ele", "elor")) and headword.endswith(("el", "elă", "eu")),  # "vasele"
            entry.kind is not Kind.ADJECTIVE,
            -len(headword),
        )

    def _headwords(self, word: str) -> Iterator[str]:
        """Yield the headwords that `word` could be a form of, the likeliest first."""
        for length in range(min(self._longest_inflection, len(word) - 2), 0, -1):
            stem, ending = word[:-length], word[-length:]
            for replacement in self._inflections.get(ending, ()):
                yield stem + replacement
                if ending[0] == "i" and stem[-1] in _SOFTENED:
                    yield stem[:-1] + _SOFTENED[stem[-1]] + replacement
                if ending[0] in "ei" and stem[-2] == "e":
                    yield f"{stem[:-2]}ă{stem[-1]}{replacement}"  # numere, număr
                if ending[0] == "i" and "ă" in stem and stem[-1] != "ă":
                    yield stem.replace("ă", "a", 1) + replacement  # flăcări, flacără

    def _from_listed_headword(self, word: str, nominal: WordForm | None, *, is_verb: bool) -> str | None:
        """Read `word` as a form of a listed word, if there is one with its stem."""
        headwords: Iterable[str]
        if nominal and nominal.headword.endswith("or") and "oare" in word[len(nominal.headword) - 2 :]:
            return with_stress(word.replace("î", "â"), word.rindex("oare") + 1)  # instrúctor, instructoáre
        if nominal:
            headwords = (nominal.headword, nominal.headword.rstrip("ăe"))  # prietenă follows prieten
        elif is_verb and word[-1] not in "aiă":
            return None
        else:
            headwords = self._headwords(word)
        for headword in headwords:
            if headword in self._words and not (is_verb and word == headword + "a"):
                return carry_marks(word.replace("î", "â"), self._words[headword])
            if headword in self.loans and _is_form_of_loan(word, headword):
                return self.loans[headword] + word[len(headword) :]
        return None

    def _guess(self, word: str) -> str:
        """Stress a word that no list knows."""
        if name := self._as_name(word):
            return name
        for headword in self._headwords(word):
            for entry in look_up(headword):
                if entry.headword == headword and entry.kind in (Kind.NOUN, Kind.ADJECTIVE):
                    return self.restressed(
                        carry_marks(word, self._cached_headword(headword, entry.kind)), "f"
                    )
        for cut in range(_SHORTEST_HALF - 2, min(len(word), _LONGEST_COMPOUND) - _SHORTEST_HALF):
            is_word = any(entry.kind in (Kind.NOUN, Kind.ADJECTIVE) for entry in look_up(word[cut:]))
            if is_word and not look_up(word):
                second = self.respell(word[cut:]).noun
                if word[cut - 1] == "o":  # the halves share no syllable: "insulinoindependent"
                    second = _FULL_VOWELS.get(second[0], second[0]) + second[1:]
                return self.restressed(word[:cut] + second, "c")
        ruled, kind = self._by_ending(word, Kind.OTHER), str(Kind.OTHER)
        if self._ending(word, "forms") is None:
            for headword in self._headwords(word):
                if _LAST_SYLLABLE.search(headword[-2::-1] if headword[-1] in "aăeu" else headword):
                    ruled, kind = carry_marks(word, self._by_ending(headword, Kind.OTHER)), "i"
                    break
        fitted = self.restressed(ruled, kind)
        # The model learned from many verbs, but a word that the dictionary lacks is seldom one.
        is_doubtful = fitted.endswith(("á", "í")) or _WEAK_SUFFIX.search(word)
        return ruled if is_doubtful and all(entry.kind is Kind.NAME for entry in look_up(word)) else fitted

    def _as_name(self, word: str) -> str | None:
        """Stress a word whose ending would be an inflection, were it not a name."""
        if _LATIN_NAME.search(word):
            return self._by_ending(word, Kind.OTHER)
        kinds = {entry.kind for entry in look_up(word)}
        if word.endswith("iza") and kinds == {Kind.NAME}:  # "Luiza"
            return with_stress(word, len(word) - len("iza"))
        if _SHORT_NAME.fullmatch(word) and kinds <= {Kind.NAME}:
            singulars = (entry for ending in ("", "ă", "us") for entry in look_up(word[:-1] + ending))
            if kinds or all(entry.kind is Kind.NAME for entry in singulars):
                return self._by_ending(word, Kind.OTHER)[:-1] + "ì"
        return None

    def _headword(self, word: str, kind: Kind) -> str:
        """Return a headword with its stress marked."""
        if word in self._words:
            return self._words[word]
        if (prefix := self.prefix.match(word)) and word[prefix.end() :] in self._words:
            return prefix.group() + self._words[word[prefix.end() :]]
        return self.restressed(self._by_ending(word, kind), kind)

    def _by_ending(self, word: str, kind: Kind) -> str:
        if word in self._words:
            return self._words[word]
        word = word.replace("î", "â")
        ending = self._ending(word, _GROUPS[kind]) or self._ending(word, "any") or "'"
        cut = len(word) - len(ending.removeprefix("'"))
        if ending[0] != "'":
            return word[:cut] + ending
        if found := _LAST_SYLLABLE.search(word[:cut][::-1]):
            return with_stress(word[:cut], cut - found.end()) + ending[1:]
        vowels = [at for at, letter in enumerate(word) if letter in VOWEL_LETTERS + "y"]
        return with_stress(word, vowels[0]) if vowels else word  # the ending holds every vowel: frică

    def _ending(self, word: str, group: str) -> str | None:
        endings = self._endings[group]
        for plain, marked in endings.get(word[-2:], ()):
            if word.endswith(plain):
                return marked
        return endings[word[-1:]][0][1] if word[-1:] in endings else None


load_stress_rules = lru_cache(maxsize=4)(StressRules)


def _by_plain_spelling(text: str) -> dict[str, str]:
    # î has no acute, so the list writes ấ, which at either end of a word stands for it.
    plain = f" {unmarked(text)} ".replace(" â", " î").replace("â ", "î ")
    return dict(zip(plain.split(), text.replace("î", "â").split(), strict=True))


def _by_last_letters(items: list[str]) -> dict[str, list[tuple[str, str]]]:
    """Index endings, plain and marked, by their last two letters, the longest first."""
    plain = unmarked(" ".join(items)).replace("'", "").split()
    index: dict[str, list[tuple[str, str]]] = {}
    for ending in sorted(dict(zip(plain, items, strict=True)).items(), key=lambda pair: -len(pair[0])):
        index.setdefault(ending[0][-2:], []).append(ending)
    return index


def _verb_is_likelier(word: str, nominals: list[WordForm]) -> bool:
    # An adjective seldom takes the article: "completa" is rarely "the complete one".
    if word.endswith("ifica") or (word[-1] == "a" and any(e.kind is Kind.ADJECTIVE for e in nominals)):
        return True
    if word[-1] not in "ai" or any(entry.headword == word for entry in nominals):
        return False
    participle, *nouns = load_weights("frequencies").nats([word + "t", *(e.headword for e in nominals)])
    return bool(participle > max(nouns) + _VERB_ZIPF)


def _is_form_of_loan(word: str, loan: str) -> bool:
    return len(loan) > _SHORT_LOAN and word.startswith(loan) and word[-1] not in "aă"  # not "teamă"


def carry_marks(form: str, marked: str) -> str:
    """Carry a headword's marks over to one of its forms."""
    headword = unmarked(marked)
    if form == headword:
        return marked
    at = stress_index(marked)
    shared = len(headword)
    while not form.startswith(headword[:shared]):
        shared -= 1
    if at < 0 or at + 1 < shared:  # the stressed syllable is unchanged
        return marked[:shared] + form[shared:]
    if headword[at - 1 : at + 1] in ("ea", "oa") and form[at : at + 1] != "a":
        at -= 1  # seară, seri
    elif form[at : at + 2] in ("ea", "oa") and headword[at + 1 : at + 2] not in ("a", "e", ""):
        at += 1  # frumos, frumoasă
    at = min(at, len(form) - 1)
    while at > 0 and form[at] not in VOWEL_LETTERS:
        at -= 1
    return with_stress(unstressed(marked[:shared]) + form[shared:], at)


class Homographs:
    """Chooses among the respellings of a word by its neighbours."""

    def __init__(self, pack: Pack) -> None:
        contexts = by_label(read_lists(pack, "contexts.txt", (), _ANY_WORD))
        self._contexts = {label: frozenset(words) for label, words in contexts.items()}
        cue = Items(r"[\w-]+_|_[\w-]+", "a word with _ after it or before it")
        rarer = by_label(read_lists(pack, "homographs.txt", _MARKED_WORD, cue))
        self.cued = {unmarked(marked): (marked, frozenset(cues)) for marked, cues in rarer.items()}

    def by_cues(self, sentence: Sentence, index: int) -> str:
        """Return a word of `cued`, with an acute if a neighbour points to its rarer reading."""
        word = sentence[index]
        marked, cues = self.cued[word.text]
        if index and not sentence[index - 1].punctuation and f"{sentence[index - 1].text}_" in cues:
            return marked
        following = "" if word.punctuation else "".join(f"_{w.text}" for w in sentence[index + 1 : index + 3])
        return marked if following in cues or following.rpartition("_")[0] in cues else word.text

    def expected(self, sentence: Sentence, index: int) -> Expected:
        """Return the part of speech that the context calls for at `sentence[index]`."""
        text = sentence[index].text
        if text in self.cued:
            return Expected.ANYTHING
        if index and sentence[index].written.istitle() and not sentence[index - 1].punctuation:
            return Expected.NOUN
        last = "" if text.endswith("ii") else text[-1:]  # "a muncii" is a genitive
        passed: list[str] = []
        for word in reversed(sentence[max(0, index - _REACH) : index]):
            if word.punctuation:
                break
            parts = word.text.split("-")
            if parts[0] == "să":
                return Expected.PRESENT
            if parts[-1] in self._contexts["infinitive"] or (parts[0] == "a" and len(parts) > 1):
                # "Am casa" and "ai bani" are commoner than the conditionals.
                if word.text in ("am", "ai"):
                    break
                return Expected.INFINITIVE if last in _VERB_VOWELS else Expected.ANYTHING
            if word.text not in self._contexts["between"]:
                if word.text in self._contexts["noun"] and not set(passed) - {"o", "mai"}:
                    return Expected.NOUN
                passed.append(word.text)
                break
            passed.append(word.text)
        nearest = next((other for other in passed if other != "mai"), "")
        if nearest in self._contexts["third person"] and last in _VERB_VOWELS:
            return Expected.INFINITIVE
        if nearest == "nu" and _is_contrast(sentence, index):
            return Expected.NOUN
        if nearest in self._contexts["objects"] or nearest in self._contexts["before a verb"]:
            if last == "a" or (nearest == "nu" and last == "i" and "tu" not in passed):
                return Expected.INFINITIVE  # the imperfect, or a prohibition: "nu pleca", "nu fugi"
            return Expected.PRESENT
        return Expected.ANYTHING


load_homographs = lru_cache(maxsize=4)(Homographs)


def _is_contrast(sentence: Sentence, index: int) -> bool:
    """Tell whether "nu" sets one noun against another: "excepția, nu regula", "nu forma, ci fondul"."""
    if sentence[index - 1].text != "nu" or sentence[index].text[-1] != "a":
        return False
    following = sentence[index + 1].text if index + 1 < len(sentence) else ""
    if following in ("ci", "contează", "este", "e") and (
        following == "ci" or not sentence[index].punctuation
    ):
        return True
    other = index - 2 - (index > 2 and sentence[index - 2].text in ("și", "iar"))
    if other < 0 or not (sentence[other].punctuation == "," or other == index - 3):
        return False
    text = sentence[other].text
    is_last = not following or bool(sentence[index].punctuation)
    if not is_last or len(text) < 4 or not text.endswith(("a", "ul", "le")):
        return False
    kinds = {entry.kind for entry in look_up(text)}
    # A sentence's first word before a comma is more often whoever is spoken to: "Mama, nu striga!"
    return Kind.NOUN in kinds and other > 0 and sentence[other - 1].text != "nu"
