"""Put back the diacritics of text typed without them, and leave all other text alone.

The dictionary gives the words that a bare spelling could stand for, and its neighbours choose among them.
Words are settled from left to right: those before have their diacritics, and those after do not.
"""

import re
from functools import cached_property, lru_cache

from romvox.io.tables import Items, by_label, read_lists, read_words
from romvox.languages.ro.dictionary import Kind, spelled_like
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.stress import Expected, load_homographs, load_stress_rules
from romvox.packs import Pack
from romvox.text.pronouncer import load_word_sets
from romvox.text.reading import compile_once
from romvox.text.word import Sentence

SHORTEST = 4  # letters; a shorter unknown word is as likely a name or an abbreviation
LONGEST = 40
_TYPED_WITH_CARE = re.compile("[ășț]")  # â and î are on keyboards that lack these three
# Words that show bare typing only beside certain others. Each pattern matches "BEFORE AFTER".
_TELLING_PAIRS = {
    "buna": r".* (?:ziua|seara|dimineata)|(?:zi|seara|noapte|pofta) .*",
    "ca": r"(?:cred|credem|faptul) .+|(?:sper|zic|zis|spus|pentru) (?:nu|e|este|sunt|a[miur]|va|vor|se)",
    "sa": r"(?!\S*(?:a|ei|ii) )\S* (?!(?:este|e|era|a|de|la|in|în|din|cu|pe|pentru)$).+",  # not "casa sa"
    "va": r".* (?!(?:tot|cam)$).*[^aeiîáéíấo-]",  # no infinitive follows
    "aceasta": r"(?:de|la|pe|cu|din|prin|pentru|despre) .{4,}[^e]a",
    "pana": r".* (?:la|acum|atunci|aici|azi)",
}
_NOMINAL = frozenset({Kind.NOUN, Kind.ADJECTIVE})
_PURPOSE_REACH = 6  # words between "ca" and its "să"
_WORD = Items("[a-zăâîșț-]+", "a word in lower case")


