"""Dates and times of day. Days and hours are feminine."""

from romvox.languages.el.agreement import previous
from romvox.languages.el.numerals import FEMININE, cardinal
from romvox.languages.el.spelling import bare
from romvox.text.digits import DATE_END, DAY, MONTH, MONTH_FIRST, YEAR_FIRST
from romvox.text.orthography import words
from romvox.text.reading import LETTER, Place, Reading

MONTHS = (
    "ιανουαρίου", "φεβρουαρίου", "μαρτίου", "απριλίου", "μαΐου", "ιουνίου", "ιουλίου", "αυγούστου",
    "σεπτεμβρίου", "οκτωβρίου", "νοεμβρίου", "δεκεμβρίου",
)  # fmt: skip
_PLAIN_MONTHS = [bare(month).replace("ϊ", "ι") for month in MONTHS]
_SPOKEN_MONTHS = words("γεναρη φλεβαρη μαρτη απριλη μαη ιουνη ιουλη σεπτεμβρη οκτωβρη νοεμβρη δεκεμβρη")
_YEAR_LAST = rf"{DAY}(?P<by>[-./]){MONTH}(?P=by)(?P<year>[12][0-9]{{3}}|[0-9]{{2}}){DATE_END}"
_NAMED = (
    rf"{DAY}(?:[-–](?P<last>[0-3]?[0-9]))?\s(?P<name>{LETTER}{{3,12}})(?P<period>\.(?=\s?[0-9,]|\s[α-ω]))?"
)
_CLOCK = r"([01]?[0-9]|2[0-4])(?:([:.])([0-5][0-9])(?::([0-5][0-9]))?)?(?![0-9]|[:.,][0-9])"
_HALF_OF_DAY = r" ?([πμ])\.?μ\b(?:\.(?=\s?[,)?]|\s[α-ώά-ί0-9]))?"
_BEFORE_TIME = words("στις τις στη τη ωρα")


def day(number: int) -> str:
    return "πρώτη" if number == 1 else cardinal(number, FEMININE)


def date(day_number: int | None, month: int | None, year: int | None) -> str:
    parts = (day_number and day(day_number), month and MONTHS[month - 1], year and cardinal(year))
    return " ".join(part for part in parts if part)


def clock(hours: int, minutes: int = 0, seconds: int = 0) -> str:
    spoken = cardinal(hours, FEMININE) + (f" και {cardinal(minutes)}" if minutes else "")
    return spoken + (f" και {cardinal(seconds)} δευτερόλεπτ{'ο' if seconds == 1 else 'α'}" if seconds else "")


def read_date(place: Place) -> Reading | None:
    if found := place.match(YEAR_FIRST) or place.match(_YEAR_LAST) or place.match(MONTH_FIRST):
        year = int(found["year"])
        if len(found["year"]) == 2:
            if "." in found[0] and len(found["month"]) == 1 and previous(place) not in _BEFORE_TIME:
                return None  # 4.7.12 is a section
            year += 2000 if year < 50 else 1900
        return Reading(date(int(found["day"]), int(found["month"]), year), found.end())
    if previous(place) in ("στις", "τις", "την") and (found := place.match(rf"{DAY}/{MONTH}{DATE_END}")):
        return Reading(date(int(found["day"]), int(found["month"]), None), found.end())
    return _named_date(place)


def _named_date(place: Place) -> Reading | None:
    """A day, or two, before a month's name: "1 Μαΐου", "3-4 Οκτ."."""
    if not (found := place.match(_NAMED)):
        return None
    name = bare(found["name"]).replace("ϊ", "ι")
    days = " ".join(day(int(number)) for number in found.group("day", "last") if number)
    if name in _SPOKEN_MONTHS:
        return Reading(days, found.start("name"))
    month = next((n for n, month in enumerate(_PLAIN_MONTHS) if month.startswith(name)), None)
    if month is None or (name != _PLAIN_MONTHS[month] and not found["name"][0].isupper()):
        return None
    return Reading(f"{days} {MONTHS[month]}", found.end("name") if name in _PLAIN_MONTHS else found.end())


def read_time(place: Place) -> Reading | None:
    if not (found := place.match(_CLOCK)):
        return None
    hours, mark, minutes, seconds = found.groups("")
    half = place.match(_HALF_OF_DAY, found.end())
    if not (half or mark == ":" or (mark and previous(place) in _BEFORE_TIME)):
        return None
    spoken = clock(int(hours), int(minutes or 0), int(seconds or 0))
    if half:
        return Reading(f"{spoken} {'προ μεσημβρίας' if half[1] == 'π' else 'μετά μεσημβρίαν'}", half.end())
    return Reading(spoken, found.end())
