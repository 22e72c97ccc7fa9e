"""Choose between a compiled inner loop and its numpy reference.

Each `_name.pyx` repeats, in Cython, some functions of the module beside it. An install with no C
compiler builds none of them, and runs on the references, which are 10 to 40 times slower.
"""

import functools
import importlib
import os
import sys
from collections.abc import Callable
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., object])

PACKAGES = ("romvox", "romvox_builder")
UNCOMPILED = (
    "the inner loops of this install are not compiled, so it runs 10 to 40 times slower: "
    "install a C compiler and Python's headers, then install ROMVOX again"
)


def compiled(module: str, reference: Function) -> Function:
    """Return the function of the same name in the extension `module`, or `reference` if none was built."""
    try:
        extension = importlib.import_module(module)
    except ImportError:
        _tell_first_run()
        return reference
    return cast(Function, getattr(extension, reference.__name__))


@functools.cache
def _tell_first_run() -> None:
    """Say that this install is slow, unless an empty file in the cache folder shows that it has been said."""
    import zlib

    from romvox.folders import cache_folder
    from romvox_inventory.version import VERSION

    marker = cache_folder() / f"uncompiled-{VERSION}-{zlib.crc32(os.fsencode(__file__)):08x}"
    try:
        marker.parent.mkdir(parents=True, exist_ok=True)
        marker.touch(exist_ok=False)
    except OSError:
        if os.path.exists(marker):  # noqa: PTH110 (it raises nothing, where the folder cannot be read)
            return
    # Not a Python warning, which a program may have turned into an error.
    if sys.stderr is not None:
        print(f"romvox: warning: {UNCOMPILED}", file=sys.stderr)


def missing_extensions() -> list[str]:
    """Return the sorted module names of the `.pyx` files that were not built, or that will not load.

    No module is run, so this takes a few milliseconds and does not import numpy.
    """
    missing = []
    for package in PACKAGES:
        spec = find_spec(package)
        for root in (spec and spec.submodule_search_locations) or ():
            for folder, subfolders, files in os.walk(root):
                subfolders[:] = [name for name in subfolders if name != "__pycache__"]
                prefix = package + folder.removeprefix(root).replace(os.sep, ".")
                names = [f"{prefix}.{file.removesuffix('.pyx')}" for file in files if file.endswith(".pyx")]
                missing += [name for name in names if not _loads(name, folder)]
    return sorted(missing)


def _loads(module: str, folder: str) -> bool:
    spec = PathFinder.find_spec(module, [folder])
    if spec is None:
        return False
    try:
        module_from_spec(spec)  # links the library, and stops short of running the module's body
    except ImportError:
        return False
    return True
