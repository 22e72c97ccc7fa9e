"""Dates, times of day and durations."""

import re
from functools import cache

from romvox.text.numbers.notation import DASH, NUMBER_END, Number, past_period, roman_value
from romvox.text.numbers.quantities import say_amount, unit_at
from romvox.text.numbers.tables import NumberTables, fold, previous
from romvox.text.reading import Place, Reading, compile_once

_DAY = r"(?P<day>0?[1-9]|[12][0-9]|3[01])"
_MONTH = r"(?P<month>0?[1-9]|1[0-2])"
_YEAR = r"(?P<year>[12][0-9]{3}|[0-9]{2})"
_END = r"(?![0-9]|[./][0-9])"
_YEAR_FIRST = rf"(?P<year>[12][0-9]{{3}})(?P<by>[-./])(?=[0-9]{{2}}.[0-9]{{2}}){_MONTH}(?P=by){_DAY}{_END}"
_YEAR_FIRST += "(?:T(?=[0-9]))?"
_DAY_FIRST = rf"{_DAY}(?P<by>[-./]|(?= [IVX]) )(?P<month>0?[1-9]|1[0-2]|[IVX]{{1,4}})(?P=by){_YEAR}{_END}"
# The order that a language does not use is tried last, and only in its plainest form: 12/25/2020.
_FULL_DATES = {
    "dmy": (_YEAR_FIRST, _DAY_FIRST, rf"{_MONTH}/{_DAY}/(?P<year>[12][0-9]{{3}}){_END}"),
    "mdy": (_YEAR_FIRST, rf"{_MONTH}(?P<by>[-./]){_DAY}(?P=by){_YEAR}{_END}", _DAY_FIRST),
}
_NO_YEAR = {"dmy": rf"{_DAY}(?P<by>[./]){_MONTH}{_END}", "mdy": rf"{_MONTH}(?P<by>[./]){_DAY}{_END}"}
_NO_DAY = r"(0[1-9]|1[0-2])([./])((?:19|20)[0-9]{2})(?![0-9])"
_DAYS = rf"{_DAY}(?:(?:\s?[-–]\s?|\s(?P<link>\w{{1,5}})\s|(?P<comma>,)\s)(?P<last>[0-3]?[0-9]))?(?![0-9])"
_WORD = r"[\s-]?([^\W\d]{2,12})(?![^\W\d])"
_FOUR_DIGITS = rf"([01][0-9]|2[0-3])([0-5][0-9]){NUMBER_END}"
_CENTURY_PIVOT = 50  # a year of two digits below this is in the 2000s
_TIME_UNITS = ("h", "min", "s")  # their rows in units.tsv


def say_date(day: int | None, month: int | None, year: int | None, tables: NumberTables) -> str:
    """Return the parts of a date that are given, in words. The language must have its months."""
    said_day, said_year = tables.say(day, "day") if day else "", tables.say(year, "year") if year else ""
    return tables.fill("date", day=said_day, month=tables.months[month - 1] if month else "", year=said_year)


def say_time(hours: int, minutes: int, seconds: int, tables: NumberTables) -> str:
    """Return a time of day in words."""
    hour, minute = tables.say(hours, "hour"), tables.say(minutes, "minute")
    if not seconds:
        return tables.fill("time", hour=hour, minute=minute) if minutes else hour
    counted = {"minutes": _counted(minutes, "min", tables), "seconds": _counted(seconds, "s", tables)}
    name = "time with seconds" if minutes else "time with only seconds"
    return tables.fill(name, hour=hour, minute=minute, **counted)


def say_duration(hours: int, minutes: int, seconds: int, tables: NumberTables) -> str:
    """Return a length of time in words, leaving out the parts that are zero."""
    parts = zip((hours, minutes, seconds), _TIME_UNITS, strict=True)
    *first, last = [_counted(*part, tables) for part in parts if part[0]] or [_counted(0, "s", tables)]
    return tables.fill("duration", first=" ".join(first), last=last) if first else last


def _counted(count: int, unit: str, tables: NumberTables) -> str:
    if unit not in tables.units:
        return f"{tables.say(count)} ,"
    return say_amount(Number(str(count)), tables.units[unit], tables)


def read_date(place: Place, tables: NumberTables) -> Reading | None:
    """Read a date in digits. One with no day or no year needs a listed shape, or a cue."""
    if not tables.months:
        return None
    order = tables.setting("date order")
    if found := next(filter(None, map(place.match, _FULL_DATES[order])), None):
        return _full_date(place, found, tables)
    found = place.match(_NO_YEAR[order]) if tables.follows(place, "before a day") else None
    if found and _has_shape(found, "d{0}{1}", "announced dates", tables):
        end = found.end()
        if _is_measure(place, end, tables) or tables.ahead(place, end, " <not after a date>"):
            return None
        if "d.mm" in tables.listed("announced dates"):  # such a date may close with a period: "pe 04.07., la"
            end = past_period(place, end)
        return Reading(say_date(int(found["day"]), int(found["month"]), None, tables), end)
    found = None if tables.follows(place, "labels") else place.match(_NO_DAY)
    if not found or f"mm{found[2]}yyyy" not in tables.listed("short dates"):
        return None
    is_date = found[1][0] == "0" or tables.follows(place, "before a month")  # 10/2020 may number a law
    return Reading(say_date(None, int(found[1]), int(found[3]), tables), found.end()) if is_date else None


