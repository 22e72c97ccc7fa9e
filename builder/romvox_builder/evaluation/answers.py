"""The file that a listener saves, from the page of the listening test or of the rhyme test."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from romvox.errors import Report, RomvoxError
from romvox.io.textfile import read_json
from romvox.packs import default_language, load_pack

FORMAT, FORMAT_VERSION = "romvox-listening", 1
MAX_CHARACTERS = 10_000_000

Answer = TypeVar("Answer")


def answers_header(contents: str) -> dict[str, object]:
    """Return what a page copies into the files that it saves. `contents` tells it from any other page."""
    report = hashlib.sha256(contents.encode()).hexdigest()[:16]
    return {"format": FORMAT, "format_version": FORMAT_VERSION, "report": report}


def read_sittings(
    paths: Sequence[str], read_row: Callable[[Any, str], Answer | None], report: Report
) -> list[list[Answer]]:
    """Return each sitting's answers. A sitting that was saved more than once counts once.

    `read_row` is given each row with the code of its language, and returns None for one that is no answer.
    """
    sittings: dict[str, list[Answer]] = {}
    reports = set()
    for path in paths:
        saved, answers = _document(path), []
        for number, row in enumerate(saved["answers"], 1):
            if (answer := read_row(row, saved["language"])) is None:
                raise RomvoxError(f"{path}: answer {number} is not an ABX, a preference or a rhyme answer")
            answers.append(answer)
        if saved["sitting"] in sittings:
            report(f"{path}: the same sitting as an earlier file; only the longer counts")
        sittings[saved["sitting"]] = max(sittings.get(saved["sitting"], []), answers, key=len)
        reports.add(saved["report"])
    if len(reports) > 1:
        report(f"pooling answers to {len(reports)} different reports")
    if not any(sittings.values()):
        raise RomvoxError(f"{', '.join(paths)}: no answers")
    return list(sittings.values())


def _document(path: str) -> dict[str, Any]:
    saved = read_json(path, MAX_CHARACTERS)
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise RomvoxError(f"{path}: not the saved answers of a listening test")
    saved.setdefault("language", default_language())
    fields = {"format_version": int, "report": str, "sitting": str, "language": str, "answers": list}
    for key, kind in fields.items():
        if not isinstance(saved.get(key), kind):
            raise RomvoxError(f"{path}: {key} is missing or of the wrong type")
        if saved["format_version"] > FORMAT_VERSION:
            raise RomvoxError(f"{path}: saved by a newer ROMVOX: upgrade")
    try:
        load_pack(saved["language"])
    except RomvoxError as error:
        raise RomvoxError(f"{path}: {error}") from None
    return saved
