"""Numbers that count or measure: agreement, "de", decimals, ranges, percentages, units and money."""

from romvox.languages.ro import numerals
from romvox.languages.ro.nouns import LABELS, counted_gender, is_lone_adjective, previous
from romvox.languages.ro.units import unit_at, unit_named
from romvox.text.digits import WrittenNumber, written_number
from romvox.text.orthography import words
from romvox.text.reading import LETTER, Place, Reading
from romvox.text.units import Unit

_NEXT_WORDS = rf"\s{{1,4}}({LETTER}{{1,30}}(?:-{LETTER}{{1,20}})?)(?![\w-])(?:\s({LETTER}{{1,30}}))?"
_SCALE = r"\s?(?:(mii|mie)|(milioane|milion|mil\b)|(miliarde|miliard|mld\b|mlrd\b))(?![\w-])"
_SCALES = (Unit("f", "mie", "mii"), Unit("n", "milion", "milioane"), Unit("n", "miliard", "miliarde"))
_BEFORE_YEAR = words(
    """in din pana dupa prin intre anul anului ianuarie februarie martie aprilie mai iunie iulie august
    septembrie octombrie noiembrie decembrie primavara vara toamna iarna lui"""
)
_THOUSANDS = r"(?![48]k)([1-9][0-9]{0,2})k(?![\w/-])"  # "10k", but 4k and 8k are screens
_BEFORE_FEMININE = words("cele aceste acele primele ultimele celelalte alte urmatoarele toate")
_BEFORE_SCORE = words("scor scorul scorului castigat pierdut invins batut conduce condus terminat incheiat")


class Number(WrittenNumber):
    @property
    def takes_de(self) -> bool:
        return not self.decimals and numerals.takes_de(int(self.whole))

    def counted(self, gender: str = "m") -> str:
        """With no noun straight after it."""
        if not self.decimals:
            return numerals.whole(self.whole, gender)
        whole = numerals.whole(self.whole, "n" if gender == "f" else gender)
        return f"{whole} virgulă {numerals.decimals(self.decimals)}"

    def before_noun(self, gender: str) -> str:
        if self.decimals or self.whole[0] == "0":
            return self.counted(gender)
        return numerals.quantity(int(self.whole), gender)

    def of(self, unit: Unit) -> str:
        if unit.per:
            return self.of(unit._replace(per="")) + unit.per
        if unit.hundredth and len(self.decimals) == 2:
            large, small = self._replace(decimals=""), Number(str(int(self.decimals)), "", self.end)
            change = small.of(Unit("m", unit.hundredth[0], unit.hundredth[1]))
            if small.whole == "0":
                return large.of(unit)
            return f"{large.of(unit)} și {change}" if int(large.whole) else change
        return f"{self.before_noun(unit.gender)} {unit.one if self.is_one else unit.many}"


def number_at(place: Place, at: int, *, spaced: bool = True) -> Number | None:
    found = written_number(place, at, spaced=spaced)
    return Number(*found) if found else None


def read_quantity(place: Place) -> Reading | None:
    is_label = previous(place) in LABELS
    number = number_at(place, place.start, spaced=not is_label)
    if number is None:
        return None
    if place.behind(rf"{LETTER}-?") and not place.behind(r"(?:\d|\b)[x×]"):  # part of a name: A4, Tu-134
        return _in_code(place, number)
    if not is_label and (found := place.match(_THOUSANDS)):
        number = Number(found[1] + "000", "", found.end())
    if ranged := _range(place, number, is_label):
        return ranged
    if measured := _measure(place, number, is_label):
        return measured
    if number.point:
        return Reading(f"{numerals.whole(number.whole)} punct {numerals.whole(number.decimals)}", number.end)
    if is_label or _is_year(place, number):
        return Reading(number.counted(), number.end)
    return _count(place, number)


