"""Numbers that count or measure: agreement, decimals, fractions, percentages, units and money."""

import unicodedata

from romvox.languages.el import numerals
from romvox.languages.el.agreement import case_before, form_of, previous, word_at
from romvox.languages.el.numerals import GENITIVE, NEUTER, NOMINATIVE, Form
from romvox.languages.el.spelling import FOLDER
from romvox.text.digits import FRACTIONS, WrittenNumber, written_number
from romvox.text.orthography import words
from romvox.text.reading import LETTER, Place, Reading
from romvox.text.units import Unit, UnitTable

# After these a number is a name, and agrees with nothing.
LABELS = words("αριθμος αριθμο αριθμου αρθρο αρθρου σελιδα παραγραφος κεφαλαιο νομος νομο νομου ετος ετους")
_BEFORE_YEAR = words("το του στο")
_SCALES = {
    "χιλ": Unit("f", "χιλιάδα", "χιλιάδες"),
    "εκατ": Unit("n", "εκατομμύριο", "εκατομμύρια"),
    "δισ": Unit("n", "δισεκατομμύριο", "δισεκατομμύρια"),
    "δις": Unit("n", "δισεκατομμύριο", "δισεκατομμύρια"),
    "τρισ": Unit("n", "τρισεκατομμύριο", "τρισεκατομμύρια"),
}
_SCALE = rf"\s?({'|'.join(_SCALES)}|εκ(?=\.? ?(?:[€$]|ευρώ|δολ)))(?!\w)(?:\.(?=\s?[,€$]|\s[α-ώά-ί]))?"
_HALVES = {"m": "μισός", "f": "μισή", "n": "μισό"}


def _raised(unit: Unit, power: int) -> Unit | None:
    stem = "τετραγωνικ" if power == 2 else "κυβικ"
    is_length = unit.one.endswith(("μέτρο", "μετρο", "οστό"))
    return Unit("n", f"{stem}ό {unit.one}", f"{stem}ά {unit.many}") if is_length else None


UNITS = UnitTable(FOLDER / "units.tsv", per="ανά", raised=_raised)


def counted(number: WrittenNumber, form: Form = NEUTER) -> str:
    spoken = numerals.whole(number.whole, form)
    if not number.decimals:
        return spoken
    return f"{spoken} {'τελεία' if number.point else 'κόμμα'} {numerals.decimals(number.decimals)}"


def measured(number: WrittenNumber, unit: Unit, case: int = NOMINATIVE) -> str:
    """The table has no other case than the nominative, so the genitive is not attempted."""
    if unit.hundredth and len(number.decimals) == 2:
        large, cents = number._replace(decimals=""), int(number.decimals)
        change = f"{numerals.cardinal(cents)} {unit.hundredth[cents != 1]}"
        if not cents:
            return measured(large, unit, case)
        return (
            f"{measured(large, unit._replace(per=''), case)} και {change}{unit.per}"
            if int(large.whole)
            else change
        )
    noun, *rest = (unit.one if number.is_one else unit.many).split()
    is_invariable = unit.one == unit.many
    if case == GENITIVE and not is_invariable:
        case = NOMINATIVE
    if case != NOMINATIVE and unit.gender == "m":
        noun = noun.removesuffix("ς").replace("οί", "ούς").replace("οι", "ους")
    return " ".join([counted(number._replace(point=False), Form(unit.gender, case)), noun, *rest]) + unit.per


def _unit_after(place: Place, at: int) -> tuple[Unit, int] | None:
    return UNITS.at(place, at + place.text.startswith(" ", at))


def read_quantity(place: Place) -> Reading | None:
    is_label = previous(place) in LABELS or bool(place.behind(rf"{LETTER}-?"))
    if not (number := written_number(place, place.start, spaced=not is_label)):
        return None
    dash = place.match(r"[-–](?=[0-9])", number.end)
    last = (dash and written_number(place, dash.end())) or number  # both ends of a range agree
    end = dash.end() if dash else number.end
    if found := place.match(r"\s?([%‰])", number.end):
        spoken = f"{counted(number._replace(point=False))} τοις {'εκατό' if found[1] == '%' else 'χιλίοις'}"
        return Reading(spoken, found.end())
    if scaled := _scaled(place, number):
        unit = _unit_after(place, scaled.end)
        return Reading(f"{scaled.spoken} {unit[0].many}{unit[0].per}", unit[1]) if unit else scaled
    if not is_label and (unit := _unit_after(place, last.end)):
        if dash:
            return Reading(counted(number, Form(unit[0].gender)), end)
        return Reading(measured(number, unit[0], case_before(place)), unit[1])
    is_year = len(number.whole) == 4 and (previous(place) in _BEFORE_YEAR or previous(place).endswith("ιου"))
    form = NEUTER if is_label or is_year else form_of(place, last.end, one=last.is_one)
    return Reading(counted(number, form), end)


def _scaled(place: Place, number: WrittenNumber) -> Reading | None:
    found = place.match(_SCALE, number.end)
    return found and Reading(measured(number, _SCALES.get(found[1], _SCALES["εκατ"])), found.end())


def read_price(place: Place) -> Reading | None:
    """Money with its sign in front: "€5", "$2,5 εκατ."."""
    found = place.match(r"(US\$|[€$£¥])\s?(?=[0-9])")
    if not found or not (number := written_number(place, found.end())):
        return None
    unit = UNITS.named(found[1])
    assert unit
    if scaled := _scaled(place, number):
        return Reading(f"{scaled.spoken} {unit.many}", scaled.end)
    return Reading(measured(number, unit), number.end)


def read_fraction(place: Place) -> Reading | None:
    found = place.match(
        rf"(?:([0-9]{{1,3}}) ?(?=[{FRACTIONS}]))?(?:([{FRACTIONS}])|([1-9])/(10|[2-9])(?![0-9/]|[.,][0-9]))"
    )
    if not found or previous(place) in LABELS or place.behind("[0-9]/"):
        return None
    parts = unicodedata.normalize("NFKC", found[2]).split("⁄") if found[2] else found.group(3, 4)
    above, below = map(int, parts)
    if above >= below:
        return None
    spoken = numerals.fraction(above, below)
    if found[1]:
        return Reading(f"{numerals.whole(found[1])} και {'μισό' if below == 2 else spoken}", found.end())
    if unit := _unit_after(place, found.end()):
        share = _HALVES[unit[0].gender] if below == 2 else spoken
        return Reading(f"{share} {unit[0].one}{unit[0].per}", unit[1])
    if below == 2 and word_at(place, found.end()):
        spoken = _HALVES[form_of(place, found.end(), one=True).gender]
    return Reading(spoken, found.end())
