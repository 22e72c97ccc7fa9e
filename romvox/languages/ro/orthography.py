"""What Romanian's tables cannot say about its writing: diacritics, acronyms and inflected abbreviations."""

from functools import cached_property

from romvox.languages.ro.diacritics import DiacriticRestorer
from romvox.languages.ro.dictionary import Kind, look_up, spelled_like
from romvox.languages.ro.origins import ORIGINS, PLAIN, ROMANIAN, is_english, is_english_word
from romvox.languages.ro.spelling import bare, stress_index
from romvox.languages.ro.stress import load_stress_rules
from romvox.text.orthography import Orthography
from romvox.text.reading import Place, among_capitals, compile_once
from romvox.text.word import Sentence

# The shape of a word that a Romanian could say.
_ONSET = "(?:[bcdfghjklmnpqrstvwxz]|[bcfgkp][lr]|[dtv]r|s[cklmnpt]|s[cpt]r|z[bdgv]|[cgt]h)?"
_CODA = "(?:[bcdfghjklmnprstvxz]|n[cdgkst]|r[cdgkmnst]|l[dft]|s[ct]|ct|ps|c[hk]|x?t)?"
_SAYABLE = f"{_ONSET}[aeiouy]{{1,2}}(?:[^aeiouy]{{1,3}}[aeiouy]{{1,2}}){{0,12}}{_CODA}"


class Romanian(Orthography):
    borrows_from = frozenset(ORIGINS) - {ROMANIAN, PLAIN}

    @cached_property
    def _diacritics(self) -> DiacriticRestorer:
        return DiacriticRestorer(self.pack)

    def restore(self, written: Sentence) -> None:
        self._diacritics.restore(written)

    def spelled(self, capitals: str) -> str | None:
        if capitals.lower() not in self.word_sets.words("spelled in English"):
            return None
        names = self.word_sets.pairs("English letters")
        return " ".join(names[letter] for letter in capitals.lower())

    def is_one_name(self, parts: list[str]) -> bool:
        """An English name is one word, with one stress: "GitHub", "PlayStation"."""
        whole = "".join(parts).lower()
        if whole in load_stress_rules(self.pack).loans:
            return True
        return all(part.istitle() and len(part) > 2 for part in parts) and is_english(whole)

    def is_listed(self, word: str) -> bool | None:
        return bool(spelled_like(bare(word)))

    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        """Tell whether a run of capitals is said as a word (NATO, SPUS) or spelled (OMS, UDMR)."""
        key = bare(capitals.lower())
        end = place.start + len(capitals)
        if len(key) <= 3 and (place.text[end : end + 1].isdigit() or place.behind("[0-9/]")):
            return False
        is_word = any(entry.kind is not Kind.NAME or len(key) > 5 for entry in spelled_like(key))
        if (not capitals.isascii() and is_word) or (len(key) > 2 and stress_index(key) >= 0):
            return True
        if key in self.word_sets.words("spelled in English"):
            return among_capitals(place, end) and key == "usa"  # "ușa"
        if key == "sa" and not place.match(r"\s[A-ZĂÂÎȘȚ]{2}", end):  # a company: ELECTRICA SA
            return False
        if among_capitals(place, end) and is_word and key != "ue" and not _is_in_list(place, end):
            return True
        if key in self.word_sets.words("spelled in capitals"):
            return False
        is_short_word = key in self.word_sets.words("said in capitals")
        if len(key) == 2:
            return is_short_word
        if len(key) == 3:
            shape = "".join("V" if letter in "aeiou" else "C" for letter in key)
            return shape in ("CVC", "VCV", "CVV") or is_short_word or (is_word and shape == "VVC")
        return is_word or len(key) > 7 or is_english_word(key) or bool(compile_once(_SAYABLE).fullmatch(key))

    def inflect(self, expansion: str, place: Place) -> str:
        sets = self.word_sets
        if expansion == "sfântul" and (found := place.match(r"\w+\.?\s?(\w{2,21})\b")):
            is_female = found[1].endswith("a") and found[1] not in sets.words("male saints")
            expansion = "sfânta" if is_female or found[1] in sets.words("female saints") else expansion
            expansion = "sfinții" if found[1] in sets.words("several saints") else expansion
        before = place.previous()
        is_match = before in ("în", "in", "din") or place.behind(r"\(")
        if expansion == "minimum" and is_match and place.match(r"min\. ?[0-9]{1,3}(?! ?\w)"):
            return "minutul"
        if expansion in sets.pairs("plurals") and place.match(r"\w+\. ?[0-9IVX]+ ?[-–] ?[0-9IVX]"):
            return sets.pairs("plurals")[expansion]
        noun, space, rest = expansion.partition(" ")
        is_owner = noun in sets.words("owners") and before not in sets.words("before a title")
        is_genitive = before in sets.words("before a genitive") or (is_owner and _has_article(before))
        if not is_genitive or rest not in ("", "al") or "/" in noun:
            return expansion
        noun = noun + "ui" if noun.endswith("ul") else sets.pairs("genitives").get(noun, noun)
        return noun + space + rest


def _has_article(word: str) -> bool:
    """Tell whether a word can only be a noun with the definite article."""
    if not word.endswith(("ul", "a", "ii", "ele", "ile")) or not (entries := look_up(word)):
        return False
    if all(entry.kind is Kind.OTHER for entry in entries):  # "cartea"
        return any(entry.kind is Kind.NOUN for entry in look_up(word[:-1]))
    return all(entry.kind in (Kind.NOUN, Kind.ADJECTIVE) and entry.headword != word for entry in entries)


def _is_in_list(place: Place, end: int) -> bool:
    """Tell whether only commas join it to other capitals, as in "PSD, CE, ONU"."""
    before, after = place.behind(r"[A-ZĂÂÎȘȚ][\s'-]"), place.match(r"[\s'-][A-ZĂÂÎȘȚ](?![a-zăâîșț])", end)
    return not (before or after)


ORTHOGRAPHY = Romanian