def _count(place: Place, number: Number) -> Reading:
    """The number in agreement with whatever it counts."""
    gender = _noun_gender(place, number.end, one=number.is_one)
    if gender and not place.match(r"\sde\s", number.end) and not _before_lone_adjective(place, number):
        return Reading(number.before_noun(gender), number.end)
    return Reading(number.counted(gender or _distant_gender(place, number)), number.end)


def read_price(place: Place) -> Reading | None:
    """Money with its sign in front: "$5", "EUR 2,5 mil."."""
    found = place.match(r"(US\$|[€$£¥]|(?:EUR|USD|RON|GBP|CHF)(?= ))\s?(?=[0-9])")
    if not found or place.behind(r"[0-9] ?") or not (number := number_at(place, found.end())):
        return None
    unit = unit_named(found[1])
    assert unit
    if scale := _scale_at(place, number.end):
        return Reading(f"{number.of(scale[0])} de {unit.many}", scale[1])
    return Reading(number.of(unit), number.end)


def _in_code(place: Place, number: Number) -> Reading:
    if number.decimals:
        link = "punct" if number.point else ","
        return Reading(f"{numerals.whole(number.whole)} {link} {numerals.whole(number.decimals)}", number.end)
    found = place.match("[0-9]+")
    assert found
    return Reading(numerals.whole(found[0]) if len(found[0]) <= 4 else numerals.digits(found[0]), found.end())


def _is_year(place: Place, number: Number) -> bool:
    written = place.text[place.start : number.end]
    if len(written) != 4 or not "1000" < written < "2100" or not written.isdigit():
        return False
    in_list = place.behind(r"\b[12][0-9]{3}(?:\s?[-–,]\s?|\s(?:și|sau)\s)|[0-9]/")
    return (previous(place) in _BEFORE_YEAR and (written > "1800" or written[-1] != "0")) or bool(in_list)


def _scale_at(place: Place, at: int) -> tuple[Unit, int] | None:
    if not (found := place.match(rf"(?:\sde(?=\s))?{_SCALE}", at)):
        return None
    assert found.lastindex
    short = found[found.lastindex] in ("mil", "mld", "mlrd")
    inner_period = short and place.match(r"\.(?=\s?[,;)€$]|\s(?:[a-zăâîșț(]|EUR|USD|RON))", found.end())
    return _SCALES[found.lastindex - 1], found.end() + bool(inner_period)


def _unit_after(place: Place, at: int) -> tuple[Unit, int] | None:
    gap = place.match(r"\sde\s|\s?", at)
    assert gap
    return unit_at(place, gap.end())


def _measure(place: Place, number: Number, is_label: bool) -> Reading | None:
    """The number with the percent sign, scale or unit that follows it."""
    if found := place.match(r"\s?([%‰])", number.end):
        return Reading(f"{number.counted()} la {'sută' if found[1] == '%' else 'mie'}", found.end())
    if scale := _scale_at(place, number.end):
        spoken, end = number.of(scale[0]), scale[1]
        if found_unit := _unit_after(place, end):
            return Reading(f"{spoken} de {found_unit[0].many}{found_unit[0].per}", found_unit[1])
        return Reading(f"{spoken} de" if _noun_gender(place, end, one=False, skip_de=False) else spoken, end)
    if (found := place.match(r"[1-5]\*(?![\w*(]| ?[0-9(]| [a-z]\b)")) and not place.behind(r"\*[^*]*"):
        return Reading(number.of(Unit("f", "stea", "stele")), found.end())
    if angle := place.match(r"[°º] ?([0-9]{1,2})['′](?: ?([0-9]{1,2})(?:[\"″]|''|′′))?", number.end):
        units = (Unit("n", "grad", "grade"), Unit("n", "minut", "minute"), Unit("f", "secundă", "secunde"))
        parts = [number, *(Number(str(int(part)), "", 0) for part in angle.groups() if part)]
        return Reading(" ".join(map(Number.of, parts, units)), angle.end())
    if not (found_unit := _unit_after(place, number.end)):
        return None
    unit, end = found_unit
    written = place.text[number.end : end]
    if (
        written.strip().isalpha()
        and len(written.strip()) == 1
        and _is_plain_letter(place, written, end, is_label)
    ):
        return None
    if is_label and written.endswith((".", "pct", "vol", "pag", "cam", "loc")):  # "art. 3 pct. 2"
        return None
    return Reading(number.of(unit), end)


