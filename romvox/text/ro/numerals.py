"""Whole numbers as Romanian words. Genders are "m", "f" and "n" (masculine one, feminine many)."""

_SMALL = [
    "zero", "unu", "doi", "trei", "patru", "cinci", "șase", "șapte", "opt", "nouă", "zece", "unsprezece",
    "doisprezece", "treisprezece", "paisprezece", "cincisprezece", "șaisprezece", "șaptesprezece",
    "optsprezece", "nouăsprezece",
]  # fmt: skip
_TENS = [
    "",
    "",
    "douăzeci",
    "treizeci",
    "patruzeci",
    "cincizeci",
    "șaizeci",
    "șaptezeci",
    "optzeci",
    "nouăzeci",
]
_FEMININE = {"unu": "una", "doi": "două", "doisprezece": "douăsprezece"}
_SCALES = (
    (10**12, "trilion", "trilioane", "n"),
    (10**9, "miliard", "miliarde", "n"),
    (10**6, "milion", "milioane", "n"),
    (1000, "mie", "mii", "f"),
    (100, "sută", "sute", "f"),
)
MAX_DIGITS = 15  # longer numbers are read digit by digit


def cardinal(number: int, gender: str = "m") -> str:
    """The number as it is counted: "unu", "douăzeci și una"."""
    if number < 20:
        word = _SMALL[number]
        return _FEMININE.get(word, word) if gender == "f" or (gender == "n" and number > 1) else word
    if number < 100:
        tens, units = divmod(number, 10)
        return f"{_TENS[tens]} și {cardinal(units, gender)}" if units else _TENS[tens]
    size, one, many, scale_gender = next(scale for scale in _SCALES if number >= scale[0])
    count, rest = divmod(number, size)
    head = f"{quantity(count, scale_gender)} {one if count == 1 else many}"
    return f"{head} {cardinal(rest, gender)}" if rest else head


def takes_de(number: int) -> bool:
    """Whether "de" links the number to its noun: from 20 up, unless it ends in 01 to 19."""
    return number >= 20 and not 1 <= number % 100 <= 19


def quantity(number: int, gender: str) -> str:
    """The number as it stands before its noun: "un", "două", "douăzeci de"."""
    if number == 1:
        return "o" if gender == "f" else "un"
    return cardinal(number, gender) + (" de" if takes_de(number) else "")


def digits(text: str) -> str:
    return " ".join([_SMALL[int(digit)] for digit in text])
