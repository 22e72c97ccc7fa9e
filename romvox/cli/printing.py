"""Print reports that quote other people's text."""

import sys
from collections.abc import Iterable

from romvox.cli import one_line


def print_lines(lines: Iterable[str]) -> None:
    """Write UTF-8 whatever the locale, since phones are IPA, and let no line drive the terminal."""
    sys.stdout.buffer.write("".join(f"{one_line(line)}\n" for line in lines).encode())
    sys.stdout.flush()
