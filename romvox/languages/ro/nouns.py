"""What a number needs to know about the words around it."""

from functools import lru_cache

from romvox.languages.ro.dictionary import Entry, Kind, spelled_like
from romvox.languages.ro.spelling import bare
from romvox.text.orthography import words
from romvox.text.reading import Place

# After a label a number is a name, not a count: "camera 2 este liberă". Spelled without diacritics.
LABELS = words(
    """alineatul alineatele alineatului anexa anexei anul anului anii anilor apartamentul articolul
    articolele articolului articolelor autobuzul blocul camera canalul capitolul capitolele capitolului
    clasa clasele codul etajul etapa exercitiul figura figurii grupa kilometrul legea legii linia litera
    locul modelul nota numar numarul numarului pagina paginii paginile paragraful paragrafului partea
    pozitia punctul punctele punctului randul sala scara secolul secolului sectia sectiunea sectiunii
    sectorul seria sezonul episodul tabelul tramvaiul varianta versiunea versiunii volumul ziua antena
    formula factura facturii comenzii chitanta dosarul peronul trenul troleibuzul
    zborul"""
)
# Words that the dictionary also knows as nouns, but that are hardly ever counted.
_NEVER_COUNTED = words(
    """a acum adica ai aici al ale am apoi ar are as asa asupra atunci au avea azi ba bine ca cam cand care
    cat cate catre ce cea cei cel cele chiar cine conform contra cu cum da daca dar de deci deja desi despre
    din dintre doar dupa e ea egal ei el ele era erau este eu face fara fata fi fie fost iar ieri ii il imi
    in inainte inca insa inseamna intre isi la le li lor lui ma mai maine mare mea mei mele mi mine minus
    mult multe multi ne nici nu numai o or pana pare pe pentru peste plus poate pot prin respectiv sa sale
    sau se si sine spre spune sub sunt ta tale te toate tot toti trebuie un una unde unei unui va vine voi
    vor vrea marti miercuri joi vineri"""
)
# Forms that the dictionary leaves in doubt, with their diacritics: plurals, then singulars.
_MASCULINE = words(
    """ani arabi bani bunici cai câini consilieri copii critici draci euro fii frați lei litri membri metri
    morți morti oameni ochi papi pași pești piersici pui tineri turci vânători veri"""
)
_FEMININE = words("luni ori ouă oi zile pizza tari dăți")
_MASCULINE_ONE = words("euro om leu ou tată popă pașă")
_FEMININE_ONE = words("zi cafea stea saltea măsea șosea canapea pereche pizza fată față lună rețea")
# Adjectives that may stand between a number and its noun, and show no gender themselves.
_LEADING = words("mari mici noi vechi lungi largi dulci")


def counted_gender(word: str, following: str, *, one: bool) -> str | None:
    """The gender, "m" or "f", that a number takes before this word; None if it is no counted noun."""
    lower = word.lower()
    if word.istitle() and lower not in _MASCULINE and (one or not _entries(lower)):
        return None
    if not one and lower in _LEADING:
        return _plural_gender(following.lower())
    return _singular_gender(lower) if one else _plural_gender(lower)


def is_lone_adjective(word: str) -> bool:
    """Whether a feminine plural only describes things named earlier, and so takes no "de": "20 libere"."""
    entries = _entries(word)
    is_adjective = any(entry.kind is Kind.ADJECTIVE for entry in entries)
    return word.endswith("e") and is_adjective and all(entry.kind is not Kind.NOUN for entry in entries)


def _entries(word: str) -> list[Entry]:
    """The common words spelled so, or else, if it has no diacritics, those that would be with some."""
    modern = word[:1] + word[1:].replace("î", "â")
    alike = [entry for entry in spelled_like(bare(modern)) if entry.kind is not Kind.NAME]
    return [entry for entry in alike if entry.form == modern] or (alike if word.isascii() else [])


def _is_form(word: str) -> bool:
    return any(entry.form == word and entry.kind is not Kind.NAME for entry in spelled_like(bare(word)))


@lru_cache(maxsize=2048)
def _plural_gender(word: str) -> str | None:
    """The article tells: feminine and neuter plurals add -le, masculine ones -i, and both -lor."""
    if word in _MASCULINE or word in _FEMININE:
        return "m" if word in _MASCULINE else "f"
    if "-" in word:
        first, _, last = word.partition("-")
        return "f" if last == "uri" else _plural_gender(first) or _plural_gender(last)
    if len(word) < 3 or word[-1] not in "ei" or bare(word) in _NEVER_COUNTED:
        return None
    entries = _entries(word)
    if not entries and len(word) < 6:
        return None
    if not entries:
        return "f" if bare(word).endswith(("e", "uri", "ari", "iuni", "tii", "tati")) else "m"
    forms = [entry.form for entry in entries if _is_form(entry.form + "lor")]
    if any(_is_form(form + "le") for form in forms):
        return "f"
    return "m" if forms and word[-1] == "i" else None


@lru_cache(maxsize=2048)
def _singular_gender(word: str) -> str | None:
    if word in _MASCULINE_ONE or word in _FEMININE_ONE:
        return "m" if word in _MASCULINE_ONE else "f"
    if bare(word) in _NEVER_COUNTED:
        return None
    # After "1", "ora" can only be "oră" typed without its diacritic.
    for form, kind, headword in _entries(word[:-1] + "ă" if word[-1] == "a" else word) or _entries(word):
        if kind not in (Kind.NOUN, Kind.ADJECTIVE, Kind.OTHER) or headword != form:
            continue
        if _is_form(form + "ului") or (form[-1] in "eu" and _is_form(form + "lui")):
            return "m"
        if form[-1] in "ăe" and _is_form(form[:-1] + "a"):
            return "f"
    return "f" if word[-1] == "e" and _is_form(word + "a") else None  # carte, cartea


def previous(place: Place, distance: int = 1) -> str:
    """An earlier word of the sentence, without diacritics."""
    return bare(place.previous(distance))