def _full_date(place: Place, found: re.Match[str], tables: NumberTables) -> Reading | None:
    month = int(found["month"]) if found["month"].isdigit() else roman_value(found["month"])
    year = int(found["year"])
    if len(found["year"]) == 2:  # 04.07.12 is a date, and 4.7.12 most often a section
        is_date = _has_shape(found, "d{0}{1}{0}yy", "short dates", tables)
        is_date = is_date or tables.follows(place, "before a day")
        if not is_date or tables.follows(place, "sections") or found["by"] == " ":
            return None
        year += 2000 if year < _CENTURY_PIVOT else 1900
    if not 1 <= month <= len(tables.months):
        return None
    pause = " ," * found[0].endswith("T")  # a time follows
    return Reading(say_date(int(found["day"]), month, year, tables) + pause, found.end())


def _has_shape(date: re.Match[str], shape: str, name: str, tables: NumberTables) -> bool:
    """Tell whether a list has a date's shape. There, m is any month and mm one of two characters."""
    months = ("m", "mm") if len(date["month"]) == 2 else ("m",)
    return any(shape.format(date["by"], month) in tables.listed(name) for month in months)


def _is_measure(place: Place, end: int, tables: NumberTables) -> bool:
    return bool(place.match(" ?%", end) or unit_at(place, end, tables))


def read_named_date(place: Place, tables: NumberTables) -> Reading | None:
    """Read a day, or two, before a month's name: "1 mai", "1-3 dec.", "5hb Dis"."""
    if not tables.months or not (days := place.match(_DAYS)):
        return None
    is_plain = not tables.grammar.has("day")  # then the other readers say most days just as well
    if days["last"] and (is_plain or (days["link"] and not tables.holds("and", fold(days["link"])))):
        days = compile_once(_DAYS).match(place.text, place.start, days.end("day")) or days  # the first alone
    end, word = days.end(), place.match(_WORD, days.end())
    if word and word[1] in tables.listed("day marks"):
        end, word = word.end(), place.match(rf"\.?{_WORD}", word.end())
    is_marked = end > days.end()
    in_text = word and word.start(1) > end and tables.holds("months in text", fold(word[1]))
    month = word and (in_text or _month(place, word, tables))
    if not word or not month or tables.ahead(place, word.start(1), "<not months>"):
        return Reading(_say_days(place, days, is_marked, tables), end) if is_marked else None
    spoken = _say_days(place, days, is_marked, tables)
    if in_text:
        return Reading(spoken, word.start(1))
    name, word_end = tables.months[month - 1], word.end()
    if fold(word[1]) != fold(name.partition("/")[0]):
        word_end = past_period(place, word_end, r"[\s-]?[0-9]")
    elif is_plain and "-" not in word[0] and days[0][0] != "0":
        return Reading(spoken, end + word[0].startswith(".")) if is_marked else None
    word_end += bool(place.match("-[0-9]", word_end))
    return Reading(tables.fill("date", day=spoken, month=name, year=""), word_end)


def _say_days(place: Place, days: re.Match[str], is_marked: bool, tables: NumberTables) -> str:
    link = days["comma"] or (tables.phrase("between") if tables.follows(place, "between") else "")
    if days["link"]:  # as the table spells it, since the text may lack its diacritics
        link = next(word for word in tables.listed("and") if fold(word) == fold(days["link"]))
    spoken = tables.say(int(days["day"]), "day opening" if days["last"] and not link else "day")
    if days["last"]:
        spoken = f"{spoken} {link} {tables.say(int(days['last']), 'day')}"
    return tables.fill("marked day", day=spoken) if is_marked else spoken


def _month(place: Place, word: re.Match[str], tables: NumberTables) -> int | None:
    """Return the month that a word names. One listed with a capital or a period needs it, or a year."""
    written, months = fold(word[1]), tables.written_months
    month = months.get(written) or (months.get(written.title()) if word[1][0].isupper() else None)
    if not month and f"{written}." in months and place.match(r"\.|[\s-][0-9]", word.end()):
        month = months[f"{written}."]
    return month


def read_duration(place: Place, tables: NumberTables) -> Reading | None:
    """Read hours and minutes, and perhaps seconds, that are written together: 1h30min."""
    found = place.match(r"([0-9]{1,3})h([0-5]?[0-9])(?:min|m|')(?:([0-5]?[0-9])s)?(?!\w)")
    if not found or "h" not in tables.units:
        return None
    hours, minutes, seconds = map(int, found.groups("0"))
    return Reading(say_duration(hours, minutes, seconds, tables), found.end())


