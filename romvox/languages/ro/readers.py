"""Which reader takes a Romanian token that is not a plain word. The first to answer wins."""

from collections.abc import Callable

from romvox.languages.ro import codes, dates, ordinals, quantities, signs, units
from romvox.languages.ro.nouns import previous
from romvox.languages.ro.numerals import digits
from romvox.text.orthography import Orthography
from romvox.text.reading import Place, Reading
from romvox.text.spelling import name, spell

Reader = Callable[[Place], Reading | None]

_BEFORE_DIGIT: tuple[Reader, ...] = (
    dates.read_date,
    codes.read_telephone,
    dates.read_time,
    codes.read_code,
    ordinals.read_ordinal,
    codes.read_section,
    signs.read_fraction,
    quantities.read_quantity,
)
_BEFORE_LETTER: tuple[Reader, ...] = (
    signs.read_times,
    quantities.read_price,
    ordinals.read_ordinal,
    ordinals.read_roman,
)
_BEFORE_SIGN: tuple[Reader, ...] = (
    codes.read_telephone,
    quantities.read_price,
    signs.read_fraction,
    signs.read_power,
    signs.read_sign,
)


def read_number(place: Place) -> Reading | None:
    if place.behind("[0-9]"):  # the rest of a very long run
        return None
    return _first(_BEFORE_DIGIT, place)


def read_letters(place: Place, orthography: Orthography) -> Reading | None:
    return _account(place, orthography) or _first(_BEFORE_LETTER, place) or _lone_unit(place)


def read_sign(place: Place, orthography: Orthography) -> Reading | None:
    if previous(place) in signs.SIGN_NAMERS and place.match(r"[^\w\s.,\"„“«(](?:[.,;!?]?(?:\s|\Z))"):
        return Reading(name(place.text[place.start], orthography), place.start + 1)
    return _first(_BEFORE_SIGN, place) or _lone_unit(place)


def _first(readers: tuple[Reader, ...], place: Place) -> Reading | None:
    for reader in readers:
        if reading := reader(place):
            return reading
    return None


def _account(place: Place, orthography: Orthography) -> Reading | None:
    """An IBAN in its groups of four, or a tax number."""
    if found := place.match(r"[A-Z]{2}[0-9]{2}(?: ?[A-Z0-9]{4}){3,7}(?: ?[0-9]{1,3})?(?!\w)"):
        code = found[0].replace(" ", "")
        groups = [spell(code[at : at + 4], orthography, in_acronym=True) for at in range(0, len(code), 4)]
        return Reading(" , ".join(groups), found.end())
    if found := place.match(r"RO ?([0-9]{4,10})(?!\w)"):
        return Reading(f"ro {digits(found[1])}", found.end())
    return None


def _lone_unit(place: Place) -> Reading | None:
    """A unit with no number before it, as in a table's heading. Only those that can be nothing else."""
    found = place.match(
        r"[°º] ?[CF]\b|m[²³]|(?:[kcm]m|[km]g|m[lp]|kWh?|[kMG]Hz|[€$]|RON|EUR|USD|lei(?=/))(?![^\W²³23]|-)"
    )
    unit = units.unit_at(place, place.start) if found else None
    if not unit:
        return None
    is_one = previous(place) in ("un", "pe", "per", "fiecare") or place.behind("/ ?")
    spoken = (unit[0].one if is_one else unit[0].many) + unit[0].per
    return Reading(f"pe {spoken}" if place.behind(r"\w ?/ ?") else spoken, unit[1])
