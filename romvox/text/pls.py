"""Lexicons in the W3C's Pronunciation Lexicon Specification, as the lines of one of our own."""

import re
from xml.parsers import expat

from romvox.errors import RomvoxError

Row = tuple[int, str, str]  # a line's number, what is written, and what is spoken: words, or /IPA/


def is_pls(text: str) -> bool:
    """Tell such a file by how it opens."""
    return bool(re.match(r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?lexicon\b)", text))


def parse_pls(text: str, name: str) -> list[Row]:
    """Return a row for each grapheme, with its lexeme's preferred phoneme or alias, or else its first."""
    parser, rows = expat.ParserCreate("utf-8"), list[Row]()
    alphabets: list[str] = []  # of the open elements
    pieces: list[str] = []
    graphemes: list[str] = []
    readings: list[tuple[bool, str, str]] = []  # whether it is preferred, its alphabet if any, and its text
    preferred = False

    def refuse(cause: str) -> RomvoxError:
        return RomvoxError(f"{name}:{parser.CurrentLineNumber}: {cause}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal preferred
        if not alphabets and tag.rpartition(":")[2] != "lexicon":
            raise refuse("XML, but no PLS lexicon")
        alphabets.append(attributes.get("alphabet", alphabets[-1] if alphabets else "ipa").lower())
        preferred = attributes.get("prefer") == "true"
        pieces.clear()

    def end(tag: str) -> None:
        tag, alphabet, content = tag.rpartition(":")[2], alphabets.pop(), " ".join("".join(pieces).split())
        if tag == "grapheme":
            graphemes.append(content)
        elif tag in ("phoneme", "alias"):
            readings.append((preferred, alphabet if tag == "phoneme" else "", content))
        elif tag == "lexeme":
            usable = [reading for reading in readings if reading[1] in ("", "ipa") and reading[2]]
            if not (usable and graphemes):
                raise refuse("a lexeme needs a grapheme, and an alias or a phoneme in IPA")
            _, alphabet, spoken = max(usable, key=lambda reading: reading[0])
            rows.extend(
                (parser.CurrentLineNumber, each, f"/{spoken}/" if alphabet else spoken) for each in graphemes
            )
            graphemes.clear()
            readings.clear()

    def entity(*_: object) -> None:
        raise refuse("entities are refused: write the characters themselves")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(text.lstrip().encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise RomvoxError(f"{name}:{error.lineno}: bad XML: {expat.ErrorString(error.code)}") from None
    return rows[::-1]  # of two lexemes for one word the first wins, and in our lexicons the last