class DiacriticRestorer:
    """Restores diacritics by a pack's lists, which are read when a sentence first needs them."""

    def __init__(self, pack: Pack) -> None:
        self._pack = pack
        self._stress_rules, self._homographs = load_stress_rules(pack), load_homographs(pack)
        self._hosts = load_word_sets(pack).pairs("restored beside a hyphen")
        self._spellings = lru_cache(20_000)(self._find_spellings)

    @cached_property
    def _cues(self) -> dict[str, frozenset[str]]:
        cues = by_label(read_lists(self._pack, "diacritics_cues.txt", (), _WORD))
        return {label: frozenset(words) for label, words in cues.items()}

    @cached_property
    def _function_words(self) -> frozenset[str]:
        return self._cues["function"] | self._cues["preposition"] | self._cues["fixed"]

    @cached_property
    def _commoner(self) -> dict[str, str]:
        return {bare(word): word for word in read_words(self._pack, "diacritics.txt", _WORD)}

    def restore(self, sentence: Sentence) -> None:
        """Respell the words of a sentence that was typed without diacritics.

        A word changes if it is no word as typed. Once that has shown how the sentence was typed, so do
        real but rare words ("sa", "pana"), and a final a where the grammar needs ă.
        """
        if any(_TYPED_WITH_CARE.search(word.text) for word in sentence):
            return
        free = [
            i for i, word in enumerate(sentence) if word.pronunciation is None and len(word.text) <= LONGEST
        ]
        if any(self._shows_bare_typing(sentence, index) for index in free):
            for index in free:
                sentence[index].text = self._choose(sentence, index)

    def _shows_bare_typing(self, sentence: Sentence, index: int) -> bool:
        text = sentence[index].text
        if text in self._cues["telltale"]:
            is_flax = text == "in" and _neighbour(sentence, index, -1) in ("de", "din")
            return bool(_neighbour(sentence, index, 1)) and not is_flax
        if text in _TELLING_PAIRS:
            around = f"{_neighbour(sentence, index, -1)} {_neighbour(sentence, index, 1)}"
            return bool(compile_once(_TELLING_PAIRS[text]).fullmatch(around))
        if "-" in text:
            first, *others = text.split("-")
            return first in ("intr", "sa") or any(part in ("ti", "si", "ma") for part in (first, *others))
        forms = self._spellings(text) if len(text) >= SHORTEST else {}
        if not forms:
            return False
        if text not in forms or text in self._cues["telltale anywhere"]:
            return True
        # "O problema" has two articles. "O lua" and "o Maria" are sound.
        return (
            text[-1] == "a"
            and index > 0
            and sentence[index - 1].text in self._cues["telltale article"]
            and not sentence[index - 1].punctuation
            and text[:-1] + "ă" in forms
            and forms[text] <= {Kind.NOUN, Kind.ADJECTIVE}
            and text[:-1] + "at" not in self._spellings(text + "t")
        )

    def _find_spellings(self, text: str) -> dict[str, frozenset[Kind]]:
        """Return the words that `text` could be if diacritics were added, with their kinds."""
        if text in self._stress_rules.loans:
            return {text: frozenset()}
        key = bare(text)
        entries = [(entry.form, entry.kind) for entry in spelled_like(key)]
        # The dictionary has "recomanda" only as re + comanda, and "recomânda", a rare noun, whole.
        is_hidden = key.startswith("re") and key.endswith("a") and all(form != text for form, _ in entries)
        if (is_hidden or not entries) and (found := self._stress_rules.prefix.match(key)):
            entries += [(found[0] + entry.form, entry.kind) for entry in spelled_like(key[found.end() :])]
        forms: dict[str, frozenset[Kind]] = {}
        for form, kind in entries:
            if all(typed in (letter, plain) for typed, letter, plain in zip(text, form, key, strict=True)):
                forms[form] = forms.get(form, frozenset()) | {kind}
        return forms

    def _likeliest(self, text: str) -> str:
        """Return the listed spelling, or `text` if it is a word, or the word with the fewest diacritics."""
        if text in self._commoner:
            return self._commoner[text]
        forms = self._spellings(text)
        if not forms or text in forms or len(text) < SHORTEST:
            return text

        def unlikeliness(form: str) -> tuple[int, ...]:
            kinds = forms[form]
            # Rare verbs take every ending: "părintii" is the simple perfect of one.
            is_rare_tense = kinds == {Kind.VERB} and form.endswith(("am", "ii", "ti"))
            return kinds == {Kind.NAME}, is_rare_tense, _changes(form)

        return min(forms, key=unlikeliness)

    def _choose(self, sentence: Sentence, index: int) -> str:
        """Return `sentence[index]` with its diacritics."""
        text = sentence[index].text
        if "-" in text:
            return self._hyphenated(text)
        if short := self._short_word(sentence, index):
            return short
        usual = self._likeliest(text)
        forms = self._spellings(text)
        if len(forms) < 2 or len(text) < 3 or bare(usual) in self._cues["fixed"]:
            return usual
        if text.endswith("am") and (present := usual[:-2] + "ăm") in forms:  # "lucrăm", but "eu lucram"
            is_imperfect = any(
                word.text in ("eu", "mă", "îmi", "când") for word in sentence[max(0, index - 3) : index]
            )
            return usual if is_imperfect or forms.get(usual, set()) & _NOMINAL else present
        if text[-1] != "a":
            return usual
        if self._homographs.expected(sentence, index) is Expected.INFINITIVE and self._is_governed(
            sentence, index
        ):
            verbs = [form for form, kinds in forms.items() if Kind.VERB in kinds and form[-1] == "a"]
            if verbs:
                return usual if usual in verbs else min(verbs, key=_changes)
        return self._final_vowel(sentence, index, usual)

    def _is_governed(self, sentence: Sentence, index: int) -> bool:
        """Tell whether an auxiliary calls for the infinitive, rather than a pronoun for any verb."""
        earlier = (_neighbour(sentence, index, -step).rpartition("-")[2] for step in (1, 2, 3))
        return any(bare(word) in self._cues["auxiliary"] or word.startswith("put") for word in earlier)

    def _final_vowel(self, sentence: Sentence, index: int, usual: str) -> str:
        """Choose between a (the article, the imperfect) and ă (no article, the present)."""
        text = sentence[index].text
        forms = self._spellings(text)
        previous, following = bare(_neighbour(sentence, index, -1)), _neighbour(sentence, index, 1)
        indefinite = self._indefinite(text, usual)
        definite = indefinite[:-1] + "a"
        if indefinite[-1] != "ă" or definite not in forms:
            return indefinite
        noun = _as_noun(indefinite, forms)
        kinds = forms[indefinite]
        if previous in self._cues["indefinite"]:
            return noun
        if not kinds & _NOMINAL or self._homographs.expected(sentence, index) in (
            Expected.PRESENT,
            Expected.INFINITIVE,
        ):
            return indefinite
        if Kind.NAME in forms[definite] and Kind.ADJECTIVE not in kinds and text not in self._cues["no name"]:
            return usual
        if self._is_feminine(_neighbour(sentence, index, -1)):  # its adjective, or its verb
            return indefinite
        if (
            Kind.PRESENT in kinds
            and previous
            and (previous == "care" or previous.endswith(("ul", "ii", "le")))
        ):
            return indefinite
        if previous in self._cues["degree"] and self._is_adjective(indefinite):
            return indefinite
        if following in self._cues["definite"] or following.endswith(tuple(self._cues["genitive ending"])):
            return noun[:-1] + "a"
        if previous in self._cues["preposition"]:
            if previous == "de" and bare(_neighbour(sentence, index, -2)) in self._cues["degree with de"]:
                return indefinite  # "destul de importantă"
            is_qualified = (
                text in self._cues["label"]
                or following in ("de", "din")
                or (following and following not in self._function_words)
            )
            return noun[:-1] + "a" if is_qualified and previous != "de" else noun
        precedes_its_noun = self._agrees(following) or following.endswith("ie")  # "e principala problemă"
        return indefinite if Kind.ADJECTIVE in kinds and previous and not precedes_its_noun else usual

    def _agrees(self, following: str) -> bool:
        """Tell whether a word that is still bare looks like a feminine noun or adjective."""
        return following not in self._function_words and following.endswith(("a", "oare", "mare"))

    def _is_feminine(self, word: str) -> bool:
        """Tell whether `word` is a feminine noun or adjective in the singular."""
        if (
            len(word) < 3
            or word[-1] not in "aăe"
            or bare(word) in self._function_words
            or word.endswith("ele")
        ):
            return False
        kinds = self._spellings(word).get(word, frozenset())
        return bool(kinds & _NOMINAL) and (word[-1] != "e" or Kind.PRESENT not in kinds)

    def _is_adjective(self, feminine: str) -> bool:
        """The dictionary lists many adjectives as two nouns, one of each gender."""
        masculine = feminine[:-1].replace("oa", "o") + "ul"
        return Kind.ADJECTIVE in self._spellings(feminine).get(feminine, ()) or masculine in self._spellings(
            masculine
        )

    def _indefinite(self, text: str, usual: str) -> str:
        """Return the noun, adjective or present tense in -ă that `text` could be, or else `usual`."""
        forms = [
            form
            for form, kinds in self._spellings(text).items()
            if form[-1] == "ă"
            and kinds not in ({Kind.VERB}, {Kind.NAME})
            and (usual != text or form[:-1] == text[:-1])
        ]
        return min(forms, key=lambda form: (form[:-1] != usual[:-1], _changes(form)), default=usual)

    def _short_word(self, sentence: Sentence, index: int) -> str | None:
        """Settle the function words that are common both with and without their diacritic."""
        text = sentence[index].text
        previous, following = _neighbour(sentence, index, -1), _neighbour(sentence, index, 1)
        if text in ("sa", "in") and (
            not following or (text == "sa" and following in self._cues["never after să"])
        ):
            return text
        if text == "ca":
            return "că" if self._opens_statement(sentence, index) else text
        if text in ("doua", "noua"):  # ordinals after "a"; "noua" also stands before its noun
            keeps = previous in ("a", "de-a") or (text == "noua" and following and previous[-1:] != "ă")
            return text if keeps else text[:-1] + "ă"
        if text == "aceasta":  # the pronoun, unless a noun follows
            is_long = len(following) >= SHORTEST and following not in self._function_words
            kinds = self._spellings(following).values() if is_long or following == "zi" else ()
            return "această" if any(kind & _NOMINAL for kind in kinds) else text
        if text == "va":  # "va rog" has the pronoun, and "va ruga" the auxiliary
            is_pronoun = following[-1:] not in "aeiî" or (
                following.endswith(tuple(self._cues["not an infinitive"]))
                and not self._is_infinitive(following)
            )
            return "vă" if previous == "să" or (is_pronoun and following not in ("tot", "cam")) else text
        if text == "da" and previous.rpartition("-")[2] in self._cues["indirect object"]:
            return text if self._is_governed(sentence, index) else "dă"
        if (
            text == "sau"
            and previous.endswith("ul")
            and following in ("", "e", "este", "era", "a", "are", "va")
        ):
            return "său"
        return self._face(previous, following, _neighbour(sentence, index, 2)) if text == "fata" else None

    def _face(self, previous: str, following: str, next_but_one: str) -> str | None:
        """Return "față" or "fața" in the phrases where "fata" is no girl."""
        if previous in ("în", "din", "prin"):
            return (
                "fața"
                if following in self._cues["definite"]
                or following.endswith(tuple(self._cues["genitive ending"]))
                else "față"
            )
        compares = following == "de" and previous != "o" and next_but_one not in ("la", "pe")
        return "față" if compares or previous in ("face", "facă") else None

    def _is_infinitive(self, word: str) -> bool:
        """Tell whether a word in -ti is "plăti" and not "puteți": only the first has a participle in -tit."""
        return word.endswith("ti") and bool(self._spellings(word + "t"))

    def _opens_statement(self, sentence: Sentence, index: int) -> bool:
        """Tell whether "ca" is "că" (that), and not "ca" (like, so that)."""
        previous, following = bare(_neighbour(sentence, index, -1)), _neighbour(sentence, index, 1)
        if not following or following in self._cues["comparison"]:
            return False
        if following in self._cues["clause"]:
            return True
        ahead = [word.text for word in sentence[index + 1 : index + _PURPOSE_REACH]]
        if (
            "sa" in ahead
            and "trebuie" not in ahead
            and not previous.startswith(("cred", "spu", "zi", "consider"))
        ):
            return False
        return previous.rpartition("-")[2].startswith(tuple(self._cues["saying"]))

    def _hyphenated(self, text: str) -> str:
        parts = text.split("-")
        restored = [self._hosts.get(part) or self._likeliest(part) for part in parts]
        if parts[0][-1:] == "a" and parts[1] in ("ma", "mi", "te", "ti", "l", "ne", "le"):  # an imperative
            restored[0] = self._indefinite(parts[0], restored[0])
        if parts[-1] == "sa":  # "soră-sa" has the possessive
            restored[-1] = "sa"
        return "-".join(restored)


def _as_noun(indefinite: str, forms: dict[str, frozenset[Kind]]) -> str:
    """Return "importanță" for "importantă"."""
    abstract = indefinite[:-2] + "ță"
    return abstract if indefinite.endswith(("antă", "entă")) and abstract in forms else indefinite


def _changes(form: str) -> int:
    """Return how many of a word's letters have a diacritic."""
    return sum(not letter.isascii() for letter in form)


def _neighbour(sentence: Sentence, index: int, step: int) -> str:
    """Return the word `step` places away, or "" if punctuation or the sentence's edge comes first."""
    first, last = sorted((index, index + step))
    if first < 0 or last >= len(sentence) or any(word.punctuation for word in sentence[first:last]):
        return ""
    text = sentence[index + step].text
    return text if len(text) <= LONGEST else ""
