"""Whether a run of capitals is said as a word (NATO, SPUS) or spelled (OMS, UDMR)."""

from romvox.languages.ro.dictionary import Kind, spelled_like
from romvox.languages.ro.spelling import bare, stress_index
from romvox.text.orthography import among_capitals, words
from romvox.text.reading import Place, compile_once

# Short words that people stress by writing them in capitals. Any other pair of capitals is spelled.
_SHORT_WORDS = words("nu da eu tu el ea ei noi voi nou una azi ani si in un cu de la pe ne te va ma sa ca")
# Spelled, though they could be said, or are words too.
_SPELLED = words(
    "ue sa pfa ipj ase adn arn cna ins ani aep atm ong oug usr imm api url usb isbn ocde osce aiea"
)
_ONSET = "(?:[bcdfghjklmnpqrstvwxz]|[bcfgkp][lr]|[dtv]r|s[cklmnpt]|s[cpt]r|z[bdgv]|[cgt]h)?"
_CODA = "(?:[bcdfghjklmnprstvxz]|n[cdgkst]|r[cdgkmnst]|l[dft]|s[ct]|ct|ps|c[hk]|x?t)?"
_SAYABLE = f"{_ONSET}[aeiouy]{{1,2}}(?:[^aeiouy]{{1,3}}[aeiouy]{{1,2}}){{0,12}}{_CODA}"


def is_said_as_word(capitals: str, place: Place) -> bool:
    key = bare(capitals.lower())
    end = place.start + len(capitals)
    if len(key) <= 3 and (place.text[end : end + 1].isdigit() or place.behind("[0-9/]")):
        return False
    is_word = any(entry.kind is not Kind.NAME or len(key) > 5 for entry in spelled_like(key))
    if (not capitals.isascii() and is_word) or (len(key) > 2 and stress_index(key) >= 0):
        return True
    if key == "sa" and not place.match(r"\s[A-ZĂÂÎȘȚ]{2}", end):  # a company: ELECTRICA SA
        return False
    if among_capitals(place, end) and is_word and key != "ue" and not _is_in_list(place, end):
        return True
    if key in _SPELLED:
        return False
    if len(key) == 2:
        return key in _SHORT_WORDS
    if len(key) == 3:
        shape = "".join("V" if letter in "aeiou" else "C" for letter in key)
        return shape in ("CVC", "VCV", "CVV") or key in _SHORT_WORDS or (is_word and shape == "VVC")
    return is_word or len(key) > 7 or bool(compile_once(_SAYABLE).fullmatch(key))


def _is_in_list(place: Place, end: int) -> bool:
    """Whether only commas join it to other capitals, as in "PSD, CE, ONU"."""
    before, after = place.behind(r"[A-ZĂÂÎȘȚ][\s'-]"), place.match(r"[\s'-][A-ZĂÂÎȘȚ](?![a-zăâîșț])", end)
    return not (before or after)
