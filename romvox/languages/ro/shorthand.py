"""Numbers and other short forms as Romanians jot them down: "de 3x", "4/5 stele", "a 2 a", "din NE"."""

from functools import cache

from romvox.languages.ro.spelling import bare
from romvox.packs import load_pack
from romvox.text.numbers.dates import say_duration
from romvox.text.numbers.tables import NumberTables, agreement_words, previous
from romvox.text.reading import Place, Reading

_STARTS = (
    r'[0-9]{1,3}(?:[x*"”/:h]|[,.][0-9]{1,2}["”/]| (?:a|lea)\b)'
    r"|[NS]-?[EV]\b|[IVX]{1,5} (?:a|lea)\b|-?>|[Hh]mm|f\.? "
    r"|[0-9]{1,2}(?:[,.][0-9]{1,2})?[acgps]\b|[lmnsvLMNSV] "
)
_POINTS = {"N": "nord", "S": "sud", "E": "est", "V": "vest"}
_UNITS = "", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"
_ROMAN = [tens + units for tens in ("", "X", "XX") for units in _UNITS]
_REACH = 4  # words between "nota" and its number
_AUXILIARIES = {"as": "aș", "ati": "ați"}  # as they are typed without diacritics
_LETTERS = {"a": "a", "c": "ce/tʃe", "g": "ge/dʒe", "p": "pe/pe", "s": "es/es"}


def read(place: Place, tables: NumberTables) -> Reading | None:
    """Read a token that the shared readers would get wrong, or return None."""
    if not place.match(_STARTS):
        return None
    return next(filter(None, (reader(place, tables) for reader in _READERS)), None)


@cache
def cues_of(label: str) -> frozenset[str]:
    """Return a list of `agreement.txt`."""
    return agreement_words(load_pack("ro"), label)


def _after(place: Place, label: str) -> bool:
    return previous(place) in cues_of(label)


def _count(number: int, gender: str, noun: str, tables: NumberTables) -> str:
    of = " de" if number >= 20 and not 0 < number % 100 < 20 else ""
    return f"{tables.say(number, f'cardinal {gender}')}{of} {noun}"


def _decimal(whole: str, part: str | None, tables: NumberTables) -> str:
    return tables.say(int(whole), "cardinal") + (
        f" virgulă {tables.say(int(part), 'cardinal')}" if part else ""
    )


def _times(place: Place, tables: NumberTables) -> Reading | None:
    found = place.match(r"([2-9]|[1-9][0-9]{1,2})x(?!\w| ?[0-9])")
    if not found or not (previous(place) == "de" or place.match(r" mai\b", found.end())):
        return None
    return Reading("de " * (previous(place) != "de") + _count(int(found[1]), "f", "ori", tables), found.end())


def _stars(place: Place, tables: NumberTables) -> Reading | None:
    found = place.match(r"([2-7])\*{2,7}(?![\w*]| ?[0-9])")
    return found and Reading(_count(int(found[1]), "f", "stele", tables), found.end())


def _inches(place: Place, tables: NumberTables) -> Reading | None:
    found = place.match(r'([1-9][0-9]?)(?:[,.]([1-9]))?["”](?!\w)')
    if not found or place.behind("""["„“«][^"”»]*|['′°] ?""") or not _after(place, "before inches"):
        return None
    if found[2] or found[1] == "1":
        return Reading(f"{_decimal(found[1], found[2], tables)} inci", found.end())
    return Reading(_count(int(found[1]), "m", "inci", tables), found.end())


def _rating(place: Place, tables: NumberTables) -> Reading | None:
    found = place.match(r"([0-9]{1,2})(?:[,.]([1-9][0-9]?))?/(5|10)(?![\w/]|[.,][0-9])")
    if not found or int(found[1]) > int(found[3]):
        return None
    cues = cues_of("before a rating")
    is_cued = any(word.text in cues for word in place.before[-_REACH:])
    if not (is_cued or found[1] == found[3] or place.match(r" (?:stele|puncte|\*)", found.end())):
        return None
    return Reading(
        f"{_decimal(found[1], found[2], tables)} din {tables.say(int(found[3]), 'cardinal')}", found.end()
    )


def _duration(place: Place, tables: NumberTables) -> Reading | None:
    found = place.match(r"([0-9]{1,2})(?::([0-5][0-9]):([0-5][0-9])|h([0-5][0-9]))(?![\w:'])")
    cues = cues_of("before a duration")
    if not found or not (previous(place) in cues or (previous(place) == "de" and place.previous(2) in cues)):
        return None
    hours, minutes, seconds = int(found[1]), int(found[2] or found[4]), int(found[3] or 0)
    return Reading(say_duration(hours, minutes, seconds, tables), found.end())


