"""checkpoint.nc: the whole state of a run, as named arrays in a NetCDF file that is replaced in one move."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any
from zlib import crc32

from scipy.io import netcdf_file

from talik.core.errors import InputError
from talik.core.kernels import Array
from talik.output.settings import FORMAT_VERSION

CHECKPOINT = "checkpoint.nc"


@dataclass(frozen=True)
class Checkpoint:
    """What a checkpoint file holds."""

    path: Path
    arrays: dict[str, Array]
    facts: dict[str, Any]

    def fill(self, state: Mapping[str, Array], cure: str) -> None:
        """Copy into these arrays. One that an earlier release did not save keeps its value."""
        for name in state.keys() & self.arrays.keys():
            if self.arrays[name].shape != state[name].shape:
                raise InputError(
                    f"{self.path}: {name} has the shape {self.arrays[name].shape}, but this case needs "
                    f"{state[name].shape}. {cure}"
                )
            state[name][...] = self.arrays[name]


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is whole and on the disk."""
    draft = path.with_name(f".{path.name}.partial")
    try:
        with draft.open("wb") as file:
            yield file
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class _Stored:
    """An array as the file holds it, converted only when it is written. SciPy would keep a copy of them all."""

    def __init__(self, values: Array) -> None:
        self._values, self.size, self.itemsize, self.shape = values, values.size, 8, values.shape

    def tobytes(self) -> bytes:
        return self._values.astype(">f8").tobytes()


def write_checkpoint(path: Path, arrays: Mapping[str, Array], facts: Mapping[str, Any]) -> None:
    """Save the arrays, with facts that JSON can hold."""
    stored = {name: _Stored(values) for name, values in arrays.items()}
    with replacing(path) as file, netcdf_file(file, "w", version=2) as dataset:
        dataset.title, dataset.source = "Talik checkpoint", f"Talik {version('talik')}"
        dataset.format_version, dataset.facts = FORMAT_VERSION, json.dumps(facts)
        for name, values in arrays.items():
            dimensions = {f"axis{axis}_{length}": length for axis, length in enumerate(values.shape)}
            for dimension in sorted(dimensions.keys() - dataset.dimensions.keys()):
                dataset.createDimension(dimension, dimensions[dimension])
            dataset.createVariable(name, "d", tuple(dimensions)).__dict__["data"] = stored[name]
        dataset.checksum = _checksum(stored)


def read_checkpoint(path: Path) -> Checkpoint:
    """Read a checkpoint, and make sure that it is whole."""
    try:
        with netcdf_file(path, mmap=False) as dataset:
            if dataset.format_version > FORMAT_VERSION:
                raise InputError(f"{path}: a later release wrote this checkpoint. Upgrade Talik.")
            arrays = {name: variable.data for name, variable in dataset.variables.items()}
            facts, is_whole = json.loads(dataset.facts), dataset.checksum.decode() == _checksum(arrays)
    except InputError:
        raise
    except (TypeError, ValueError, AttributeError, IndexError, KeyError, MemoryError):
        is_whole = False
    if not is_whole:
        raise InputError(f"{path}: this is no checkpoint of Talik's, or it is damaged. Give a run's {CHECKPOINT}.")
    return Checkpoint(path, arrays, facts)


def _checksum(arrays: Mapping[str, Array | _Stored]) -> str:
    total = 0
    for name in sorted(arrays):
        total = crc32(arrays[name].tobytes(), crc32(name.encode(), total))
    return f"{total:08x}"