@cache
def _clock_patterns(marks: str) -> tuple[str, str]:
    """Return the pattern of a time with these marks after its hour, and that of a dash before one."""
    clock = rf"([01]?[0-9]|2[0-4])(?:([{marks.replace(' ', '')}])([0-5][0-9])(?::([0-5][0-9]))?)?"
    clock += r"(?![0-9]|[:.][0-9])" if "," in marks else r"(?![0-9]|[:.,][0-9])"
    return clock, rf"{DASH}(?=({clock}))"


def read_time(place: Place, tables: NumberTables) -> Reading | None:
    """Read a time of day, with any dash that leads to a second."""
    if not tables.grammar.spell(10, "cardinal"):  # a language that goes digit by digit must keep the zeros
        return None
    marks = tables.setting("clock marks")
    clock, dash_and_clock = _clock_patterns(marks)
    found = place.match(_FOUR_DIGITS) if tables.allows("four-digit times") else None
    if found and _is_announced(place, True, tables):
        return Reading(say_time(int(found[1]), int(found[2]), 0, tables), found.end())
    if not (found := place.match(clock)):
        return None
    dash = place.match(dash_and_clock, found.end())
    if not _is_time(place, found, dash, tables) or tables.follows(place, "not before a time"):
        return None
    hours, minutes, seconds = (int(part or 0) for part in found.group(1, 3, 4))
    spoken, end = say_time(hours, minutes, seconds, tables), found.end()
    if dash and "hour range" in tables.phrases:
        return Reading(f"{spoken} {_time_link(place, minutes, tables)}", dash.end())
    for half in ("am", "pm") if place.match(r" ?[^\W\d]", end) else ():
        if (written := tables.ahead(place, end, f" ?<{half}>")) and tables.grammar.has(half):
            spoken = f"{spoken} {tables.say(hours % 12, half)}"
            end = past_period(place, end + len(written), r"\s?[0-9?]" if "." in written else ",")
    if "h" in marks and end == found.end() and place.match(r"h\b", end):
        end += 1
    onwards = tables.phrase("hour range") and place.match(rf"{DASH}(?=[0-9])", end)
    if onwards:  # "9am-5pm"
        spoken, end = f"{spoken} {_time_link(place, 0, tables)}", onwards.end()
    return Reading(spoken, end)


def _is_time(place: Place, time: re.Match[str], dash: re.Match[str] | None, tables: NumberTables) -> bool:
    """Tell a time from a decimal or a count. `dash` leads to a second time, which is its first group."""
    mark, end = time[2], dash.end(1) if dash else time.end()
    # Where the period is no decimal mark, 9.00-17.30 can only be opening hours.
    is_schedule = dash and dash[3] == "." != tables.decimal_mark and {time[3], dash[4]} <= {"00", "30"}
    if mark == ":" or (mark and tables.follows(place, "before a time")):
        return True
    if mark != "," and place.match(r" ?[^\W\d]", end) and tables.ahead(place, end, " ?<after an hour>"):
        return True
    has_cue = _is_announced(place, bool(mark), tables) or _is_likely(place, time, tables)
    return bool(has_cue or mark == "h" or is_schedule) and not _is_measure(place, end, tables)


def _is_announced(place: Place, has_minutes: bool, tables: NumberTables) -> bool:
    """Tell whether a word such as "ora" stands before this time, or before the first of two."""
    if tables.follows(place, "before an hour"):
        return True
    if not compile_once("[0-9]").search(place.text, max(0, place.start - 12), place.start):
        return False
    link = rf"(?:{DASH}|\s(?:<and>|<sometimes before an hour>)\s)"
    return (
        tables.behind(place, rf"<before an hour>\s[0-9]{{1,2}}(?:[.,:][0-9]{{2}})?{link}")
        or (has_minutes and tables.behind(place, rf"<before a time>\s[0-9]{{1,2}}[.:][0-9]{{2}}{link}"))
        or (tables.decimal_mark != "." and tables.behind(place, rf"[0-9]{{1,2}}[.:][03]0{DASH}"))
    )


def _is_likely(place: Place, time: re.Match[str], tables: NumberTables) -> bool:
    """Tell whether a weak cue has support: "la 2 noaptea", or a round time such as "la 14.30"."""
    if not tables.follows(place, "sometimes before an hour"):
        return False
    if place.match(r"(?:[01][0-9]|2[0-3]|[6-9])\.(?:00|15|30|45)(?![0-9])"):
        return not tables.ahead(place, place.start, r"\S+ <not after a time>")
    return not time[2] and bool(tables.ahead(place, time.end(), " <sometimes after an hour>"))


def _time_link(place: Place, minutes: int, tables: NumberTables) -> str:
    if any(tables.holds("between", previous(place, back)) for back in (1, 2)):
        return tables.phrase("between")
    if minutes and "time range" in tables.phrases:
        return tables.phrase("time range")
    return tables.phrase("from" if tables.follows(place, "sometimes before an hour") else "hour range")
