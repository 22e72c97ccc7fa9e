"""Dates and times of day."""

from romvox.languages.ro.codes import SECTION_WORDS
from romvox.languages.ro.nouns import LABELS, previous
from romvox.languages.ro.numerals import cardinal, quantity
from romvox.languages.ro.units import unit_at
from romvox.text.digits import DATE_END, DAY, MONTH_FIRST, YEAR_FIRST, roman_value
from romvox.text.orthography import words
from romvox.text.reading import Place, Reading

MONTHS = (
    "ianuarie", "februarie", "martie", "aprilie", "mai", "iunie", "iulie", "august", "septembrie",
    "octombrie", "noiembrie", "decembrie",
)  # fmt: skip
_YEAR_LAST = (
    rf"{DAY}(?P<by>[-./]|(?= [IVX]) )(?P<month>0?[1-9]|1[0-2]|[IVX]{{1,4}})(?P=by)"
    rf"(?P<year>[12][0-9]{{3}}|[0-9]{{2}}){DATE_END}"
)
_NO_YEAR = rf"{DAY}[./](?P<month>0[1-9]|1[0-2]){DATE_END}(?:\.(?=,|\s[a-z]))?"
_SHORT_MONTHS = "ian|febr?|mart?|apr|iun|iul|aug|sept?|oct|no[vi]|dec"
_NAMED = (
    rf"{DAY}(?:(?P<link>\s?[-–]\s?|\s(?:și|si|sau)\s|,\s)(?P<last>[0-3]?[0-9]))?[\s-]"
    rf"(?i:(?P<name>{'|'.join(MONTHS)}|[a-z]{{2,6}}mvrie)|(?P<short>{_SHORT_MONTHS})(?:\.(?=\s?[0-9a-z,]))?)"
    r"(?![^\W\d])(?:-(?=[0-9]))?"
)
_CLOCK = r"([01]?[0-9]|2[0-4])(?:([:.,h])([0-5][0-9])(?::([0-5][0-9]))?)?(?![0-9]|[:.][0-9])"
_BEFORE_HOUR = words("ora orei orele orelor")
_BEFORE_DAY = words("pe data ziua din pana perioada")


def day(number: int) -> str:
    return "întâi" if number == 1 else cardinal(number)


def date(day_number: int | None, month: int | None, year: int | None) -> str:
    parts = (day_number and day(day_number), month and MONTHS[month - 1], year and cardinal(year))
    return " ".join(part for part in parts if part)


def clock(hours: int, minutes: int = 0, seconds: int = 0) -> str:
    # "Ora" is feminine, but one o'clock is "ora unu".
    spoken = cardinal(hours, "n")
    if seconds:
        return f"{spoken} {',' if minutes else 'și'} {duration(0, minutes, seconds)}"
    if minutes == 1:
        return f"{spoken} și un minut"
    return f"{spoken} și {cardinal(minutes, 'n')}" if minutes else spoken


def duration(hours: int, minutes: int, seconds: int) -> str:
    units = (
        (hours, "f", "oră", "ore"),
        (minutes, "n", "minut", "minute"),
        (seconds, "f", "secundă", "secunde"),
    )
    *first, last = [_counted(*unit) for unit in units if unit[0]] or ["zero secunde"]
    return " ".join([*first, "și", last]) if first else last


def _counted(number: int, gender: str, one: str, many: str) -> str:
    return f"{quantity(number, gender)} {one if number == 1 else many}"


def read_date(place: Place) -> Reading | None:
    if place.match(r"[0-9]{1,2}(?:[-–, ][^.]{0,7})?[\s-](?i:[ifmasond][aepuco][nbrilgptvc])") and (
        named := _named_date(place)
    ):
        return named
    if not place.match(r"[0-9]{1,4}(?:[-./][0-9IVX]| [IVX])"):
        return None
    found = place.match(YEAR_FIRST) or place.match(_YEAR_LAST) or place.match(MONTH_FIRST)
    if found:
        month = int(found["month"]) if found["month"].isdigit() else roman_value(found["month"])
        year = int(found["year"])
        if len(found["year"]) == 2:
            # 4.7.12 is a section and 04.07.12 a date.
            padded = len(found["month"]) == 2 or "/" in found[0] or _announces_day(place)
            if not padded or previous(place) in SECTION_WORDS or found["by"] == " ":
                return None
            year += 2000 if year < 50 else 1900
        if not month or month > len(MONTHS):
            return None
        return Reading(date(int(found["day"]), month, year) + " ," * found[0].endswith("T"), found.end())
    found = place.match(_NO_YEAR)
    if found and _announces_day(place) and not _is_measure(place, found.end()):
        return Reading(date(int(found["day"]), int(found["month"]), None), found.end())
    found = place.match(r"(0[1-9]|1[0-2])[./]((?:19|20)[0-9]{2})(?![0-9])")
    before = previous(place)
    if found and before not in LABELS and (found[1][0] == "0" or before in ("luna", "lunii", "din", "in")):
        return Reading(date(None, int(found[1]), int(found[2])), found.end())
    return None


