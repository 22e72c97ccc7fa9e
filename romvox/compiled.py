"""Choose between a compiled inner loop and its numpy reference."""

import importlib
from collections.abc import Callable
from typing import TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(module: str, reference: Function) -> Function:
    """Return the function of the same name in the extension `module`, or `reference` if none was built."""
    try:
        extension = importlib.import_module(module)
    except ImportError:
        return reference
    return cast(Function, getattr(extension, reference.__name__))
