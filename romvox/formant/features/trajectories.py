"""Feature trajectories: what `romvox invert` finds, as a table that can be edited and spoken again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from romvox.dsp.arrays import Doubles, Floats
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.mapping import FeatureMapping, plain_quality, to_frames
from romvox.formant.features.tables import AT_REST, FEATURES, VOICED
from romvox.formant.klatt.frames import PARAMETERS, STEP_S, span
from romvox.formant.klatt.synthesiser import synthesise
from romvox.formant.phonation import apply_quality, fit_to_rate
from romvox.formant.quality import RANGES
from romvox.io.sheets import TIME, Sheet

VERSION = 1
MAX_DURATION_S = 600
GAIN_RANGE_DB = (-60.0, 20.0)
LIMITS = {
    TIME: (0.0, MAX_DURATION_S * 1000.0),
    "F0": (PARAMETERS["F0"].low, PARAMETERS["F0"].high),
    "GAIN": GAIN_RANGE_DB,
    **dict.fromkeys(FEATURES, (0.0, 1.0)),
}
SETTINGS = ("FORMAT", "SCALE")
MAX_ROWS = round(MAX_DURATION_S / STEP_S) + 1


@dataclass(frozen=True, slots=True, eq=False)
class Trajectories:
    """Features, pitch and gain through time. Frame `i` lasts from `i * STEP_S` to the next."""

    tracks: Floats  # (features, frames)
    f0_hz: Floats
    gain_db: Floats  # on all three sources
    formant_scale: float  # how much higher the speaker's formants lie than a man's

    def __len__(self) -> int:
        return self.tracks.shape[1]

    def speak(self, mapping: FeatureMapping) -> Floats:
        """Return the samples that `mapping` makes of these trajectories, at SAMPLE_RATE."""
        frames = to_frames(self.tracks, mapping)
        frames["F0"] = self.f0_hz
        f0_hz = float(np.clip(np.median(self.f0_hz), *RANGES["f0_hz"]))
        apply_quality(frames, plain_quality(f0_hz, self.formant_scale))
        sources = frames.values[span("AV", "AF")]
        sources[:] = (sources + self.gain_db).clip(0, PARAMETERS["AV"].high) * (sources > 0)
        fit_to_rate(frames, SAMPLE_RATE)
        return synthesise(frames)


def format_trajectories(trajectories: Trajectories, separator: str = "\t") -> Iterator[str]:
    """Yield the lines of a table with one row a frame, and `separator` between cells."""
    yield f"FORMAT{separator}{VERSION}\nSCALE{separator}{trajectories.formant_scale:.3f}\n"
    yield separator.join(LIMITS) + "\n"
    columns = np.vstack([trajectories.f0_hz, trajectories.gain_db, trajectories.tracks]).astype(float)
    for index, row in enumerate((columns.T.round(3) + 0.0).tolist()):
        yield separator.join([f"{index * STEP_S * 1000:.0f}", *[f"{value:.5g}" for value in row]]) + "\n"


def parse_trajectories(text: Iterable[str], name: str, mapping: FeatureMapping) -> Trajectories:
    """Return the trajectories in the lines `text` of the file `name`.

    A column that is left out is as in a voiced schwa of the mapping's speaker.
    """
    if_empty = "holds no trajectories: expected a header such as TIME HIGH BACK, then rows"
    sheet = Sheet(text, name, SETTINGS, VERSION, if_empty)
    scale = sheet.number("SCALE", mapping.formant_scale, *RANGES["formant_scale"])
    given = _read_columns(sheet)
    places = np.round(given.pop(TIME) / 1000 / STEP_S, 6)
    steps = np.arange(int(places[-1]) + 1)
    usual = {
        "F0": mapping.f0_hz,
        "GAIN": 0.0,
        **dict(zip(FEATURES, AT_REST, strict=True)),
        FEATURES[VOICED]: 1.0,
    }
    f0_hz, gain_db, *tracks = (
        (np.interp(steps, places, given[key]) if key in given else np.full(len(steps), value)).astype(
            np.float32
        )
        for key, value in usual.items()
    )
    return Trajectories(np.array(tracks), f0_hz, gain_db, scale)


def _read_columns(sheet: Sheet) -> dict[str, Doubles]:
    columns = [word.upper() for word in sheet.header.words]
    sheet.check_columns(columns, LIMITS, "a header such as TIME F0 HIGH BACK")
    rows: list[list[float]] = []
    times_ms: list[float] = []
    for line, row in sheet.rows({key: LIMITS[key] for key in columns}, MAX_ROWS):
        times_ms.append(row[columns.index(TIME)] if TIME in columns else len(rows) * STEP_S * 1000)
        if rows and times_ms[-1] <= times_ms[-2]:
            raise line.error(f"{TIME} must rise from row to row")
        rows.append(row)
    return dict(zip(columns, np.transpose(rows), strict=True)) | {TIME: np.array(times_ms)}
