"""Tables of numbers as spreadsheets save them: settings, a header, then rows."""

import os
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping

from romvox.errors import RomvoxError
from romvox.io.tables import Line, parse_table, spreadsheet

TIME = "TIME"  # the column of times, in ms


class Sheet:
    """The lines `text` of the file `name`, read as far as the header. `rows` reads the rest.

    A setting is a line of one of `keys` and a value, and FORMAT may be at most `version`. `if_empty`
    is the message for a file with no header.
    """

    def __init__(
        self, text: Iterable[str], name: str, keys: Collection[str], version: int, if_empty: str
    ) -> None:
        self._lines = parse_table(text, name, spreadsheet, max_lines=sys.maxsize)  # `rows` sets the limit
        self.settings: dict[str, Line] = {}
        for line in self._lines:
            key = line.words[0].upper()
            if key not in keys:
                self.header = line
                return
            if len(line.words) != 2:
                raise line.error(f"expected one value after {key}")
            if key == "FORMAT" and line.number(line.words[1], key, 1) > version:
                raise line.error("this table is from a later release of ROMVOX")
            self.settings[key] = line
        raise RomvoxError(f"{name}: {if_empty}")

    def number(self, key: str, default: float, low: float, high: float) -> float:
        """Return the setting `key`, which must be from `low` to `high`, or `default` if it is not given."""
        line = self.settings.get(key)
        return default if line is None else line.number(line.words[1], key, low, high)

    def check_columns(self, columns: list[str], known: Collection[str], expected: str) -> None:
        """Refuse a column that is repeated or not `known`. `expected` describes a good header."""
        for index, column in enumerate(columns):
            if column not in known:
                raise self.header.error(f"expected {expected}, not {column[:40]!r}")
            if column in columns[:index]:
                raise self.header.error(f"{column} is in the header twice")

    def rows(
        self, limits: Mapping[str, tuple[float, float]], max_rows: int
    ) -> Iterator[tuple[Line, list[float]]]:
        """Yield each row with its numbers. `limits` has the range of each column, in the header's order."""
        count = 0
        for count, line in enumerate(self._lines, 1):
            if len(line.words) != len(limits):
                raise line.error(f"expected {len(limits)} values, as in the header, not {len(line.words)}")
            if count > max_rows:
                raise line.error(f"a table may have at most {max_rows:,} rows")
            cells = zip(line.words, limits, strict=True)
            yield line, [line.number(word, key, *limits[key]) for word, key in cells]
        if not count:
            raise self.header.error("no rows follow the header")


def separator_for(path: str | os.PathLike[str]) -> str:
    """Return what parts the cells of a sheet that is written to `path`: commas in a .csv, or else tabs."""
    return "," if os.fspath(path).lower().endswith(".csv") else "\t"
