"""Write a file whole or not at all, and clear away what a killed process left half written.

A temporary file's name holds its machine and its process, so that a later run can tell if it is in use.
"""

import contextlib
import functools
import os
import re
import sys
import time
import zlib
from collections.abc import Iterator
from pathlib import Path

from romvox_inventory.errors import RomvoxError, os_error

PARTIAL_SUFFIX = ".part"
SCRATCH_PREFIX = "romvox-"
ABANDONED_S = 24 * 3600  # a temporary file this old is nobody's, whatever machine made it
_OWNER = r"([0-9a-f]{8})-([0-9]{1,9})-"
_PARTIAL, _SCRATCH = rf"\..+\.(?:{_OWNER})?[0-9a-f]{{12}}\{PARTIAL_SUFFIX}", rf"{SCRATCH_PREFIX}{_OWNER}\w+"


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an empty temporary file that takes the place of `path` if the block succeeds.

    A link is followed. A device or a pipe is yielded itself, since renaming would destroy it.
    """
    temporary = None
    try:
        if Path(path).is_dir():
            raise RomvoxError(f"{path}: cannot write: it is a folder")
        if Path(path).exists() and not Path(path).is_file():
            yield Path(path)
            return
        target = Path(os.path.realpath(path))
        clear_leftovers(target.parent)
        name = target.with_name(f".{target.name[:40]}.{_owner()}{os.urandom(6).hex()}{PARTIAL_SUFFIX}")
        name.touch(exist_ok=False)
        temporary = name
        yield temporary
        temporary.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise os_error(path, "write", error) from error
    finally:
        if temporary is not None:
            temporary.unlink(missing_ok=True)


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a temporary folder. If this process is killed, the next to ask for one removes it."""
    import tempfile

    clear_leftovers(Path(tempfile.gettempdir()))
    with tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX + _owner()) as folder:
        yield Path(folder)


@functools.lru_cache(maxsize=256)
def clear_leftovers(folder: Path) -> None:
    """Remove the temporary files and folders of processes that have gone. Each folder is looked at once."""
    with contextlib.suppress(OSError):
        for name in os.listdir(folder):  # noqa: PTH208 (a folder may hold a million files)
            is_scratch = name.startswith(SCRATCH_PREFIX)
            found = (is_scratch or name.endswith(PARTIAL_SUFFIX)) and re.fullmatch(
                _SCRATCH if is_scratch else _PARTIAL, name
            )
            if found and _is_abandoned(folder / name, found[1], found[2]):
                import shutil

                with contextlib.suppress(OSError):
                    (shutil.rmtree if is_scratch else os.unlink)(folder / name)


def _machine() -> str:
    name = os.environ.get("COMPUTERNAME", "") if sys.platform == "win32" else os.uname().nodename
    return f"{zlib.crc32(os.fsencode(name)):08x}"


def _owner() -> str:
    return f"{_machine()}-{os.getpid()}-"


def _is_abandoned(path: Path, machine: str | None, process: str | None) -> bool:
    try:
        if machine != _machine() or not process or sys.platform == "win32":  # where the signal would kill
            return time.time() - path.lstat().st_mtime > ABANDONED_S
        os.kill(int(process), 0)
    except ProcessLookupError:
        return True
    except OSError:
        pass
    return False


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Replace `path` with `text` in UTF-8."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode())
