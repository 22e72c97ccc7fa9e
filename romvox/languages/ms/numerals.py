"""Numbers as Malay words."""

_DIGITS = ("kosong", "satu", "dua", "tiga", "empat", "lima", "enam", "tujuh", "lapan", "sembilan")
_SCALES = (
    (10**12, "trilion"),
    (10**9, "bilion"),
    (10**6, "juta"),
    (1000, "ribu"),
    (100, "ratus"),
    (10, "puluh"),
)
_LARGEST_WITH_SE = 1000  # "seribu", but "satu juta"
MAX_DIGITS = 15  # the paper's limit; longer numbers are read digit by digit


def cardinal(number: int) -> str:
    if number < 10:
        return _DIGITS[number]
    if 10 < number < 20:
        return "sebelas" if number == 11 else f"{_DIGITS[number - 10]} belas"
    size, name = next(scale for scale in _SCALES if number >= scale[0])
    count, rest = divmod(number, size)
    head = f"se{name}" if count == 1 and size <= _LARGEST_WITH_SE else f"{cardinal(count)} {name}"
    return f"{head} {cardinal(rest)}" if rest else head


def digits(text: str) -> str:
    return " ".join([_DIGITS[int(digit)] for digit in text])


def whole(text: str) -> str:
    """A run of digits: a cardinal, unless it is too long or starts with a zero."""
    return digits(text) if len(text) > MAX_DIGITS or text[0] == "0" else cardinal(int(text))


def ordinal(number: int) -> str:
    return "pertama" if number == 1 else f"ke{cardinal(number)}"


def fraction(above: int, below: int) -> str:
    """A fraction such as "dua pertiga". Per stands apart from a denominator of several words."""
    if (above, below) == (1, 2):
        return "setengah"
    part = cardinal(below)
    return f"{cardinal(above)} per{' ' * (' ' in part)}{part}"
