"""Frames as a table of text: settings, a header of Klatt's names, then one row a frame."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from romvox.errors import RomvoxError
from romvox.formant.frames import DEFAULTS, OPTIONAL_FORMANTS, PARAMETERS, ROWS, STEP_S, Frames
from romvox.formant.quality import SOURCES, UPDATES
from romvox.formant.rules.lines import Line
from romvox.formant.synthesiser import SAMPLE_RATES, STEPS_S, FrameError, Settings, check_frames

VERSION = 1
MAX_DURATION_S = 1800
TIME = "TIME"
SETTINGS = ("FORMAT", "SR", "UI", "SS", "UPDATES")
KLATT_SOURCES = {"1": "impulse", "2": "klglott88", "3": "lf"}
NAMES_OF_1980 = {f"A{number}": f"A{number}F" for number in range(2, 7)}


def format_table(parts: Iterable[Frames], settings: Settings) -> Iterator[str]:
    """Yield the lines of one table that holds each of `parts` in turn."""
    count = 0
    for frames in parts:
        step_ms = frames.step_s * 1000
        if not count:
            values = (VERSION, settings.sample_rate, f"{step_ms:g}", settings.source, settings.updates)
            yield from (f"{name}\t{value}\n" for name, value in zip(SETTINGS, values, strict=True))
            yield "\t".join([TIME, *PARAMETERS]) + "\n"
        for row in frames.values.T.tolist():
            yield f"{count * step_ms:.10g}\t" + "\t".join([f"{value:.6g}" for value in row]) + "\n"
            count += 1


def parse_table(text: Iterable[str], name: str, *, sample_rate: int | None = None) -> tuple[Frames, Settings]:
    """Read the lines of the file `name`. A `sample_rate` takes the place of the table's own."""
    lines = split_cells(text, name)
    given: dict[str, Line] = {}
    for header in lines:
        key = header.words[0].upper()
        if key not in SETTINGS:
            break
        if len(header.words) != 2:
            raise header.error(f"expected one value after {key}")
        given[key] = header
    else:
        raise RomvoxError(f"{name}: holds no frames: expected a header such as F0 AV F1 F2, then rows")
    settings, step_s = _settings(given, sample_rate)
    columns = _columns(header)
    rows: list[np.ndarray] = []
    origins = []
    for line in lines:
        if len(line.words) != len(columns):
            raise line.error(f"expected {len(columns)} values, as in the header, not {len(line.words)}")
        if len(rows) > MAX_DURATION_S / STEP_S:
            raise line.error(f"a table may have at most {len(rows) - 1:,} rows")
        numbers = [
            line.number(word, column, -1e9, 1e9) for word, column in zip(line.words, columns, strict=True)
        ]
        rows.append(np.array(numbers))
        origins.append(line.origin)
    if not rows:
        raise header.error("no rows follow the header")
    tracks = dict(zip(columns, np.transpose(rows), strict=True))
    times_ms = tracks.pop(TIME, np.arange(len(rows)) * step_s * 1000)
    frames = Frames(np.repeat(DEFAULTS[:, None], len(rows), axis=1), step_s)
    for formant in OPTIONAL_FORMANTS:
        frames[formant] *= PARAMETERS[formant].default < settings.sample_rate / 2
    for parameter, track in tracks.items():
        frames[parameter] = track
    try:
        check_frames(frames, settings.sample_rate)
    except FrameError as error:
        raise RomvoxError(f"{origins[error.frame]}: {error.cause}") from None
    return _resampled(frames, times_ms / 1000, origins), settings


def split_cells(text: Iterable[str], name: str) -> Iterator[Line]:
    """Part cells at tabs or semicolons, which allow decimal commas, or else at commas or spaces."""
    for number, line in enumerate(text, 1):
        line = line.partition("#")[0].strip()
        if "\t" in line or ";" in line:
            cells = re.split(r"[\t;]", line.replace(",", "."))
        else:
            cells = line.split(",") if "," in line else line.replace("=", " ").split()
        cells = [cell.strip().strip('"').strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not line.startswith("sep="):
            yield Line(f"{name}:{number}", cells)


def _settings(given: dict[str, Line], sample_rate: int | None) -> tuple[Settings, float]:
    def number(key: str, default: float, low: float, high: float) -> float:
        return given[key].number(given[key].words[1], key, low, high) if key in given else default

    def choice(key: str, default: str, choices: tuple[str, ...]) -> str:
        word = given[key].words[1].lower() if key in given else default
        word = KLATT_SOURCES.get(word, word) if key == "SS" else word
        if word not in choices:
            raise given[key].error(f"{key} must be one of {', '.join(choices)}, not {word!r}")
        return word

    if number("FORMAT", VERSION, 1, np.inf) > VERSION:
        raise given["FORMAT"].error("this table is from a later release of ROMVOX")
    usual = Settings()
    own_rate = round(number("SR", usual.sample_rate, *SAMPLE_RATES))
    settings = Settings(
        sample_rate=own_rate if sample_rate is None else sample_rate,
        source=choice("SS", usual.source, SOURCES),
        updates=choice("UPDATES", usual.updates, UPDATES),
    )
    return settings, number("UI", STEP_S * 1000, *(1000 * step for step in STEPS_S)) / 1000


def _columns(header: Line) -> list[str]:
    columns = [NAMES_OF_1980.get(word.upper(), word.upper()) for word in header.words]
    for index, column in enumerate(columns):
        if column != TIME and column not in ROWS:
            raise header.error(f"expected a header of parameters such as F0 AV F1, not {column[:40]!r}")
        if column in columns[:index]:
            raise header.error(f"{column} is in the header twice")
    return columns


def _resampled(points: Frames, times_s: np.ndarray, origins: list[str]) -> Frames:
    """Join the rows by straight lines, and take one frame every step up to the last row."""
    rising = np.diff(times_s, prepend=-1e-9) > 0
    if not rising.all():
        raise RomvoxError(f"{origins[rising.argmin()]}: {TIME} must start from 0 or more, and rise")
    if times_s[-1] > MAX_DURATION_S:
        line = origins[np.argmax(times_s > MAX_DURATION_S)]
        raise RomvoxError(f"{line}: past the limit of {MAX_DURATION_S // 60} minutes")
    places = np.round(times_s / points.step_s, 6)
    steps = np.arange(int(places[-1]) + 1)
    values = np.array([np.interp(steps, places, track).astype(np.float32) for track in points.values])
    return Frames(values, points.step_s)
