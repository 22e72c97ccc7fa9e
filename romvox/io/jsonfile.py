"""Read a JSON file that a person may have edited."""

import json
import os
from collections.abc import Callable
from typing import Any

from romvox.errors import RomvoxError
from romvox.io.textfile import read_text


def read_json(
    path: str | os.PathLike[str], max_characters: int, parse_int: Callable[[str], Any] = int
) -> Any:
    """Return the file's value, whatever its encoding."""
    text = read_text(path)
    if len(text) > max_characters:
        raise RomvoxError(f"{path}: over the limit of {max_characters:,} characters")
    try:
        return json.loads(text, parse_int=parse_int)
    except (ValueError, RecursionError) as error:
        raise RomvoxError(f"{path}:{getattr(error, 'lineno', 1)}: not valid JSON") from error
