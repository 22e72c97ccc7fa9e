"""Greek numerals, which agree with their noun in gender and case."""

from typing import NamedTuple

NOMINATIVE, ACCUSATIVE, GENITIVE = range(3)


class Form(NamedTuple):
    gender: str = "n"  # m, f or n
    case: int = NOMINATIVE


NEUTER, FEMININE = Form("n"), Form("f")

_SMALL = (
    "μηδέν", "ένα", "δύο", "τρία", "τέσσερα", "πέντε", "έξι", "επτά", "οκτώ", "εννέα", "δέκα", "έντεκα",
    "δώδεκα", "δεκατρία", "δεκατέσσερα", "δεκαπέντε", "δεκαέξι", "δεκαεπτά", "δεκαοκτώ", "δεκαεννέα",
)  # fmt: skip
_TENS = ("είκοσι", "τριάντα", "σαράντα", "πενήντα", "εξήντα", "εβδομήντα", "ογδόντα", "ενενήντα")
_HUNDREDS = ("δια", "τρια", "τετρα", "πεντα", "εξα", "επτα", "οκτα", "εννια")
_MILLIONS = ("τρισεκατομμ", "δισεκατομμ", "εκατομμ")
# By gender: the nominative, accusative and genitive.
_DECLINED = {
    1: {"m": ("ένας", "έναν", "ενός"), "f": ("μία", "μία", "μίας"), "n": ("ένα", "ένα", "ενός")},
    3: {"m": ("τρεις", "τρεις", "τριών"), "n": ("τρία", "τρία", "τριών")},
    4: {"m": ("τέσσερις", "τέσσερις", "τεσσάρων"), "n": ("τέσσερα", "τέσσερα", "τεσσάρων")},
}
_PLURAL = {"m": ("οι", "ους", "ων"), "f": ("ες", "ες", "ων"), "n": ("α", "α", "ων")}

_ORDINAL_UNITS = ("πρώτ", "δεύτερ", "τρίτ", "τέταρτ", "πέμπτ", "έκτ", "έβδομ", "όγδο", "ένατ", "δέκατ")
_ORDINAL_TEENS = {11: "ενδέκατ", 12: "δωδέκατ"}
_ORDINAL_TENS = ("εικ", "τριακ", "τεσσαρακ", "πεντηκ", "εξηκ", "εβδομηκ", "ογδοηκ", "ενενηκ")
_STRESSED = {"α": "ά", "ε": "έ", "η": "ή", "ο": "ό", "ω": "ώ", "οι": "οί", "ου": "ού"}
MAX_ORDINAL = 1999


def cardinal(number: int, form: Form = NEUTER) -> str:
    """Say a whole number below 10^15."""
    if not number:
        return _SMALL[0]
    spoken = []
    genitive = form.case == GENITIVE
    for power, stem in zip((12, 9, 6), _MILLIONS, strict=True):
        if count := number // 10**power % 1000:
            endings = ("ύριο", "υρίου") if count == 1 else ("ύρια", "υρίων")
            spoken += [_below_thousand(count, Form("n", form.case)), stem + endings[genitive]]
    thousands = number // 1000 % 1000
    if thousands == 1:
        spoken.append("χιλίων" if genitive else "χίλι" + _PLURAL[form.gender][form.case])
    elif thousands:
        spoken += [_below_thousand(thousands, Form("f", form.case)), "χιλιάδων" if genitive else "χιλιάδες"]
    if number % 1000:
        spoken.append(_below_thousand(number % 1000, form))
    return " ".join(spoken)


def _below_thousand(number: int, form: Form) -> str:
    hundreds, rest = divmod(number, 100)
    spoken = []
    if hundreds == 1:
        spoken.append("εκατόν" if rest else "εκατό")
    elif hundreds:
        ending = "κοσίων" if form.case == GENITIVE else "κόσι" + _PLURAL[form.gender][form.case]
        spoken.append(_HUNDREDS[hundreds - 2] + ending)
    if rest >= 20:
        spoken.append(_TENS[rest // 10 - 2])
        rest %= 10
    if rest in (1, 3, 4, 13, 14):
        forms = _DECLINED[rest % 10]
        word = forms.get(form.gender, forms["m"])[form.case]
        spoken.append(word if rest < 10 else "δεκα" + word.replace("τρεις", "τρείς"))
    elif rest:
        spoken.append(_SMALL[rest])
    return " ".join(spoken)


def ordinal(number: int, ending: str = "ος") -> str:
    """Say an ordinal up to `MAX_ORDINAL`. Every word of it takes the ending, given without its tonos."""
    vowel = ending.rstrip("ςν")
    stressed = _STRESSED[vowel] + ending[len(vowel) :]
    hundreds, rest = divmod(number % 1000, 100)
    stems = ["χιλι"] * (number >= 1000)
    if hundreds:
        stems.append("εκατ" if hundreds == 1 else f"{_HUNDREDS[hundreds - 2]}κοσι")
    if rest >= 20:
        stems.append(_ORDINAL_TENS[rest // 10 - 2])
    spoken = [f"{stem}οστ{stressed}" for stem in stems]
    if rest in _ORDINAL_TEENS:
        return " ".join([*spoken, _ORDINAL_TEENS[rest] + ending])
    last = [10] * (10 <= rest < 20) + [rest % 10] * bool(rest % 10)
    return " ".join(spoken + [_ORDINAL_UNITS[unit - 1] + ending for unit in last])


def digits(text: str) -> str:
    return " ".join([_SMALL[int(digit)] for digit in text])


def whole(text: str, form: Form = NEUTER) -> str:
    """Say digits as a number, with any zeros in front of it."""
    number = text.lstrip("0")
    zeros = digits(text[: len(text) - len(number)])
    return f"{zeros} {cardinal(int(number), form)}".strip() if number else zeros


def decimals(text: str) -> str:
    return whole(text) if len(text) <= 3 else digits(text)


def pairs(text: str) -> str:
    """Say a group of a telephone number as Greeks do, two digits at a time."""
    if len(text) % 2:
        return whole(text[:3]) + (f" {pairs(text[3:])}" if text[3:] else "")
    return " ".join([whole(text[at : at + 2]) for at in range(0, len(text), 2)])


def fraction(above: int, below: int) -> str:
    return f"{cardinal(above)} {ordinal(below, 'ο' if above == 1 else 'α')}"
