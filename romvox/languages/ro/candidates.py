"""The words that a spelling with missing diacritics may stand for, and what is known of each."""

import re
from functools import cached_property, lru_cache
from typing import NamedTuple

from romvox.languages.ro.dictionary import Kind, spelled_like
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.stress import load_stress_rules
from romvox.languages.ro.weights import FITTED, load_weights
from romvox.packs import Pack
from romvox.text.pronouncer import load_word_sets

LONGEST = 40  # letters
UNLISTED_ZIPF = 2.4  # the frequency, on the Zipf scale, of a word for which none is stored
MORE_WORDS = FITTED / "more_words.txt"
MARKED = {"a": "aăâ", "i": "iî", "s": "sș", "t": "tț"}
GUESS_NATS = 1.0  # by which a diacritic must win in a word that no list has
_SHORTEST_GUESSED, _MOST_PARTS, _MOST_FORMS = 5, 4, 16
_WINDOWS = [(before, after) for before in range(5) for after in range(5) if before + after < 7]
_NOTHING: frozenset[Kind] = frozenset()
_CACHED_WORDS = 20_000
_INFLECTION = re.compile("(?<=..)(?:ului|[ei]lor|[ei]le|ul|ei|ii|ea|ează|[aăei])$")
_RELATIVES = "", "ul", "ului", "uri", "ă", "a", "e", "ea", "ei", "ele", "i", "ii", "at", "it", "ând", "area"
_RARER_ZIPF = 1.0  # the least by which a form with no frequency is rarer than its commonest relative

Forms = dict[str, frozenset[Kind]]


class Choice(NamedTuple):
    """The words that a spelling may stand for, with what the model is told of each."""

    forms: list[str]
    traits: list[tuple[str, ...]]
    zipfs: list[float]
    classes: str  # all that the spelling is likely to be, for the sake of its neighbours


def letter_cues(word: str, at: int) -> list[str]:
    """Return the runs of letters around one letter of a word that has no diacritics."""
    text, at = f"####{word}####", at + 4
    return [f"{before}{text[at - before : at + after + 1]}" for before, after in _WINDOWS]


