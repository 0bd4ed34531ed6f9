"""Joins the tables and maps of the sub-basins into those of the whole. The last sub-basin holds the outlet."""

import csv
import shutil
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from talik.core.cropping import Window
from talik.core.domain import Domain
from talik.output.series import format_row

_AT_THE_OUTLET = ("runoff", "doc_export")  # of basin.csv; every other column is a mean over the land


def join_files(folder: Path, parts: Sequence[Path], windows: Sequence[Window], domain: Domain) -> None:
    """Write what an uncut run records as it goes."""
    shares = np.array([domain.area[window.cells].sum() for window in windows]) / domain.area.sum()
    for name in ("outlet.csv", "pathways.csv"):
        shutil.copyfile(parts[-1] / name, folder / name)
    _join_basin(folder, parts, shares)
    if domain.gauges:
        _join_gauges(folder, parts, windows, domain)
    with ExitStack() as stack:
        sources = [_open(stack, part / "profiles.nc") for part in parts]
        file = _like(stack, sources[-1], folder / "profiles.nc", {})
        for name, variable in file.variables.items():
            means = sum(share * each[name][:].astype(float) for share, each in zip(shares, sources, strict=True))
            variable[:] = means if variable.dimensions == ("time", "depth") else sources[-1][name][:]
    _join_fields(folder, parts, windows, domain)


def _join_basin(folder: Path, parts: Sequence[Path], shares: Any) -> None:
    header, *rows = _read_rows(parts[-1] / "basin.csv")
    is_mean = np.array([heading.partition(" ")[0] not in _AT_THE_OUTLET for heading in header[1:]])
    total = shares[-1] * np.array([row[1:] for row in rows], dtype=float)
    for part, share in zip(parts[:-1], shares, strict=False):
        total += share * is_mean * np.array([row[1:] for row in _read_rows(part / "basin.csv")[1:]], dtype=float)
    joined = (format_row(row[0], values.tolist()).rstrip().split(",") for row, values in zip(rows, total, strict=True))
    _write_rows(folder / "basin.csv", [header, *joined])


def _join_gauges(folder: Path, parts: Sequence[Path], windows: Sequence[Window], domain: Domain) -> None:
    columns: dict[str, Any] = {}
    for part, window in zip(parts, windows, strict=True):
        if names := [gauge.name for gauge in domain.gauges if gauge.node in window.cells]:
            times, *own = zip(*_read_rows(part / "gauges.csv"), strict=True)
            width = len(own) // len(names)
            columns |= {name: own[width * at : width * (at + 1)] for at, name in enumerate(names)}
    ordered = [column for gauge in domain.gauges for column in columns[gauge.name]]
    _write_rows(folder / "gauges.csv", zip(times, *ordered, strict=True))


def _join_fields(folder: Path, parts: Sequence[Path], windows: Sequence[Window], domain: Domain) -> None:
    """One map is in memory at a time."""
    with ExitStack() as stack:
        sources = [_open(stack, part / "fields.nc") for part in parts]
        last, axes = sources[-1], {"y": domain.y, "x": domain.x}
        file = _like(stack, last, folder / "fields.nc", {name: axis.size for name, axis in axes.items()})
        for name, variable in file.variables.items():
            if variable.dimensions[-2:] != ("y", "x"):
                variable[...] = axes[name] if name in axes else last[name][...]
                continue
            for record in range(last.dimensions["time"].size) if "time" in variable.dimensions else [...]:
                pieces = [each[name][record] for each in sources]
                whole = np.full((*pieces[0].shape[:-2], domain.node_count), np.nan)
                for piece, window in zip(pieces, windows, strict=True):
                    whole[..., window.cells] = piece.reshape(*piece.shape[:-2], -1)[..., window.own_cells]
                variable[record] = whole.reshape(*whole.shape[:-1], *domain.shape)


def _open(stack: ExitStack, path: Path) -> Any:
    file = stack.enter_context(netCDF4.Dataset(path))
    file.set_auto_mask(False)
    return file


def _like(stack: ExitStack, source: Any, path: Path, sizes: dict[str, int]) -> Any:
    """An empty file with the variables of another, and these sizes in place of its own."""
    file = stack.enter_context(netCDF4.Dataset(path, "w", format=source.data_model))
    file.setncatts(source.__dict__)
    for name, dimension in source.dimensions.items():
        file.createDimension(name, None if dimension.isunlimited() else sizes.get(name, dimension.size))
    for name, variable in source.variables.items():
        attributes = dict(variable.__dict__)
        fill = attributes.pop("_FillValue", None)
        file.createVariable(name, variable.dtype, variable.dimensions, fill_value=fill).setncatts(attributes)
    return file


def _read_rows(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as text:
        return list(csv.reader(text))


def _write_rows(path: Path, rows: Iterable[Sequence[str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as text:
        csv.writer(text, lineterminator="\n").writerows(rows)
