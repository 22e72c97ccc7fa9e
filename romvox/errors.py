"""How problems reach the caller: an error stops the work, a report does not."""

import importlib
import warnings
from collections.abc import Callable, Collection
from types import ModuleType

from romvox_inventory.errors import RomvoxError, os_error

__all__ = [
    "Report",
    "RomvoxError",
    "RomvoxWarning",
    "check_choice",
    "check_range",
    "import_extra",
    "os_error",
    "warn",
]

Report = Callable[[str], None]


class RomvoxWarning(UserWarning):
    """Part of the input was skipped or guessed at, and the work went on."""


def warn(message: str) -> None:
    """The default `Report`. The command line prints these as single lines."""
    warnings.warn(message, RomvoxWarning, stacklevel=2)


def check_range(name: str, value: float, low: float, high: float) -> None:
    """Refuse a value outside `low` to `high`, or one that is not a number."""
    if not low <= value <= high:
        raise RomvoxError(f"{name} must be from {low:g} to {high:g}, not {value:g}")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not among `choices`."""
    if value not in choices:
        raise RomvoxError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise RomvoxError(f"this needs {module}: in the checkout, run pip install '.[{extra}]'") from error
