"""Open a voice file, trusting nothing in it."""

import json
import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from romvox_inventory import schema
from romvox_inventory.check import check_voice
from romvox_inventory.decomposition import Decomposition, Pieces
from romvox_inventory.errors import RomvoxError, os_error
from romvox_inventory.voice import Units, Voice

SIGNATURE = b"\x89HDF\r\n\x1a\n"
# Any other filter would make HDF5 look for a plug-in to run.
BUILT_IN_FILTERS = {h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32}


def read_voice(path: str | os.PathLike[str]) -> Voice:
    """Read and check a whole voice. Raises `RomvoxError` if the file is not a sound one."""
    try:
        with Path(path).open("rb") as stream:
            signature, size = stream.read(len(SIGNATURE)), os.fstat(stream.fileno()).st_size
    except OSError as error:
        raise os_error(path, "read", error) from error
    if signature != SIGNATURE:
        raise RomvoxError(f"{path}: not a ROMVOX voice: {'it is not HDF5' if size else 'the file is empty'}")
    try:
        with h5py.File(path, "r", locking=False) as file:
            voice = _Reader(file, str(path), size).voice()
    except RomvoxError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        cause = "truncated" if "truncated" in str(error) else "damaged"
        raise RomvoxError(f"{path}: the voice file is {cause}: copy or build it again") from error
    check_voice(voice, str(path))
    return voice


class _Reader:
    def __init__(self, file: h5py.File, name: str, size: int) -> None:
        self._file, self._name = file, name
        self._bytes_left = min(schema.MAX_BYTES, size * schema.MAX_INFLATION)

    def voice(self) -> Voice:
        self._check_version()
        speech = Decomposition(
            sample_rate=int(self._attribute("sample_rate", np.integer)),
            length=int(self._attribute("length", np.integer)),
            **self._columns("cycles", schema.CYCLE_COLUMNS),
            responses=Pieces(**self._columns("responses", schema.PIECE_COLUMNS)),
            remainder=Pieces(**self._columns("remainder", schema.PIECE_COLUMNS)),
        )
        described: dict[str, Any] = {name: self._attribute(name, str) for name in schema.TEXT_ATTRIBUTES}
        described |= {name: self._mapping(name) for name in schema.JSON_ATTRIBUTES}
        described |= {name: self._texts(name) for name in schema.TEXT_LISTS}
        units = Units(**self._columns("units", schema.UNIT_COLUMNS))
        return Voice(
            f0_hz=float(self._attribute("f0_hz", np.number)), speech=speech, units=units, **described
        )

    def _check_version(self) -> None:
        if str(self._file.attrs.get("format")) != schema.FORMAT:
            raise RomvoxError(f"{self._name}: an HDF5 file, but not a ROMVOX voice")
        version = self._attribute("format_version", np.integer)
        if version > schema.FORMAT_VERSION:
            raise RomvoxError(
                f"{self._name}: voice format version {version} is newer than this ROMVOX reads "
                f"({schema.FORMAT_VERSION}): upgrade ROMVOX"
            )
        if version < 1:
            raise self._invalid(f"there is no format version {version}")

    def _invalid(self, cause: str) -> RomvoxError:
        return RomvoxError(f"{self._name}: not a valid voice: {cause}")

    def _attribute(self, name: str, kind: type) -> Any:
        value = self._file.attrs.get(name)
        if not isinstance(value, kind):
            raise self._invalid(f"the attribute {name} is missing or of the wrong type")
        return value

    def _mapping(self, name: str) -> dict[str, Any]:
        value = json.loads(self._attribute(name, str))
        if not isinstance(value, dict):
            raise self._invalid(f"the attribute {name} is not a JSON object")
        return value

    def _texts(self, name: str) -> tuple[str, ...]:
        return tuple(text.decode() for text in self._array(name, "S").tolist())

    def _columns(self, group: str, columns: dict[str, str]) -> dict[str, Any]:
        return {name: self._array(f"{group}/{name}", dtype) for name, dtype in columns.items()}

    def _array(self, path: str, dtype: str) -> NDArray[Any]:
        dataset = self._dataset(path)
        if not (dataset.dtype.kind == "S" if dtype == "S" else dataset.dtype == dtype) or not dataset.shape:
            raise self._invalid(f"{path} is not an array of {np.dtype(dtype).name}")
        self._bytes_left -= dataset.nbytes
        if self._bytes_left < 0:
            raise self._invalid(f"{path} is too large for its file, or past the limit of 2 GiB")
        return dataset[()]

    def _dataset(self, path: str) -> h5py.Dataset:
        """Walk to a dataset, refusing every way in which HDF5 can reach outside the file."""
        node = self._file
        for part in path.split("/"):
            link = node.get(part, getlink=True) if isinstance(node, h5py.Group) else None
            if link is None:
                raise self._invalid(f"{path} is missing")
            if not isinstance(link, h5py.HardLink):
                raise self._invalid(f"{path} is a link")
            node = node[part]
        if not isinstance(node, h5py.Dataset):
            raise self._invalid(f"{path} is not an array")
        layout = node.id.get_create_plist()
        if layout.get_layout() == h5py.h5d.VIRTUAL or layout.get_external_count():
            raise self._invalid(f"{path} is stored in another file")
        if any(layout.get_filter(i)[0] not in BUILT_IN_FILTERS for i in range(layout.get_nfilters())):
            raise self._invalid(f"{path} is compressed with something other than gzip")
        return node
