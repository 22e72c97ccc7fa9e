"""Store a voice as HDF5."""

import json
import os
import shutil

import h5py
import numpy as np

from romvox_inventory import schema
from romvox_inventory.atomic import replacing
from romvox_inventory.check import check_voice
from romvox_inventory.decomposition import Pieces
from romvox_inventory.digest import append_digest
from romvox_inventory.voice import Voice

FULL_SCALE = 32767


def quantised(pieces: Pieces) -> Pieces:
    """Return 16-bit pieces, each scaled to its own peak so that quiet ones lose no precision."""
    if pieces.samples.dtype == np.int16:
        return pieces
    samples = np.zeros(len(pieces.samples), np.int16)
    scales = np.zeros(len(pieces), np.float32)
    for index in range(len(pieces)):
        piece = pieces.piece(index)
        scales[index] = np.abs(piece).max(initial=0) / FULL_SCALE
        if scales[index] >= np.finfo(np.float32).tiny:
            samples[pieces.offsets[index] : pieces.offsets[index + 1]] = np.rint(piece / scales[index])
    return Pieces(samples, pieces.offsets, pieces.starts, scales)


def write_voice(voice: Voice, path: str | os.PathLike[str]) -> None:
    """Replace `path` with `voice`. The same voice always gives the same bytes."""
    check_voice(voice, str(path))
    with replacing(path) as temporary, temporary.open("w+b") as stream:
        with h5py.File(stream, "w") as file:
            _write(file, voice)
        append_digest(stream)


def seal_voice(path: str | os.PathLike[str]) -> None:
    """Give a voice file that was changed on purpose, with an HDF5 tool, the digest of its new content."""
    with replacing(path) as temporary:
        shutil.copyfile(path, temporary)
        with temporary.open("r+b") as stream:
            append_digest(stream)


def _write(file: h5py.File, voice: Voice) -> None:
    file.attrs["format"] = schema.FORMAT
    file.attrs["format_version"] = schema.FORMAT_VERSION
    file.attrs["sample_rate"] = voice.sample_rate
    file.attrs["length"] = voice.speech.length
    file.attrs["f0_hz"] = float(voice.f0_hz)
    for name in schema.TEXT_ATTRIBUTES:
        file.attrs[name] = getattr(voice, name)
    for name in schema.JSON_ATTRIBUTES:
        file.attrs[name] = json.dumps(dict(getattr(voice, name)), ensure_ascii=False, sort_keys=True)
    for name in schema.TEXT_LISTS:
        texts = np.array([text.encode(errors="replace") for text in getattr(voice, name)], dtype="S")
        file.create_dataset(name, data=texts, track_times=False)
    _write_columns(file, "cycles", voice.speech, schema.CYCLE_COLUMNS)
    for name in schema.PIECE_GROUPS:
        _write_columns(file, name, quantised(getattr(voice.speech, name)), schema.PIECE_COLUMNS)
    _write_columns(file, "units", voice.units, schema.UNIT_COLUMNS)
    for name, dtype in schema.FRONT_END_COLUMNS.items() if voice.front_end else ():
        file.create_dataset(f"front_end/{name}", data=voice.front_end[name], dtype=dtype, track_times=False)
    file.create_group("learned")
    for name in sorted(voice.learned):
        values = voice.learned[name]
        file.create_dataset(f"learned/{name}", data=values, dtype=schema.LEARNED_TYPE, track_times=False)


def _write_columns(file: h5py.File, group: str, table: object, columns: dict[str, str]) -> None:
    for name, dtype in columns.items():
        file.create_dataset(f"{group}/{name}", data=getattr(table, name), dtype=dtype, track_times=False)