class Candidates:
    """Looks spellings up. Only `choice` reads a model."""

    def __init__(self, pack: Pack) -> None:
        self._stress_rules, self._sets = load_stress_rules(pack), load_word_sets(pack)
        self.spellings = lru_cache(_CACHED_WORDS)(self._spellings)
        self.choice = lru_cache(_CACHED_WORDS)(self._choice)
        self.word_traits = lru_cache(_CACHED_WORDS)(self._word_traits)
        self.word_class = lru_cache(_CACHED_WORDS)(self._word_class)

    @cached_property
    def _more_words(self) -> dict[str, str]:
        lines = MORE_WORDS.read_text("utf-8").splitlines()
        text = " ".join(line for line in lines if line[:1] != "#")
        return dict(zip(bare(text).split(), text.split(), strict=True))

    def _spellings(self, text: str) -> Forms:
        """Return the listed words that `text` could be if diacritics were added, with their kinds."""
        if text in self._stress_rules.loans or len(text) > LONGEST:
            return {}
        if "-" in text:
            return self._hyphenated(text) if text.count("-") < _MOST_PARTS else {}
        key = bare(text)
        entries = [(entry.form, entry.kind) for entry in spelled_like(key)]
        # The dictionary has "recomanda" only as re + comanda, and "recomânda", a rare noun, whole.
        if (key.startswith(("re", "ne")) or not entries) and (found := self._stress_rules.prefix.match(key)):
            rest = spelled_like(key[found.end() :])
            entries += [(found[0] + entry.form, entry.kind) for entry in rest if entry.kind is not Kind.NAME]
        if not entries and key in self._more_words:
            entries = [(self._more_words[key], Kind.NAME)]
        forms: Forms = {}
        for form, kind in entries:
            if all(typed in (letter, plain) for typed, letter, plain in zip(text, form, key, strict=True)):
                forms[form] = forms.get(form, _NOTHING) | {kind}
        return forms

    def _hyphenated(self, text: str) -> Forms:
        hosts, clitics = self._sets.pairs("restored beside a hyphen"), self._sets.words("hyphenated clitics")
        forms = {"": _NOTHING}
        for part in text.split("-"):
            ways = dict.fromkeys(hosts.get(part, part).split("|"), _NOTHING)
            if part.endswith(("andu", "ându")) and (gerunds := self.spellings(part[:-1])):
                ways = {f"{form}u": kinds for form, kinds in gerunds.items()}
            elif part not in hosts and part not in clitics:
                ways = self.spellings(part) or ways
            pairs = [(f"{a}-{b}", kinds | more) for a, kinds in forms.items() for b, more in ways.items()]
            forms = dict(pairs[:_MOST_FORMS])
        return {form[1:]: kinds for form, kinds in forms.items()}

    def _guessed(self, text: str) -> list[str]:
        """Return what an unlisted word may be, by its letters alone. Its neighbours choose a final a or ă."""
        if not _SHORTEST_GUESSED <= len(text) <= LONGEST or not text.isascii():
            return []
        letters = list(text)
        for at, letter in enumerate(text):
            if marked := MARKED.get(letter):
                nats = load_weights("letters").nats(marked, letter_cues(text, at))
                letters[at] = marked[nats.argmax()] if nats.max() > nats[0] + GUESS_NATS else letter
        stem = "".join(letters[:-1])
        return [stem + last for last in ("aă" if text[-1] == "a" else letters[-1])]

    def _choice(self, text: str) -> Choice:
        forms = sorted(self.spellings(text)) or self._guessed(text)
        if not forms:
            return Choice([], [], [], self.word_class(text))
        zipfs = [min(map(_likely_zipf, form.split("-"))) for form in forms]
        traits: list[tuple[str, ...]] = []
        for form, zipf in zip(forms, zipfs, strict=True):
            last, behind = form[-1], min(round(3 * (max(zipfs) - zipf)), 8)
            marks = "".join(sorted(set(form[:-1]) & set("ăâîșț")))
            kinds, family = f"={self._kinds(form)}{last}", f"~{_family(form)}{last}"
            traits.append((form, kinds, family, f">{last}", f"<{behind}", f"+{marks}{form[-3:]}"))
        likely = {self.word_class(form) for form, z in zip(forms, zipfs, strict=True) if z > max(zipfs) - 1}
        return Choice(forms, traits, zipfs, " ".join(sorted(likely)))

    def _word_traits(self, text: str) -> tuple[str, ...]:
        """Return what the network is told of a word that has no diacritics."""
        forms, _, zipfs, classes = self.choice(text)
        traits = [f"w{text}", f"p{text[:4]}", f"p{text[:6]}", *(f"s{text[-size:]}" for size in range(1, 5))]
        traits += [f"c{each}" for each in classes.split()]
        if "-" in text:
            traits += ["-", f"w{text.partition('-')[0]}", f"-{text.rpartition('-')[2]}"]
        if text.startswith(self._sets.listed("verbs of saying")):
            traits.append("saying")
        if not self.spellings(text):
            return *traits, "unlisted"
        likeliest = forms[zipfs.index(max(zipfs))]
        traits += [f"k{kind}" for kind in self._kinds(likeliest)]
        return *traits, f"z{round(max(zipfs))}", *_relatives(likeliest, max(zipfs))

    def _kinds(self, form: str) -> str:
        return "".join(sorted(self.spellings(form).get(form, ())))

    def _word_class(self, form: str) -> str:
        """Return a word's part of speech with its ending, or the word itself if it is a short one."""
        if len(form) < 4:
            return form
        long = form.endswith(("ul", "ui", "ei", "or", "le", "ii", "ea", "at", "it"))
        ending = form[-2:] if long else form[-1] if form[-1] in "aăeilrtu" else ""
        return (_family(form) or self._kinds(form)) + ending


def _zipfs(words: list[str]) -> list[float]:
    return [zipf or UNLISTED_ZIPF for zipf in load_weights("frequencies").nats(words).tolist()]


def _relative_zipfs(form: str) -> list[float]:
    """Return the frequency of a word's stem with each of `_RELATIVES`, or 0 if it has none."""
    stem = _INFLECTION.sub("", form)
    closed = re.sub("oa(?=[^aeiou]+$)", "o", stem)  # frumoasă, frumos
    words = [(stem if ending[:1] in ("ă", "a", "e") else closed) + ending for ending in _RELATIVES]
    zipfs: list[float] = load_weights("frequencies").nats(words).tolist()
    return zipfs


def _likely_zipf(form: str) -> float:
    """Return a word's frequency. If none is stored, it is less where its relatives have none either."""
    if zipf := float(load_weights("frequencies").nats([form])[0]):
        return zipf
    return min(UNLISTED_ZIPF, max(UNLISTED_ZIPF, *_relative_zipfs(form)) - _RARER_ZIPF)


def _relatives(form: str, zipf: float) -> list[str]:
    """Return which endings a word's stem takes and how often, which shows its part of speech."""
    found = zip(_RELATIVES, _relative_zipfs(form), strict=True) if len(form) > 3 else ()
    return [f"r{ending}{min(max(round(2 * (other - zipf)), -3), 2)}" for ending, other in found if other]


def _family(form: str) -> str:
    """Tell whether a word in -a or -ă is mostly a verb, an adjective or a noun, by its relatives' frequency.

    The dictionary cannot tell, since it lists many a rare noun beside a common verb.
    """
    if form[-1] not in "aă" or len(form) < 4:
        return ""
    stem = form[:-1].removesuffix("eaz")
    own, *others = _zipfs([form, f"{stem}at", stem.replace("oa", "o"), f"{stem}ei", f"{stem}ii"])
    return "".join(kind for kind, zipf in zip("VANN", others, strict=True) if zipf > max(own - 0.9, 2.5))
