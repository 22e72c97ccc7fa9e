"""Notation that people leave in plain text: stars for emphasis, marks of notes, and formulas in TeX."""

import re
import unicodedata
from contextlib import suppress

UNSEEN = "\u2060"  # stands where a character is taken out, so that no offset moves
MAY_HOLD = r"\*\S|\[\d"
_EMPHASIS = re.compile(r"(?<![\w*])(\*{1,3})([^\s*](?:[^*\n]{0,300}[^\s*])?)\1(?![*\d])")
_NOTE = re.compile(
    r"(?:(?<=[^\W\d_][.,;:!?”»])|(?<=\d\.)|(?<=[^\W\d_]{4}))(?:\[\d{1,3}\]){1,9}(?![\w(]| ?[-+*/=])"
)
# Dollar signs are a formula's only around something that no price has.
FORMULA = (
    r"(?<![\w$])\$\$?(?=[^$\n]{0,300}[\\^_=]|[a-zA-Z]\$)[^\s$](?:[^$\n]{0,300}[^\s$])?\$\$?(?![\w$])"
    r"|\\\([^\n]{1,300}?\\\)|\\\[[^\n]{1,300}?\\\]"
)
_SIGNS = {
    "times": "×", "cdot": "×", "div": "÷", "pm": "±", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥",
    "ne": "≠", "neq": "≠", "approx": "≈", "infty": "∞", "sqrt": "√", "sum": "∑", "int": "∫", "to": "→",
    "rightarrow": "→", "ldots": "…", "dots": "…", "cdots": "…", "circ": "°", "lambda": "λ", "%": "%",
}  # fmt: skip
_LAYOUT = frozenset({"left", "right", "text", "mathrm", "mathbf", "mathit", "mathbb", "displaystyle", "quad"})


def without_marks(text: str) -> str:
    """Return `text`, of the same length, with `UNSEEN` for the stars of emphasis and the marks of notes."""
    text = _EMPHASIS.sub(lambda found: UNSEEN * len(found[1]) + found[2] + UNSEEN * len(found[1]), text)
    return _NOTE.sub(lambda found: UNSEEN * len(found[0]), text)


def plain_formula(formula: str) -> str:
    """Write a match of `FORMULA` with the signs that the number reader knows."""
    text = formula.strip("$") if formula[0] == "$" else formula[2:-2]
    text = re.sub(r"\\[dt]?frac ?(\{[^{}]*\}) ?(\{[^{}]*\})", r"\1/\2", text).replace("^\\circ", "°")
    text = re.sub(r"\\([A-Za-z]+|.)", _command, text)
    text = re.sub(r"\{\s*(-?[\w.,]*)\s*\}", r"\1", text).translate({123: "(", 125: ")", 95: " ", 38: " "})
    return " ".join(text.split())


def _command(found: re.Match[str]) -> str:
    name = found[1]
    if name in _SIGNS:
        return f" {_SIGNS[name]}"
    if name in _LAYOUT or not name.isalpha():
        return " "
    with suppress(KeyError):
        return f" {unicodedata.lookup('GREEK SMALL LETTER ' + name.removeprefix('var').upper())} "
    return f" {name} "
