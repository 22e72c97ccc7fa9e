"""Read the word lists that sit beside the Romanian rules."""

import re
from pathlib import Path


def read_table(name: str) -> str:
    """Return a list's text without its comments, which start at a semicolon."""
    return re.sub(";.*", "", Path(__file__).with_name(name).read_text(encoding="utf-8"))


def read_rows(name: str) -> dict[str, list[str]]:
    """Return the items of a list whose lines read `label: item item ...`. A label may repeat."""
    rows: dict[str, list[str]] = {}
    for line in read_table(name).splitlines():
        label, _, items = line.partition(":")
        if items:
            rows.setdefault(label.strip(), []).extend(items.split())
    return rows
