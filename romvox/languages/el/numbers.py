"""The hooks by which Greek numbers agree with an article and a noun's ending, and numerals such as Β΄."""

from functools import cache, lru_cache

from romvox.languages.el.spelling import VOWELS, bare, monotonic
from romvox.packs import load_pack
from romvox.text.numbers.tables import NumberTables, Unit, agreement_words, previous
from romvox.text.pronouncer import Pronouncer, load_pronouncer
from romvox.text.reading import LETTER, Place, Reading
from romvox.text.word import WordClass

_PLURAL_ARTICLES = {
    "τις": "f", "στις": "f", "τους": "m accusative", "στους": "m accusative", "τα": "n", "στα": "n",
    "των": "n genitive",
}  # fmt: skip
# An ordinal has the neuter's form in the masculine accusative, and the nominative's in the feminine.
_ORDINAL_BY_ARTICLE = {
    "ο": "m", "η": "f", "το": "n", "στο": "n", "τον": "n", "στον": "n", "του": "genitive",
    "της": "f genitive", "τη": "f", "την": "f", "στη": "f", "στην": "f",
}  # fmt: skip
_ORDINAL_BY_ENDING = {
    "ος": "m", "ου": "genitive", "ης": "f genitive", "ας": "f genitive", "μα": "n", "α": "f", "η": "f"
}  # fmt: skip
_UNITS, _TENS = ("α", "β", "γ", "δ", "ε", "στ", "ζ", "η", "θ"), "ικλ"  # the letters of numerals
_NUMERAL = rf"(?i:([{_TENS}])?({'|'.join(_UNITS)})?)(?<=\w)'\s?(\w)?"
_NEXT_WORD = rf"\s{{1,4}}({LETTER}{{2,30}})(?![\w'])"


def noun_features(place: Place, at: int, is_one: bool) -> str | None:
    """Return the gender and case of the number at this place, by its article and the word after `at`."""
    if place.match(r"\sη ώρα\b", at):
        return "f"
    noun, before = _word_after(place, at), previous(place)
    article = _PLURAL_ARTICLES.get(before)
    if not is_one:
        found = _plural(place, noun) if noun else None
        return (found or article) if before == "των" else (article or found)
    if not noun and place.text[place.start : at] != "1":  # a fraction, whose article is its own
        return None
    article = article or ("f" if before in ("η", "τη", "την", "στη") else None)
    return _singular(place, bare(noun)) or article or ("n" if noun else None)


def decline(place: Place, unit: Unit) -> Unit:
    """Put a unit in the accusative after a preposition. Only an invariable one can be in the genitive."""
    case = _case_before(place)
    if not case or (case == "genitive" and unit.one != unit.many):
        return unit
    names = unit.names
    if unit.gender == "m":
        nouns = (name.partition(" ") for name in names)
        names = tuple(
            noun.removesuffix("ς").replace("οί", "ούς").replace("οι", "ους") + space + rest
            for noun, space, rest in nouns
        )
    return unit._replace(gender=f"{unit.gender} {case}", names=names)


def read(place: Place, tables: NumberTables) -> Reading | None:
    """Read a numeral in Greek letters as an ordinal, or the raised point between numbers as a product."""
    if place.text[place.start] == ";":  # cleaning has turned · into this, and the question mark into ?
        return Reading(tables.character("×"), place.start + 1)
    found = place.match(_NUMERAL) if place.text[place.start] > "z" else None
    if not found or not (found[1] or found[2]):
        return None
    tens, units, following = (part.lower() for part in found.groups(""))
    if tens + units in ("θ", "κ", "στ", "δ") and following and monotonic(following) in VOWELS:
        return None  # an elided word: θ' αρχίσω
    if tens and units in ("α", "ε", "η") and not found[0].isupper() and not found[0][:2].isupper():
        return None  # a short word in quotes
    end = place.text.index("'", place.start) + 1
    value = (10 * (_TENS.index(tens) + 1) if tens else 0) + (_UNITS.index(units) + 1 if units else 0)
    return Reading(tables.say(value, f"ordinal {_ordinal_features(place, end)}"), end)


@cache
def _words(label: str) -> frozenset[str]:
    return agreement_words(load_pack("el"), label)


@cache
def _pronouncer() -> Pronouncer:
    return load_pronouncer(load_pack("el"))


def _word_after(place: Place, at: int) -> str:
    """Return the content word that follows a space at this position, in monotonic lower case, or ""."""
    found = place.match(_NEXT_WORD, at)
    return _content_word(found[1]) if found else ""


@lru_cache(maxsize=4096)
def _content_word(written: str) -> str:
    word = monotonic(written.lower())
    is_content = _pronouncer().classify(word)[0] is WordClass.CONTENT
    return word if is_content and bare(word) not in _words("never counted") else ""


def _case_before(place: Place) -> str:
    before = previous(place, 2 if previous(place) == "μειον" else 1)
    return "genitive" if before == "των" else "accusative" if before in _words("before an accusative") else ""


def _gender_in_os(stem: str) -> str:
    return "f" if stem.endswith(tuple(_words("feminine stems in -ος"))) else "m"


def _plural(place: Place, noun: str) -> str | None:
    plain = bare(noun)
    if plain.endswith("ων"):
        return "f genitive" if plain.endswith(("εων", "αδων", "ωρων", "μερων")) else "n genitive"
    if plain.endswith("οι"):
        return _gender_in_os(plain[:-2])
    if plain.endswith("ους"):
        return f"{_gender_in_os(plain[:-3])} accusative"
    is_agent = noun.endswith("τές") and plain not in _words("feminines in -τές")
    if is_agent or plain in _words("masculine plurals") or noun.endswith("είς"):
        return f"m {_case_before(place)}"
    if plain.endswith(("ες", "εις")):
        return "f"
    return "n" if plain.endswith(("α", "η")) else None


def _singular(place: Place, noun: str) -> str | None:
    if noun in _words("neuters in -ος") or noun in _words("other neuters"):
        return "n"
    if noun in _words("masculine accusatives"):
        return "m accusative"
    if noun.endswith(("ου", "ους", "ματος")):
        return "n genitive"
    if noun.endswith("ος"):
        return _gender_in_os(noun[:-2])
    if noun.endswith(("ας", "ης")):
        is_masculine = noun[:-1] in _words("masculine accusatives") or noun.endswith(("της", "εας"))
        return "m" if is_masculine and previous(place) != "της" else "f genitive"
    if noun.endswith("μα") and noun not in _words("feminines in -μα"):
        return "n"
    return "f" if noun.endswith(("α", "η")) else None


def _ordinal_features(place: Place, end: int) -> str:
    """Agree with the article, or else with the name before or the noun after: Γεώργιος Α΄, Β΄ τάξη."""
    before = previous(place)
    if before in _ORDINAL_BY_ARTICLE:
        return _ORDINAL_BY_ARTICLE[before]
    is_name = before and place.text[place.before[-1].start].isupper()
    noun = before if is_name else bare(_word_after(place, end))
    if noun in _words("neuters in -ος") or noun in _words("masculine accusatives"):
        return "n"
    if is_name and noun.endswith(("ης", "ας")) and previous(place, 2) != "της":
        return "m"
    if not is_name and noun in _words("schools"):
        return "f"
    return next((features for last, features in _ORDINAL_BY_ENDING.items() if noun.endswith(last)), "n")