def _is_plain_letter(place: Place, written: str, end: int, is_label: bool) -> bool:
    """Whether a letter after a number is no unit: "blocul 2A", "4K", "în 1990 A. Pop", "3t + 1 = 7"."""
    letter = written.strip()
    is_initial = letter in "AL" and place.match(r"\.\s|\s[A-ZĂÂÎȘȚ]", end) and written != letter
    if is_label or place.match("[0-9]", end) or (is_initial and place.match(r"[12][0-9]{3} |[0-9]+ A [A-Z]")):
        return True
    return written in ("K", "N", "J", "A") or (written == letter and bool(place.match(r" ?[+=]", end)))


def _noun_gender(place: Place, at: int, *, one: bool, skip_de: bool = True) -> str | None:
    if skip_de and not one and (de := place.match(r"\sde(?=\s)", at)):
        at = de.end()
    found = place.match(_NEXT_WORDS, at)
    return counted_gender(found[1], found[2] or "", one=one) if found else None


def _before_lone_adjective(place: Place, number: Number) -> bool:
    found = place.match(_NEXT_WORDS, number.end)
    if not found or not number.takes_de or not is_lone_adjective(found[1]):
        return False
    return not counted_gender(found[2] or "", "", one=False)  # "20 frumoase zile"


def _distant_gender(place: Place, number: Number) -> str:
    """Agreement with a noun further off: "2 sau 3 zile", "2 dintre fete", "cele 12"."""
    if previous(place) in _BEFORE_FEMININE:
        return "f"
    if link := place.match(r"(?:\s(?:sau|ori|și|si|la|până la|din)|,)\s(?=[0-9])", number.end):
        other = number_at(place, link.end())
        return (other and _gender_after(place, other)) or "m"
    if link := place.match(r"\s(?:dintre|din)(?=\s)", number.end):
        if place.match(r"\s(?:ele|acestea|aceste|cele)\b", link.end()):
            return "f"
        return _noun_gender(place, link.end(), one=False) or "m"
    return "m"


def _gender_after(place: Place, number: Number) -> str | None:
    found = _scale_at(place, number.end) or _unit_after(place, number.end)
    return found[0].gender if found else _noun_gender(place, number.end, one=False)


def _range(place: Place, first: Number, is_label: bool) -> Reading | None:
    """The first number of a range or score, and the word that links it to the second."""
    dash = place.match(r"[-–](?=[0-9])| [-–] (?=[0-9])", first.end)
    if not dash or not (second := number_at(place, dash.end())) or place.match(r"-[a-z]", second.end):
        return None
    if first.point and not _gender_after(place, second):
        return None
    if " " in dash[0] and place.match(r"[^\n=]{1,30}=", dash.end()):  # a subtraction
        return None
    gender = None if is_label else _gender_after(place, second)
    before = previous(place)
    is_small = len(first.whole) <= 3 and len(second.whole) <= 3 and not (first.decimals or second.decimals)
    in_match = before == "cu" or any(previous(place, n) in _BEFORE_SCORE for n in (1, 2, 3))
    if before == "intre":
        link = "și"
    elif (previous(place, 2), before) == ("de", "la"):
        link = "la"
    elif is_small and not gender and not is_label and not place.match(r"\s?%|-[0-9]", second.end):
        link = "la" if in_match or int(first.whole) >= int(second.whole) else ""
    else:
        link = "—" if len(second.whole) > 2 or len(first.whole) > 2 or int(first.whole) >= 20 else ""
    return Reading(f"{first.counted(gender or 'm')} {link}", dash.end())