def _announces_day(place: Place) -> bool:
    return previous(place) in _BEFORE_DAY or previous(place, 2) in ("data", "ziua", "pana")


def _is_measure(place: Place, end: int) -> bool:
    at = end + place.text.startswith(" ", end)
    return place.text.startswith("%", at) or unit_at(place, at) is not None


def _named_date(place: Place) -> Reading | None:
    """A day, or two, before a month's name: "1 mai", "1-3 dec."."""
    found = place.match(_NAMED)
    if not found or (
        found["name"] == "mai" and place.match(r"\s(?:mult|puțin|putin|mare|mic|mari)", found.end())
    ):
        return None
    if found["short"] == "noi" and not place.match(r"\.|[\s-][0-9]", found.end("short")):  # "25 noi cazuri"
        return None
    spoken = day(int(found["day"]))
    if found["last"]:
        link = found["link"].strip(" \n-–").replace("si", "și") or (
            "și" if previous(place) == "intre" else ""
        )
        spoken = f"{spoken if link else cardinal(int(found['day']))} {link} {day(int(found['last']))}"
    if found["name"]:
        return Reading(spoken, found.start("name"))
    short = found["short"].lower().replace("nov", "noi")
    return Reading(f"{spoken} {next(month for month in MONTHS if month.startswith(short))}", found.end())


def read_time(place: Place) -> Reading | None:
    if found := place.match(r"([0-9]{1,3})h([0-5]?[0-9])(?:min|m|')(?:([0-5]?[0-9])s)?(?!\w)"):
        return Reading(duration(*map(int, found.groups("0"))), found.end())
    announced = previous(place) in _BEFORE_HOUR or _follows_time(place) or _looks_like_time(place)
    if not announced and not place.match(r"[0-9]{1,2}(?::|h[0-9]|\.[0-9]{2} ?[-–])"):
        return None
    if not (found := place.match(_CLOCK)):
        return None
    hours, mark, minutes, seconds = found.groups("")
    dash = place.match(rf" ?[-–] ?(?={_CLOCK})", found.end())
    if mark != ":" and _is_measure(
        place, dash.end() + len(dash[1]) + 3 * bool(dash[3]) if dash else found.end()
    ):
        return None
    is_schedule = dash and dash[2] == "." and minutes in ("00", "30") and dash[3] in ("00", "30")
    if not (announced or mark in (":", "h") or is_schedule) or previous(place) in ("scara", "scorul", "scor"):
        return None
    spoken = clock(int(hours), int(minutes or 0), int(seconds or 0))
    if dash:
        link = "și" if "intre" in (previous(place), previous(place, 2)) else "—" if minutes.strip("0") else ""
        return Reading(f"{spoken} {'la' if previous(place) == 'la' and not link else link}", dash.end())
    if half := place.match(r" ?(?i:([ap])\.?m)\b|h\b", found.end()):
        return Reading(spoken + _part_of_day(int(hours), (half[1] or "").lower()), half.end())
    return Reading(spoken, found.end())


def _looks_like_time(place: Place) -> bool:
    """Whether this is a time with no "ora" before it: "la 14.30", "la 2 noaptea", "12 fără un sfert"."""
    if place.match(r"(?:1?[0-9]|2[0-4]) (?:f[ăa]r[ăa] (?:un sfert|[0-9]{1,2}\b|cinci|zece)|[șs]i un sfert)"):
        return True
    if previous(place) != "la":
        return False
    part_of_day = r"[0-9]{1,2} (?:noaptea|diminea[țt]a|seara|ziua|dup[ăa][- ](?:amiaz|mas)|fix\b|[șs]i jum)"
    rounded = r"(?:[01][0-9]|2[0-3]|[6-9])\.(?:00|15|30|45)(?![0-9])"
    return bool(
        place.match(part_of_day) or (place.match(rounded) and not place.match(r"\S+ (?:mil|mld|de |punct)"))
    )


def _follows_time(place: Place) -> bool:
    """Whether this is the second of two times: "orele 8-12", "ora 9 și 12", "9.00-17.30"."""
    pattern = r"(?i:\bor(?:a|ele|ei|elor))\s[0-9]{1,2}(?:[.,:][0-9]{2})?(?: ?[-–] ?|\s(?:și|sau|la)\s)"
    return bool(place.behind(rf"{pattern}|\b[0-9]{{1,2}}[.:][03]0 ?[-–] ?"))


def _part_of_day(hours: int, half: str) -> str:
    if half == "a":
        return " noaptea" if hours % 12 < 4 else " dimineața"
    if half == "p":
        return " după-amiaza" if hours % 12 < 6 else " seara"
    return ""
