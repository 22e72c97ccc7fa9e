"""What a user can choose about a build."""

from dataclasses import dataclass

from romvox.errors import check_range
from romvox_builder.analysis.decompose import DEFAULT_SETTINGS, DecompositionSettings
from romvox_inventory import schema

USUAL_SAMPLE_RATE = 22_050


@dataclass(frozen=True, slots=True, kw_only=True)
class BuildSettings:
    sample_rate: int | None = None  # by default 22,050 Hz, or the recordings' own if that is lower
    max_size_mb: float = 39.0  # of the voice file; the most useful candidates are kept
    max_candidates: int = 40  # of one diphone
    denoise: bool = True
    realign: bool = False  # take only the order of phones from label files, not their times
    decomposition: DecompositionSettings = DEFAULT_SETTINGS

    def __post_init__(self) -> None:
        if self.sample_rate is not None:
            check_range("the sample rate", self.sample_rate, schema.MIN_SAMPLE_RATE, 48_000)
        check_range("the voice's size in MB", self.max_size_mb, 0.1, 2000)
        check_range("the number of candidates", self.max_candidates, 1, 10_000)
