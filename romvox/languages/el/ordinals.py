"""Ordinals: digits with an ending (25ης), and the letters of Greek numerals (Β΄)."""

from romvox.languages.el.agreement import MASCULINE_ACCUSATIVES, NEUTER_IN_OS, previous, word_at
from romvox.languages.el.numerals import MAX_ORDINAL, ordinal
from romvox.languages.el.spelling import VOWELS, bare, monotonic
from romvox.text.reading import Place, Reading

_ENDINGS = ("ους", "ος", "ου", "ον", "οι", "ης", "ην", "ες", "ων", "ο", "η", "α")
_UNITS = ("α", "β", "γ", "δ", "ε", "στ", "ζ", "η", "θ")
_TENS = "ικλ"
_BY_ARTICLE = {
    "ο": "ος", "η": "η", "το": "ο", "στο": "ο", "τον": "ο", "στον": "ο", "του": "ου", "της": "ης", "τη": "η",
    "την": "η", "στη": "η", "στην": "η",
}  # fmt: skip
_BY_NOUN = {"ος": "ος", "ου": "ου", "ης": "ης", "ας": "ης", "μα": "ο", "α": "η", "η": "η", "ο": "ο", "ι": "ο"}


def read_ordinal(place: Place) -> Reading | None:
    found = place.match(r"([1-9][0-9]{0,3})-?([^\W\d_]{1,3})(?!\w)")
    ending = bare(found[2].replace("o", "ο").replace("º", "ο")).replace("σ", "ς") if found else ""
    if not found or ending not in _ENDINGS or int(found[1]) > MAX_ORDINAL or found[2] in ("α", "Α"):
        return None
    return Reading(ordinal(int(found[1]), ending), found.end())


def read_greek_numeral(place: Place) -> Reading | None:
    found = place.match(rf"(?i:([{_TENS}])?({'|'.join(_UNITS)})?)(?<=\w)'\s?(\w)?")
    if not found:
        return None
    tens, units, following = (part.lower() for part in found.groups(""))
    if tens + units in ("θ", "κ", "στ", "δ") and following and monotonic(following) in VOWELS:
        return None  # an elided word: θ' αρχίσω
    if tens and units in ("α", "ε", "η") and not found[0].isupper() and not found[0][:2].isupper():
        return None  # a short word in quotes
    end = place.text.index("'", place.start) + 1
    value = (10 * (_TENS.index(tens) + 1) if tens else 0) + (_UNITS.index(units) + 1 if units else 0)
    return Reading(ordinal(value, _ending(place, end)), end)


def _ending(place: Place, end: int) -> str:
    """Agree with the article, or else with the name before or the noun after: Γεώργιος Α΄, Β΄ τάξη."""
    before = previous(place)
    if before in _BY_ARTICLE:
        return _BY_ARTICLE[before]
    is_name = before and place.text[place.before[-1].start].isupper()
    noun = before if is_name else bare(word_at(place, end))
    if noun in NEUTER_IN_OS or noun in MASCULINE_ACCUSATIVES:
        return "ο"
    if is_name and noun.endswith(("ης", "ας")) and previous(place, 2) != "της":
        return "ος"
    if not is_name and noun in ("γυμνασιου", "λυκειου", "δημοτικου"):  # τάξη is understood
        return "η"
    return next((ending for last, ending in _BY_NOUN.items() if noun.endswith(last)), "ο")
