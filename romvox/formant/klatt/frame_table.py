"""Frames as a table of text: settings, a header of Klatt's names, then one row a frame."""

from collections.abc import Iterable, Iterator

import numpy as np

from romvox.dsp.arrays import Doubles
from romvox.errors import RomvoxError
from romvox.formant.klatt.frames import DEFAULTS, OPTIONAL_FORMANTS, PARAMETERS, ROWS, STEP_S, Frames
from romvox.formant.klatt.synthesiser import SAMPLE_RATES, STEPS_S, FrameError, KlattSettings, check_frames
from romvox.formant.quality import SOURCES, UPDATES
from romvox.io.sheets import TIME, Sheet

VERSION = 2  # 1 lacked SQ, DI, ATV and the mixed source
MAX_DURATION_S = 1800
MAX_ROWS = round(MAX_DURATION_S / STEP_S) + 1
SETTINGS = ("FORMAT", "SR", "UI", "SS", "UPDATES")
KLATT_SOURCES = {"1": "impulse", "2": "klglott88", "3": "lf"}
NAMES_OF_1980 = {f"A{number}": f"A{number}F" for number in range(2, 7)}


def format_frames(parts: Iterable[Frames], settings: KlattSettings, separator: str = "\t") -> Iterator[str]:
    """Yield the lines of one table that holds each of `parts` in turn, with `separator` between cells."""
    count = 0
    for frames in parts:
        step_ms = frames.step_s * 1000
        if not count:
            values = (VERSION, settings.sample_rate, f"{step_ms:g}", settings.source, settings.updates)
            yield from (f"{name}{separator}{value}\n" for name, value in zip(SETTINGS, values, strict=True))
            yield separator.join([TIME, *PARAMETERS]) + "\n"
        for row in frames.values.T.tolist():
            yield (
                f"{count * step_ms:.10g}{separator}"
                + separator.join([f"{value:.6g}" for value in row])
                + "\n"
            )
            count += 1


def parse_frames(
    text: Iterable[str], name: str, *, sample_rate: int | None = None
) -> tuple[Frames, KlattSettings]:
    """Return the frames and settings in the lines `text` of the file `name`.

    A `sample_rate` takes the place of the table's own.
    """
    if_empty = "holds no frames: expected a header such as F0 AV F1 F2, then rows"
    sheet = Sheet(text, name, SETTINGS, VERSION, if_empty)
    settings, step_s = _settings(sheet, sample_rate)
    columns = [NAMES_OF_1980.get(word.upper(), word.upper()) for word in sheet.header.words]
    sheet.check_columns(columns, {TIME, *ROWS}, "a header of parameters such as F0 AV F1")
    rows, origins = [], []
    for line, numbers in sheet.rows(dict.fromkeys(columns, (-1e9, 1e9)), MAX_ROWS):
        rows.append(np.array(numbers))
        origins.append(line.origin)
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


def _settings(sheet: Sheet, sample_rate: int | None) -> tuple[KlattSettings, float]:
    """Return the table's settings, and its frame step in seconds."""
    given = sheet.settings

    def choice(key: str, default: str, choices: tuple[str, ...]) -> str:
        word = given[key].words[1].lower() if key in given else default
        word = KLATT_SOURCES.get(word, word) if key == "SS" else word
        if word not in choices:
            raise given[key].error(f"{key} must be one of {', '.join(choices)}, not {word!r}")
        return word

    usual = KlattSettings()
    own_rate = round(sheet.number("SR", usual.sample_rate, *SAMPLE_RATES))
    settings = KlattSettings(
        sample_rate=own_rate if sample_rate is None else sample_rate,
        source=choice("SS", usual.source, SOURCES),
        updates=choice("UPDATES", usual.updates, UPDATES),
    )
    return settings, sheet.number("UI", STEP_S * 1000, *(1000 * step for step in STEPS_S)) / 1000


def _resampled(points: Frames, times_s: Doubles, origins: list[str]) -> Frames:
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
