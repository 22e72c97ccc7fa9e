"""What a formant engine asks of a controller, and what any controller can use."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import PurePath
from typing import Protocol

from romvox.engine import Cues, Performance
from romvox.errors import RomvoxError
from romvox.formant.klatt.frames import STEP_S, Frames
from romvox.formant.tables import SUBFOLDER
from romvox.io.tables import Line
from romvox.phones import SOUNDS, sound_of
from romvox.utterance import Utterance

MAX_TIMED = 0.7  # of a brief phone: its timed phases are shortened to leave the others the rest
OFFGLIDE_SHARE = 0.4  # of a diphthong, for its second vowel
CACHED_CONTEXTS = 20_000  # more would save little time, and hold more memory


@dataclass(frozen=True, slots=True)
class FiredRule:
    """A rule that shaped one phone."""

    phone: int  # index into the utterance's phones
    kind: (
        str  # "coarticulation", "fuzzy", "features", "segment", or "transition" and "concatenation" (into it)
    )
    text: str  # the rule as written; for a fuzzy system, its inputs, true rules and result
    origin: str = ""  # LANGUAGE/FILE:LINE


@dataclass(frozen=True, slots=True)
class PhaseSpan:
    """A phone or one of its phases, as it lies in the frames."""

    phone: int  # index into the utterance's phones
    label: str  # such as "a", "t.burst" or "r~trill.tap"
    start_s: float
    end_s: float


@dataclass(frozen=True, slots=True)
class FrameExplanation:
    """An utterance's frames, where each phase of each phone lies in them, and the rules that fired."""

    frames: Frames
    segments: tuple[PhaseSpan, ...]
    firings: tuple[FiredRule, ...]


class Controller(Protocol):
    """Turns utterances into the frames of a man's plain voice. Voice quality is added afterwards."""

    @property
    def phones(self) -> frozenset[str]:
        """The symbols that an utterance may hold."""
        ...

    @property
    def performer(self) -> Callable[[Cues], Performance] | None:
        """The speaker's `performer`, if the controller has durations of its own."""
        ...

    def frames(self, utterance: Utterance) -> Frames:
        """Return new frames that cover the utterance. F0 is left to the engine."""
        ...

    def explain(self, utterance: Utterance) -> FrameExplanation:
        """Return the same frames, with the reasons for them."""
        ...


def on_chart(utterance: Utterance) -> tuple[Utterance, Sequence[int]]:
    """Return `utterance` in the plain symbols of the IPA chart, and the phone that each of those is from.

    A diphthong becomes its two vowels, and any other phone loses its diacritics.
    """
    if all(phone.symbol in SOUNDS for phone in utterance.phones):
        return utterance, range(len(utterance.phones))
    phones, owners = [], []
    for index, phone in enumerate(utterance.phones):
        first, *rest = (sound.parts if (sound := sound_of(phone.symbol)) else ()) or (phone.symbol,)
        second_s = phone.duration_s * OFFGLIDE_SHARE * len(rest)
        phones.append(replace(phone, symbol=first, duration_s=phone.duration_s - second_s))
        phones += [replace(phone, symbol=symbol, duration_s=second_s, stressed=False) for symbol in rest]
        owners += [index] * (1 + len(rest))
    return replace(utterance, phones=tuple(phones)), owners


def phone_edges(utterance: Utterance) -> list[int]:
    """Return the frame at which each phone starts, and last the number of frames."""
    steps = [phone.duration_s / STEP_S for phone in utterance.phones]
    total = sum(steps)
    if not (math.isfinite(total) and min(steps, default=0) >= 0):
        raise RomvoxError("every phone needs a duration of 0 s or more")
    edges = list(map(round, accumulate(steps, initial=0.0)))
    edges[-1] = max(1, math.ceil(total - 1e-6))
    return edges


@lru_cache(CACHED_CONTEXTS)
def phase_lengths(ms: tuple[float, ...], frames: int) -> tuple[int, ...]:
    """Return how many of a phone's `frames` each of its phases gets, given their lengths in `ms`.

    Phases of 0 ms share what the others leave. If there are none, all share the phone in proportion.
    """
    timed, free = sum(ms) / 1000 / STEP_S, ms.count(0)
    taken = min(timed, MAX_TIMED * frames) if free else frames
    lengths = [taken * part / sum(ms) if part else (frames - taken) / free for part in ms]
    ends = [int(end + 0.4999) for end in accumulate(lengths, initial=0.0)]
    return tuple(end - start for start, end in pairwise(ends))


def fired_rule(phone: int, kind: str, line: Line) -> FiredRule:
    """Return the record that a table's `line` shaped the phone at the index `phone`."""
    path = PurePath(line.origin)
    language = path.parent.parent if path.parent.name == SUBFOLDER else path.parent
    return FiredRule(phone, kind, " ".join(line.words), f"{language.name}/{path.name}")
