"""What a formant engine asks of a controller, and what any controller can use."""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import Protocol

from romvox.errors import RomvoxError
from romvox.formant.klatt.frames import STEP_S, Frames
from romvox.utterance import Utterance


@dataclass(frozen=True, slots=True)
class Firing:
    """A rule that shaped one phone."""

    phone: int  # index into the utterance's phones
    kind: str  # "coarticulation", "fuzzy", or "transition" and "concatenation" (into this phone)
    text: str  # the rule as written; for a fuzzy system, its inputs, true rules and result
    origin: str = ""  # LANGUAGE/FILE:LINE


@dataclass(frozen=True, slots=True)
class Segment:
    """A phone or one of its phases, as it lies in the frames."""

    phone: int  # index into the utterance's phones
    label: str  # such as "a", "t.burst" or "r~trill.tap"
    start_s: float
    end_s: float


@dataclass(frozen=True, slots=True)
class Explanation:
    frames: Frames
    segments: tuple[Segment, ...]
    firings: tuple[Firing, ...]


class Controller(Protocol):
    """Turns utterances into the frames of a man's plain voice. Voice quality is added afterwards."""

    @property
    def phones(self) -> frozenset[str]: ...

    def frames(self, utterance: Utterance) -> Frames:
        """Return new frames that cover the utterance. F0 is left to the engine."""
        ...

    def explain(self, utterance: Utterance) -> Explanation:
        """Return the same frames, with the reasons for them."""
        ...


def phone_edges(utterance: Utterance) -> list[int]:
    """Return the frame at which each phone starts, and last the number of frames."""
    steps = [phone.duration_s / STEP_S for phone in utterance.phones]
    total = sum(steps)
    if not (math.isfinite(total) and min(steps, default=0) >= 0):
        raise RomvoxError("every phone needs a duration of 0 s or more")
    edges = list(map(round, accumulate(steps, initial=0.0)))
    edges[-1] = max(1, math.ceil(total - 1e-6))
    return edges
