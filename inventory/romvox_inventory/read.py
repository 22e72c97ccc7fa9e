"""Open a voice file, trusting nothing in it."""

import json
import os
import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from romvox_inventory import schema
from romvox_inventory.check import check_voice
from romvox_inventory.decomposition import Decomposition, Pieces
from romvox_inventory.digest import digest_matches
from romvox_inventory.errors import RomvoxError, os_error
from romvox_inventory.voice import Units, Voice

SIGNATURE = b"\x89HDF\r\n\x1a\n"
# Any other filter would make HDF5 look for a plug-in to run.
BUILT_IN_FILTERS = {h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32}
TRIAL = """import sys
sys.path[:] = sys.argv[3:]
from romvox_inventory.read import _parse
_parse(sys.argv[1], int(sys.argv[2]), False)"""
TRIAL_S, TRIAL_BYTES_PER_S = 20.0, 5e6  # a trial that takes longer is caught in a loop


def read_voice(path: str | os.PathLike[str]) -> Voice:
    """Read and check a whole voice. Raises `RomvoxError` if the file is not a sound one."""
    try:
        with Path(path).open("rb") as stream:
            signature, size = stream.read(len(SIGNATURE)), os.fstat(stream.fileno()).st_size
            if signature != SIGNATURE:
                cause = "it is not HDF5" if size else "the file is empty"
                raise RomvoxError(f"{path}: not a ROMVOX voice: {cause}")
            if size > 2 * schema.MAX_BYTES:
                raise RomvoxError(f"{path}: not a valid voice: it is past the limit of 2 GiB")
            intact = digest_matches(stream)
    except OSError as error:
        raise os_error(path, "read", error) from error
    if not (_parses_safely(path, size) if intact is None else intact):
        raise _broken(path, "damaged")
    voice = _parse(path, size, sealed=bool(intact))
    check_voice(voice, str(path))
    return voice


def _broken(path: str | os.PathLike[str], cause: str) -> RomvoxError:
    return RomvoxError(f"{path}: the voice file is {cause}: copy or build it again")


def _parse(path: str | os.PathLike[str], size: int, sealed: bool) -> Voice:
    try:
        with h5py.File(path, "r", locking=False) as file:
            return _Reader(file, str(path), size).voice(sealed)
    except RomvoxError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError, MemoryError) as error:
        raise _broken(path, "truncated" if "truncated" in str(error) else "damaged") from error


def _parses_safely(path: str | os.PathLike[str], size: int) -> bool:
    """Tell whether HDF5 gets through a file that has no digest, by letting another process try first."""
    import subprocess

    command = [sys.executable, "-P", "-c", TRIAL, os.fspath(path), str(size), *map(str, sys.path)]
    try:
        trial = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TRIAL_S + size / TRIAL_BYTES_PER_S,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return False
    except OSError:  # an embedded Python may have no interpreter to start
        return True
    return trial.returncode in (0, 1)  # 1 is an exception, which reading it here will explain


class _Reader:
    def __init__(self, file: h5py.File, name: str, size: int) -> None:
        self._file, self._name = file, name
        self._bytes_left = min(schema.MAX_BYTES, size * schema.MAX_INFLATION)

    def voice(self, sealed: bool) -> Voice:
        version = self._version()
        if version > 1 and not sealed:
            raise _broken(self._name, "damaged, or was changed after it was built")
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
        columns = schema.UNIT_COLUMNS if version > 1 else schema.FORMAT_1_UNIT_COLUMNS
        units = Units(**self._columns("units", columns))
        described["learned"] = self._learned() if version > 1 else {}
        if version > 1 and self._file.get("front_end", getlink=True) is not None:
            described["front_end"] = self._columns("front_end", schema.FRONT_END_COLUMNS)
        return Voice(
            f0_hz=float(self._attribute("f0_hz", np.number)), speech=speech, units=units, **described
        )

    def _version(self) -> int:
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
        return int(version)

    def _learned(self) -> dict[str, Any]:
        group = self._node("learned")
        if not isinstance(group, h5py.Group) or len(group) > schema.MAX_LEARNED_ARRAYS:
            raise self._invalid(f"learned is not a group of up to {schema.MAX_LEARNED_ARRAYS} arrays")
        return self._columns("learned", dict.fromkeys(group, schema.LEARNED_TYPE))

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

    def _node(self, path: str) -> Any:
        node = self._file
        for part in path.split("/"):
            link = node.get(part, getlink=True) if isinstance(node, h5py.Group) else None
            if link is None:
                raise self._invalid(f"{path} is missing")
            if not isinstance(link, h5py.HardLink):
                raise self._invalid(f"{path} is a link")
            node = node[part]
        return node

    def _dataset(self, path: str) -> h5py.Dataset:
        """Walk to a dataset, refusing every way in which HDF5 can reach outside the file."""
        node = self._node(path)
        if not isinstance(node, h5py.Dataset):
            raise self._invalid(f"{path} is not an array")
        layout = node.id.get_create_plist()
        if layout.get_layout() == h5py.h5d.VIRTUAL or layout.get_external_count():
            raise self._invalid(f"{path} is stored in another file")
        if any(layout.get_filter(i)[0] not in BUILT_IN_FILTERS for i in range(layout.get_nfilters())):
            raise self._invalid(f"{path} is compressed with something other than gzip")
        return node