def _verse(place: Place, tables: NumberTables) -> Reading | None:
    found = place.match(r"([1-9][0-9]{0,2}):([1-9][0-9]{0,2})(?![\w:])")
    if not found or not _after(place, "books of the Bible"):
        return None
    return Reading(" cu ".join(tables.say(int(each), "cardinal") for each in found.groups()), found.end())


def _ordinal(place: Place, tables: NumberTables) -> Reading | None:
    """An ordinal with a space for its hyphen."""
    found = place.match(r"([0-9]{1,3}|[IVX]{1,5}) (a|lea)(?![\w)-])")
    if not found or previous(place) not in (("a",) if found[2] == "a" else ("al", "de-al")):
        return None
    number = int(found[1]) if found[1].isdigit() else _ROMAN.index(found[1]) if found[1] in _ROMAN else 0
    if number < 2:
        return None
    spoken = tables.say(number, "ordinal f" if found[2] == "a" else "ordinal m")
    return Reading(spoken.partition(" ")[2], found.end())  # the article has been said


def _compass(place: Place, tables: NumberTables) -> Reading | None:
    found = place.match(r"([NS])-?([EV])(?![\w-])(?! [A-ZĂÂÎȘȚ]{2})")
    if not found or not _after(place, "before a compass point") or place.behind("[A-ZĂÂÎȘȚ]{2} "):
        return None
    article = "ul" if place.match(r" \w{2,30}(?:ei|ii|lui|lor)\b", found.end()) else ""
    return Reading(f"{_POINTS[found[1]]}-{_POINTS[found[2]]}{article}", found.end())


def _model(place: Place, tables: NumberTables) -> Reading | None:
    """A letter that is no unit: "iphone 6s", "semnal 4g"."""
    found = place.match(r"([0-9]{1,2})([acgps])(?![\w-])")
    is_network = found and found[0] in ("2g", "3g", "4g", "5g") and _after(place, "before a network")
    if not found or not (_after(place, "before a model") or (is_network and not place.match(r"\w+ de\b"))):
        return None
    return Reading(f"{tables.say(int(found[1]), 'cardinal')} {_LETTERS[found[2]]}", found.end())


def _amperes(place: Place, tables: NumberTables) -> Reading | None:
    found = place.match(r"([0-9])(?:[,.]([1-9][0-9]?))?a(?![\w-])")
    is_cued = any(bare(word.text) in cues_of("before amperes") for word in place.before[-_REACH:])
    if (
        not found
        or previous(place) == "a"
        or not (is_cued or (found[2] and previous(place) in ("de", "la", "cu", "sau")))
    ):
        return None
    return Reading(
        "un amper" if found[0] == "1a" else f"{_decimal(found[1], found[2], tables)} amperi", found.end()
    )


def _clitic(place: Place, tables: NumberTables) -> Reading | None:
    """A weak pronoun with a space for its hyphen: "s a rupt", "nu l recomand"."""
    if place.behind(r"[^\s(„\"]|[0-9] ") or _after(place, "before a letter"):
        return None
    found = place.match(r"([lmnsvLMNSV]) (a[imrsșu]?|a[tț]i)(?= [a-zăâîșț]{1,30}[tsaie]\b)")
    if found and (found[1].islower() or not place.before):
        return Reading(f"{found[1].lower()}-{_AUXILIARIES.get(found[2], found[2])}", found.end())
    if previous(place) in ("nu", "sa") and place.match(r"l [a-zăâîșț]{2}"):
        return Reading("l/l", place.start + 1)
    return None


def _menu(place: Place, tables: NumberTables) -> Reading | None:
    """The sign between a menu and its entry is a pause: "Setări > Rețea"."""
    found = place.match(r"-?>(?= ?[A-ZĂÂÎȘȚ][a-zăâîșț-]{2})")
    return Reading(",", found.end()) if found and place.behind(r"[^\W\d]{3} ?") else None


def _chat(place: Place, tables: NumberTables) -> Reading | None:
    if (found := place.match(r"f\.?(?= (\w{3,30}))")) and bare(found[1]).startswith(
        tuple(cues_of("after very"))
    ):
        return Reading("foarte", found.end())
    found = place.match(r"[Hh]m{2,20}\b")
    return found and Reading("hmm", found.end())


_READERS = (
    _times, _stars, _inches, _rating, _duration, _verse, _ordinal, _compass, _model, _amperes, _clitic,
    _menu, _chat,
)  # fmt: skip
