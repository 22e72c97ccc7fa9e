"""The hooks by which Romanian numbers agree: the gender of a counted noun comes from the dictionary."""

from functools import lru_cache

from romvox.languages.ro.dictionary import Kind, WordForm, spelled_like
from romvox.languages.ro.shorthand import cues_of
from romvox.languages.ro.shorthand import read as read
from romvox.languages.ro.spelling import bare
from romvox.text.numbers.notation import Number
from romvox.text.numbers.tables import previous
from romvox.text.reading import LETTER, Place

_NEXT_WORDS = rf"\s{{1,4}}({LETTER}{{1,30}}(?:-{LETTER}{{1,20}})?)(?![\w-])(?:\s({LETTER}{{1,30}}))?"


def noun_features(place: Place, at: int, is_one: bool) -> str | None:
    """Return the gender, "m" or "f", that a number takes before the word after `at`, if that is counted."""
    found = place.match(_NEXT_WORDS, at)
    return _counted_gender(found[1], found[2] or "", is_one) if found else None


def rule_set(place: Place, number: Number, gender: str | None) -> str | None:
    """Choose the form of a number that does not simply stand before its noun."""
    if number.dotted:
        return "cardinal"
    if gender:
        return f"cardinal {gender}" if _is_before_lone_adjective(place, number) else None
    if previous(place) in cues_of("before a feminine"):
        return "cardinal f"
    if more := place.match(r"\s(?:sau|ori) mai mul(te|[țt]i)\b", number.end):
        return "cardinal f" if more[1] == "te" else "cardinal m"
    # "Au venit 3 fete și au plecat 2."
    if place.match(r"[.!?;,](?![0-9])|$", number.end) and _is_verb_or_adverb(place.previous()):
        earlier = place.behind(rf"[0-9] (?:de )?({LETTER}{{3,30}}) [^.!?0-9]*")
        return "cardinal f" if earlier and _plural_gender(earlier[1]) == "f" else None
    if among := place.match(r"\s(?:dintre|din)(?=\s(?![0-9]))", number.end):  # "2 dintre fete"
        if place.match(r"\s(?:ele|acestea|aceste|cele)\b", among.end()):
            return "cardinal f"
        return f"cardinal {noun_features(place, among.end(), False) or 'm'}"
    return None


def _counted_gender(word: str, following: str, is_one: bool) -> str | None:
    lower = word.lower()
    if word.istitle() and lower not in cues_of("masculine plurals") and (is_one or not _common_words(lower)):
        return None
    if is_one:
        return _singular_gender(lower)
    return _plural_gender(following.lower() if lower in cues_of("leading adjectives") else lower)


def _is_before_lone_adjective(place: Place, number: Number) -> bool:
    """Tell whether a feminine plural only describes things named earlier, and takes no "de": "20 libere"."""
    found = place.match(_NEXT_WORDS, number.end)
    if not found or number.is_one or not found[1].endswith("e"):
        return False
    kinds = {entry.kind for entry in _common_words(found[1])}
    is_adjective = Kind.ADJECTIVE in kinds and Kind.NOUN not in kinds
    return is_adjective and not _counted_gender(found[2] or "", "", False)  # "20 frumoase zile"


def _common_words(word: str) -> list[WordForm]:
    """Return the common words spelled so, or else, if it has no diacritics, those that would be with some."""
    modern = word[:1] + word[1:].replace("î", "â")
    alike = [entry for entry in spelled_like(bare(modern)) if entry.kind is not Kind.NAME]
    return [entry for entry in alike if entry.form == modern] or (alike if word.isascii() else [])


def _is_verb_or_adverb(word: str) -> bool:
    kinds = {entry.kind for entry in _common_words(word)}
    return word in ("doar", "numai", "încă", "alte", "sunt") or bool(
        kinds & {Kind.VERB, Kind.PRESENT, Kind.ADJECTIVE}
    )


def _is_form(word: str) -> bool:
    return any(entry.form == word and entry.kind is not Kind.NAME for entry in spelled_like(bare(word)))


@lru_cache(maxsize=2048)
def _plural_gender(word: str) -> str | None:
    """The article tells: feminine and neuter plurals add -le, masculine ones -i, and both -lor."""
    for gender in ("masculine", "feminine"):
        if word in cues_of(f"{gender} plurals"):
            return gender[0]
    if "-" in word:
        first, _, last = word.partition("-")
        return "f" if last == "uri" else _plural_gender(first) or _plural_gender(last)
    if len(word) < 3 or word[-1] not in "ei" or bare(word) in cues_of("never counted"):
        return None
    entries = _common_words(word)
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
    for gender in ("masculine", "feminine"):
        if word in cues_of(f"{gender} singulars"):
            return gender[0]
    if bare(word) in cues_of("never counted"):
        return None
    # After "1", "ora" can only be "oră" typed without its diacritic.
    restored = word[:-1] + "ă" if word[-1] == "a" else word
    for form, kind, headword in _common_words(restored) or _common_words(word):
        if kind not in (Kind.NOUN, Kind.ADJECTIVE, Kind.OTHER) or headword != form:
            continue
        if _is_form(form + "ului") or (form[-1] in "eu" and _is_form(form + "lui")):
            return "m"
        if form[-1] in "ăe" and _is_form(form[:-1] + "a"):
            return "f"
    return "f" if word[-1] == "e" and _is_form(word + "a") else None  # carte, cartea
