"""The Romanian word lists, by name."""

from pathlib import Path

from romvox.text import tables

FOLDER = Path(__file__).parent


def read_table(name: str) -> str:
    return tables.read_list(FOLDER / name)


def read_rows(name: str) -> dict[str, list[str]]:
    return tables.read_rows(FOLDER / name)
