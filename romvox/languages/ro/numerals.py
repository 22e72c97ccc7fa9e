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
_FEMININE_ORDINALS = {
    "unu": "una", "doi": "doua", "cinci": "cincea", "doisprezece": "douăsprezecea", "mie": "mia",
    "mii": "mia", "sute": "suta", "milion": "milioana", **{tens: tens[:-1] + "ea" for tens in _TENS[2:]},
}  # fmt: skip
_PARTS = {
    2: "doim", 3: "treim", 4: "pătrim", 5: "cincim", 6: "șesim", 7: "șeptim", 8: "optim", 9: "noim",
    10: "zecim", 100: "sutim", 1000: "miim",
}  # fmt: skip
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


def ordinal(number: int, gender: str = "m") -> str:
    """The form that follows "al" or "a": "doilea", "douăzeci și treia"."""
    if number == 1:
        return "întâia" if gender == "f" else "întâilea"
    head, _, last = cardinal(number).rpartition(" ")
    if gender == "f":
        last = _FEMININE_ORDINALS.get(last) or (last[:-1] if last[-1] in "ău" else last) + "a"
        head = "" if head in ("o", "un") else head
    else:
        last += "lea" if last[-1] in "aeiouă" else "ulea"
    return f"{head} {last}".lstrip()


def fraction(above: int, below: int) -> str:
    """A fraction such as "două treimi", or "șapte pe douăzeci și trei" when it has no noun."""
    if below not in _PARTS:
        return f"{cardinal(above)} pe {cardinal(below)}"
    return f"{quantity(above, 'f')} {_PARTS[below]}{'e' if above == 1 else 'i'}"


def whole(text: str, gender: str = "m") -> str:
    """A run of digits: a cardinal, unless it is too long or starts with a zero."""
    return digits(text) if len(text) > MAX_DIGITS or text[0] == "0" else cardinal(int(text), gender)


def decimals(text: str) -> str:
    """What follows the decimal comma: its zeros, then a short number or single digits."""
    rest = text.lstrip("0")
    if not rest or len(rest) > 3:
        return digits(text)
    return f"{digits(text[: -len(rest)])} {cardinal(int(rest))}".lstrip()
