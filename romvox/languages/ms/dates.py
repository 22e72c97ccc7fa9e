"""Dates and times of day."""

from romvox.languages.ms.numerals import cardinal, digits
from romvox.languages.ms.quantities import LABELS, unit_after
from romvox.text.digits import DATE_END, DAY, MONTH, MONTH_FIRST, YEAR_FIRST
from romvox.text.orthography import words
from romvox.text.reading import Place, Reading

MONTHS = (
    "januari", "februari", "mac", "april", "mei", "jun", "julai", "ogos", "september", "oktober",
    "november", "disember",
)  # fmt: skip
_YEAR_LAST = rf"{DAY}(?P<by>[-./]){MONTH}(?P=by)(?P<year>[12][0-9]{{3}}|[0-9]{{2}}){DATE_END}"
_SHORT_MONTH = r"[ -]?(?i:(jan|feb|apr|jul|ogo?|sept?|okt|nov|dis))\b(?:\.(?= ?[0-9a-z,]))?(?:-(?=[0-9]))?"
_BEFORE_DAY = words("pada tarikh bertarikh sejak mulai")
_BEFORE_HOUR = words("pukul jam")
_CLOCK = r"([01]?[0-9]|2[0-4])(?:([:.])([0-5][0-9])(?::([0-5][0-9]))?)?(?![0-9]|[:.,][0-9])"
_PART_OF_DAY = (
    r" ?(?:(?i:([ap])\.?m)\b(?:\.(?=,| [a-z]))?|(?=(?i:pagi|pg|tengah|tgh|petang|ptg|malam|mlm)\b))"
)


def date(day: int | None, month: int | None, year: int | None) -> str:
    parts = (day and cardinal(day), month and MONTHS[month - 1], year and cardinal(year))
    return " ".join(part for part in parts if part)


def clock(hours: int, minutes: int = 0, seconds: int = 0) -> str:
    if seconds:
        return f"{cardinal(hours)} , {duration(0, minutes, seconds)}"
    if not minutes:
        return cardinal(hours)
    return f"{cardinal(hours)} {digits(f'{minutes:02}') if minutes < 10 else cardinal(minutes)}"


def duration(hours: int, minutes: int, seconds: int) -> str:
    parts = zip((hours, minutes, seconds), ("jam", "minit", "saat"), strict=True)
    return " ".join(f"{cardinal(count)} {unit}" for count, unit in parts if count) or "kosong saat"


def read_date(place: Place) -> Reading | None:
    if found := place.match(YEAR_FIRST) or place.match(_YEAR_LAST) or place.match(MONTH_FIRST):
        year = int(found["year"])
        if len(found["year"]) == 2:
            # 4.7.12 is a section and 04.07.12 a date.
            is_date = len(found["month"]) == 2 or "/" in found[0] or place.previous() in _BEFORE_DAY
            if not is_date or place.previous() in LABELS:
                return None
            year += 2000 if year < 50 else 1900
        spoken = date(int(found["day"]), int(found["month"]), year)
        return Reading(spoken + " ," * found[0].endswith("T"), found.end())
    found = place.match(rf"{DAY}/{MONTH}{DATE_END}(?! (?:bahagian|daripada|dari)\b)")
    if found and place.previous() in _BEFORE_DAY:
        return Reading(date(int(found["day"]), int(found["month"]), None), found.end())
    if not (found := place.match(rf"{DAY}(?![0-9])(?P<hb> ?hb\b(?:\.(?= ?[A-Z]))?)?")):
        return None
    spoken = cardinal(int(found["day"])) + " haribulan" * bool(found["hb"])
    if short := place.match(_SHORT_MONTH, found.end()):
        month = next(month for month in MONTHS if month.startswith(short[1].lower()))
        return Reading(f"{spoken} {month}", short.end())
    named = place.match(rf"[ -](?i:({'|'.join(MONTHS)}))\b(?:-(?=[0-9]))?", found.end())
    if named and ("-" in named[0] or found[0][0] == "0"):
        return Reading(f"{spoken} {named[1].lower()}", named.end())
    return Reading(spoken, found.end() - (found[0].endswith(".") and not named)) if found["hb"] else None


def read_time(place: Place) -> Reading | None:
    announced = place.previous() in _BEFORE_HOUR or bool(
        place.behind(r"(?i:pukul|jam) [0-9]{1,2}[.:][0-9]{2}(?: ?[-–] ?| hingga | dan )")
    )
    if announced and (found := place.match(r"([01][0-9]|2[0-3])([0-5][0-9])(?![0-9]|[.,][0-9])")):
        return Reading(clock(int(found[1]), int(found[2])), found.end())  # jam 0830
    if not (found := place.match(_CLOCK)):
        return None
    hours, mark, minutes, seconds = found.groups("")
    dash = place.match(rf" ?[-–] ?(?=({_CLOCK}))", found.end())
    half = place.match(_PART_OF_DAY, dash.end(1) if dash else found.end())
    if not (announced or half or mark == ":") or (not half and unit_after(place, found.end())):
        return None
    spoken = clock(int(hours), int(minutes or 0), int(seconds or 0))
    if dash:
        return Reading(f"{spoken} hingga", dash.end())
    if half and half[1]:
        spoken, end = f"{spoken} {_part_of_day(int(hours), half[1].lower())}", half.end()
    else:
        end = found.end()
    onwards = place.match(r" ?[-–] ?(?=[0-9])", end)
    return Reading(f"{spoken} hingga", onwards.end()) if onwards else Reading(spoken, end)


def _part_of_day(hours: int, half: str) -> str:
    if half == "a":
        return "tengah malam" if hours == 12 else "pagi"
    return "tengah hari" if hours % 12 < 2 else "petang" if hours % 12 < 7 else "malam"
