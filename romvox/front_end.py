"""A front end as data: a dictionary, the letter-to-sound rules learned from it, and a language's tables.

A voice may carry one, and a language's folder may hold one as `dictionary.npz`. docs/voice-format.md
describes the arrays. They are untrusted, and `romvox.text.dictionary` checks what it uses as it goes.
"""

import json
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from romvox.errors import RomvoxError

if TYPE_CHECKING:
    from numpy.typing import NDArray

DICTIONARY_FILE = "dictionary.npz"
FORMAT = 1
MAX_ABOUT_BYTES = 4 << 20


class About(NamedTuple):
    """The small part of a front end, which is stored as JSON."""

    symbols: list[str]  # the phones by their number, a stressed vowel with ˈ before it
    graphones: list[str]  # each a letter, and then the codes of its phones as in `words`
    orders: list[int]  # how many n-grams there are of each length
    marks_stress: bool  # whether the rules give every word its stress
    stress: dict[str, int]  # which vowel a word stresses otherwise, by its last letter; "" is any other
    settings: dict[str, str]  # some keys of `language.toml`
    tables: dict[str, str]  # the text of some files of a language's folder


_ITEM_TYPES = str, str, int, bool, int, str, str


class FrontEnd:
    """The `arrays` of one front end, which messages say are from `origin`. It equals only itself."""

    def __init__(self, arrays: Mapping[str, "NDArray[Any]"], origin: str) -> None:
        self.arrays, self.origin = arrays, origin

    @cached_property
    def about(self) -> About:
        try:
            if len(self.arrays["about"]) > MAX_ABOUT_BYTES:
                raise ValueError
            stored = json.loads(self.arrays["about"].tobytes())
            if stored["format"] != FORMAT:
                raise RomvoxError(f"{self.origin}: its dictionary is of a later format: upgrade ROMVOX")
            about = About(*(stored[name] for name in About._fields))
        except RomvoxError:
            raise
        except (ValueError, KeyError, TypeError, RecursionError):
            raise self.damaged("its description cannot be read") from None
        for value, kind, item in zip(about, (list,) * 3 + (bool,) + (dict,) * 3, _ITEM_TYPES, strict=True):
            items = (
                value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
            )
            if type(value) is not kind or any(type(each) is not item for each in items):
                raise self.damaged("its description holds a value of the wrong type")
        return about

    def with_about(self, about: About) -> "FrontEnd":
        """Return a copy that has another description."""
        import numpy as np

        stored = json.dumps({"format": FORMAT, **about._asdict()}, ensure_ascii=False, sort_keys=True)
        return FrontEnd({**self.arrays, "about": np.frombuffer(stored.encode(), np.uint8)}, self.origin)

    def damaged(self, cause: str) -> RomvoxError:
        """Return the error to raise about these arrays."""
        return RomvoxError(f"{self.origin}: not a valid dictionary: {cause}")
