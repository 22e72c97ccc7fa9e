"""Read the word lists that sit beside a language's rules."""

import re
from pathlib import Path


def read_list(path: Path) -> str:
    """Return a list's text without its comments, which start at a semicolon."""
    return re.sub(";.*", "", path.read_text(encoding="utf-8"))


def read_rows(path: Path) -> dict[str, list[str]]:
    """Return the items of a list whose lines read `label: item item ...`. A label may repeat."""
    rows: dict[str, list[str]] = {}
    for line in read_list(path).splitlines():
        label, _, items = line.partition(":")
        if items:
            rows.setdefault(label.strip(), []).extend(items.split())
    return rows
