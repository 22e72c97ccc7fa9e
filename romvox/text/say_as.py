"""The kinds of SSML's say-as that are fields of digits, which every language takes apart alike."""

import re
from collections.abc import Callable
from typing import NamedTuple

from romvox.text.digits import date_fields

LONGEST_TEXT = 40  # characters of a number, a date or a time


class FieldSayers(NamedTuple):
    """A language's words for each kind."""

    telephone: Callable[[str], str]
    date: Callable[[int | None, int | None, int | None], str]  # day, month, year
    clock: Callable[..., str]  # hours, and any minutes and seconds
    duration: Callable[[int, int, int], str] | None = None

    def say(self, text: str, kind: str, format: str | None) -> str | None:
        """Return None for another kind, or for text that does not fit its kind."""
        fields = re.findall("[0-9]+", text)
        if not fields or re.search(r"[^0-9 .,:/()+-]", text):
            return None
        if kind in ("telephone", "digits"):
            return self.telephone(text)
        if len(text) > LONGEST_TEXT:
            return None
        numbers = [int(field) for field in fields]
        if kind == "date" and (day := date_fields(fields, format)):
            return self.date(*day)
        if kind == "time" and len(numbers) <= 3 and numbers[0] <= 24 and max(numbers) < 60:
            return self.clock(*numbers)
        if kind == "duration" and self.duration and len(numbers) in (2, 3) and max(numbers) < 1000:
            return self.duration(*([*numbers, 0] if format == "hm" else [0, *numbers][-3:])[:3])
        return None


def kind_of(interpret_as: str, format: str | None) -> str:
    """Older markup names the kind of a "number" in its format."""
    return (
        format if interpret_as == "number" and format in ("ordinal", "telephone", "digits") else interpret_as
    )
