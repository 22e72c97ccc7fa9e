"""Group lines into passages: stretches of text that no sentence runs out of.

A line break is a space in a hard-wrapped paragraph, but ends the sentence in a heading, a list or a
file of one sentence a line. A line that clearly ends is passed on without waiting for the next.
"""

from collections.abc import Callable, Iterable, Iterator

from romvox.text.reading import compile_once

# Text is wrapped at a width between these. A narrower line, or a wider one, stands alone.
_NARROWEST, _WIDEST = 28, 200
_USUAL_WIDTHS = range(40, 101)
_SETTLED = 3  # closed lines with no wrapped one among them: the file has a sentence a line
_MAX_CHARACTERS = 20_000  # keeps memory flat when no line ever ends a sentence
_CLOSERS = "\"'”“’»)]_*"
_ITEM = r"[-–—―•*#>|]+\s|[—―•]|\(?(?:\d{1,2}(?:\.\d+)*|[a-z])\)\s|\d{1,2}(?:\.\d+)*\.\s"


def passages(
    text: str | Iterable[str], goes_on: Callable[[str], bool], closing: tuple[str, ...]
) -> Iterator[tuple[int, str]]:
    """Yield each passage with its offset.

    `goes_on` says whether a line's last token calls for more. `closing` are the marks that end a sentence.
    """
    held: list[str] = []
    offset = size = closed_lines = 0
    width = 0  # of the widest line known to have been wrapped
    last, unfinished = "", False
    for raw in _lines([text] if isinstance(text, str) else text):
        line = raw.strip()
        if held and _continues(last, line, width, unfinished, closed_lines < _SETTLED):
            width = max(width, len(last))
        elif held:
            yield offset, "".join(held)
            held, offset, size = [], offset + size, 0
        held.append(raw)
        size += len(raw)
        last = line
        token = line[-40:].rpartition(" ")[2]
        is_initial = len(token) == 2 and token.isupper() and 0 < width < len(line) + 12
        unfinished = token.endswith((",", "-", "\xad")) or is_initial or goes_on(token)
        closed = line.rstrip(_CLOSERS).endswith(closing)
        closed_lines += closed
        if size > _MAX_CHARACTERS or (not unfinished and (closed or not _may_be_wrapped(line, width))):
            if line:
                yield offset, "".join(held)
            held, offset, size = [], offset + size, 0
    if held:
        yield offset, "".join(held)


def _may_be_wrapped(line: str, width: int) -> bool:
    return _NARROWEST <= len(line) <= _WIDEST or (0 < width < len(line) + 12 < _WIDEST and " " in line)


def _continues(last: str, line: str, width: int, unfinished: bool, undecided: bool) -> bool:
    if not line or (compile_once(_ITEM).match(line) and not (unfinished and line[0].isdigit())):
        return False
    if unfinished or line.lstrip("\"'„“«(")[:1].islower():
        return True
    # A capital or a digit: the line was wrapped only if the next word would not have fitted.
    needed = len(last) + 1 + len(line.partition(" ")[0])
    if width:
        return needed > width
    is_prose = any(mark in last or mark in line for mark in ".,;!?")
    return undecided and is_prose and len(last) in _USUAL_WIDTHS and needed > len(line)


def _lines(pieces: Iterable[str]) -> Iterator[str]:
    pending: list[str] = []
    for piece in pieces:
        start = 0
        while end := piece.find("\n", start) + 1:
            yield "".join((*pending, piece[start:end]))
            pending, start = [], end
        if start < len(piece):
            pending.append(piece[start:])
    if pending:
        yield "".join(pending)
