"""Choose among the spellings of a word typed without diacritics, by its neighbours.

Words are settled from left to right: those before have their diacritics, and those after do not.
"""

from romvox.languages.ro.candidates import SHORTEST, changes, likeliest, neighbour, spellings
from romvox.languages.ro.dictionary import Kind
from romvox.languages.ro.homographs import Expected, expected
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.tables import read_rows
from romvox.text.word import Sentence

_CUES = {label: frozenset(words) for label, words in read_rows("diacritics_cues.txt").items()}
_SAYING = tuple(_CUES["saying"])
_FUNCTION = _CUES["function"] | _CUES["preposition"] | _CUES["fixed"]
_NOMINAL = frozenset({Kind.NOUN, Kind.ADJECTIVE})
_HOSTS = {"intr": "într", "ti": "ți", "ati": "ați", "as": "aș", "ca": "că"}  # beside a hyphen
_NEVER_AFTER_TO = frozenset(
    {"este", "e", "era", "a", "au", "de", "la", "in", "din", "cu", "pe", "pentru", "si"}
)
_GENITIVE_ENDINGS = ("ului", "ei", "lor", "tii", "rii")
_NOT_INFINITIVE = ("ti", "este", "voi", "place", "trebuie")  # though they end like one
_INDIRECT_OBJECTS = frozenset({"se", "îi", "îmi", "îți", "își", "ne", "le", "mi", "ți", "i"})
_PURPOSE_REACH = 6  # words between "ca" and its "să"


def choose(sentence: Sentence, index: int) -> str:
    """Return `sentence[index]` with its diacritics."""
    text = sentence[index].text
    if "-" in text:
        return _hyphenated(text)
    if short := _short_word(sentence, index):
        return short
    usual = likeliest(text)
    forms = spellings(text)
    if len(forms) < 2 or len(text) < 3 or bare(usual) in _CUES["fixed"]:
        return usual
    if text.endswith("am") and (present := usual[:-2] + "ăm") in forms:  # "lucrăm", but "eu lucram"
        is_imperfect = any(
            word.text in ("eu", "mă", "îmi", "când") for word in sentence[max(0, index - 3) : index]
        )
        return usual if is_imperfect or forms.get(usual, set()) & _NOMINAL else present
    if text[-1] != "a":
        return usual
    if expected(sentence, index) is Expected.INFINITIVE and _is_governed(sentence, index):
        verbs = [form for form, kinds in forms.items() if Kind.VERB in kinds and form[-1] == "a"]
        if verbs:
            return usual if usual in verbs else min(verbs, key=changes)
    return _final_vowel(sentence, index, usual)


def _is_governed(sentence: Sentence, index: int) -> bool:
    """Whether an auxiliary calls for the infinitive, rather than a pronoun for any verb."""
    earlier = (neighbour(sentence, index, -step).rpartition("-")[2] for step in (1, 2, 3))
    return any(bare(word) in _CUES["auxiliary"] or word.startswith("put") for word in earlier)


def _final_vowel(sentence: Sentence, index: int, usual: str) -> str:
    """Choose between a (the article, the imperfect) and ă (no article, the present)."""
    text = sentence[index].text
    forms = spellings(text)
    previous, following = bare(neighbour(sentence, index, -1)), neighbour(sentence, index, 1)
    indefinite = _indefinite(text, usual)
    definite = indefinite[:-1] + "a"
    if indefinite[-1] != "ă" or definite not in forms:
        return indefinite
    noun = _as_noun(indefinite, forms)
    kinds = forms[indefinite]
    if previous in _CUES["indefinite"]:
        return noun
    if not kinds & _NOMINAL or expected(sentence, index) in (Expected.PRESENT, Expected.INFINITIVE):
        return indefinite
    if Kind.NAME in forms[definite] and Kind.ADJECTIVE not in kinds and text not in _CUES["no name"]:
        return usual
    if _is_feminine(neighbour(sentence, index, -1)):  # its adjective, or its verb
        return indefinite
    if Kind.PRESENT in kinds and previous and (previous == "care" or previous.endswith(("ul", "ii", "le"))):
        return indefinite
    if previous in _CUES["degree"] and _is_adjective(indefinite):
        return indefinite
    if following in _CUES["definite"] or following.endswith(_GENITIVE_ENDINGS):
        return noun[:-1] + "a"
    if previous in _CUES["preposition"]:
        if previous == "de" and bare(neighbour(sentence, index, -2)) in _CUES["degree with de"]:
            return indefinite  # "destul de importantă"
        is_qualified = (
            text in _CUES["label"] or following in ("de", "din") or (following and following not in _FUNCTION)
        )
        return noun[:-1] + "a" if is_qualified and previous != "de" else noun
    precedes_its_noun = _agrees(following) or following.endswith("ie")  # "e principala problemă"
    return indefinite if Kind.ADJECTIVE in kinds and previous and not precedes_its_noun else usual


def _agrees(following: str) -> bool:
    """Whether a word that is still bare looks like a feminine noun or adjective."""
    return following not in _FUNCTION and following.endswith(("a", "oare", "mare"))


