"""Write a file whole or not at all."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from romvox_inventory.errors import RomvoxError, os_error

PARTIAL_SUFFIX = ".part"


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
        name = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}{PARTIAL_SUFFIX}")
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


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Replace `path` with `text` in UTF-8."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode())
