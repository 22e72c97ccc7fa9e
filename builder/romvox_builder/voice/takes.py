"""Clean and analyse one recording. This is the slow part of a build, so its results are cached."""

import contextlib
import functools
import hashlib
import io
import os
import re
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import scipy
import soundfile
import soxr

from romvox.dsp.arrays import Doubles, Floats, Samples
from romvox.dsp.denoise import remove_noise
from romvox.dsp.filters import rumble
from romvox.dsp.spectra import level_db, mel_spectra_db
from romvox.errors import RomvoxError, os_error, warn
from romvox.folders import cache_folder
from romvox.io.audio.read import read_audio
from romvox_builder.analysis.closures import Cycles, find_closures
from romvox_builder.corpus.quality import check_audio, speech_and_background_db
from romvox_inventory.atomic import replacing, scratch_folder

RUMBLE_HZ = 55.0  # below any speaker's pitch, and above the 50 Hz of the mains
SPEECH_RANGE_DB = 25.0  # frames this near the loudest count as speech
SPEECH_PERCENTILE = 70  # of those frames, the level that is called 0 dB
PULSE_REACH_S = 0.001  # on either side of a closure; further out, the vowel shows more than the polarity

_IMPORT = re.compile(r"^ *(?:from (romvox[\w.]*) import (\([^)]*\)|.*)|import (romvox[\w.]*))", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Take:
    """A cleaned recording, scaled so that its vowels have a mean square of about 1."""

    spectra_db: Floats  # (frames, BANDS) mel spectra
    cycles: Cycles
    regularity: Floats  # of each cycle: its correlation with the next
    pulse: Doubles  # the mean slope of the waveform around a closure, which shows its polarity
    warnings: tuple[str, ...]
    margin_db: float  # of its speech above its background, as recorded
    # Holds the samples, which are too large to keep in memory for a whole corpus, unless the disk is full.
    file: Path | bytes

    def samples(self) -> Samples:
        """Read the cleaned samples from the cache."""
        try:
            with _opened(self.file) as stream, np.load(stream) as stored:
                return stored["samples"] * float(stored["scale"])
        except (OSError, zipfile.BadZipFile) as error:
            raise RomvoxError("the cache was changed during the build: run it again") from error


class UnusableRecordingError(RomvoxError):
    """The build goes on without this recording."""


@contextlib.contextmanager
def open_cache(cache: str | os.PathLike[str] | bool) -> Iterator[Path]:
    """Yield a folder for `load_take`: the one named, the user's for True, or a temporary one for False."""
    if cache is not False:
        folder = cache_folder() / "takes" if cache is True else Path(cache)
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if folder.is_dir() and os.access(folder, os.W_OK):
            yield folder
            return
        warn(f"{folder}: cannot write there, so this build is not cached")
    with scratch_folder() as temporary:
        yield temporary


def load_take(audio: Path, sample_rate: int, denoise: bool, cache: Path) -> Take:
    """Return the file `audio`, cleaned and analysed at `sample_rate`, or raise UnusableRecordingError.

    The result comes from the folder `cache`, if the same bytes were analysed in the same way before.
    """
    digest = hashlib.sha256(f"{_fingerprint()} {sample_rate} {denoise}".encode())
    try:
        with audio.open("rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    except OSError as error:
        raise UnusableRecordingError(os_error(audio, "read", error)) from error
    file = cache / f"{digest.hexdigest()[:32]}.npz"
    try:
        return _read(file)
    except Exception:  # it is absent, or damaged in any of the ways that zipfile and numpy report
        stored = _analyse(audio, sample_rate, denoise)
    try:
        with replacing(file) as temporary:
            temporary.write_bytes(stored)
    except RomvoxError:
        return _read(stored)
    return _read(file)


def _analyse(audio: Path, sample_rate: int, denoise: bool) -> bytes:
    try:
        recorded, recorded_rate = read_audio(audio)
    except RomvoxError as error:
        raise UnusableRecordingError(error) from error
    faults = check_audio(recorded, recorded_rate)
    for cause, skipped in faults:
        if skipped:
            raise UnusableRecordingError(cause)
    samples = soxr.resample(recorded, recorded_rate, sample_rate).astype(np.float64)
    samples -= rumble(samples, sample_rate, RUMBLE_HZ, "mean")
    samples /= samples.std() + 1e-12
    if denoise:
        samples = remove_noise(samples, sample_rate)
    spectra_db = mel_spectra_db(samples, sample_rate)
    levels_db = level_db(spectra_db)
    loudest_db = np.percentile(levels_db, 98)
    speech_db = np.percentile(levels_db[levels_db >= loudest_db - SPEECH_RANGE_DB], SPEECH_PERCENTILE)
    samples *= 10 ** (-speech_db / 20)
    cycles = find_closures(samples, sample_rate)
    scale = np.abs(samples).max() / 32767 + 1e-12
    with io.BytesIO() as stream:
        np.savez(
            stream,
            samples=np.rint(samples / scale).astype(np.int16),
            scale=scale,
            spectra_db=(spectra_db - speech_db).astype(np.float16),
            closures=cycles.closures,
            stretches=cycles.stretches,
            regularity=_regularity(samples, cycles),
            pulse=_mean_pulse(samples, cycles, round(PULSE_REACH_S * sample_rate)),
            warnings=np.array([cause for cause, _ in faults], dtype=str),
            margin_db=np.subtract(*speech_and_background_db(recorded, recorded_rate)),
        )
        return stream.getvalue()


def _regularity(samples: Samples, cycles: Cycles) -> Floats:
    periods = np.rint(cycles.gaps()[1]).astype(int)
    margin = 2 * int(periods.max(initial=0))
    padded = np.pad(samples, margin)
    starts = (cycles.closures - 0.3 * periods).astype(int) + margin
    result = np.zeros(len(starts), np.float32)
    for index, (start, period) in enumerate(zip(starts.tolist(), periods.tolist(), strict=True)):
        this, following = padded[start : start + period], padded[start + period : start + 2 * period]
        result[index] = this @ following / (np.sqrt((this @ this) * (following @ following)) + 1e-12)
    return result


def _mean_pulse(samples: Samples, cycles: Cycles, reach: int) -> Doubles:
    places = np.rint(cycles.closures).astype(int)[:, None] + np.arange(-reach, reach + 1)
    slopes = np.diff(samples.take(places, mode="clip"))
    total = (slopes / np.sqrt(np.linalg.norm(slopes, axis=1, keepdims=True) + 1e-12)).sum(axis=0)
    return total / (np.linalg.norm(total) + 1e-12)


def _opened(file: Path | bytes) -> BinaryIO:
    return io.BytesIO(file) if isinstance(file, bytes) else file.open("rb")


def _read(file: Path | bytes) -> Take:
    with _opened(file) as stream, np.load(stream) as stored:
        if stored.zip.testzip() or "samples" not in stored or "scale" not in stored:
            raise zipfile.BadZipFile
        return Take(
            stored["spectra_db"].astype(np.float32),
            Cycles(stored["closures"], stored["stretches"]),
            stored["regularity"],
            stored["pulse"],
            tuple(stored["warnings"].tolist()),
            float(stored["margin_db"]),
            file,
        )


@functools.cache
def _fingerprint() -> str:
    """Return a digest of the code and libraries of the analysis, so that no upgrade gets stale results."""
    versions = np.__version__, scipy.__version__, soxr.__version__, soundfile.__libsndfile_version__
    digest = hashlib.sha256(" ".join(versions).encode())
    for source in _sources():
        digest.update(source.read_bytes())
    return digest.hexdigest()


def _sources() -> list[Path]:
    """Return this file, every file of ROMVOX that it imports however indirectly, and their compiled twins."""
    found, pending = [], [__name__]
    while pending:
        package, *parts = pending.pop().split(".")
        stem = Path(sys.modules[package].__path__[0], *parts)
        source = stem.with_suffix(".py") if stem.with_suffix(".py").is_file() else stem / "__init__.py"
        if source not in found and source.is_file():
            found += [source, *source.parent.glob(f"_{source.stem}.pyx")]
            for origin, names, module in _IMPORT.findall(source.read_text(encoding="utf-8")):
                # An imported name may itself be a module.
                pending += [origin or module, *(f"{origin}.{name}" for name in re.findall(r"\w+", names))]
    return found
