"""Tables as spreadsheets save them: settings, a header, then rows of numbers."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from romvox.errors import RomvoxError
from romvox.formant.rules.lines import Line

TIME = "TIME"
# A spreadsheet's #N/A or #DIV/0! is a cell to refuse. As a comment it could hide a whole row.
_COMMENT = re.compile(r"#(?!N/A|[A-Z][A-Z/0]+[!?]).*")


def split_cells(text: Iterable[str], name: str) -> Iterator[Line]:
    """Part cells at tabs or semicolons, which allow decimal commas, or else at commas or spaces."""
    for number, line in enumerate(text, 1):
        line = _COMMENT.sub("", line).strip()
        if "\t" in line or ";" in line:
            cells = re.split(r"[\t;]", line.replace(",", "."))
        else:
            cells = line.split(",") if "," in line else line.replace("=", " ").split()
        cells = [cell.strip().strip('"').strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not line.startswith("sep="):
            yield Line(f"{name}:{number}", cells)


def read_settings(
    lines: Iterator[Line], keys: Collection[str], version: int, if_empty: str
) -> tuple[dict[str, Line], Line]:
    """Return the line of each setting that is given, and the header. FORMAT may be at most `version`."""
    given: dict[str, Line] = {}
    for line in lines:
        key = line.words[0].upper()
        if key not in keys:
            return given, line
        if len(line.words) != 2:
            raise line.error(f"expected one value after {key}")
        if key == "FORMAT" and line.number(line.words[1], key, 1) > version:
            raise line.error("this table is from a later release of ROMVOX")
        given[key] = line
    raise RomvoxError(if_empty)


def setting(given: Mapping[str, Line], key: str, default: float, low: float, high: float) -> float:
    return given[key].number(given[key].words[1], key, low, high) if key in given else default


def check_columns(header: Line, columns: list[str], known: Collection[str], expected: str) -> None:
    for index, column in enumerate(columns):
        if column not in known:
            raise header.error(f"expected {expected}, not {column[:40]!r}")
        if column in columns[:index]:
            raise header.error(f"{column} is in the header twice")


def read_rows(
    header: Line, lines: Iterable[Line], limits: Mapping[str, tuple[float, float]], most: int
) -> Iterator[tuple[Line, list[float]]]:
    """Yield each row with its numbers. `limits` has the range of each column, in the header's order."""
    count = 0
    for count, line in enumerate(lines, 1):
        if len(line.words) != len(limits):
            raise line.error(f"expected {len(limits)} values, as in the header, not {len(line.words)}")
        if count > most:
            raise line.error(f"a table may have at most {most:,} rows")
        yield (
            line,
            [line.number(word, key, *limits[key]) for word, key in zip(line.words, limits, strict=True)],
        )
    if not count:
        raise header.error("no rows follow the header")
