"""The output folder: its finished files, the journal that lets a rerun skip them, and the manifest.

A row's files are made under other names. Then its old sound is removed, a line is added to the journal,
and the files are renamed, the sound last. So wherever a run is killed, a sound that exists under its own
name is whole, and is the one that its last line in the journal describes.
"""

# The cost of pathlib shows in rows of a millisecond.
# ruff: noqa: PTH103, PTH105, PTH108, PTH110, PTH116, PTH118, PTH120, PTH123

import contextlib
import json
import os
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from romvox.batch.job import failure
from romvox.batch.rows import Outcome, Row
from romvox.errors import RomvoxError, os_error
from romvox_inventory.atomic import write_text

MANIFEST = "manifest.json"
MANIFEST_START = '{"format": "romvox-batch", "version": 1, "rows": ['
WORK_FOLDER = ".romvox"
JOURNAL = "journal-1"  # the number is the version of its lines: [id, key, sizes, duration_s, warnings]
LOCK_PATIENCE_S = 2.0  # the workers of a killed run need a moment to notice

_encode = json.JSONEncoder(ensure_ascii=False).encode


class OutputFolder:
    """The folder at `path`, in which each row gets a file of each of `extensions`, the sound's first."""

    def __init__(self, path: str, extensions: Sequence[str]) -> None:
        self.path, self.extensions = path, extensions
        self._work = os.path.join(path, WORK_FOLDER)
        self._journal = os.path.join(self._work, JOURNAL)
        self._manifest = Path(path, MANIFEST)

    @contextlib.contextmanager
    def claimed(self) -> Iterator[None]:
        """Make the folder, and keep other batches out of it."""
        with contextlib.ExitStack() as stack:
            try:
                self._check_manifest()
                os.makedirs(self._work, exist_ok=True)
                lock = stack.enter_context(open(os.path.join(self._work, "lock"), "ab"))
            except OSError as error:
                raise os_error(self.path, "write", error) from error
            self._wait_for(lock.fileno())
            stack.callback(self._remove_drafts)
            yield

    def _check_manifest(self) -> None:
        if self._manifest.exists():
            with self._manifest.open("rb") as file:
                if b'"romvox-batch"' not in file.read(len(MANIFEST_START)):
                    raise RomvoxError(f"{self._manifest}: not from a batch, and would be overwritten")

    def _wait_for(self, lock: int) -> None:
        deadline = time.monotonic() + LOCK_PATIENCE_S
        while time.monotonic() < deadline:
            try:
                _lock(lock)
            except (BlockingIOError, PermissionError):  # Windows raises the second
                time.sleep(0.02)
                continue
            except OSError:
                pass  # some network file systems have no locks
            return
        raise RomvoxError(f"{self.path}: another batch is writing to this folder")

    def _remove_drafts(self) -> None:
        for draft in Path(self._work).glob("draft-*"):
            draft.unlink(missing_ok=True)

    def folds_case(self) -> bool:
        """Whether two names that differ only in case are one file here."""
        return os.path.exists(os.path.join(self.path, WORK_FOLDER.upper()))

    def resume(self, rows: Sequence[Row], keys: Sequence[str]) -> dict[int, Outcome]:
        """Return the outcome of each row whose files are already as they should be, by index."""
        self._manifest.unlink(missing_ok=True)  # it is there only when a run has ended
        entries = self._read_journal()
        if not entries:
            return {}
        finished = {}
        for index, (row, key) in enumerate(zip(rows, keys, strict=True)):
            if not row.error and row.id in entries:
                old_key, sizes, outcome = entries[row.id]
                with contextlib.suppress(OSError, UnicodeError):
                    if old_key == key and sizes == [os.stat(path).st_size for path in self._files(row)]:
                        finished[index] = outcome
        return finished

    def _read_journal(self) -> dict[str, tuple[str, list[int], Outcome]]:
        """Return each id's last entry, and drop from the file those that are outdated or cut short."""
        try:
            lines = Path(self._journal).read_text("ascii", "replace").splitlines(keepends=True)
        except FileNotFoundError:
            return {}
        entries, kept = {}, {}
        for line in lines:
            with contextlib.suppress(ValueError, TypeError):
                identifier, key, sizes, duration_s, warnings = json.loads(line)
                entries[identifier] = key, sizes, Outcome(duration_s, tuple(warnings))
                kept[identifier] = line.rstrip("\n") + "\n"
        if list(kept.values()) != lines:
            write_text(self._journal, "".join(kept.values()))
        return entries

    def _files(self, row: Row) -> list[str]:
        return [f"{self.path}{os.sep}{row.stem}{extension}" for extension in self.extensions]

    def drafts(self) -> list[str]:
        """Return where this process is to make a row's files."""
        stem = f"{self._work}{os.sep}draft-{os.getpid()}"
        return [f"{stem}.part", *(stem + extension for extension in self.extensions[1:])]

    def publish(self, row: Row, key: str, outcome: Outcome) -> Outcome:
        """Give this process's drafts the row's names, unless it failed."""
        if outcome.error:
            return outcome
        drafts, files = self.drafts(), self._files(row)
        try:
            if "/" in row.stem and (cause := self._make_subfolder(os.path.dirname(files[0]))):
                return Outcome(error=cause)
            sizes = [os.stat(draft).st_size for draft in drafts]
            with contextlib.suppress(FileNotFoundError):
                os.unlink(files[0])
            with open(self._journal, "ab", buffering=0) as journal:
                journal.write(json.dumps([row.id, key, sizes, *outcome[:2]]).encode() + b"\n")
            for draft, file in zip(reversed(drafts), reversed(files), strict=True):
                os.replace(draft, file)
        except OSError as error:
            return failure(error)
        except UnicodeError:
            return Outcome(error="this locale cannot spell the id in a file name; use a UTF-8 one")
        return outcome

    def _make_subfolder(self, folder: str) -> str | None:
        """Make the folder that an id names, or return why not."""
        root, real = Path(os.path.realpath(self.path)), Path(os.path.realpath(folder))
        if not real.is_relative_to(root):
            return "the id leads out of the folder, through a link"
        if real != root and real.relative_to(root).parts[0].casefold() == MANIFEST:
            return "the id is already used by the manifest"
        os.makedirs(folder, exist_ok=True)
        return None

    def write_manifest(self, rows: Sequence[Row], outcomes: Sequence[Outcome]) -> None:
        """List every row with what became of it. This marks the end of a run."""
        entries = [
            {
                "id": row.id,
                "file": None if outcome.error else row.stem + self.extensions[0],
                "duration_s": outcome.duration_s,
                "error": outcome.error,
                "warnings": outcome.warnings,
                "origin": row.origin,
            }
            for row, outcome in zip(rows, outcomes, strict=True)
        ]
        # One call is much quicker than one a row. Inside a string, these quotes would be escaped.
        body = _encode(entries)[1:-1].replace('}, {"id": ', '},\n{"id": ')
        write_text(
            self._manifest, f"{MANIFEST_START}\n{body}\n]}}\n".encode(errors="backslashreplace").decode()
        )


def _lock(file: int) -> None:
    """Lock a file until it is closed, or raise at once if another process has."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
