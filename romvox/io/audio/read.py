"""Read any common audio file as mono samples."""

import os
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from romvox.errors import RomvoxError, os_error

MAX_DURATION_S = 2 * 3600
MIN_SAMPLE_RATE, MAX_SAMPLE_RATE = 4000, 384_000
# A mix this much weaker than its strongest channel means that the channels cancel.
CANCELLING_POWER = 0.1


def read_audio(path: str | os.PathLike[str]) -> tuple[NDArray[np.float64], int]:
    """Return a file's samples, mixed to mono with full scale at 1, and its sample rate."""
    try:
        with Path(path).open("rb") as stream, soundfile.SoundFile(stream) as file:
            rate = file.samplerate
            if not MIN_SAMPLE_RATE <= rate <= MAX_SAMPLE_RATE:
                raise RomvoxError(f"{path}: a sample rate of {rate} Hz is not supported")
            if file.frames > MAX_DURATION_S * rate:
                raise RomvoxError(f"{path}: longer than the limit of {MAX_DURATION_S // 3600} hours")
            channels = file.read(dtype="float32", always_2d=True)
    except OSError as error:
        raise os_error(path, "read", error) from error
    except soundfile.SoundFileError as error:
        cause = getattr(error, "error_string", error)
        raise RomvoxError(f"{path}: not readable as WAV, FLAC, Ogg, MP3 or AIFF audio: {cause}") from error
    if not np.isfinite(channels).all():
        raise RomvoxError(f"{path}: holds samples that are not numbers")
    return _mono(channels), rate


def _mono(channels: NDArray[np.float32]) -> NDArray[np.float64]:
    mix = channels.mean(axis=1, dtype=np.float64)
    powers = np.einsum("ij,ij->j", channels, channels, dtype=np.float64)
    if mix @ mix < CANCELLING_POWER * powers.max():
        return channels[:, powers.argmax()].astype(np.float64)
    return mix
