"""Read the word lists that sit beside the Romanian rules."""

import re
from pathlib import Path


def read_table(name: str) -> str:
    """Return a list's text without its comments, which start at a semicolon."""
    return re.sub(";.*", "", Path(__file__).with_name(name).read_text(encoding="utf-8"))


def read_rows(name: str) -> list[tuple[str, list[str]]]:
    """Return the rows of a list whose lines read `label: item item ...`."""
    rows = [line.partition(":") for line in read_table(name).splitlines() if line.strip()]
    return [(label.strip(), items.split()) for label, _, items in rows]
