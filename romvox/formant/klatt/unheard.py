"""Find the parameters that frames set to no purpose, since the synthesiser's layout leaves them out."""

from collections.abc import Iterable, Iterator

from romvox.dsp.arrays import Floats
from romvox.formant.klatt.frames import DEFAULTS, ROWS, Frames, span

# The parallel branch has no zeros, no fifth or sixth formant, and one tracheal pole.
CASCADE_ONLY = (
    *("B5", "B6", "DF1", "DB1", "FNZ", "BNZ", "FTZ", "BTZ"),
    *("FTP2", "BTP2", "FTZ2", "BTZ2", "FTP3", "BTP3", "FTZ3", "BTZ3"),
)
# A resonator of the parallel branch is silent until it is given a level.
SHAPED_BY_LEVEL = {"ANV": ("FNP", "BNP"), "ATV": ("FTP", "BTP")}


def unheard_parameters(frames: Frames, highest: Floats, source: str) -> Iterator[str]:
    """Yield a warning for each group of parameters that depart from their defaults but cannot be heard.

    `highest` is each parameter's highest value, and `source` is the shape of the glottal pulse.
    """
    if source != "lf" and _changed(frames, ["SQ"]):
        yield f"SQ has no effect: it shapes only the lf source, and this is {source}"
    if not highest[span("ANV", "ATV")].any():
        return
    if names := _changed(frames, CASCADE_ONLY):
        yield f"no effect from {names}: ANV, A1V to A4V or ATV puts voicing in the parallel branch"
    for level, shape in SHAPED_BY_LEVEL.items():
        if not highest[ROWS[level]] and (names := _changed(frames, shape)):
            yield f"no effect from {names}: voicing is in the parallel branch, and {level} is 0"
    if highest[ROWS["A4V"]] and not highest[ROWS["F4"]]:
        yield "A4V has no effect: F4 is left out"


def _changed(frames: Frames, names: Iterable[str]) -> str:
    return ", ".join([name for name in names if (frames[name] != DEFAULTS[ROWS[name]]).any()])
