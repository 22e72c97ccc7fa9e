"""What a number needs to know about the words around it. Lists are spelled without diacritics."""

from functools import lru_cache

from romvox.text.reading import Place
from romvox.text.ro.dictionary import Kind, spelled_like
from romvox.text.ro.spelling import bare


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# After these a number is a name, not a count: "camera 2 este liberă", "articolul 25 prevede".
LABELS = words(
    """alineatul alineatele alineatului anexa anexei anul anului anii anilor apartamentul articolul
    articolele articolului articolelor autobuzul blocul camera canalul capitolul capitolele capitolului
    clasa clasele codul etajul etapa exercitiul figura figurii grupa kilometrul legea legii linia litera
    locul modelul nota numar numarul numarului pagina paginii paginile paragraful paragrafului partea
    pozitia punctul punctele punctului randul sala scara secolul secolului sectia sectiunea sectiunii
    sectorul seria sezonul episodul tabelul tramvaiul varianta versiunea versiunii volumul ziua"""
)
# Words that the dictionary also knows as nouns, but that are hardly ever counted.
_NEVER_COUNTED = words(
    """a acum adica ai aici al ale am apoi ar are as asa asupra atunci au avea azi ba bine ca cam cand care
    cat cate catre ce cea cei cel cele chiar cine conform contra cu cum da daca dar de deci deja desi despre
    din dintre doar dupa e ea egal ei el ele era erau este eu face fara fata fi fie fost iar ieri ii il imi
    in inainte inca insa inseamna intre isi la le li lor lui ma mai maine mea mele mi minus mult multe multi
    ne nici nu numai o or pana pare pe pentru peste plus poate pot prin respectiv sa sale sau se si sine
    spre spune sub sunt ta tale te toate tot toti trebuie un una unde unei unui va vine voi vor vrea"""
)
_MASCULINE = words(
    "ani bani cai caini copii euro frati lei membri metri litri ochi oameni pasi pesti pui fii"
)
_FEMININE = words("luni ori tari zile parti carti nopti vieti maini boli porti scari sali gari clase")
_FEMININE_ONE = words("zi cafea stea saltea masea sosea canapea pereche data luna")
# Adjectives that may stand between a number and its noun, and show no gender themselves.
_LEADING = words("mari mici noi vechi lungi largi dulci")


def counted_gender(word: str, following: str, *, one: bool) -> str | None:
    """The gender, "m" or "f", that a number takes before this word; None if it is no counted noun."""
    key = bare(word.lower())
    if key in _NEVER_COUNTED or (word.istitle() and key not in _MASCULINE and (one or not _is_form(key))):
        return None
    if not one and key in _LEADING:
        return _plural_gender(bare(following.lower())) or ("f" if word == "mări" else None)
    return _singular_gender(key) if one else _plural_gender(key)


def _is_form(key: str) -> bool:
    return any(entry.kind is not Kind.NAME for entry in spelled_like(key))


@lru_cache(maxsize=2048)
def _plural_gender(key: str) -> str | None:
    """The article tells: feminine and neuter plurals add -le, masculine ones -i, and both -lor."""
    if key in _MASCULINE or key in _FEMININE:
        return "m" if key in _MASCULINE else "f"
    stem, _, ending = key.rpartition("-")
    if stem:
        return "f" if ending == "uri" else _plural_gender(key.partition("-")[0]) or _plural_gender(ending)
    if len(key) < 3 or key[-1] not in "ei" or key in _NEVER_COUNTED:
        return None
    entries = spelled_like(key)
    if not entries:
        return "f" if key.endswith(("e", "uri", "ari", "iuni", "tii", "tati")) else "m"
    if not _is_form(key + "lor"):
        return None
    masculine = (
        key[-1] == "i"
        and not key.endswith("uri")
        and any(entry.kind is Kind.NOUN and entry.headword[-1] not in "aăeiu" for entry in entries)
    )
    return "f" if _is_form(key + "le") and not masculine else "m" if key[-1] == "i" else None


@lru_cache(maxsize=2048)
def _singular_gender(key: str) -> str | None:
    if key in _FEMININE_ONE:
        return "f"
    if key in ("euro", "om", "leu"):
        return "m"
    entries = spelled_like(key)
    if not any(entry.kind in (Kind.NOUN, Kind.OTHER) and bare(entry.headword) == key for entry in entries):
        return None
    if _is_form(key + "ului") or (key[-1] in "eu" and _is_form(key + "lui")):
        return "m"
    if key[-1] == "e":
        return "f" if _is_form(key + "a") or _is_form(key[:-1] + "a") else None
    return "f" if key[-1] == "a" and any(entry.form[-1] == "ă" for entry in entries) else None


def previous(place: Place, distance: int = 1) -> str:
    """An earlier word of the sentence, without diacritics."""
    return bare(place.previous(distance))