def _is_feminine(word: str) -> bool:
    """Whether `word` is a feminine noun or adjective in the singular."""
    if len(word) < 3 or word[-1] not in "aăe" or bare(word) in _FUNCTION or word.endswith("ele"):
        return False
    kinds = spellings(word).get(word, frozenset())
    return bool(kinds & _NOMINAL) and (word[-1] != "e" or Kind.PRESENT not in kinds)


def _is_adjective(feminine: str) -> bool:
    """The dictionary lists many adjectives as two nouns, one of each gender."""
    masculine = feminine[:-1].replace("oa", "o") + "ul"
    return Kind.ADJECTIVE in spellings(feminine).get(feminine, ()) or masculine in spellings(masculine)


def _as_noun(indefinite: str, forms: dict[str, frozenset[Kind]]) -> str:
    """Return "importanță" for "importantă"."""
    abstract = indefinite[:-2] + "ță"
    return abstract if indefinite.endswith(("antă", "entă")) and abstract in forms else indefinite


def _indefinite(text: str, usual: str) -> str:
    """Return the noun, adjective or present tense in -ă that `text` could be, or else `usual`."""
    forms = [
        form
        for form, kinds in spellings(text).items()
        if form[-1] == "ă"
        and kinds not in ({Kind.VERB}, {Kind.NAME})
        and (usual != text or form[:-1] == text[:-1])
    ]
    return min(forms, key=lambda form: (form[:-1] != usual[:-1], changes(form)), default=usual)


def _short_word(sentence: Sentence, index: int) -> str | None:
    """Settle the function words that are common both with and without their diacritic."""
    text = sentence[index].text
    previous, following = neighbour(sentence, index, -1), neighbour(sentence, index, 1)
    if text in ("sa", "in") and (not following or (text == "sa" and following in _NEVER_AFTER_TO)):
        return text
    if text == "ca":
        return "că" if _opens_statement(sentence, index) else text
    if text in ("doua", "noua"):  # ordinals after "a"; "noua" also stands before its noun
        keeps = previous in ("a", "de-a") or (text == "noua" and following and previous[-1:] != "ă")
        return text if keeps else text[:-1] + "ă"
    if text == "aceasta":  # the pronoun, unless a noun follows
        is_long = len(following) >= SHORTEST and following not in _FUNCTION
        kinds = spellings(following).values() if is_long or following == "zi" else ()
        return "această" if any(kind & _NOMINAL for kind in kinds) else text
    if text == "va":  # "va rog" has the pronoun, and "va ruga" the auxiliary
        is_pronoun = following[-1:] not in "aeiî" or (
            following.endswith(_NOT_INFINITIVE) and not _is_infinitive(following)
        )
        return "vă" if previous == "să" or (is_pronoun and following not in ("tot", "cam")) else text
    if text == "da" and previous.rpartition("-")[2] in _INDIRECT_OBJECTS:
        return text if _is_governed(sentence, index) else "dă"
    if text == "sau" and previous.endswith("ul") and following in ("", "e", "este", "era", "a", "are", "va"):
        return "său"
    return _face(previous, following, neighbour(sentence, index, 2)) if text == "fata" else None


def _face(previous: str, following: str, next_but_one: str) -> str | None:
    """Return "față" or "fața" in the phrases where "fata" is no girl."""
    if previous in ("în", "din", "prin"):
        return "fața" if following in _CUES["definite"] or following.endswith(_GENITIVE_ENDINGS) else "față"
    compares = following == "de" and previous != "o" and next_but_one not in ("la", "pe")
    return "față" if compares or previous in ("face", "facă") else None


def _is_infinitive(word: str) -> bool:
    """Whether a word in -ti is "plăti" and not "puteți": only the first has a participle in -tit."""
    return word.endswith("ti") and bool(spellings(word + "t"))


def _opens_statement(sentence: Sentence, index: int) -> bool:
    """Whether "ca" is "că" (that), and not "ca" (like, so that)."""
    previous, following = bare(neighbour(sentence, index, -1)), neighbour(sentence, index, 1)
    if not following or following in _CUES["comparison"]:
        return False
    if following in _CUES["clause"]:
        return True
    ahead = [word.text for word in sentence[index + 1 : index + _PURPOSE_REACH]]
    if (
        "sa" in ahead
        and "trebuie" not in ahead
        and not previous.startswith(("cred", "spu", "zi", "consider"))
    ):
        return False
    return previous.rpartition("-")[2].startswith(_SAYING)


def _hyphenated(text: str) -> str:
    parts = text.split("-")
    restored = [_HOSTS.get(part) or likeliest(part) for part in parts]
    if parts[0][-1:] == "a" and parts[1] in ("ma", "mi", "te", "ti", "l", "ne", "le"):  # an imperative
        restored[0] = _indefinite(parts[0], restored[0])
    if parts[-1] == "sa":  # "soră-sa" has the possessive
        restored[-1] = "sa"
    return "-".join(restored)
