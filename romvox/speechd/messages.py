"""Turn Speech Dispatcher's text, characters and keys into SSML."""

import functools
import html
import re
import unicodedata
from collections.abc import Mapping

from romvox.io.tables import read_layers, tabbed
from romvox.packs import Pack, pack_or_common
from romvox.speechd.numbers import rejoined

# The signs that each mode speaks by name, as regular expressions. A hyphen inside a word is spelling.
_SOME = r"#*/\\^_`|~"
_MOST = _SOME + r"""()\[\]{}"„“”«»;:•–—"""
_OUTSIDE_NUMBERS = r"(?!(?<=\d)[.,:]\d|(?<!\w)-\d)"
PUNCTUATION = {
    "some": re.compile(f"([{_SOME}])"),
    "most": re.compile(f"{_OUTSIDE_NUMBERS}([{_MOST}])"),
    "all": re.compile(rf"""{_OUTSIDE_NUMBERS}([{_MOST}.,!?…]|(?<!\w)['’-]|['’-](?!\w))"""),
}
_IN_AN_AMOUNT = re.compile(r"\d ?(?:de )?[^\s\d/]{0,6}/(?=\w)")  # the slash of 1/2 or 5 lei/kg
_PAUSING = ".,;:!?…"  # these still shape the phrase after their names are said
_TAG = re.compile(r"(<[A-Za-z/?!][^<>]*>)")
_VERBATIM = re.compile(r"<(/?)(?:say-as|sub|phoneme)\b[^<>]*(?<!/)>")
_MARK = re.compile(r"""<mark\s+name\s*=\s*(?:"[^"&]*"|'[^'&]*')\s*/>""")
_KEY_CHARACTERS = {"space": " ", "underscore": "_", "double-quote": '"'}

Modes = Mapping[str, str]  # the client's settings, under Speech Dispatcher's names


def message_ssml(kind: str, message: str, modes: Modes, language: str) -> str:
    """Return a document for a SPEAK, CHAR, KEY or SOUND_ICON message."""
    if kind == "SPEAK":
        return _text(message, modes, language)
    names = [message] if kind != "KEY" or len(message) == 1 else message.split("_")
    return f"<speak>{' '.join(_key(name, modes, language) for name in names)}</speak>"


def ends_with_pause(message: str) -> bool:
    """Tell whether a message ends a sentence, or has a break after its last word."""
    pieces = _TAG.split(message[-2000:])
    last = max((index for index in range(0, len(pieces), 2) if pieces[index].strip()), default=0)
    text = html.unescape("".join(pieces[::2])).rstrip("\"'”»)] \n")
    return (len(text.strip()) > 1 and text[-1] in ".!?…") or any(
        tag.startswith("<break") for tag in pieces[last + 1 :: 2]
    )


def without_markup(message: str) -> str:
    """Keep only the text and plain marks of a message whose markup cannot be read."""
    pieces = _TAG.split(message)
    pieces[1::2] = [tag if _MARK.fullmatch(tag) else " " for tag in pieces[1::2]]
    return f"<speak>{''.join(pieces)}</speak>"


def _text(message: str, modes: Modes, language: str) -> str:
    pieces = _TAG.split(message)
    texts = [html.unescape(piece) for piece in pieces[::2]]
    lone = len(unicodedata.normalize("NFC", "".join(texts).strip())) == 1
    signs = PUNCTUATION.get(modes.get("punctuation_mode", ""))
    depth = 0
    for index, text in enumerate(texts):
        if index and (tag := _VERBATIM.fullmatch(pieces[2 * index - 1])):
            depth += -1 if tag[1] else 1
        if depth or not text.strip():
            spoken = _escaped(text)
        elif lone or modes.get("spelling_mode") == "on":
            letters = unicodedata.normalize("NFC", text.strip())
            spoken = " ".join(_character(letter, modes, language) for letter in letters)
        else:
            spoken = _with_signs_named(rejoined(text), signs)
        pieces[2 * index] = spoken
    return "".join(pieces)


def _with_signs_named(text: str, signs: re.Pattern[str] | None) -> str:
    kept = {found.end() for found in _IN_AN_AMOUNT.finditer(text)}
    parts, done = [], 0
    for found in signs.finditer(text) if signs else ():
        if found.end() not in kept:
            pause = found[0] if found[0] in _PAUSING else ""
            parts += [_escaped(text[done : found.start()]), f" {_spelled(found[0])}{pause} "]
            done = found.end()
    return "".join(parts) + _escaped(text[done:])


def _key(name: str, modes: Modes, language: str) -> str:
    names = _key_names(language)
    name = _KEY_CHARACTERS.get(name, unicodedata.normalize("NFC", name))
    if len(name) == 1:
        return _character(name, modes, language)
    if name.startswith("kp-"):
        return f"{names.get('kp', '')} {_key(name.removeprefix('kp-').replace('kp-', ''), modes, language)}"
    if re.fullmatch(r"f[0-9]{1,2}", name):
        return f"{_spelled('f')} {name[1:]}"
    return _escaped(names.get(name, name))


def _character(character: str, modes: Modes, language: str) -> str:
    if character.isupper() and modes.get("cap_let_recogn", "none") != "none":
        return f"{_key_names(language).get('capital', '')} {_spelled(character)}"
    return _spelled(character)


def _spelled(character: str) -> str:
    return f'<say-as interpret-as="characters">{_escaped("␣" if character.isspace() else character)}</say-as>'


def _escaped(text: str) -> str:
    """Terminals hand screen readers control characters, which XML forbids."""
    return re.sub("[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", html.escape(text, quote=False))


def _key_names(language: str) -> dict[str, str]:
    return _read_key_names(pack_or_common(language))


@functools.lru_cache(maxsize=16)
def _read_key_names(pack: Pack) -> dict[str, str]:
    """Return what is said for each key. One that the language does not list is said by its English name."""
    lines = read_layers(pack, "keys.tsv", tabbed)
    return {line.words[0]: line.words[-1] for line in lines}
